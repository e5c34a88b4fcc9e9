//! What is known so far of the size of a largest plex.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use parking_lot::Mutex;

use crate::analysis::check::extend;
use crate::error::Result;
use crate::graph::Precedence;
use crate::memory::Buffer;
use crate::run::Run;
use crate::search::Plan;

pub struct Best {
    /// Maximal, and of the query's least size or more. It may be empty.
    pub plex: Mutex<Buffer<u32>>,
    /// No plex is larger than both this and the best.
    ceiling: AtomicU32,
}

impl Best {
    pub fn new(run: &Run) -> Self {
        Self { plex: Mutex::new(run.control.memory.empty()), ceiling: run.graph.vertex_count().into() }
    }

    pub fn len(&self) -> u32 {
        self.plex.lock().len() as u32
    }

    /// The size that a plex from a local search must pass. From 2k − 1 on, it is connected.
    pub fn record(&self, run: &Run) -> usize {
        let criteria = &run.query.criteria;
        let least = criteria.min_size.max(if criteria.connected { criteria.local_size() } else { 0 });
        self.len().max(least - 1) as usize
    }

    pub fn upper_bound(&self) -> u32 {
        self.ceiling.load(Relaxed).max(self.len())
    }

    /// No plex that beats the best has this size, or more.
    pub fn rule_out(&self, size: u32) {
        self.ceiling.fetch_min(size - 1, Relaxed);
    }

    /// The plex need not be maximal.
    pub fn offer(&self, run: &Run, plex: &[u32]) -> Result<()> {
        let (plex, mut best) = (extend(run, plex, Precedence::Numbers)?, self.plex.lock());
        if plex.len() > best.len() && plex.len() >= run.query.criteria.min_size as usize {
            *best = plex;
        }
        Ok(())
    }

    /// Tells a search for a larger plex what is left to look for.
    pub fn tighten(&self, plan: &Plan) {
        let len = self.len();
        plan.raise_min_size(if len >= self.upper_bound() { usize::MAX } else { len as usize + 1 });
    }
}
