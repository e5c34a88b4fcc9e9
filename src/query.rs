//! What to search for, and within what bounds.

use std::time::Duration;

use crate::control::{Bounds, Cancel};
use crate::error::{Error, Result};
use crate::lanes::InstructionSet;
use crate::options::search::{FRINGE, K, MAX_SIZE, MIN_SIZE, SHARD, THREADS};
use crate::options::{Field, Value};
use crate::progress::Progress;
use crate::search::{Criteria, Shard, Stats, Supports, Tuning};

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

/// Which groups come first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rank {
    /// The largest.
    #[default]
    Size,
    /// Those of the greatest [`cohesion`](crate::Score::cohesion), and then the largest.
    Cohesion,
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
    pub(crate) rank: Rank,
    pub(crate) fringe: Option<f64>,
    pub(crate) extend: bool,
    pub(crate) outermost: bool,
    pub(crate) within: Option<Duration>,
    pub(crate) progress: Option<Progress>,
    pub(crate) stats: Option<Stats>,
    pub(crate) limit: Option<u64>,
    pub(crate) bounds: Bounds,
    pub(crate) instructions: Option<InstructionSet>,
    pub(crate) tuning: Tuning,
}

impl Query {
    /// A query that uses every processor and has no limits.
    ///
    /// With a `min_size` below 2k − 1, plexes may be long or disconnected, and there are very many;
    /// see [`connected`](Self::connected).
    ///
    /// # Errors
    /// If `k` is 0 or above [`MAX_K`](crate::MAX_K), or `min_size` is 0.
    pub fn new(k: u32, min_size: u32) -> Result<Self> {
        K.check(Some(k))?;
        MIN_SIZE.check(Some(min_size))?;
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
            rank: Rank::Size,
            fringe: None,
            extend: false,
            outermost: false,
            within: None,
            progress: None,
            stats: None,
            limit: None,
            bounds: Bounds::default(),
            instructions: None,
            tuning: Tuning::default(),
        })
    }

    /// A query with the `min_size` that suits [`groups`](crate::Graph::groups): the greater of k + 2 and 2k − 1.
    /// Every member then has two ties in its group.
    ///
    /// # Errors
    /// If `k` is 0 or above [`MAX_K`](crate::MAX_K).
    pub fn for_groups(k: u32) -> Result<Self> {
        Self::new(k, k.saturating_add(k.saturating_sub(1).max(2)))
    }

    /// Each member may miss k − 1 of the others.
    pub fn k(&self) -> u32 {
        self.criteria.k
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

    /// Says which groups, communities or largest plexes come first. By cohesion, all [`groups`](crate::Graph::groups) are
    /// found before any is given, and a `top` keeps the best of them. A partial answer then has none.
    pub fn rank(self, rank: Rank) -> Self {
        Self { rank, ..self }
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
    /// processor. With 1, a blocking call starts no thread.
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

    /// Sets a described option, or with `None` its default. One that is no part of a query changes nothing.
    pub(crate) fn set(&mut self, option: &Field, value: Option<&Value>) {
        let (is_on, real) = (value.is_some_and(Value::is_on), value.and_then(Value::real));
        let (small, large) = (value.and_then(Value::integer::<u32>), value.and_then(Value::integer::<u64>));
        let time = real.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        match option.name() {
            "k" => self.criteria.k = small.unwrap_or(1),
            "min_size" => self.criteria.min_size = small.unwrap_or(1),
            "max_size" => self.criteria.max_size = small,
            "connected" => self.criteria.connected = is_on,
            "shard" => {
                self.criteria.shard = if let Some(&Value::Shard(index, count)) = value {
                    Shard { index, count }
                } else {
                    Shard::WHOLE
                }
            }
            "sorted" => self.sorted = is_on,
            "rank" => self.rank = if is_on { Rank::Cohesion } else { Rank::Size },
            "fringe" => self.fringe = real,
            "extend" => self.extend = is_on,
            "outermost" => self.outermost = is_on,
            "limit" => self.limit = large,
            "threads" => self.bounds.threads = small.unwrap_or(0) as usize,
            "memory_limit" => self.bounds.memory = value.and_then(Value::integer),
            "timeout" => self.bounds.timeout = time,
            "within" => self.within = time,
            "algorithm" => self.tuning.paper = is_on.then_some(Supports::BOTH),
            _ => {}
        }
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
        MAX_SIZE.check(max_size)?;
        SHARD.check(Some(Value::Shard(index, count)))?;
        FRINGE.check(self.fringe)?;
        THREADS.check(Some(self.bounds.threads))?;
        match max_size.filter(|&max_size| max_size < min_size) {
            Some(size) => {
                Err(MAX_SIZE.refuse(&size, &format!("at least `min_size`, which is {min_size}")).into())
            }
            None => Ok(()),
        }
    }
}
