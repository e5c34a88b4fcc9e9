//! A graph from edges between UUIDs. Each is hashed as a number, and spelt out only once.

use super::arcs::Arcs;
use super::interner::Interner;
use super::names::{Labels, Names};
use super::{Graph, Symmetry};
use crate::control::Control;
use crate::error::Result;
use crate::memory::{Budget, Buffer};

const SPELT_LEN: usize = 36;

pub struct UuidEdges {
    /// Positions in `uuids`.
    arcs: Arcs,
    index: Interner,
    uuids: Buffer<u128>,
}

impl UuidEdges {
    pub fn new(memory: &Budget) -> Self {
        Self { arcs: Arcs::new(memory), index: Interner::new(memory), uuids: memory.empty() }
    }

    #[inline]
    pub fn add(&mut self, from: u128, to: u128) -> Result<()> {
        let known = self.arcs.last().map(|[source, _]| source);
        let source = known.filter(|&source| self.uuids[source as usize] == from);
        let pair = [source.map_or_else(|| self.intern(from), Ok)?, self.intern(to)?];
        self.arcs.push(pair)
    }

    #[inline]
    fn intern(&mut self, uuid: u128) -> Result<u32> {
        let (number, is_new) = self.index.intern(uuid, |number| self.uuids[number as usize])?;
        if is_new {
            self.uuids.push(uuid)?;
        }
        Ok(number)
    }

    pub fn into_graph(self, symmetry: Symmetry, control: &Control) -> Result<Graph> {
        let Self { mut arcs, index, uuids } = self;
        let (memory, mut pace, count) = (&control.memory, control.pace(), uuids.len());
        let mut sorted = memory.collect(uuids.iter().copied().zip(0..u32::MAX))?;
        drop((index, uuids));
        // The spellings are in the same order as the numbers.
        pace.sort_by(&mut sorted, &Ord::cmp)?;
        arcs.renumber(sorted.iter().map(|&(_, number)| number), &mut pace)?;
        let mut text = memory.zeroed::<u8>(SPELT_LEN * count)?;
        for (&(uuid, _), name) in sorted.iter().zip(text.chunks_exact_mut(SPELT_LEN)) {
            spell(uuid, name);
            pace.tick(4)?;
        }
        drop(sorted);
        let ends = memory.collect((1..count + 1).map(|names| SPELT_LEN * names))?;
        arcs.assemble(count as u32, symmetry, Labels::Names(Names { text, ends }), control)
    }
}

fn spell(mut uuid: u128, name: &mut [u8]) {
    for (place, letter) in name.iter_mut().enumerate() {
        *letter = b'-';
        if !matches!(place, 8 | 13 | 18 | 23) {
            uuid = uuid.rotate_left(4);
            *letter = b"0123456789abcdef"[uuid as usize % 16];
        }
    }
}
