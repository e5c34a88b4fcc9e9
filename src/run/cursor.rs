//! Results pulled in batches from a search in the background.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam::channel::{Receiver, RecvTimeoutError, SendTimeoutError, Sender, bounded};

use super::{Job, Run};
use crate::error::{Answer, Cutoff, Result};
use crate::search::Sets;

/// Takes a batch of results, on any thread.
pub type Outlet<'a> = &'a (dyn Fn(&Sets) -> Result<()> + Sync);

/// A cancel from a signal handler can wake nobody, so whoever waits on the queue looks this often.
const POLL: Duration = Duration::from_millis(2);

/// A running search whose results the caller pulls. Its queue is bounded, so the search waits for a
/// slow reader. Dropping the cursor stops the search and joins its threads.
#[must_use = "dropping a cursor stops it"]
pub struct Cursor {
    // Declared before `job`, so that a worker that waits for room is woken before it is joined.
    queue: Receiver<Sets>,
    job: Job<()>,
    run: Arc<Run>,
    lent: Sets,
    room: Option<u64>,
    ending: Option<Result<()>>,
}

/// What a [`Cursor`] has for its reader.
#[derive(Debug)]
pub enum Next<'a> {
    /// At least one plex.
    Batch(&'a Sets),
    /// Nothing yet; ask again.
    Pending,
    /// The search is over, and this is how it ended.
    End(Answer<()>),
}

impl Cursor {
    /// `produce` runs the search.
    pub(crate) fn open(
        run: Run,
        produce: impl FnOnce(&Run, Outlet) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let (sender, queue) = bounded(2 * run.threads + 6);
        let (lent, room) = (Sets::new(&run.control.memory), run.query.limit);
        let run = Arc::new(run);
        let job =
            Job::start_shared(Arc::clone(&run), move |run| produce(run, &|batch| send(run, &sender, batch)))?;
        Ok(Self { queue, job, run, lent, room, ending: None })
    }

    /// Waits at most `timeout` for more results. Once the search is over, every call says so again.
    ///
    /// # Errors
    /// If the search failed.
    pub fn next(&mut self, timeout: Duration) -> Result<Next<'_>> {
        let deadline = Instant::now().checked_add(timeout);
        loop {
            if let Some(ending) = &self.ending {
                return Answer::new((), ending.clone().map_err(|error| error.advise(self.run.advice())))
                    .map(Next::End);
            }
            let limit = if self.room == Some(0) { Err(Cutoff::LimitReached.into()) } else { Ok(()) };
            if let Err(reason) = limit.and_then(|()| self.run.control.check_all()) {
                self.run.control.halt(reason.clone());
                drop(self.job.join());
                self.ending = Some(Err(reason));
                continue;
            }
            let left = deadline.map_or(POLL, |deadline| deadline.saturating_duration_since(Instant::now()));
            match self.queue.recv_timeout(left.min(POLL)) {
                Ok(batch) => return Ok(Next::Batch(self.lend(batch))),
                Err(RecvTimeoutError::Disconnected) => self.ending = Some(self.job.join()),
                Err(RecvTimeoutError::Timeout) if left.is_zero() => return Ok(Next::Pending),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// The batch that was lent last.
    pub(crate) fn take_batch(&mut self) -> Sets {
        std::mem::replace(&mut self.lent, Sets::new(&self.run.control.memory))
    }

    fn lend(&mut self, batch: Sets) -> &Sets {
        self.lent = batch;
        if let Some(room) = &mut self.room {
            self.lent.truncate(usize::try_from(*room).unwrap_or(usize::MAX));
            *room -= self.lent.len() as u64;
            if *room == 0 {
                self.run.control.halt(Cutoff::LimitReached.into());
            }
        }
        &self.lent
    }

    /// Hands every batch to `consume`, which also gets the run so that it can poll.
    pub(crate) fn drain(mut self, mut consume: impl FnMut(&Run, &Sets) -> Result<()>) -> Result<()> {
        let run = Arc::clone(&self.run);
        // The consumer applies the limit itself, one result at a time.
        self.room = None;
        loop {
            match self.next(Duration::MAX)? {
                Next::Batch(batch) => consume(&run, batch)?,
                Next::Pending => {}
                Next::End(answer) => return answer.whole(),
            }
        }
    }
}

fn send(run: &Run, queue: &Sender<Sets>, batch: &Sets) -> Result<()> {
    let mut batch = batch.duplicate(&run.control.memory)?;
    loop {
        match queue.send_timeout(batch, POLL) {
            Ok(()) => return Ok(()),
            Err(SendTimeoutError::Timeout(unsent)) => batch = unsent,
            Err(SendTimeoutError::Disconnected(_)) => return Err(Cutoff::Stopped.into()),
        }
        run.control.check()?;
    }
}

impl std::fmt::Debug for Cursor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cursor").field("query", &self.run.query).finish_non_exhaustive()
    }
}
