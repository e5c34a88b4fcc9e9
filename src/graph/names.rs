//! What the input calls each vertex, and a graph from edges between names.

use std::fmt;

use super::arcs::Arcs;
use super::interner::Interner;
use super::{Graph, IdEdges, Symmetry};
use crate::control::{Control, Pace};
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

    /// A vertex that is named by text has its own number as its id.
    pub fn id(&self, vertex: u32) -> i64 {
        match self.name(vertex) {
            VertexName::Id(id) => id,
            VertexName::Text(_) => vertex.into(),
        }
    }
}

/// Strings stored end to end.
pub struct Names {
    pub text: Buffer<u8>,
    pub ends: Buffer<usize>,
}

impl Names {
    pub(super) fn new(memory: &Budget) -> Self {
        Self { text: memory.empty(), ends: memory.empty() }
    }

    pub(super) fn push(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        self.text.extend_from_slice(name.as_ref())?;
        self.ends.push(self.text.len())
    }

    #[inline]
    pub(super) fn bytes(&self, number: u32) -> &[u8] {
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
        std::str::from_utf8(self.bytes(number)).expect("a name is a string")
    }

    /// Their numbers, in the order of their bytes. If all are integers, it is the order of those, which it gives too.
    pub(super) fn sort(&self, pace: &mut Pace) -> Result<(Buffer<u32>, Option<Buffer<i64>>)> {
        let (count, memory) = (self.ends.len() as u32, &pace.control.memory);
        let mut order = memory.collect(0..count)?;
        let ids = memory
            .collect((0..count).map_while(|number| integer(str::from_utf8(self.bytes(number)).ok()?)))?;
        if ids.len() == order.len() {
            pace.sort_by(&mut order, &|&a, &b| (ids[a as usize], a).cmp(&(ids[b as usize], b)))?;
            Ok((order, Some(ids)))
        } else {
            pace.sort_by(&mut order, &|&a, &b| (self.bytes(a), a).cmp(&(self.bytes(b), b)))?;
            Ok((order, None))
        }
    }
}

/// Distinct names, numbered as they are first seen.
pub struct NameTable {
    index: Interner,
    names: Names,
}

impl NameTable {
    pub fn new(memory: &Budget) -> Self {
        Self { index: Interner::new(memory), names: Names::new(memory) }
    }

    pub fn len(&self) -> usize {
        self.names.ends.len()
    }

    pub fn name(&self, number: u32) -> &str {
        self.names.get(number)
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> Result<u32> {
        let (number, is_new) = self.index.intern(name.as_bytes(), |number| self.names.bytes(number))?;
        if is_new {
            self.names.push(name)?;
        }
        Ok(number)
    }
}

/// Arcs between names, of which some may be only ids that stand for labels.
pub struct NamedEdges {
    arcs: Arcs,
    table: NameTable,
    labels: NameTable,
    /// For each vertex, one more than the number of its label, or 0.
    label_numbers: Buffer<u32>,
}

impl NamedEdges {
    pub fn new(memory: &Budget) -> Self {
        Self {
            arcs: Arcs::new(memory),
            table: NameTable::new(memory),
            labels: NameTable::new(memory),
            label_numbers: memory.empty(),
        }
    }

    pub fn from_ids(edges: &IdEdges, pace: &mut Pace) -> Result<Self> {
        let mut named = Self::new(&pace.control.memory);
        named.arcs.placeholders = edges.arcs.placeholders;
        for [from, to] in edges.iter() {
            let pair = [named.intern(&from.to_string())?, named.intern(&to.to_string())?];
            named.add(pair)?;
            pace.tick(16)?;
        }
        Ok(named)
    }

    pub fn intern(&mut self, name: &str) -> Result<u32> {
        self.table.intern(name)
    }

    /// Edges often come in runs from one source, which is then not hashed again.
    #[inline]
    pub fn add_names(&mut self, from: &str, to: &str) -> Result<()> {
        let known = self.arcs.last().map(|[source, _]| source);
        let source = known.filter(|&source| self.table.names.bytes(source) == from.as_bytes());
        let pair = [source.map_or_else(|| self.intern(from), Ok)?, self.intern(to)?];
        self.add(pair)
    }

    pub fn vertex_count(&self) -> usize {
        self.table.len()
    }

    pub fn name(&self, vertex: u32) -> &str {
        self.table.names.get(vertex)
    }

    pub fn add(&mut self, pair: [u32; 2]) -> Result<()> {
        self.arcs.push(pair)
    }

    pub fn label(&mut self, vertex: u32, label: &str) -> Result<()> {
        self.label_numbers.ensure(vertex as usize + 1, 0)?;
        self.label_numbers[vertex as usize] = self.labels.intern(label)? + 1;
        Ok(())
    }

    /// Replaces ids by their labels. Vertices that would then share a name stay apart, as
    /// "label (id)"; returns how many those are.
    pub fn apply_labels(&mut self, control: &Control) -> Result<usize> {
        if self.label_numbers.is_empty() {
            return Ok(0);
        }
        let (count, mut pace) = (self.table.len(), control.pace());
        self.label_numbers.ensure(count, 0)?;
        let mut uses = control.memory.zeroed::<u32>(self.labels.len() + count)?;
        for (vertex, number) in (0..u32::MAX).zip(self.label_numbers.iter_mut()) {
            *number =
                number.checked_sub(1).map_or_else(|| self.labels.intern(self.table.names.get(vertex)), Ok)?;
            uses[*number as usize] += 1;
            pace.tick(8)?;
        }
        let (mut renamed, mut table) = (0, NameTable::new(&control.memory));
        for (vertex, &number) in (0..u32::MAX).zip(self.label_numbers.iter()) {
            let (mut name, mut is_shared) =
                (self.labels.names.get(number).to_owned(), uses[number as usize] > 1);
            renamed += usize::from(is_shared);
            while std::mem::take(&mut is_shared) || table.intern(&name)? != vertex {
                name = format!("{name} ({})", self.name(vertex));
            }
            pace.tick(8)?;
        }
        self.table = table;
        Ok(renamed)
    }

    /// Numbers the vertices by name, so that the order of the input's lines does not matter.
    pub fn into_graph(self, symmetry: Symmetry, control: &Control) -> Result<Graph> {
        let (names, mut arcs) = (self.table.names, self.arcs);
        drop((self.table.index, self.labels, self.label_numbers));
        let (count, memory, mut pace) = (names.ends.len() as u32, &control.memory, control.pace());
        let (order, ids) = names.sort(&mut pace)?;
        let labels = if let Some(ids) = ids {
            Labels::Ids(memory.collect(order.iter().map(|&number| ids[number as usize]))?.into_vec())
        } else {
            let mut sorted = Names::new(memory);
            order
                .iter()
                .try_for_each(|&number| sorted.push(names.get(number)).and_then(|()| pace.tick(4)))?;
            Labels::Names(sorted)
        };
        drop(names);
        arcs.renumber(order.iter().copied(), &mut pace)?;
        drop(order);
        arcs.assemble(count, symmetry, labels, control)
    }
}
