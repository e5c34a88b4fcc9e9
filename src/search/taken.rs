//! The vertices that a search must leave alone, which grow in number while it runs.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// A bit for each vertex of the whole graph.
pub struct Taken(Buffer<AtomicU64>);

impl Taken {
    pub fn none(vertex_count: u32, memory: &Budget) -> Result<Self> {
        memory.zeroed(vertex_count.div_ceil(64) as usize).map(Self)
    }

    #[inline(always)]
    pub fn contains(&self, vertex: u32) -> bool {
        self.0[vertex as usize / 64].load(Relaxed) >> (vertex % 64) & 1 == 1
    }

    pub fn insert(&self, vertex: u32) {
        self.0[vertex as usize / 64].fetch_or(1 << (vertex % 64), Relaxed);
    }
}
