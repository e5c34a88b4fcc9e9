//! One thread's part in a search: it feeds a searcher, and between slices it polls, shares work and
//! passes results on.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::{Search, Sink};
use crate::error::{Cutoff, Result};
use crate::search::{Harvest, Searcher, Task, Wanted};

/// How long a result may wait for its batch to fill.
const LINGER: Duration = Duration::from_millis(2);

/// The progress is told of work in steps of about half a millisecond.
const GAUGE_STEP: u64 = 1 << 12;

/// With slices of this length, the worker that claims one particular unit panics.
#[cfg(test)]
pub const PANIC_SLICE: usize = 666;

pub struct Worker<'a> {
    search: &'a Search<'a>,
    searcher: Searcher<'a>,
    has_work: bool,
    /// The units that were last claimed, and the next of them to start.
    claimed: Range<u64>,
    next_unit: u64,
    harvest: Harvest,
    last_delivery: Instant,
}

impl<'a> Worker<'a> {
    pub fn new(search: &'a Search<'a>, wanted: Wanted) -> Result<Self> {
        let memory = &search.run.control.memory;
        let searcher = Searcher::new(&search.plan, search.run.instructions, memory)?;
        search.board.join();
        let harvest = Harvest::new(wanted, &search.plan.problem, memory);
        Ok(Self {
            search,
            searcher,
            has_work: false,
            claimed: 0..0,
            next_unit: 0,
            harvest,
            last_delivery: Instant::now(),
        })
    }

    pub fn run(&mut self, interlude: &mut dyn FnMut() -> Result<()>, sink: Sink) -> Result<()> {
        loop {
            while self.search_a_slice(sink)? {
                self.share()?;
                // Most seeds take less time than a look at the clock.
                if self.has_work || self.next_unit.is_multiple_of(32) {
                    interlude()?;
                }
            }
            self.deliver(sink)?;
            let Some(task) = self.search.board.wait_for_task() else { return Ok(()) };
            self.start(task)?;
        }
    }

    pub fn harvest(&self) -> &Harvest {
        &self.harvest
    }

    /// Returns false if there was no work to do.
    pub(super) fn search_a_slice(&mut self, sink: Sink) -> Result<bool> {
        let (control, board) = (&self.search.run.control, &self.search.board);
        control.proceed()?;
        #[cfg(test)]
        assert!(
            self.search.run.query.tuning.slice != PANIC_SLICE || self.claimed.start != 30,
            "a test asked"
        );
        if !self.has_work {
            if self.next_unit == self.claimed.end {
                self.claimed = board.claim_units();
                self.next_unit = self.claimed.start;
                if self.claimed.is_empty() {
                    return Ok(false);
                }
            }
            self.searcher.start_unit(self.next_unit, &mut self.harvest, control)?;
            self.next_unit += 1;
        }
        self.has_work = self.searcher.advance(&mut self.harvest, control)?;
        self.publish_count()?;
        if let Some(gauge) = self.search.gauge.as_ref().filter(|_| self.harvest.work >= GAUGE_STEP) {
            gauge.add(std::mem::take(&mut self.harvest.work), &self.search.plan, self.search.run)?;
        }
        let batch = &self.harvest.batch;
        if batch.is_full()
            || (!batch.is_empty() && (self.search.is_eager || self.last_delivery.elapsed() >= LINGER))
        {
            self.deliver(sink)?;
        }
        Ok(true)
    }

    /// Posts branches for as long as the board wants them.
    pub(super) fn share(&mut self) -> Result<()> {
        while self.search.board.wants_task() {
            let Some(task) = self.searcher.give_away(1, &self.search.run.control)? else { break };
            self.search.board.post(task);
        }
        Ok(())
    }

    pub(super) fn start(&mut self, task: Task) -> Result<()> {
        self.has_work = true;
        self.searcher.start_task(task, &self.search.run.control)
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
            self.search.run.control.check_all()?;
            sink(batch)?;
            batch.truncate(0);
            self.last_delivery = Instant::now();
        }
        Ok(())
    }
}
