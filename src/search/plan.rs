//! A whole search as numbered units of work.
//!
//! A unit is a seed of the core. Restrictions are applied to its root node, so that no engine needs
//! to know of them.

use std::ops::Range;
use std::sync::Arc;

use super::roots::{self, Shard};
use super::rules::Rules;
use super::{Criteria, Problem, Taken, Task, Tuning};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Core, Graph, Precedence, Subgraph};

pub struct Plan {
    pub problem: Problem,
    pub(super) seeds: Range<u32>,
    /// The vertices that every result holds, by their numbers in the core.
    pub(super) required: Vec<u32>,
    pub(super) shard: Shard,
    /// The graph, if results must be connected and their size does not make them so.
    pub(super) connected_in: Option<Graph>,
    /// Whether q was below 2k − 1 at the start. With required vertices there is then one unit, which
    /// grows from them.
    pub(super) grows: bool,
    /// Starts where the largest plexes are likely to be.
    pub densest_first: bool,
    /// Allows results that are not maximal.
    pub wants_any_plex: bool,
}

/// The core in which the plexes lie, and whatever extends them.
pub fn core_for(graph: &Graph, criteria: &Criteria, control: &Control) -> Result<Core> {
    let rules = criteria.rules(graph.vertex_count());
    let anchor = criteria.containing.iter().min_by_key(|&&vertex| graph.neighbors(vertex).len());
    match anchor.filter(|_| criteria.connected || rules.is_local()) {
        Some(&anchor) => roots::core_around(graph, anchor, rules, control),
        None => graph.core(rules.degree() as u32, control),
    }
}

impl Plan {
    pub fn new(graph: &Graph, criteria: &Criteria, tuning: Tuning, control: &Control) -> Result<Self> {
        let (core, rules) = (core_for(graph, criteria, control)?, criteria.rules(graph.vertex_count()));
        let max_size = criteria.max_size.map_or(usize::MAX, |size| size as usize);
        let problem = Problem::new(core, rules.k, rules.q..=max_size, tuning);
        let plan = Self::of(problem, &criteria.containing, criteria.connected.then_some(graph), control)?;
        Ok(Self { shard: criteria.shard, ..plan })
    }

    /// For a [`Scout`](super::Scout): the plexes among the vertices that are not taken.
    pub fn without(
        taken: &Arc<Taken>,
        graph: &Graph,
        criteria: &Criteria,
        tuning: Tuning,
        control: &Control,
    ) -> Result<Self> {
        let rules = Rules { k: criteria.k as usize, q: criteria.min_size as usize };
        let mut core = core_for(graph, criteria, control)?;
        let (mut arcs, is_free) = ([0; 2], |vertex| !taken.contains(vertex));
        control.pace().each_of(core.vertices(), |vertex| {
            arcs[usize::from(is_free(core.original(vertex)))] += core.neighbors(vertex).len()
        })?;
        // A new ordering pays only once a good part of the core has gone. But a plex of fewer than k is found only as
        // all that the core has left.
        if 16 * arcs[0] > arcs[1] || rules.q < rules.k {
            core = Subgraph::of_core(&core, is_free, control)?.into_core(rules.degree() as u32, control)?;
        }
        let mut problem = Problem::new(core, rules.k, rules.q..=usize::MAX, Tuning { paper: None, ..tuning });
        problem.taken = Some(Arc::clone(taken));
        let plan = Self::of(problem, &criteria.containing, criteria.connected.then_some(graph), control)?;
        Ok(Self { wants_any_plex: true, ..plan })
    }

    /// The same plexes, each found from its first member in this order.
    pub fn reordered(&self, precedence: Precedence, control: &Control) -> Result<Self> {
        self.in_core(self.problem.core.reordered(precedence, control)?, &self.required, control)
    }

    /// The plexes of a task that is closed, and has no excluded vertices.
    pub(super) fn within(&self, task: &Task, control: &Control) -> Result<Self> {
        let subgraph =
            Subgraph::within(&self.problem.core, control.memory.collect(task.vertices())?, control)?;
        let core = subgraph.into_core(self.problem.rules().degree() as u32, control)?;
        Ok(Self { densest_first: true, ..self.in_core(core, &task.members, control)? })
    }

    /// `required` are numbered as in this plan's core.
    fn in_core(&self, core: Core, required: &[u32], control: &Control) -> Result<Self> {
        let old = &self.problem;
        let mut containing =
            control.memory.collect(required.iter().map(|&vertex| old.core.original(vertex)))?;
        containing.sort_unstable();
        let mut problem = Problem::new(core, old.k, old.min_size()..=old.max_size, old.tuning);
        problem.taken = old.taken.clone();
        Ok(Self {
            wants_any_plex: true,
            ..Self::of(problem, &containing, self.connected_in.as_ref(), control)?
        })
    }

    fn of(
        problem: Problem,
        containing: &[u32],
        connected_in: Option<&Graph>,
        control: &Control,
    ) -> Result<Self> {
        let grows = !problem.rules().is_local();
        let required = find_all(&problem.core, containing, control)?;
        let mut seeds = problem.core.vertices();
        if required.len() < containing.len() || problem.max_size < problem.min_size() {
            seeds.end = seeds.start;
        } else if let Some(&first) = required.first() {
            seeds.end = 1 + if grows { seeds.start } else { first };
        }
        Ok(Self {
            problem,
            seeds,
            required,
            shard: Shard::WHOLE,
            connected_in: connected_in.filter(|_| grows).cloned(),
            grows,
            densest_first: false,
            wants_any_plex: false,
        })
    }

    pub fn units(&self) -> u64 {
        self.seeds.len() as u64
    }

    pub(super) fn seed(&self, unit: u64) -> u32 {
        if self.densest_first { self.seeds.end - 1 - unit as u32 } else { self.seeds.start + unit as u32 }
    }

    /// A guess at a unit's work, relative to the others'. It is 0 only if there is none.
    pub fn effort(&self, unit: u64) -> f64 {
        let ring = self.problem.core.later(self.seed(unit)).len();
        let to_spare = (ring + self.problem.k + 1).saturating_sub(self.problem.min_size());
        (to_spare.max(usize::from(self.grows)) as f64).powi(3)
    }

    /// From now on, smaller plexes may be left out.
    pub fn raise_min_size(&self, min_size: usize) {
        self.problem.raise_min_size(min_size);
    }

    /// Whether the seed shares enough neighbours with each required vertex.
    pub(super) fn is_near_required(&self, seed: u32) -> bool {
        let (core, rules) = (&self.problem.core, self.problem.rules());
        self.required.iter().filter(|&&vertex| vertex != seed).all(|&vertex| {
            let shared = core.later(seed).iter().filter(|&&other| core.adjacent(vertex, other)).count();
            shared >= rules.shared_by_pair(core.adjacent(seed, vertex))
        })
    }
}

/// The numbers in the core of those `originals` that it has, ascending.
fn find_all(core: &Core, originals: &[u32], control: &Control) -> Result<Vec<u32>> {
    let searched = if originals.is_empty() { 0..0 } else { core.vertices() };
    let found = searched.filter(|&vertex| originals.binary_search(&core.original(vertex)).is_ok());
    Ok(control.memory.collect(found)?.into_vec())
}
