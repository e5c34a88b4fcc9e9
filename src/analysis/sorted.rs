//! Plexes in the one order that does not depend on the search: largest first, then by members.

use parking_lot::Mutex;

use super::largest::Race;
use super::leaders::{Leaders, order};
use crate::error::Result;
use crate::graph::Precedence;
use crate::run::Run;
use crate::search::{Sets, Wanted};

/// Gathers the run's plexes. All but the first `keep` in order may be dropped on the way.
fn gather(run: &Run, keep: usize, precedence: Precedence) -> Result<Sets> {
    let all = Mutex::new(Leaders::new(keep, precedence, &run.control.memory));
    run.search(Wanted::Members, &|batch| all.lock().offer(batch, &run.control))?;
    Ok(all.into_inner().into_sets())
}

/// Hands the run's plexes to `consume` in order, once the search has found them all.
pub fn list(run: &Run, consume: &mut dyn FnMut(&Sets) -> Result<()>) -> Result<()> {
    let criteria = &run.query.criteria;
    let precedence =
        if run.query.lists_by_name { run.graph.sorted_names(&run.control)? } else { Precedence::Numbers };
    // Below 2k − 1, how shards divide the plexes depends on q, which must then stay as it is.
    let may_raise_size = criteria.shard.count == 1 || criteria.min_size >= criteria.local_size();
    let all = match run.query.limit.and_then(|limit| usize::try_from(limit).ok()) {
        Some(limit @ 1..) if may_raise_size => {
            Race::new(run, limit, precedence).run(None, &mut |_| Ok(()))?
        }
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
