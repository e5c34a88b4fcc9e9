//! How many plexes there are.

use crate::error::{Answer, Cutoff, Result};
use crate::run::{Job, Run};
use crate::search::Wanted;
use crate::{Graph, Query};

impl Graph {
    /// Counts the query's plexes. This is faster than listing them, as many are counted at once.
    ///
    /// # Errors
    /// If the query's options are invalid, or memory or threads run out.
    pub fn count(&self, query: &Query) -> Result<Answer<u64>> {
        count(&Run::new(self, query)?)
    }

    /// Starts [`count`](Self::count) in the background.
    ///
    /// # Errors
    /// If the query's options are invalid, or no thread can be started.
    pub fn start_count(&self, query: &Query) -> Result<Job<Answer<u64>>> {
        Job::start(Run::new(self, query)?, count)
    }
}

pub fn count(run: &Run) -> Result<Answer<u64>> {
    if run.query.limit == Some(0) {
        return Ok(Answer::Partial(0, Cutoff::LimitReached));
    }
    let ending = run.search(Wanted::Count, &|_| Ok(()));
    Answer::new(run.found().min(run.query.limit.unwrap_or(u64::MAX)), ending)
}
