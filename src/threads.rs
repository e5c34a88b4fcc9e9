//! Starting threads so that the host does not notice: they take no signals, and they are joined
//! before the call that started them is over.

use std::thread::JoinHandle;

use parking_lot::Mutex;

use crate::control::{Control, Pace};
use crate::error::{Error, ErrorKind, Result, catch_panic};

/// The most threads that a call takes.
pub const MAX_THREADS: usize = 1024;

/// A thread is worth starting for so many array accesses.
const STEPS_PER_THREAD: usize = 1 << 17;

/// The search keeps its nodes on the heap, so its threads need little stack.
const STACK_SIZE: usize = 1 << 20;
/// The address space that must be left beside a new stack.
const HEADROOM: usize = 4 << 20;

/// How many the process may use, within its affinity and its CPU quota.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, |cores| cores.get().min(MAX_THREADS))
}

pub fn require_count(threads: usize) -> Result<()> {
    match threads {
        ..=MAX_THREADS => Ok(()),
        _ => Err(Error::argument(format!("threads is {threads}, but the limit is {MAX_THREADS}"))),
    }
}

/// The pieces of some work, of which each goes to the thread that asks first.
pub struct Claims<'a, I>(&'a Mutex<Option<I>>);

impl<I: Iterator> Iterator for Claims<'_, I> {
    type Item = I::Item;

    fn next(&mut self) -> Option<I::Item> {
        self.0.lock().as_mut()?.next()
    }
}

impl Control {
    /// How many threads to use for work of so many array accesses.
    pub fn threads_for(&self, steps: usize) -> usize {
        match steps / STEPS_PER_THREAD {
            ..=1 => 1,
            useful => useful.min(self.threads()),
        }
    }

    /// Calls `work` on as many threads as `steps` are worth, or as can be started. The outcome must
    /// not depend on who claims which piece.
    pub fn share<I: Iterator + Send>(
        &self,
        steps: usize,
        pieces: I,
        work: impl Fn(Claims<I>, Pace) -> Result<()> + Sync,
    ) -> Result<()> {
        self.share_after(|| (), steps, pieces, work)
    }

    /// The same, but the caller's thread has something else to do `first`.
    pub fn share_after<I: Iterator + Send>(
        &self,
        first: impl FnOnce(),
        steps: usize,
        pieces: I,
        work: impl Fn(Claims<I>, Pace) -> Result<()> + Sync,
    ) -> Result<()> {
        let (pieces, ending) = (Mutex::new(Some(pieces)), Mutex::new(Ok(())));
        let help = || {
            if let Err(error) = catch_panic(|| work(Claims(&pieces), self.pace())) {
                (*pieces.lock(), *ending.lock()) = (None, Err(error));
            }
        };
        let mut first = Some(first);
        with_helpers(self.threads_for(steps) - 1, &help, &mut || first.take().map_or((), |first| first()));
        ending.into_inner()
    }
}

fn with_helpers(helpers: usize, help: &(dyn Fn() + Sync), first: &mut dyn FnMut()) {
    std::thread::scope(|scope| {
        let start = |_| with_signals_blocked(|| builder()?.spawn_scoped(scope, help)).ok();
        let handles: Vec<_> = (0..helpers).map_while(start).collect();
        first();
        help();
        handles.into_iter().for_each(|handle| drop(handle.join()));
    });
}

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
    with_signals_blocked(|| builder()?.spawn(body))
}

fn builder() -> std::io::Result<std::thread::Builder> {
    require_address_space(STACK_SIZE + HEADROOM)?;
    Ok(std::thread::Builder::new().name("kplex".into()).stack_size(STACK_SIZE))
}

/// A new thread makes a few small allocations that abort the process if they fail.
#[cfg(unix)]
fn require_address_space(bytes: usize) -> std::io::Result<()> {
    // SAFETY: the mapping is new, is never accessed, and is removed again.
    unsafe {
        match libc::mmap(
            std::ptr::null_mut(),
            bytes,
            libc::PROT_NONE,
            libc::MAP_PRIVATE | libc::MAP_ANON,
            -1,
            0,
        ) {
            libc::MAP_FAILED => return Err(std::io::Error::last_os_error()),
            mapping => libc::munmap(mapping, bytes),
        }
    };
    Ok(())
}

#[cfg(not(unix))]
fn require_address_space(_: usize) -> std::io::Result<()> {
    Ok(())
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
