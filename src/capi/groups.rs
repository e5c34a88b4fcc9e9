//! Groups, and the questions around each of many vertices.

use std::ffi::c_void;
use std::ops::ControlFlow;

use super::answer::{Value, kplex_answer};
use super::boundary::{array, export, export_status, handle, null, output};
use super::graph::kplex_graph;
use super::job::kplex_job;
use super::query::kplex_query;
use super::questions::{ask, start};
use super::search::operands;
use super::status::{self, kplex_error, kplex_status};
use crate::Group;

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

fn all_if_0(top: usize) -> Option<usize> {
    (top > 0).then_some(top)
}

/// Finds a short list of distinct groups, for `kplex_answer_groups`. All vertices start free. Each round
/// takes a largest k-plex among the free vertices as a group's core, and its members stop being free.
/// That ends after `top` groups unless that is 0, or when no plex of the query's `min_size` is left.
///
/// With `kplex_query_set_containing`, every core holds those vertices and at least one other, and they
/// alone stay free. Ties go by the vertices' names, or their keys. With a status above 0, it is the first groups.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if the query has a `max_size` or is a shard.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_groups(
    graph: *const kplex_graph,
    query: *const kplex_query,
    top: usize,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        ask(graph, query, answer, error, Value::groups, |graph, query| graph.groups(query, all_if_0(top)))
    }
}

/// Starts `kplex_groups` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_groups_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    top: usize,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        start(graph, query, job, error, Value::groups, |graph, query| {
            graph.start_groups(query, all_if_0(top))
        })
    }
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
    unsafe {
        export_status(error, || {
            let (graph, query) = operands(graph, query)?;
            let callback = callback.ok_or_else(|| null("callback"))?;
            let answer =
                graph.enumerate_groups(&query, all_if_0(top), |Group { core, fringe, extension }| {
                    let [a, b, c] = [core, fringe, extension].map(|set| (set.as_ptr(), set.len()));
                    match callback(a.0, a.1, b.0, b.1, c.0, c.1, user_data) {
                        0 => ControlFlow::Continue(()),
                        _ => ControlFlow::Break(()),
                    }
                })?;
            Ok(status::of_cutoff(answer.into_parts().1))
        })
    }
}

/// `kplex_largest` once for each of `count` vertices, in their order, as if the query were containing that
/// vertex too. It is read with `kplex_answer_sets` and `kplex_answer_whose`. The vertices are spread over
/// the threads. With a status above 0, the answer is whole for the first vertices, and has nothing of
/// the others.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_largest_for_each(
    graph: *const kplex_graph,
    query: *const kplex_query,
    vertices: *const u32,
    count: usize,
    top: usize,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        ask(graph, query, answer, error, Value::sets_for_each, |graph, query| {
            graph.largest_for_each(query, array(vertices, "vertices", count as i128, "count")?, top)
        })
    }
}

/// Starts `kplex_largest_for_each` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_largest_for_each_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    vertices: *const u32,
    count: usize,
    top: usize,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        start(graph, query, job, error, Value::sets_for_each, |graph, query| {
            graph.start_largest_for_each(query, array(vertices, "vertices", count as i128, "count")?, top)
        })
    }
}

/// The same for `kplex_groups`. It is read with `kplex_answer_groups` and `kplex_answer_whose`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_groups_for_each(
    graph: *const kplex_graph,
    query: *const kplex_query,
    vertices: *const u32,
    count: usize,
    top: usize,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        ask(graph, query, answer, error, Value::groups_for_each, |graph, query| {
            graph.groups_for_each(query, array(vertices, "vertices", count as i128, "count")?, all_if_0(top))
        })
    }
}

/// Starts `kplex_groups_for_each` in the background.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_groups_for_each_start(
    graph: *const kplex_graph,
    query: *const kplex_query,
    vertices: *const u32,
    count: usize,
    top: usize,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        start(graph, query, job, error, Value::groups_for_each, |graph, query| {
            graph.start_groups_for_each(
                query,
                array(vertices, "vertices", count as i128, "count")?,
                all_if_0(top),
            )
        })
    }
}

/// Scores a set of `count` vertices, in any order. `*edges` are those within it, and `*density` is the
/// share of its pairs that are tied. `*conductance` is the edges that leave it, over the sum of the
/// degrees of its vertices or of all the others, whichever is less. 0 over 0 is 0.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if it has a vertex twice or one that is out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_score(
    graph: *const kplex_graph,
    members: *const u32,
    count: usize,
    edges: *mut u64,
    density: *mut f64,
    conductance: *mut f64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        export(error, || {
            let out = (
                output(edges, "edges", 0)?,
                output(density, "density", 0.0)?,
                output(conductance, "conductance", 0.0)?,
            );
            let score =
                handle(graph, "graph")?.0.score(array(members, "members", count as i128, "count")?)?;
            (*out.0, *out.1, *out.2) = (score.edges, score.density, score.conductance);
            Ok(())
        })
    }
}
