//! Units that threads work on at once, but whose outcomes must count in order.

use std::ops::Range;
use std::time::Duration;

use parking_lot::{Condvar, Mutex};

use crate::control::Control;
use crate::error::Result;

pub struct Turns {
    end: u64,
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    next: u64,
    /// The first unit of each claim that is not finished, ascending. A thread has at most one.
    open: Vec<u64>,
}

impl Turns {
    pub fn new(units: u64) -> Self {
        Self { end: units, state: Mutex::new(State { next: 0, open: vec![] }), changed: Condvar::new() }
    }

    /// Finishes the thread's last claim, and makes another if it `wants_more`. The first units are the heavy
    /// ones, and go singly.
    pub fn claim_after(&self, last: Option<Range<u64>>, wants_more: bool) -> Option<Range<u64>> {
        let mut state = self.state.lock();
        if let Some(last) = last {
            state.open.retain(|&start| start != last.start);
            self.changed.notify_all();
        }
        let start = Some(state.next).filter(|&start| wants_more && start < self.end)?;
        state.next = self.end.min(start + (start.min(self.end - start) / 128).clamp(1, 256));
        state.open.push(start);
        Some(start..state.next)
    }

    /// Lets the units be claimed again from the first claim that was not finished. No thread may be at work.
    pub fn reopen(&self) {
        let mut state = self.state.lock();
        state.next = state.open.first().copied().unwrap_or(state.next);
        state.open.clear();
    }

    pub fn claimed(&self) -> u64 {
        self.state.lock().next
    }

    /// Whether all the units before the claim are finished.
    pub fn is_due(&self, claim: &Range<u64>) -> bool {
        self.state.lock().open[0] == claim.start
    }

    /// Waits until the claim is due, or the work has ended.
    pub fn wait_for(&self, claim: &Range<u64>, goes_on: &dyn Fn() -> bool, control: &Control) -> Result<()> {
        let mut state = self.state.lock();
        while state.open[0] != claim.start && goes_on() {
            self.changed.wait_for(&mut state, Duration::from_millis(1));
            control.check()?;
        }
        Ok(())
    }
}
