//! Many sets of vertices in one flat array.

use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// Sets of vertices, each ascending, in one flat array.
#[derive(Debug)]
pub struct Sets {
    /// Longer than the last offset says, so that vector stores may run over.
    members: Buffer<u32>,
    /// Starts with 0, unless it is empty.
    offsets: Buffer<u64>,
}

impl Sets {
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
    pub fn iter(&self) -> SetsIter<'_> {
        SetsIter { members: &self.members, ends: self.offsets.windows(2) }
    }

    /// The members and the offsets, taken out of the budget.
    pub(crate) fn into_parts(mut self) -> Result<(Vec<u32>, Vec<u64>)> {
        self.members.truncate(self.end());
        self.offsets.ensure(1, 0)?;
        Ok((self.members.into_vec(), self.offsets.into_vec()))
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

    /// Appends all of some sets, or none.
    pub(crate) fn append(&mut self, more: &Self) -> Result<()> {
        let len = self.len();
        more.iter()
            .try_for_each(|set| self.push(set.iter().copied()).map(drop))
            .inspect_err(|_| self.truncate(len))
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

impl std::ops::Index<usize> for Sets {
    type Output = [u32];

    #[inline]
    fn index(&self, i: usize) -> &[u32] {
        &self.members[self.offsets[i] as usize..self.offsets[i + 1] as usize]
    }
}

impl Clone for Sets {
    fn clone(&self) -> Self {
        Self { members: self.members().to_vec().into(), offsets: self.offsets.to_vec().into() }
    }
}

/// The same sets in the same order.
impl PartialEq for Sets {
    fn eq(&self, other: &Self) -> bool {
        (self.offsets(), self.members()) == (other.offsets(), other.members())
    }
}

impl Eq for Sets {}

/// Lends each of some [`Sets`].
#[derive(Clone, Debug)]
pub struct SetsIter<'a> {
    members: &'a [u32],
    ends: std::slice::Windows<'a, u64>,
}

impl<'a> Iterator for SetsIter<'a> {
    type Item = &'a [u32];

    #[inline]
    fn next(&mut self) -> Option<&'a [u32]> {
        self.ends.next().map(|ends| &self.members[ends[0] as usize..ends[1] as usize])
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ends.size_hint()
    }
}

impl ExactSizeIterator for SetsIter<'_> {}

impl<'a> IntoIterator for &'a Sets {
    type Item = &'a [u32];
    type IntoIter = SetsIter<'a>;

    fn into_iter(self) -> SetsIter<'a> {
        self.iter()
    }
}

/// Gives a copy of each of some [`Sets`].
#[derive(Clone, Debug)]
pub struct SetsIntoIter {
    sets: Sets,
    left: std::ops::Range<usize>,
}

impl Iterator for SetsIntoIter {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        self.left.next().map(|i| self.sets[i].to_vec())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl ExactSizeIterator for SetsIntoIter {}

impl IntoIterator for Sets {
    type Item = Vec<u32>;
    type IntoIter = SetsIntoIter;

    fn into_iter(self) -> SetsIntoIter {
        SetsIntoIter { left: 0..self.len(), sets: self }
    }
}
