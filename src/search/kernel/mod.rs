//! The tier for nodes of up to 1,024 vertices, which keeps a byte of state for each in vector lanes.
//!
//! It has a level for each of five widths. Whenever the vertices that still matter to a node fit a
//! narrower level, they are renumbered into it, so most nodes are one word wide.

mod bound;
mod branch;
mod last_pick;
mod level;
mod node;
mod report;
mod set;
mod table;

use super::bit_matrix::BitMatrix;
use super::{Harvest, Problem, Task};
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::Budget;
use level::Level;

pub const MAX_WIDTH: usize = 1024;

#[derive(Clone, Copy)]
pub enum Role {
    Member,
    Candidate,
    Excluded,
}

pub struct Kernel<I> {
    isa: I,
    one: Level<1>,
    two: Level<2>,
    four: Level<4>,
    eight: Level<8>,
    sixteen: Level<16>,
}

impl<I: Isa> Kernel<I> {
    pub fn new(isa: I, memory: &Budget) -> Self {
        Self {
            isa,
            one: Level::new(memory),
            two: Level::new(memory),
            four: Level::new(memory),
            eight: Level::new(memory),
            sixteen: Level::new(memory),
        }
    }

    #[inline(always)]
    pub fn isa(&self) -> I {
        self.isa
    }

    pub fn pending(&self) -> usize {
        self.one.pending()
            + self.two.pending()
            + self.four.pending()
            + self.eight.pending()
            + self.sixteen.pending()
    }

    /// See [`Level::load`]. The kernel must be idle.
    pub fn load(
        &mut self,
        problem: &Problem,
        square: &BitMatrix,
        outside: impl Iterator<Item = u32>,
        vertices: impl Iterator<Item = (u32, Role, u8)>,
    ) -> Result<()> {
        match square.stride() {
            ..=1 => self.one.load(self.isa, problem.k, square, outside, vertices),
            2 => self.two.load(self.isa, problem.k, square, outside, vertices),
            3..=4 => self.four.load(self.isa, problem.k, square, outside, vertices),
            5..=8 => self.eight.load(self.isa, problem.k, square, outside, vertices),
            _ => self.sixteen.load(self.isa, problem.k, square, outside, vertices),
        }
    }

    pub fn advance(&mut self, problem: &Problem, harvest: &mut Harvest) -> Result<()> {
        let Self { isa, one, two, four, eight, sixteen } = self;
        let (isa, mut fuel) = (*isa, problem.tuning.slice as isize);
        // A level is refilled only when it, and every narrower one, has run dry.
        while fuel > 0 && !harvest.batch.is_full() {
            if one.pending() > 0 {
                one.advance(isa, problem, harvest, &mut fuel)?;
            } else if two.pending() > 0 {
                if let Some(node) = two.advance(isa, problem, harvest, &mut fuel)? {
                    one.take_over(isa, two, &node)?;
                }
            } else if four.pending() > 0 {
                match four.advance(isa, problem, harvest, &mut fuel)? {
                    Some(node) if node.width() <= 64 => one.take_over(isa, four, &node)?,
                    Some(node) => two.take_over(isa, four, &node)?,
                    None => {}
                }
            } else if eight.pending() > 0 {
                match eight.advance(isa, problem, harvest, &mut fuel)? {
                    Some(node) if node.width() <= 64 => one.take_over(isa, eight, &node)?,
                    Some(node) if node.width() <= 128 => two.take_over(isa, eight, &node)?,
                    Some(node) => four.take_over(isa, eight, &node)?,
                    None => {}
                }
            } else if sixteen.pending() > 0 {
                match sixteen.advance(isa, problem, harvest, &mut fuel)? {
                    Some(node) if node.width() <= 64 => one.take_over(isa, sixteen, &node)?,
                    Some(node) if node.width() <= 128 => two.take_over(isa, sixteen, &node)?,
                    Some(node) if node.width() <= 256 => four.take_over(isa, sixteen, &node)?,
                    Some(node) => eight.take_over(isa, sixteen, &node)?,
                    None => {}
                }
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Removes the oldest node of the widest level that has one. There must be one.
    pub fn give_away(&mut self) -> Result<Task> {
        if self.sixteen.pending() > 0 {
            self.sixteen.give_away()
        } else if self.eight.pending() > 0 {
            self.eight.give_away()
        } else if self.four.pending() > 0 {
            self.four.give_away()
        } else if self.two.pending() > 0 {
            self.two.give_away()
        } else {
            self.one.give_away()
        }
    }
}
