//! The levels from the widest to the narrowest. A level is refilled only when it, and every narrower
//! one, has run dry, so one matrix for each is enough.

use super::Role;
use super::level::{Level, Narrowed};
use super::set::Set;
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::Budget;
use crate::search::bit_matrix::BitMatrix;
use crate::search::{Harvest, Problem, Task};

/// One stretch of searching between two polls.
pub struct Slice<'a> {
    pub problem: &'a Problem,
    pub harvest: &'a mut Harvest,
    pub clock: u64,
    /// See [`Walk`](super::branch::Walk).
    pub fertility: i32,
    pub end: u64,
}

impl Slice<'_> {
    #[inline(always)]
    pub fn is_over(&self) -> bool {
        self.clock >= self.end || self.harvest.batch.is_full()
    }
}

/// A level and all those below it. The methods are those of the kernel and of [`Level`].
pub trait Ladder {
    fn new(memory: &Budget) -> Self;
    fn pending(&self) -> usize;
    fn load(
        &mut self,
        isa: impl Isa,
        k: usize,
        square: &BitMatrix,
        outside: impl Iterator<Item = u32>,
        vertices: impl Iterator<Item = (u32, Role, u8)>,
    ) -> Result<()>;
    fn take_over<const V: usize>(
        &mut self,
        isa: impl Isa,
        wider: &Level<64, V>,
        narrowed: &Narrowed<64, V>,
    ) -> Result<()>;
    fn advance(&mut self, isa: impl Isa, slice: &mut Slice) -> Result<()>;
    fn give_away(&mut self) -> Result<Task>;
    fn branches(&self) -> [usize; 2];
    fn skip(&mut self, branches: usize);
}

/// The level of W words, above those of half as many and fewer.
pub struct Rung<const W: usize, Below> {
    level: Level<64, W>,
    below: Below,
}

impl<const W: usize, Below: Ladder> Ladder for Rung<W, Below> {
    fn new(memory: &Budget) -> Self {
        Self { level: Level::new(memory), below: Below::new(memory) }
    }

    #[inline(always)]
    fn pending(&self) -> usize {
        self.level.pending() + self.below.pending()
    }

    fn load(
        &mut self,
        isa: impl Isa,
        k: usize,
        square: &BitMatrix,
        outside: impl Iterator<Item = u32>,
        vertices: impl Iterator<Item = (u32, Role, u8)>,
    ) -> Result<()> {
        if square.stride() <= W / 2 {
            self.below.load(isa, k, square, outside, vertices)
        } else {
            self.level.load(isa, k, square, outside, vertices)
        }
    }

    #[inline(always)]
    fn take_over<const V: usize>(
        &mut self,
        isa: impl Isa,
        wider: &Level<64, V>,
        narrowed: &Narrowed<64, V>,
    ) -> Result<()> {
        if narrowed.width() <= 32 * W {
            self.below.take_over(isa, wider, narrowed)
        } else {
            self.level.take_over(isa, wider, narrowed)
        }
    }

    fn advance(&mut self, isa: impl Isa, slice: &mut Slice) -> Result<()> {
        loop {
            if self.below.pending() > 0 {
                self.below.advance(isa, slice)?;
            }
            if slice.is_over() {
                return Ok(());
            } else if self.level.pending() == 0 {
                self.level.meter.settle(slice.clock);
                return Ok(());
            } else if let Some(narrowed) = self.level.advance(isa, slice, None)? {
                self.below.take_over(isa, &self.level, &narrowed)?;
            }
        }
    }

    fn give_away(&mut self) -> Result<Task> {
        if self.level.pending() > 0 { self.level.give_away() } else { self.below.give_away() }
    }

    fn branches(&self) -> [usize; 2] {
        if self.level.pending() > 0 { [self.level.pending(), 64 * W] } else { self.below.branches() }
    }

    fn skip(&mut self, branches: usize) {
        if self.level.pending() > 0 { self.level.skip(branches) } else { self.below.skip(branches) }
    }
}

/// The levels of 64 and of 32 lanes.
pub struct Foot {
    word: Level<64, 1>,
    half: Level<32, 1>,
    /// If the narrower level came from the wider: the vertices that it kept, and the other members.
    origin: Option<[u64; 2]>,
}

impl Ladder for Foot {
    fn new(memory: &Budget) -> Self {
        Self { word: Level::new(memory), half: Level::new(memory), origin: None }
    }

    #[inline(always)]
    fn pending(&self) -> usize {
        self.word.pending() + self.half.pending()
    }

    fn load(
        &mut self,
        isa: impl Isa,
        k: usize,
        square: &BitMatrix,
        outside: impl Iterator<Item = u32>,
        vertices: impl Iterator<Item = (u32, Role, u8)>,
    ) -> Result<()> {
        self.word.load(isa, k, square, outside, vertices)
    }

    #[inline(always)]
    fn take_over<const V: usize>(
        &mut self,
        isa: impl Isa,
        wider: &Level<64, V>,
        narrowed: &Narrowed<64, V>,
    ) -> Result<()> {
        if narrowed.width() <= 32 {
            self.origin = None;
            self.half.take_over(isa, wider, narrowed)
        } else {
            self.word.take_over(isa, wider, narrowed)
        }
    }

    fn advance(&mut self, isa: impl Isa, slice: &mut Slice) -> Result<()> {
        loop {
            if self.half.pending() > 0 {
                let lift = self.origin.map(|[kept, closed]| (&mut self.word.speller, kept, closed));
                self.half.advance(isa, slice, lift)?;
            }
            if slice.is_over() {
                return Ok(());
            } else if self.word.pending() == 0 {
                self.word.meter.settle(slice.clock);
                return Ok(());
            } else if let Some(narrowed) = self.word.advance(isa, slice, None)? {
                self.origin = Some([narrowed.kept().0[0], narrowed.closed().0[0]]);
                self.half.take_over(isa, &self.word, &narrowed)?;
            }
        }
    }

    fn give_away(&mut self) -> Result<Task> {
        if self.word.pending() > 0 {
            return self.word.give_away();
        } else if let Some([kept, closed]) = self.origin {
            self.half.name_after(&self.word, Set([kept]), Set([closed]))?;
        }
        self.half.give_away()
    }

    fn branches(&self) -> [usize; 2] {
        if self.word.pending() > 0 { [self.word.pending(), 64] } else { [self.half.pending(), 32] }
    }

    fn skip(&mut self, branches: usize) {
        if self.word.pending() > 0 { self.word.skip(branches) } else { self.half.skip(branches) }
    }
}
