//! All the plexes of one size among the free vertices, listed in degeneracy order, a while at a time.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use parking_lot::Mutex;

use crate::control::Control;
use crate::error::Result;
use crate::search::{Plan, Scout, Sets, Tuning};

pub struct Census {
    pub plan: Plan,
    next_unit: AtomicU64,
    /// Some may have lost a vertex since they were found.
    plexes: Mutex<Sets>,
    most: usize,
    scarce: u64,
    is_overrun: AtomicBool,
}

impl Census {
    /// It holds a few plexes, and one more for each seed.
    pub fn new(plan: Plan, tuning: Tuning, control: &Control) -> Self {
        let (most, plexes) =
            (tuning.few_ties + plan.units() as usize, Mutex::new(Sets::new(&control.memory)));
        Self {
            plan,
            next_unit: AtomicU64::new(0),
            plexes,
            most,
            scarce: tuning.scarce,
            is_overrun: AtomicBool::new(false),
        }
    }

    /// One thread's share. It goes on past `end` for as long as the plexes are scarce.
    pub fn go_on(&self, scout: &mut Scout, end: Instant, control: &Control) -> Result<()> {
        let units = self.plan.units();
        let after = |start: u64| start + ((units - start) / 1024).clamp(1, 64);
        let claim = |start: u64| (start < units).then(|| after(start));
        while !self.is_overrun()
            && (Instant::now() < end || self.are_scarce())
            && let Ok(start) = self.next_unit.fetch_update(Relaxed, Relaxed, claim)
        {
            for unit in (start..after(start)).take_while(|_| !self.is_overrun()) {
                if let Some(root) = scout.root(unit)? {
                    scout.search(&root, &mut |found| self.add(found))?;
                }
            }
            control.proceed()?;
        }
        Ok(())
    }

    fn add(&self, found: &Sets) -> Result<bool> {
        let mut plexes = self.plexes.lock();
        plexes.append(found)?;
        self.is_overrun.store(plexes.len() > self.most, Relaxed);
        Ok(!self.is_overrun())
    }

    fn are_scarce(&self) -> bool {
        self.scarce * self.plexes.lock().len() as u64 <= self.next_unit.load(Relaxed)
    }

    /// There are too many to hold, so it has given up.
    pub fn is_overrun(&self) -> bool {
        self.is_overrun.load(Relaxed)
    }

    pub fn is_whole(&self) -> bool {
        !self.is_overrun() && self.next_unit.load(Relaxed) == self.plan.units()
    }

    pub fn into_plexes(self) -> Sets {
        self.plexes.into_inner()
    }
}
