//! Groups against the clock.
//!
//! The usual rounds go first, for as long as each group comes within a third of the time that is left. After that, each core is
//! the best plex that its share of the time finds.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::rounds::{Deliver, Rounds};
use crate::Rank;
use crate::analysis::largest::best::Best;
use crate::analysis::largest::{Bounded, one};
use crate::analysis::score::{in_order_of_cohesion, pick};
use crate::error::{Answer, Cutoff, Result};
use crate::memory::Buffer;
use crate::run::Run;
use crate::search::{Sets, peeled_for};

/// The sets come in threes.
pub fn hurry(run: &Run, top: Option<usize>) -> Result<Answer<Bounded<Sets>>> {
    let (memory, is_ranked) = (&run.control.memory, run.query.rank == Rank::Cohesion);
    let (all, mut bounds) = (Mutex::new(Sets::new(memory)), memory.empty());
    let mut ending = play(run, top.filter(|_| !is_ranked), &|batch| all.lock().append(batch), &mut bounds);
    let all = all.into_inner();
    let mut order = memory.collect(0..if is_ranked { 0 } else { all.len() / 3 })?;
    if is_ranked && ending.is_ok() {
        ending = in_order_of_cohesion(&run.graph, &all, 3, top.unwrap_or(usize::MAX), &run.control)
            .map(|best| order = best);
    }
    let proven = all.len() / 3 - bounds.len();
    let bound =
        |&group: &usize| group.checked_sub(proven).map_or(all[3 * group].len() as u32, |late| bounds[late]);
    let upper_bounds = memory.collect(order.iter().map(bound))?.into_vec();
    Answer::new(Bounded { found: pick(&all, 3, &order, memory)?, upper_bounds }, ending)
}

/// `bounds` gets those of the groups that came after the usual rounds.
fn play(
    run: &Run,
    top: Option<usize>,
    keep: &(dyn Fn(&Sets) -> Result<()> + Sync),
    bounds: &mut Buffer<u32>,
) -> Result<()> {
    let end = run.end_of_time().unwrap_or_else(|| Instant::now() + Duration::from_secs(u32::MAX.into()));
    let after = |share: f64| Instant::now() + end.saturating_duration_since(Instant::now()).mul_f64(share);
    let late = Rounds::new(run, top)?;
    let all = late.at_least(late.least);
    let (peeled, timed) = (peeled_for(&run.graph, &all, &run.control)?, run.until(after(1.0 / 3.0)));
    let mut usual = Rounds::new(&timed, top)?;
    usual.taken = Arc::clone(&late.taken);
    let send = |batch: &Sets| keep(batch).map(|()| timed.control.postpone(after(1.0 / 3.0)));
    let ending = usual.play(&send, &|useful, work| timed.in_parallel(useful, || work(&send)));
    usual.deliver(Duration::ZERO, &keep as Deliver)?;
    if !ending.as_ref().is_err_and(|reason| run.control.outlives(reason)) {
        return ending;
    }
    run.add_found(timed.found().into())?;
    let mut ceiling = usual.ceiling.load(Relaxed).min(run.graph.vertex_count());
    while late.wants_more()
        && (run.found() == 0 || Instant::now() < end)
        && let Some((part, originals)) = late.among_free(&peeled, all.clone())?
    {
        let best = Best::new(&part);
        best.rule_out(ceiling + 1);
        one::guess(&part, &best)?;
        // Groups get smaller and easier, so each has twice the share of the time that it has of the vertices.
        let by_size = 2.0 * f64::from(best.len().max(late.least)) / originals.len() as f64;
        let share = by_size.min(0.5).max(1.0 / (late.top - run.found()) as f64);
        let ending = one::find(&part.until(after(share)), &best);
        ending
            .map(drop)
            .or_else(|reason| if run.control.outlives(&reason) { Ok(()) } else { Err(reason) })?;
        ceiling = best.upper_bound();
        let mut core =
            run.control.memory.collect(best.plex.lock().iter().map(|&member| originals[member as usize]))?;
        if core.is_empty() {
            // No group at all would say that there is none.
            return if run.found() == 0 && ceiling >= late.least {
                Err(Cutoff::TimedOut.into())
            } else {
                Ok(())
            };
        }
        core.sort_unstable();
        bounds.reserve(1)?;
        late.take(&core).and_then(|()| late.deliver(Duration::ZERO, &keep as Deliver))?;
        bounds.push(ceiling)?;
    }
    run.finish_progress();
    Ok(())
}
