//! The root node of a seed: the vertices that share enough neighbours with it.
//!
//! In a k-plex of p vertices, two members each miss at most k − 1 others. So they have at least
//! p − 2k neighbours in common there if they are adjacent, and p − 2k + 2 if not. When one of them
//! is the seed, those common neighbours all lie in its *ring*: its later neighbours. A candidate
//! must pass that test for p = q. An excluded vertex matters only if it extends a result, so it
//! must pass for p = q + 1.

use super::bit_matrix::{BitMatrix, Scratch};
use super::overlap::Overlap;
use super::{Problem, Task, ring};
use crate::control::Pace;
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::{Budget, Buffer};

/// The working memory for reading the core's lists, which every tier borrows.
pub struct Workspace<'a> {
    pub scratch: Scratch,
    pub matrix: BitMatrix,
    pub overlap: Overlap<'a>,
    alive: Buffer<u64>,
    /// The ring of the last seed that was found to be dominated.
    dominated_ring: &'a [u32],
}

impl<'a> Workspace<'a> {
    pub fn new(problem: &Problem, memory: &Budget) -> Result<Self> {
        Ok(Self {
            scratch: memory.zeroed(problem.core.vertices().end as usize)?,
            matrix: BitMatrix::new(memory),
            overlap: Overlap::new(memory),
            alive: memory.empty(),
            dominated_ring: &[],
        })
    }

    /// The seed's root node, if it can have results.
    pub fn root<I: Isa>(
        &mut self,
        isa: I,
        problem: &'a Problem,
        seed: u32,
        pace: &mut Pace,
    ) -> Result<Option<Task>> {
        let (core, k, q) = problem.parts();
        let later = core.later(seed);
        if later.len() + k < q || covers(self.dominated_ring, seed, later) {
            return Ok(None);
        }
        let ring = ring::trim(problem, later, &mut self.scratch, pace)?;
        if ring.len() + k < q {
            return Ok(None);
        }
        if self.is_dominated(problem, seed, pace)? {
            self.dominated_ring = later;
            return Ok(None);
        }
        let mut task = Task::new(&pace.control.memory);
        task.candidates.extend_from_slice(ring)?;
        let ring = &mut task.candidates;
        if q > 2 * k {
            self.matrix.induce(isa, core, ring, ring.len(), &mut self.scratch, pace)?;
            ring::peel(isa, problem, ring, &mut self.matrix, &mut self.alive, pace)?;
            if ring.len() + k < q {
                return Ok(None);
            }
        }
        self.find_excluded(problem, seed, ring, pace)?;
        task.excluded.extend_from_slice(&self.overlap.found)?;
        self.find_far_candidates(problem, seed, ring, later, pace)?;
        task.candidates.extend_from_slice(&self.overlap.found)?;
        task.members.push(seed)?;
        Ok((task.candidates.len() + 1 >= q).then_some(task))
    }

    /// Whether the seed's last earlier neighbour is adjacent to everything that could join the seed,
    /// and so extends all its plexes. Inside a large clique this holds for nearly every seed.
    ///
    /// The same neighbour then dominates any seed that lies in this one's ring together with its own
    /// ring: whatever shares enough neighbours with that seed also does with this one.
    fn is_dominated(&mut self, problem: &'a Problem, seed: u32, pace: &mut Pace) -> Result<bool> {
        let (core, ring) = (&problem.core, problem.core.later(seed));
        let Some(around) = core.earlier(seed).last().map(|&neighbor| core.later(neighbor)) else {
            return Ok(false);
        };
        if !covers(around, seed, ring) {
            return Ok(false);
        }
        self.find_far_candidates(problem, seed, ring, around, pace)?;
        Ok(self.overlap.found.is_empty())
    }

    /// Finds the vertices after the seed, other than the `known`, that have enough neighbours in `ring`.
    fn find_far_candidates(
        &mut self,
        problem: &'a Problem,
        seed: u32,
        ring: &[u32],
        known: &[u32],
        pace: &mut Pace,
    ) -> Result<()> {
        let Self { overlap, scratch, .. } = self;
        overlap.found.clear();
        if problem.k == 1 {
            return Ok(());
        }
        overlap.lists.clear();
        overlap.lists.extend(ring.iter().map(|&vertex| around_seed(problem, vertex, seed).1))?;
        overlap.count(problem.min_size() + 2 - 2 * problem.k, 1, false, known, scratch, pace)
    }

    fn find_excluded(
        &mut self,
        problem: &'a Problem,
        seed: u32,
        ring: &[u32],
        pace: &mut Pace,
    ) -> Result<()> {
        let Self { overlap, scratch, .. } = self;
        overlap.lists.clear();
        overlap.lists.extend(ring.iter().map(|&vertex| around_seed(problem, vertex, seed).0))?;
        overlap.found.clear();
        overlap.found.extend_from_slice(problem.core.earlier(seed))?;
        overlap.count(problem.min_size() + 3 - 2 * problem.k, 2, problem.k == 1, &[], scratch, pace)
    }
}

/// The neighbours of a ring vertex that come before the seed, and those that come after it.
fn around_seed(problem: &Problem, vertex: u32, seed: u32) -> (&[u32], &[u32]) {
    let neighbors = problem.core.neighbors(vertex);
    let at = neighbors.partition_point(|&neighbor| neighbor < seed);
    (&neighbors[..at], &neighbors[at + 1..])
}

/// Whether an ascending list holds the seed and all of its ring.
fn covers(list: &[u32], seed: u32, ring: &[u32]) -> bool {
    let Ok(at) = list.binary_search(&seed) else { return false };
    let mut list = list[at + 1..].iter();
    list.len() >= ring.len() && ring.iter().all(|vertex| list.find(|&entry| entry >= vertex) == Some(vertex))
}
