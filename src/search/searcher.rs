//! One thread's way through the units of a plan.

use super::engines::small::Small;
use super::engines::{self, Engine};
use super::roots::Pieces;
use super::{Harvest, Plan, Task};
use crate::control::Control;
use crate::error::Result;
use crate::lanes::InstructionSet;
use crate::memory::Budget;

/// It runs a slice at a time, so that its driver can poll in between.
pub struct Searcher<'a> {
    plan: &'a Plan,
    engine: Box<dyn Engine + 'a>,
    /// What remains of a seed that is divided among the shards.
    pieces: Option<Pieces>,
    small: Option<Small<'a>>,
}

impl<'a> Searcher<'a> {
    pub fn new(plan: &'a Plan, instructions: InstructionSet, memory: &Budget) -> Result<Self> {
        let engine = engines::new(&plan.problem, instructions, memory)?;
        let small = plan.small.as_ref().map(|small| Small::new(small, memory));
        Ok(Self { plan, engine, pieces: None, small })
    }

    /// The searcher must be idle, as for [`start_task`](Self::start_task).
    pub fn start_unit(&mut self, unit: u64, harvest: &mut Harvest, control: &Control) -> Result<()> {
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
        let root = if !plan.problem.rules().is_local() {
            Some(plan.root_of_everything(seed, &control.memory)?)
        } else {
            self.engine.root(seed, harvest, control)?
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
