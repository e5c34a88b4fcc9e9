//! Union and find, for all threads at once.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// A parent is always less than its child.
pub struct Forest(Buffer<AtomicU32>);

impl Forest {
    pub fn new(len: u32, memory: &Budget) -> Result<Self> {
        memory.collect((0..len).map(AtomicU32::new)).map(Self)
    }

    pub fn root(&self, mut piece: u32) -> u32 {
        loop {
            let parent = self.0[piece as usize].load(Relaxed);
            let grandparent = self.0[parent as usize].load(Relaxed);
            if parent == grandparent {
                return parent;
            }
            self.0[piece as usize].store(grandparent, Relaxed);
            piece = grandparent;
        }
    }

    pub fn join(&self, a: u32, b: u32) {
        loop {
            let (a, b) = (self.root(a), self.root(b));
            if a == b
                || self.0[a.max(b) as usize].compare_exchange(a.max(b), a.min(b), Relaxed, Relaxed).is_ok()
            {
                return;
            }
        }
    }
}
