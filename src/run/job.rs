//! A query that runs in the background, so that the caller keeps control of its own thread.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam::channel::{Receiver, RecvTimeoutError, bounded};

use super::{Run, threads};
use crate::error::{Cutoff, Error, ErrorKind, Result, catch_panic};

/// A query running on threads of its own. Dropping it stops them, and waits until they have gone.
#[must_use = "dropping a job stops it"]
pub struct Job<T> {
    pub(super) run: Arc<Run>,
    /// Disconnects when the thread ends; nothing is ever sent.
    ended: Receiver<()>,
    thread: Option<JoinHandle<Result<T>>>,
}

impl<T: Send + 'static> Job<T> {
    pub(crate) fn start(run: Run, body: impl FnOnce(&Run) -> Result<T> + Send + 'static) -> Result<Self> {
        let (run, (running, ended)) = (Arc::new(run), bounded(0));
        let shared = Arc::clone(&run);
        let thread = threads::spawn(move || {
            let _running = running;
            catch_panic(|| body(&shared))
        })?;
        Ok(Self { run, ended, thread: Some(thread) })
    }
}

impl<T> Job<T> {
    /// Waits at most `timeout`, and returns whether the job has ended.
    pub fn wait(&self, timeout: Duration) -> bool {
        self.ended.recv_timeout(timeout) == Err(RecvTimeoutError::Disconnected)
    }

    /// Waits until the job has ended, and returns what the blocking call would have.
    ///
    /// # Errors
    /// As the blocking call.
    pub fn finish(mut self) -> Result<T> {
        self.join()
    }

    pub(super) fn join(&mut self) -> Result<T> {
        let lost = || Error::new(ErrorKind::Internal, "internal error: a job lost its result");
        self.thread.take().ok_or_else(lost)?.join().map_err(|_| lost())?
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        if let Some(thread) = self.thread.take() {
            self.run.control.halt(Cutoff::Stopped.into());
            drop(thread.join());
        }
    }
}

impl<T> std::fmt::Debug for Job<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Job").field("query", &self.run.query).finish_non_exhaustive()
    }
}
