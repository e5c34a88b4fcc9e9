//! Statuses, errors and the version.

use std::ffi::{CStr, CString, c_char};

use super::boundary::free;
use crate::error::{Cutoff, Error, ErrorKind};

/// How a call ended. 0: done, and the answer is whole. Above 0: no fault, but not the whole answer.
/// Below 0: an error. More statuses may be added; judge one that you do not know by its sign.
pub type kplex_status = i32;

/// Done, and the answer is whole.
pub const KPLEX_OK: kplex_status = 0;
/// The callback asked to stop.
pub const KPLEX_STOPPED: kplex_status = 1;
/// The cancel token was triggered.
pub const KPLEX_CANCELLED: kplex_status = 2;
/// The limit of results was delivered. There may or may not be more.
pub const KPLEX_LIMIT_REACHED: kplex_status = 3;
/// The query's timeout passed.
pub const KPLEX_TIMED_OUT: kplex_status = 4;
/// A cursor or job has nothing yet. It is still running: call again.
pub const KPLEX_PENDING: kplex_status = 5;
/// A cursor has lent a batch of results. Call again for more.
pub const KPLEX_BATCH: kplex_status = 6;
/// An argument is NULL, out of range, or does not go with another.
pub const KPLEX_ERROR_INVALID_ARGUMENT: kplex_status = -1;
/// The input does not describe a graph.
pub const KPLEX_ERROR_INVALID_GRAPH: kplex_status = -2;
/// An allocation failed, the memory limit was reached, or a thread could not be started.
pub const KPLEX_ERROR_OUT_OF_MEMORY: kplex_status = -3;
/// A fault in the library. The process is unharmed.
pub const KPLEX_ERROR_INTERNAL: kplex_status = -4;
/// A file could not be read.
pub const KPLEX_ERROR_IO: kplex_status = -5;

/// As the `timeout_ms` of a call that waits: do not return `KPLEX_PENDING`.
pub const KPLEX_WAIT_FOREVER: u32 = 0xFFFF_FFFF;

pub fn of_cutoff(cutoff: Option<Cutoff>) -> kplex_status {
    match cutoff {
        None => KPLEX_OK,
        Some(Cutoff::Stopped) => KPLEX_STOPPED,
        Some(Cutoff::Cancelled) => KPLEX_CANCELLED,
        Some(Cutoff::LimitReached) => KPLEX_LIMIT_REACHED,
        Some(Cutoff::TimedOut) => KPLEX_TIMED_OUT,
    }
}

pub fn of_error(error: &Error) -> kplex_status {
    match error.kind() {
        ErrorKind::InvalidArgument => KPLEX_ERROR_INVALID_ARGUMENT,
        ErrorKind::InvalidGraph => KPLEX_ERROR_INVALID_GRAPH,
        ErrorKind::OutOfMemory => KPLEX_ERROR_OUT_OF_MEMORY,
        ErrorKind::Io => KPLEX_ERROR_IO,
        ErrorKind::Internal => KPLEX_ERROR_INTERNAL,
        ErrorKind::CutOff(cutoff) => of_cutoff(Some(cutoff)),
    }
}

/// Why a call failed.
pub struct kplex_error(CString);

impl kplex_error {
    pub(super) fn new(error: &Error) -> Self {
        Self(CString::new(error.to_string().replace('\0', "\\0")).unwrap_or_default())
    }
}

/// A message in UTF-8 that names the argument at fault and its value. It lives until the error is
/// freed. For NULL, the empty string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_error_message(error: *const kplex_error) -> *const c_char {
    unsafe { error.as_ref() }.map_or(c"".as_ptr(), |error| error.0.as_ptr())
}

/// Frees an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_error_free(error: *mut kplex_error) {
    unsafe { free(error) }
}

/// A few words for any status, such as "timed out". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn kplex_status_message(status: kplex_status) -> *const c_char {
    let message = match status {
        KPLEX_OK => c"done",
        KPLEX_STOPPED => c"stopped by the callback",
        KPLEX_CANCELLED => c"cancelled",
        KPLEX_LIMIT_REACHED => c"the limit of results was reached",
        KPLEX_TIMED_OUT => c"timed out",
        KPLEX_PENDING => c"still running",
        KPLEX_BATCH => c"a batch is ready",
        KPLEX_ERROR_INVALID_ARGUMENT => c"invalid argument",
        KPLEX_ERROR_INVALID_GRAPH => c"invalid graph",
        KPLEX_ERROR_OUT_OF_MEMORY => c"out of memory",
        KPLEX_ERROR_INTERNAL => c"internal error",
        KPLEX_ERROR_IO => c"could not read the file",
        _ => c"unknown status",
    };
    message.as_ptr()
}

/// The version of the loaded library, as "MAJOR.MINOR.PATCH". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn kplex_version() -> *const c_char {
    CStr::from_bytes_with_nul(concat!(env!("CARGO_PKG_VERSION"), "\0").as_bytes())
        .unwrap_or_default()
        .as_ptr()
}
