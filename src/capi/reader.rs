//! Graphs from files.

use std::ffi::{CString, c_char, c_void};
use std::path::Path;

use super::answer::Value;
use super::boundary::{array, create, export, free, handle, handle_mut, memory_limit, string};
use super::cancel::kplex_cancel;
use super::graph::{KPLEX_EITHER_DIRECTION, KPLEX_MUTUAL_ONLY, kplex_graph, symmetry};
use super::job::kplex_job;
use super::status::{for_c, kplex_error, kplex_status};
use crate::error::{Answer, Result};
use crate::{Job, Loaded, Reader, Symmetry};

/// Reads graphs from files, compressed or not, and keeps their vertices' names. Nothing
/// need be set for most files. One that can be read in two ways is an error that names the option
/// which settles it; see `kplex_error_option`. One thread at a time may use a reader.
pub struct kplex_reader {
    pub(super) options: Reader,
    report: CString,
}

/// Leaves the reader as it was if the change is refused.
unsafe fn set(
    reader: *mut kplex_reader,
    error: *mut *mut kplex_error,
    change: impl FnOnce(Reader) -> Result<Reader>,
) -> kplex_status {
    export(error, || {
        let reader = handle_mut(reader, "reader")?;
        let changed = change(reader.options.clone())?;
        changed.validate().map(|()| reader.options = changed)
    })
}

pub(super) unsafe fn read(
    reader: *mut kplex_reader,
    load: impl FnOnce(&Reader) -> Result<Loaded>,
) -> Result<kplex_graph> {
    let reader = handle_mut(reader, "reader")?;
    reader.report = CString::default();
    let loaded = load(&reader.options)?;
    reader.report = for_c(&loaded.report.to_string());
    Ok(kplex_graph(loaded.graph))
}

unsafe fn file_path<'a>(path: *const c_char) -> Result<&'a Path> {
    #[cfg(unix)]
    let path: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(
        std::ffi::CStr::from_ptr(handle(path, "path").map(|_| path)?).to_bytes(),
    );
    #[cfg(not(unix))]
    let path = string(path, "path")?;
    Ok(Path::new(path))
}

/// Makes a reader. With `flags` 0 or `KPLEX_EITHER_DIRECTION`, a tie in either direction is an edge;
/// with `KPLEX_MUTUAL_ONLY`, it must go both ways or be undirected. Free it with `kplex_reader_free`.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` for any other flag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_new(
    flags: u32,
    reader: *mut *mut kplex_reader,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(reader, "reader", error, || {
        let mutual = symmetry(flags, KPLEX_EITHER_DIRECTION | KPLEX_MUTUAL_ONLY)? == Some(Symmetry::Mutual);
        Ok(kplex_reader { options: Reader::new().mutual(mutual), report: CString::default() })
    })
}

/// Sets an option by its name, which is the command's flag with `_` for `-`, such as "min_weight". Its `count` values
/// are text, as for `kplex_call_set`: two for "columns", and otherwise one.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such option, or the values do not suit it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_set(
    reader: *mut kplex_reader,
    option: *const c_char,
    values: *const *const c_char,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    set(reader, error, |reader| {
        let option = string(option, "option")?;
        // One more than any option takes is enough to refuse them.
        let values = array(values, "values", count as i128, "count")?.iter().take(3);
        reader.set(option, &values.map(|&value| string(value, option)).collect::<Result<Vec<_>>>()?)
    })
}

/// Lets `cancel` end the reading with `KPLEX_CANCELLED`. NULL: none. The reader keeps the token alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_set_cancel(
    reader: *mut kplex_reader,
    cancel: *const kplex_cancel,
    error: *mut *mut kplex_error,
) -> kplex_status {
    set(reader, error, |reader| Ok(reader.cancel(cancel.as_ref().map(|cancel| &cancel.0))))
}

/// Fails the reading if it would hold more than this many bytes. 0, the default: no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_set_memory_limit(
    reader: *mut kplex_reader,
    bytes: u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    set(reader, error, |reader| Ok(reader.memory_limit(memory_limit(bytes))))
}

/// The most threads that read and build a large graph. 0, the default: one for each processor.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` above 1024.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_set_threads(
    reader: *mut kplex_reader,
    threads: u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    set(reader, error, |reader| Ok(reader.threads(threads as usize)))
}

/// Reads the file at `path`, or the Parquet files of a folder or a pattern. The vertices are numbered in the order of their names, which
/// `kplex_graph_name` gives. `*graph` is NULL unless the status is `KPLEX_OK`.
///
/// Errors: `KPLEX_ERROR_IO`; `KPLEX_ERROR_INVALID_GRAPH` if the file is malformed, ambiguous or
/// past a limit; `KPLEX_ERROR_INVALID_ARGUMENT` if an option does not suit it;
/// `KPLEX_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_read_file(
    reader: *mut kplex_reader,
    path: *const c_char,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(graph, "graph", error, || {
        let path = file_path(path)?;
        read(reader, |options| options.open(path))
    })
}

/// Starts `kplex_reader_read_file` in the background. The job's answer is read with
/// `kplex_answer_graph` and `kplex_answer_report`; there is none unless its status is `KPLEX_OK`. The
/// reader may be changed or freed meanwhile. Closing the job waits for a read that blocks, as that of
/// a pipe can.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_read_file_start(
    reader: *const kplex_reader,
    path: *const c_char,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(job, "job", error, || {
        let (options, path) = (handle(reader, "reader")?.options.clone(), file_path(path)?.to_owned());
        let job = Job::start(options.bounds.start(), move |control| {
            options.open_under(&path, control).map(Answer::Whole)
        })?;
        Ok(kplex_job::new(job, Value::loaded))
    })
}

/// As `kplex_reader_read_file`, for a file that is in memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_read_bytes(
    reader: *mut kplex_reader,
    bytes: *const c_void,
    length: usize,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(graph, "graph", error, || {
        read(reader, |options| options.read(array(bytes.cast::<u8>(), "bytes", length as i128, "length")?))
    })
}

/// A few lines for a person: what the last reading read, dropped and merged. The string lives until
/// the next reading, and is empty if there is nothing to report or `reader` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_report(reader: *const kplex_reader) -> *const c_char {
    reader.as_ref().map_or(c"".as_ptr(), |reader| reader.report.as_ptr())
}

/// Frees a reader. Graphs that it made are not affected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_reader_free(reader: *mut kplex_reader) {
    free(reader)
}
