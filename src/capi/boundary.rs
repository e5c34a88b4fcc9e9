//! What every export does at the boundary: check pointers, catch panics, and report.

use std::ffi::{CStr, c_char};
use std::time::Duration;

use super::status::{self, KPLEX_OK, KPLEX_WAIT_FOREVER, kplex_error, kplex_status};
use crate::error::{Error, Result, catch_panic};

/// Runs the body of an export that has only success and failure to report.
pub unsafe fn export(error: *mut *mut kplex_error, body: impl FnOnce() -> Result<()>) -> kplex_status {
    export_status(error, || body().map(|()| KPLEX_OK))
}

pub unsafe fn export_status(
    error: *mut *mut kplex_error,
    body: impl FnOnce() -> Result<kplex_status>,
) -> kplex_status {
    let failure = match catch_panic(body) {
        Ok(status) => return status,
        Err(failure) => failure,
    };
    let status = status::of_error(&failure);
    if status < 0 && !error.is_null() {
        error.write(Box::into_raw(Box::new(kplex_error::new(&failure))));
    }
    status
}

/// Runs the body of an export that makes a handle, which is NULL unless the body succeeds.
pub unsafe fn create<T>(
    out: *mut *mut T,
    name: &str,
    error: *mut *mut kplex_error,
    body: impl FnOnce() -> Result<T>,
) -> kplex_status {
    export(error, || {
        let out = output(out, name, std::ptr::null_mut())?;
        *out = Box::into_raw(Box::new(body()?));
        Ok(())
    })
}

pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(catch_panic(|| {
            drop(Box::from_raw(handle));
            Ok(())
        }));
    }
}

pub fn null(name: &str) -> Error {
    Error::argument(format!("{name} is NULL"))
}

pub unsafe fn handle<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    pointer.as_ref().ok_or_else(|| null(name))
}

pub unsafe fn handle_mut<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    pointer.as_mut().ok_or_else(|| null(name))
}

/// An out-parameter, set to `initial` so that it is defined however the call ends.
pub unsafe fn output<'a, T>(pointer: *mut T, name: &str, initial: T) -> Result<&'a mut T> {
    if pointer.is_null() {
        return Err(null(name));
    }
    pointer.write(initial);
    Ok(&mut *pointer)
}

/// An array, which may be NULL if it is empty. `len_name` is the argument that gave its length.
pub unsafe fn array<'a, T>(pointer: *const T, name: &str, len: i128, len_name: &str) -> Result<&'a [T]> {
    let Some(len) = usize::try_from(len).ok().filter(|&len| len <= isize::MAX as usize / size_of::<T>())
    else {
        return Err(Error::argument(format!("{len_name} is {len}, which is not the length of any array")));
    };
    require_entries(pointer, name, len as u64)?;
    Ok(if len == 0 { &[] } else { std::slice::from_raw_parts(pointer, len) })
}

/// Checks an array that is about to get `needed` entries. It may be NULL if that is none.
pub fn require_room<T>(pointer: *mut T, name: &str, capacity: u64, needed: u64) -> Result<()> {
    require_entries(pointer, name, needed)?;
    if capacity < needed {
        return Err(Error::argument(format!("{name} has room for {capacity} entries, but needs {needed}")));
    }
    Ok(())
}

fn require_entries<T>(pointer: *const T, name: &str, len: u64) -> Result<()> {
    match len {
        0 => Ok(()),
        _ if pointer.is_null() => {
            Err(Error::argument(format!("{name} is NULL, but should have {len} entries")))
        }
        _ if !pointer.is_aligned() => {
            Err(Error::argument(format!("{name} is {pointer:p}, which is not aligned")))
        }
        _ => Ok(()),
    }
}

pub unsafe fn string<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    let text = CStr::from_ptr(handle(pointer, name).map(|_| pointer)?);
    text.to_str().map_err(|_| Error::argument(format!("{name} is {text:?}, which is not UTF-8")))
}

/// How long a `wait` or `next` may block.
pub fn patience(milliseconds: u32) -> Duration {
    if milliseconds == KPLEX_WAIT_FOREVER {
        Duration::MAX
    } else {
        Duration::from_millis(milliseconds.into())
    }
}

/// A number of bytes, where 0 is no limit.
pub fn memory_limit(bytes: u64) -> Option<usize> {
    usize::try_from(bytes).ok().filter(|&bytes| bytes > 0)
}
