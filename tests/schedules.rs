//! The real board, under a schedule explorer. The workers and the queue around it are a model of
//! `run/worker.rs` and `run/cursor.rs`, whose own channel and timers the explorer cannot drive.

#[path = "../src/run/board.rs"]
#[allow(dead_code, reason = "the simulation's methods are not explored")]
mod board;

/// parking_lot's interface over the explorer's primitives.
mod sync {
    pub use shuttle::sync::atomic::{AtomicU64, AtomicUsize};

    pub struct Mutex<T>(shuttle::sync::Mutex<T>);
    pub struct Guard<'a, T>(Option<shuttle::sync::MutexGuard<'a, T>>);
    pub struct Condvar(shuttle::sync::Condvar);

    impl<T> Mutex<T> {
        pub fn new(value: T) -> Self {
            Self(shuttle::sync::Mutex::new(value))
        }

        pub fn lock(&self) -> Guard<'_, T> {
            Guard(Some(self.0.lock().unwrap()))
        }
    }

    impl<T> std::ops::Deref for Guard<'_, T> {
        type Target = T;

        fn deref(&self) -> &T {
            self.0.as_ref().unwrap()
        }
    }

    impl<T> std::ops::DerefMut for Guard<'_, T> {
        fn deref_mut(&mut self) -> &mut T {
            self.0.as_mut().unwrap()
        }
    }

    impl Condvar {
        pub fn new() -> Self {
            Self(shuttle::sync::Condvar::new())
        }

        pub fn wait<T>(&self, guard: &mut Guard<'_, T>) {
            guard.0 = Some(self.0.wait(guard.0.take().unwrap()).unwrap());
        }

        pub fn notify_one(&self) {
            self.0.notify_one();
        }

        pub fn notify_all(&self) {
            self.0.notify_all();
        }
    }
}

use std::ops::Range;
use std::sync::Arc;

use board::Board;
use shuttle::sync::mpsc::{SyncSender, sync_channel};

const UNITS: u64 = 3;
const RESULTS_PER_UNIT: u64 = 4;

/// A branch is a range of results, which splits in halves. The result `fails_at` is a failure.
fn work(board: &Board<Range<u64>>, queue: &SyncSender<u64>, fails_at: Option<u64>) -> Option<()> {
    board.join();
    loop {
        let unit =
            board.claim_units().next().map(|unit| unit * RESULTS_PER_UNIT..(unit + 1) * RESULTS_PER_UNIT);
        let Some(root) = unit.or_else(|| board.wait_for_task()) else { return Some(()) };
        let mut pending = vec![root];
        while let Some(Range { start, end }) = pending.pop() {
            if end - start > 1 {
                pending.extend([start..start.midpoint(end), start.midpoint(end)..end]);
            } else if fails_at == Some(start) || queue.send(start).is_err() {
                return None;
            }
            while pending.len() > 1 && board.wants_task() {
                board.post(pending.remove(0));
            }
        }
    }
}

/// The explorer fails any schedule in which a thread is left waiting.
fn search(workers: usize, fails_at: Option<u64>, wanted: usize) -> Vec<u64> {
    let (board, (sender, queue)) = (Arc::new(Board::new(UNITS, workers)), sync_channel(1));
    let start = |sender| {
        let board = Arc::clone(&board);
        shuttle::thread::spawn(move || work(&board, &sender, fails_at).unwrap_or_else(|| board.close()))
    };
    let threads: Vec<_> = std::iter::repeat_n(sender, workers).map(start).collect();
    let mut results: Vec<u64> = queue.into_iter().take(wanted).collect();
    threads.into_iter().for_each(|thread| thread.join().unwrap());
    results.sort_unstable();
    results
}

fn explore(scenario: fn()) {
    let schedules = std::env::var("KPLEX_SCHEDULES").map_or(2000, |schedules| schedules.parse().unwrap());
    shuttle::Runner::new(
        shuttle::scheduler::RandomScheduler::new_from_seed(1, schedules),
        Default::default(),
    )
    .run(scenario);
    shuttle::Runner::new(
        shuttle::scheduler::PctScheduler::new_from_seed(2, 4, schedules),
        Default::default(),
    )
    .run(scenario);
}

#[test]
fn no_work_is_lost_or_doubled() {
    explore(|| {
        for workers in [2, 4] {
            assert!(search(workers, None, usize::MAX).into_iter().eq(0..UNITS * RESULTS_PER_UNIT));
        }
    });
}

#[test]
fn a_reader_that_leaves_ends_every_worker() {
    explore(|| assert_eq!(search(4, None, 5).len(), 5));
}

#[test]
fn a_failing_worker_ends_the_others() {
    explore(|| {
        let results = search(4, Some(9), usize::MAX);
        assert!(!results.contains(&9) && results.is_sorted_by(|a, b| a < b));
    });
}
