//! Running a search: on which threads, who does which part, and how results reach the caller.

mod board;
mod cursor;
mod gauge;
mod job;
#[cfg(feature = "internals")]
pub mod simulation;
mod stream;
mod survey;
mod turns;
mod worker;

/// What the board is built from. `tests/schedules.rs` builds it from a schedule explorer's instead.
mod sync {
    pub use std::sync::atomic::{AtomicU64, AtomicUsize};

    pub use parking_lot::{Condvar, Mutex};
}

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use parking_lot::Mutex;

pub use board::Board;
pub use cursor::{Cursor, Next, Outlet};
pub use job::Job;
pub use stream::{Step, Stream};
pub use survey::Surveyor;
pub use turns::Turns;
#[cfg(test)]
pub use worker::PANIC_SLICE;

use crate::control::Control;
use crate::error::{Error, Result, catch_panic};
use crate::graph::Graph;
use crate::lanes::InstructionSet;
use crate::memory::Buffer;
use crate::query::Query;
use crate::search::{Criteria, Event, Plan, Sets, Task, Wanted};
use crate::threads;
use gauge::Gauge;
use worker::Worker;

/// One search, from the moment it is asked for. Its threads and its caller all share it.
pub struct Run {
    pub graph: Graph,
    pub query: Query,
    pub control: Control,
    pub threads: usize,
    pub instructions: InstructionSet,
    /// The results by size, as workers end, if that is wanted.
    pub sizes: Mutex<Buffer<u64>>,
    found: AtomicU64,
}

/// What a thread does with each batch of plexes that it finds.
pub type Sink<'a> = &'a mut dyn FnMut(&Sets) -> Result<()>;

impl Run {
    /// Checks the query and starts its clock, but does no work.
    pub fn new(graph: &Graph, query: &Query) -> Result<Self> {
        query.validate()?;
        let instructions =
            query.instructions.map_or_else(InstructionSet::current, |set| set.require("instruction_set"))?;
        query.criteria.containing.last().map_or(Ok(()), |&last| graph.require_vertex(last, "containing"))?;
        query.progress.iter().for_each(crate::Progress::reset);
        let control = query.bounds.start();
        Ok(Self {
            graph: graph.clone(),
            query: query.clone(),
            sizes: Mutex::new(control.memory.empty()),
            threads: control.threads(),
            control,
            instructions,
            found: AtomicU64::new(0),
        })
    }

    /// For the questions whose answer a limit of results would make meaningless.
    pub fn unlimited(graph: &Graph, query: &Query) -> Result<Self> {
        match query.limit {
            None => Self::new(graph, query),
            Some(limit) => Err(Error::argument(format!(
                "the query has a limit of {limit} results, which only a listing or a count can take"
            ))),
        }
    }

    /// A search that is a part of this one, within the same bounds. It shows no progress.
    pub fn part(&self, graph: &Graph, criteria: Criteria, threads: usize) -> Self {
        Self {
            graph: graph.clone(),
            query: Query { criteria, progress: None, ..self.query.clone() },
            control: self.control.part(threads),
            threads,
            instructions: self.instructions,
            sizes: Mutex::new(self.control.memory.empty()),
            found: AtomicU64::new(0),
        }
    }

    /// The same search, but it times out at `end` without ending this one.
    pub fn until(&self, end: Instant) -> Self {
        let part = self.part(&self.graph, self.query.criteria.clone(), self.threads);
        Self { query: self.query.clone(), control: self.control.until(end), ..part }
    }

    /// When the time that the query allows for its best answer will be over.
    pub fn end_of_time(&self) -> Option<Instant> {
        self.query.within.and_then(|time| Instant::now().checked_add(time))
    }

    /// What to ask in place of a listing for which memory is short.
    pub fn advice(&self) -> &'static str {
        match self.query.sorted {
            true => {
                "a sorted listing holds every plex: ask for only the first ones, leave it unsorted, or raise `min_size`"
            }
            false => "keep fewer of the results, raise `min_size`, or lower `k`",
        }
    }

    /// The number of results so far.
    pub fn note(&self, event: Event) {
        self.query.stats.iter().for_each(|stats| stats.note(event));
    }

    pub fn found(&self) -> u64 {
        self.found.load(Relaxed)
    }

    /// Returns the new total.
    pub fn add_found(&self, more: u128) -> Result<u64> {
        let sum = |found: u64| u64::try_from(u128::from(found) + more).ok();
        let total = self.found.fetch_update(Relaxed, Relaxed, sum).ok().and_then(sum);
        if let Some((total, progress)) = total.zip(self.query.progress.as_ref()) {
            progress.raise_found(total);
        }
        total.ok_or_else(|| Error::argument("the count passes 2^64 - 1; raise `min_size` or lower `k`"))
    }

    pub fn show_progress(&self, fraction: f64) {
        self.query.progress.iter().for_each(|progress| progress.raise_fraction(fraction.min(0.999)));
    }

    pub fn finish_progress(&self) {
        self.query.progress.iter().for_each(|progress| progress.raise_fraction(1.0));
    }

    /// Runs the whole search, with one sink for all threads.
    pub fn search(&self, wanted: Wanted, sink: Outlet) -> Result<()> {
        let search = self.prepare()?;
        search.on_every_thread(|| search.work(wanted, &mut |batch| sink(batch)))
    }

    /// Orders the graph, if no earlier query has.
    pub fn prepare(&self) -> Result<Search<'_>> {
        self.prepare_for(&self.query.criteria)
    }

    pub fn prepare_for(&self, criteria: &Criteria) -> Result<Search<'_>> {
        self.control.check()?;
        let plan = Plan::new(&self.graph, criteria, self.query.tuning, &self.control)?;
        let board = Board::new(plan.units(), self.threads);
        Ok(Search {
            run: self,
            plan,
            board,
            gauge: self.query.progress.as_ref().map(|_| Gauge::new()),
            is_eager: false,
        })
    }

    /// Calls `body` on at most `useful` of the run's threads, of which the caller's is one. The
    /// first failure halts them all.
    pub fn in_parallel(&self, useful: usize, body: impl Fn() -> Result<()> + Sync) -> Result<()> {
        // None begins unless all could start, so that such a failure comes before any result.
        let started = OnceLock::<Result<()>>::new();
        let help = || {
            let outcome = started.wait().clone().and_then(|()| catch_panic(&body));
            outcome.unwrap_or_else(|reason| self.control.halt(reason));
        };
        let helpers = self.threads.min(useful).saturating_sub(1);
        threads::with_helpers(helpers, &help, &mut |outcome| drop(started.set(outcome)));
        self.control.ending()
    }
}

impl AsRef<Control> for Run {
    fn as_ref(&self) -> &Control {
        &self.control
    }
}

/// A run that is ready for its threads.
pub struct Search<'a> {
    run: &'a Run,
    pub plan: Plan,
    board: Board<Task>,
    /// Only if somebody watches the progress.
    gauge: Option<Gauge>,
    is_eager: bool,
}

impl Search<'_> {
    /// Looks for large plexes first, and delivers each at once.
    pub fn make_eager(&mut self) {
        (self.plan.densest_first, self.is_eager) = (true, true);
    }

    /// Calls `body`, which calls [`work`](Self::work), on each of the run's threads.
    pub fn on_every_thread(&self, body: impl Fn() -> Result<()> + Sync) -> Result<()> {
        self.run_threads(body).inspect(|()| self.run.finish_progress())
    }

    /// The same, for a search that may not be the run's last.
    pub fn run_threads(&self, body: impl Fn() -> Result<()> + Sync) -> Result<()> {
        let useful = if self.plan.units() == 0 { 1 } else { usize::MAX };
        self.run.in_parallel(useful, || catch_panic(&body).inspect_err(|_| self.board.close()))
    }

    /// Searches on this thread until there is nothing left for it to do.
    pub fn work(&self, wanted: Wanted, sink: Sink) -> Result<()> {
        self.work_with(wanted, &mut || Ok(()), sink)
    }

    /// The same, with an `interlude` between slices.
    pub fn work_with(
        &self,
        wanted: Wanted,
        interlude: &mut dyn FnMut() -> Result<()>,
        sink: Sink,
    ) -> Result<()> {
        let mut worker = Worker::new(self, wanted)?;
        let ending = worker.run(interlude, sink);
        self.run.query.stats.iter().for_each(|stats| stats.add(&worker.harvest().events));
        let (mut sizes, found) = (self.run.sizes.lock(), &worker.harvest().sizes[..]);
        sizes.ensure(found.len(), 0)?;
        sizes.iter_mut().zip(found).for_each(|(total, more)| *total = total.wrapping_add(*more));
        ending
    }
}

#[test]
fn a_count_past_64_bits_is_an_error() {
    let run = Run::new(&crate::GraphBuilder::new().build().unwrap(), &Query::new(1, 1).unwrap()).unwrap();
    assert_eq!(run.add_found(u64::MAX.into()).unwrap(), u64::MAX);
    assert!(run.add_found(1).unwrap_err().to_string().contains("2^64"));
}
