//! The query and its options.

use std::time::Duration;

use super::boundary::{array, create, export, free, handle_mut, memory_limit};
use super::cancel::kplex_cancel;
use super::progress::kplex_progress;
use super::status::{kplex_error, kplex_status};
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::{Algorithm, Query};

/// Algorithm: the fastest that the library has.
pub const KPLEX_ALGORITHM_AUTO: u32 = 0;
/// Algorithm: that of Dai et al., "Scaling Up Maximal k-plex Enumeration", for comparison. It is
/// slower, and its memory grows with the square of the vertices within two hops of one.
pub const KPLEX_ALGORITHM_PAPER: u32 = 1;

/// What to search for, and within what bounds. A search copies its query when it starts, so a query
/// may be changed or freed afterwards. Threads may share one as long as none of them changes it.
pub struct kplex_query(pub(super) Query);

/// Leaves the query as it was if the change is refused.
unsafe fn set(
    query: *mut kplex_query,
    error: *mut *mut kplex_error,
    change: impl FnOnce(Query) -> Result<Query>,
) -> kplex_status {
    unsafe {
        export(error, || {
            let query = handle_mut(query, "query")?;
            let changed = change(query.0.clone())?;
            changed.validate().map(|()| query.0 = changed)
        })
    }
}

/// Makes a query for the maximal k-plexes that have at least `min_size` vertices. Each member of a
/// k-plex is adjacent to all but at most k - 1 of the others, so k = 1 finds cliques. Free the
/// query with `kplex_query_free`.
///
/// With a `min_size` below 2k - 1, plexes may be long or disconnected, and there are very many; see
/// `kplex_query_set_connected`.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` unless k is from 1 to 200 and `min_size` is at least 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_new(
    k: u32,
    min_size: u32,
    query: *mut *mut kplex_query,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { create(query, "query", error, || Query::new(k, min_size).map(kplex_query)) }
}

/// As `kplex_query_new`, with the `min_size` that suits `kplex_groups`: the greater of 3 and 2k - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_new_for_groups(
    k: u32,
    query: *mut *mut kplex_query,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { create(query, "query", error, || Query::for_groups(k).map(kplex_query)) }
}

/// The number of threads that order the graph and search. 0, the default: one for each available
/// core. With 1, a blocking call starts no thread.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` above 1024.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_threads(
    query: *mut kplex_query,
    threads: u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.threads(threads as usize))) }
}

/// Lets `cancel` end a search with `KPLEX_CANCELLED`. NULL, the default: none. The query keeps the
/// token alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_cancel(
    query: *mut kplex_query,
    cancel: *const kplex_cancel,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.cancel(cancel.as_ref().map(|cancel| &cancel.0)))) }
}

/// Ends a listing or a count with `KPLEX_LIMIT_REACHED` as soon as it has `max_results` results.
/// 0, the default: no limit. Other questions refuse a query that has one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_limit(
    query: *mut kplex_query,
    max_results: u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.limit((max_results > 0).then_some(max_results)))) }
}

/// Ends a search with `KPLEX_TIMED_OUT` this long after it starts, the time spent by its consumer
/// included. 0, the default: never.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_timeout(
    query: *mut kplex_query,
    milliseconds: u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        set(query, error, |query| {
            Ok(query.timeout((milliseconds > 0).then(|| Duration::from_millis(milliseconds))))
        })
    }
}

/// As `kplex_query_set_limit`, but 0 is a limit too. Below 0: no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_max_results(
    query: *mut kplex_query,
    max_results: i64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.limit(u64::try_from(max_results).ok()))) }
}

/// As `kplex_query_set_timeout`, but 0 is no time at all. Below 0: never.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_time_left(
    query: *mut kplex_query,
    milliseconds: i64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    let timeout = u64::try_from(milliseconds).ok().map(Duration::from_millis);
    unsafe { set(query, error, |query| Ok(query.timeout(timeout))) }
}

/// Fails a search with `KPLEX_ERROR_OUT_OF_MEMORY` if it would hold more than this many bytes. The
/// graph, an ordering kept from an earlier search, and thread stacks do not count. 0, the default:
/// no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_memory_limit(
    query: *mut kplex_query,
    bytes: u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.memory_limit(memory_limit(bytes)))) }
}

/// How to search: `KPLEX_ALGORITHM_AUTO`, the default, or `KPLEX_ALGORITHM_PAPER`. Both give the
/// same results.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` for any other value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_algorithm(
    query: *mut kplex_query,
    algorithm: u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    let change = |query: Query| match algorithm {
        KPLEX_ALGORITHM_AUTO => Ok(query.algorithm(Algorithm::Auto)),
        KPLEX_ALGORITHM_PAPER => Ok(query.algorithm(Algorithm::Paper)),
        _ => Err(Error::argument(format!(
            "algorithm is {algorithm}: expected KPLEX_ALGORITHM_AUTO or KPLEX_ALGORITHM_PAPER"
        ))),
    };
    unsafe { set(query, error, change) }
}

/// Leaves out the maximal plexes that have more vertices than this. 0, the default: none are.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if it is below the query's `min_size`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_max_size(
    query: *mut kplex_query,
    max_size: u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.max_size((max_size > 0).then_some(max_size)))) }
}

/// Keeps only the plexes that hold all `count` of these vertices, which are copied; the plexes are
/// still maximal in the whole graph. If `min_size` is at least 2k - 1 or the query is connected,
/// the search touches only the vertices' neighbourhood. A search refuses a vertex that its graph
/// does not have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_containing(
    query: *mut kplex_query,
    vertices: *const u32,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        set(query, error, |query| {
            Ok(query.containing(
                Budget::default().copy(array(vertices, "vertices", count as i128, "count")?)?.into_vec(),
            ))
        })
    }
}

/// Unless `connected` is 0, the default, keeps only the maximal plexes that are connected. Those of
/// 2k - 1 vertices or more all are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_connected(
    query: *mut kplex_query,
    connected: i32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.connected(connected != 0))) }
}

/// Keeps only part `index` of `count`. The parts are disjoint and make up the whole. For one graph,
/// query and version of this library, they are the same on every machine.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` unless `index` is below `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_shard(
    query: *mut kplex_query,
    index: u32,
    count: u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.shard(index, count))) }
}

/// Unless `sorted` is 0, the default, lists largest first and then by members. Nothing is delivered
/// until the search has ended, and until then the plexes are held in memory: all of them, or about
/// twice the limit of results.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_sorted(
    query: *mut kplex_query,
    sorted: i32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.sorted(sorted != 0))) }
}

/// For `kplex_groups`: the free vertices that are tied to at least this share of a core are its fringe, and
/// stop being free too. 0.5 suits most graphs. 0, the default: no fringe.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` unless it is from 0 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_fringe(
    query: *mut kplex_query,
    share: f64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.fringe((share != 0.0).then_some(share)))) }
}

/// Unless `extend` is 0, the default, `kplex_groups` also gives the vertices that make each core a maximal
/// plex of the whole graph. They belong to earlier groups.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_extend(
    query: *mut kplex_query,
    extend: i32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.extend(extend != 0))) }
}

/// Unless `outermost` is 0, the default, `kplex_communities` leaves out each that lies inside another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_outermost(
    query: *mut kplex_query,
    outermost: i32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.outermost(outermost != 0))) }
}

/// Keeps `progress` up to date, from the start of each search. NULL, the default: none. The query
/// keeps it alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_progress(
    query: *mut kplex_query,
    progress: *const kplex_progress,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { set(query, error, |query| Ok(query.progress(progress.as_ref().map(|progress| &progress.0)))) }
}

/// Frees a query.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_free(query: *mut kplex_query) {
    unsafe { free(query) }
}
