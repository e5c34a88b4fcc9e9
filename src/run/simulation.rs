//! Many processors, simulated on one.
//!
//! Real workers share a real board. Each has a clock that advances by the measured time of its own
//! turns, and the one whose clock is earliest goes next. Contention for locks and memory is left out.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::time::Duration;

use super::{Run, Worker};
use crate::error::Result;
use crate::search::{Task, Wanted};
use crate::{Graph, Query};

/// The outcome of a simulated count.
pub struct Simulated {
    /// The number of results.
    pub count: u64,
    /// When the last worker ended, with the ordering of the graph included.
    pub elapsed: Duration,
    /// The time of all turns together.
    pub busy: Duration,
    /// How many branches went through the board.
    pub tasks: usize,
}

/// Sharing is a turn of its own, so that it sees the board as it is when the slice ends.
enum Turn {
    Search,
    Share,
    Start(Task),
}

/// Counts on the query's number of workers. Each takes `wake_up` to start, and again after every
/// sleep. `now` reads the clock that turns are measured by.
pub fn simulate(graph: &Graph, query: &Query, wake_up: Duration, now: fn() -> Duration) -> Result<Simulated> {
    let (run, began) = (Run::new(graph, query)?, now());
    let search = run.prepare()?;
    let (board, mut elapsed) = (&search.board, now() - began);
    let (mut workers, mut clocks) = (vec![], BinaryHeap::new());
    for i in 0..run.threads {
        let began = now();
        workers.push((Worker::new(&search, Wanted::Count)?, Turn::Search));
        clocks.push(Reverse((elapsed + wake_up + (now() - began), i)));
    }
    let (mut sleepers, mut posted_at, mut tasks) = (VecDeque::new(), VecDeque::new(), 0);
    let mut busy = Duration::ZERO;
    while let Some(Reverse((mut clock, i))) = clocks.pop() {
        let ((worker, turn), began) = (&mut workers[i], now());
        let mut is_idle = false;
        match std::mem::replace(turn, Turn::Search) {
            Turn::Search if worker.search_a_slice(&mut |_| Ok(()))? => *turn = Turn::Share,
            Turn::Search => is_idle = true,
            Turn::Share => worker.share()?,
            Turn::Start(task) => worker.start(task)?,
        }
        let took = now() - began;
        (clock, busy) = (clock + took, busy + took);
        elapsed = elapsed.max(clock);
        posted_at.resize(board.posted(), clock);
        if is_idle {
            board.become_idle();
            sleepers.push_back((clock, i));
        } else {
            clocks.push(Reverse((clock, i)));
        }
        while !sleepers.is_empty()
            && let Some(task) = board.try_take()
        {
            let ((idle_since, taker), posted) =
                sleepers.pop_front().zip(posted_at.pop_front()).expect("neither is empty");
            let start = if posted <= idle_since { idle_since } else { posted + wake_up };
            clocks.push(Reverse((start, taker)));
            workers[taker].1 = Turn::Start(task);
            tasks += 1;
        }
    }
    Ok(Simulated { count: run.found(), elapsed, busy, tasks })
}
