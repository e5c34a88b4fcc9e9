//! Ctrl-C and the timeout. Each lets a search or a write end by itself, so that the output ends on a
//! whole line. A pipe can stall for ever, so each has a way to end the process too.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{OnceLock, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use kplex::{Cancel, Cutoff};
use parking_lot::Mutex;

use crate::failure::Failure;

/// After the deadline: how long the command has to end by itself, and then a write to finish.
const GRACE: Duration = Duration::from_millis(40);
const WRITE_GRACE: Duration = Duration::from_millis(15);
/// A write that takes this long has stalled.
const STALL: Duration = Duration::from_millis(500);

static TOKEN: OnceLock<Cancel> = OnceLock::new();
static DEADLINE: OnceLock<Instant> = OnceLock::new();
static WRITING: Mutex<()> = Mutex::new(());
static SEARCHING: AtomicBool = AtomicBool::new(false);
/// Whether the command is writing what it has found, which the deadline then leaves it to finish.
static FINISHING: AtomicBool = AtomicBool::new(false);
/// Whether it is doing so after Ctrl-C.
static HAS_OBEYED: AtomicBool = AtomicBool::new(false);
static ANSWERED: AtomicBool = AtomicBool::new(false);

fn token() -> &'static Cancel {
    TOKEN.get_or_init(Cancel::new)
}

fn exit_at_once(status: u8) -> ! {
    // SAFETY: `_exit` may be called from any thread, and from a signal handler.
    unsafe { libc::_exit(status.into()) }
}

/// From now on, the first Ctrl-C lets a search or a write end. Any other ends the process.
#[cfg(unix)]
pub fn on_ctrl_c() {
    extern "C" fn on_interrupt(_signal: libc::c_int) {
        if token().is_requested() || !(SEARCHING.load(Relaxed) || WRITING.is_locked()) {
            exit_at_once(crate::failure::INTERRUPTED);
        }
        token().request();
    }
    token();
    // SAFETY: the token exists, so the handler only reads and writes atomics, or exits.
    unsafe { libc::signal(libc::SIGINT, on_interrupt as *const () as libc::sighandler_t) };
}

#[cfg(not(unix))]
pub fn on_ctrl_c() {}

/// Starts the clock, and a thread that ends the process soon after the deadline.
pub fn after(timeout: Option<Duration>) {
    let Some(deadline) = timeout.and_then(|timeout| Instant::now().checked_add(timeout)) else { return };
    DEADLINE.get_or_init(|| deadline);
    // Without a thread, the library still ends its own work in time.
    drop(thread::Builder::new().spawn(|| {
        thread::sleep(time_left().unwrap_or_default().saturating_add(GRACE));
        while FINISHING.load(Relaxed) && !ANSWERED.load(Relaxed) && WRITING.try_lock_for(STALL).is_some() {
            thread::sleep(WRITE_GRACE);
        }
        let _no_more_writes = WRITING.try_lock_for(WRITE_GRACE);
        if ANSWERED.load(Relaxed) {
            exit_at_once(0);
        }
        // Standard error may have stalled as well.
        let (reporting, reported) = mpsc::channel();
        drop(thread::Builder::new().spawn(move || reporting.send(Failure::from(Cutoff::TimedOut).report())));
        _ = reported.recv_timeout(WRITE_GRACE);
        exit_at_once(crate::failure::TIMED_OUT)
    }));
}

pub fn time_left() -> Option<Duration> {
    DEADLINE.get().map(|deadline| deadline.saturating_duration_since(Instant::now()))
}

/// Runs a search with the token that Ctrl-C triggers.
pub fn searching<T>(search: impl FnOnce(&Cancel) -> T) -> T {
    SEARCHING.store(true, Relaxed);
    let answer = search(token());
    SEARCHING.store(false, Relaxed);
    answer
}

pub fn writing(write: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let _writing = WRITING.lock();
    write()
}

/// What has been found is written from here on, and would be of no use if it were cut off.
pub fn finishing() {
    FINISHING.store(true, Relaxed);
    HAS_OBEYED.store(token().is_requested(), Relaxed);
}

/// Fails once Ctrl-C has been pressed.
pub fn check() -> Result<(), Failure> {
    if token().is_requested() && !HAS_OBEYED.load(Relaxed) { Err(Cutoff::Cancelled.into()) } else { Ok(()) }
}

/// The whole answer has been written, so the timeout is no failure any more.
pub fn answered() {
    ANSWERED.store(true, Relaxed);
}
