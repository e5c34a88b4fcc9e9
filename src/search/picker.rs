//! The first of a seed's plexes, however many they are.
//!
//! The plan's peeled graph must be in the order of the precedence, and no plex among its free vertices may be larger than
//! its least size. A few plexes are listed and compared. Among many, each candidate in turn joins the members, and
//! stays if some plex remains, until those are few.
//!
//! Taking vertices only takes plexes away. So a pick that is still free is still the first, and a thread may work
//! ahead of its turn.

use super::scout::Outcome;
use super::{Event, Scout, Task};
use crate::error::Result;
use crate::graph::Precedence;
use crate::memory::Buffer;

impl Scout<'_> {
    /// It is ascending, and in the whole graph's numbers.
    pub fn pick(&mut self, unit: u64, precedence: Precedence) -> Result<Option<Buffer<u32>>> {
        while (self.poll)()?
            && let Some(root) = self.root(unit)?
        {
            let mut first = Buffer::default();
            if self.first_in(root, precedence, &mut first)? == Outcome::Exhausted {
                return Ok((!first.is_empty()).then_some(first));
            }
        }
        Ok(None)
    }

    fn first_in(
        &mut self,
        mut task: Task,
        precedence: Precedence,
        first: &mut Buffer<u32>,
    ) -> Result<Outcome> {
        if task.floor.is_none() && self.dive(&task, first)? {
            return Ok(Outcome::Exhausted);
        }
        let outcome = self.first_of_few(&task, precedence, first)?;
        if outcome != Outcome::Enough {
            return Ok(outcome);
        }
        self.harvest.events.note(Event::Whittled);
        if let Some(floor) = task.floor {
            task.candidates = self.reach(&task.members, floor)?;
        }
        self.control.pace().sort_by(&mut task.candidates, &|a, b| b.cmp(a))?;
        while let Some(vertex) = task.candidates.pop()
            && !self.is_stale(task.members.iter().chain(&*task.candidates))?
        {
            let child = self.child(&task, vertex)?;
            match self.first_of_few(&child, precedence, first)? {
                Outcome::Enough => task = child,
                Outcome::Exhausted if first.is_empty() => {}
                outcome => return Ok(outcome),
            }
        }
        Ok(Outcome::Stale)
    }

    /// Adds the first candidate that can join, again and again. If that makes a plex large enough, no other comes before
    /// it. At 2k − 1 members it often does.
    fn dive(&self, task: &Task, first: &mut Buffer<u32>) -> Result<bool> {
        let problem = &self.plan.problem;
        if task.members.len() > 1 || problem.rules().shared_by_strangers() > 1 {
            return Ok(false);
        }
        let mut task = Task::of(
            task.members.iter().copied(),
            task.candidates.iter().copied(),
            [],
            &self.control.memory,
        )?;
        while task.members.len() < problem.min_size() {
            let Some(&next) = task.candidates.iter().min() else { return Ok(false) };
            task = self.child(&task, next)?;
        }
        first.extend(task.members.iter().map(|&member| problem.peeled.original(member)))?;
        first.sort_unstable();
        Ok(true)
    }

    fn first_of_few(
        &mut self,
        task: &Task,
        precedence: Precedence,
        first: &mut Buffer<u32>,
    ) -> Result<Outcome> {
        let (problem, memory) = (&self.plan.problem, &self.control.memory);
        let (few, mut seen) = (problem.tuning.few_ties, 0);
        first.clear();
        self.search(
            task,
            &mut |plexes| {
                let best = plexes.iter().min_by(|a, b| precedence.sets(a, b));
                if let Some(plex) = best.filter(|plex| precedence.sets(plex, first).is_lt()) {
                    *first = memory.copy(plex)?;
                }
                seen += plexes.len();
                Ok(seen <= few)
            },
            &|_| Ok(()),
        )
    }

    /// The task with one more member, and with the candidates that could join its members.
    fn child(&self, task: &Task, vertex: u32) -> Result<Task> {
        let (problem, mut pace) = (&self.plan.problem, self.control.pace());
        let mut child = Task::of(task.members.iter().copied().chain([vertex]), [], [], &self.control.memory)?;
        let strangers =
            |a: u32| child.members.iter().filter(move |&&b| a != b && !problem.peeled.adjacent(a, b));
        let full = child.members.iter().copied().filter(|&member| strangers(member).count() + 1 >= problem.k);
        let full = self.control.memory.collect(full)?;
        for &other in task.candidates.iter().filter(|&&other| other != vertex) {
            if full.iter().all(|&member| problem.peeled.adjacent(member, other))
                && (child.members.len() < problem.k || strangers(other).count() < problem.k)
                && !problem.is_taken(other)
            {
                child.candidates.push(other)?;
            }
            pace.tick(child.members.len())?;
        }
        Ok(Task { floor: task.floor.map(|_| vertex + 1), ..child })
    }

    /// The free vertices from `floor` on that could be in a plex with the members of an open task.
    fn reach(&self, members: &[u32], floor: u32) -> Result<Buffer<u32>> {
        let (problem, memory, mut pace) = (&self.plan.problem, &self.control.memory, self.control.pace());
        let is_free =
            |vertex: &u32| *vertex >= floor && !problem.is_taken(*vertex) && !members.contains(vertex);
        if self.plan.connected_in.is_none() {
            return memory.collect((floor..problem.peeled.vertices().end).filter(is_free));
        }
        let mut reached = memory.empty();
        for _ in 0..problem.rules().diameter() {
            let (mut is_met, mut further) =
                (memory.zeroed::<bool>(problem.peeled.vertices().end as usize)?, memory.empty());
            for &vertex in members.iter().chain(&*reached) {
                let neighbors = problem.peeled.neighbors(vertex);
                let is_new = |&vertex: &u32| !std::mem::replace(&mut is_met[vertex as usize], true);
                further.extend(neighbors.iter().copied().filter(is_free).filter(is_new))?;
                pace.tick(neighbors.len())?;
            }
            reached = further;
        }
        Ok(reached)
    }
}
