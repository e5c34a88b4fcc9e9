//! Tables in and out through the Arrow C stream interface. A library that is built without the feature `arrow` has these
//! calls too, and refuses them.

use super::answer::kplex_answer;
use super::boundary::{create, export, export_status};
use super::graph::kplex_graph;
use super::intake::kplex_intake;
use super::reader::kplex_reader;
use super::status::{kplex_error, kplex_status};

/// As the Arrow C data interface defines it.
pub struct ArrowSchema(());
/// As the Arrow C data interface defines it.
pub struct ArrowArray(());
/// As the Arrow C stream interface defines it.
pub struct ArrowArrayStream(());

/// Reads a table from an Arrow stream, by the rules for a CSV file. The stream is moved, and is released however the call
/// ends. Its callbacks run on this thread.
///
/// Errors: as `kplex_reader_read_file`; `KPLEX_ERROR_INVALID_GRAPH` if the stream fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_read_stream(
    reader: *mut kplex_reader,
    stream: *mut ArrowArrayStream,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    let batches = ffi::take(stream);
    create(graph, "graph", error, || ffi::read(reader, batches))
}

/// Gives an intake its whole table as an Arrow stream, for `kplex_intake_pull`. The stream is moved. A column whose name
/// starts with `__index_level_`, as pandas has it, holds the rows' names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_open_stream(
    intake: *mut kplex_intake,
    stream: *mut ArrowArrayStream,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || ffi::open(intake, ffi::take(stream)))
}

/// Takes some more rows from the stream, whose callbacks run on this thread. Returns `KPLEX_PENDING` until it has them all.
///
/// Errors: as `kplex_reader_read_stream`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_pull(
    intake: *mut kplex_intake,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export_status(error, || ffi::pull(intake))
}

/// As `kplex_intake_set_column`, for an Arrow array. The array is moved, and the schema is only read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_intake_set_arrow_column(
    intake: *mut kplex_intake,
    column: usize,
    array: *mut ArrowArray,
    schema: *const ArrowSchema,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || ffi::set_column(intake, column, array, schema))
}

/// Fills in an Arrow stream with a batch for each of `count` tables of one question on `graph`. Vertices are given by
/// their keys, and the columns are called as in the command. The handles may then be freed.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no answer, or one is not such a table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answers_to_stream(
    answers: *const *const kplex_answer,
    count: usize,
    graph: *const kplex_graph,
    stream: *mut ArrowArrayStream,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || ffi::write(answers, count, graph, stream))
}

#[cfg(feature = "arrow")]
pub(super) use ffi::Held;

#[cfg(feature = "arrow")]
#[path = "arrow_ffi.rs"]
mod ffi;

#[cfg(not(feature = "arrow"))]
mod ffi {
    use crate::error::{Error, Result};

    pub use std::convert::identity as take;
    pub fn read<R, S, T>(_: R, _: S) -> Result<T> {
        Err(Error::argument("this library was built without Arrow"))
    }
    pub use read as open;
    pub fn pull<I, T>(intake: I) -> Result<T> {
        read(intake, ())
    }
    pub fn write<A, B, C, D>(first: A, _: B, _: C, _: D) -> Result<()> {
        read(first, ())
    }
    pub use write as set_column;
}
