//! The parts of an answer, on their way from a search in the background to its reader.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam::channel::{Receiver, RecvTimeoutError, SendTimeoutError, Sender, bounded};

use super::{Job, Run};
use crate::error::{Cutoff, Result};

/// A cancel from a signal handler can wake nobody, so whoever waits on the queue looks this often.
const POLL: Duration = Duration::from_millis(2);

pub enum Step<T> {
    Ready(T),
    Pending,
    End,
}

/// The queue is bounded, so the search waits for a slow reader. Dropping the stream joins the search's threads.
pub struct Stream<T> {
    // Declared before `job`, so that a worker that waits for room is woken before it is joined.
    queue: Receiver<T>,
    job: Job<()>,
    pub(super) run: Arc<Run>,
    ending: Option<Result<()>>,
}

impl<T: Send + 'static> Stream<T> {
    /// `produce` runs the search, and may send parts from any thread.
    pub fn open(
        run: Run,
        produce: impl FnOnce(&Run, &(dyn Fn(T) -> Result<()> + Sync)) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let (sender, queue) = bounded(2 * run.threads + 6);
        let run = Arc::new(run);
        let job =
            Job::start_shared(Arc::clone(&run), move |run| produce(run, &|part| send(run, &sender, part)))?;
        Ok(Self { queue, job, run, ending: None })
    }

    /// Waits at most `timeout`. A cutoff is an error. Once the search is over, every call says so again.
    pub fn next(&mut self, timeout: Duration) -> Result<Step<T>> {
        let deadline = Instant::now().checked_add(timeout);
        loop {
            if let Some(ending) = self.ending.clone() {
                return ending.map(|()| Step::End).map_err(|error| error.advise(self.run.advice()));
            }
            if let Err(reason) = self.run.control.check_all() {
                drop(self.job.join());
                self.ending = Some(Err(reason));
                continue;
            }
            let left = deadline.map_or(POLL, |deadline| deadline.saturating_duration_since(Instant::now()));
            match self.queue.recv_timeout(left.min(POLL)) {
                Ok(part) => return Ok(Step::Ready(part)),
                Err(RecvTimeoutError::Disconnected) => self.ending = Some(self.job.join()),
                Err(RecvTimeoutError::Timeout) if left.is_zero() => return Ok(Step::Pending),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

fn send<T>(run: &Run, queue: &Sender<T>, mut part: T) -> Result<()> {
    loop {
        match queue.send_timeout(part, POLL) {
            Ok(()) => return Ok(()),
            Err(SendTimeoutError::Timeout(unsent)) => part = unsent,
            Err(SendTimeoutError::Disconnected(_)) => return Err(Cutoff::Stopped.into()),
        }
        run.control.check()?;
    }
}
