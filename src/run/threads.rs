//! Starting threads so that the host does not notice: they take no signals, and they are joined
//! before the call that started them is over.

use std::thread::JoinHandle;

use crate::error::{Error, ErrorKind, Result};

/// The search keeps its nodes on the heap, so its threads need little stack.
const STACK_SIZE: usize = 1 << 20;

/// Runs `body` on `threads` threads at once, of which the caller's is one.
pub fn in_parallel(threads: usize, body: &(dyn Fn() + Sync)) -> Result<()> {
    if threads == 1 {
        body();
        return Ok(());
    }
    let mut handles = Vec::new();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads - 1)
        .spawn_handler(|thread| start_thread(|| thread.run()).map(|handle| handles.push(handle)))
        .build();
    // Dropping the pool, or failing to build it, tells its threads to end.
    let outcome = pool.map(|pool| {
        pool.in_place_scope(|scope| {
            scope.spawn_broadcast(|_, _| body());
            body();
        });
    });
    for handle in handles {
        handle.join().map_err(|_| Error::new(ErrorKind::Internal, "internal error: a worker panicked"))?;
    }
    outcome.map_err(cannot_start)
}

pub fn spawn<T: Send + 'static>(body: impl FnOnce() -> T + Send + 'static) -> Result<JoinHandle<T>> {
    start_thread(body).map_err(cannot_start)
}

fn cannot_start(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::OutOfMemory, format!("could not start a thread: {cause}"))
}

fn start_thread<T: Send + 'static>(
    body: impl FnOnce() -> T + Send + 'static,
) -> std::io::Result<JoinHandle<T>> {
    with_signals_blocked(|| {
        std::thread::Builder::new().name("kplex".into()).stack_size(STACK_SIZE).spawn(body)
    })
}

/// A new thread inherits its creator's signal mask. The signals that report a fault stay open: they
/// can go to no other thread, and blocking them would bypass the host's crash handler.
#[cfg(unix)]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    // SAFETY: a zeroed `sigset_t` is valid, and each call gets pointers to live local sets.
    unsafe {
        let (mut blocked, mut before): (libc::sigset_t, libc::sigset_t) = std::mem::zeroed();
        libc::sigfillset(&mut blocked);
        for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL] {
            libc::sigdelset(&mut blocked, fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut before);
        let started = start();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        started
    }
}

#[cfg(not(unix))]
fn with_signals_blocked<T>(start: impl FnOnce() -> T) -> T {
    start()
}
