//! The cancel token.

use super::boundary::free;
use crate::Cancel;

/// A token that cancels every query and builder that it was given to, and stays cancelled.
pub struct kplex_cancel(pub(super) Cancel);

/// A new token, not yet cancelled. Free it with `kplex_cancel_free`.
#[unsafe(no_mangle)]
pub extern "C" fn kplex_cancel_new() -> *mut kplex_cancel {
    Box::into_raw(Box::new(kplex_cancel(Cancel::new())))
}

/// Cancels. A search notices within 10 ms, and ends with `KPLEX_CANCELLED`. Any thread or signal
/// handler may call this, as long as the token has not been freed. NULL is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_cancel_request(cancel: *mut kplex_cancel) {
    if let Some(cancel) = cancel.as_ref() {
        cancel.0.request();
    }
}

/// Frees a token. Whatever it was given to keeps the token's state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_cancel_free(cancel: *mut kplex_cancel) {
    free(cancel)
}
