//! What a thread does between the slices of a search for a larger plex, once that has turned out not to be quick.
//!
//! The search itself asks for one member more than the best plex has, which costs the most. It may be lost in a hard
//! region while a far larger plex lies elsewhere. So two other searches get a share of its time:
//!
//! - *Probes* come down from above. Each asks for a greater size, and soon finds such a plex or lowers the upper bound.
//! - A [`Tabu`] search finds larger plexes inside the hard region.

use std::time::{Duration, Instant};

use super::best::Best;
use crate::error::Result;
use crate::run::Run;
use crate::search::{Event, Harvest, Plan, Searcher, Tabu, Wanted};

pub struct Interludes<'a> {
    run: &'a Run,
    best: &'a Best,
    plan: &'a Plan,
    /// Only one thread has them.
    probes: Option<Probes<'a>>,
    tabu: Option<Tabu<'a>>,
    thread: u64,
    /// The seconds that the probes and the tabu search are owed.
    credits: [f64; 2],
    /// When the search began, when the tabu search last gained, and when the search last went on.
    began: Instant,
    gained: Instant,
    resumed: Instant,
}

impl<'a> Interludes<'a> {
    /// `twin` has the same plexes as `plan`.
    pub fn new(run: &'a Run, best: &'a Best, [plan, twin]: [&'a Plan; 2], thread: u64) -> Self {
        let (now, probes) = (Instant::now(), (thread == 0).then(|| Probes::new(twin)));
        Self {
            run,
            best,
            plan,
            probes,
            tabu: None,
            thread,
            credits: [0.0; 2],
            began: now,
            gained: now,
            resumed: now,
        }
    }

    pub fn play(&mut self) -> Result<()> {
        let (run, best, spent) = (self.run, self.best, self.resumed.elapsed());
        if spent < run.query.tuning.interlude {
            return Ok(());
        }
        let (least, is_timed) =
            (self.plan.problem.min_size().max(best.len() as usize + 1) as u32, run.query.within.is_some());
        // Without a time, the search will have to end by itself. A probe near its size would only repeat it.
        let lowest = least + if is_timed { 1 } else { 2 + least / 16 };
        if let Some(probes) = self.probes.as_mut().filter(|_| self.plan.problem.rules().is_local()) {
            let gap = f64::from(best.upper_bound().saturating_sub(least)) / f64::from(least);
            let share = if is_timed { 4.0 } else { (2.0 * gap).min(1.0) };
            spend(&mut self.credits[0], share, spent, || probes.advance(run, best, lowest, self.began))?;
        }
        if run.query.criteria.containing.is_empty() {
            let is_stuck =
                self.gained.elapsed() > 8 * (self.gained - self.began) + 16 * run.query.tuning.interlude;
            let share = if is_timed { 6.0 } else { 1.0 / 8.0 } / if is_stuck { 4.0 } else { 1.0 };
            spend(&mut self.credits[1], share, spent, || {
                let tabu = match &mut self.tabu {
                    Some(tabu) => tabu,
                    None => self.tabu.insert(Tabu::new(self.plan, self.thread, &run.control)?),
                };
                if let Some(plex) = tabu.advance(best.record(run), &run.control)? {
                    best.offer(run, &plex)?;
                    run.note(Event::TabuGain);
                    self.gained = Instant::now();
                }
                run.control.proceed().map(|()| true)
            })?;
        }
        best.tighten(self.plan);
        self.resumed = Instant::now();
        Ok(())
    }
}

/// Adds to the credit, and calls `work` until that is used up or it returns false.
fn spend(credit: &mut f64, share: f64, of: Duration, mut work: impl FnMut() -> Result<bool>) -> Result<()> {
    let (owed, start) = (*credit + share * of.as_secs_f64(), Instant::now());
    while start.elapsed().as_secs_f64() < owed && work()? {}
    *credit = (owed - start.elapsed().as_secs_f64()).min(0.0);
    Ok(())
}

/// Each probe is a step below the upper bound. One that takes too long is dropped for a shorter step, and the step
/// grows while probes get no dearer.
struct Probes<'a> {
    plan: &'a Plan,
    current: Option<Probe<'a>>,
    step: u32,
    /// What the last whole probe took.
    last: Duration,
}

struct Probe<'a> {
    size: u32,
    searcher: Searcher<'a>,
    harvest: Harvest,
    next_unit: u64,
    spent: Duration,
    allowed: Duration,
}

impl<'a> Probes<'a> {
    fn new(plan: &'a Plan) -> Self {
        Self { plan, current: None, step: u32::MAX, last: Duration::ZERO }
    }

    /// Searches for a slice. Returns whether there is more to do at `lowest` or above.
    fn advance(&mut self, run: &Run, best: &Best, lowest: u32, began: Instant) -> Result<bool> {
        let (plan, control, start) = (self.plan, &run.control, Instant::now());
        self.current.take_if(|probe| probe.size < lowest);
        let probe = match &mut self.current {
            Some(probe) => probe,
            None => {
                let Some(room) = best.upper_bound().checked_sub(lowest) else { return Ok(false) };
                self.step = self.step.min(room / 2);
                let size = best.upper_bound() - self.step;
                plan.restart_at(size as usize);
                let patience = (3 * self.last).max(began.elapsed() / 4);
                self.current.insert(Probe {
                    size,
                    searcher: Searcher::new(plan, run.instructions, &control.memory)?,
                    harvest: Harvest::new(Wanted::Members, &plan.problem, &control.memory),
                    next_unit: 0,
                    spent: Duration::ZERO,
                    allowed: if self.step == 0 { Duration::MAX } else { patience },
                })
            }
        };
        let has_more = probe.advance(run, plan)?;
        probe.spent += start.elapsed();
        if let Some(plex) = probe.harvest.batch.iter().max_by_key(|plex| plex.len()) {
            best.offer(run, plex)?;
            self.current = None;
        } else if !has_more {
            best.rule_out(probe.size);
            run.note(Event::Probe);
            if 2 * probe.spent < 3 * self.last {
                self.step = 2 * self.step + 1;
            }
            (self.last, self.current) = (probe.spent, None);
        } else if probe.spent > probe.allowed {
            (self.step, self.current) = (self.step / 2, None);
        }
        control.proceed().map(|()| true)
    }
}

impl Probe<'_> {
    fn advance(&mut self, run: &Run, plan: &Plan) -> Result<bool> {
        let (control, end) = (&run.control, self.harvest.work + run.query.tuning.slice as u64 / 8 + 1);
        while self.harvest.work < end && self.harvest.batch.is_empty() {
            if self.searcher.advance(&mut self.harvest, control)? {
                break;
            } else if self.next_unit == plan.units() {
                return Ok(false);
            }
            self.searcher.start_unit(self.next_unit, &mut self.harvest, control)?;
            self.next_unit += 1;
        }
        Ok(true)
    }
}
