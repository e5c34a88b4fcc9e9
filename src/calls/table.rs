//! An answer as tables, by column.

use std::time::Duration;

use crate::error::{Answer, Cutoff, Result};
use crate::memory::Budget;
use crate::{Cursor, Job, Next, Sets};

pub const NO_VERTEX: u32 = u32::MAX;

pub enum Column {
    Integers(Vec<u64>),
    Reals(Vec<f64>),
    /// The numbers of vertices or of words.
    Numbers(Vec<u32>),
    /// Members and offsets.
    Sets(Vec<u32>, Vec<u64>),
}

impl Column {
    pub fn integers(values: impl IntoIterator<Item = u64>) -> Result<Self> {
        Ok(Self::Integers(Budget::default().collect(values)?.into_vec()))
    }

    pub fn numbers(values: impl IntoIterator<Item = u32>) -> Result<Self> {
        Ok(Self::Numbers(Budget::default().collect(values)?.into_vec()))
    }
}

pub struct Table {
    pub rows: usize,
    /// Each has at least that many.
    pub columns: Vec<Column>,
}

impl Table {
    pub fn new(rows: usize, columns: impl Into<Vec<Column>>) -> Result<Self> {
        Ok(Self { rows, columns: columns.into() })
    }

    /// Each set's id, size and members. There were `before` in earlier tables.
    pub fn of_sets(sets: Sets, before: u64) -> Result<Self> {
        let (rows, sizes) = (sets.len(), Column::integers(sets.iter().map(|set| set.len() as u64))?);
        let (members, offsets) = sets.into_parts()?;
        let ids = Column::integers(before + 1..before + 1 + rows as u64)?;
        Self::new(rows, [ids, sizes, Column::Sets(members, offsets)])
    }
}

pub enum Step {
    Table(Table),
    Pending,
    End,
}

/// A question that is being answered in the background. A call waits at most so long for the next
/// step, and a cutoff is an error. Dropping it joins the threads.
pub type Rows = Box<dyn FnMut(Duration) -> Result<Step>>;

/// One table once the job has its whole answer, and none if it is cut off.
pub fn whole<T: 'static>(job: Job<Answer<T>>, tabulate: fn(T) -> Result<Table>) -> Result<Rows> {
    let mut running = Some(job);
    Ok(Box::new(move |timeout| match running.take_if(|job| job.wait(timeout)) {
        Some(job) => tabulate(job.finish()?.whole()?).map(Step::Table),
        None => Ok(if running.is_some() { Step::Pending } else { Step::End }),
    }))
}

/// A table for each batch, as it comes.
pub fn streamed(mut cursor: Cursor) -> Result<Rows> {
    let mut given = 0;
    Ok(Box::new(move |timeout| match cursor.next(timeout)? {
        Next::Batch(_) => {
            let table = Table::of_sets(cursor.take_batch(), given)?;
            given += table.rows as u64;
            Ok(Step::Table(table))
        }
        Next::Pending => Ok(Step::Pending),
        Next::End(answer) => answer.whole().map(|()| Step::End),
    }))
}

/// The first so many rows. For none, nothing is started.
pub fn limited(limit: Option<u64>, start: impl FnOnce() -> Result<Rows>) -> Result<Rows> {
    let Some(mut room) = limit else { return start() };
    let mut rows = (room > 0).then(start).transpose()?;
    Ok(Box::new(move |timeout| {
        let mut step = rows.as_mut().filter(|_| room > 0).ok_or(Cutoff::LimitReached)?(timeout)?;
        if let Step::Table(table) = &mut step {
            table.rows = table.rows.min(room.try_into().unwrap_or(usize::MAX));
            room -= table.rows as u64;
        }
        Ok(step)
    }))
}
