//! The largest plexes, with no size to guess.
//!
//! The search starts at the size of a largest plex, and raises its least size whenever it holds
//! enough plexes. If it ends with too few, it starts again lower. A sorted search lists the plexes that tie for the
//! last place too, unless they turn out to be very many.

pub(super) mod best;
mod interludes;
mod last_place;
pub(super) mod one;

use std::time::{Duration, Instant};

use parking_lot::Mutex;

use self::best::Best;
use self::one::Descent;
use super::leaders::Leaders;
use super::score::ranked;
use crate::error::{Answer, Result};
use crate::graph::Precedence;
use crate::options::search::TOP;
use crate::run::{Job, Run};
use crate::search::{Sets, Wanted};
use crate::{Graph, Query, Rank};

/// So many plexes can be put in order in a few milliseconds.
const MOST_IN_A_HURRY: usize = 1 << 15;

/// The best plexes or groups that were found in a given time.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounded<T> {
    /// The plexes or groups.
    pub found: T,
    /// For each, a size that no plex in its place could pass. It is proven largest if that is its own size.
    pub upper_bounds: Vec<u32>,
}

impl Graph {
    /// The `top` largest of the query's plexes, or all if there are fewer: largest first, then by
    /// members. With a `min_size` of 1 and a `top` of 1, no k-plex of the graph is larger.
    ///
    /// Among plexes that tie for the last place, the choice is arbitrary unless the query is
    /// [`sorted`](Query::sorted), which is slower. A partial answer is the best so far, and
    /// at most 32,768 of them, as it is given at once.
    ///
    /// # Errors
    /// As [`sizes`](Self::sizes), and if `top` is 0 or the query is a shard.
    pub fn largest(&self, query: &Query, top: usize) -> Result<Answer<Sets>> {
        Ok(largest(&new_run(self, query, top)?, top)?.map(|best| best.found))
    }

    /// As [`largest`](Self::largest), but after so much time it gives the best that it has found, as a whole answer.
    /// The graph is ordered, and one plex is found, however short the time is.
    ///
    /// # Errors
    /// As [`largest`](Self::largest).
    pub fn largest_within(&self, query: &Query, top: usize, time: Duration) -> Result<Answer<Bounded<Sets>>> {
        largest(&new_run(self, &Query { within: Some(time), ..query.clone() }, top)?, top)
    }

    /// Starts [`largest`](Self::largest) in the background.
    ///
    /// # Errors
    /// If the arguments are invalid, or no thread can be started.
    pub fn start_largest(&self, query: &Query, top: usize) -> Result<Job<Answer<Sets>>> {
        Job::start(new_run(self, query, top)?, move |run| Ok(largest(run, top)?.map(|best| best.found)))
    }
}

pub fn new_run(graph: &Graph, query: &Query, top: usize) -> Result<Run> {
    TOP.check(Some(top))?;
    query.refuse_shard("the largest plexes")?;
    Run::unlimited(graph, &Query { sorted: query.sorted || query.rank != Rank::Size, ..query.clone() })
}

pub fn largest(run: &Run, top: usize) -> Result<Answer<Bounded<Sets>>> {
    let (memory, end) = (&run.control.memory, run.end_of_time());
    let bounded = |found: Sets, most: u32| {
        let upper_bounds = memory.collect(found.iter().map(|plex| most.max(plex.len() as u32)))?.into_vec();
        Ok(Bounded { found, upper_bounds })
    };
    let precedence = match run.graph.sorted_names(&run.control) {
        Ok(precedence) => precedence,
        Err(reason) => return Answer::new(bounded(Sets::new(memory), 0)?, Err(reason)),
    };
    let (race, mut few) =
        (Race::new(run, top, precedence), Leaders::new(top.min(MOST_IN_A_HURRY), precedence, memory));
    let ending = race.run(end, &mut |plexes| few.offer(plexes, &run.control));
    let reason = match ending.and_then(|sets| ranked(run, sets)) {
        Ok(sets) => return bounded(sets, 0).map(Answer::Whole),
        Err(reason) if top > 1 => reason.advise("lower `top`, or raise `min_size`"),
        Err(reason) => reason,
    };
    let so_far = few.finish(&run.control.without_deadline())?;
    let so_far = if so_far.is_empty() { race.only_the_best()? } else { so_far };
    let most = race.best.upper_bound().min(run.query.criteria.max_size.unwrap_or(u32::MAX));
    // No plex at all would say that there is none.
    if run.control.outlives(&reason) && !so_far.is_empty() {
        run.finish_progress();
        return bounded(ranked(run, so_far)?, most).map(Answer::Whole);
    }
    Answer::new(bounded(so_far, most)?, Err(reason))
}

/// How many plexes have come since the last of the leaders had this size.
#[derive(Default)]
struct Ties {
    size: usize,
    seen: usize,
}

/// A search for the first so many plexes in order.
pub(super) struct Race<'a> {
    run: &'a Run,
    top: usize,
    precedence: Precedence<'a>,
    best: Best,
}

impl<'a> Race<'a> {
    pub fn new(run: &'a Run, top: usize, precedence: Precedence<'a>) -> Self {
        Self { run, top, precedence, best: Best::new(run) }
    }

    /// `watch` sees the plexes that are found on the way. It times out at `end`, but not before it has made a guess.
    pub fn run(
        &self,
        end: Option<Instant>,
        watch: &mut (dyn FnMut(&Sets) -> Result<()> + Send),
    ) -> Result<Sets> {
        one::guess(self.run, &self.best)?;
        let timed = end.map(|end| self.run.until(end));
        let (run, mut criteria) = (timed.as_ref().unwrap_or(self.run), self.run.query.criteria.clone());
        let start = one::find(run, &self.best)?;
        let ceiling = criteria.max_size.unwrap_or(u32::MAX);
        if start == 0 || (self.top == 1 && !run.query.sorted && start < ceiling) {
            run.finish_progress();
            return self.only_the_best();
        }
        let mut sizes = Descent::new(start.min(ceiling), criteria.min_size, criteria.local_size());
        let state = Mutex::new((
            Leaders::new(self.top, self.precedence, &run.control.memory),
            watch,
            Ties::default(),
        ));
        // A shard's plexes cannot be sought member by member.
        let most_ties = match run.query.sorted {
            true if criteria.shard.count > 1 => usize::MAX,
            true => (16 * run.query.tuning.few_ties).saturating_add(self.top),
            false => 0,
        };
        while state.lock().0.last_size().is_none() && sizes.next(&mut criteria) {
            let mut search = run.prepare_for(&criteria)?;
            search.make_eager();
            search.run_threads(|| {
                search.work(Wanted::Members, &mut |batch| {
                    let (best, watch, ties) = &mut *state.lock();
                    watch(batch)?;
                    best.offer(batch, &run.control)?;
                    if let Some(size) = best.last_size() {
                        *ties =
                            Ties { size, seen: batch.len() + if ties.size == size { ties.seen } else { 0 } };
                        search.plan.raise_min_size(size + usize::from(ties.seen > most_ties));
                    }
                    Ok(())
                })
            })?;
        }
        let (best, _, ties) = state.into_inner();
        let mut best = best.finish(&run.control)?;
        if run.query.sorted && ties.seen > most_ties {
            best.truncate(best.iter().take_while(|plex| plex.len() > ties.size).count());
            best.append(&last_place::first(run, ties.size as u32, self.top - best.len(), self.precedence)?)?;
        }
        run.finish_progress();
        Ok(best)
    }

    /// The plex that the search for one largest holds, if the query allows it.
    fn only_the_best(&self) -> Result<Sets> {
        let (mut sets, plex) = (Sets::new(&self.run.control.memory), self.best.plex.lock());
        if (1..=self.run.query.criteria.max_size.unwrap_or(u32::MAX) as usize).contains(&plex.len()) {
            sets.push(plex.iter().copied())?;
        }
        Ok(sets)
    }
}
