//! The largest plexes, with no size to guess.
//!
//! The search starts at a size that a heuristic has shown to be reachable, and raises it whenever
//! it holds enough plexes. If it ends with too few, it starts again lower.

use parking_lot::Mutex;

use super::sorted;
use crate::error::{Answer, Error, Result};
use crate::run::{Job, Run};
use crate::search::{Criteria, Sets, Wanted};
use crate::{Graph, Query};

impl Graph {
    /// The `top` largest of the query's plexes, or all if there are fewer: largest first, then by
    /// members. With a `min_size` of 1 and a `top` of 1, that is a maximum k-plex.
    ///
    /// Among plexes that tie for the last place, the choice is arbitrary unless the query is
    /// [`sorted`](Query::sorted), which is slower. A partial answer is the best so far.
    ///
    /// # Errors
    /// As [`sizes`](Self::sizes), and if `top` is 0 or the query is a shard.
    pub fn largest(&self, query: &Query, top: usize) -> Result<Answer<Sets>> {
        largest(&new_run(self, query, top)?, top)
    }

    /// Starts [`largest`](Self::largest) in the background.
    ///
    /// # Errors
    /// If the arguments are invalid, or no thread can be started.
    pub fn start_largest(&self, query: &Query, top: usize) -> Result<Job<Answer<Sets>>> {
        Job::start(new_run(self, query, top)?, move |run| largest(run, top))
    }
}

fn new_run(graph: &Graph, query: &Query, top: usize) -> Result<Run> {
    if top == 0 {
        return Err(Error::argument("top is 0, but must be at least 1"));
    }
    query.refuse_shard("the largest plexes")?;
    Run::unlimited(graph, query)
}

fn largest(run: &Run, top: usize) -> Result<Answer<Sets>> {
    let best = Mutex::new(Sets::new(&run.control.memory));
    let ending = descend(run, top, &best);
    // The run's own control may have been cut off, and the best so far are still to be ordered.
    let unhurried = run.control.without_deadline();
    Answer::new(sorted::first(&best.into_inner(), top, &unhurried)?, ending)
}

fn descend(run: &Run, top: usize, best: &Mutex<Sets>) -> Result<()> {
    let mut criteria = run.query.criteria.clone();
    let (floor, local_size) = (criteria.min_size, criteria.local_size());
    criteria.min_size = first_size(run)?.min(criteria.max_size.unwrap_or(u32::MAX)).max(floor);
    let mut step = 1;
    loop {
        search(run, &criteria, top, best)?;
        let size = criteria.min_size;
        if best.lock().len() >= top || size == floor {
            run.finish_progress();
            return Ok(());
        }
        // Every plex of this size or more has been found. Below 2k − 1 each step costs far more.
        criteria.max_size = Some(size - 1);
        criteria.min_size = size.saturating_sub(step).max(local_size.min(size - 1)).max(floor);
        step = step.saturating_mul(2);
    }
}

/// The size of the longest tail of the degeneracy order that is a plex: a vertex's later neighbours
/// are the least degree of the tail that it starts. With required vertices, an upper bound instead,
/// which needs no ordering.
fn first_size(run: &Run) -> Result<u32> {
    let Criteria { k, min_size, ref containing, .. } = run.query.criteria;
    if let Some(degree) = containing.iter().map(|&vertex| run.graph.neighbors(vertex).len()).min() {
        return Ok((degree as u32).saturating_add(k));
    }
    let core = run.graph.core(min_size.max(2 * k - 1) - k, &run.control)?;
    let end = core.vertices().end;
    let tail = core
        .vertices()
        .rev()
        .take_while(|&vertex| core.later(vertex).len() as u32 + k >= end - vertex)
        .count();
    Ok((tail as u32).max(2 * k - 1))
}

fn search(run: &Run, criteria: &Criteria, top: usize, best: &Mutex<Sets>) -> Result<()> {
    let mut search = run.prepare_for(criteria)?;
    search.make_eager();
    let past_ties = usize::from(!run.query.sorted);
    let work = || {
        search.work(Wanted::Members, &mut |batch| {
            let mut best = best.lock();
            let before = best.len();
            best.append(batch)?;
            if (before < top && best.len() >= top) || best.len() >= top.saturating_add(top.div_ceil(2)) {
                *best = sorted::first(&best, top, &run.control)?;
                search.plan.raise_min_size(best[top - 1].len() + past_ties);
            }
            Ok(())
        })
    };
    search.run_threads(work)
}
