//! One thread's search of a single seed, which it may leave as soon as it has seen enough.

use super::engines::suits_needs;
use super::roots::Shard;
use super::{Event, Harvest, Plan, Searcher, Sets, Task, Wanted};
use crate::control::Control;
use crate::error::Result;
use crate::lanes::InstructionSet;

/// Called between slices. It returns whether the search is still wanted.
pub type Poll<'a> = &'a dyn Fn() -> Result<bool>;

/// Sees some plexes, and returns whether it wants more.
pub type Visit<'a> = &'a mut dyn FnMut(&Sets) -> Result<bool>;

/// Called between slices too, with a way to take branches off the search for other threads.
pub type Share<'a> = &'a dyn Fn(&mut dyn FnMut() -> Result<Option<Task>>) -> Result<()>;

/// How the search of a task ended.
#[derive(PartialEq)]
pub enum Outcome {
    Exhausted,
    Enough,
    /// A vertex of the task has been taken since, or the search is no longer wanted.
    Stale,
}

pub struct Scout<'a> {
    pub(super) plan: &'a Plan,
    searcher: Searcher<'a>,
    pub harvest: Harvest,
    instructions: InstructionSet,
    pub(super) control: &'a Control,
    pub(super) poll: Poll<'a>,
}

impl<'a> Scout<'a> {
    pub fn new(
        plan: &'a Plan,
        instructions: InstructionSet,
        control: &'a Control,
        poll: Poll<'a>,
    ) -> Result<Self> {
        let searcher = Searcher::new(plan, instructions, &control.memory)?;
        let harvest = Harvest::new(Wanted::Members, &plan.problem, &control.memory);
        Ok(Self { plan, searcher, harvest, instructions, control, poll })
    }

    /// The unit's root, which below 2k − 1 is open.
    pub fn root(&mut self, unit: u64) -> Result<Option<Task>> {
        let (plan, seed) = (self.plan, self.plan.seed(unit));
        // With required vertices, growth starts from those, and the seed is only its floor.
        let first = if plan.grows && !plan.required.is_empty() { &plan.required[..] } else { &[seed] };
        if first.iter().any(|&vertex| plan.problem.is_taken(vertex)) {
            Ok(None)
        } else if plan.grows {
            Ok(Some(Task {
                floor: Some(seed),
                ..Task::of(first.iter().copied(), [], [], &self.control.memory)?
            }))
        } else {
            self.searcher.root(seed, Shard::WHOLE, &mut self.harvest, self.control)
        }
    }

    /// The engines are slow on a root that is wide and sparse, as most are at the sizes that groups go down to. Such a
    /// root is searched as a graph of its own, whose peeled graph is smaller and whose seeds have short rings.
    pub fn search(&mut self, task: &Task, visit: Visit, share: Share) -> Result<Outcome> {
        let (plan, control) = (self.plan, self.control);
        if task.members.is_empty() {
            return Ok(Outcome::Exhausted);
        }
        // A short ring leaves little to choose, however many the far candidates. Up to k = 2, only a hub's is long.
        let ring = plan.problem.peeled.later(task.members[0]).len().min(task.width());
        let width =
            if plan.problem.k > 2 && ring > plan.problem.min_size() { task.width() } else { ring / 4 };
        if plan.grows || suits_needs(&plan.problem, task) || width <= plan.problem.tuning.narrow_root {
            return self.search_whole(task, visit, share);
        }
        self.harvest.events.note(Event::SplitRoot);
        let inner = plan.within(task, control)?;
        let (mut scout, mut outcome) =
            (Scout::new(&inner, self.instructions, control, self.poll)?, Outcome::Exhausted);
        let share_inner = |give_away: &mut dyn FnMut() -> Result<Option<Task>>| {
            share(&mut || give_away()?.map(|branch| plan.renumber(branch, &inner, task, control)).transpose())
        };
        let mut units = 0..inner.units();
        while outcome == Outcome::Exhausted
            && let Some(unit) = units.next()
        {
            if self.is_stale(task.members.iter())? {
                outcome = Outcome::Stale;
            } else if let Some(root) = scout.root(unit)? {
                outcome = scout.search_whole(&root, visit, &share_inner)?;
            }
        }
        self.harvest.events.merge(&scout.harvest.events);
        Ok(outcome)
    }

    /// Whether a search of these vertices should end.
    pub(super) fn is_stale<'v>(&self, mut vertices: impl Iterator<Item = &'v u32>) -> Result<bool> {
        Ok(!(self.poll)()? || vertices.any(|&vertex| self.plan.problem.is_taken(vertex)))
    }

    fn search_whole(&mut self, task: &Task, visit: Visit, share: Share) -> Result<Outcome> {
        let control = self.control;
        let candidates = if task.floor.is_some() { &[] } else { &task.candidates[..] };
        let excluded = task.excluded.iter().copied().filter(|_| task.floor.is_some());
        let copy =
            Task::of(task.members.iter().copied(), candidates.iter().copied(), excluded, &control.memory)?;
        self.searcher.start_task(Task { floor: task.floor, ..copy }, control)?;
        let outcome = loop {
            let has_more = self.searcher.advance(&mut self.harvest, control)?;
            let wants_more = self.harvest.batch.is_empty() || visit(&self.harvest.batch)?;
            self.harvest.batch.truncate(0);
            if !wants_more {
                break Outcome::Enough;
            } else if !has_more {
                break Outcome::Exhausted;
            } else if self.is_stale(task.members.iter().chain(candidates))? {
                break Outcome::Stale;
            }
            share(&mut || self.searcher.give_away(1, control))?;
        };
        self.searcher.stop_engine(control).map(|()| outcome)
    }
}
