//! The pull cursor.

use std::ptr::null;

use super::boundary::{create, export_status, free, handle_mut, output, patience};
use super::graph::kplex_graph;
use super::query::kplex_query;
use super::search::operands;
use super::status::{self, KPLEX_BATCH, KPLEX_PENDING, kplex_error, kplex_status};
use crate::{Cursor, Next};

/// A search in the background whose results the caller pulls. One thread at a time may use it.
pub struct kplex_cursor(Cursor);

/// Starts a search on threads of its own, and returns at once. They wait whenever a small queue of
/// results is full. The graph and the query may be freed while it runs. Close it with
/// `kplex_cursor_close`.
///
/// Errors: as `kplex_enumerate`, here or from `kplex_cursor_next`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_cursor_open(
    graph: *const kplex_graph,
    query: *const kplex_query,
    cursor: *mut *mut kplex_cursor,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(cursor, "cursor", error, || {
        operands(graph, query).and_then(|(graph, query)| graph.cursor(&query)).map(kplex_cursor)
    })
}

/// Waits at most `timeout_ms` for more results; 0 only looks. Returns one of:
///
/// - `KPLEX_BATCH`: `*count` plexes are lent, at least one. Plex i is `(*members)[(*offsets)[i]]`
///   up to, but not including, `(*members)[(*offsets)[i + 1]]`. The arrays live until the next call
///   on this cursor.
/// - `KPLEX_PENDING`: none is ready yet.
/// - Any other status: the search has ended as `kplex_enumerate` would say, and its threads have
///   gone. Later calls say the same.
///
/// Without a batch, `*count` is 0 and the arrays are NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_cursor_next(
    cursor: *mut kplex_cursor,
    timeout_ms: u32,
    members: *mut *const u32,
    offsets: *mut *const u64,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export_status(error, || {
        let outputs = (
            output(members, "members", null()),
            output(offsets, "offsets", null()),
            output(count, "count", 0),
        );
        let (members, offsets, count) = (outputs.0?, outputs.1?, outputs.2?);
        Ok(match handle_mut(cursor, "cursor")?.0.next(patience(timeout_ms))? {
            Next::Batch(batch) => {
                (*members, *offsets, *count) =
                    (batch.members().as_ptr(), batch.offsets().as_ptr(), batch.len());
                KPLEX_BATCH
            }
            Next::Pending => KPLEX_PENDING,
            Next::End(answer) => status::of_cutoff(answer.into_parts().1),
        })
    })
}

/// Stops the search if it is still running, waits until its threads have gone, and frees the cursor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_cursor_close(cursor: *mut kplex_cursor) {
    free(cursor)
}
