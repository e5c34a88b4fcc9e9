//! One largest plex.
//!
//! A local search finds a large one, and then only a larger is sought. That need not be maximal, as
//! it is extended at once. So the search keeps no excluded vertices, and cannot get lost among
//! plexes that one of those extends.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::best::Best;
use super::interludes::Interludes;
use crate::analysis::check::is_plex;
use crate::error::Result;
use crate::run::Run;
use crate::search::{Criteria, Shard, Wanted, large_plex};

/// A first plex, and a first upper bound, in a time that is in proportion to the graph.
pub fn guess(run: &Run, best: &Best) -> Result<()> {
    let Criteria { k, min_size, containing, connected, .. } = &run.query.criteria;
    // With required vertices, the graph is not ordered.
    if let Some(degree) = containing.iter().map(|&vertex| run.graph.neighbors(vertex).len() as u32).min() {
        best.rule_out(degree.saturating_add(k + 1));
        let is_needed = run.query.within.is_some() && !connected;
        return if is_needed && is_plex(run, containing)? { best.offer(run, containing) } else { Ok(()) };
    }
    let (plex, most) =
        large_plex(&run.graph, *k as usize, *min_size as usize, run.query.tuning, &run.control)?;
    best.rule_out(most as u32 + 1);
    if !plex.is_empty() && (!connected || plex.len() >= run.query.criteria.local_size() as usize) {
        best.offer(run, &plex)?;
    }
    Ok(())
}

/// After a [`guess`], leaves in `best` a plex that is as large as any of the query's, or no plex if it has
/// none. It pays no heed to a shard, and gives up at the query's greatest size. Returns a size at
/// which to start a search for the largest.
pub fn find(run: &Run, best: &Best) -> Result<u32> {
    let mut criteria = Criteria { shard: Shard::WHOLE, ..run.query.criteria.clone() };
    let (local_size, ceiling) = (criteria.local_size(), criteria.max_size.take().unwrap_or(u32::MAX));
    let most = (!criteria.containing.is_empty()).then(|| best.upper_bound());
    if most.unwrap_or(best.len()) >= ceiling {
        return Ok(ceiling);
    }
    // Below 2k − 1 a search costs far more, so the larger sizes are ruled out first.
    let floor = run.query.criteria.min_size.max(best.len() + 1);
    let singly_below = if best.len() > 0 && most.is_none() { 0 } else { local_size };
    let mut sizes = Descent::new(most.unwrap_or(0).max(local_size), floor, singly_below);
    while sizes.next(&mut criteria) && best.len().max(floor - 1) < best.upper_bound() {
        criteria.min_size = criteria.min_size.max(best.len() + 1);
        let mut search = run.prepare_for(&criteria)?;
        search.make_eager();
        search.plan.problem.wants_any_plex = true;
        let (plan, twin, threads) = (&search.plan, search.plan.twin(), AtomicU64::new(0));
        search.run_threads(|| {
            let mut interludes = Interludes::new(run, best, [plan, &twin], threads.fetch_add(1, Relaxed));
            search.work_with(Wanted::Members, &mut || interludes.play(), &mut |batch| {
                let found = batch.iter().max_by_key(|plex| plex.len()).unwrap_or_default();
                best.offer(run, found).map(|()| best.tighten(plan))
            })
        })?;
        best.rule_out(criteria.min_size);
    }
    Ok(best.len())
}

/// Ranges of sizes, each below the last and twice as long. Below `local_size` each is one size.
pub struct Descent {
    size: Option<u32>,
    above: Option<u32>,
    floor: u32,
    local_size: u32,
    step: u32,
}

impl Descent {
    pub fn new(start: u32, floor: u32, local_size: u32) -> Self {
        Self { size: Some(start.max(floor)), above: None, floor, local_size, step: 1 }
    }

    /// Sets the next range, if there is one.
    pub fn next(&mut self, criteria: &mut Criteria) -> bool {
        let Some(size) = self.size else { return false };
        criteria.min_size = size;
        criteria.max_size = self.above.replace(size).map(|above| above - 1).or(criteria.max_size);
        let lowest = self.local_size.min(size - 1);
        self.size = (size > self.floor).then(|| size.saturating_sub(self.step).max(lowest).max(self.floor));
        self.step = self.step.saturating_mul(2);
        true
    }
}
