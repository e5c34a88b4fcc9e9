//! One thread's part in a search: it feeds an engine, and between slices it polls, shares work and
//! passes results on.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::{Search, Sink};
use crate::error::{Cutoff, Result};
use crate::search::{Engine, Harvest, Task, Wanted};

/// How long a result may wait for its batch to fill.
const LINGER: Duration = Duration::from_millis(2);

pub struct Worker<'a> {
    search: &'a Search<'a>,
    engine: Box<dyn Engine + 'a>,
    has_work: bool,
    seeds: Range<u32>,
    harvest: Harvest,
    last_delivery: Instant,
}

impl<'a> Worker<'a> {
    pub fn new(search: &'a Search<'a>, wanted: Wanted) -> Result<Self> {
        let memory = &search.run.control.memory;
        let engine = search.problem.engine(search.run.instructions, memory)?;
        search.board.join();
        let harvest = Harvest::new(wanted, memory);
        Ok(Self { search, engine, has_work: false, seeds: 0..0, harvest, last_delivery: Instant::now() })
    }

    /// Does one slice of work. Returns false if there was none to do.
    pub fn step(&mut self, sink: Sink) -> Result<bool> {
        let worked = self.search_a_slice(sink)?;
        self.share()?;
        Ok(worked)
    }

    pub(super) fn search_a_slice(&mut self, sink: Sink) -> Result<bool> {
        let (control, board) = (&self.search.run.control, &self.search.board);
        control.check()?;
        if !self.has_work {
            if self.seeds.is_empty() {
                self.seeds = board.claim_seeds();
            }
            let Some(seed) = self.seeds.next() else { return Ok(false) };
            self.engine.start_seed(seed, control)?;
        }
        self.has_work = self.engine.advance(&mut self.harvest, control)?;
        self.publish_count()?;
        let batch = &self.harvest.batch;
        if batch.is_full() || (!batch.is_empty() && self.last_delivery.elapsed() >= LINGER) {
            self.deliver(sink)?;
        }
        Ok(true)
    }

    /// Posts branches for as long as the board wants them.
    pub(super) fn share(&mut self) -> Result<()> {
        while self.search.board.wants_task() {
            let Some(task) = self.engine.give_away(&self.search.run.control)? else { break };
            self.search.board.post(task);
        }
        Ok(())
    }

    /// Returns false once the search is over.
    pub fn wait_for_task(&mut self, sink: Sink) -> Result<bool> {
        self.deliver(sink)?;
        self.search.board.wait_for_task().map_or(Ok(false), |task| self.start(task).map(|()| true))
    }

    pub(super) fn start(&mut self, task: Task) -> Result<()> {
        self.has_work = true;
        self.engine.start_task(task, &self.search.run.control)
    }

    fn publish_count(&mut self) -> Result<()> {
        let (run, count) = (self.search.run, std::mem::take(&mut self.harvest.count));
        if count > 0
            && run.add_found(count)? >= run.query.limit.unwrap_or(u64::MAX)
            && run.query.limit.is_some()
        {
            return Err(Cutoff::LimitReached.into());
        }
        Ok(())
    }

    fn deliver(&mut self, sink: Sink) -> Result<()> {
        let batch = &mut self.harvest.batch;
        if !batch.is_empty() {
            self.search.run.add_found(batch.len() as u128)?;
            sink(batch)?;
            batch.truncate(0);
            self.last_delivery = Instant::now();
        }
        Ok(())
    }
}
