//! Statuses, errors and the version.

use std::ffi::{CStr, CString, c_char};

use crate::Spelling;
use crate::error::{Cause, Cutoff, Error, ErrorKind};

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
/// A cursor or job has a batch of results, or a scan has a row. Call again for more.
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

/// Cause: none that has details. More causes may be added; treat one that you do not know as this.
pub const KPLEX_CAUSE_OTHER: u32 = 0;
/// Cause: an arc lacks its reverse. Its numbers are the ids where it starts and where it ends.
pub const KPLEX_CAUSE_ONE_WAY_ARC: u32 = 1;
/// Cause: no vertex has the name or id that `kplex_error_key` gives.
pub const KPLEX_CAUSE_UNKNOWN_KEY: u32 = 2;
/// Cause: a set has a vertex twice. Its numbers are the set, from 0, and the vertex.
pub const KPLEX_CAUSE_REPEATED_MEMBER: u32 = 3;
/// Cause: the graphs that a database keeps would pass their cap.
pub const KPLEX_CAUSE_KEPT_GRAPHS: u32 = 4;
/// Cause: a builder was given a weight that is not finite. Its numbers are the ids of the tie's ends.
pub const KPLEX_CAUSE_WEIGHT: u32 = 5;

/// Spelling: `two_mode=true`.
pub const KPLEX_SPELLING_PLAIN: u32 = 0;
/// Spelling: `--two-mode`.
pub const KPLEX_SPELLING_COMMAND: u32 = 1;
/// Spelling: `two_mode=True`.
pub const KPLEX_SPELLING_PYTHON: u32 = 2;
/// Spelling: `two_mode = TRUE`.
pub const KPLEX_SPELLING_R: u32 = 3;
/// Spelling: `two_mode=true`, with text in quotes.
pub const KPLEX_SPELLING_JULIA: u32 = 4;

/// A text that names options, in each spelling.
#[derive(Default)]
pub(super) struct Spelled([CString; 5]);

impl Spelled {
    pub fn new(spell: impl Fn(Spelling) -> String) -> Self {
        use Spelling::*;
        Self([Plain, Command, Python, R, Julia].map(|spelling| for_c(&spell(spelling))))
    }

    pub fn lend(&self, spelling: u32) -> *const c_char {
        self.0.get(spelling as usize).unwrap_or(&self.0[0]).as_ptr()
    }
}

pub fn for_c(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// Why a call failed.
pub struct kplex_error {
    message: Spelled,
    cause: u32,
    numbers: [i64; 2],
    key: CString,
    options: Vec<(CString, Option<CString>)>,
}

impl kplex_error {
    pub(super) fn new(error: &Error) -> Self {
        let (cause, numbers, key) = match error.details() {
            None => (KPLEX_CAUSE_OTHER, [0; 2], ""),
            Some(&Cause::OneWayArc { from, to }) => (KPLEX_CAUSE_ONE_WAY_ARC, [from, to], ""),
            Some(Cause::UnknownKey(key)) => (KPLEX_CAUSE_UNKNOWN_KEY, [0; 2], key.as_str()),
            Some(&Cause::RepeatedMember { set, vertex }) => {
                (KPLEX_CAUSE_REPEATED_MEMBER, [set as i64, vertex.into()], "")
            }
            Some(&Cause::Weight { from, to }) => (KPLEX_CAUSE_WEIGHT, [from, to], ""),
            Some(Cause::KeptGraphs) => (KPLEX_CAUSE_KEPT_GRAPHS, [0; 2], ""),
        };
        let options = error.options().map(|(name, value)| (for_c(name), value.map(for_c))).collect();
        Self {
            message: Spelled::new(|spelling| error.spelled(spelling)),
            cause,
            numbers,
            key: for_c(key),
            options,
        }
    }
}

/// A message in UTF-8 that names the argument at fault and its value. It lives until the error is
/// freed. For NULL, the empty string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_error_message(error: *const kplex_error) -> *const c_char {
    kplex_error_message_in(error, KPLEX_SPELLING_PLAIN)
}

/// The same message, with its options written as one of the `KPLEX_SPELLING_` constants says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_error_message_in(error: *const kplex_error, spelling: u32) -> *const c_char {
    error.as_ref().map_or(c"".as_ptr(), |error| error.message.lend(spelling))
}

/// The name of each option that is at fault or would settle the failure, from 0, and then NULL. Unless `value` is NULL,
/// `*value` is what to set it to, or NULL if the library cannot say. Both live until the error is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_error_option(
    error: *const kplex_error,
    index: usize,
    value: *mut *const c_char,
) -> *const c_char {
    let option = error.as_ref().and_then(|error| error.options.get(index));
    if !value.is_null() {
        value.write(option.and_then(|option| option.1.as_deref()).map_or(std::ptr::null(), CStr::as_ptr));
    }
    option.map_or(std::ptr::null(), |option| option.0.as_ptr())
}

/// One of the `KPLEX_CAUSE_` constants, for a caller that words its own message. For NULL, `KPLEX_CAUSE_OTHER`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_error_cause(error: *const kplex_error) -> u32 {
    error.as_ref().map_or(KPLEX_CAUSE_OTHER, |error| error.cause)
}

/// The cause's numbers, from 0. Any other is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_error_number(error: *const kplex_error, index: usize) -> i64 {
    error.as_ref().and_then(|error| error.numbers.get(index).copied()).unwrap_or(0)
}

/// The cause's key, or else the empty string. It lives until the error is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_error_key(error: *const kplex_error) -> *const c_char {
    error.as_ref().map_or(c"".as_ptr(), |error| error.key.as_ptr())
}

/// Frees an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_error_free(error: *mut kplex_error) {
    if !error.is_null() {
        drop(Box::from_raw(error));
    }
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
