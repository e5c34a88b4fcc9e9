//! A whole search as numbered units of work.
//!
//! A unit is a seed of the peeled graph. Restrictions are applied to its root node, so that no engine needs
//! to know of them.

use std::ops::Range;
use std::sync::Arc;

use super::roots::{self, Shard};
use super::rules::Rules;
use super::{Criteria, Problem, Taken, Task, Tuning};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Graph, Peeled, Precedence, Subgraph};

pub struct Plan {
    pub problem: Problem,
    pub(super) seeds: Range<u32>,
    /// The vertices that every result holds, by their numbers in the peeled graph.
    pub(super) required: Vec<u32>,
    pub(super) shard: Shard,
    /// The graph, if results must be connected and their size does not make them so.
    pub(super) connected_in: Option<Graph>,
    /// Whether q was below 2k − 1 at the start. With required vertices there is then one unit, which
    /// grows from them.
    pub(super) grows: bool,
    /// Starts where the largest plexes are likely to be.
    pub densest_first: bool,
}

/// The peeled graph in which the plexes lie, and whatever extends them.
pub fn peeled_for(graph: &Graph, criteria: &Criteria, control: &Control) -> Result<Peeled> {
    let rules = criteria.rules(graph.vertex_count());
    let anchor = criteria.containing.iter().min_by_key(|&&vertex| graph.neighbors(vertex).len());
    match anchor.filter(|_| criteria.connected || rules.is_local()) {
        Some(&anchor) => roots::peeled_around(graph, anchor, rules, control),
        None => graph.peeled(rules.degree() as u32, control),
    }
}

impl Plan {
    pub fn new(graph: &Graph, criteria: &Criteria, tuning: Tuning, control: &Control) -> Result<Self> {
        let (peeled, rules) = (peeled_for(graph, criteria, control)?, criteria.rules(graph.vertex_count()));
        let max_size = criteria.max_size.map_or(usize::MAX, |size| size as usize);
        let problem = Problem::new(peeled, rules.k, rules.q..=max_size, tuning);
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
        let mut peeled = peeled_for(graph, criteria, control)?;
        let (mut arcs, is_free) = ([0; 2], |vertex| !taken.contains(peeled.original(vertex)));
        control.pace().each_of(peeled.vertices(), |vertex| {
            arcs[usize::from(is_free(vertex))] += peeled.neighbors(vertex).len()
        })?;
        // A new ordering pays only once a good part of the peeled graph has gone. But a plex of fewer than k is found only as
        // all that the peeled graph has left.
        if tuning.reorder_ratio * arcs[0] > arcs[1] || rules.q < rules.k {
            peeled = Subgraph::of_peeled(&peeled, is_free, control)?
                .into_peeled(rules.degree() as u32, control)?;
        }
        let mut problem =
            Problem::new(peeled, rules.k, rules.q..=usize::MAX, Tuning { paper: None, ..tuning });
        (problem.taken, problem.wants_any_plex) = (Some(Arc::clone(taken)), true);
        Self::of(problem, &criteria.containing, criteria.connected.then_some(graph), control)
    }

    /// The same, with a least size of its own.
    pub fn twin(&self) -> Self {
        Self {
            problem: self.problem.like_this_in(self.problem.peeled.clone()),
            seeds: self.seeds.clone(),
            required: self.required.clone(),
            connected_in: self.connected_in.clone(),
            ..*self
        }
    }

    /// For a new search, of a size that is no less than the plan began with.
    pub fn restart_at(&self, min_size: usize) {
        self.problem.set_min_size(min_size);
    }

    /// The same plexes, each found from its first member in this order.
    pub fn reordered(&self, precedence: Precedence, control: &Control) -> Result<Self> {
        self.in_peeled(self.problem.peeled.reordered(precedence, control)?, &self.required, control)
    }

    /// The plexes among the free vertices that are `held`, or are the seed of a unit from `first` on, or come after that.
    pub fn among(&self, held: &Taken, first: u64, control: &Control) -> Result<Self> {
        let (problem, first) = (&self.problem, self.seeds.start + first as u32);
        let keep = |vertex| {
            !problem.is_taken(vertex) && (vertex >= first || held.contains(problem.peeled.original(vertex)))
        };
        let peeled = Subgraph::of_peeled(&problem.peeled, keep, control)?
            .into_peeled(problem.rules().degree() as u32, control)?;
        self.in_peeled(peeled, &self.required, control)
    }

    /// The plexes of a task that is closed, and has no excluded vertices.
    pub(super) fn within(&self, task: &Task, control: &Control) -> Result<Self> {
        let subgraph =
            Subgraph::within(&self.problem.peeled, control.memory.collect(task.vertices())?, control)?;
        let peeled = subgraph.into_peeled(self.problem.rules().degree() as u32, control)?;
        Ok(Self { densest_first: true, ..self.in_peeled(peeled, &task.members, control)? })
    }

    /// A branch of the plan [`within`](Self::within) a task, in the numbers of this one.
    pub(super) fn renumber(
        &self,
        branch: Task,
        inner: &Self,
        task: &Task,
        control: &Control,
    ) -> Result<Task> {
        let mut own = control
            .memory
            .collect(task.vertices().map(|vertex| (self.problem.peeled.original(vertex), vertex)))?;
        own.sort_unstable();
        let find = |&vertex: &u32| {
            own[own.partition_point(|&(original, _)| original < inner.problem.peeled.original(vertex))].1
        };
        Task::of(branch.members.iter().map(find), branch.candidates.iter().map(find), [], &control.memory)
    }

    /// `required` are numbered as in this plan's peeled graph.
    fn in_peeled(&self, peeled: Peeled, required: &[u32], control: &Control) -> Result<Self> {
        let old = &self.problem;
        let mut containing =
            control.memory.collect(required.iter().map(|&vertex| old.peeled.original(vertex)))?;
        containing.sort_unstable();
        Self::of(old.like_this_in(peeled), &containing, self.connected_in.as_ref(), control)
    }

    fn of(
        problem: Problem,
        containing: &[u32],
        connected_in: Option<&Graph>,
        control: &Control,
    ) -> Result<Self> {
        let grows = !problem.rules().is_local();
        let required = find_all(&problem.peeled, containing, control)?;
        let mut seeds = problem.peeled.vertices();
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
        })
    }

    pub fn units(&self) -> u64 {
        self.seeds.len() as u64
    }

    pub(super) fn seed(&self, unit: u64) -> u32 {
        if self.densest_first { self.seeds.end - 1 - unit as u32 } else { self.seeds.start + unit as u32 }
    }

    /// The unit that a task has come from, in a plan that takes its seeds in order.
    pub fn unit_of(&self, task: &Task) -> u64 {
        task.members
            .iter()
            .min()
            .map_or(u64::MAX, |&seed| (seed.min(self.seeds.end - 1) - self.seeds.start).into())
    }

    /// A guess at a unit's work, relative to the others'. It is 0 only if there is none.
    pub fn effort(&self, unit: u64) -> f64 {
        let ring = self.problem.peeled.later(self.seed(unit)).len();
        let to_spare = (ring + self.problem.k + 1).saturating_sub(self.problem.min_size());
        (to_spare.max(usize::from(self.grows)) as f64).powi(3)
    }

    /// From now on, smaller plexes may be left out.
    pub fn raise_min_size(&self, min_size: usize) {
        self.problem.raise_min_size(min_size);
    }

    /// Whether the seed shares enough neighbours with each required vertex.
    pub(super) fn is_near_required(&self, seed: u32) -> bool {
        let (peeled, rules) = (&self.problem.peeled, self.problem.rules());
        self.required.iter().filter(|&&vertex| vertex != seed).all(|&vertex| {
            let shared = peeled.later(seed).iter().filter(|&&other| peeled.adjacent(vertex, other)).count();
            shared >= rules.shared_by_pair(peeled.adjacent(seed, vertex))
        })
    }
}

/// The numbers in the peeled graph of those `originals` that it has, ascending.
fn find_all(peeled: &Peeled, originals: &[u32], control: &Control) -> Result<Vec<u32>> {
    let searched = if originals.is_empty() { 0..0 } else { peeled.vertices() };
    let found = searched.filter(|&vertex| originals.binary_search(&peeled.original(vertex)).is_ok());
    Ok(control.memory.collect(found)?.into_vec())
}
