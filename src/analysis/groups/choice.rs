//! Choosing the cores of one size: again and again, the free plex that comes first by its members' names.
//!
//! There are two ways, which give the same cores:
//!
//! - A [`Census`] lists all the plexes, which are then taken in order. It follows the degeneracy order, in which
//!   it costs least to show that a seed has none.
//! - A *sweep* follows the order of the names, and takes each seed's first plex. Where plexes are plenty, that
//!   soon takes the hubs, which leaves little to search.
//!
//! They take turns, each twice as long as the last, until one is through.

use std::time::{Duration, Instant};

use super::census::Census;
use super::rounds::{Deliver, Rounds};
use crate::error::{Result, catch_panic};
use crate::memory::Buffer;
use crate::run::{Board, Turns};
use crate::search::{Criteria, Plan, Scout, Sets};

/// Does some work on at most so many threads, each with its way to deliver groups.
pub type Spread<'a> = &'a dyn Fn(usize, &(dyn Fn(Deliver) -> Result<()> + Sync)) -> Result<()>;

impl Rounds<'_> {
    pub fn take_all(&self, criteria: &Criteria, send: Deliver, spread: Spread) -> Result<()> {
        let (run, control, tuning) = (self.run, &self.run.control, self.run.query.tuning);
        let plan = Plan::without(&self.taken, &run.graph, criteria, tuning, control)?;
        let (mut census, mut sweep) = (Census::new(plan, tuning, control), None::<(Turns, Plan)>);
        let mut turn = Duration::from_nanos(tuning.first_turn * (census.plan.units() + 1000) + 1);
        loop {
            let (end, board) = (Instant::now() + turn, Board::new(0, run.threads));
            let go_on = |scout: &mut Scout| {
                catch_panic(|| census.go_on(scout, end, &board, control)).inspect_err(|_| board.close())
            };
            self.with_scouts(&census.plan, spread, &|| true, &go_on)?;
            if census.is_whole() {
                return self.take_in_order(&census.into_plexes(), send);
            }
            let is_overrun = census.is_overrun();
            if census.has_come_far() {
                census = census.narrowed(&run.graph, tuning, control)?;
                sweep.take_if(|(_, plan)| plan.units() > 2 * census.plan.units());
            }
            let (turns, plan) = match &mut sweep {
                Some(sweep) => sweep,
                None => {
                    let plan = census.plan.reordered(self.precedence, control)?;
                    sweep.insert((Turns::new(plan.units()), plan))
                }
            };
            loop {
                let (found, claimed, end) = (run.found(), turns.claimed(), Instant::now() + turn);
                // One seed may take far longer than the whole census, so it is dropped, and asked again in a longer turn.
                let is_in_time = || self.wants_more() && Instant::now() < end + turn / 2;
                self.with_scouts(plan, spread, &is_in_time, &|scout| {
                    self.sweep(scout, turns, end, &is_in_time)
                })?;
                turns.reopen();
                if turns.claimed() == plan.units() || !self.wants_more() {
                    return Ok(());
                } else if !is_overrun
                    || run.found() == found
                    || tuning.scarce * (run.found() - found) <= turns.claimed() - claimed
                {
                    break;
                }
            }
            if census.is_overrun() {
                census = census.narrowed(&run.graph, tuning, control)?;
            }
            turn *= 2;
        }
    }

    fn with_scouts(
        &self,
        plan: &Plan,
        spread: Spread,
        goes_on: &(dyn Fn() -> bool + Sync),
        work: &(dyn Fn(&mut Scout) -> Result<()> + Sync),
    ) -> Result<()> {
        let (run, control) = (self.run, &self.run.control);
        spread(plan.units() as usize / 8, &|send| {
            let poll = || control.proceed().and_then(|()| self.deliver_soon(send)).map(|()| goes_on());
            let mut scout = Scout::new(plan, run.instructions, control, &poll)?;
            work(&mut scout)?;
            run.query.stats.iter().for_each(|stats| stats.add(&scout.harvest.events));
            Ok(())
        })
    }

    /// They are sorted only by their first members, since of those that share one, only one can be taken.
    fn take_in_order(&self, plexes: &Sets, send: Deliver) -> Result<()> {
        let (control, required) = (&self.run.control, &self.run.query.criteria.containing);
        let (mut order, mut pace) = (control.memory.with_capacity(plexes.len())?, control.pace());
        for (i, plex) in plexes.iter().enumerate() {
            let own = plex.iter().filter(|vertex| required.binary_search(vertex).is_err());
            order.push((own.map(|&vertex| self.precedence.place(vertex)).min().unwrap_or(0), i))?;
            pace.tick(plex.len())?;
        }
        pace.sort_by(&mut order, &|a, b| a.0.cmp(&b.0))?;
        for alike in order.chunk_by(|a, b| a.0 == b.0) {
            let free = || alike.iter().map(|&(_, i)| &plexes[i]).filter(|plex| self.is_free(plex));
            while self.wants_more()
                && let Some(core) = free().min_by(|a, b| self.precedence.sets(a, b))
            {
                self.take(core).and(self.deliver_soon(send))?;
            }
            pace.tick(4 * alike.len())?;
        }
        Ok(())
    }

    /// One thread's share of a sweep, of the seeds that it comes to before `end`. Once it is not in time, a seed may seem to
    /// have no plex, so nothing more is taken and no claim is finished.
    fn sweep(
        &self,
        scout: &mut Scout,
        turns: &Turns,
        end: Instant,
        is_in_time: &dyn Fn() -> bool,
    ) -> Result<()> {
        let control = &self.run.control;
        let (mut claim, mut picks) = (None, control.memory.empty());
        while is_in_time() {
            let goes_on = claim.is_none() || Instant::now() < end;
            let Some(units) = turns.claim_after(claim, goes_on) else { break };
            for unit in units.clone() {
                let Some(plex) = scout.pick(unit, self.precedence)? else { continue };
                picks.push((unit, plex))?;
                if turns.is_due(&units) {
                    self.settle(&mut picks, scout, is_in_time)?;
                }
            }
            if !picks.is_empty() {
                turns.wait_for(&units, is_in_time, control)?;
                self.settle(&mut picks, scout, is_in_time)?;
            }
            claim = Some(units);
        }
        Ok(())
    }

    /// Makes groups of picks whose turn has come. A seed is asked again until it has no plex, as its pick
    /// may have lost a vertex, or the seed may be one that stays free.
    fn settle(
        &self,
        picks: &mut Buffer<(u64, Buffer<u32>)>,
        scout: &mut Scout,
        is_in_time: &dyn Fn() -> bool,
    ) -> Result<()> {
        for (unit, plex) in picks.iter_mut() {
            let mut pick = Some(std::mem::take(plex));
            while let Some(plex) = pick.filter(|_| is_in_time()) {
                if self.is_free(&plex) {
                    self.take(&plex)?;
                }
                pick = scout.pick(*unit, self.precedence)?;
            }
        }
        picks.clear();
        Ok(())
    }

    fn is_free(&self, plex: &[u32]) -> bool {
        !plex.iter().any(|&vertex| self.taken.contains(vertex))
    }
}
