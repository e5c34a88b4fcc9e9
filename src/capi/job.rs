//! Queries in the background.

use std::sync::Arc;
use std::time::Duration;

use super::answer::{Value, kplex_answer};
use super::boundary::{export_status, free, handle_mut, output, patience};
use super::status::{self, KPLEX_BATCH, KPLEX_OK, KPLEX_PENDING, kplex_error, kplex_status};
use crate::error::{Answer, Result};
use crate::questions::{Question, Rows};
use crate::run::{Job, Step};

/// Work running on threads of its own, made by a call that ends in `_start`. Such a call returns
/// at once, and its graph and query may then be freed. One thread at a time may use a job. Close
/// it with `kplex_job_close`.
pub struct kplex_job {
    /// Absent once it has ended.
    running: Option<Box<dyn FnMut(Duration) -> Poll>>,
    last: Poll,
}

/// A status, and the answer that comes with it.
type Poll = Result<(kplex_status, Option<Arc<Value>>)>;

const PENDING: Poll = Ok((KPLEX_PENDING, None));

impl kplex_job {
    pub(super) fn new<T: 'static>(job: Job<Answer<T>>, erase: impl Fn(T) -> Value + 'static) -> Self {
        let mut job = Some(job);
        let poll = move |timeout| {
            let Some(ended) = job.take_if(|job| job.wait(timeout)) else { return PENDING };
            let (value, cutoff) = ended.finish()?.into_parts();
            Ok((status::of_cutoff(cutoff), Some(Arc::new(erase(value)))))
        };
        Self { running: Some(Box::new(poll)), last: PENDING }
    }

    pub(super) fn of_rows(question: &'static Question, mut rows: Rows) -> Self {
        let poll = move |timeout| match rows.next(timeout)? {
            Step::Ready(table) => Ok((KPLEX_BATCH, Some(Arc::new(Value::table(question, table))))),
            Step::Pending => PENDING,
            Step::End => Ok((KPLEX_OK, None)),
        };
        Self { running: Some(Box::new(poll)), last: PENDING }
    }

    fn poll(&mut self, timeout: Duration) -> Poll {
        match self.running.as_mut().map(|poll| poll(timeout)) {
            Some(going_on @ Ok((KPLEX_PENDING | KPLEX_BATCH, _))) => return going_on,
            Some(ending) => (self.running, self.last) = (None, ending),
            None => {}
        }
        self.last.clone()
    }
}

/// Waits at most `timeout_ms` for the job to end; 0 only looks. Returns `KPLEX_PENDING` if it has
/// not. Otherwise its threads have gone, and this and every later call returns what the blocking
/// form of the query would have. Where that form gives an answer, `*answer` is a new handle for the
/// caller to free with `kplex_answer_free`; in every other case it is NULL. The job of
/// `kplex_call_start` gives its answer in parts, as described there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_job_wait(
    job: *mut kplex_job,
    timeout_ms: u32,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export_status(error, || {
        let answer = output(answer, "answer", std::ptr::null_mut())?;
        let (status, value) = handle_mut(job, "job")?.poll(patience(timeout_ms))?;
        *answer = value.map_or(std::ptr::null_mut(), |value| Box::into_raw(Box::new(kplex_answer(value))));
        Ok(status)
    })
}

/// Stops the job if it is still running, waits until its threads have gone, and frees it. Answers
/// that it gave out stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_job_close(job: *mut kplex_job) {
    free(job)
}
