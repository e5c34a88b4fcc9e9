//! Queries in the background.

use std::sync::Arc;
use std::time::Duration;

use super::answer::{Value, kplex_answer};
use super::boundary::{export_status, free, handle_mut, output, patience};
use super::status::{self, KPLEX_PENDING, kplex_error, kplex_status};
use crate::error::{Answer, Result};
use crate::run::Job;

/// Work running on threads of its own, made by a call that ends in `_start`. Such a call returns
/// at once, and its graph and query may then be freed. One thread at a time may use a job. Close
/// it with `kplex_job_close`.
pub struct kplex_job(Box<dyn Polled>);

/// A job whose kind of value has been erased.
trait Polled {
    fn poll(&mut self, timeout: Duration) -> Option<Result<Answer<Arc<Value>>>>;
}

struct Erased<T> {
    running: Option<Job<Answer<T>>>,
    erase: fn(T) -> Result<Value>,
    ended: Option<Result<Answer<Arc<Value>>>>,
}

impl<T> Polled for Erased<T> {
    fn poll(&mut self, timeout: Duration) -> Option<Result<Answer<Arc<Value>>>> {
        if let Some(job) = self.running.take_if(|job| job.wait(timeout)) {
            self.ended = Some(job.finish().and_then(|answer| {
                let (value, cutoff) = answer.into_parts();
                Answer::new(
                    Arc::new((self.erase)(value)?),
                    cutoff.map_or(Ok(()), |cutoff| Err(cutoff.into())),
                )
            }));
        }
        self.ended.clone()
    }
}

impl kplex_job {
    pub(super) fn new<T: 'static>(job: Job<Answer<T>>, erase: fn(T) -> Result<Value>) -> Self {
        Self(Box::new(Erased { running: Some(job), erase, ended: None }))
    }
}

/// Waits at most `timeout_ms` for the job to end; 0 only looks. Returns `KPLEX_PENDING` if it has
/// not. Otherwise its threads have gone, and this and every later call returns what the blocking
/// form of the query would have. Where that form gives an answer, `*answer` is a new handle for the
/// caller to free with `kplex_answer_free`; in every other case it is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_job_wait(
    job: *mut kplex_job,
    timeout_ms: u32,
    answer: *mut *mut kplex_answer,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        export_status(error, || {
            let answer = output(answer, "answer", std::ptr::null_mut())?;
            let Some(ended) = handle_mut(job, "job")?.0.poll(patience(timeout_ms)) else {
                return Ok(KPLEX_PENDING);
            };
            let (value, cutoff) = ended?.into_parts();
            *answer = Box::into_raw(Box::new(kplex_answer(value)));
            Ok(status::of_cutoff(cutoff))
        })
    }
}

/// Stops the job if it is still running, waits until its threads have gone, and frees it. Answers
/// that it gave out stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_job_close(job: *mut kplex_job) {
    unsafe { free(job) }
}
