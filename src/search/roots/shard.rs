//! Dividing the results into parts that separate processes can search.
//!
//! A plex's part follows from its first two vertices in degeneracy order, and so from the graph
//! and the query alone. Most seeds are dealt out whole. The last few hold most of the work, so
//! each of those is cut by the second vertex, and its pieces are dealt out.

use crate::error::Result;
use crate::memory::Budget;
use crate::search::{Problem, Task};

#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub fn owns(self, number: u64) -> bool {
        self.count == 1 || number % u64::from(self.count) == u64::from(self.index)
    }

    /// The first position that this shard takes among the options of a seed, and the step to the next.
    pub fn stripe(self, from_end: u32) -> [usize; 2] {
        [(self.index as usize + from_end as usize) % self.count as usize, self.count as usize]
    }

    /// Whether the seed that is this far from the end is cut into pieces.
    pub fn divides(self, from_end: u32) -> bool {
        self.count > 1 && from_end / 4 < self.count
    }
}

/// The children of a root node that one shard owns: each candidate in turn as the first one that is
/// included, and then none.
pub struct Pieces {
    shard: Shard,
    salt: u64,
    root: Task,
    next: usize,
}

impl Pieces {
    pub fn new(shard: Shard, from_end: u32, mut root: Task) -> Self {
        root.candidates.sort_unstable();
        Self { shard, salt: u64::from(from_end) * 0x9E37_79B1, root, next: 0 }
    }

    pub fn next(&mut self, problem: &Problem, memory: &Budget) -> Result<Option<Task>> {
        let Task { members, candidates, excluded, .. } = &self.root;
        while self.next <= candidates.len()
            && members.len() + candidates.len() - self.next >= problem.min_size()
        {
            let (before, rest) = candidates.split_at(self.next);
            let (second, after) = rest.split_at(rest.len().min(1));
            self.next += 1;
            let from_end = second.first().map_or(0, |&vertex| problem.peeled.vertices().end - vertex);
            if self.shard.owns(self.salt + u64::from(from_end)) {
                let (members, excluded) = (members.iter().chain(second), excluded.iter().chain(before));
                return Task::of(members.copied(), after.iter().copied(), excluded.copied(), memory)
                    .map(Some);
            }
        }
        Ok(None)
    }
}
