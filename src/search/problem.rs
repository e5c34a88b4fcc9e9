//! What is asked: which plexes, of which graph, and how the engines divide the work.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Taken;
use super::engines::{Supports, kernel};
use super::roots::Shard;
use super::rules::Rules;
use crate::graph::Core;

/// Which plexes the caller wants.
#[derive(Clone, Debug)]
pub struct Criteria {
    pub k: u32,
    pub min_size: u32,
    pub max_size: Option<u32>,
    /// Ascending and distinct.
    pub containing: Vec<u32>,
    pub connected: bool,
    pub shard: Shard,
}

impl Criteria {
    pub fn local_size(&self) -> u32 {
        Rules::local_size(self.k as usize) as u32
    }

    /// Any k vertices are a plex, so no smaller set is maximal unless it is the whole graph.
    pub(super) fn rules(&self, vertex_count: u32) -> Rules {
        Rules { k: self.k as usize, q: self.min_size.max(self.k.min(vertex_count)) as usize }
    }
}

/// What an engine must know: k, the sizes, and the core to search.
pub struct Problem {
    pub(super) core: Core,
    pub(super) k: usize,
    /// It may be raised at any time. What was pruned for a lower one stays pruned, so it does no
    /// harm that threads see that at different moments.
    min_size: AtomicUsize,
    pub(super) max_size: usize,
    pub(super) tuning: Tuning,
    /// If there are any, roots leave them out, and have no excluded vertices.
    pub(super) taken: Option<Arc<Taken>>,
}

impl Problem {
    pub(super) fn new(core: Core, k: usize, sizes: RangeInclusive<usize>, tuning: Tuning) -> Self {
        let (min_size, max_size) = (AtomicUsize::new(*sizes.start()), *sizes.end());
        Self { core, k, min_size, max_size, tuning, taken: None }
    }

    #[inline(always)]
    pub(super) fn is_taken(&self, vertex: u32) -> bool {
        self.taken.as_ref().is_some_and(|taken| taken.contains(self.core.original(vertex)))
    }

    #[inline(always)]
    pub fn min_size(&self) -> usize {
        self.min_size.load(Relaxed)
    }

    pub(super) fn raise_min_size(&self, min_size: usize) {
        // Past the greatest size nothing is wanted, and a size that no node reaches ends them all.
        let beyond = self.core.vertices().len() + 1;
        self.min_size.fetch_max(if min_size > self.max_size { beyond } else { min_size }, Relaxed);
    }

    #[inline(always)]
    pub fn rules(&self) -> Rules {
        Rules { k: self.k, q: self.min_size() }
    }
}

/// Which engines run, and where one hands over to the next. Tests lower the thresholds, so that
/// small graphs reach every engine.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The most vertices that the kernel is given.
    pub kernel_width: usize,
    /// The largest matrix that the wide engine builds while the sparse one could still split it.
    pub matrix_bits: usize,
    /// An open task goes to an engine whole if it has at most so many neighbourhoods of vertices.
    pub dense_reach: usize,
    /// How many kernel nodes make one slice of a search.
    pub slice: usize,
    /// Tries the covering bound at every branching, whether it pays or not.
    pub always_cover: bool,
    /// The work that a local search is allowed, for each edge and each of k.
    pub climbing: usize,
    /// The widest root of a group that goes to an engine whole.
    pub narrow_root: usize,
    /// So many plexes that tie are listed and compared. Among more, the first is sought member by member.
    pub few_ties: usize,
    /// The nanoseconds for each seed that a census of groups has before a sweep gets a turn.
    pub first_turn: u64,
    /// Runs the paper's algorithm with these bounds, and no other engine.
    pub paper: Option<Supports>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            kernel_width: kernel::MAX_WIDTH,
            matrix_bits: 1 << 28,
            dense_reach: 16,
            slice: 1024,
            always_cover: false,
            climbing: 8,
            narrow_root: 64,
            few_ties: 1024,
            first_turn: 700,
            paper: None,
        }
    }
}
