//! What the input calls each vertex, and a graph from edges between names.

use std::fmt;

use super::adjacency::Arcs;
use super::interner::{Interner, renumber};
use super::{Graph, Symmetry};
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// What the input called a vertex. It prints as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VertexName<'a> {
    /// An integer id.
    Id(i64),
    /// Any other name.
    Text(&'a str),
}

impl fmt::Display for VertexName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(id) => id.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The integer that prints as `name`. "007" and "+7" are names of their own, and not 7.
pub fn integer(name: &str) -> Option<i64> {
    let plain = name == "0" || name.strip_prefix('-').unwrap_or(name).starts_with(|c| matches!(c, '1'..='9'));
    name.parse().ok().filter(|_| plain)
}

pub enum Labels {
    CountedFrom(i64),
    /// Ascending.
    Ids(Vec<i64>),
    /// Ascending by bytes.
    Names(Names),
}

impl Labels {
    pub fn find(&self, name: &str) -> Option<u32> {
        match self {
            Self::CountedFrom(first) => integer(name)?.checked_sub(*first)?.try_into().ok(),
            Self::Ids(ids) => ids.binary_search(&integer(name)?).ok().map(|vertex| vertex as u32),
            Self::Names(names) => names.find(name),
        }
    }

    #[inline]
    pub fn name(&self, vertex: u32) -> VertexName<'_> {
        match self {
            Self::CountedFrom(first) => VertexName::Id(first + i64::from(vertex)),
            Self::Ids(ids) => VertexName::Id(ids[vertex as usize]),
            Self::Names(names) => VertexName::Text(names.get(vertex)),
        }
    }
}

/// Strings stored end to end.
pub struct Names {
    text: Buffer<u8>,
    ends: Buffer<usize>,
}

impl Names {
    fn new(memory: &Budget) -> Self {
        Self { text: memory.empty(), ends: memory.empty() }
    }

    fn push(&mut self, name: &str) -> Result<()> {
        self.text.extend_from_slice(name.as_bytes())?;
        self.ends.push(self.text.len())
    }

    #[inline]
    fn bytes(&self, number: u32) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[number as usize]]
    }

    /// The names must be ascending.
    fn find(&self, name: &str) -> Option<u32> {
        let mut range = 0..self.ends.len() as u32;
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match self.bytes(middle).cmp(name.as_bytes()) {
                std::cmp::Ordering::Less => range.start = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => range.end = middle,
            }
        }
        None
    }

    fn get(&self, number: u32) -> &str {
        std::str::from_utf8(self.bytes(number)).expect("only strings are pushed")
    }
}

/// Arcs between names.
pub struct NamedEdges {
    pairs: Buffer<[u32; 2]>,
    index: Interner,
    names: Names,
}

impl NamedEdges {
    pub fn new(memory: &Budget) -> Self {
        Self { pairs: memory.empty(), index: Interner::new(memory), names: Names::new(memory) }
    }

    pub fn add(&mut self, from: &str, to: &str) -> Result<()> {
        let pair = [self.intern(from)?, self.intern(to)?];
        self.pairs.push(pair)
    }

    fn intern(&mut self, name: &str) -> Result<u32> {
        let (number, is_new) = self.index.intern(name.as_bytes(), |number| self.names.bytes(number))?;
        if is_new {
            self.names.push(name)?;
        }
        Ok(number)
    }

    /// Numbers the vertices by name, so that the order of the input's lines does not matter.
    pub fn into_graph(mut self, symmetry: Symmetry, control: &Control) -> Result<Graph> {
        drop(self.index);
        let (count, mut pace) = (self.names.ends.len() as u32, control.pace());
        let mut order = control.memory.collect(0..count)?;
        pace.sort_by(&mut order, &|&a, &b| self.names.bytes(a).cmp(self.names.bytes(b)))?;
        renumber(&mut self.pairs, order.iter().copied(), control)?;
        let mut sorted = Names::new(&control.memory);
        for &number in order.iter() {
            sorted.push(self.names.get(number))?;
            pace.tick(4)?;
        }
        drop(self.names);
        let (adjacency, dropped) =
            Arcs::from_pairs(count, self.pairs, control)?.into_graph(symmetry, 0, control)?;
        Ok(Graph::new(adjacency, dropped, Labels::Names(sorted)))
    }
}
