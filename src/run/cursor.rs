//! Results pulled in batches from a search in the background.

use std::time::Duration;

use super::{Run, Step, Stream};
use crate::error::{Answer, Cutoff, Result};
use crate::search::Sets;

/// Takes a batch of results, on any thread.
pub type Outlet<'a> = &'a (dyn Fn(&Sets) -> Result<()> + Sync);

/// A running search whose results the caller pulls. Its queue is bounded, so the search waits for a
/// slow reader. Dropping the cursor stops the search and joins its threads.
#[must_use = "dropping a cursor stops it"]
pub struct Cursor {
    batches: Stream<Sets>,
    lent: Sets,
    room: Option<u64>,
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
        let (lent, room) = (Sets::new(&run.control.memory), run.query.limit);
        if room == Some(0) {
            run.control.halt(Cutoff::LimitReached.into());
        }
        let batches = Stream::open(run, |run, send| {
            produce(run, &|batch| send(batch.duplicate(&run.control.memory)?))
        })?;
        Ok(Self { batches, lent, room })
    }

    /// Waits at most `timeout` for more results. Once the search is over, every call says so again.
    ///
    /// # Errors
    /// If the search failed.
    pub fn next(&mut self, timeout: Duration) -> Result<Next<'_>> {
        match self.batches.next(timeout) {
            Ok(Step::Ready(batch)) => Ok(Next::Batch(self.lend(batch))),
            Ok(Step::Pending) => Ok(Next::Pending),
            ending => Answer::new((), ending.map(drop)).map(Next::End),
        }
    }

    fn lend(&mut self, batch: Sets) -> &Sets {
        self.lent = batch;
        if let Some(room) = &mut self.room {
            self.lent.truncate(usize::try_from(*room).unwrap_or(usize::MAX));
            *room -= self.lent.len() as u64;
            if *room == 0 {
                self.batches.run.control.halt(Cutoff::LimitReached.into());
            }
        }
        &self.lent
    }

    /// Hands every batch to `consume`, which applies the limit itself. It also gets the run, so that it can poll.
    pub(crate) fn drain(mut self, mut consume: impl FnMut(&Run, &Sets) -> Result<()>) -> Result<()> {
        loop {
            match self.batches.next(Duration::MAX)? {
                Step::Ready(batch) => consume(&self.batches.run, &batch)?,
                Step::Pending => {}
                Step::End => return Ok(()),
            }
        }
    }
}

impl std::fmt::Debug for Cursor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Cursor").field("query", &self.batches.run.query).finish_non_exhaustive()
    }
}
