//! An answer as tables, for a host that polls.

use std::borrow::Cow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::asked::{Asked, Task};
use super::{Call, Table};
use crate::error::{Cutoff, Result};
use crate::run::{Job, Run, Step, Stream};
use crate::{Graph, Sets};

/// A question that is being answered in the background. There is at least one table, so that an empty answer has its
/// columns too. Dropping this joins the threads.
pub struct Rows {
    source: Source,
    /// What is left of the call's limit of rows.
    room: u64,
}

enum Source {
    Batches(Stream<Table>),
    Whole(Job<Table>),
    Spent,
}

impl Rows {
    pub fn start(call: &Call, graph: &Graph) -> Result<Self> {
        let (Asked { run, task }, room) = (call.ask(graph)?, call.row_limit().unwrap_or(u64::MAX));
        let source = match call.streams() {
            _ if room == 0 => Source::Spent,
            true => Source::Batches(Stream::open(run, move |run, send| send_tables(&task, run, send))?),
            false => Source::Whole(Job::start(run, move |run| task.table(run))?),
        };
        Ok(Self { source, room })
    }

    /// Waits at most `timeout`. A cutoff is an error.
    pub fn next(&mut self, timeout: Duration) -> Result<Step<Table>> {
        let mut table = match &mut self.source {
            _ if self.room == 0 => return Err(Cutoff::LimitReached.into()),
            Source::Batches(batches) => match batches.next(timeout)? {
                Step::Ready(table) => table,
                step => return Ok(step),
            },
            Source::Whole(job) if !job.wait(timeout) => return Ok(Step::Pending),
            source => match std::mem::replace(source, Source::Spent) {
                Source::Whole(job) => job.finish()?,
                _ => return Ok(Step::End),
            },
        };
        table.rows = table.rows.min(self.room.try_into().unwrap_or(usize::MAX));
        self.room -= table.rows as u64;
        if self.room == 0 {
            self.source = Source::Spent;
        }
        Ok(Step::Ready(table))
    }
}

/// Each batch becomes a table on the thread that found it.
fn send_tables(task: &Task, run: &Run, send: &(dyn Fn(Table) -> Result<()> + Sync)) -> Result<()> {
    let (groups, none) = (AtomicU64::new(0), Sets::new(&run.control.memory));
    if task.batch(run, Cow::Borrowed(&none), 0).first_id.is_none() {
        // The first digest takes a pass over the graph, which can be cancelled only here.
        run.graph.digests(&run.control)?;
    }
    let send_batch = |batch: &Sets| {
        // Batches whose groups are numbered come one at a time.
        let found = task.batch(run, Cow::Borrowed(batch), groups.load(Relaxed));
        groups.fetch_add(found.group_count() as u64, Relaxed);
        send(task.tabulate(&found, run)?)
    };
    task.stream(run, &send_batch)?;
    if groups.load(Relaxed) == 0 { send_batch(&none) } else { Ok(()) }
}
