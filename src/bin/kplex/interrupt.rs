//! Ctrl-C. The first one cancels the search, so that the output ends on a whole line. Before there
//! is a search, or on a second one, the process ends at once, even if it is blocked on a pipe.

use std::sync::OnceLock;

use kplex::Cancel;

static SEARCH: OnceLock<Cancel> = OnceLock::new();

#[cfg(unix)]
pub fn install_handler() {
    extern "C" fn on_interrupt(_signal: libc::c_int) {
        match SEARCH.get() {
            Some(token) if !token.is_requested() => token.request(),
            // SAFETY: `_exit` may be called from a signal handler.
            _ => unsafe { libc::_exit(crate::failure::INTERRUPTED.into()) },
        }
    }
    // SAFETY: the handler only reads and writes atomics, or exits.
    unsafe { libc::signal(libc::SIGINT, on_interrupt as *const () as libc::sighandler_t) };
}

#[cfg(not(unix))]
pub fn install_handler() {}

/// The token that Ctrl-C triggers from now on.
pub fn token() -> &'static Cancel {
    SEARCH.get_or_init(Cancel::new)
}

/// The search is over, so Ctrl-C has nothing to cancel and ends the process.
pub fn end_at_once() {
    token().request();
}
