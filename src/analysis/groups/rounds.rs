//! The rounds that choose groups.
//!
//! Cores only get smaller, so all those of one size come from one *sweep* over the seeds. A seed that
//! has no such plex never gets one back, and is not searched again. Each sweep takes its core from
//! the graph's one ordering. A local search goes first, as the size is known and any plex
//! of it will do.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::analysis::check::extend;
use crate::analysis::maximum;
use crate::error::Result;
use crate::graph::Subgraph;
use crate::memory::Buffer;
use crate::run::{Outlet, Run, Sink, Turns};
use crate::search::{Criteria, Picker, Plan, Sets, Taken, adjacent_to_enough, core_for, easy_plexes};

/// How long a group may wait for others to go with it.
const LINGER: Duration = Duration::from_millis(2);

/// Sends each group as three sets: its core, its fringe and its extension.
pub fn play(run: &Run, top: Option<usize>, send: Outlet) -> Result<()> {
    let rounds = Rounds::new(run, top)?;
    rounds.play(&send, |plan, turns| {
        // Below 2k − 1 a pick depends on what is taken, so nobody can work ahead.
        let useful = if plan.problem.rules().is_local() { plan.units() as usize / 16 } else { 1 };
        run.in_parallel(useful, || rounds.sweep(plan, turns, &send))
    })
}

/// The same on the caller's thread, to which `sink` may be tied.
pub fn play_alone(run: &Run, top: Option<usize>, sink: Sink) -> Result<()> {
    let (rounds, sink) = (Rounds::new(run, top)?, RefCell::new(sink));
    let send = |batch: &Sets| sink.borrow_mut()(batch);
    rounds.play(&send, |plan, turns| rounds.sweep(plan, turns, &send))
}

type Deliver<'a> = &'a dyn Fn(&Sets) -> Result<()>;

struct Rounds<'a> {
    run: &'a Run,
    top: u64,
    least: u32,
    taken: Arc<Taken>,
    /// The groups that have not been sent, and when some last were.
    unsent: Mutex<(Sets, Instant)>,
    has_unsent: AtomicBool,
}

impl<'a> Rounds<'a> {
    fn new(run: &'a Run, top: Option<usize>) -> Result<Self> {
        let (Criteria { k, min_size, containing, connected, .. }, memory) =
            (&run.query.criteria, &run.control.memory);
        // Any k vertices are a plex, so a connected one with fewer is part of one that falls apart.
        let least_connected = if *connected { *k } else { 0 };
        Ok(Self {
            run,
            top: top.map_or(u64::MAX, |top| top as u64),
            least: (*min_size).max(containing.len() as u32 + 1).max(least_connected),
            taken: Arc::new(Taken::none(run.graph.vertex_count(), memory)?),
            unsent: Mutex::new((Sets::new(memory), Instant::now())),
            has_unsent: AtomicBool::new(false),
        })
    }

    fn play(&self, send: Deliver, sweep: impl Fn(&Plan, &Turns) -> Result<()>) -> Result<()> {
        let run = self.run;
        if run.query.criteria.containing.is_empty() {
            // The graph keeps this ordering, and every smaller core is a part of it.
            core_for(&run.graph, &self.at_least(self.least), &run.control)?;
        }
        let first = largest_size(&run.part(&run.graph, self.at_least(self.least), run.threads))?;
        let mut size = first;
        while size >= self.least && self.wants_more() {
            let before = run.found();
            let plan =
                Plan::without(&self.taken, &run.graph, &self.at_least(size), run.query.tuning, &run.control)?;
            let mut take =
                |core: &[u32]| self.take(core).and(self.deliver(LINGER, send)).map(|()| self.wants_more());
            let ending = easy_plexes(&plan, &run.control, &mut take)
                .and_then(|()| sweep(&plan, &Turns::new(plan.units())));
            ending.and(self.deliver(Duration::ZERO, send))?;
            run.show_progress((f64::from(first - size + 1) / f64::from(first - self.least + 1)).powi(4));
            size = if run.found() > before { size - 1 } else { self.largest_free(size - 1)? };
        }
        run.finish_progress();
        Ok(())
    }

    fn wants_more(&self) -> bool {
        self.run.found() < self.top
    }

    fn at_least(&self, min_size: u32) -> Criteria {
        Criteria { min_size, ..self.run.query.criteria.clone() }
    }

    /// The size of the next core, which is known to be at most `ceiling`, or 0. It looks in ever larger
    /// parts of the graph.
    fn largest_free(&self, mut ceiling: u32) -> Result<u32> {
        let (run, control) = (self.run, &self.run.control);
        while ceiling > self.least {
            let mut criteria = self.at_least(self.least.max(ceiling - ceiling / 3));
            let mut core = core_for(&run.graph, &criteria, control)?;
            // A part that is hardly larger is not worth a search of its own.
            let few = 2 * core.vertices().len();
            while criteria.containing.is_empty() && criteria.min_size > self.least {
                let larger = core_for(&run.graph, &self.at_least(criteria.min_size - 1), control)?;
                if larger.vertices().len() > few {
                    break;
                }
                (core, criteria.min_size) = (larger, criteria.min_size - 1);
            }
            let (graph, originals) =
                Subgraph::of_core(&core, |vertex| !self.taken.contains(vertex), control)?.into_graph();
            let (floor, required) = (criteria.min_size, std::mem::take(&mut criteria.containing));
            let places =
                (0..).zip(originals.iter()).filter(|(_, vertex)| required.binary_search(vertex).is_ok());
            criteria.containing = places.map(|(place, _)| place).collect();
            // The ceiling ends a local search that has reached it. There is none with required vertices.
            criteria.max_size = required.is_empty().then_some(ceiling);
            if criteria.containing.len() == required.len()
                && let size @ 1.. = largest_size(&run.part(&graph, criteria, run.threads))?
            {
                return Ok(size);
            }
            ceiling = floor - 1;
        }
        Ok(ceiling)
    }

    /// One thread's share of a sweep.
    fn sweep(&self, plan: &Plan, turns: &Turns, send: Deliver) -> Result<()> {
        let (run, control) = (self.run, &self.run.control);
        let poll = || control.proceed().and_then(|()| self.deliver(LINGER, send)).map(|()| self.wants_more());
        let mut picker = Picker::new(plan, run.instructions, control, &poll)?;
        let (mut claim, mut picks) = (None, control.memory.empty());
        while let Some(units) = turns.claim_after(claim, self.wants_more()) {
            for unit in units.clone() {
                let Some(plex) = picker.pick(unit)? else { continue };
                picks.push((unit, plex))?;
                if turns.is_due(&units) {
                    self.settle(&mut picks, &mut picker)?;
                }
            }
            if !picks.is_empty() {
                turns.wait_for(&units, control)?;
                self.settle(&mut picks, &mut picker)?;
            }
            claim = Some(units);
        }
        run.query.stats.iter().for_each(|stats| stats.add(&picker.harvest.events));
        Ok(())
    }

    /// Makes groups of picks whose turn has come. A seed is asked again until it has no plex, as its pick
    /// may have lost a vertex, or the seed may be one that stays free.
    fn settle(&self, picks: &mut Buffer<(u64, Buffer<u32>)>, picker: &mut Picker) -> Result<()> {
        for (unit, plex) in picks.iter_mut() {
            let mut pick = Some(std::mem::take(plex));
            while let Some(plex) = pick.filter(|_| self.wants_more()) {
                if !plex.iter().any(|&vertex| self.taken.contains(vertex)) {
                    self.take(&plex)?;
                }
                pick = picker.pick(*unit)?;
            }
        }
        picks.clear();
        Ok(())
    }

    fn take(&self, core: &[u32]) -> Result<()> {
        let (run, query, memory) = (self.run, &self.run.query, &self.run.control.memory);
        let is_outside = |vertex: &u32| core.binary_search(vertex).is_err();
        let mut fringe = match query.fringe {
            Some(share) => {
                adjacent_to_enough(&run.graph, core, ties_needed(share, core.len()), &mut run.control.pace())?
            }
            None => memory.empty(),
        };
        fringe.retain(|vertex| !self.taken.contains(*vertex) && is_outside(vertex));
        let mut extension = if query.extend { extend(run, core)? } else { memory.empty() };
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

    fn deliver(&self, linger: Duration, send: Deliver) -> Result<()> {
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

fn largest_size(run: &Run) -> Result<u32> {
    maximum::find(run, &Mutex::new(run.control.memory.empty()))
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
