//! Watching a search from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How far the search has come that it was last given to. Clones share one state, and any thread
/// may read it.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<State>);

#[derive(Debug, Default)]
struct State {
    /// The bits of an `f64`, which for numbers that are not negative are in the same order.
    fraction: AtomicU64,
    found: AtomicU64,
}

impl Progress {
    /// Progress of nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The share of the search that is done, from 0 to 1. It only rises, and is 1 only once the
    /// search has run to its end. It is a guess at the share of the time, from samples of the work
    /// that remains, so the time left is about the time so far × (1 − fraction) / fraction.
    pub fn fraction(&self) -> f64 {
        f64::from_bits(self.0.fraction.load(Relaxed))
    }

    /// The number of plexes found so far.
    pub fn found(&self) -> u64 {
        self.0.found.load(Relaxed)
    }

    pub(crate) fn reset(&self) {
        self.0.fraction.store(0, Relaxed);
        self.0.found.store(0, Relaxed);
    }

    pub(crate) fn raise_fraction(&self, fraction: f64) {
        self.0.fraction.fetch_max(fraction.to_bits(), Relaxed);
    }

    pub(crate) fn raise_found(&self, found: u64) {
        self.0.found.fetch_max(found, Relaxed);
    }
}
