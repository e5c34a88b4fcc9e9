//! Work that runs in the background, so that the caller keeps control of its own thread.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use crossbeam::channel::{Receiver, RecvTimeoutError, bounded};

use crate::control::Control;
use crate::error::{Cutoff, Error, ErrorKind, Result, catch_panic};
use crate::threads;

/// A query running on threads of its own. Dropping it stops them, and waits until they have gone.
#[must_use = "dropping a job stops it"]
pub struct Job<T> {
    work: Arc<dyn AsRef<Control> + Send + Sync>,
    /// Disconnects when the thread ends; nothing is ever sent.
    ended: Receiver<()>,
    thread: Option<JoinHandle<Result<T>>>,
}

impl<T: Send + 'static> Job<T> {
    pub(crate) fn start<W: AsRef<Control> + Send + Sync + 'static>(
        work: W,
        body: impl FnOnce(&W) -> Result<T> + Send + 'static,
    ) -> Result<Self> {
        Self::start_shared(Arc::new(work), body)
    }

    pub(super) fn start_shared<W: AsRef<Control> + Send + Sync + 'static>(
        work: Arc<W>,
        body: impl FnOnce(&W) -> Result<T> + Send + 'static,
    ) -> Result<Self> {
        let (shared, (running, ended)) = (Arc::clone(&work), bounded(0));
        let thread = threads::spawn(move || {
            let _running = running;
            catch_panic(|| body(&shared))
        })?;
        Ok(Self { work, ended, thread: Some(thread) })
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
            (*self.work).as_ref().halt(Cutoff::Stopped.into());
            drop(thread.join());
        }
    }
}

impl<T> std::fmt::Debug for Job<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Job").finish_non_exhaustive()
    }
}
