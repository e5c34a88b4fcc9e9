//! Watching a search from another thread.

use super::boundary::{export, free, handle, output};
use super::status::{kplex_error, kplex_status};
use crate::Progress;

/// How far the search has come that it was last given to. Any thread may read it at any time.
pub struct kplex_progress(pub(super) Progress);

/// Progress of nothing yet. Free it with `kplex_progress_free`.
#[unsafe(no_mangle)]
pub extern "C" fn kplex_progress_new() -> *mut kplex_progress {
    Box::into_raw(Box::new(kplex_progress(Progress::new())))
}

/// `*fraction` rises from 0, and is 1 only once the search has run to its end; it is a guess at the
/// work, and no measure of time. `*found` is the number of plexes so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_progress_read(
    progress: *const kplex_progress,
    fraction: *mut f64,
    found: *mut u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (fraction, found) = (output(fraction, "fraction", 0.0)?, output(found, "found", 0)?);
        handle(progress, "progress")
            .map(|progress| (*fraction, *found) = (progress.0.fraction(), progress.0.found()))
    })
}

/// Frees a progress handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_progress_free(progress: *mut kplex_progress) {
    free(progress)
}
