//! A whole search as numbered units of work.
//!
//! The first units are the seeds of the core. Any after those belong to the search for plexes of
//! fewer than 2k − 1 vertices. Restrictions are applied here, to a seed's root node, so that no
//! engine needs to know of them.

use std::ops::Range;

use super::engines::small::SmallProblem;
use super::roots::{self, Shard};
use super::rules::Rules;
use super::{Criteria, Problem, Task, Tuning};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Core, Graph};
use crate::memory::Budget;

pub struct Plan {
    pub problem: Problem,
    pub(super) seeds: Range<u32>,
    /// The vertices that every result holds, by their numbers in the core.
    pub(super) required: Vec<u32>,
    pub(super) shard: Shard,
    pub(super) small: Option<SmallProblem>,
    /// Starts where the largest plexes are likely to be.
    pub densest_first: bool,
}

impl Plan {
    pub fn new(graph: &Graph, criteria: &Criteria, tuning: Tuning, control: &Control) -> Result<Self> {
        let Criteria { k, min_size, ref containing, shard, .. } = *criteria;
        let max_size = criteria.max_size.map_or(usize::MAX, |size| size as usize);
        let local_size = min_size.max(criteria.local_size());
        let stays_near = !containing.is_empty() && (criteria.connected || min_size == local_size);
        let outer = if stays_near { None } else { Some(graph.core(min_size.saturating_sub(k), control)?) };

        // The kernel is right for any size, so a core that fits in it needs no second search.
        let (core, least, small) = match outer {
            Some(core) if !criteria.connected && core.vertices().len() <= tuning.kernel_width => {
                (core, min_size, None)
            }
            outer => {
                let small = (min_size < local_size)
                    .then(|| SmallProblem::new(graph, criteria, outer.as_ref(), control));
                let core = match containing.iter().min_by_key(|&&vertex| graph.neighbors(vertex).len()) {
                    Some(&anchor) => roots::core_around(
                        graph,
                        anchor,
                        Rules { k: k as usize, q: local_size as usize },
                        control,
                    )?,
                    None => graph.core(local_size - k, control)?,
                };
                (core, local_size, small.transpose()?)
            }
        };
        let required = find_all(&core, containing, control)?;
        let mut seeds = core.vertices();
        if required.len() < containing.len() || max_size < least as usize {
            seeds.end = seeds.start;
        } else if let Some(&first) = required.first() {
            seeds.end = first + 1;
        }
        let problem = Problem::new(core, k as usize, least as usize..=max_size, tuning);
        Ok(Self { problem, seeds, required, shard, small, densest_first: false })
    }

    pub fn units(&self) -> u64 {
        self.seeds.len() as u64 + self.small.as_ref().map_or(0, SmallProblem::units)
    }

    pub(super) fn seed(&self, unit: u64) -> Option<u32> {
        let place = u32::try_from(unit).ok().filter(|&place| (place as usize) < self.seeds.len())?;
        Some(if self.densest_first { self.seeds.end - 1 - place } else { self.seeds.start + place })
    }

    /// A guess at a unit's work, relative to the others'. It is 0 only if there is none.
    pub fn effort(&self, unit: u64) -> f64 {
        let Some(seed) = self.seed(unit) else { return 1.0 };
        let problem = &self.problem;
        let to_spare = (problem.core.later(seed).len() + problem.k + 1).saturating_sub(problem.min_size());
        (to_spare as f64).powi(3)
    }

    /// From now on, smaller plexes may be left out.
    pub fn raise_min_size(&self, min_size: usize) {
        self.problem.raise_min_size(min_size);
        self.small.iter().for_each(|small| small.raise(min_size));
    }

    /// Whether the seed shares enough neighbours with each required vertex.
    pub(super) fn is_near_required(&self, seed: u32) -> bool {
        let (core, rules) = (&self.problem.core, self.problem.rules());
        self.required.iter().filter(|&&vertex| vertex != seed).all(|&vertex| {
            let shared = core.later(seed).iter().filter(|&&other| core.adjacent(vertex, other)).count();
            shared >= rules.shared_by_pair(core.adjacent(seed, vertex))
        })
    }

    /// The root node for plexes that may reach past two hops: all of the core.
    pub(super) fn root_of_everything(&self, seed: u32, memory: &Budget) -> Result<Task> {
        let (vertices, mut task) = (self.problem.core.vertices(), Task::new(memory));
        task.members.push(seed)?;
        task.candidates.extend(seed + 1..vertices.end)?;
        task.excluded.extend(vertices.start..seed)?;
        Ok(task)
    }
}

/// The numbers in the core of those `originals` that it has, ascending.
fn find_all(core: &Core, originals: &[u32], control: &Control) -> Result<Vec<u32>> {
    let searched = if originals.is_empty() { 0..0 } else { core.vertices() };
    let found = searched.filter(|&vertex| originals.binary_search(&core.original(vertex)).is_ok());
    Ok(control.memory.collect(found)?.into_vec())
}
