//! Plexes in the one order that does not depend on the search: largest first, then by members.

use parking_lot::Mutex;

use super::largest::Race;
use crate::control::Control;
use crate::error::Result;
use crate::graph::Precedence;
use crate::memory::{Budget, Buffer};
use crate::run::Run;
use crate::search::{Sets, Wanted};

fn order(sets: &Sets, precedence: Precedence, control: &Control) -> Result<Buffer<usize>> {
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

    pub fn finish(self, control: &Control) -> Result<Sets> {
        first(&self.sets, self.keep, self.precedence, control)
    }
}

/// Gathers the run's plexes. All but the first `keep` in order may be dropped on the way.
fn gather(run: &Run, keep: usize, precedence: Precedence) -> Result<Sets> {
    let all = Mutex::new(Leaders::new(keep, precedence, &run.control.memory));
    run.search(Wanted::Members, &|batch| all.lock().offer(batch, &run.control))?;
    Ok(all.into_inner().sets)
}

/// Hands the run's plexes to `consume` in order, once the search has found them all.
pub fn list(run: &Run, consume: &mut dyn FnMut(&Sets) -> Result<()>) -> Result<()> {
    let criteria = &run.query.criteria;
    let precedence =
        if run.query.lists_by_name { run.graph.sorted_names(&run.control)? } else { Precedence::Numbers };
    // Below 2k − 1, how shards divide the plexes depends on q, which must then stay as it is.
    let may_raise_size = criteria.shard.count == 1 || criteria.min_size >= criteria.local_size();
    let all = match run.query.limit.and_then(|limit| usize::try_from(limit).ok()) {
        Some(limit @ 1..) if may_raise_size => Race::new(run, limit, precedence).run(&mut |_| Ok(()))?,
        limit => gather(run, limit.unwrap_or(usize::MAX).max(1), precedence)?,
    };
    let mut batch = Sets::new(&run.control.memory);
    for &i in order(&all, precedence, &run.control)?.iter() {
        if batch.is_full() {
            consume(&batch)?;
            batch.truncate(0);
        }
        batch.push(all[i].iter().copied())?;
    }
    if batch.is_empty() { Ok(()) } else { consume(&batch) }
}
