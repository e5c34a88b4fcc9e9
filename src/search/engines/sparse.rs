//! The tier for nodes that are too wide even for a bit matrix.
//!
//! Such a node is wide because of its *far* vertices, the seed's strangers, of which a plex holds
//! at most k − 1. Branching on those over plain lists leaves nodes whose candidates are all
//! neighbours of the seed, and so no more than the degeneracy.

use crate::control::Pace;
use crate::error::Result;
use crate::memory::Buffer;
use crate::search::roots::Workspace;
use crate::search::{Problem, Task};

/// A node whose children are: each far candidate in turn as the first one included, and then none.
pub struct Split {
    /// The node without its far vertices. The seed is the first member.
    near: Task,
    /// Ascending, as is `far_excluded`.
    far_candidates: Buffer<u32>,
    far_excluded: Buffer<u32>,
    next: usize,
    seed_slack: usize,
}

impl Split {
    /// Hands the task back if it has no far candidates to branch on.
    pub fn new(problem: &Problem, mut task: Task, pace: &mut Pace) -> Result<Result<Self, Task>> {
        let (core, seed, memory) = (&problem.core, task.members[0], &pace.control.memory);
        if task.candidates.iter().all(|&vertex| core.adjacent(seed, vertex)) {
            return Ok(Err(task));
        }
        let mut take_far = |vertices: &mut Buffer<u32>| {
            let (mut near, mut far) = (memory.empty(), memory.empty());
            for &vertex in vertices.iter() {
                if core.adjacent(seed, vertex) { &mut near } else { &mut far }.push(vertex)?;
                pace.tick(8)?;
            }
            pace.sort_by(&mut far, &u32::cmp)?;
            *vertices = near;
            Result::<_>::Ok(far)
        };
        let (far_candidates, far_excluded) = (take_far(&mut task.candidates)?, take_far(&mut task.excluded)?);
        let missed = task.members[1..].iter().filter(|&&member| !core.adjacent(seed, member)).count();
        match (problem.k - 1).checked_sub(missed) {
            Some(seed_slack @ 1..) => {
                Ok(Ok(Self { near: task, far_candidates, far_excluded, next: 0, seed_slack }))
            }
            _ => Ok(Err(task)),
        }
    }

    pub fn is_done(&self) -> bool {
        self.next > self.far_candidates.len()
    }

    pub fn next_child<'a>(
        &mut self,
        problem: &'a Problem,
        space: &mut Workspace<'a>,
        pace: &mut Pace,
    ) -> Result<Task> {
        let memory = &pace.control.memory;
        let mut child = Task {
            weight: 1,
            members: memory.copy(&self.near.members)?,
            candidates: memory.copy(&self.near.candidates)?,
            excluded: memory.copy(&self.near.excluded)?,
        };
        self.next += 1;
        let Some(&pivot) = self.far_candidates.get(self.next - 1) else {
            child.excluded.extend_from_slice(&self.far_excluded)?;
            child.excluded.extend_from_slice(&self.far_candidates)?;
            return Ok(child);
        };
        child.members.push(pivot)?;
        if self.seed_slack > 1 {
            self.add_far_vertices(problem, pivot, &mut child, space, pace)?;
        }
        Ok(child)
    }

    /// Another far vertex shares q − 2k + 2 neighbours with the seed. The pivot already misses the
    /// seed, so it is adjacent to all but k − 2 of those.
    fn add_far_vertices<'a>(
        &self,
        problem: &'a Problem,
        pivot: u32,
        child: &mut Task,
        space: &mut Workspace<'a>,
        pace: &mut Pace,
    ) -> Result<()> {
        let (core, k, q) = (&problem.core, problem.k, problem.min_size());
        let Workspace { overlap, scratch, .. } = space;
        overlap.found.clear();
        if q + 4 > 3 * k {
            let seed = self.near.members[0];
            let near = self.near.members[1..].iter().chain(&*self.near.candidates);
            let shared = near.filter(|&&vertex| core.adjacent(seed, vertex) && core.adjacent(pivot, vertex));
            overlap.lists.clear();
            overlap.lists.extend(shared.map(|&vertex| core.neighbors(vertex)))?;
            overlap.count(q + 4 - 3 * k, 1, false, &[], scratch, pace)?;
        } else {
            overlap.found.extend_from_slice(&self.far_candidates)?;
            overlap.found.extend_from_slice(&self.far_excluded)?;
        }
        for &vertex in overlap.found.iter() {
            let is_candidate = self.far_candidates.binary_search(&vertex).is_ok();
            if is_candidate && vertex > pivot {
                child.candidates.push(vertex)?;
            } else if (is_candidate && vertex < pivot) || self.far_excluded.binary_search(&vertex).is_ok() {
                child.excluded.push(vertex)?;
            }
            pace.tick(16)?;
        }
        Ok(())
    }
}
