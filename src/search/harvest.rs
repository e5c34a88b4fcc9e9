//! Where one thread's results collect until its driver takes them.

use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// How much must be known of each result. The less, the more of them are handled at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Count,
    Members,
}

pub struct Harvest {
    pub wanted: Wanted,
    /// The results since the driver last looked, under [`Wanted::Count`].
    pub count: u128,
    /// The weight of the task that the results come from.
    pub(super) weight: u64,
    pub batch: Batch,
}

impl Harvest {
    pub fn new(wanted: Wanted, memory: &Budget) -> Self {
        Self { wanted, count: 0, weight: 1, batch: Batch::new(memory) }
    }

    #[inline(always)]
    pub(super) fn tally(&mut self, results: u64) {
        self.count += u128::from(results) * u128::from(self.weight);
    }

    /// Records one plex, given as the graph's own vertices in any order.
    pub(super) fn add(&mut self, members: impl Iterator<Item = u32>) -> Result<()> {
        match self.wanted {
            Wanted::Count => self.tally(1),
            Wanted::Members => self.batch.push(members)?.sort_unstable(),
        }
        Ok(())
    }
}

/// Sets of vertices, each ascending, in one flat array.
#[derive(Debug)]
pub struct Batch {
    /// Longer than the last offset says, so that vector stores may run over.
    members: Buffer<u32>,
    /// Starts with 0, unless it is empty.
    offsets: Buffer<u64>,
}

impl Batch {
    /// Small enough to stay in cache, and large enough that handing it over costs nothing.
    const FULL: usize = 1 << 14;

    pub(crate) fn new(memory: &Budget) -> Self {
        Self { members: memory.empty(), offsets: memory.empty() }
    }

    /// The number of sets.
    #[inline]
    pub fn len(&self) -> usize {
        self.offsets.len().saturating_sub(1)
    }

    /// Whether there are no sets.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The members of all the sets, one set after another.
    #[inline]
    pub fn members(&self) -> &[u32] {
        &self.members[..self.end()]
    }

    /// Set `i` is `members()[offsets()[i]..offsets()[i + 1]]`.
    #[inline]
    pub fn offsets(&self) -> &[u64] {
        if self.offsets.is_empty() { &[0] } else { &self.offsets }
    }

    /// Each set in turn.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.offsets.windows(2).map(|ends| &self.members[ends[0] as usize..ends[1] as usize])
    }

    #[inline(always)]
    fn end(&self) -> usize {
        self.offsets.last().map_or(0, |&end| end as usize)
    }

    #[inline(always)]
    pub(crate) fn is_full(&self) -> bool {
        self.end() >= Self::FULL
    }

    /// A copy of just the right size. The batch keeps its own memory, which is warm in the cache.
    pub(crate) fn duplicate(&self, memory: &Budget) -> Result<Self> {
        Ok(Self { members: memory.copy(self.members())?, offsets: memory.copy(&self.offsets)? })
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.offsets.truncate(len.saturating_add(1));
    }

    /// Appends a set, and returns it so that the caller can put it in order.
    pub(crate) fn push(&mut self, members: impl Iterator<Item = u32>) -> Result<&mut [u32]> {
        let start = self.end();
        self.offsets.ensure(1, 0)?;
        self.members.truncate(start);
        self.members.extend(members)?;
        self.offsets.push(self.members.len() as u64)?;
        Ok(&mut self.members[start..])
    }

    /// Room for the next set; [`commit`](Self::commit) then says how much of it was used.
    #[inline(always)]
    pub(super) fn room(&mut self, len: usize) -> Result<&mut [u32]> {
        let start = self.end();
        if self.members.len() < start + len {
            self.members.resize((start + len).next_multiple_of(1024), 0)?;
        }
        Ok(&mut self.members[start..])
    }

    #[inline(always)]
    pub(super) fn commit(&mut self, len: usize) -> Result<()> {
        self.offsets.ensure(1, 0)?;
        self.offsets.push((self.end() + len) as u64)
    }
}
