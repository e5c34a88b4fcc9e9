//! The query and its options.

use super::boundary::{array, create, export, free, handle_mut};
use super::cancel::kplex_cancel;
use super::progress::kplex_progress;
use super::status::{kplex_error, kplex_status};
use crate::Query;
use crate::error::Result;
use crate::memory::Budget;
use crate::options::{Value, search};

/// What to search for, and within what bounds. A search copies its query when it starts, so a query
/// may be changed or freed afterwards. Threads may share one as long as none of them changes it.
///
/// Each option has a setter. It fails with `KPLEX_ERROR_INVALID_ARGUMENT`, and changes nothing, if the value is out of
/// range or does not go with another.
pub struct kplex_query(pub(super) Query);

/// Leaves the query as it was if the change is refused.
unsafe fn set(
    query: *mut kplex_query,
    error: *mut *mut kplex_error,
    change: impl FnOnce(Query) -> Result<Query>,
) -> kplex_status {
    export(error, || {
        let query = handle_mut(query, "query")?;
        let changed = change(query.0.clone())?;
        changed.validate().map(|()| query.0 = changed)
    })
}

/// A number that is 0 stands for the default.
pub(super) unsafe fn set_option(
    query: *mut kplex_query,
    name: &str,
    value: Value,
    error: *mut *mut kplex_error,
) -> kplex_status {
    set(query, error, |mut query| {
        let option =
            search::named().find(|option| option.name() == name).expect("its setter is generated from it");
        let value = Some(value).filter(|value| ![Value::Integer(0), Value::Real(0.0)].contains(value));
        option.check(value.clone())?;
        query.set(option, value.as_ref());
        Ok(query)
    })
}

pub(super) unsafe fn set_containing(
    query: *mut kplex_query,
    vertices: *const u32,
    count: usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    set(query, error, |query| {
        Ok(query.containing(
            Budget::default().copy(array(vertices, "vertices", count as i128, "count")?)?.into_vec(),
        ))
    })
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
    create(query, "query", error, || Query::new(k, min_size).map(kplex_query))
}

/// As `kplex_query_new`, with the `min_size` that suits `kplex_groups`: the greater of 3 and 2k - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_new_for_groups(
    k: u32,
    query: *mut *mut kplex_query,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(query, "query", error, || Query::for_groups(k).map(kplex_query))
}

/// Lets `cancel` end a search with `KPLEX_CANCELLED`. NULL, the default: none. The query keeps the
/// token alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_cancel(
    query: *mut kplex_query,
    cancel: *const kplex_cancel,
    error: *mut *mut kplex_error,
) -> kplex_status {
    set(query, error, |query| Ok(query.cancel(cancel.as_ref().map(|cancel| &cancel.0))))
}

/// Keeps `progress` up to date, from the start of each search. NULL, the default: none. The query
/// keeps it alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_set_progress(
    query: *mut kplex_query,
    progress: *const kplex_progress,
    error: *mut *mut kplex_error,
) -> kplex_status {
    set(query, error, |query| Ok(query.progress(progress.as_ref().map(|progress| &progress.0))))
}

/// Frees a query.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_query_free(query: *mut kplex_query) {
    free(query)
}
