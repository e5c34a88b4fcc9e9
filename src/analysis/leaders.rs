//! Putting sets in order: largest first, then by members.

use crate::control::Control;
use crate::error::Result;
use crate::graph::Precedence;
use crate::memory::{Budget, Buffer};
use crate::search::Sets;

/// The sets' places, in order.
pub fn order(sets: &Sets, precedence: Precedence, control: &Control) -> Result<Buffer<usize>> {
    let mut order = control.memory.collect(0..sets.len())?;
    control.pace().sort_by(&mut order, &|&a, &b| precedence.sets(&sets[a], &sets[b]))?;
    Ok(order)
}

/// The first `len` of the sets, in order.
pub fn first(sets: &Sets, len: usize, precedence: Precedence, control: &Control) -> Result<Sets> {
    let (mut first, mut pace) = (Sets::new(&control.memory), control.pace());
    for &i in order(sets, precedence, control)?.iter().take(len) {
        first.push(sets[i].iter().copied())?;
        pace.tick(sets[i].len())?;
    }
    Ok(first)
}

/// The first so many in order of all the sets that it is offered.
pub struct Leaders<'a> {
    keep: usize,
    precedence: Precedence<'a>,
    sets: Sets,
    /// Whether the first `keep` sets are in order. The last of those then turns most others away.
    is_full: bool,
}

impl<'a> Leaders<'a> {
    pub fn new(keep: usize, precedence: Precedence<'a>, memory: &Budget) -> Self {
        Self { keep, precedence, sets: Sets::new(memory), is_full: false }
    }

    /// Once there are enough sets: a size that the last of the leaders has at least.
    pub fn last_size(&self) -> Option<usize> {
        self.is_full.then(|| self.sets[self.keep - 1].len())
    }

    pub fn offer(&mut self, sets: &Sets, control: &Control) -> Result<()> {
        for set in sets.iter() {
            if !self.is_full || self.precedence.sets(set, &self.sets[self.keep - 1]).is_lt() {
                self.sets.push(set.iter().copied())?;
            }
        }
        let spare = if self.is_full { self.keep.div_ceil(2) } else { 0 };
        if self.sets.len() >= self.keep.saturating_add(spare) {
            (self.sets, self.is_full) = (first(&self.sets, self.keep, self.precedence, control)?, true);
        }
        Ok(())
    }

    /// The leaders and some others, in no order.
    pub fn into_sets(self) -> Sets {
        self.sets
    }

    pub fn finish(self, control: &Control) -> Result<Sets> {
        first(&self.sets, self.keep, self.precedence, control)
    }
}
