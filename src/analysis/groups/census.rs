//! All the plexes of one size among the free vertices, listed in degeneracy order, a while at a time.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use parking_lot::Mutex;

use crate::Graph;
use crate::control::Control;
use crate::error::Result;
use crate::run::Board;
use crate::search::{Plan, Scout, Sets, Taken, Task, Tuning};

/// So many times the usual number of plexes are held if few seeds have any.
const RICH: usize = 32;

pub struct Census {
    pub plan: Plan,
    next_unit: AtomicU64,
    /// The seeds that have had a plex.
    fertile: AtomicU64,
    /// Some may have lost a vertex since they were found.
    plexes: Mutex<Sets>,
    most: usize,
    scarce: u64,
    is_overrun: AtomicBool,
    /// Once it is overrun, the first unit that may have plexes that are not held.
    unfinished: AtomicU64,
}

impl Census {
    /// It holds a few plexes, and one more for each seed.
    pub fn new(plan: Plan, tuning: Tuning, control: &Control) -> Self {
        Self {
            next_unit: AtomicU64::new(0),
            fertile: AtomicU64::new(0),
            plexes: Mutex::new(Sets::new(&control.memory)),
            most: tuning.few_ties + plan.units() as usize,
            scarce: tuning.scarce,
            is_overrun: AtomicBool::new(false),
            unfinished: AtomicU64::new(u64::MAX),
            plan,
        }
    }

    /// One thread's share. It goes on past `end` for as long as the plexes are scarce, and then helps the other threads to
    /// finish their seeds.
    pub fn go_on(
        &self,
        scout: &mut Scout,
        end: Instant,
        board: &Board<Task>,
        control: &Control,
    ) -> Result<()> {
        let units = self.plan.units();
        let after = |start: u64| start + ((units - start) / 1024).clamp(1, 64);
        let claim = |start: u64| (start < units).then(|| after(start));
        board.join();
        while !self.is_overrun()
            && (Instant::now() < end || self.are_scarce())
            && let Ok(start) = self.next_unit.fetch_update(Relaxed, Relaxed, claim)
        {
            for unit in start..after(start) {
                if self.is_overrun() {
                    self.unfinished.fetch_min(unit, Relaxed);
                } else if let Some(root) = scout.root(unit)? {
                    self.search(scout, &root, board)?;
                }
            }
            control.proceed()?;
        }
        while let Some(task) = board.wait_for_task() {
            self.search(scout, &task, board)?;
        }
        Ok(())
    }

    fn search(&self, scout: &mut Scout, task: &Task, board: &Board<Task>) -> Result<()> {
        let mut is_first = true;
        let mut add = |found: &Sets| {
            self.fertile.fetch_add(std::mem::take(&mut is_first).into(), Relaxed);
            let mut plexes = self.plexes.lock();
            plexes.append(found)?;
            let most =
                if self.are_scarce() { (RICH * self.most).min(self.most + (1 << 20)) } else { self.most };
            self.is_overrun.fetch_or(plexes.len() > most, Relaxed);
            Ok(!self.is_overrun())
        };
        let share = |give_away: &mut dyn FnMut() -> Result<Option<Task>>| {
            while board.wants_task()
                && let Some(branch) = give_away()?
            {
                board.post(branch);
            }
            Ok(())
        };
        if !self.is_overrun() {
            scout.search(task, &mut add, &share)?;
        }
        if self.is_overrun() {
            self.unfinished.fetch_min(self.plan.unit_of(task), Relaxed);
        }
        Ok(())
    }

    fn are_scarce(&self) -> bool {
        self.scarce * self.fertile.load(Relaxed) <= self.next_unit.load(Relaxed)
    }

    /// There are too many to hold, so it has given up.
    pub fn is_overrun(&self) -> bool {
        self.is_overrun.load(Relaxed)
    }

    pub fn is_whole(&self) -> bool {
        !self.is_overrun() && self.next_unit.load(Relaxed) == self.plan.units()
    }

    /// It has been overrun only after it had seen most of the seeds.
    pub fn has_come_far(&self) -> bool {
        self.is_overrun() && 2 * self.unfinished.load(Relaxed) > self.plan.units()
    }

    /// In place of one that is overrun: a census of the free vertices that may be in a plex. Those are the members of the
    /// plexes that it holds, and all from the first seed that it has not finished.
    pub fn narrowed(self, graph: &Graph, tuning: Tuning, control: &Control) -> Result<Self> {
        let (held, unfinished) =
            (Taken::none(graph.vertex_count(), &control.memory)?, self.unfinished.into_inner());
        control.pace().each(self.plexes.into_inner().members(), |member| held.insert(member))?;
        let plan = self.plan.among(&held, unfinished.min(self.next_unit.into_inner()), control)?;
        Ok(Self { most: self.most, ..Self::new(plan, tuning, control) })
    }

    pub fn into_plexes(self) -> Sets {
        self.plexes.into_inner()
    }
}
