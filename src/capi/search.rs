//! The calls that run a query.

use std::ffi::c_void;
use std::ops::ControlFlow;

use super::boundary::{export_status, handle, null, output};
use super::graph::kplex_graph;
use super::query::kplex_query;
use super::status::{self, kplex_error, kplex_status};
use crate::error::Result;
use crate::{Graph, Group, Query};

/// Receives one plex: `size` vertex numbers, ascending, which live only during the call. Returns 0
/// to go on, or anything else to stop. It may call the library, but must not throw or `longjmp`.
pub type kplex_callback =
    Option<unsafe extern "C" fn(members: *const u32, size: usize, user_data: *mut c_void) -> i32>;

/// Receives one group: its core, its fringe and its extension, each as ascending vertex numbers that live
/// only during the call. Otherwise it is as a `kplex_callback`.
pub type kplex_group_callback = Option<
    unsafe extern "C" fn(
        core: *const u32,
        core_size: usize,
        fringe: *const u32,
        fringe_size: usize,
        extension: *const u32,
        extension_size: usize,
        user_data: *mut c_void,
    ) -> i32,
>;

/// Copies, so that a callback may free the handles.
pub unsafe fn operands(graph: *const kplex_graph, query: *const kplex_query) -> Result<(Graph, Query)> {
    Ok((handle(graph, "graph")?.0.clone(), handle(query, "query")?.0.clone()))
}

/// Calls `callback` with each of the query's plexes, in no particular order unless it is sorted,
/// and blocks until the search has ended and its threads have gone. The calls are made on the
/// calling thread, one at a time; if they are slow, the search waits.
///
/// Returns `KPLEX_OK` if every plex was delivered, or else `KPLEX_STOPPED`, `KPLEX_CANCELLED`,
/// `KPLEX_LIMIT_REACHED` or `KPLEX_TIMED_OUT`.
///
/// Errors: `KPLEX_ERROR_OUT_OF_MEMORY`; `KPLEX_ERROR_INVALID_ARGUMENT` if the environment variable
/// `KPLEX_ISA` names an instruction set that is unknown or absent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_enumerate(
    graph: *const kplex_graph,
    query: *const kplex_query,
    callback: kplex_callback,
    user_data: *mut c_void,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export_status(error, || {
        let (graph, query) = operands(graph, query)?;
        let callback = callback.ok_or_else(|| null("callback"))?;
        let answer =
            graph.enumerate(&query, |plex| match callback(plex.as_ptr(), plex.len(), user_data) {
                0 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            })?;
        Ok(status::of_cutoff(answer.into_parts().1))
    })
}

/// Calls `callback` with each of the groups of `kplex_groups` as it is found. It blocks, returns and
/// calls back as `kplex_enumerate` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_enumerate_groups(
    graph: *const kplex_graph,
    query: *const kplex_query,
    top: usize,
    callback: kplex_group_callback,
    user_data: *mut c_void,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export_status(error, || {
        let (graph, query) = operands(graph, query)?;
        let callback = callback.ok_or_else(|| null("callback"))?;
        let answer = graph.enumerate_groups(
            &query,
            (top > 0).then_some(top),
            |Group { core, fringe, extension }| {
                let [a, b, c] = [core, fringe, extension].map(|set| (set.as_ptr(), set.len()));
                match callback(a.0, a.1, b.0, b.1, c.0, c.1, user_data) {
                    0 => ControlFlow::Continue(()),
                    _ => ControlFlow::Break(()),
                }
            },
        )?;
        Ok(status::of_cutoff(answer.into_parts().1))
    })
}

/// Counts the query's plexes, which is faster than listing them. Blocks, returns and fails as
/// `kplex_enumerate` does. With a status above 0, `*count` is the number found so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_count(
    graph: *const kplex_graph,
    query: *const kplex_query,
    count: *mut u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export_status(error, || {
        let count = output(count, "count", 0)?;
        let (graph, query) = operands(graph, query)?;
        let cutoff;
        (*count, cutoff) = graph.count(&query)?.into_parts();
        Ok(status::of_cutoff(cutoff))
    })
}
