//! One largest plex.
//!
//! A local search finds a large one, and then only a larger is sought. That need not be maximal, as
//! it is extended at once. So the search keeps no excluded vertices, and cannot get lost among
//! plexes that one of those extends.

use parking_lot::Mutex;

use crate::analysis::check::extend;
use crate::error::Result;
use crate::graph::Precedence;
use crate::memory::Buffer;
use crate::run::Run;
use crate::search::{Criteria, Shard, Wanted, large_plex};

/// Leaves in `best` a maximal plex that is as large as any of the query's, or no plex if it has
/// none. It pays no heed to a shard, and gives up at the query's greatest size. Returns a size at
/// which to start a search for the largest.
pub fn find(run: &Run, best: &Mutex<Buffer<u32>>) -> Result<u32> {
    let mut criteria = Criteria { shard: Shard::WHOLE, ..run.query.criteria.clone() };
    let (k, local_size, ceiling) =
        (criteria.k, criteria.local_size(), criteria.max_size.take().unwrap_or(u32::MAX));
    // With required vertices, a size that no plex passes needs no ordering of the graph.
    let most = criteria.containing.iter().map(|&vertex| run.graph.neighbors(vertex).len() as u32).min();
    let most = most.map(|degree| degree.saturating_add(k));
    if most.is_none() {
        let plex =
            large_plex(&run.graph, k as usize, criteria.min_size as usize, run.query.tuning, &run.control)?;
        if !plex.is_empty() && (!criteria.connected || plex.len() >= local_size as usize) {
            offer(run, &plex, best)?;
        }
    }
    let len = || best.lock().len() as u32;
    if most.unwrap_or(len()) >= ceiling {
        return Ok(ceiling);
    }
    // Below 2k − 1 a search costs far more, so the larger sizes are ruled out first.
    let floor = run.query.criteria.min_size.max(len() + 1);
    let mut sizes =
        Descent::new(most.unwrap_or(0).max(local_size), floor, if len() > 0 { 0 } else { local_size });
    while sizes.next(&mut criteria) && len() < floor {
        let mut search = run.prepare_for(&criteria)?;
        search.make_eager();
        search.plan.wants_any_plex = true;
        search.run_threads(|| {
            search.work(Wanted::Members, &mut |batch| {
                let found = batch.iter().max_by_key(|plex| plex.len()).unwrap_or_default();
                offer(run, found, best).map(|()| search.plan.raise_min_size(len() as usize + 1))
            })
        })?;
    }
    Ok(len())
}

fn offer(run: &Run, plex: &[u32], best: &Mutex<Buffer<u32>>) -> Result<()> {
    let plex = extend(run, plex, Precedence::Numbers)?;
    let mut best = best.lock();
    if plex.len() > best.len() && plex.len() >= run.query.criteria.min_size as usize {
        *best = plex;
    }
    Ok(())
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
