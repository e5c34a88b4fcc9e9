//! The options, and the query that they make.

use std::time::Duration;

use super::Audience::{Databases, Languages};
use super::Type::{Boolean, Integer, Real, Sets, Vertices};
use super::{Call, Field, Place};
use crate::error::{Error, Result};
use crate::{GraphBuilder, MAX_K, MAX_THREADS, Query, Symmetry, control};

const fn size(name: &'static std::ffi::CStr) -> Field {
    Field::new(name, Integer).from(1).up_to(u32::MAX as u64)
}

pub const K: Field = size(c"k").up_to(MAX_K as u64).at(Place::Required);
pub const MIN_SIZE: Field = size(c"min_size").at(Place::Required);
pub const MAX_SIZE: Field = size(c"max_size");
pub const CONTAINING: Field = Field::new(c"containing", Vertices);
pub const CONNECTED: Field = Field::new(c"connected", Boolean).or(c"false");
pub const SORTED: Field = Field::new(c"sorted", Boolean).or(c"false");
pub const SHARD: Field = size(c"shard").from(0).or(c"0").only(Languages);
pub const SHARDS: Field = size(c"shards").or(c"1").only(Languages);
pub const MUTUAL: Field = Field::new(c"mutual", Boolean).or(c"false").only(Databases);

pub const THREADS: Field = Field::new(c"threads", Integer).up_to(MAX_THREADS as u64);
pub const TIMEOUT: Field = Field::new(c"timeout", Real).only(Languages);
pub const MEMORY_LIMIT: Field = Field::new(c"memory_limit", Integer).from(1).only(Languages);
/// In a database, 0 is no limit.
pub const MEMORY_LIMIT_OR_0: Field = MEMORY_LIMIT.from(0).only(Databases);
pub const LIMIT: Field = Field::new(c"limit", Integer).only(Languages);
pub const MAX_RESULTS: Field = Field::new(c"max_results", Integer).only(Databases);

pub const TOP: Field = Field::new(c"top", Integer).from(1);
pub const OVERLAP: Field = size(c"overlap");
pub const OUTERMOST: Field = Field::new(c"outermost", Boolean).or(c"false");
pub const FRINGE: Field = Field::new(c"fringe", Real).up_to(1);
pub const EXTEND: Field = Field::new(c"extend", Boolean).or(c"false");
pub const QUESTION: Field =
    Field::words(c"question", &[c"groups", c"largest", c"communities", c"list"]).or(c"groups");
pub const VERTICES: Field = Field::new(c"vertices", Vertices).at(Place::Required);
pub const SETS: Field = Field::new(c"sets", Sets).at(Place::Required);

/// The options that only some subjects take.
const PARTICULAR: [(Field, &[&str]); 5] = [
    (TOP, &["groups", "largest"]),
    (FRINGE, &["groups"]),
    (EXTEND, &["groups"]),
    (OVERLAP, &["communities"]),
    (OUTERMOST, &["communities"]),
];

impl Call {
    /// The query, apart from what needs the graph.
    pub fn query(&self) -> Result<Query> {
        self.require_arguments()?;
        let size = |option| self.integer(option).map(|number| number as u32);
        let timeout = self.real(&TIMEOUT).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let (k, subject) = (size(&K).unwrap_or(1), self.subject());
        if let Some((option, _)) =
            PARTICULAR.iter().find(|(option, takers)| self.is_given(option) && !takers.contains(&subject))
        {
            return Err(Error::argument(format!("question is {subject}, which takes no {}", option.name())));
        }
        let query = match (size(&MIN_SIZE), subject) {
            (None, "groups") => Query::for_groups(k),
            (None, "communities" | "list") => {
                Err(Error::argument(format!("question is {subject}, which needs a min_size")))
            }
            (min_size, _) => Query::new(k, min_size.unwrap_or(1)),
        }?;
        let query = query
            .fringe(self.real(&FRINGE))
            .extend(self.is_on(&EXTEND))
            .outermost(self.is_on(&OUTERMOST))
            .max_size(size(&MAX_SIZE))
            .connected(self.is_on(&CONNECTED))
            .sorted(self.is_on(&SORTED))
            .shard(size(&SHARD).unwrap_or(0), size(&SHARDS).unwrap_or(1))
            .threads(self.threads())
            .timeout(timeout)
            .memory_limit(self.memory_limit())
            .progress(&self.progress);
        query.validate().map(|()| query)
    }

    /// A builder for the graph, within the call's limits.
    pub fn builder(&self) -> Result<GraphBuilder> {
        let mut builder = GraphBuilder::new();
        let symmetry = if self.is_on(&MUTUAL) { Symmetry::Mutual } else { Symmetry::Either };
        builder.symmetry(symmetry).threads(self.threads())?.memory_limit(self.memory_limit())?;
        Ok(builder)
    }

    pub(super) fn row_limit(&self) -> Option<u64> {
        self.integer(&LIMIT).or(self.integer(&MAX_RESULTS))
    }

    pub fn threads(&self) -> usize {
        let cores = || *self.cores.get_or_init(control::cores);
        let wanted = match (self.integer(&THREADS), self.audience) {
            (Some(wanted @ 1..), _) => wanted as usize,
            (None, Databases) => server_threads(cores()),
            _ => cores(),
        };
        wanted.min(self.thread_cap.unwrap_or(usize::MAX))
    }

    fn memory_limit(&self) -> Option<usize> {
        let wanted = self.integer(&MEMORY_LIMIT).and_then(|bytes| usize::try_from(bytes).ok());
        wanted.filter(|&bytes| bytes > 0).into_iter().chain(self.memory_cap).min()
    }
}

/// A server has other work, so it gives half its cores, from two to four.
fn server_threads(cores: usize) -> usize {
    (cores / 2).clamp(2, 4).min(cores)
}

#[test]
fn a_server_keeps_half_its_cores() {
    assert_eq!([1, 2, 3, 4, 6, 8, 64].map(server_threads), [1, 2, 2, 2, 3, 4, 4]);
}
