//! Starting threads so that the host does not notice: they take no signals, and they are joined
//! before the call that started them is over.

use std::cmp::Ordering;
use std::thread::{Builder, JoinHandle};

use parking_lot::Mutex;

use crate::control::{Control, Pace};
use crate::error::{Error, ErrorKind, Result, catch_panic};

/// A thread is worth starting for so many array accesses.
const STEPS_PER_THREAD: usize = 1 << 17;

/// The search keeps its nodes on the heap, so its threads need little stack.
const STACK_SIZE: usize = 1 << 20;
/// The address space that must be left beside a new stack.
const HEADROOM: usize = 4 << 20;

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
        with_helpers(self.threads_for(steps) - 1, &help, &mut |_| first.take().map_or((), |first| first()));
        ending.into_inner()
    }

    /// [`Pace::sort_by`], on all threads.
    pub fn sort_by<T: Send>(
        &self,
        items: &mut [T],
        order: &(impl Fn(&T, &T) -> Ordering + Sync),
    ) -> Result<()> {
        let (steps, mut pieces) = (4 * items.len(), vec![items]);
        let threads = self.threads_for(steps);
        while threads > 1 && pieces.len() < 4 * threads && pieces[0].len() > Pace::STRIDE {
            let largest = pieces.swap_remove(0);
            pieces.extend(self.pace().split(largest, order)?);
            pieces.sort_by_key(|piece| std::cmp::Reverse(piece.len()));
        }
        self.share(steps, pieces.into_iter(), |mut pieces, mut pace| {
            pieces.try_for_each(|piece| pace.sort_by(piece, order))
        })
    }
}

/// Runs `help` on the caller's thread and on so many others. Before it joins in, the caller runs `first`, which
/// learns whether they could all be started.
pub fn with_helpers(helpers: usize, help: &(dyn Fn() + Sync), first: &mut dyn FnMut(Result<()>)) {
    std::thread::scope(|scope| {
        let mut handles = Vec::new();
        let mut add = |_| start(|thread| thread.spawn_scoped(scope, help)).map(|handle| handles.push(handle));
        first((0..helpers).try_for_each(&mut add));
        help();
        // The scope alone would not wait until they have left the process.
        handles.into_iter().for_each(|handle| drop(handle.join()));
    });
}

pub fn spawn<T: Send + 'static>(body: impl FnOnce() -> T + Send + 'static) -> Result<JoinHandle<T>> {
    start(|thread| thread.spawn(body))
}

/// Every thread of the library starts here.
fn start<T>(spawn: impl FnOnce(Builder) -> std::io::Result<T>) -> Result<T> {
    require_address_space(STACK_SIZE + HEADROOM)
        .and_then(|()| {
            with_signals_blocked(|| spawn(Builder::new().name("kplex".into()).stack_size(STACK_SIZE)))
        })
        .map_err(|cause| Error::new(ErrorKind::OutOfMemory, format!("could not start a thread: {cause}")))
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
