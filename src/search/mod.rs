//! The search for maximal k-plexes of at least q vertices. It knows nothing of threads.
//!
//! A *node* is a plex so far (the *members*), the *candidates* that may still join it, and the
//! *excluded* vertices, whose branches are done and which only witness that a result is not
//! maximal. Two vertices that are not adjacent are *strangers*; a vertex *misses* its strangers,
//! itself left out; and a member's *slack* is how many more it may miss.
//!
//! Each plex is found from its first vertex in degeneracy order, its *seed*. A node passes through
//! three tiers as it gets narrower: `sparse` on lists, `wide` on a bit matrix of any size, and
//! `kernel` in vector registers, where nearly all the time goes. Plexes of fewer than 2k − 1
//! vertices are not local, and have a search of their own in `small`.

mod bit_matrix;
mod coloring;
mod harvest;
mod kernel;
mod overlap;
mod paper;
mod plan;
mod ring;
mod seed;
mod sets;
mod shard;
mod small;
mod sparse;
#[cfg(test)]
mod tests;
mod tiers;
mod wide;

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub use harvest::{Harvest, Wanted};
pub use paper::Supports;
pub use plan::{Criteria, Plan, Searcher};
pub use sets::Sets;
pub use shard::Shard;

use crate::control::Control;
use crate::error::Result;
use crate::graph::Core;
use crate::memory::{Budget, Buffer};

/// The largest k. The kernel counts misses in bytes, and must tell apart a few more than k.
pub const MAX_K: u32 = 200;

/// What an engine searches for, and where.
pub struct Problem {
    core: Core,
    k: usize,
    least_size: usize,
    /// A higher `least_size`, which may be set at any time. What was pruned for a lower one stays
    /// pruned, so it does no harm that threads see it at different moments.
    raised_size: AtomicUsize,
    max_size: usize,
    tuning: Tuning,
}

impl Problem {
    fn new(core: Core, k: usize, sizes: RangeInclusive<usize>, tuning: Tuning) -> Self {
        Self {
            core,
            k,
            least_size: *sizes.start(),
            raised_size: AtomicUsize::new(0),
            max_size: *sizes.end(),
            tuning,
        }
    }

    #[inline(always)]
    fn raised_size(&self) -> usize {
        self.raised_size.load(Relaxed)
    }

    #[inline(always)]
    pub fn min_size(&self) -> usize {
        self.least_size.max(self.raised_size())
    }

    /// The core, k and q.
    #[inline(always)]
    fn parts(&self) -> (&Core, usize, usize) {
        (&self.core, self.k, self.min_size())
    }
}

/// Which engine runs, and where one tier hands over to the next. Tests lower these to reach every tier with small graphs.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The most vertices that the kernel is given.
    pub kernel_width: usize,
    /// The largest matrix that the wide tier builds while the sparse tier could still split it.
    pub matrix_bits: usize,
    /// How many kernel nodes make one call of [`Engine::advance`].
    pub slice: usize,
    /// Runs the paper's algorithm with these bounds, instead of the tiers.
    pub paper: Option<Supports>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { kernel_width: kernel::MAX_WIDTH, matrix_bits: 1 << 28, slice: 1024, paper: None }
    }
}

/// A node as lists of the core's vertices, in which form it can move to another thread.
///
/// Its results are the maximal plexes that hold all the members and otherwise only candidates.
/// Candidates and excluded vertices that cannot join the members are allowed, and ignored.
pub struct Task {
    pub members: Buffer<u32>,
    pub candidates: Buffer<u32>,
    pub excluded: Buffer<u32>,
    /// How many times each result counts. Weights arise only among 64 vertices or fewer, and stand
    /// for distinct subsets of those, so they cannot overflow.
    pub weight: u64,
}

impl Task {
    fn new(memory: &Budget) -> Self {
        Self { members: memory.empty(), candidates: memory.empty(), excluded: memory.empty(), weight: 1 }
    }

    fn width(&self) -> usize {
        self.members.len() + self.candidates.len() + self.excluded.len()
    }

    fn vertices(&self) -> impl Iterator<Item = u32> {
        self.members.iter().chain(&*self.candidates).chain(&*self.excluded).copied()
    }
}

/// A way to search nodes.
trait Engine {
    /// The node of the plexes whose first vertex is `seed`, unless it plainly has none. Needs
    /// q ≥ 2k − 1.
    fn root(&mut self, seed: u32, control: &Control) -> Result<Option<Task>>;

    /// Takes on a node. None may be pending.
    fn start(&mut self, task: Task, control: &Control) -> Result<()>;

    fn pending(&self) -> usize;

    /// Searches for one slice, or until the harvest's batch is full.
    fn advance(&mut self, harvest: &mut Harvest, control: &Control) -> Result<()>;

    /// Removes the pending branch that is nearest the root. There must be one.
    fn give_away(&mut self, control: &Control) -> Result<Task>;
}
