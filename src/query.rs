//! What to search for, and within what bounds.

use std::time::Duration;

use crate::control::{Bounds, Cancel};
use crate::error::{Error, Result};
use crate::lanes::InstructionSet;
use crate::progress::Progress;
use crate::search::{Criteria, Shard, Stats, Supports, Tuning};

/// The largest k that a query takes.
pub const MAX_K: u32 = crate::search::MAX_K;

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
    pub(crate) criteria: Criteria,
    pub(crate) sorted: bool,
    /// Whether a sorted listing follows the graph's keys, as the other questions do, and not its numbers.
    pub(crate) lists_by_name: bool,
    pub(crate) fringe: Option<f64>,
    pub(crate) extend: bool,
    pub(crate) outermost: bool,
    pub(crate) progress: Option<Progress>,
    pub(crate) stats: Option<Stats>,
    pub(crate) limit: Option<u64>,
    pub(crate) bounds: Bounds,
    pub(crate) instructions: Option<InstructionSet>,
    pub(crate) tuning: Tuning,
}

impl Query {
    /// A query that uses every core and has no limits.
    ///
    /// With a `min_size` below 2k − 1, plexes may be long or disconnected, and there are very many;
    /// see [`connected`](Self::connected).
    ///
    /// # Errors
    /// If `k` is 0 or above [`MAX_K`], or `min_size` is 0.
    pub fn new(k: u32, min_size: u32) -> Result<Self> {
        if !(1..=MAX_K).contains(&k) {
            return Err(Error::argument(format!("k is {k}, but must be from 1 (cliques) to {MAX_K}")));
        }
        if min_size == 0 {
            return Err(Error::argument("min_size (q) is 0, but must be at least 1"));
        }
        Ok(Self {
            criteria: Criteria {
                k,
                min_size,
                max_size: None,
                containing: vec![],
                connected: false,
                shard: Shard::WHOLE,
            },
            sorted: false,
            lists_by_name: false,
            fringe: None,
            extend: false,
            outermost: false,
            progress: None,
            stats: None,
            limit: None,
            bounds: Bounds::default(),
            instructions: None,
            tuning: Tuning::default(),
        })
    }

    /// A query with the `min_size` that suits [`groups`](crate::Graph::groups): the greater of 3 and 2k − 1.
    ///
    /// # Errors
    /// If `k` is 0 or above [`MAX_K`].
    pub fn for_groups(k: u32) -> Result<Self> {
        Self::new(k, k.saturating_mul(2).max(4) - 1)
    }

    /// The least number of members.
    pub fn min_size(&self) -> u32 {
        self.criteria.min_size
    }

    /// Leaves out the maximal plexes that have more vertices than this.
    pub fn max_size(mut self, max_size: impl Into<Option<u32>>) -> Self {
        self.criteria.max_size = max_size.into();
        self
    }

    /// Keeps only the plexes that hold all of these vertices; they are still maximal in the whole
    /// graph. If `min_size` is at least 2k − 1 or the query is [`connected`](Self::connected), the
    /// search touches only the vertices' neighbourhood.
    pub fn containing(mut self, vertices: impl Into<Vec<u32>>) -> Self {
        self.criteria.containing = vertices.into();
        self.criteria.containing.sort_unstable();
        self.criteria.containing.dedup();
        self
    }

    /// Keeps only the maximal plexes that are connected. Those of 2k − 1 vertices or more all are.
    pub fn connected(mut self, connected: bool) -> Self {
        self.criteria.connected = connected;
        self
    }

    /// Keeps only part `index` of `count`, from 0. The parts are disjoint and make up the whole.
    /// For one graph, query and version of this library, they are the same on every machine.
    pub fn shard(mut self, index: u32, count: u32) -> Self {
        self.criteria.shard = Shard { index, count };
        self
    }

    /// Lists largest first, then by members. Nothing is delivered until the search has ended, and
    /// until then the plexes are held in memory. With a [`limit`](Self::limit), it is a search for
    /// that many of the largest, and holds about twice as many.
    pub fn sorted(self, sorted: bool) -> Self {
        Self { sorted, ..self }
    }

    /// For [`groups`](crate::Graph::groups): the free vertices that are tied to at least this share of a
    /// core are its fringe, and stop being free too. It is above 0 and at most 1; 0.5 suits most graphs.
    pub fn fringe(self, share: impl Into<Option<f64>>) -> Self {
        Self { fringe: share.into(), ..self }
    }

    /// For [`groups`](crate::Graph::groups): also gives the vertices that make each core a maximal plex of
    /// the whole graph.
    pub fn extend(self, extend: bool) -> Self {
        Self { extend, ..self }
    }

    /// For [`communities`](crate::Graph::communities): leaves out each that lies inside another.
    pub fn outermost(self, outermost: bool) -> Self {
        Self { outermost, ..self }
    }

    /// Keeps `progress` up to date, from the start of each search.
    pub fn progress<'a>(self, progress: impl Into<Option<&'a Progress>>) -> Self {
        Self { progress: progress.into().cloned(), ..self }
    }

    /// Adds what each search did to `stats`, when it ends.
    pub fn stats<'a>(self, stats: impl Into<Option<&'a Stats>>) -> Self {
        Self { stats: stats.into().cloned(), ..self }
    }

    /// The number of threads that order the graph and search, up to
    /// [`MAX_THREADS`](crate::MAX_THREADS). 0, the default, is one for each
    /// available core. With 1, a blocking call starts no thread.
    pub fn threads(mut self, threads: usize) -> Self {
        self.bounds.threads = threads;
        self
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

    pub(crate) fn refuse_shard(&self, what: &str) -> Result<()> {
        match self.criteria.shard.count {
            1 => Ok(()),
            count => Err(Error::argument(format!(
                "the query is one of {count} shards, but {what} cannot be divided"
            ))),
        }
    }

    /// Fails if a search could not start with these options.
    pub(crate) fn validate(&self) -> Result<()> {
        let Criteria { min_size, max_size, shard: Shard { index, count }, .. } = self.criteria;
        if let Some(max_size) = max_size.filter(|&max_size| max_size < min_size) {
            return Err(Error::argument(format!(
                "max_size is {max_size}, below the min_size (q) of {min_size}"
            )));
        }
        if index >= count {
            return Err(Error::argument(format!(
                "the shard is {index}/{count}, but its index counts from 0 and must be below the count"
            )));
        }
        if let Some(share) = self.fringe.filter(|&share| !(share > 0.0 && share <= 1.0)) {
            return Err(Error::argument(format!("fringe is {share}, but must be above 0 and at most 1")));
        }
        crate::control::require_thread_count(self.bounds.threads)
    }
}
