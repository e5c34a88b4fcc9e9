//! What can end a piece of work early: a cancel token, a deadline, a memory limit, or a failure on
//! another thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::error::{Cutoff, Error, ErrorKind, Result};
use crate::headroom::Watch;
use crate::memory::Budget;
use crate::options::search::MAX_THREADS;

/// How many threads the process may use, within its affinity and its CPU quota.
pub fn processors() -> usize {
    std::thread::available_parallelism().map_or(1, |processors| processors.get().min(MAX_THREADS))
}

/// A token that cancels every call it was given to. Clones share one state, and a token stays
/// cancelled.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A token that is not yet cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Cancels. This is one atomic store, so any thread or signal handler may call it.
    pub fn request(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`request`](Self::request) has been called.
    #[inline]
    pub fn is_requested(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// The bounds that a caller puts on a call.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    pub cancel: Option<Cancel>,
    /// While it is set, the search's threads sleep.
    pub pause: Option<Arc<AtomicBool>>,
    pub timeout: Option<Duration>,
    pub memory: Option<usize>,
    /// 0 is one for each processor.
    pub threads: usize,
}

impl Bounds {
    /// Starts the clock.
    pub fn start(&self) -> Control {
        Control {
            cancel: self.cancel.clone(),
            pause: self.pause.clone(),
            deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            shared: Arc::default(),
            memory: Budget::new(self.memory),
            threads: if self.threads == 0 { OnceLock::new() } else { self.threads.into() },
        }
    }
}

/// The state that all threads of one call poll.
#[derive(Debug, Default)]
pub struct Control {
    cancel: Option<Cancel>,
    pause: Option<Arc<AtomicBool>>,
    deadline: Option<Instant>,
    shared: Arc<Shared>,
    pub memory: Budget,
    /// Counting the processors reads files, so it waits until it matters.
    threads: OnceLock<usize>,
}

/// What a call shares with its parts.
#[derive(Debug, Default)]
struct Shared {
    halted: OnceLock<Error>,
    headroom: Watch,
    /// If it is a part that ends by itself: the state of the whole, and when.
    lease: Option<(Arc<Shared>, Mutex<Instant>)>,
}

impl Shared {
    fn lapse(&self) -> Option<Error> {
        let (whole, end) = self.lease.as_ref()?;
        let own = || (Instant::now() >= *end.lock()).then(|| Cutoff::TimedOut.into());
        whole.halted.get().cloned().or_else(|| whole.lapse()).or_else(own)
    }
}

impl Control {
    /// Fails once the work should end. Every caller then gets the same reason.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.cancel.as_ref().is_some_and(Cancel::is_requested) {
            self.halt(Cutoff::Cancelled.into());
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.halt(Cutoff::TimedOut.into());
        } else if let Some(reason) = self.shared.lapse() {
            self.halt(reason);
        }
        self.shared.halted.get().map_or(Ok(()), |reason| Err(reason.clone()))
    }

    /// As [`check`](Self::check), and also fails if the process is running out of memory. That takes a look at
    /// the clock, so it is for loops that take a while to come round.
    pub fn check_all(&self) -> Result<()> {
        self.shared.headroom.check().unwrap_or_else(|shortage| self.halt(shortage));
        self.check()
    }

    /// As [`check`](Self::check), after sleeping through any pause. So it is not for a thread that holds
    /// something which other calls need, such as a graph's lock on its ordering.
    #[inline]
    pub fn proceed(&self) -> Result<()> {
        while self.pause.as_ref().is_some_and(|is_paused| is_paused.load(Relaxed)) {
            self.check()?;
            std::thread::sleep(Duration::from_millis(2));
        }
        self.check()
    }

    /// Ends the work on every thread. The first reason stands.
    #[cold]
    pub fn halt(&self, reason: Error) {
        self.shared.halted.get_or_init(|| reason);
    }

    /// The reason why the work was halted, if it was.
    pub fn ending(&self) -> Result<()> {
        self.shared.halted.get().map_or(Ok(()), |reason| Err(reason.clone()))
    }

    pub fn threads(&self) -> usize {
        *self.threads.get_or_init(processors)
    }

    /// A control that shares only the limits on memory and threads.
    pub fn without_deadline(&self) -> Self {
        Self { memory: self.memory.clone(), threads: self.threads.clone(), ..Self::default() }
    }

    /// For a part of the same work, on so many threads. Whatever ends one ends both.
    pub fn part(&self, threads: usize) -> Self {
        let (cancel, shared, memory) = (self.cancel.clone(), Arc::clone(&self.shared), self.memory.clone());
        Self {
            cancel,
            pause: self.pause.clone(),
            deadline: self.deadline,
            shared,
            memory,
            threads: threads.into(),
        }
    }

    /// For a part that also times out at `end`, which leaves the whole to go on.
    pub fn until(&self, end: Instant) -> Self {
        let lease = Some((Arc::clone(&self.shared), Mutex::new(end)));
        Self { shared: Arc::new(Shared { lease, ..Shared::default() }), ..self.part(self.threads()) }
    }

    /// Gives such a part another end, unless it has seen its last.
    pub fn postpone(&self, end: Instant) {
        self.shared.lease.iter().for_each(|(_, old)| *old.lock() = end);
    }

    /// Whether this is why such a part ended, and the whole may go on.
    pub fn outlives(&self, reason: &Error) -> bool {
        reason.kind() == ErrorKind::CutOff(Cutoff::TimedOut) && self.check().is_ok()
    }

    pub fn pace(&self) -> Pace<'_> {
        Pace { control: self, since_check: 0 }
    }
}

impl AsRef<Self> for Control {
    fn as_ref(&self) -> &Self {
        self
    }
}

/// Polls a [`Control`] from a long loop, in proportion to the work done.
pub struct Pace<'a> {
    pub control: &'a Control,
    since_check: usize,
}

impl Pace<'_> {
    /// About a millisecond's worth of cache misses.
    pub const STRIDE: usize = 1 << 13;

    /// Records `steps` array accesses.
    #[inline(always)]
    pub fn tick(&mut self, steps: usize) -> Result<()> {
        self.since_check += steps + 1;
        if self.since_check < Self::STRIDE {
            return Ok(());
        }
        self.since_check = 0;
        self.control.check_all()
    }

    /// Visits a slice of any length in pieces, polling between them.
    #[inline(always)]
    pub fn each<T: Copy>(&mut self, items: &[T], mut visit: impl FnMut(T)) -> Result<()> {
        for piece in items.chunks(Self::STRIDE) {
            for &item in piece {
                visit(item);
            }
            self.tick(piece.len())?;
        }
        Ok(())
    }

    /// The same for items that are not in one slice.
    #[inline(always)]
    pub fn each_of<T>(&mut self, mut items: impl Iterator<Item = T>, mut visit: impl FnMut(T)) -> Result<()> {
        let (control, mut left) = (self.control, Self::STRIDE);
        let is_whole = items.all(|item| {
            visit(item);
            left -= 1;
            left > 0 || {
                left = Self::STRIDE;
                control.check_all().is_ok()
            }
        });
        if is_whole { self.tick(Self::STRIDE - left) } else { control.ending() }
    }

    /// Replaces each item of a slice of any length, polling between pieces.
    #[inline(always)]
    pub fn update<T: Copy>(&mut self, items: &mut [T], mut replace: impl FnMut(T) -> T) -> Result<()> {
        for piece in items.chunks_mut(Self::STRIDE) {
            for item in piece.iter_mut() {
                *item = replace(*item);
            }
            self.tick(piece.len())?;
        }
        Ok(())
    }

    /// Sorts a slice of any length, polling between pieces.
    pub fn sort_by<T>(
        &mut self,
        items: &mut [T],
        order: &impl Fn(&T, &T) -> std::cmp::Ordering,
    ) -> Result<()> {
        if items.len() <= 4 * Self::STRIDE {
            items.sort_unstable_by(order);
            return self.tick(items.len());
        }
        let mut pieces = (1..items.len())
            .step_by(Self::STRIDE)
            .map(|start| &items[start - 1..items.len().min(start + Self::STRIDE)]);
        if pieces
            .all(|piece| self.tick(piece.len()).is_ok() && piece.is_sorted_by(|a, b| order(a, b).is_le()))
        {
            return Ok(());
        }
        self.split(items, order)?.into_iter().try_for_each(|half| self.sort_by(half, order))
    }

    /// Two parts of many items, which are in order once each part is.
    pub fn split<'s, T>(
        &mut self,
        items: &'s mut [T],
        order: &impl Fn(&T, &T) -> std::cmp::Ordering,
    ) -> Result<[&'s mut [T]; 2]> {
        // The median of a sample goes first, and the items below it are gathered after it.
        let mut rng = fastrand::Rng::with_seed(items.len() as u64);
        (0..31).for_each(|i| items.swap(i, rng.usize(i..items.len())));
        items[..31].select_nth_unstable_by(15, order);
        items.swap(0, 15);
        let (pivot, rest) = items.split_first_mut().expect("there are many");
        let below = self.partition(rest, |item| order(item, pivot).is_lt())?;
        let equal = match below < rest.len() / 8 {
            true => self.partition(&mut rest[below..], |item| order(item, pivot).is_eq())?,
            false => 0,
        };
        items.swap(0, below);
        let (lower, rest) = items.split_at_mut(below);
        Ok([lower, &mut rest[1 + equal..]])
    }

    /// Moves the items that are `wanted` to the front, and returns how many they are.
    fn partition<T>(&mut self, items: &mut [T], wanted: impl Fn(&T) -> bool) -> Result<usize> {
        let mut len = 0;
        for i in 0..items.len() {
            let is_wanted = wanted(&items[i]);
            items.swap(len, i);
            len += usize::from(is_wanted);
            self.tick(0)?;
        }
        Ok(len)
    }
}

#[test]
fn a_long_sort_is_right_and_can_be_cancelled() {
    let mut rng = fastrand::Rng::with_seed(1);
    for distinct in [1, 3, 1000, u32::MAX] {
        let mut items: Vec<u32> = (0..20 * Pace::STRIDE).map(|_| rng.u32(..distinct)).collect();
        let mut expected = items.clone();
        expected.sort();
        Control::default().pace().sort_by(&mut items, &u32::cmp).unwrap();
        assert!(items == expected, "{distinct} values");

        let control = Control::default();
        control.halt(Cutoff::Cancelled.into());
        assert!(control.pace().sort_by(&mut items, &u32::cmp).is_err());
    }
}
