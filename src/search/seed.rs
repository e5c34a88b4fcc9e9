//! The root node of a seed: the vertices that share enough neighbours with it.
//!
//! In a k-plex of p vertices, two members each miss at most k − 1 others. So they have at least
//! p − 2k neighbours in common there if they are adjacent, and p − 2k + 2 if not. When one of them
//! is the seed, those common neighbours all lie in its *ring*: its later neighbours. A candidate
//! must pass that test for p = q. An excluded vertex matters only if it extends a result, so it
//! must pass for p = q + 1.

use super::bit_matrix::{self as bits, BitMatrix, Scratch};
use super::overlap::Overlap;
use super::{Problem, Task};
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
}

impl<'a> Workspace<'a> {
    pub fn new(problem: &Problem, memory: &Budget) -> Result<Self> {
        Ok(Self {
            scratch: memory.zeroed(problem.core.vertices().end as usize)?,
            matrix: BitMatrix::new(memory),
            overlap: Overlap::new(memory),
            alive: memory.empty(),
        })
    }

    /// Writes the seed's root node into `task`, and returns whether it can have results.
    pub fn root<I: Isa>(
        &mut self,
        isa: I,
        problem: &'a Problem,
        seed: u32,
        task: &mut Task,
        pace: &mut Pace,
    ) -> Result<bool> {
        let Problem { ref core, k, min_size: q, .. } = *problem;
        let later = core.later(seed);
        if later.len() + k < q {
            return Ok(false);
        }
        task.candidates.clear();
        task.candidates.extend_from_slice(later)?;
        if q > 2 * k {
            self.peel_ring(isa, problem, &mut task.candidates, pace)?;
            if task.candidates.len() + k < q {
                return Ok(false);
            }
        }

        let Self { overlap, scratch, .. } = self;
        let (needed, ignored) = (q + 2 - 2 * k, [&[seed], later]);
        overlap.lists.clear();
        overlap.found.clear();
        // The neighbours of each ring vertex that come after the seed, and then those before it.
        let cut = |ring_vertex: u32| {
            let neighbors = core.neighbors(ring_vertex);
            neighbors.split_at(neighbors.partition_point(|&vertex| vertex < seed))
        };
        let ring = task.candidates.len();
        if k > 1 {
            overlap.lists.extend(task.candidates.iter().map(|&vertex| &cut(vertex).1[1..]))?;
            overlap.count(needed, 1, false, &ignored, scratch, pace)?;
            task.candidates.extend_from_slice(&overlap.found)?;
        }
        if task.candidates.len() + 1 < q {
            return Ok(false);
        }

        overlap.lists.clear();
        overlap.lists.extend(task.candidates[..ring].iter().map(|&vertex| cut(vertex).0))?;
        overlap.found.clear();
        overlap.found.extend_from_slice(core.earlier(seed))?;
        overlap.count(needed + 1, 2, k == 1, &[], scratch, pace)?;
        task.excluded.clear();
        task.excluded.extend_from_slice(&overlap.found)?;
        task.members.clear();
        task.members.push(seed)?;
        Ok(true)
    }

    /// Drops the vertices with fewer than q − 2k neighbours in the ring, until none is left to drop.
    fn peel_ring<I: Isa>(
        &mut self,
        isa: I,
        problem: &Problem,
        ring: &mut Buffer<u32>,
        pace: &mut Pace,
    ) -> Result<()> {
        let Problem { ref core, k, min_size: q, .. } = *problem;
        let Self { matrix, alive, scratch, .. } = self;
        matrix.induce(isa, core, ring, ring.len(), scratch, pace)?;
        alive.clear();
        alive.extend((0..matrix.stride()).map(|i| bits::below(ring.len(), i)))?;
        isa.enter(
            #[inline(always)]
            || {
                let (mut left, mut before) = (ring.len(), 0);
                while left != before && left + k >= q {
                    before = left;
                    for vertex in 0..ring.len() {
                        let unneighbored = bits::count_shared(matrix.row(vertex), alive) + 1;
                        if bits::contains(alive, vertex) && left - unneighbored < q - 2 * k {
                            bits::remove(alive, vertex);
                            left -= 1;
                        }
                    }
                    pace.tick(ring.len() * alive.len())?;
                }
                Result::<_>::Ok(())
            },
        )?;
        let mut position = 0..;
        ring.retain(|_| position.next().is_some_and(|vertex| bits::contains(alive, vertex)));
        Ok(())
    }
}
