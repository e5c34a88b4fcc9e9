//! Arcs in the order in which they arrive.

use std::ops::Range;

use super::assemble::{Dealt, Shape};
use super::names::Labels;
use super::{Adjacency, Dropped, Symmetry};
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::memory::{Budget, Buffer};

const LARGEST_SEGMENT: usize = 1 << 22;
const PIECE: usize = 1 << 16;

/// They are held in segments, which never move and cost nothing until they are written. So several
/// threads can fill one at once.
pub struct Arcs {
    full: Buffer<Buffer<[u32; 2]>>,
    last: Buffer<[u32; 2]>,
    /// How much of the last segment is used.
    used: usize,
    /// How many the full segments hold.
    before: usize,
    /// How many are loops that only stand for a vertex.
    pub placeholders: u64,
    memory: Budget,
}

impl Arcs {
    pub fn new(memory: &Budget) -> Self {
        Self {
            full: memory.empty(),
            last: memory.empty(),
            used: 0,
            before: 0,
            placeholders: 0,
            memory: memory.clone(),
        }
    }

    pub fn len(&self) -> usize {
        self.before + self.used
    }

    #[inline]
    pub fn push(&mut self, pair: [u32; 2]) -> Result<()> {
        self.room(1)?[0] = pair;
        self.commit(1);
        Ok(())
    }

    /// Room for at least `len` more, which count once they are committed.
    #[inline]
    pub fn room(&mut self, len: usize) -> Result<&mut [[u32; 2]]> {
        if self.last.len() - self.used < len {
            self.start_segment(len)?;
        }
        Ok(&mut self.last[self.used..])
    }

    #[cold]
    fn start_segment(&mut self, least: usize) -> Result<()> {
        let next = self.memory.zeroed(self.len().clamp(64, LARGEST_SEGMENT).max(least))?;
        self.full.reserve(1)?;
        self.before += self.used;
        self.last.truncate(std::mem::take(&mut self.used));
        self.full.push(std::mem::replace(&mut self.last, next))
    }

    #[inline]
    pub fn commit(&mut self, len: usize) {
        self.used += len;
    }

    fn segments(&self) -> impl Iterator<Item = &[[u32; 2]]> + Clone {
        self.full.iter().map(|segment| &segment[..]).chain([&self.last[..self.used]])
    }

    /// In short runs.
    pub fn range(
        &self,
        mut range: Range<usize>,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = [u32; 2]>> {
        self.segments().flat_map(move |segment| {
            let [start, end] = [range.start, range.end].map(|at| at.min(segment.len()));
            range = range.start - start..range.end - end;
            segment[start..end].chunks(Pace::STRIDE).map(|run| run.iter().copied())
        })
    }

    pub fn iter(&self) -> impl Iterator<Item = [u32; 2]> + Clone {
        self.segments().flatten().copied()
    }

    /// All the ends, a few thousand at a time.
    pub fn pieces(&mut self) -> impl Iterator<Item = &mut [u32]> {
        let segments =
            self.full.iter_mut().map(|segment| &mut segment[..]).chain([&mut self.last[..self.used]]);
        segments.flat_map(|segment| segment.as_flattened_mut().chunks_mut(PIECE))
    }

    /// Visits the [`pieces`](Self::pieces) on all threads.
    pub fn for_each_piece(&mut self, control: &Control, visit: impl Fn(&mut [u32]) + Sync) -> Result<()> {
        control.share(self.len(), self.pieces(), |mut pieces, mut pace| {
            pieces.try_for_each(|piece| pace.tick(piece.len()).map(|()| visit(piece)))
        })
    }

    /// Gives each end its rank, from those of its side.
    pub fn renumber(&mut self, ranks: [&[u32]; 2], control: &Control) -> Result<()> {
        self.for_each_piece(control, |ends| {
            for pair in ends.as_chunks_mut::<2>().0 {
                *pair = [ranks[0][pair[0] as usize], ranks[1][pair[1] as usize]];
            }
        })
    }

    pub fn assemble(
        self,
        vertex_count: u32,
        symmetry: Symmetry,
        labels: &Labels,
        control: &Control,
    ) -> Result<(Adjacency, Dropped)> {
        let shape = Shape { vertex_count, arc_count: self.len(), symmetry, placeholders: self.placeholders };
        let dealt = Dealt::new(shape, |range| self.range(range), control)?;
        drop(self);
        dealt.assemble(labels, control)
    }
}
