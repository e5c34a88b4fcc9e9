//! What is asked: which plexes, of which graph.

use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::roots::Shard;
use super::rules::Rules;
use super::{Taken, Tuning};
use crate::graph::Peeled;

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

/// What an engine must know: k, the sizes, and the peeled graph to search.
pub struct Problem {
    pub(super) peeled: Peeled,
    pub(super) k: usize,
    /// It may be raised at any time. What was pruned for a lower one stays pruned, so it does no
    /// harm that threads see that at different moments.
    min_size: AtomicUsize,
    pub(super) max_size: usize,
    pub(super) tuning: Tuning,
    /// If there are any, roots leave them out, and have no excluded vertices.
    pub(super) taken: Option<Arc<Taken>>,
    /// Allows results that are not maximal. Unless vertices are taken, it then wants only one that is as large as any.
    pub wants_any_plex: bool,
}

impl Problem {
    pub(super) fn new(peeled: Peeled, k: usize, sizes: RangeInclusive<usize>, tuning: Tuning) -> Self {
        let (min_size, max_size) = (AtomicUsize::new(*sizes.start()), *sizes.end());
        Self { peeled, k, min_size, max_size, tuning, taken: None, wants_any_plex: false }
    }

    pub(super) fn like_this_in(&self, peeled: Peeled) -> Self {
        Self { peeled, min_size: self.min_size().into(), taken: self.taken.clone(), ..*self }
    }

    #[inline(always)]
    pub(super) fn is_taken(&self, vertex: u32) -> bool {
        self.taken.as_ref().is_some_and(|taken| taken.contains(self.peeled.original(vertex)))
    }

    #[inline(always)]
    pub fn min_size(&self) -> usize {
        self.min_size.load(Relaxed)
    }

    /// No search of the problem may be under way.
    pub(super) fn set_min_size(&self, min_size: usize) {
        self.min_size.store(min_size, Relaxed);
    }

    pub(super) fn raise_min_size(&self, min_size: usize) {
        // Past the greatest size nothing is wanted, and a size that no node reaches ends them all.
        let beyond = self.peeled.vertices().len() + 1;
        self.min_size
            .fetch_max(if min_size > self.max_size { beyond } else { min_size.min(beyond) }, Relaxed);
    }

    #[inline(always)]
    pub fn rules(&self) -> Rules {
        Rules { k: self.k, q: self.min_size() }
    }
}
