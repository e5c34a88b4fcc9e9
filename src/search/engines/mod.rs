//! From a node to its results.

pub mod kernel;
mod needs;
mod paper;
mod sparse;
mod tiers;
mod wide;

pub use needs::suits_needs;
pub use paper::Supports;

use super::{Harvest, Problem, Task};
use crate::control::Control;
use crate::error::Result;
use crate::lanes::{InstructionSet, Isa, WithIsa};
use crate::memory::Budget;

/// A way to search nodes, compiled for one instruction set.
pub trait Engine {
    /// The node of the plexes whose first vertex is `seed`, unless it plainly has none. Needs
    /// q ≥ 2k − 1.
    fn root(&mut self, seed: u32, harvest: &mut Harvest, control: &Control) -> Result<Option<Task>>;

    /// Takes on a node. None may be pending.
    fn start(&mut self, task: Task, control: &Control) -> Result<()>;

    fn pending(&self) -> usize;

    /// Searches for one slice, or until the harvest's batch is full.
    fn advance(&mut self, harvest: &mut Harvest, control: &Control) -> Result<()>;

    /// Removes the pending branch that is nearest the root. There must be one.
    fn give_away(&mut self, control: &Control) -> Result<Task>;

    /// See [`Searcher::branches`](super::Searcher::branches).
    fn branches(&self) -> [usize; 2] {
        [self.pending().min(1), 1]
    }

    fn skip(&mut self, branches: usize, control: &Control) -> Result<()> {
        (0..branches).try_for_each(|_| self.give_away(control).map(drop))
    }
}

pub fn new<'a>(
    problem: &'a Problem,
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
    instructions.dispatch(Build(problem, memory))
}
