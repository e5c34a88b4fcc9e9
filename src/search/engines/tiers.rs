//! The engine: it sends each node to the tier that suits its width, and always works on the
//! narrowest tier that has something to do, which makes the whole a depth-first search.

use super::Engine;
use super::kernel::{Kernel, Role};
use super::sparse::Split;
use super::wide::Wide;
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::{Budget, Buffer};
use crate::search::roots::Workspace;
use crate::search::{Harvest, Problem, Task};

pub struct Tiers<'a, I: Isa> {
    problem: &'a Problem,
    splits: Buffer<Split>,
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
            wide: Wide::new(memory),
            kernel: Kernel::new(isa, memory),
            space: Workspace::new(problem, memory)?,
            weight: 1,
            labels: memory.empty(),
        })
    }

    fn load(&mut self, mut task: Task, pace: &mut Pace) -> Result<()> {
        let (problem, isa, width) = (self.problem, self.kernel.isa(), task.width());
        if width <= problem.tuning.kernel_width {
            self.labels.clear();
            self.labels.extend(task.vertices())?;
            self.space.matrix.induce(
                isa,
                &problem.core,
                &self.labels,
                width,
                &mut self.space.scratch,
                pace,
            )?;
            let roles = [
                (&task.members, Role::Member),
                (&task.candidates, Role::Candidate),
                (&task.excluded, Role::Excluded),
            ];
            let vertices = roles
                .into_iter()
                .flat_map(|(labels, role)| labels.iter().map(move |&label| (label, role, 0)));
            self.kernel.load(problem, &self.space.matrix, std::iter::empty(), vertices)?;
        } else {
            if width.saturating_mul(width - task.excluded.len()) > problem.tuning.matrix_bits {
                match Split::new(problem, task, pace)? {
                    Ok(split) => return self.splits.push(split),
                    Err(unsplit) => task = unsplit,
                }
            }
            self.wide.load(isa, problem, &task, &mut self.space, pace)?;
        }
        Ok(())
    }

    fn next_child_of_split(&mut self, depth: usize, pace: &mut Pace) -> Result<Task> {
        let child = self.splits[depth].next_child(self.problem, &mut self.space, pace)?;
        if self.splits[depth].is_done() {
            self.splits.remove(depth);
        }
        Ok(child)
    }
}

impl<I: Isa> Engine for Tiers<'_, I> {
    fn root(&mut self, seed: u32, harvest: &mut Harvest, control: &Control) -> Result<Option<Task>> {
        self.space.root(self.kernel.isa(), self.problem, seed, &mut harvest.events, &mut control.pace())
    }

    fn start(&mut self, task: Task, control: &Control) -> Result<()> {
        self.weight = task.weight;
        self.load(task, &mut control.pace())
    }

    fn pending(&self) -> usize {
        self.splits.len() + self.wide.pending() + self.kernel.pending()
    }

    fn advance(&mut self, harvest: &mut Harvest, control: &Control) -> Result<()> {
        let mut pace = control.pace();
        harvest.weight = self.weight;
        if self.kernel.pending() > 0 {
            self.kernel.advance(self.problem, harvest)?;
        } else if self.wide.pending() > 0 {
            self.wide.step(self.problem, &mut self.kernel, &mut self.space, harvest, &mut pace)?;
        } else if let Some(deepest) = self.splits.len().checked_sub(1) {
            let child = self.next_child_of_split(deepest, &mut pace)?;
            self.load(child, &mut pace)?;
        }
        Ok(())
    }

    fn give_away(&mut self, control: &Control) -> Result<Task> {
        let task = if !self.splits.is_empty() {
            self.next_child_of_split(0, &mut control.pace())?
        } else if self.wide.pending() > 0 {
            self.wide.give_away()?
        } else {
            self.kernel.give_away()?
        };
        Ok(Task { weight: task.weight * self.weight, ..task })
    }
}
