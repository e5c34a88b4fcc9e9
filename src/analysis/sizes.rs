//! How many plexes there are of each size.

use crate::error::{Answer, Result};
use crate::run::{Job, Run};
use crate::search::Wanted;
use crate::{Graph, Query};

impl Graph {
    /// Counts the query's plexes by size: entry `s` is the number that have `s` members. The last
    /// entry is not 0.
    ///
    /// # Errors
    /// As [`count`](Self::count), and if the query has a limit of results.
    pub fn sizes(&self, query: &Query) -> Result<Answer<Vec<u64>>> {
        sizes(&Run::unlimited(self, query)?)
    }

    /// Starts [`sizes`](Self::sizes) in the background.
    ///
    /// # Errors
    /// If the query's options are invalid, or no thread can be started.
    pub fn start_sizes(&self, query: &Query) -> Result<Job<Answer<Vec<u64>>>> {
        Job::start(Run::unlimited(self, query)?, sizes)
    }
}

pub fn sizes(run: &Run) -> Result<Answer<Vec<u64>>> {
    let ending = run.search(Wanted::Sizes, &|_| Ok(()));
    let mut sizes = std::mem::take(&mut *run.sizes.lock()).into_vec();
    sizes.truncate(sizes.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1));
    Answer::new(sizes, ending)
}
