//! A branch on its way to an engine, or to another worker.

use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// A node as lists of the peeled graph's vertices, in which form it shares no memory with its source.
///
/// Its results are the maximal plexes that hold all the members and otherwise only candidates.
/// Candidates and excluded vertices that cannot join the members are allowed, and ignored.
pub struct Task {
    pub members: Buffer<u32>,
    pub candidates: Buffer<u32>,
    pub excluded: Buffer<u32>,
    /// How many nodes of the same shape this one stands for. Only a count has more than 1.
    pub weight: u64,
    /// If the task is *open*: every vertex that it does not list is a candidate from this one on,
    /// and excluded before it.
    pub floor: Option<u32>,
}

impl Task {
    pub(super) fn new(memory: &Budget) -> Self {
        Self {
            members: memory.empty(),
            candidates: memory.empty(),
            excluded: memory.empty(),
            weight: 1,
            floor: None,
        }
    }

    pub(super) fn of(
        members: impl IntoIterator<Item = u32>,
        candidates: impl IntoIterator<Item = u32>,
        excluded: impl IntoIterator<Item = u32>,
        memory: &Budget,
    ) -> Result<Self> {
        Ok(Self {
            members: memory.collect(members)?,
            candidates: memory.collect(candidates)?,
            excluded: memory.collect(excluded)?,
            weight: 1,
            floor: None,
        })
    }

    pub fn width(&self) -> usize {
        self.members.len() + self.candidates.len() + self.excluded.len()
    }

    pub(super) fn vertices(&self) -> impl Iterator<Item = u32> {
        self.members.iter().chain(&*self.candidates).chain(&*self.excluded).copied()
    }
}
