//! Any question, asked by name.

use std::ffi::c_char;
use std::sync::atomic::Ordering::Relaxed;

use super::boundary::{array, create, export, free, handle, handle_mut, output, string};
use super::description;
use super::graph::kplex_graph;
use super::job::kplex_job;
use super::progress::kplex_progress;
use super::status::{kplex_error, kplex_status};
use crate::error::{Error, Result};
use crate::questions::{Call, Lists, Question, Rows};

/// A question and its options, for a binding that works from `kplex_question_at` and so needs no
/// code for each. Threads may share one as long as none of them changes it.
pub struct kplex_call(());

impl kplex_call {
    pub(super) fn lend(call: &mut Call) -> *mut Self {
        std::ptr::from_mut(call).cast()
    }
}

unsafe fn shared<'a>(call: *const kplex_call) -> Result<&'a Call> {
    handle(call.cast(), "call")
}

unsafe fn own<'a>(call: *mut kplex_call) -> Result<&'a mut Call> {
    handle_mut(call.cast(), "call")
}

unsafe fn lists<'a>(call: *mut kplex_call, option: *const c_char) -> Result<&'a mut Lists> {
    let call = own(call)?;
    call.lists(call.option(string(option, "option")?)?)
}

/// Makes a call of the question that has this `kplex_question_name`, with the options that it has
/// for `KPLEX_FOR_LANGUAGES` or `KPLEX_FOR_DATABASES`. Free it with `kplex_call_free`.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such question or audience.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_new(
    question: *const c_char,
    audience: u32,
    call: *mut *mut kplex_call,
    error: *mut *mut kplex_error,
) -> kplex_status {
    let unknown = || {
        Error::argument(format!(
            "audience is {audience}: expected KPLEX_FOR_LANGUAGES or KPLEX_FOR_DATABASES"
        ))
    };
    create(call.cast(), "call", error, || {
        let question = Question::named(string(question, "question")?)?;
        Ok(Call::new(question, description::audience(audience).ok_or_else(unknown)?))
    })
}

/// Sets an option that has one value, which is given as text: "20", "0.5", "true". A limit or a
/// timeout of 0 is none left, and a timeout is in seconds.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if the question has no such option, or the value does not
/// suit it. The message is fit to show to a user.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_set(
    call: *mut kplex_call,
    option: *const c_char,
    value: *const c_char,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let option = string(option, "option")?;
        own(call)?.set(option, string(value, option)?)
    })
}

/// Gives an option of `KPLEX_TYPE_VERTICES` or `KPLEX_TYPE_SETS` a value, which is empty until
/// something is added to it.
///
/// Errors: as `kplex_call_set`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_begin_list(
    call: *mut kplex_call,
    option: *const c_char,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || lists(call, option).map(drop))
}

/// Adds vertices to an option of `KPLEX_TYPE_VERTICES`, or one set to an option of `KPLEX_TYPE_SETS`.
///
/// Errors: as `kplex_call_set`; `KPLEX_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_add_vertices(
    call: *mut kplex_call,
    option: *const c_char,
    vertices: *const u32,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || lists(call, option)?.push_vertices(array(vertices, "vertices", count as i128, "count")?))
}

/// How many threads the call would search with, within its cap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_threads(
    call: *const kplex_call,
    threads: *mut u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let threads = output(threads, "threads", 0)?;
        shared(call).map(|call| *threads = call.threads() as u32)
    })
}

/// While `paused` is not 0, the searches of the jobs that this call starts, or has started, sleep. They
/// can still be closed, and their time still runs. This does not count as changing the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_pause(
    call: *const kplex_call,
    paused: i32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        shared(call).map(|call| {
            call.query.bounds.pause.iter().for_each(|is_paused| is_paused.store(paused != 0, Relaxed))
        })
    })
}

/// For a query planner: about how many rows the call would give on a graph of this size, and at least 1.
/// It looks only at the options that have been set, so the number of plexes is a rough guess.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_guess_rows(
    call: *const kplex_call,
    vertices: f64,
    edges: f64,
    rows: *mut f64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let rows = output(rows, "rows", 1.0)?;
        shared(call).map(|call| *rows = call.guess_rows(vertices, edges))
    })
}

/// As `kplex_query_set_progress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_set_progress(
    call: *mut kplex_call,
    progress: *const kplex_progress,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        own(call).map(|call| call.query.progress = progress.as_ref().map(|progress| progress.0.clone()))
    })
}

/// Checks the options together, as `kplex_call_start` will, so that a fault shows before the graph is read.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if a required one is missing, or two do not go together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_validate(
    call: *const kplex_call,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || shared(call)?.settle().map(drop))
}

/// Starts the call in the background. `kplex_job_wait` then returns `KPLEX_BATCH` with each table of
/// rows, for `kplex_answer_rows` and `kplex_answer_column`. After the last, it gives no answer, and
/// its status says whether those were all. A listing has many tables, as may groups and their
/// memberships and scores. Another question has one, or none if it was cut short.
///
/// Errors: as `kplex_call_validate` and the question's own call, here or from `kplex_job_wait`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_start(
    call: *const kplex_call,
    graph: *const kplex_graph,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(job, "job", error, || {
        let call = shared(call)?;
        Ok(kplex_job::of_rows(call.question, Rows::start(call, &handle(graph, "graph")?.0)?))
    })
}

/// Frees a call. Jobs that it started go on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_free(call: *mut kplex_call) {
    free(call.cast::<Call>())
}
