//! What a query found.

use std::sync::Arc;

use super::boundary::{export, free, handle, output};
use super::status::{kplex_error, kplex_status};

pub enum Value {
    Count(u64),
}

/// What a query found; the status that came with it says whether that is everything. It is
/// immutable, so any number of threads may read it.
pub struct kplex_answer(pub(super) Arc<Value>);

/// The number that a count found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_count(
    answer: *const kplex_answer,
    count: *mut u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        export(error, || {
            let count = output(count, "count", 0)?;
            let Value::Count(found) = *handle(answer, "answer")?.0;
            *count = found;
            Ok(())
        })
    }
}

/// Frees an answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_free(answer: *mut kplex_answer) {
    unsafe { free(answer) }
}
