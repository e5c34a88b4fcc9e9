//! The calls that give an answer handle, each in a form that blocks and a form that starts a job.

use std::sync::Arc;

use super::answer::{Value, kplex_answer};
use super::boundary::{array, create, export_status, output};
use super::graph::kplex_graph;
use super::job::kplex_job;
use super::query::kplex_query;
use super::search::operands;
use super::status::{self, kplex_error, kplex_status};
use crate::error::{Answer, Error, Result};
use crate::{Graph, Job, Query};

pub(super) unsafe fn ask<T>(
    graph: *const kplex_graph,
    query: *const kplex_query,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
    erase: fn(T) -> Result<Value>,
    call: impl FnOnce(&Graph, &Query) -> Result<Answer<T>>,
) -> kplex_status {
    unsafe {
        export_status(error, || {
            let answer = output(answer, "answer", std::ptr::null_mut())?;
            let (graph, query) = operands(graph, query)?;
            let (value, cutoff) = call(&graph, &query)?.into_parts();
            *answer = Box::into_raw(Box::new(kplex_answer(Arc::new(erase(value)?))));
            Ok(status::of_cutoff(cutoff))
        })
    }
}

pub(super) unsafe fn start<T: 'static>(
    graph: *const kplex_graph,
    query: *const kplex_query,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
    erase: fn(T) -> Result<Value>,
    call: impl FnOnce(&Graph, &Query) -> Result<Job<Answer<T>>>,
) -> kplex_status {
    unsafe {
        create(job, "job", error, || {
            let (graph, query) = operands(graph, query)?;
            Ok(kplex_job::new(call(&graph, &query)?, erase))
        })
    }
}

unsafe fn sets<'a>(
    members: *const u32,
    offsets: *const u64,
    count: usize,
) -> Result<impl Iterator<Item = &'a [u32]>> {
    let offsets = unsafe { array(offsets, "offsets", count as i128 + i128::from(count > 0), "count") }?;
    if let Some(i) = offsets.windows(2).position(|pair| pair[0] > pair[1]) {
        return Err(Error::argument(format!(
            "offsets[{}] is {}, less than the {} before it",
            i + 1,
            offsets[i + 1],
            offsets[i]
        )));
    }
    let members =
        unsafe { array(members, "members", offsets.last().map_or(0, |&end| end.into()), "offsets[count]") }?;
    Ok(offsets.windows(2).map(|pair| &members[pair[0] as usize..pair[1] as usize]))
}

/// Starts `kplex_count` in the background. The job's answer is read with `kplex_answer_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_count_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { start(graph, query, job, error, |count| Ok(Value::Count(count)), Graph::start_count) }
}

/// Counts the query's plexes by size, for `kplex_answer_sizes`.
///
/// This and the calls like it block, return and fail as `kplex_count` does, and also refuse a query
/// that has a limit of results. Unless they fail, `*answer` is a new handle to free with
/// `kplex_answer_free`; with a status above 0, it holds what had been found so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_sizes(
    graph: *const kplex_graph,
    query: *const kplex_query,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { ask(graph, query, answer, error, Value::sizes, Graph::sizes) }
}

/// Starts `kplex_sizes` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_sizes_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { start(graph, query, job, error, Value::sizes, Graph::start_sizes) }
}

/// Counts the query's plexes for each vertex, for `kplex_answer_vertices`. No plex is stored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_vertices(
    graph: *const kplex_graph,
    query: *const kplex_query,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { ask(graph, query, answer, error, Value::vertices, Graph::vertex_counts) }
}

/// Starts `kplex_vertices` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_vertices_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { start(graph, query, job, error, Value::vertices, Graph::start_vertex_counts) }
}

/// Counts the query's plexes for each pair of vertices, for `kplex_answer_pairs`. No plex is stored. With
/// a status above 0, the answer is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_pairs(
    graph: *const kplex_graph,
    query: *const kplex_query,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { ask(graph, query, answer, error, Value::pairs, Graph::pairs) }
}

/// Starts `kplex_pairs` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_pairs_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { start(graph, query, job, error, Value::pairs, Graph::start_pairs) }
}

/// Finds the `top` largest of the query's plexes, or all if there are fewer, for
/// `kplex_answer_sets`. With a `min_size` of 1 and a `top` of 1, no k-plex is larger. Among
/// plexes that tie for the last place, the choice is arbitrary unless the query is sorted.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if `top` is 0 or the query is a shard.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_largest(
    graph: *const kplex_graph,
    query: *const kplex_query,
    top: usize,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { ask(graph, query, answer, error, Value::sets, |graph, query| graph.largest(query, top)) }
}

/// Starts `kplex_largest` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_largest_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    top: usize,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { start(graph, query, job, error, Value::sets, |graph, query| graph.start_largest(query, top)) }
}

/// Merges the query's plexes that share at least `overlap` members, and gives the vertices of each
/// merged group, for `kplex_answer_sets`. An `overlap` of 0 is one fewer than the query's
/// `min_size`. Memory grows with the number of plexes. With a status above 0, the answer is empty.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if the query is a shard.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_communities(
    graph: *const kplex_graph,
    query: *const kplex_query,
    overlap: u32,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        ask(graph, query, answer, error, Value::sets, |graph, query| {
            graph.communities(query, (overlap > 0).then_some(overlap))
        })
    }
}

/// Starts `kplex_communities` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_communities_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    overlap: u32,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        start(graph, query, job, error, Value::sets, |graph, query| {
            graph.start_communities(query, (overlap > 0).then_some(overlap))
        })
    }
}

/// Says of each of `count` sets whether it is a maximal k-plex, for `kplex_answer_verdicts`. Set i
/// is `members[offsets[i]]` up to, but not including, `members[offsets[i + 1]]`, in any order. The
/// query's sizes and other restrictions play no part.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if a set has a vertex twice or one that is out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_check(
    graph: *const kplex_graph,
    query: *const kplex_query,
    members: *const u32,
    offsets: *const u64,
    count: usize,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        ask(graph, query, answer, error, Value::verdicts, |graph, query| {
            graph.check(query, sets(members, offsets, count)?)
        })
    }
}

/// Starts `kplex_check` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_check_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    members: *const u32,
    offsets: *const u64,
    count: usize,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        start(graph, query, job, error, Value::verdicts, |graph, query| {
            graph.start_check(query, sets(members, offsets, count)?)
        })
    }
}

/// Samples the query's search, usually for about half a second, for `kplex_answer_estimate`. If it
/// is cut off before it has two samples, `*answer` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_estimate(
    graph: *const kplex_graph,
    query: *const kplex_query,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { ask(graph, query, answer, error, Value::estimate, Graph::estimate) }
}

/// Starts `kplex_estimate` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_estimate_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { start(graph, query, job, error, Value::estimate, Graph::start_estimate) }
}
