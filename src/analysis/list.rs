//! Every plex, through a callback or a cursor.

use std::ops::ControlFlow;

use super::sorted;
use crate::error::{Answer, Cutoff, Result};
use crate::run::{Cursor, Outlet, Run};
use crate::search::{Sets, Wanted};
use crate::{Graph, Query};

impl Graph {
    /// Calls `visit` with each of the query's plexes, as ascending vertex numbers, in no particular
    /// order unless the query is [`sorted`](Query::sorted).
    /// The calls are all made on this thread, and the search waits for them if they are slow.
    ///
    /// # Errors
    /// If the query's options are invalid, or memory or threads run out.
    pub fn enumerate(
        &self,
        query: &Query,
        mut visit: impl FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Answer<()>> {
        let (mut room, run) = (query.limit.unwrap_or(u64::MAX), Run::new(self, query)?);
        let advice = run.advice();
        let ending = for_each_batch(run, &mut |run, batch| {
            for plex in batch.iter() {
                run.control.check()?;
                if visit(plex).is_break() {
                    return Err(Cutoff::Stopped.into());
                }
                room -= 1;
                if room == 0 {
                    return Err(Cutoff::LimitReached.into());
                }
            }
            Ok(())
        });
        Answer::new((), ending.map_err(|error| error.advise(advice)))
    }

    /// Starts the search in the background, and returns a cursor over its results.
    ///
    /// # Errors
    /// If the query's options are invalid, or no thread can be started.
    pub fn cursor(&self, query: &Query) -> Result<Cursor> {
        Cursor::open(Run::new(self, query)?, produce)
    }
}

/// Not generic, so that a caller's crate does not compile the machinery again.
pub fn for_each_batch(run: Run, consume: &mut dyn FnMut(&Run, &Sets) -> Result<()>) -> Result<()> {
    if run.query.limit == Some(0) {
        Err(Cutoff::LimitReached.into())
    } else if run.query.sorted {
        sorted::list(&run, &mut |batch| consume(&run, batch))
    } else if run.threads == 1 {
        run.prepare()?
            .work(Wanted::Members, &mut |batch| consume(&run, batch))
            .inspect(|()| run.finish_progress())
    } else {
        Cursor::open(run, produce)?.drain(consume)
    }
}

pub fn produce(run: &Run, send: Outlet) -> Result<()> {
    if run.query.sorted {
        sorted::list(run, &mut |batch| send(batch))
    } else {
        run.search(Wanted::Members, send)
    }
}
