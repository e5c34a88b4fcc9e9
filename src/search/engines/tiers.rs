//! The engine: it sends each node to the tier that suits its width, and always works on the
//! narrowest tier that has something to do, which makes the whole a depth-first search.

use super::Engine;
use super::kernel::{Kernel, Role};
use super::needs::{Needs, suits_needs};
use super::sparse::Split;
use super::wide::Wide;
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::{Budget, Buffer};
use crate::search::bit_matrix::BitMatrix;
use crate::search::roots::Workspace;
use crate::search::stats::Event;
use crate::search::{Harvest, Problem, Task, bits};

pub struct Tiers<'a, I: Isa> {
    problem: &'a Problem,
    splits: Buffer<Split>,
    needs: Needs,
    wide: Wide,
    kernel: Kernel<I>,
    space: Workspace<'a>,
    labels: Buffer<u32>,
    /// The weight of the task in hand.
    weight: u64,
}

impl<'a, I: Isa> Tiers<'a, I> {
    pub fn new(isa: I, problem: &'a Problem, memory: &Budget) -> Result<Self> {
        Ok(Self {
            problem,
            splits: memory.empty(),
            needs: Needs::new(memory),
            wide: Wide::new(memory),
            kernel: Kernel::new(isa, memory),
            space: Workspace::new(problem, memory)?,
            weight: 1,
            labels: memory.empty(),
        })
    }

    fn load(&mut self, task: Task, pace: &mut Pace) -> Result<()> {
        let problem = self.problem;
        if task.members.len() + task.candidates.len() < problem.min_size() {
            return Ok(());
        } else if task.width() <= problem.tuning.kernel_width {
            return self.load_kernel(&task, 0, pace);
        }
        match Split::new(problem, task, pace)? {
            Ok(split) if self.is_barren(&split, pace)? => Ok(()),
            Ok(split) => self.splits.push(split),
            Err(task) => self.wide.load(self.kernel.isa(), problem, &task, &mut self.space, pace),
        }
    }

    /// A result without its far vertices is a plex too. If there is none, no child need be made.
    fn is_barren(&mut self, split: &Split, pace: &mut Pace) -> Result<bool> {
        let Self { problem, kernel, space: Workspace { matrix, scratch, .. }, labels, .. } = self;
        let (members, near, most_far) = split.near_part();
        let len = members.len() + near.len();
        if len > problem.tuning.kernel_width {
            return Ok(false);
        }
        labels.clear();
        labels.extend(members.iter().chain(near).copied())?;
        matrix.induce(kernel.isa(), &problem.peeled, labels, len, scratch, pace)?;
        let role = |vertex| match vertex {
            _ if vertex < members.len() => Role::Member,
            _ if vertex < len => Role::Candidate,
            _ => Role::Absent,
        };
        Ok(!kernel.may_hold_plex(problem, matrix, role, most_far, pace)?)
    }

    /// If there are `picks`, each result holds one of that many last candidates, and can hold no more.
    fn load_kernel(&mut self, task: &Task, picks: usize, pace: &mut Pace) -> Result<()> {
        let Self { problem, kernel, space: Workspace { matrix, scratch, .. }, labels, .. } = self;
        labels.clear();
        labels.extend(task.vertices())?;
        matrix.induce(kernel.isa(), &problem.peeled, labels, labels.len(), scratch, pace)?;
        let (candidates, picks) = task.candidates.split_at(task.candidates.len() - picks);
        let roles = [
            (&*task.members, Role::Member),
            (candidates, Role::Candidate),
            (picks, Role::Pick),
            (&*task.excluded, Role::Excluded),
        ];
        let vertices =
            roles.into_iter().flat_map(|(labels, role)| labels.iter().map(move |&label| (label, role, 0)));
        kernel.load(problem, matrix, std::iter::empty(), vertices)
    }

    fn step_split(&mut self, harvest: &mut Harvest, pace: &mut Pace) -> Result<()> {
        let split = self.splits.last_mut().expect("something is pending");
        harvest.events.note(Event::SparseNode);
        if let Some((task, picks)) = split.next_children(self.problem, pace)? {
            harvest.work += task.width() as u64 / 4;
            return self.load_kernel(&task, picks, pace);
        }
        let child = split.next_child(self.problem, &mut self.space, pace)?;
        harvest.work += child.width() as u64 / 4;
        self.forget_if_done(self.splits.len() - 1);
        self.load(child, pace)
    }

    fn forget_if_done(&mut self, depth: usize) {
        if self.splits[depth].branches()[0] == 0 {
            self.splits.remove(depth);
        }
    }
}

impl<I: Isa> Engine for Tiers<'_, I> {
    fn root(&mut self, seed: u32, harvest: &mut Harvest, control: &Control) -> Result<Option<Task>> {
        let (isa, Self { problem, kernel, space, .. }) = (self.kernel.isa(), self);
        let may_hold_plex = |ring: &BitMatrix, alive: &[u64], pace: &mut Pace| {
            let is_too_wide = ring.stride() > problem.tuning.kernel_width / 64;
            let role = |vertex| if bits::contains(alive, vertex) { Role::Candidate } else { Role::Absent };
            Ok(is_too_wide || kernel.may_hold_plex(problem, ring, role, problem.k, pace)?)
        };
        space.root(isa, problem, seed, &mut harvest.events, may_hold_plex, &mut control.pace())
    }

    fn start(&mut self, task: Task, control: &Control) -> Result<()> {
        self.weight = task.weight;
        if task.members.len() < self.problem.min_size() && suits_needs(self.problem, &task) {
            return self.needs.load(self.problem, &task, &mut control.pace());
        }
        self.load(task, &mut control.pace())
    }

    fn pending(&self) -> usize {
        self.needs.pending() + self.splits.len() + self.wide.pending() + self.kernel.pending()
    }

    fn advance(&mut self, harvest: &mut Harvest, control: &Control) -> Result<()> {
        let mut pace = control.pace();
        harvest.weight = self.weight;
        if self.kernel.pending() > 0 {
            self.kernel.advance(self.problem, harvest)?;
        } else if self.needs.pending() > 0 {
            self.needs.advance(self.kernel.isa(), self.problem, harvest, &mut pace)?;
        } else if self.wide.pending() > 0 {
            self.wide.step(self.problem, &mut self.kernel, &mut self.space, harvest, &mut pace)?;
        } else {
            self.step_split(harvest, &mut pace)?;
        }
        Ok(())
    }

    fn give_away(&mut self, control: &Control) -> Result<Task> {
        let task = if let Some(split) = self.splits.first_mut() {
            let child = split.next_child(self.problem, &mut self.space, &mut control.pace())?;
            self.forget_if_done(0);
            child
        } else if self.wide.pending() > 0 {
            self.wide.give_away()?
        } else if self.needs.pending() > 0 {
            self.needs.give_away()?
        } else {
            self.kernel.give_away()?
        };
        Ok(Task { weight: task.weight * self.weight, ..task })
    }

    fn branches(&self) -> [usize; 2] {
        let oldest = self.splits.first().map(Split::branches).or_else(|| self.wide.branches());
        oldest
            .or((self.needs.pending() > 0).then_some([1, self.needs.width()]))
            .unwrap_or_else(|| self.kernel.branches())
    }

    fn skip(&mut self, branches: usize, _: &Control) -> Result<()> {
        if let Some(split) = self.splits.first_mut() {
            split.skip(branches);
            self.forget_if_done(0);
        } else if self.wide.pending() > 0 {
            self.wide.skip(branches);
        } else if self.needs.pending() > 0 {
            self.needs.skip();
        } else {
            self.kernel.skip(branches);
        }
        Ok(())
    }
}
