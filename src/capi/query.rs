//! The query and its options.

use std::time::Duration;

use super::boundary::{create, export, free, handle_mut, memory_limit};
use super::cancel::kplex_cancel;
use super::status::{kplex_error, kplex_status};
use crate::error::{Error, Result};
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
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` unless k is from 1 to 200 and `min_size` is at least
/// 2k - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_new(
    k: u32,
    min_size: u32,
    query: *mut *mut kplex_query,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe { create(query, "query", error, || Query::new(k, min_size).map(kplex_query)) }
}

/// The number of threads that search. 0, the default: one for each available core. With 1, a
/// blocking call starts no thread.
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
/// 0, the default: no limit.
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

/// Frees a query.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_free(query: *mut kplex_query) {
    unsafe { free(query) }
}
