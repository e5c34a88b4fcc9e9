//! Graphs from tables.

use std::borrow::Cow;
use std::ffi::{c_char, c_void};

use super::answer::Value;
use super::boundary::{array, create, export, free, handle, handle_mut, output, string};
use super::graph::kplex_graph;
use super::job::kplex_job;
use super::reader::kplex_reader;
use super::status::{kplex_error, kplex_status};
use crate::Job;
use crate::error::{Answer, Error, Result};
use crate::formats::typed::{Cells, Column, Intake};
use crate::memory::Budget;

/// Takes a table in batches of rows, and makes its graph by the rules for a CSV file. Between any two calls, a host may
/// look for an interrupt. One thread at a time may use it.
///
/// The table comes as an Arrow stream, with `kplex_intake_open_stream`. Or else it comes as arrays: after
/// `kplex_intake_set_headings`, each batch is a `kplex_intake_set_column` for each column that `kplex_intake_needs`, and
/// then `kplex_intake_add_rows`. Rows are missing once a call has failed, so every later one fails too.
pub struct kplex_intake {
    state: Result<State>,
}

pub(super) struct State {
    pub intake: Intake,
    /// The next batch's arrays, each with its place.
    columns: Vec<(usize, Lent)>,
    #[cfg(feature = "arrow")]
    pub arrow: super::arrow::Held,
}

pub(super) struct Lent {
    kind: u32,
    cells: *const c_void,
    length: usize,
    missing: *const u8,
}

/// Cells: `int64_t`.
pub const KPLEX_CELLS_INT64: u32 = 0;
/// Cells: `uint64_t`.
pub const KPLEX_CELLS_UINT64: u32 = 1;
/// Cells: `double`, where NaN is a missing value.
pub const KPLEX_CELLS_DOUBLE: u32 = 2;
/// Cells: `float`, where NaN is a missing value.
pub const KPLEX_CELLS_FLOAT: u32 = 3;
/// Cells: UTF-8, end to end, with a NUL after each.
pub const KPLEX_CELLS_TEXT: u32 = 4;

pub(super) unsafe fn step<T>(
    intake: *mut kplex_intake,
    body: impl FnOnce(&mut State) -> Result<T>,
) -> Result<T> {
    let intake = handle_mut(intake, "intake")?;
    // It stays so if the body panics.
    let state = std::mem::replace(&mut intake.state, Err(Error::argument("intake has failed already")));
    let mut state = state.inspect_err(|error| intake.state = Err(error.clone()))?;
    let outcome = body(&mut state);
    intake.state = outcome.as_ref().map(|_| state).map_err(Error::clone);
    outcome
}

/// Makes an intake with a reader's options, which are copied. Free it with `kplex_intake_free`.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if an option is only for a file of text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_new(
    reader: *const kplex_reader,
    intake: *mut *mut kplex_intake,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(intake, "intake", error, || {
        let options = &handle(reader, "reader")?.options;
        let state = State {
            intake: Intake::new(options, &options.bounds.start())?,
            columns: vec![],
            #[cfg(feature = "arrow")]
            arrow: Default::default(),
        };
        Ok(kplex_intake { state: Ok(state) })
    })
}

/// Says what the table's `count` columns are called. A heading of NULL is that of the rows' names, which count only if they
/// make the table a matrix.
///
/// Errors: `KPLEX_ERROR_INVALID_GRAPH` if there are fewer than two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_set_headings(
    intake: *mut kplex_intake,
    headings: *const *const c_char,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    let heading = |&text: &*const c_char| {
        (!text.is_null()).then(|| string(text, "a heading").map(String::from)).transpose()
    };
    export(error, || {
        step(intake, |state| {
            state.intake.set_headings(
                array(headings, "headings", count as i128, "count")?
                    .iter()
                    .map(heading)
                    .collect::<Result<_>>()?,
            )
        })
    })
}

/// Whether the next batch must have a column, from 0. All must until the first rows have shown what the table means.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_needs(
    intake: *mut kplex_intake,
    column: usize,
    is_needed: *mut i32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let is_needed = output(is_needed, "is_needed", 0)?;
        step(intake, |state| Ok(state.intake.needs(column))).map(|needs| *is_needed = needs.into())
    })
}

/// Lends the next batch's cells in a column, until `kplex_intake_add_rows` returns. `kind` is one of the `KPLEX_CELLS_`
/// constants, and `length` is the number of cells, or for text of bytes. Unless `missing` is NULL, it has a byte for each
/// row, which is not 0 if the value is missing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_set_column(
    intake: *mut kplex_intake,
    column: usize,
    kind: u32,
    cells: *const c_void,
    length: usize,
    missing: *const u8,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        step(intake, |state| {
            Ok(Lent { kind, cells, length, missing }).map(|lent| state.columns.push((column, lent)))
        })
    })
}

/// Takes the columns that have been set as a batch of so many rows.
///
/// Errors: as `kplex_reader_read_file`; `KPLEX_ERROR_INVALID_ARGUMENT` if a column is absent, or has another length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_add_rows(
    intake: *mut kplex_intake,
    rows: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        step(intake, |state| {
            let lent = std::mem::take(&mut state.columns);
            #[cfg(feature = "arrow")]
            return state.arrow.add_rows(&mut state.intake, &lent, rows);
            #[cfg(not(feature = "arrow"))]
            state.intake.add(&columns(&lent, rows)?, rows)
        })
    })
}

pub(super) unsafe fn columns<'a>(lent: &[(usize, Lent)], rows: usize) -> Result<Vec<(usize, Column<'a>)>> {
    lent.iter().map(|(place, lent)| Ok((*place, lent.column(*place, rows)?))).collect()
}

impl Lent {
    unsafe fn column<'a>(&self, place: usize, rows: usize) -> Result<Column<'a>> {
        let cells = match self.kind {
            KPLEX_CELLS_TEXT => {
                let text = self.cells::<u8>()?;
                let ends = Budget::default()
                    .collect([0].into_iter().chain(memchr::memchr_iter(0, text).map(|end| end + 1)))?;
                if ends.len() != rows + 1 {
                    return Err(Error::graph(format!("a name in column {} has a NUL character", place + 1)));
                }
                Cells::Texts(Box::new(move |row| &text[ends[row]..ends[row + 1] - 1]))
            }
            _ if self.length != rows => return Err(uneven(place, self.length, rows)),
            KPLEX_CELLS_INT64 => Cells::Integers(Cow::Borrowed(self.cells()?)),
            KPLEX_CELLS_UINT64 => Cells::Unsigned(Cow::Borrowed(self.cells()?)),
            KPLEX_CELLS_DOUBLE => Cells::Reals(Cow::Borrowed(self.cells()?)),
            KPLEX_CELLS_FLOAT => Cells::Narrow(Cow::Borrowed(self.cells()?)),
            kind => {
                return Err(Error::argument(format!(
                    "kind is {kind}, which is none of the KPLEX_CELLS_ constants"
                )));
            }
        };
        let missing = (!self.missing.is_null())
            .then(|| array(self.missing, "missing", rows as i128, "rows"))
            .transpose()?;
        Ok(Column {
            cells,
            is_null: missing.map(|missing| Box::new(move |row: usize| missing[row] != 0) as _),
        })
    }

    unsafe fn cells<'a, T>(&self) -> Result<&'a [T]> {
        array(self.cells.cast(), "cells", self.length as i128, "length")
    }
}

pub(super) fn uneven(place: usize, length: usize, rows: usize) -> Error {
    Error::argument(format!("column {} has {length} cells, but the batch has {rows} rows", place + 1))
}

/// Starts making the graph in the background. The job's answer is read with `kplex_answer_graph` and
/// `kplex_answer_report`. The intake can then only be freed, and that need not wait for the job.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_finish_start(
    intake: *mut kplex_intake,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(job, "job", error, || {
        let finished = Err(Error::argument("intake has been finished already"));
        let mut intake = std::mem::replace(&mut handle_mut(intake, "intake")?.state, finished)?.intake;
        let control = std::mem::take(&mut intake.control);
        let job = Job::start(control, |control| intake.finish_under(control).map(Answer::Whole))?;
        Ok(kplex_job::new(job, Value::loaded))
    })
}

/// Frees an intake, and releases its stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_free(intake: *mut kplex_intake) {
    free(intake)
}

/// What the vertices were given as: `KPLEX_TYPE_INTEGER`, `KPLEX_TYPE_REAL` or `KPLEX_TYPE_TEXT`. A table's text may be
/// all digits, so that its graph has ids; and its numbers may be too large for ids, or fractions, so that it has names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_key_type(
    graph: *const kplex_graph,
    kind: *mut u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    use super::description::{KPLEX_TYPE_INTEGER, KPLEX_TYPE_REAL, KPLEX_TYPE_TEXT};
    export(error, || {
        let kind = output(kind, "kind", 0)?;
        let kinds = [KPLEX_TYPE_INTEGER, KPLEX_TYPE_REAL, KPLEX_TYPE_TEXT];
        handle(graph, "graph").map(|graph| *kind = kinds[graph.0.key_type() as usize])
    })
}
