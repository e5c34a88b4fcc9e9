//! Plexes in the one order that does not depend on the search: largest first, then by members.

use std::cmp::Ordering;

use parking_lot::Mutex;

use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;
use crate::run::Run;
use crate::search::{Sets, Wanted};

pub fn compare(a: &[u32], b: &[u32]) -> Ordering {
    b.len().cmp(&a.len()).then_with(|| a.cmp(b))
}

fn order(sets: &Sets, control: &Control) -> Result<Buffer<usize>> {
    let mut order = control.memory.collect(0..sets.len())?;
    control.pace().sort_by(&mut order, &|&a, &b| compare(&sets[a], &sets[b]))?;
    Ok(order)
}

/// The first `len` of the sets, in order.
pub fn first(sets: &Sets, len: usize, control: &Control) -> Result<Sets> {
    let (mut first, mut pace) = (Sets::new(&control.memory), control.pace());
    for &i in order(sets, control)?.iter().take(len) {
        first.push(sets[i].iter().copied())?;
        pace.tick(sets[i].len())?;
    }
    Ok(first)
}

/// Gathers the run's plexes. All but the first `keep` in order may be dropped on the way.
pub fn gather(run: &Run, keep: usize) -> Result<Sets> {
    let all = Mutex::new(Sets::new(&run.control.memory));
    run.search(Wanted::Members, &|batch| {
        let mut all = all.lock();
        all.append(batch)?;
        if all.len() / 2 > keep.max(1 << 12) {
            *all = first(&all, keep, &run.control)?;
        }
        Ok(())
    })?;
    Ok(all.into_inner())
}

/// Hands the run's plexes to `consume` in order, once the search has found them all.
pub fn list(run: &Run, consume: &mut dyn FnMut(&Sets) -> Result<()>) -> Result<()> {
    let all =
        gather(run, run.query.limit.and_then(|limit| usize::try_from(limit).ok()).unwrap_or(usize::MAX))?;
    let mut batch = Sets::new(&run.control.memory);
    for &i in order(&all, &run.control)?.iter() {
        if batch.is_full() {
            consume(&batch)?;
            batch.truncate(0);
        }
        batch.push(all[i].iter().copied())?;
    }
    if batch.is_empty() { Ok(()) } else { consume(&batch) }
}
