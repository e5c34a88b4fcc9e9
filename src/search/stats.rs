//! Counting what a search does, for whoever tunes it.

use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;

macro_rules! events {
    ($($event:ident $name:literal,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Event {
            $($event,)+
        }

        const NAMES: &[&str] = &[$($name,)+];
    };
}

events! {
    Seed "seeds",
    ThinRing "seeds ended by a thin ring",
    BarrenRing "seeds ended by a search of their ring",
    DominatedSeed "seeds ended by an excluded vertex",
    FewCandidates "seeds ended by too few candidates",
    SparseRoot "roots thinned by their pairs",
    SplitRoot "roots searched as graphs of their own",
    Probe "sizes ruled out from above",
    TabuGain "larger plexes from the tabu search",
    Faces "communities made from faces",
    Whittled "ties broken member by member",
    GrowthNode "nodes grown towards a root",
    SparseNode "nodes of the sparse engine",
    NeedsNode "nodes of the engine of needs",
    WideNode "nodes of the wide engine",
    Lanes1024 "kernel nodes in 1024 lanes",
    Lanes512 "kernel nodes in 512 lanes",
    Lanes256 "kernel nodes in 256 lanes",
    Lanes128 "kernel nodes in 128 lanes",
    Lanes64 "kernel nodes in 64 lanes",
    Lanes32 "kernel nodes in 32 lanes",
    PaperNode "nodes of the paper's algorithm",
    BundleBound "kernel nodes ended by the bundle bound",
    Dominated "kernel nodes ended by an excluded vertex",
    Stars "kernel nodes ended by stars",
    Colors "kernel nodes ended by colouring",
    Cover "kernel nodes ended by the covering bound",
    Table "kernel nodes ended by a truth table",
    NoChoice "kernel nodes ended with no choice left",
    TooLarge "kernel nodes ended by the greatest size",
    Narrowed "kernel nodes moved to fewer lanes",
    Branching "kernel branchings",
    Twins "classes of twins counted once",
    LastPick "last picks in bulk",
    CoverTried "covering bounds tried",
    CoverRound "covering rounds",
}

/// One thread's counts. They are plain additions, and reach a [`Stats`] only when the thread ends.
#[derive(Clone, Debug)]
pub struct Events([u64; NAMES.len()]);

impl Default for Events {
    fn default() -> Self {
        Self([0; NAMES.len()])
    }
}

impl Events {
    #[inline(always)]
    pub fn note(&mut self, event: Event) {
        self.add(event, 1);
    }

    #[inline(always)]
    pub fn add(&mut self, event: Event, times: u64) {
        self.0[event as usize] = self.0[event as usize].wrapping_add(times);
    }

    pub fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(total, more)| *total = total.wrapping_add(more));
    }

    #[cfg(test)]
    pub fn count(&self, event: Event) -> u64 {
        self.0[event as usize]
    }
}

/// What the searches that it was given to have done: their seeds, their nodes by engine, and what
/// ended those. Clones share one state.
///
/// It prints as one `name: number` a line. The lines describe the search as it is built, so they
/// may differ between versions, and the numbers between runs.
#[derive(Clone, Debug, Default)]
pub struct Stats(Arc<Mutex<Events>>);

impl Stats {
    /// The statistics of no search yet.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn note(&self, event: Event) {
        self.0.lock().note(event);
    }

    #[cfg(test)]
    pub(crate) fn count(&self, event: Event) -> u64 {
        self.0.lock().count(event)
    }

    pub(crate) fn add(&self, events: &Events) {
        self.0.lock().merge(events);
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Events(counts) = self.0.lock().clone();
        let mut shown = NAMES.iter().zip(counts).enumerate().filter(|&(i, (_, count))| i == 0 || count > 0);
        shown.try_for_each(|(_, (name, count))| writeln!(f, "{name}: {count}"))
    }
}
