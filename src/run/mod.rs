//! Running a search: on which threads, who does which part, and how results reach the caller.

mod board;
mod cursor;
mod job;
#[cfg(feature = "internals")]
pub mod simulation;
mod threads;
mod worker;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub use cursor::{Cursor, Next};
pub use job::Job;

use crate::control::Control;
use crate::error::{Error, Result, catch_panic};
use crate::graph::Graph;
use crate::lanes::InstructionSet;
use crate::query::{MAX_THREADS, Query};
use crate::search::{Batch, Problem, Wanted};
use board::Board;
use worker::Worker;

/// One search, from the moment it is asked for. Its threads and its caller all share it.
pub struct Run {
    pub graph: Graph,
    pub query: Query,
    pub control: Control,
    pub threads: usize,
    instructions: InstructionSet,
    found: AtomicU64,
}

/// What a thread does with each batch of plexes that it finds.
pub type Sink<'a> = &'a mut dyn FnMut(&Batch) -> Result<()>;

impl Run {
    /// Checks the query and starts its clock, but does no work.
    pub fn new(graph: &Graph, query: &Query) -> Result<Self> {
        query.validate()?;
        let instructions =
            query.instructions.map_or_else(InstructionSet::current, |set| set.require("instruction_set"))?;
        let threads = match query.threads {
            0 => std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_THREADS)),
            threads => threads,
        };
        let control = query.bounds.start();
        Ok(Self {
            graph: graph.clone(),
            query: query.clone(),
            control,
            threads,
            instructions,
            found: AtomicU64::new(0),
        })
    }

    /// The number of results so far.
    pub fn found(&self) -> u64 {
        self.found.load(Relaxed)
    }

    /// Returns the new total.
    fn add_found(&self, more: u128) -> Result<u64> {
        let sum = |found: u64| u64::try_from(u128::from(found) + more).ok();
        let total = self.found.fetch_update(Relaxed, Relaxed, sum).ok().and_then(sum);
        total.ok_or_else(|| Error::argument("the count passes 2^64 - 1; raise min_size (q) or lower k"))
    }

    /// Orders the graph, if no earlier query has.
    pub fn prepare(&self) -> Result<Search<'_>> {
        let Query { k, min_size, tuning, .. } = self.query;
        let core = self.graph.core(min_size - k, &self.control)?;
        let board = Board::new(core.vertices(), self.threads);
        Ok(Search {
            run: self,
            problem: Problem { core, k: k as usize, min_size: min_size as usize, tuning },
            board,
        })
    }
}

/// A run that is ready for its threads.
pub struct Search<'a> {
    run: &'a Run,
    problem: Problem,
    board: Board<crate::search::Task>,
}

impl Search<'_> {
    /// Calls `body`, which calls [`work`](Self::work), on each of the run's threads. The calling
    /// thread is one of them. The first failure ends them all.
    pub fn on_every_thread(&self, body: impl Fn() -> Result<()> + Sync) -> Result<()> {
        let threads = if self.problem.core.vertices().is_empty() { 1 } else { self.run.threads };
        threads::in_parallel(threads, &|| {
            if let Err(reason) = catch_panic(&body) {
                self.run.control.halt(reason);
                self.board.close();
            }
        })?;
        self.run.control.ending()
    }

    /// Searches on this thread until there is nothing left for it to do.
    pub fn work(&self, wanted: Wanted, sink: Sink) -> Result<()> {
        let mut worker = Worker::new(self, wanted)?;
        while worker.step(sink)? || worker.wait_for_task(sink)? {}
        Ok(())
    }
}

#[test]
fn a_count_past_64_bits_is_an_error() {
    let run = Run::new(&crate::GraphBuilder::new().build().unwrap(), &Query::new(1, 1).unwrap()).unwrap();
    assert_eq!(run.add_found(u64::MAX.into()).unwrap(), u64::MAX);
    assert!(run.add_found(1).unwrap_err().to_string().contains("2^64"));
}
