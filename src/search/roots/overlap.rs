//! Finding the vertices that appear in at least t of some neighbour lists.
//!
//! Such a vertex is in one of the lists even when the t − 1 longest are left out. So only the
//! short lists bring in vertices, and a long one is scanned or probed, whichever is cheaper, for
//! those that can still reach t. That keeps a hub from costing its whole list for every seed.

use crate::control::Pace;
use crate::error::Result;
use crate::memory::{Budget, Buffer};
use crate::search::bit_matrix::Scratch;

pub struct Overlap<'a> {
    pub lists: Buffer<&'a [u32]>,
    /// Before a count, the vertices that start with a bonus. After it, the answer.
    pub found: Buffer<u32>,
}

/// A probe costs about as much as scanning this many entries.
const PROBE_COST: usize = 24;

impl Overlap<'_> {
    pub fn new(memory: &Budget) -> Self {
        Self { lists: memory.empty(), found: memory.empty() }
    }

    /// Finds the vertices, other than the `ignored`, that are in `needed` (at least 1) of the lists.
    /// Those already in `found` need `bonus` (at least 1) fewer.
    pub fn count(
        &mut self,
        needed: usize,
        bonus: u32,
        ignored: &[u32],
        scores: &mut Scratch,
        pace: &mut Pace,
    ) -> Result<()> {
        for &vertex in ignored {
            scores[vertex as usize] = 1;
        }
        for &vertex in self.found.iter() {
            scores[vertex as usize] = bonus;
        }
        let short = (self.lists.len() + 1).saturating_sub(needed);
        self.lists.sort_unstable_by_key(|list| list.len());
        // A failure ends the whole search, so the scores need no cleaning then.
        self.gather(short, scores, pace)?;
        self.confirm(short, needed, scores, pace)?;
        for &vertex in ignored.iter().chain(&*self.found) {
            scores[vertex as usize] = 0;
        }
        Ok(())
    }

    fn gather(&mut self, short: usize, scores: &mut [u32], pace: &mut Pace) -> Result<()> {
        let mut len = self.found.len();
        for piece in self.lists[..short].iter().flat_map(|list| list.chunks(Pace::STRIDE)) {
            self.found.ensure(len + piece.len(), 0)?;
            let found = &mut self.found[..];
            for &vertex in piece {
                let score = &mut scores[vertex as usize];
                found[len] = vertex;
                len += usize::from(*score == 0);
                *score += 1;
            }
            pace.tick(piece.len())?;
        }
        self.found.truncate(len);
        Ok(())
    }

    fn confirm(&mut self, short: usize, needed: usize, scores: &mut [u32], pace: &mut Pace) -> Result<()> {
        let mut work_since_sifting = 0;
        for i in short..self.lists.len() {
            let list = self.lists[i];
            if work_since_sifting + list.len() > 4 * self.found.len() {
                self.sift(needed.saturating_sub(self.lists.len() - i), scores, pace)?;
                work_since_sifting = 0;
            }
            if self.found.is_empty() {
                return Ok(());
            }
            if PROBE_COST * self.found.len() < list.len() {
                for &vertex in self.found.iter() {
                    scores[vertex as usize] += u32::from(list.binary_search(&vertex).is_ok());
                    pace.tick(PROBE_COST)?;
                }
            } else {
                pace.each(list, |vertex| {
                    let score = &mut scores[vertex as usize];
                    *score += u32::from(*score != 0);
                })?;
            }
            work_since_sifting += list.len();
        }
        self.sift(needed, scores, pace)
    }

    /// Forgets the vertices that have less than `least`.
    fn sift(&mut self, least: usize, scores: &mut [u32], pace: &mut Pace) -> Result<()> {
        let (found, mut kept) = (&mut self.found[..], 0);
        for start in (0..found.len()).step_by(Pace::STRIDE) {
            let end = found.len().min(start + Pace::STRIDE);
            for i in start..end {
                let vertex = found[i];
                let score = &mut scores[vertex as usize];
                let stays = *score as usize >= least;
                found[kept] = vertex;
                kept += usize::from(stays);
                *score *= u32::from(stays);
            }
            pace.tick(end - start)?;
        }
        self.found.truncate(kept);
        Ok(())
    }
}
