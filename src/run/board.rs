//! Who does which part of a search.
//!
//! Workers claim units until there are none. Then an idle worker waits here, and a busy one that
//! sees this posts a branch of its own for it. The search is over when nobody is busy and nothing
//! is posted.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::sync::{AtomicU64, AtomicUsize, Condvar, Mutex};

pub struct Board<T> {
    next_unit: AtomicU64,
    end: u64,
    workers: u64,
    state: Mutex<State<T>>,
    changed: Condvar,
    /// How many more tasks are wanted; a copy that is read without the lock.
    demand: AtomicUsize,
}

struct State<T> {
    tasks: VecDeque<T>,
    busy: usize,
    idle: usize,
    closed: bool,
}

impl<T> Board<T> {
    pub fn new(units: u64, workers: usize) -> Self {
        Self {
            next_unit: AtomicU64::new(0),
            end: units,
            workers: workers as u64,
            state: Mutex::new(State { tasks: VecDeque::new(), busy: 0, idle: 0, closed: false }),
            changed: Condvar::new(),
            demand: AtomicUsize::new(0),
        }
    }

    /// A worker counts as busy from here on, and must call this before it claims a unit.
    pub fn join(&self) {
        self.state.lock().busy += 1;
    }

    /// Claims some units: many at a time while millions of cheap ones remain, and at last one.
    pub fn claim_units(&self) -> Range<u64> {
        let after = |start: u64| start + ((self.end - start) / (1024 * self.workers)).clamp(1, 64);
        match self.next_unit.fetch_update(Relaxed, Relaxed, |start| (start < self.end).then(|| after(start)))
        {
            Ok(start) => start..after(start),
            Err(_) => 0..0,
        }
    }

    #[inline]
    pub fn wants_task(&self) -> bool {
        self.demand.load(Relaxed) > 0
    }

    pub fn post(&self, task: T) {
        let mut state = self.state.lock();
        state.tasks.push_back(task);
        self.publish_demand(&state);
        self.changed.notify_one();
    }

    /// Waits for a task. `None` means that the search is over.
    pub fn wait_for_task(&self) -> Option<T> {
        let mut state = self.state.lock();
        self.mark_idle(&mut state);
        loop {
            if let Some(task) = self.take(&mut state) {
                return Some(task);
            }
            if state.busy == 0 || state.closed {
                self.changed.notify_all();
                return None;
            }
            self.changed.wait(&mut state);
        }
    }

    /// Sends every waiting worker home, because a busy one has failed and will not come back.
    pub fn close(&self) {
        self.state.lock().closed = true;
        self.changed.notify_all();
    }

    fn mark_idle(&self, state: &mut State<T>) {
        (state.busy, state.idle) = (state.busy - 1, state.idle + 1);
        self.publish_demand(state);
    }

    fn take(&self, state: &mut State<T>) -> Option<T> {
        let task = state.tasks.pop_front()?;
        (state.busy, state.idle) = (state.busy + 1, state.idle - 1);
        self.publish_demand(state);
        Some(task)
    }

    fn publish_demand(&self, state: &State<T>) {
        // A few tasks in hand save the next idle worker the wait for another's slice to end.
        let backlog = self.workers as usize / 4;
        self.demand.store((state.idle + backlog).saturating_sub(state.tasks.len()), Relaxed);
    }
}

/// The steps of [`wait_for_task`](Self::wait_for_task), for workers that share one thread.
#[cfg(feature = "internals")]
impl<T> Board<T> {
    pub fn become_idle(&self) {
        self.mark_idle(&mut self.state.lock());
    }

    pub fn try_take(&self) -> Option<T> {
        self.take(&mut self.state.lock())
    }

    pub fn posted(&self) -> usize {
        self.state.lock().tasks.len()
    }
}
