//! A whole search as numbered units of work, and one thread's way through them.
//!
//! The first units are the seeds of the core. Any after those belong to the search for plexes of
//! fewer than 2k − 1 vertices. Restrictions are applied here, to a seed's root node, so that no
//! engine needs to know of them.

use std::ops::Range;

use super::shard::{Pieces, Shard};
use super::small::{Small, SmallProblem};
use super::{Engine, Harvest, Problem, Task, Tuning, paper, tiers};
use crate::control::Control;
use crate::error::Result;
use crate::graph::{Core, Graph};
use crate::lanes::{InstructionSet, Isa, WithIsa};
use crate::memory::Budget;

/// Which plexes are wanted.
#[derive(Clone, Debug)]
pub struct Criteria {
    pub k: u32,
    pub min_size: u32,
    pub max_size: Option<u32>,
    /// Ascending and distinct.
    pub containing: Vec<u32>,
    pub connected: bool,
    pub shard: Shard,
}

pub struct Plan {
    pub problem: Problem,
    seeds: Range<u32>,
    /// The vertices that every result holds, by their numbers in the core.
    required: Vec<u32>,
    shard: Shard,
    small: Option<SmallProblem>,
    /// Starts where the largest plexes are likely to be.
    pub densest_first: bool,
}

impl Plan {
    pub fn new(graph: &Graph, criteria: &Criteria, tuning: Tuning, control: &Control) -> Result<Self> {
        let Criteria { k, min_size, ref containing, shard, .. } = *criteria;
        let max_size = criteria.max_size.map_or(usize::MAX, |size| size as usize);
        let local_size = min_size.max(2 * k - 1);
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
                    Some(&anchor) => graph.core_around(anchor, k, local_size, control)?,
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

    fn seed(&self, unit: u64) -> Option<u32> {
        let place = u32::try_from(unit).ok().filter(|&place| (place as usize) < self.seeds.len())?;
        Some(if self.densest_first { self.seeds.end - 1 - place } else { self.seeds.start + place })
    }

    /// A guess at a unit's work, relative to the others'. It is 0 only if there is none.
    pub fn effort(&self, unit: u64) -> f64 {
        let Some(seed) = self.seed(unit) else { return 1.0 };
        let problem = &self.problem;
        let to_spare = (problem.core.later(seed).len() + problem.k + 1).saturating_sub(problem.least_size);
        (to_spare as f64).powi(3)
    }

    /// From now on, smaller plexes may be left out.
    pub fn raise_min_size(&self, min_size: usize) {
        self.problem.raised_size.fetch_max(min_size, std::sync::atomic::Ordering::Relaxed);
    }

    pub fn searcher(&self, instructions: InstructionSet, memory: &Budget) -> Result<Searcher<'_>> {
        struct Build<'a, 'b>(&'a Problem, &'b Budget);
        impl<'a> WithIsa for Build<'a, '_> {
            type Output = Result<Box<dyn Engine + 'a>>;
            fn call<I: Isa>(self, isa: I) -> Self::Output {
                Ok(match self.0.tuning.paper {
                    None => Box::new(tiers::Tiers::new(isa, self.0, self.1)?),
                    Some(supports) => Box::new(paper::Paper::new(isa, self.0, supports, self.1)?),
                })
            }
        }
        let engine = instructions.dispatch(Build(&self.problem, memory))?;
        let small = self.small.as_ref().map(|small| Small::new(small, memory));
        Ok(Searcher { plan: self, engine, pieces: None, small })
    }

    /// Whether the seed shares enough neighbours with each required vertex; see `seed.rs`.
    fn is_near_required(&self, seed: u32) -> bool {
        let (core, k, q) = self.problem.parts();
        self.required.iter().filter(|&&vertex| vertex != seed).all(|&vertex| {
            let shared = core.later(seed).iter().filter(|&&other| core.adjacent(vertex, other)).count();
            shared + 2 * k >= q + if core.adjacent(seed, vertex) { 0 } else { 2 }
        })
    }

    /// The root node for plexes that may reach past two hops: all of the core.
    fn root_of_everything(&self, seed: u32, memory: &Budget) -> Result<Task> {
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

/// One thread's search, which runs a slice at a time so that its driver can poll in between.
pub struct Searcher<'a> {
    plan: &'a Plan,
    engine: Box<dyn Engine + 'a>,
    /// What remains of a seed that is divided among the shards.
    pieces: Option<Pieces>,
    small: Option<Small<'a>>,
}

impl Searcher<'_> {
    /// The searcher must be idle, as for [`start_task`](Self::start_task).
    pub fn start_unit(&mut self, unit: u64, control: &Control) -> Result<()> {
        let plan = self.plan;
        let Some(seed) = plan.seed(unit) else {
            let (unit, small) =
                (unit - plan.seeds.len() as u64, self.small.as_mut().expect("the plan has this unit"));
            if plan.shard.owns(unit) {
                small.start(unit);
            }
            return Ok(());
        };
        let from_end = plan.seeds.end - seed;
        let is_divided = plan.shard.divides(from_end);
        if !(is_divided || plan.shard.owns(from_end.into())) || !plan.is_near_required(seed) {
            return Ok(());
        }
        let root = if plan.problem.min_size() + 1 < 2 * plan.problem.k {
            Some(plan.root_of_everything(seed, &control.memory)?)
        } else {
            self.engine.root(seed, control)?
        };
        let Some(mut root) = root else { return Ok(()) };
        if !plan.required.is_empty() {
            let before = root.candidates.len();
            root.candidates.retain(|vertex| plan.required.binary_search(vertex).is_err());
            root.members.extend(plan.required.iter().copied().filter(|&vertex| vertex != seed))?;
            if before - root.candidates.len() < root.members.len() - 1 {
                return Ok(());
            }
        }
        if is_divided {
            self.pieces = Some(Pieces::new(plan.shard, from_end, root));
            return Ok(());
        }
        self.engine.start(root, control)
    }

    /// Takes on a task that another searcher gave away.
    pub fn start_task(&mut self, task: Task, control: &Control) -> Result<()> {
        self.engine.start(task, control)
    }

    /// Searches for about a tenth of a millisecond, or until the harvest's batch is full. Returns
    /// whether work may remain.
    pub fn advance(&mut self, harvest: &mut Harvest, control: &Control) -> Result<bool> {
        if let Some(small) = self.small.as_mut().filter(|small| small.is_busy()) {
            harvest.weight = 1;
            small.advance(&self.plan.problem, harvest, control)?;
            return Ok(small.is_busy());
        }
        if self.engine.pending() == 0
            && let Some(piece) = self.next_piece(control)?
        {
            self.engine.start(piece, control)?;
        }
        self.engine.advance(harvest, control)?;
        Ok(self.engine.pending() > 0 || self.pieces.is_some())
    }

    /// Gives away the pending branch that is nearest the root, as long as `keep` others remain.
    pub fn give_away(&mut self, keep: usize, control: &Control) -> Result<Option<Task>> {
        if self.engine.pending() >= keep
            && let Some(piece) = self.next_piece(control)?
        {
            return Ok(Some(piece));
        }
        (self.engine.pending() > keep).then(|| self.engine.give_away(control)).transpose()
    }

    fn next_piece(&mut self, control: &Control) -> Result<Option<Task>> {
        let Some(pieces) = &mut self.pieces else { return Ok(None) };
        let piece = pieces.next(&self.plan.problem, &control.memory)?;
        self.pieces.take_if(|_| piece.is_none());
        Ok(piece)
    }
}
