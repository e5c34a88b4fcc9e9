//! Graphs from edges between arbitrary ids or names.

use std::ffi::{CStr, c_char};

use super::answer::Value;
use super::boundary::{array, create, export, free, handle_mut, memory_limit, string};
use super::cancel::kplex_cancel;
use super::graph::{KPLEX_EITHER_DIRECTION, KPLEX_MUTUAL_ONLY, KPLEX_SYMMETRIC, kplex_graph, symmetry};
use super::job::kplex_job;
use super::status::{kplex_error, kplex_status};
use crate::error::{Answer, Error, Result};
use crate::graph::Key;
use crate::options::search::MAKING;
use crate::{GraphBuilder, Job, Symmetry};

/// Collects edges between arbitrary 64-bit ids, or between names. One thread at a time may use it.
pub struct kplex_builder(Option<GraphBuilder>);

fn finished() -> Error {
    Error::argument("builder has been finished already")
}

unsafe fn unfinished<'a>(builder: *mut kplex_builder) -> Result<&'a mut GraphBuilder> {
    handle_mut(builder, "builder")?.0.as_mut().ok_or_else(finished)
}

/// Leaves the handle finished.
unsafe fn take(builder: *mut kplex_builder) -> Result<GraphBuilder> {
    handle_mut(builder, "builder")?.0.take().ok_or_else(finished)
}

/// Makes a builder. With `flags` 0 or `KPLEX_EITHER_DIRECTION`, an edge need only be given once;
/// with `KPLEX_MUTUAL_ONLY` or `KPLEX_SYMMETRIC`, it must be given in both directions. Free it with
/// `kplex_builder_free`, whether or not it was finished.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` for any other flag.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_new(
    flags: u32,
    builder: *mut *mut kplex_builder,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(builder, "builder", error, || {
        let mut builder = GraphBuilder::new();
        let known = KPLEX_EITHER_DIRECTION | KPLEX_MUTUAL_ONLY | KPLEX_SYMMETRIC;
        builder.symmetry(symmetry(flags, known)?.unwrap_or(Symmetry::Either));
        Ok(kplex_builder(Some(builder)))
    })
}

/// Lets `cancel` end adding and finishing with `KPLEX_CANCELLED`. NULL: none. The builder keeps the
/// token alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_set_cancel(
    builder: *mut kplex_builder,
    cancel: *const kplex_cancel,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        unfinished(builder).map(|builder| _ = builder.cancel(cancel.as_ref().map(|cancel| &cancel.0)))
    })
}

/// The most threads that build a large graph. 0, the default: one for each processor.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` above 1024.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_set_threads(
    builder: *mut kplex_builder,
    threads: u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || unfinished(builder)?.threads(threads as usize).map(drop))
}

/// Limits the memory that the builder and the graph under construction hold together. 0, the
/// default: no limit.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if edges have been added already.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_set_memory_limit(
    builder: *mut kplex_builder,
    bytes: u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || unfinished(builder)?.memory_limit(memory_limit(bytes)).map(drop))
}

/// Takes each edge's source to be of a first mode, such as people, and its target of a second, such as
/// events, whose ids or names stay apart. The graph's vertices are those of the first, and the builder's
/// flags play no part. Two are tied if they share at least `min_shared` of the second, not counting those
/// of a degree above `max_degree`, unless that is 0. Finishing fails at once if a few popular ones could
/// give far too many edges.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if `min_shared` is 0, or edges have been added already.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_set_two_mode(
    builder: *mut kplex_builder,
    min_shared: u32,
    max_degree: u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    let max_degree = (max_degree > 0).then_some(max_degree);
    export(error, || unfinished(builder)?.two_mode(min_shared, max_degree).map(drop))
}

/// Sets an option by its name, as `kplex_call_set` does: "min_weight", "repeats", "absolute", "two_mode", "min_shared" or
/// "max_degree".
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such option, the value does not suit it, or edges have been
/// added already.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_set(
    builder: *mut kplex_builder,
    option: *const c_char,
    value: *const c_char,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (builder, name) = (unfinished(builder)?, string(option, "option")?);
        let unknown = || Error::argument(format!("`{name:.64}` is of no use with this kind of graph"));
        let option = MAKING.iter().find(|option| option.name() == name).ok_or_else(unknown)?;
        builder.require_no_edges("options must be set")?;
        builder.making.set(option, &option.parse(string(value, name)?)?);
        Ok(())
    })
}

/// Adds an edge from `sources[i]` to `targets[i]` for each i below `count`. The arrays are copied.
/// Loops and repeats are dropped, but the id in a loop is still a vertex.
///
/// Errors: `KPLEX_ERROR_OUT_OF_MEMORY`. After that or `KPLEX_CANCELLED`, edges are missing, so
/// every later attempt to add or finish ends in the same way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_add_edges(
    builder: *mut kplex_builder,
    sources: *const i64,
    targets: *const i64,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let sources = array(sources, "sources", count as i128, "count")?;
        let targets = array(targets, "targets", count as i128, "count")?;
        unfinished(builder)?.add_edges(sources.iter().copied().zip(targets.iter().copied()))
    })
}

/// As `kplex_builder_add_edges`, for edges that weigh `weights[i]`. Any other edge weighs 1.
///
/// Errors: also `KPLEX_ERROR_INVALID_GRAPH`, with `KPLEX_CAUSE_WEIGHT`, if a weight is not finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_add_weighted_edges(
    builder: *mut kplex_builder,
    sources: *const i64,
    targets: *const i64,
    weights: *const f64,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let ids = |ids, name| array(ids, name, count as i128, "count");
        let ends = std::iter::zip(ids(sources, "sources")?, ids(targets, "targets")?);
        let edges = ends.zip(array(weights, "weights", count as i128, "count")?);
        unfinished(builder)?
            .add_weighted_edges(edges.map(|((&source, &target), &weight)| (source, target, weight)))
    })
}

/// As `kplex_builder_add_edges`, for edges between names in UTF-8. Names are equal only if their
/// bytes are. They are ordered by their bytes, or as numbers if all are 64-bit integers in plain
/// decimal, as "007" and "+7" are not.
///
/// Errors: also `KPLEX_ERROR_INVALID_ARGUMENT` if a name is NULL or not UTF-8, and then none of the
/// batch is added. Giving one builder both ids and names is that error too, and so is every later
/// attempt to add or finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_add_named_edges(
    builder: *mut kplex_builder,
    sources: *const *const c_char,
    targets: *const *const c_char,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || unfinished(builder)?.add_named_edges(names(sources, targets, count)?))
}

/// As `kplex_builder_add_weighted_edges`, for edges between names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_add_weighted_named_edges(
    builder: *mut kplex_builder,
    sources: *const *const c_char,
    targets: *const *const c_char,
    weights: *const f64,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let edges = names(sources, targets, count)?.zip(array(weights, "weights", count as i128, "count")?);
        unfinished(builder)?
            .add_weighted_named_edges(edges.map(|((source, target), &weight)| (source, target, weight)))
    })
}

/// Checks them all before it gives any.
unsafe fn names<'a>(
    sources: *const *const c_char,
    targets: *const *const c_char,
    count: usize,
) -> Result<impl Iterator<Item = (&'a str, &'a str)>> {
    let sources = array(sources, "sources", count as i128, "count")?;
    let edges = std::iter::zip(sources, array(targets, "targets", count as i128, "count")?);
    edges.clone().try_for_each(|(&source, &target)| {
        string(source, "a source").and_then(|_| string(target, "a target")).map(drop)
    })?;
    let checked = |name| std::str::from_utf8_unchecked(CStr::from_ptr(name).to_bytes());
    Ok(edges.map(move |(&source, &target)| (checked(source), checked(target))))
}

/// As `kplex_builder_add_named_edges`, but faster, for UUIDs of 16 bytes each in the order in which
/// they are written. Their names are in lower case, with hyphens. A builder that has UUIDs takes no
/// ids or names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_add_uuid_edges(
    builder: *mut kplex_builder,
    sources: *const u8,
    targets: *const u8,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let uuids = |bytes: *const u8, name| {
            let uuids = array(bytes.cast::<[u8; 16]>(), name, count as i128, "count");
            uuids.map(|uuids| uuids.iter().copied().map(Key::Uuid))
        };
        let edges = uuids(sources, "sources")?.zip(uuids(targets, "targets")?);
        unfinished(builder)?.add_keys(edges.map(|ends| (ends.into(), None)))
    })
}

/// Adds `count` ids as vertices, which need have no edge. Fails as `kplex_builder_add_edges` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_add_vertices(
    builder: *mut kplex_builder,
    ids: *const i64,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        unfinished(builder)?.add_vertices(array(ids, "ids", count as i128, "count")?.iter().copied())
    })
}

/// Adds `count` names as vertices, which need have no edge. Fails as `kplex_builder_add_named_edges` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_add_named_vertices(
    builder: *mut kplex_builder,
    names: *const *const c_char,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let names = array(names, "names", count as i128, "count")?.iter().map(|&name| string(name, "a name"));
        names.clone().try_for_each(|name| name.map(drop))?;
        unfinished(builder)?.add_named_vertices(names.flatten())
    })
}

/// Makes the graph. Its vertices are the ids or names that were given, numbered in ascending order;
/// `kplex_graph_ids` or `kplex_graph_name` maps them back. `*graph` is NULL unless the status is
/// `KPLEX_OK`. Afterwards the builder can only be freed.
///
/// Errors: `KPLEX_ERROR_OUT_OF_MEMORY`; with `KPLEX_SYMMETRIC`, `KPLEX_ERROR_INVALID_GRAPH` if an arc
/// lacks its reverse.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_finish(
    builder: *mut kplex_builder,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(graph, "graph", error, || take(builder)?.build().map(kplex_graph))
}

/// Starts `kplex_builder_finish` in the background, for a host that must keep polling for
/// interrupts. The job's answer is read with `kplex_answer_graph`; there is none unless its status
/// is `KPLEX_OK`. The builder can then only be freed, and that need not wait for the job.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_finish_start(
    builder: *mut kplex_builder,
    job: *mut *mut kplex_job,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(job, "job", error, || {
        let builder = take(builder)?;
        let job =
            Job::start(builder.control(), |control| Answer::new(builder.build_under(control)?, Ok(())))?;
        Ok(kplex_job::new(job, Value::graph))
    })
}

/// Frees a builder. A graph that it made is not affected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_builder_free(builder: *mut kplex_builder) {
    free(builder)
}
