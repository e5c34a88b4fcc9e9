//! One thread's way through the units of a plan.

use super::engines::{self, Engine};
use super::roots::{Growth, Pieces, Shard};
use super::{Harvest, Plan, Sets, Task, Wanted};
use crate::control::Control;
use crate::error::Result;
use crate::graph::Graph;
use crate::lanes::InstructionSet;
use crate::memory::Budget;

/// What starting a unit, or a step of growth, counts for on the kernel's clock.
const STEP_WORK: u64 = 4;

/// It runs a slice at a time, so that its driver can poll in between.
pub struct Searcher<'a> {
    plan: &'a Plan,
    growth: Option<Growth<'a>>,
    /// What remains of a seed that is divided among the shards.
    pieces: Option<Pieces>,
    engine: Box<dyn Engine + 'a>,
    /// The graph, if the engine's task may have results that fall apart, and those are unwanted.
    sifts_in: Option<&'a Graph>,
    unsifted: Sets,
}

impl<'a> Searcher<'a> {
    pub fn new(plan: &'a Plan, instructions: InstructionSet, memory: &Budget) -> Result<Self> {
        let growth = plan.grows.then(|| Growth::new(&plan.problem, plan.connected_in.is_some(), memory));
        Ok(Self {
            plan,
            growth: growth.transpose()?,
            pieces: None,
            engine: engines::new(&plan.problem, instructions, memory)?,
            sifts_in: None,
            unsifted: Sets::new(memory),
        })
    }

    /// The searcher must be idle, as for [`start_task`](Self::start_task).
    pub fn start_unit(&mut self, unit: u64, harvest: &mut Harvest, control: &Control) -> Result<()> {
        let (plan, seed) = (self.plan, self.plan.seed(unit));
        let from_end = plan.seeds.end - seed;
        let is_divided = plan.shard.divides(from_end);
        if !(is_divided || plan.shard.owns(from_end.into())) {
            return Ok(());
        }
        let root = self.root(seed, if is_divided { plan.shard } else { Shard::WHOLE }, harvest, control)?;
        match root {
            Some(root) if is_divided => self.pieces = Some(Pieces::new(plan.shard, from_end, root)),
            Some(root) => self.start_engine(root, control)?,
            None => {}
        }
        Ok(())
    }

    /// The seed's root node. If it must be grown, [`advance`](Self::advance) may make its tasks instead.
    pub(super) fn root(
        &mut self,
        seed: u32,
        shard: Shard,
        harvest: &mut Harvest,
        control: &Control,
    ) -> Result<Option<Task>> {
        let plan = self.plan;
        harvest.work += STEP_WORK;
        let grows = !plan.problem.rules().is_local() || !plan.required.is_empty();
        let Some(growth) = self.growth.as_mut().filter(|_| grows) else {
            return self.local_root(seed, harvest, control);
        };
        let members = if plan.required.is_empty() { &[seed] } else { &plan.required[..] };
        let open = Task::of(members.iter().copied(), [], [], &control.memory)?;
        growth.start(open, seed, shard.stripe(plan.seeds.end - seed), &mut control.pace())
    }

    fn local_root(&mut self, seed: u32, harvest: &mut Harvest, control: &Control) -> Result<Option<Task>> {
        if !self.plan.is_near_required(seed) {
            return Ok(None);
        }
        let (root, required) = (self.engine.root(seed, harvest, control)?, &self.plan.required);
        let Some(mut root) = root else { return Ok(None) };
        let width = root.width();
        if !required.is_empty() {
            root.candidates.retain(|vertex| required.binary_search(vertex).is_err());
            root.members.extend(required.iter().copied().filter(|&vertex| vertex != seed))?;
        }
        Ok((root.width() == width).then_some(root))
    }

    /// Takes on a task that another searcher gave away.
    pub fn start_task(&mut self, task: Task, control: &Control) -> Result<()> {
        let closed = match self.growth.as_mut().zip(task.floor) {
            Some((growth, floor)) => growth.start(task, floor, [0, 1], &mut control.pace())?,
            None => Some(task).filter(|task| task.width() > 0),
        };
        closed.map_or(Ok(()), |task| self.start_engine(task, control))
    }

    fn start_engine(&mut self, mut task: Task, control: &Control) -> Result<()> {
        if self.plan.problem.wants_any_plex {
            task.excluded.clear();
        }
        let problem = &self.plan.problem;
        self.sifts_in = self.plan.connected_in.as_ref().filter(|_| {
            task.members.len() < problem.k
                || !is_connected(&task.members, problem.k, |a, b| problem.peeled.adjacent(a, b))
        });
        self.engine.start(task, control)
    }

    /// Searches for about a tenth of a millisecond, or until the harvest's batch is full. Returns
    /// whether work may remain.
    pub fn advance(&mut self, harvest: &mut Harvest, control: &Control) -> Result<bool> {
        let (end, mut pace) = (harvest.work + self.plan.problem.tuning.slice as u64, control.pace());
        loop {
            if self.is_engine_busy() {
                self.advance_engine(harvest, control)?;
            } else if let Some(piece) = self.next_piece(control)? {
                self.start_engine(piece, control)?;
            } else if let Some(growth) = self.growth.as_mut().filter(|growth| growth.is_busy()) {
                if let Some(task) = growth.step(harvest, &mut pace)? {
                    harvest.work += task.width() as u64 / 4;
                    self.start_engine(task, control)?;
                }
            } else {
                return Ok(false);
            }
            harvest.work += STEP_WORK;
            if harvest.work >= end || harvest.batch.is_full() {
                return Ok(true);
            }
        }
    }

    fn is_engine_busy(&self) -> bool {
        self.engine.pending() > 0
    }

    /// Drops what the engine has left to do.
    pub(super) fn stop_engine(&mut self, control: &Control) -> Result<()> {
        while self.is_engine_busy() {
            self.engine.skip(self.engine.branches()[0], control)?;
        }
        Ok(())
    }

    fn advance_engine(&mut self, harvest: &mut Harvest, control: &Control) -> Result<()> {
        let Some(graph) = self.sifts_in else { return self.engine.advance(harvest, control) };
        let wanted = std::mem::replace(&mut harvest.wanted, Wanted::Members);
        std::mem::swap(&mut harvest.batch, &mut self.unsifted);
        self.engine.advance(harvest, control)?;
        std::mem::swap(&mut harvest.batch, &mut self.unsifted);
        harvest.wanted = wanted;
        for plex in self.unsifted.iter() {
            if is_connected(plex, self.plan.problem.k, |a, b| graph.neighbors(a).binary_search(&b).is_ok()) {
                harvest.add(plex.iter().copied())?;
            }
            harvest.work += 1;
        }
        self.unsifted.truncate(0);
        Ok(())
    }

    /// Gives away the pending branch that is nearest the root, as long as `keep` others remain.
    pub fn give_away(&mut self, keep: usize, control: &Control) -> Result<Option<Task>> {
        let pending = self.engine.pending();
        if let Some(growth) = self.growth.as_mut().filter(|growth| growth.is_busy()) {
            return growth.give_away().map(Some);
        } else if pending >= keep
            && let Some(piece) = self.next_piece(control)?
        {
            return Ok(Some(piece));
        }
        (pending > keep).then(|| self.engine.give_away(control)).transpose()
    }

    /// How many branches of one node are the next that would be given away, and about how many
    /// vertices each has.
    pub fn branches(&self) -> [usize; 2] {
        match self.growth.as_ref().map(Growth::branches) {
            Some(branches @ 1..) => [branches; 2],
            _ if self.pieces.is_some() => [1, 1],
            _ => self.engine.branches(),
        }
    }

    /// Drops so many of the [`branches`](Self::branches).
    pub fn skip(&mut self, branches: usize, control: &Control) -> Result<()> {
        match self.growth.as_mut().filter(|growth| growth.is_busy()) {
            _ if branches == 0 => {}
            Some(growth) => growth.skip(branches),
            None if self.pieces.is_some() => drop(self.next_piece(control)?),
            None => self.engine.skip(branches, control)?,
        }
        Ok(())
    }

    fn next_piece(&mut self, control: &Control) -> Result<Option<Task>> {
        let Some(pieces) = &mut self.pieces else { return Ok(None) };
        let piece = pieces.next(&self.plan.problem, &control.memory)?;
        self.pieces.take_if(|_| piece.is_none());
        Ok(piece)
    }
}

/// In a k-plex, a connected part of k vertices has a neighbour of every other member.
fn is_connected(plex: &[u32], k: usize, adjacent: impl Fn(u32, u32) -> bool) -> bool {
    let (mut order, mut reached, mut read) = ([0; 2 * crate::MAX_K as usize], 1, 0);
    let Some(order) = order.get_mut(..plex.len()).filter(|_| plex.len() < 2 * k - 1) else { return true };
    order.copy_from_slice(plex);
    while read < reached && reached < k {
        let unreached = reached..order.len();
        for i in unreached {
            if adjacent(order[read], order[i]) {
                order.swap(i, reached);
                reached += 1;
            }
        }
        read += 1;
    }
    reached >= k.min(plex.len())
}
