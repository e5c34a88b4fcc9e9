//! Where one thread's results collect until its driver takes them.

use super::stats::Events;
use super::{Problem, Sets};
use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// How much must be known of each result. The less, the more of them are handled at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Count,
    Sizes,
    Members,
}

pub struct Harvest {
    pub wanted: Wanted,
    pub(super) max_size: usize,
    /// The weight of the task that the results come from.
    pub(super) weight: u64,
    /// The results since the driver last looked, unless their members are wanted.
    pub count: u128,
    /// All results so far by size, if that is wanted. No entry can overflow before `count` does.
    pub sizes: Buffer<u64>,
    pub batch: Sets,
    pub events: Events,
    /// The work so far, in about the cost of a kernel node of one word.
    pub work: u64,
}

impl Harvest {
    pub fn new(wanted: Wanted, problem: &Problem, memory: &Budget) -> Self {
        let max_size = problem.max_size;
        let wanted = if wanted == Wanted::Count && max_size != usize::MAX { Wanted::Sizes } else { wanted };
        Self {
            wanted,
            max_size,
            weight: 1,
            count: 0,
            sizes: memory.empty(),
            batch: Sets::new(memory),
            events: Events::default(),
            work: 0,
        }
    }

    /// Under [`Wanted::Count`], records results of any sizes.
    #[inline(always)]
    pub(super) fn tally(&mut self, results: u64) {
        self.count += u128::from(results) * u128::from(self.weight);
    }

    /// Records results of one size, whose members are not wanted.
    #[inline(always)]
    pub(super) fn tally_of_size(&mut self, size: usize, results: u64) -> Result<()> {
        if size <= self.max_size {
            self.tally(results);
            self.sizes.ensure(size + 1, 0)?;
            self.sizes[size] = self.sizes[size].wrapping_add(results.wrapping_mul(self.weight));
        }
        Ok(())
    }

    /// Records one plex, given as the graph's own vertices in any order.
    pub(super) fn add(&mut self, members: impl Iterator<Item = u32>) -> Result<()> {
        if self.wanted != Wanted::Members {
            return self.tally_of_size(members.count(), 1);
        }
        let plex = self.batch.push(members)?;
        plex.sort_unstable();
        if plex.len() > self.max_size {
            self.batch.truncate(self.batch.len() - 1);
        }
        Ok(())
    }
}
