//! The search for maximal k-plexes of at least q ≥ 2k − 1 vertices. It knows nothing of threads.
//!
//! A *node* is a plex so far (the *members*), the *candidates* that may still join it, and the
//! *excluded* vertices, whose branches are done and which only witness that a result is not
//! maximal. Two vertices that are not adjacent are *strangers*; a vertex *misses* its strangers,
//! itself left out; and a member's *slack* is how many more it may miss.
//!
//! Each plex is found from its first vertex in degeneracy order, its *seed*. A node passes through
//! three tiers as it gets narrower: `sparse` on lists, `wide` on a bit matrix of any size, and
//! `kernel` in vector registers, where nearly all the time goes.

mod bit_matrix;
mod coloring;
mod harvest;
mod kernel;
mod overlap;
mod paper;
mod ring;
mod seed;
mod sparse;
#[cfg(test)]
mod tests;
mod tiers;
mod wide;

pub use harvest::{Batch, Harvest, Wanted};
pub use paper::Supports;

use crate::control::Control;
use crate::error::Result;
use crate::graph::Core;
use crate::lanes::{InstructionSet, Isa, WithIsa};
use crate::memory::{Budget, Buffer};

/// The largest k. The kernel counts misses in bytes, and must tell apart a few more than k.
pub const MAX_K: u32 = 200;

/// What to search for, and where.
#[derive(Clone)]
pub struct Problem {
    pub core: Core,
    pub k: usize,
    pub min_size: usize,
    pub tuning: Tuning,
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

/// One thread's search, which runs a slice at a time so that its driver can poll in between.
pub trait Engine {
    /// Takes on the plexes whose first vertex is `seed`. The engine must be idle.
    fn start_seed(&mut self, seed: u32, control: &Control) -> Result<()>;

    /// Takes on a task that another engine gave away. The engine must be idle.
    fn start_task(&mut self, task: Task, control: &Control) -> Result<()>;

    /// Searches for about a tenth of a millisecond, or until the harvest's batch is full. Returns
    /// whether work remains.
    fn advance(&mut self, harvest: &mut Harvest, control: &Control) -> Result<bool>;

    /// Gives away the pending branch that is nearest the root, unless it is the only one.
    fn give_away(&mut self, control: &Control) -> Result<Option<Task>>;
}

impl Problem {
    pub fn engine<'a>(
        &'a self,
        instructions: InstructionSet,
        memory: &Budget,
    ) -> Result<Box<dyn Engine + 'a>> {
        struct Build<'a, 'b>(&'a Problem, &'b Budget);
        impl<'a> WithIsa for Build<'a, '_> {
            type Output = Result<Box<dyn Engine + 'a>>;
            fn call<I: Isa>(self, isa: I) -> Self::Output {
                Ok(match self.0.tuning.paper {
                    None => Box::new(tiers::Tiers::new(isa, self.0, self.1)?),
                    Some(supports) => Box::new(paper::Paper::new(isa, self.0, supports, self.1)?),
                })
            }
        }
        instructions.dispatch(Build(self, memory))
    }
}
