//! One plex for each seed, and the same one however the engine searches.
//!
//! No plex among the free vertices may be larger than the plan's least size. The pick is then the
//! first by members of those in the seed's root. It stays the pick when other vertices are taken, so
//! a thread may work ahead of its turn. Below 2k − 1 a seed has many roots, and the first that has a
//! plex counts. Which that is depends on what is taken.

use super::roots::Shard;
use super::{Harvest, Plan, Searcher, Task, Wanted};
use crate::control::Control;
use crate::error::Result;
use crate::lanes::InstructionSet;
use crate::memory::Buffer;

/// Called between slices. It returns whether the pick is still wanted.
pub type Poll<'a> = &'a dyn Fn() -> Result<bool>;

pub struct Picker<'a> {
    plan: &'a Plan,
    searcher: Searcher<'a>,
    pub harvest: Harvest,
    control: &'a Control,
    poll: Poll<'a>,
}

/// How the search of a task ended.
#[derive(PartialEq)]
enum Outcome {
    Exhausted,
    Enough,
    /// A vertex of the task has been taken since, or the pick is no longer wanted.
    Stale,
}

impl<'a> Picker<'a> {
    pub fn new(
        plan: &'a Plan,
        instructions: InstructionSet,
        control: &'a Control,
        poll: Poll<'a>,
    ) -> Result<Self> {
        let searcher = Searcher::new(plan, instructions, &control.memory)?;
        let harvest = Harvest::new(Wanted::Members, &plan.problem, &control.memory);
        Ok(Self { plan, searcher, harvest, control, poll })
    }

    /// The unit's plex, ascending and in the whole graph's numbers.
    pub fn pick(&mut self, unit: u64) -> Result<Option<Buffer<u32>>> {
        let (plan, seed, control) = (self.plan, self.plan.seed(unit), self.control);
        // With required vertices, growth starts from those, and the seed is only its floor.
        let is_a_member = !plan.grows || plan.required.is_empty();
        'afresh: while !(is_a_member && plan.problem.is_taken(seed)) && (self.poll)()? {
            let mut root = self.searcher.root(seed, Shard::WHOLE, &mut self.harvest, control)?;
            while let Some(task) = root
                .take()
                .map_or_else(|| self.searcher.grow(&mut self.harvest, control), |root| Ok(Some(root)))?
            {
                let mut first = control.memory.empty();
                if self.first_in(task, &mut first)? == Outcome::Stale {
                    continue 'afresh;
                } else if !first.is_empty() {
                    return Ok(Some(first));
                }
            }
            break;
        }
        Ok(None)
    }

    /// A few ties are listed. Among many, each candidate in turn joins if some plex then remains.
    fn first_in(&mut self, mut task: Task, first: &mut Buffer<u32>) -> Result<Outcome> {
        let (problem, memory) = (&self.plan.problem, &self.control.memory);
        let few = problem.tuning.slice + 4 * task.candidates.len();
        match self.search(&task, few, first)? {
            Outcome::Enough => {}
            outcome => return Ok(outcome),
        }
        let original = |vertex: &u32| problem.core.original(*vertex);
        self.control.pace().sort_by(&mut task.candidates, &|a, b| original(b).cmp(&original(a)))?;
        while task.members.len() < first.len()
            && let Some(vertex) = task.candidates.pop()
        {
            task.members.push(vertex)?;
            if first.binary_search(&original(&vertex)).is_err() {
                let mut earlier = memory.empty();
                match self.search(&task, 1, &mut earlier)? {
                    Outcome::Stale => return Ok(Outcome::Stale),
                    _ if earlier.is_empty() => task.members.truncate(task.members.len() - 1),
                    _ => *first = earlier,
                }
            }
        }
        Ok(Outcome::Exhausted)
    }

    /// Keeps in `first` the first by members of the task's plexes, until it has seen `enough`.
    fn search(&mut self, task: &Task, enough: usize, first: &mut Buffer<u32>) -> Result<Outcome> {
        let (problem, control, mut seen) = (&self.plan.problem, self.control, 0);
        let (members, candidates) = (task.members.iter().copied(), task.candidates.iter().copied());
        self.searcher.start_engine(Task::of(members, candidates, [], &control.memory)?, control)?;
        let mut next_poll = self.harvest.work;
        while self.searcher.is_engine_busy() {
            self.searcher.advance_engine(&mut self.harvest, control)?;
            let batch = &mut self.harvest.batch;
            if let Some(plex) = batch.iter().min().filter(|&plex| first.is_empty() || plex < &first[..]) {
                *first = control.memory.copy(plex)?;
            }
            seen += batch.len();
            batch.truncate(0);
            self.harvest.work += 1;
            let is_due = self.harvest.work >= next_poll && self.searcher.is_engine_busy();
            if seen >= enough {
                return self.searcher.stop_engine(control).map(|()| Outcome::Enough);
            } else if is_due && (!(self.poll)()? || task.vertices().any(|vertex| problem.is_taken(vertex))) {
                return self.searcher.stop_engine(control).map(|()| Outcome::Stale);
            } else if is_due {
                next_poll = self.harvest.work + problem.tuning.slice as u64;
            }
        }
        control.check().map(|()| Outcome::Exhausted)
    }
}
