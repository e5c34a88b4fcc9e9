//! An answer as tables, by column.

use std::time::Duration;

use super::ids::Ids;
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

    pub fn reals(values: impl IntoIterator<Item = f64>) -> Result<Self> {
        Ok(Self::Reals(Budget::default().collect(values)?.into_vec()))
    }

    pub fn sets<'a>(sets: impl IntoIterator<Item = &'a [u32]>) -> Result<Self> {
        let mut all = Sets::new(&Budget::default());
        sets.into_iter().try_for_each(|set| all.push(set.iter().copied()).map(drop))?;
        all.into_parts().map(|(members, offsets)| Self::Sets(members, offsets))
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
    pub fn of_sets(sets: Sets, ids: &Ids, before: u64) -> Result<Self> {
        let (rows, sizes) = (sets.len(), Column::integers(sets.iter().map(|set| set.len() as u64))?);
        let ids = Column::Integers(ids.of(sets.iter(), before)?);
        let (members, offsets) = sets.into_parts()?;
        Self::new(rows, [ids, sizes, Column::Sets(members, offsets)])
    }
}

pub enum Step<T = Table> {
    Ready(T),
    Pending,
    End,
}

/// A question that is being answered in the background. A call waits at most so long for the next
/// step, and a cutoff is an error. Dropping it joins the threads.
pub type Rows<T = Table> = Box<dyn FnMut(Duration) -> Result<Step<T>>>;

/// One table once the job has its whole answer, and none if it is cut off.
pub fn whole<T: 'static, U: 'static>(job: Job<Answer<T>>, tabulate: fn(T) -> Result<U>) -> Result<Rows<U>> {
    let mut running = Some(job);
    Ok(Box::new(move |timeout| match running.take_if(|job| job.wait(timeout)) {
        Some(job) => tabulate(job.finish()?.whole()?).map(Step::Ready),
        None => Ok(if running.is_some() { Step::Pending } else { Step::End }),
    }))
}

/// Each batch, as it comes.
pub fn streamed(mut cursor: Cursor) -> Rows<Sets> {
    Box::new(move |timeout| match cursor.next(timeout)? {
        Next::Batch(_) => Ok(Step::Ready(cursor.take_batch())),
        Next::Pending => Ok(Step::Pending),
        Next::End(answer) => answer.whole().map(|()| Step::End),
    })
}

/// `convert` gets each part, and the sum of `len` over those before it.
pub fn mapped<T: 'static, U: 'static>(
    mut parts: Rows<T>,
    len: fn(&T) -> usize,
    convert: impl Fn(T, u64) -> Result<U> + 'static,
) -> Rows<U> {
    let mut given = 0;
    Box::new(move |timeout| match parts(timeout)? {
        Step::Ready(part) => {
            let before = given;
            given += len(&part) as u64;
            convert(part, before).map(Step::Ready)
        }
        Step::Pending => Ok(Step::Pending),
        Step::End => Ok(Step::End),
    })
}

pub fn converted<T: 'static, U: 'static>(
    parts: Rows<T>,
    convert: impl Fn(T) -> Result<U> + 'static,
) -> Rows<U> {
    mapped(parts, |_| 0, move |part, _| convert(part))
}

/// The first so many rows. For none, nothing is started.
pub fn limited(limit: Option<u64>, start: impl FnOnce() -> Result<Rows>) -> Result<Rows> {
    let Some(mut room) = limit else { return start() };
    let mut rows = (room > 0).then(start).transpose()?;
    Ok(Box::new(move |timeout| {
        let mut step = rows.as_mut().filter(|_| room > 0).ok_or(Cutoff::LimitReached)?(timeout)?;
        if let Step::Ready(table) = &mut step {
            table.rows = table.rows.min(room.try_into().unwrap_or(usize::MAX));
            room -= table.rows as u64;
        }
        Ok(step)
    }))
}
