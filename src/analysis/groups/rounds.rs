//! The rounds that choose groups.
//!
//! Cores only get smaller, so they are found size by size. Each size takes its peeled graph from the graph's
//! one ordering. After a size that has none, a search for one largest plex gives the next.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::choice::Spread;
use crate::analysis::check::extend;
use crate::analysis::largest::best::Best;
use crate::analysis::largest::one;
use crate::analysis::score::by_cohesion;
use crate::error::Result;
use crate::graph::{Peeled, Precedence, Subgraph};
use crate::memory::Buffer;
use crate::query::Rank;
use crate::run::{Outlet, Run, Sink};
use crate::search::{Criteria, Sets, Taken, adjacent_to_enough, peeled_for};

/// How long a group may wait for others to go with it.
const LINGER: Duration = Duration::from_millis(2);

/// Sends each group as three sets: its core, its fringe and its extension.
pub fn play(run: &Run, top: Option<usize>, send: Outlet) -> Result<()> {
    if run.query.rank == Rank::Cohesion {
        return send(&ranked(run, top)?);
    }
    Rounds::new(run, top)?.play(&send, &|useful, work| run.in_parallel(useful, || work(&send)))
}

/// The same on the caller's thread, to which `sink` may be tied.
pub fn play_alone(run: &Run, top: Option<usize>, sink: Sink) -> Result<()> {
    if run.query.rank == Rank::Cohesion {
        return sink(&ranked(run, top)?);
    }
    let (rounds, sink) = (Rounds::new(run, top)?, RefCell::new(sink));
    let send = |batch: &Sets| sink.borrow_mut()(batch);
    rounds.play(&send, &|_, work| work(&send))
}

fn ranked(run: &Run, top: Option<usize>) -> Result<Sets> {
    let all = Mutex::new(Sets::new(&run.control.memory));
    let keep = |batch: &Sets| all.lock().append(batch);
    Rounds::new(run, None)?.play(&keep, &|useful, work| run.in_parallel(useful, || work(&keep)))?;
    by_cohesion(&run.graph, &all.into_inner(), 3, top.unwrap_or(usize::MAX), &run.control)
}

pub type Deliver<'a> = &'a dyn Fn(&Sets) -> Result<()>;

pub struct Rounds<'a> {
    pub run: &'a Run,
    pub top: u64,
    pub least: u32,
    /// No free plex is larger.
    pub ceiling: AtomicU32,
    pub precedence: Precedence<'a>,
    pub taken: Arc<Taken>,
    /// The groups that have not been sent, and when some last were.
    unsent: Mutex<(Sets, Instant)>,
    has_unsent: AtomicBool,
}

impl<'a> Rounds<'a> {
    pub fn new(run: &'a Run, top: Option<usize>) -> Result<Self> {
        let (Criteria { k, min_size, containing, connected, .. }, memory) =
            (&run.query.criteria, &run.control.memory);
        // Any k vertices are a plex, so a connected one with fewer is part of one that falls apart.
        let least_connected = if *connected { *k } else { 0 };
        Ok(Self {
            run,
            top: top.map_or(u64::MAX, |top| top as u64),
            least: (*min_size).max(containing.len() as u32 + 1).max(least_connected),
            ceiling: u32::MAX.into(),
            precedence: run.graph.shuffled_names(&run.control)?,
            taken: Arc::new(Taken::none(run.graph.vertex_count(), memory)?),
            unsent: Mutex::new((Sets::new(memory), Instant::now())),
            has_unsent: AtomicBool::new(false),
        })
    }

    pub fn play(&self, send: Deliver, spread: Spread) -> Result<()> {
        let run = self.run;
        if run.query.criteria.containing.is_empty() {
            // The graph keeps this ordering, and every smaller peeled graph is a part of it.
            peeled_for(&run.graph, &self.at_least(self.least), &run.control)?;
        }
        let first =
            largest_size(&run.part(&run.graph, self.at_least(self.least), run.threads), u32::MAX - 1)?;
        let mut size = first;
        while size >= self.least && self.wants_more() {
            let before = run.found();
            self.ceiling.store(size, Relaxed);
            self.take_all(&self.at_least(size), send, spread).and(self.deliver(Duration::ZERO, send))?;
            run.show_progress((f64::from(first - size + 1) / f64::from(first - self.least + 1)).powi(4));
            size = if run.found() > before { size - 1 } else { self.largest_free(size - 1)? };
        }
        run.finish_progress();
        Ok(())
    }

    pub fn wants_more(&self) -> bool {
        self.run.found() < self.top
    }

    pub fn at_least(&self, min_size: u32) -> Criteria {
        Criteria { min_size, ..self.run.query.criteria.clone() }
    }

    /// The size of the next core, which is known to be at most `ceiling`, or 0. It looks in ever larger
    /// parts of the graph.
    fn largest_free(&self, mut ceiling: u32) -> Result<u32> {
        let (run, control) = (self.run, &self.run.control);
        let mut reach = (ceiling / 8).max(4);
        while ceiling > self.least {
            let mut criteria = self.at_least(self.least.max(ceiling - (ceiling / 3).min(reach)));
            reach *= 2;
            let mut peeled = peeled_for(&run.graph, &criteria, control)?;
            // A part that is hardly larger is not worth a search of its own.
            let few = 2 * peeled.vertices().len();
            while criteria.containing.is_empty()
                && criteria.min_size > self.least.max(ceiling.saturating_sub(reach))
            {
                let larger = peeled_for(&run.graph, &self.at_least(criteria.min_size - 1), control)?;
                if larger.vertices().len() > few {
                    break;
                }
                (peeled, criteria.min_size) = (larger, criteria.min_size - 1);
            }
            let floor = criteria.min_size;
            if let Some((part, _)) = self.among_free(&peeled, criteria)?
                && let size @ 1.. = largest_size(&part, ceiling)?
            {
                return Ok(size);
            }
            ceiling = floor - 1;
        }
        Ok(ceiling)
    }

    /// A search of the free vertices of a peeled graph, and their numbers in the whole one. It has none if it lacks one that is
    /// required.
    pub fn among_free(&self, peeled: &Peeled, mut criteria: Criteria) -> Result<Option<(Run, Buffer<u32>)>> {
        let (run, required) = (self.run, std::mem::take(&mut criteria.containing));
        let (graph, originals) = Subgraph::of_peeled(
            peeled,
            |vertex| !self.taken.contains(peeled.original(vertex)),
            &run.control,
        )?
        .into_graph();
        let places = (0..).zip(originals.iter()).filter(|(_, vertex)| required.binary_search(vertex).is_ok());
        criteria.containing = places.map(|(place, _)| place).collect();
        Ok((criteria.containing.len() == required.len())
            .then(|| (run.part(&graph, criteria, run.threads), originals)))
    }

    pub fn take(&self, core: &[u32]) -> Result<()> {
        let (run, query, memory) = (self.run, &self.run.query, &self.run.control.memory);
        let is_outside = |vertex: &u32| core.binary_search(vertex).is_err();
        let mut fringe = match query.fringe {
            Some(share) => {
                adjacent_to_enough(&run.graph, core, ties_needed(share, core.len()), &mut run.control.pace())?
            }
            None => memory.empty(),
        };
        fringe.retain(|vertex| !self.taken.contains(*vertex) && is_outside(vertex));
        let mut extension = if query.extend { extend(run, core, self.precedence)? } else { memory.empty() };
        extension.retain(is_outside);

        let leaving = core.iter().filter(|vertex| query.criteria.containing.binary_search(vertex).is_err());
        leaving.chain(&*fringe).for_each(|&vertex| self.taken.insert(vertex));
        let (unsent, _) = &mut *self.unsent.lock();
        let len = unsent.len();
        let mut sets = [core, &fringe, &extension].into_iter();
        sets.try_for_each(|set| unsent.push(set.iter().copied()).map(drop))
            .inspect_err(|_| unsent.truncate(len))?;
        self.has_unsent.store(true, Relaxed);
        run.add_found(1).map(|found| run.show_progress(found as f64 / self.top as f64))
    }

    /// Sends the groups that have waited long enough.
    pub fn deliver_soon(&self, send: Deliver) -> Result<()> {
        self.deliver(LINGER, send)
    }

    pub fn deliver(&self, linger: Duration, send: Deliver) -> Result<()> {
        if !self.has_unsent.load(Relaxed) {
            return Ok(());
        }
        let (unsent, since) = &mut *self.unsent.lock();
        if !unsent.is_empty() && since.elapsed() >= linger {
            let sent = send(unsent);
            unsent.truncate(0);
            self.has_unsent.store(false, Relaxed);
            *since = Instant::now();
            sent?;
        }
        Ok(())
    }
}

/// It is known to be at most `ceiling`.
fn largest_size(run: &Run, ceiling: u32) -> Result<u32> {
    let best = Best::new(run);
    best.rule_out(ceiling + 1);
    one::guess(run, &best)?;
    one::find(run, &best)
}

/// The fewest ties that are at least `share` of `size`. A product would make 0.28 of 25 more than 7.
fn ties_needed(share: f64, size: usize) -> usize {
    (1..size).find(|&ties| ties as f64 / size as f64 >= share).unwrap_or(size)
}

#[test]
fn a_share_is_not_rounded_up_by_its_last_bit() {
    let cases = [(0.28, 25), (0.5, 7), (0.5, 8), (1.0, 3), (1e-9, 3), (0.7, 10), (0.5, 1)];
    assert_eq!(cases.map(|(share, size)| ties_needed(share, size)), [7, 4, 4, 3, 1, 7, 1]);
}
