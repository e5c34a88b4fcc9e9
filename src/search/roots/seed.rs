//! The root node of a seed: the vertices that share enough neighbours with it.
//!
//! Those shared neighbours all lie in the seed's *ring*: its later neighbours.

use super::overlap::Overlap;
use super::ring;
use crate::control::Pace;
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::{Budget, Buffer};
use crate::search::bit_matrix::{BitMatrix, Scratch};
use crate::search::engines::suits_needs;
use crate::search::stats::{Event, Events};
use crate::search::{Problem, Task};

/// The working memory for reading the peeled graph's lists, which every tier borrows.
pub struct Workspace<'a> {
    pub scratch: Scratch,
    pub matrix: BitMatrix,
    pub overlap: Overlap<'a>,
    pub(super) sets: Buffer<u64>,
    /// The ring of the last seed that was found to be dominated.
    dominated_ring: &'a [u32],
}

impl<'a> Workspace<'a> {
    pub fn new(problem: &Problem, memory: &Budget) -> Result<Self> {
        Ok(Self {
            scratch: memory.zeroed(problem.peeled.vertices().end as usize)?,
            matrix: BitMatrix::new(memory),
            overlap: Overlap::new(memory),
            sets: memory.empty(),
            dominated_ring: &[],
        })
    }

    /// The seed's root node, if it can have results. `may_hold_plex` is asked whether some vertices of a
    /// matrix include a plex of as many as the seed needs neighbours, if that looks unlikely.
    pub fn root<I: Isa>(
        &mut self,
        isa: I,
        problem: &'a Problem,
        seed: u32,
        events: &mut Events,
        may_hold_plex: impl FnOnce(&BitMatrix, &[u64], &mut Pace) -> Result<bool>,
        pace: &mut Pace,
    ) -> Result<Option<Task>> {
        let (peeled, rules) = (&problem.peeled, problem.rules());
        events.note(Event::Seed);
        let mut end = |event| {
            events.note(event);
            Ok(None)
        };
        if problem.taken.is_some() && rules.shared_by_neighbors() == 0 {
            ring::look_at_whole_rings(peeled, seed);
        } else {
            ring::look_ahead(peeled, rules, seed);
        }
        let later = peeled.later(seed);
        if later.len() < rules.degree() {
            return end(Event::ThinRing);
        } else if covers(self.dominated_ring, seed, later) {
            return end(Event::DominatedSeed);
        }
        let ring = ring::trim(problem, later, &mut self.scratch, pace)?;
        if ring.len() < rules.degree() {
            return end(Event::ThinRing);
        }
        if problem.taken.is_none() && self.is_dominated(problem, seed, pace)? {
            self.dominated_ring = later;
            return end(Event::DominatedSeed);
        }
        let mut task = Task::new(&pace.control.memory);
        task.candidates.extend_from_slice(ring)?;
        let ring = &mut task.candidates;
        if problem.taken.is_some() {
            ring.retain(|&vertex| !problem.is_taken(vertex));
            if ring.len() < rules.degree() {
                return end(Event::ThinRing);
            }
        }
        // Out of degeneracy order, a hub's ring is too long for a matrix.
        let is_a_hub = problem.taken.is_some() && ring.len() > problem.tuning.kernel_width;
        if rules.shared_by_neighbors() > 0 && !is_a_hub {
            self.matrix.induce(isa, peeled, ring, ring.len(), &mut self.scratch, pace)?;
            ring::peel(isa, problem, ring, &mut self.matrix, &mut self.sets, pace)?;
            if ring.len() < rules.degree() {
                return end(Event::ThinRing);
            } else if ring::looks_barren(problem, &self.matrix, &self.sets)
                && !may_hold_plex(&self.matrix, &self.sets, pace)?
            {
                return end(Event::BarrenRing);
            }
        }
        let ring_len = ring.len();
        task.members.push(seed)?;
        if problem.wants_any_plex {
            self.find_far_candidates(problem, seed, &task.candidates, later, pace)?;
            task.candidates
                .extend(self.overlap.found.iter().copied().filter(|&far| !problem.is_taken(far)))?;
            // Groups go down to sizes at which most roots are sparse and have no plex. A listing gains nothing.
            let is_sparse = (2 * ring_len..problem.tuning.kernel_width).contains(&task.candidates.len());
            if is_sparse
                && problem.taken.is_some()
                && problem.k > 2
                && rules.shared_by_neighbors() > 0
                && !suits_needs(problem, &task)
            {
                self.thin_by_pairs(isa, problem, &mut task, pace)?;
                events.note(Event::SparseRoot);
            }
        } else if problem.k == 1 {
            let is_open = self.exclude_from_cliques(isa, problem, &mut task, pace)?;
            return if is_open { Ok(Some(task)) } else { end(Event::DominatedSeed) };
        } else {
            self.find_excluded(problem, seed, &task.candidates, pace)?;
            task.excluded.extend_from_slice(&self.overlap.found)?;
            self.find_far_candidates(problem, seed, &task.candidates, later, pace)?;
            task.candidates.extend_from_slice(&self.overlap.found)?;
        }
        if task.candidates.len() + 1 < rules.q {
            events.note(Event::FewCandidates);
            return Ok(None);
        }
        Ok(Some(task))
    }

    /// Whether the seed's last earlier neighbour is adjacent to everything that could join the seed,
    /// and so extends all its plexes. Inside a large clique this holds for nearly every seed.
    ///
    /// The same neighbour then dominates any seed that lies in this one's ring together with its own
    /// ring: whatever shares enough neighbours with that seed also does with this one.
    fn is_dominated(&mut self, problem: &'a Problem, seed: u32, pace: &mut Pace) -> Result<bool> {
        let (peeled, ring) = (&problem.peeled, problem.peeled.later(seed));
        let Some(around) = peeled.earlier(seed).last().map(|&neighbor| peeled.later(neighbor)) else {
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
        overlap.count(problem.rules().shared_by_strangers(), 1, known, scratch, pace)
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
        overlap.found.extend_from_slice(problem.peeled.earlier(seed))?;
        overlap.count(problem.rules().for_excluded().shared_by_strangers(), 2, &[], scratch, pace)
    }
}

/// The neighbours of a ring vertex that come before the seed, and those that come after it.
fn around_seed(problem: &Problem, vertex: u32, seed: u32) -> (&[u32], &[u32]) {
    let neighbors = problem.peeled.neighbors(vertex);
    let at = neighbors.partition_point(|&neighbor| neighbor < seed);
    (&neighbors[..at], &neighbors[at + 1..])
}

/// Whether an ascending list holds the seed and all of its ring.
fn covers(list: &[u32], seed: u32, ring: &[u32]) -> bool {
    let Ok(at) = list.binary_search(&seed) else { return false };
    let mut list = list[at + 1..].iter();
    list.len() >= ring.len() && ring.iter().all(|vertex| list.find(|&entry| entry >= vertex) == Some(vertex))
}
