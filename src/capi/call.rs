//! Any question, asked by name.

use std::ffi::c_char;
use std::sync::atomic::Ordering::Relaxed;

use super::boundary::{array, create, export, free, handle, handle_mut, memory_limit, output, string};
use super::builder::kplex_builder;
use super::description;
use super::graph::kplex_graph;
use super::job::kplex_job;
use super::progress::kplex_progress;
use super::status::{kplex_error, kplex_status};
use crate::calls::{Call, Member};
use crate::error::Error;

/// A question and its options, for a binding that works from `kplex_question_at` and so needs no
/// code for each. Threads may share one as long as none of them changes it.
pub struct kplex_call(Call);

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
    unsafe {
        create(call, "call", error, || {
            Call::new(string(question, "question")?, description::audience(audience).ok_or_else(unknown)?)
                .map(kplex_call)
        })
    }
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
    unsafe {
        export(error, || {
            let option = string(option, "option")?;
            handle_mut(call, "call")?.0.set(option, string(value, option)?)
        })
    }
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
    unsafe { export(error, || handle_mut(call, "call")?.0.lists(string(option, "option")?).map(drop)) }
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
    unsafe {
        export(error, || {
            let list = array(vertices, "vertices", count as i128, "count")?.iter();
            let list = list.map(|&vertex| Ok(Member::Vertex(vertex)));
            handle_mut(call, "call")?.0.lists(string(option, "option")?)?.push(list)
        })
    }
}

/// As `kplex_call_add_vertices`, for vertices as `kplex_graph_find_name` takes them. They are looked
/// up when the call starts. No plex holds a key that the graph lacks; in a set to check, it is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_add_keys(
    call: *mut kplex_call,
    option: *const c_char,
    keys: *const *const c_char,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        export(error, || {
            let list = array(keys, "keys", count as i128, "count")?.iter();
            let list = list.map(|&key| string(key, "a key").map(Member::Key));
            handle_mut(call, "call")?.0.lists(string(option, "option")?)?.push(list)
        })
    }
}

/// An administrator's caps, to which the call's threads and memory limit are lowered. 0, the
/// default: no cap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_set_caps(
    call: *mut kplex_call,
    threads: u32,
    bytes: u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    let caps = ((threads > 0).then_some(threads as usize), memory_limit(bytes));
    unsafe {
        export(error, || handle_mut(call, "call").map(|call| (call.0.thread_cap, call.0.memory_cap) = caps))
    }
}

/// How many threads the call would search with, within its cap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_threads(
    call: *const kplex_call,
    threads: *mut u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        export(error, || {
            let threads = output(threads, "threads", 0)?;
            handle(call, "call").map(|call| *threads = call.0.threads() as u32)
        })
    }
}

/// While `paused` is not 0, the searches of the jobs that this call starts, or has started, sleep. They
/// can still be closed, and their time still runs. This does not count as changing the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_pause(
    call: *const kplex_call,
    paused: i32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { export(error, || handle(call, "call").map(|call| call.0.is_paused.store(paused != 0, Relaxed))) }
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
    unsafe {
        export(error, || {
            let rows = output(rows, "rows", 1.0)?;
            handle(call, "call").map(|call| *rows = call.0.guess_rows(vertices, edges))
        })
    }
}

/// As `kplex_query_set_progress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_set_progress(
    call: *mut kplex_call,
    progress: *const kplex_progress,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        export(error, || {
            handle_mut(call, "call")
                .map(|call| call.0.progress = progress.as_ref().map(|progress| progress.0.clone()))
        })
    }
}

/// Checks the options together, as `kplex_call_start` will, so that a fault shows before the graph is read.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if a required one is missing, or two do not go together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_validate(
    call: *const kplex_call,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { export(error, || handle(call, "call")?.0.query().map(drop)) }
}

/// Makes a builder that has the call's threads, memory limit and `mutual`. Free it with `kplex_builder_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_builder(
    call: *const kplex_call,
    builder: *mut *mut kplex_builder,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        create(builder, "builder", error, || Ok(kplex_builder(Some(handle(call, "call")?.0.builder()?))))
    }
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
    unsafe {
        create(job, "job", error, || {
            handle(call, "call")?.0.start(&handle(graph, "graph")?.0).map(kplex_job::of_rows)
        })
    }
}

/// Frees a call. Jobs that it started go on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_call_free(call: *mut kplex_call) {
    unsafe { free(call) }
}
