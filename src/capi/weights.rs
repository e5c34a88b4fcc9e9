//! The weights and the items that a graph keeps.

use std::ffi::c_char;
use std::ptr::null;

use super::answer::Value;
use super::boundary::{array, create, export, handle, output, require_room};
use super::graph::{from_csr, keys, kplex_graph};
use super::job::kplex_job;
use super::status::{kplex_error, kplex_status};
use crate::Job;
use crate::control::Bounds;
use crate::error::Answer;
use crate::graph::as_written;
use crate::options::search::THREADS;

/// As `kplex_graph_from_csr`, with a weight for each entry of `neighbors`. An arc that weighs 0 or less is none. An edge
/// weighs the greater of its two arcs with `KPLEX_EITHER_DIRECTION`, and otherwise the lesser.
///
/// Errors: also `KPLEX_ERROR_INVALID_GRAPH` if a weight is not finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_from_weighted_csr(
    vertex_count: u32,
    offsets: *const u64,
    neighbors: *const u32,
    weights: *const f64,
    neighbor_count: u64,
    flags: u32,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(graph, "graph", error, || {
        let weights = array(weights, "weights", neighbor_count.into(), "neighbor_count")?;
        from_csr(vertex_count.into(), offsets, neighbors, neighbor_count.into(), Some(weights), flags)
    })
}

/// Turns `count` weights of 32 bits into what they print as. A cast would make 0.7 less than 0.7.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_widen_weights(
    narrow: *const f32,
    wide: *mut f64,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let narrow = array(narrow, "narrow", count as i128, "count")?;
        require_room(wide, "wide", count as u64, count as u64)?;
        narrow.iter().enumerate().for_each(|(at, &weight)| wide.add(at).write(as_written(weight)));
        Ok(())
    })
}

/// Lends the weight of each edge, by its lower end and then by its higher, or NULL if the graph has none. With two modes,
/// an edge weighs the number of items that its ends share. They live until this graph handle is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_weights(
    graph: *const kplex_graph,
    weights: *mut *const f64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let weights = output(weights, "weights", null())?;
        handle(graph, "graph").map(|graph| *weights = graph.0.weights().map_or(null(), <[f64]>::as_ptr))
    })
}

/// Makes the same graph without the edges that weigh less than `min_weight`. The vertices keep their numbers. This call
/// starts no thread.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if the graph has edges but no weights, or was made without some pairs that
/// weigh this much; `KPLEX_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_with_min_weight(
    graph: *const kplex_graph,
    min_weight: f64,
    heavy: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    let control = Bounds { threads: 1, ..Bounds::default() }.start();
    create(heavy, "heavy", error, || {
        handle(graph, "graph")?.0.heavy_part(min_weight, &control).map(kplex_graph)
    })
}

/// Starts `kplex_graph_with_min_weight` in the background, on so many threads, where 0 is one for each processor. The
/// job's answer is read with `kplex_answer_graph`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_with_min_weight_start(
    graph: *const kplex_graph,
    min_weight: f64,
    threads: u32,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(job, "job", error, || {
        THREADS.check(Some(threads))?;
        let (graph, bounds) =
            (handle(graph, "graph")?.0.clone(), Bounds { threads: threads as usize, ..Bounds::default() });
        let job = Job::start(bounds.start(), move |control| {
            graph.heavy_part(min_weight, control).map(Answer::Whole)
        })?;
        Ok(kplex_job::new(job, Value::graph))
    })
}

/// Makes a graph without edges whose vertices are the items of one that has two modes, for their names or ids. `*items` is
/// NULL for any other graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_second_mode(
    graph: *const kplex_graph,
    items: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let items = output(items, "items", std::ptr::null_mut())?;
        handle(graph, "graph")?
            .0
            .items()
            .into_iter()
            .for_each(|made| *items = Box::into_raw(Box::new(kplex_graph(made))));
        Ok(())
    })
}

/// Lends the `*count` items of a vertex, ascending, until this graph handle is freed.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such vertex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_items_of(
    graph: *const kplex_graph,
    vertex: u32,
    items: *mut *const u32,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (items, count, graph) =
            (output(items, "items", null())?, output(count, "count", 0)?, &handle(graph, "graph")?.0);
        graph.require_vertex(vertex, "the call")?;
        (*items, *count) = (graph.items_of(vertex).as_ptr(), graph.items_of(vertex).len());
        Ok(())
    })
}

/// As `kplex_graph_with_keys`, for the items.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_with_item_keys(
    graph: *const kplex_graph,
    text: *const c_char,
    ends: *const usize,
    count: usize,
    keyed: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(keyed, "keyed", error, || {
        handle(graph, "graph")?.0.with_item_keys(keys(text, ends, count)?).map(kplex_graph)
    })
}

/// For a host that stores a graph: writes what it holds beside its edges and names, which is its weights and items. Every
/// later version reads these bytes. `*length` is how many they are. With a `capacity` of 0, none is written.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if any other capacity is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_extras(
    graph: *const kplex_graph,
    bytes: *mut u8,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (length, graph) = (output(length, "length", 0)?, &handle(graph, "graph")?.0);
        *length = graph.extras().count();
        if capacity > 0 {
            require_room(bytes, "bytes", capacity as u64, *length as u64)?;
            graph.extras().enumerate().for_each(|(at, byte)| bytes.add(at).write(byte));
        }
        Ok(())
    })
}

/// Makes a copy of a graph, with what `kplex_graph_extras` wrote for one of the same edges. It has no keys yet.
///
/// Errors: `KPLEX_ERROR_INVALID_GRAPH` if the bytes are damaged, or do not fit the graph; `KPLEX_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_with_extras(
    graph: *const kplex_graph,
    bytes: *const u8,
    length: usize,
    whole: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(whole, "whole", error, || {
        handle(graph, "graph")?
            .0
            .with_extras(array(bytes, "bytes", length as i128, "length")?)
            .map(kplex_graph)
    })
}
