//! The engine for nodes of up to 1,024 vertices, which keeps a byte of state for each in vector lanes.
//!
//! It has a level for each of six widths. Whenever the vertices that still matter to a node fit a
//! narrower level, they are renumbered into it, so most nodes are one register wide.

mod bound;
mod branch;
mod cover;
mod ladder;
mod last_pick;
mod level;
mod meter;
mod node;
mod report;
mod set;
mod table;
mod twins;

use crate::control::Pace;
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::Budget;
use crate::search::bit_matrix::BitMatrix;
use crate::search::{Harvest, Problem, Task, Wanted};
use ladder::{Foot, Ladder, Rung, Slice};

pub const MAX_WIDTH: usize = 1024;
/// On the kernel's clock.
const LONGEST_TRIAL: u64 = 1 << 16;

#[derive(Clone, Copy)]
pub enum Role {
    Member,
    Candidate,
    Excluded,
    /// A candidate. If there are any of these, each result holds one, and can hold no more.
    Pick,
    Absent,
}

pub struct Kernel<I> {
    isa: I,
    levels: Rung<16, Rung<8, Rung<4, Rung<2, Foot>>>>,
    /// The work so far, in about the cost of a node of one word.
    clock: u64,
    fertility: i32,
}

impl<I: Isa> Kernel<I> {
    pub fn new(isa: I, memory: &Budget) -> Self {
        Self { isa, levels: Ladder::new(memory), clock: 0, fertility: 0 }
    }

    #[inline(always)]
    pub fn isa(&self) -> I {
        self.isa
    }

    pub fn pending(&self) -> usize {
        self.levels.pending()
    }

    /// Starts on a node whose vertices are the rows of `square`. Each comes with its label, its
    /// role, and its misses among the members `outside`. The kernel must be idle.
    pub fn load(
        &mut self,
        problem: &Problem,
        square: &BitMatrix,
        outside: impl Iterator<Item = u32>,
        vertices: impl Iterator<Item = (u32, Role, u8)>,
    ) -> Result<()> {
        debug_assert_eq!(self.pending(), 0);
        self.levels.load(self.isa, problem.k, square, outside, vertices)
    }

    pub fn advance(&mut self, problem: &Problem, harvest: &mut Harvest) -> Result<()> {
        let mut slice = Slice {
            problem,
            harvest,
            clock: self.clock,
            fertility: self.fertility,
            end: self.clock + problem.tuning.slice as u64,
        };
        let outcome = self.levels.advance(self.isa, &mut slice);
        slice.harvest.work += slice.clock - self.clock;
        (self.clock, self.fertility) = (slice.clock, slice.fertility);
        outcome
    }

    /// Whether the node on the rows of `square` may hold a plex that is at most `short` of q. The kernel
    /// must be idle, and is again afterwards. It gives up after some milliseconds, as nobody can help it.
    pub fn may_hold_plex(
        &mut self,
        problem: &Problem,
        square: &BitMatrix,
        role: impl Fn(usize) -> Role,
        short: usize,
        pace: &mut Pace,
    ) -> Result<bool> {
        let vertices = (0..64 * square.stride()).map(|vertex| (0, role(vertex), 0));
        self.load(problem, square, std::iter::repeat_n(0, short), vertices)?;
        let mut harvest = Harvest::new(Wanted::Count, problem, &pace.control.memory);
        // A plex that is too large has smaller ones in it.
        (harvest.wanted, harvest.max_size) = (Wanted::Count, usize::MAX);
        while self.pending() > 0 && harvest.count == 0 && harvest.work < LONGEST_TRIAL {
            self.advance(problem, &mut harvest)?;
            pace.control.check()?;
        }
        let may_hold = self.pending() > 0 || harvest.count > 0;
        while self.pending() > 0 {
            self.skip(self.branches()[0]);
        }
        Ok(may_hold)
    }

    /// Removes the oldest node of the widest level that has one. There must be one.
    pub fn give_away(&mut self) -> Result<Task> {
        self.levels.give_away()
    }

    /// The nodes of the widest level that has any, and its width.
    pub fn branches(&self) -> [usize; 2] {
        self.levels.branches()
    }

    /// Drops the oldest so many of the [`branches`](Self::branches).
    pub fn skip(&mut self, branches: usize) {
        self.levels.skip(branches);
    }
}
