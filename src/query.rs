//! What to search for, and within what bounds.

use std::time::Duration;

use crate::control::{Bounds, Cancel};
use crate::error::{Error, Result};
use crate::lanes::InstructionSet;
use crate::search::{Supports, Tuning};

/// The largest k that a query takes.
pub const MAX_K: u32 = crate::search::MAX_K;

/// The most threads that a query takes.
pub const MAX_THREADS: usize = 1024;

/// How to search. All give the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest that the library has.
    #[default]
    Auto,
    /// That of Dai, Li, Qin, Liao and Wang, "Scaling Up Maximal k-plex Enumeration", for comparison.
    /// It is slower, and its memory grows with the square of the vertices within two hops of one.
    Paper,
}

/// A search for the maximal k-plexes that have at least `min_size` vertices.
///
/// Each member of a k-plex is adjacent to all but at most k − 1 of the others, so a 1-plex is a
/// clique. A query is a plain value that can serve any number of searches; options that do not go
/// together are reported when a search starts.
#[derive(Clone, Debug)]
#[must_use]
pub struct Query {
    pub(crate) k: u32,
    pub(crate) min_size: u32,
    pub(crate) threads: usize,
    pub(crate) limit: Option<u64>,
    pub(crate) bounds: Bounds,
    pub(crate) instructions: Option<InstructionSet>,
    pub(crate) tuning: Tuning,
}

impl Query {
    /// A query that uses every core and has no limits.
    ///
    /// # Errors
    /// If `k` is 0 or above [`MAX_K`], or `min_size` is below 2k − 1.
    pub fn new(k: u32, min_size: u32) -> Result<Self> {
        if !(1..=MAX_K).contains(&k) {
            return Err(Error::argument(format!("k is {k}, but must be from 1 (cliques) to {MAX_K}")));
        }
        if min_size < 2 * k - 1 {
            return Err(Error::argument(format!(
                "min_size (q) is {min_size}, but must be at least 2k - 1 = {}",
                2 * k - 1
            )));
        }
        Ok(Self {
            k,
            min_size,
            threads: 0,
            limit: None,
            bounds: Bounds::default(),
            instructions: None,
            tuning: Tuning::default(),
        })
    }

    /// The number of threads that search, up to [`MAX_THREADS`]. 0, the default, is one for each
    /// available core. With 1, a blocking call starts no thread.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Ends a listing or a count as soon as it has this many results.
    pub fn limit(self, limit: impl Into<Option<u64>>) -> Self {
        Self { limit: limit.into(), ..self }
    }

    /// Ends a search this long after it starts, the time spent by its consumer included.
    pub fn timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.bounds.timeout = timeout.into();
        self
    }

    /// Ends a search within a few milliseconds of the token's [`request`](Cancel::request).
    pub fn cancel<'a>(mut self, token: impl Into<Option<&'a Cancel>>) -> Self {
        self.bounds.cancel = token.into().cloned();
        self
    }

    /// Fails a search that would allocate more than this many bytes at once. The graph, an ordering
    /// that it has kept from an earlier query, and the threads' stacks do not count.
    pub fn memory_limit(mut self, bytes: impl Into<Option<usize>>) -> Self {
        self.bounds.memory = bytes.into();
        self
    }

    /// The default is [`Algorithm::Auto`].
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.tuning.paper = match algorithm {
            Algorithm::Auto => None,
            Algorithm::Paper => Some(Supports::BOTH),
        };
        self
    }

    /// Overrides [`InstructionSet::current`].
    pub fn instruction_set(self, instructions: InstructionSet) -> Self {
        Self { instructions: Some(instructions), ..self }
    }

    /// Fails if a search could not start with these options.
    pub(crate) fn validate(&self) -> Result<()> {
        if self.threads > MAX_THREADS {
            return Err(Error::argument(format!(
                "threads is {}, but the limit is {MAX_THREADS}",
                self.threads
            )));
        }
        Ok(())
    }
}
