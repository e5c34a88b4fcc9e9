//! What happens to one node: it is bounded, and then ends, is solved in bulk, narrows, or branches.

use super::bound::Bound;
use super::cover::{Cover, Verdict};
use super::last_pick::LastPick;
use super::level::Stack;
use super::meter::{Meter, round_cost};
use super::node::{Matrix, Node};
use super::report::Reporter;
use super::set::{Counts, Set};
use super::{table, twins};
use crate::error::Result;
use crate::lanes::Isa;
use crate::search::Problem;
use crate::search::stats::Event;

/// The search within one matrix.
pub struct Walk<'a, I: Isa, const N: usize, const W: usize> {
    pub isa: I,
    pub k: i32,
    /// How many members short of q a result is without those in the matrix.
    pub missing: i32,
    pub matrix: &'a Matrix<N, W>,
    pub stack: &'a mut Stack<N, W>,
    pub reporter: Reporter<'a, W>,
    pub meter: &'a mut Meter,
    pub twins: &'a mut twins::Switch,
    pub problem: &'a Problem,
    pub clock: u64,
    /// Above 0 while truth tables have lately ended over three times as many nodes as the bundle bound. The rest then
    /// seldom fails, and a branch within it only puts off the tables.
    pub fertility: i32,
}

/// How far back `fertility` remembers.
const MOST_FERTILITY: i32 = 256;

/// What the covering bound did to a node.
enum Covered {
    Barren,
    Changed,
    Untouched,
}

impl<I: Isa, const N: usize, const W: usize> Walk<'_, I, N, W> {
    /// Pushes the node's children, excluding each pivot in turn, until nothing is left of the node.
    /// Returns early, with the members that still matter, once it fits a narrower matrix.
    #[inline(always)]
    pub fn expand(&mut self, node: &mut Node<N, W>) -> Result<Option<Set<W>>> {
        let (isa, k, matrix) = (self.isa, self.k, self.matrix);
        if self.reporter.is_too_large(node.members) {
            return self.end(Event::TooLarge);
        }
        loop {
            debug_assert!(node.is_consistent(matrix, k));
            self.clock += (W + W * W / 32) as u64;
            let Some(bound) = Bound::tighten(isa, matrix, k, self.missing, node) else {
                return self.end(Event::BundleBound);
            };
            let total = match bound.share {
                0 => bound.misses,
                _ => matrix.add_misses(isa, bound.misses, node.candidates - bound.rest),
            };
            // An excluded vertex that misses nobody extends whatever could be found here.
            if (total.equal(isa, 0) & node.excluded).any() {
                return self.end(Event::Dominated);
            }
            let overfull = total.above(isa, k - 1) & (node.members | node.candidates);
            node.owners = node.owners & overfull;

            if W == 1 && (overfull & node.candidates).len() <= table::MAX_CONTESTED {
                let contested = self.contested(node, overfull);
                if contested.len() <= table::MAX_CONTESTED {
                    let all = node.members | node.candidates;
                    let choices =
                        table::results(isa, matrix, k, node, &total, contested, all.len() - self.missing);
                    self.reporter.without_each(isa, node.weight, all, contested, choices)?;
                    return self.end(Event::Table);
                }
            }
            // With none to spare, every result has all of the rest.
            if bound.spare == 0 && bound.rest.any() {
                node.owners = node.owners | (bound.rest & overfull);
                if !node.absorb(isa, matrix, k, bound.rest) {
                    return self.end(Event::BundleBound);
                }
                continue;
            }
            if let Some(last) = LastPick::find(isa, matrix, k, node, &bound) {
                self.reporter.with_each(isa, node.weight, node.members | bound.rest, last.results)?;
                node.exclude(last.settled);
                self.reporter.harvest.events.note(Event::LastPick);
                continue;
            }
            let centers = bound.centers(isa, k).len();
            if bound.is_worth_stars(centers) && bound.has_too_many_stars(isa, matrix, k, node) {
                return self.end(Event::Stars);
            } else if centers > bound.spare
                && bound.looks_barren(isa, k)
                && bound.has_too_few_colors(matrix, k)
            {
                return self.end(Event::Colors);
            }
            // The narrowest level pays only for a subtree of some size, and has no covering bound.
            let may_halve = N == 64
                && (overfull & node.candidates).len() >= 13
                && (overfull | node.excluded).len() <= 32
                && !self.problem.tuning.always_cover;
            if W > 1 || may_halve {
                let free = node.candidates - self.contested(node, overfull);
                if free.any() {
                    node.absorb(isa, matrix, k, free);
                }
                if !node.candidates.any() {
                    if !node.excluded.any() {
                        self.reporter.one(isa, node.weight, node.members)?;
                    }
                    return self.end(Event::NoChoice);
                }
                let open = self.open_members(node, &total);
                if (open | node.candidates | node.excluded).len() as usize <= N * W / 2 {
                    self.reporter.harvest.events.note(Event::Narrowed);
                    return Ok(Some(open));
                }
            }
            if N == 64
                && (self.meter.is_on(self.clock, self.stack.height()) || self.problem.tuning.always_cover)
            {
                match self.cover(node, &bound, &total)? {
                    Covered::Barren => return self.end(Event::Cover),
                    Covered::Changed => continue,
                    Covered::Untouched => {}
                }
            }
            let owner = self
                .least_overdrawn_owner(node, &total)
                .filter(|_| self.fertility > 0 || !bound.is_rest_the_trouble(k, centers));
            self.branch(node, owner, &bound, &total)?;
            self.reporter.harvest.events.note(Event::Branching);
        }
    }

    /// Applies the covering bound. If that changes nothing, branches two ways on the candidate that
    /// misses the most, so that the bound sees every step.
    #[inline(always)]
    fn cover(&mut self, node: &mut Node<N, W>, bound: &Bound<N, W>, total: &Counts<N, W>) -> Result<Covered> {
        let (isa, k, matrix, picks) = (self.isa, self.k, self.matrix, self.missing - node.members.len());
        if !(1..node.candidates.len()).contains(&picks) {
            return Ok(Covered::Untouched);
        }
        self.meter.settle(self.clock);
        let (prices, seen, bound, total) = (self.stack.prices()?, *node, *bound, *total);
        let (verdict, rounds) = isa.enter(
            #[inline(always)]
            || {
                if bound.has_too_many_stars(isa, matrix, k, &seen)
                    || (k <= 3 && bound.has_too_few_colors(matrix, k))
                {
                    return (None, 0);
                }
                let mut cover = Cover::new(isa, matrix, k, picks, &seen, &total);
                (cover.judge(prices), cover.rounds)
            },
        );
        let (events, cost) = (&mut self.reporter.harvest.events, u64::from(rounds + 1) * round_cost(W));
        events.note(Event::CoverTried);
        events.add(Event::CoverRound, rounds.into());
        self.clock += cost;
        let Some(Verdict { in_none, in_all }) = verdict else {
            let is_audited = !self.problem.tuning.always_cover
                && self.meter.note_success(self.clock, cost, self.stack.height());
            return Ok(if is_audited { Covered::Untouched } else { Covered::Barren });
        };
        self.meter.note_failure(self.clock, cost, (in_none | in_all).len() as u64);
        node.candidates = node.candidates - in_none;
        if in_all.any() {
            node.owners = node.owners | in_all;
            return Ok(if node.absorb(isa, matrix, k, in_all) { Covered::Changed } else { Covered::Barren });
        } else if !in_none.any() {
            let pivot = total.highest(isa, node.candidates).first();
            self.stack.reserve(1)?;
            self.stack.push_if(true, node.including(isa, matrix, k, pivot));
            node.exclude(Set::only(pivot));
        }
        Ok(Covered::Changed)
    }

    #[inline(always)]
    fn end(&mut self, event: Event) -> Result<Option<Set<W>>> {
        self.reporter.harvest.events.note(event);
        match event {
            Event::Table => self.fertility = (self.fertility + 1).min(MOST_FERTILITY),
            Event::BundleBound => self.fertility = (self.fertility - 3).max(-MOST_FERTILITY),
            _ => {}
        }
        Ok(None)
    }

    /// The candidates that are overfull, or strangers to a vertex that is. Any other is *free*: it
    /// can join every plex below the node, and so is in every maximal one.
    #[inline(always)]
    fn contested(&self, node: &Node<N, W>, overfull: Set<W>) -> Set<W> {
        let certain = node.candidates & overfull;
        if W == 1 || (node.candidates - certain).len() > 2 * overfull.len() {
            return certain | (node.candidates & self.matrix.strangers_of_any(self.isa, overfull));
        }
        let mut contested = certain;
        for vertex in node.candidates - certain {
            if (self.matrix.strangers(vertex) & overfull).any() {
                contested = contested | Set::only(vertex);
            }
        }
        contested
    }

    /// The members that can still keep a vertex out. A saturated one has done so already, and one
    /// that has slack left even with every candidate never will.
    #[inline(always)]
    fn open_members(&self, node: &Node<N, W>, total: &Counts<N, W>) -> Set<W> {
        let (isa, k) = (self.isa, self.k);
        (node.members & (total.above(isa, k - 1) | total.equal(isa, k - 1))) - node.misses.equal(isa, k - 1)
    }

    #[inline(always)]
    fn least_overdrawn_owner(&self, node: &Node<N, W>, total: &Counts<N, W>) -> Option<usize> {
        let ranks = node.owners.into_iter().map(|owner| (total.get(owner) as usize) << 16 | owner);
        ranks.min().map(|rank| rank % (1 << 16))
    }

    /// Branches over the owner's strangers until it can afford those that are left. Excluding them
    /// does not change the bound, so it is not worked out in between. Without an owner, branches on
    /// one of the rest. Vertices that miss the most go first.
    #[inline(always)]
    fn branch(
        &mut self,
        node: &mut Node<N, W>,
        owner: Option<usize>,
        bound: &Bound<N, W>,
        total: &Counts<N, W>,
    ) -> Result<()> {
        let (isa, k, matrix) = (self.isa, self.k, self.matrix);
        let rest = bound.rest & node.candidates;
        let (mut pivots, kept) = match owner {
            Some(owner) => (matrix.strangers(owner) & node.candidates, k - 1 - node.misses.get(owner)),
            None => (rest, rest.len() - 1),
        };
        let seeks_twins = W == 1 && self.twins.is_on(self.clock) && self.reporter.only_counts();
        self.stack.reserve(pivots.len() as usize)?;
        let (missing, mut tied) = (self.missing - node.members.len() - 1, Set::EMPTY);
        while pivots.len() > kept {
            if !tied.any() {
                tied = bound.misses.highest(isa, pivots);
            }
            let pivot = tied.first();
            let (child, mut done) = (node.including(isa, matrix, k, pivot), Set::only(pivot));
            if seeks_twins {
                done = self.twins_of(pivot, tied, node, total, owner.filter(|_| kept == 1));
            }
            if seeks_twins && done.len() > 1 {
                self.reporter.harvest.events.note(Event::Twins);
                twins::push_children(isa, matrix, k, child, done, missing, self.stack);
            } else {
                self.stack.push_if(child.candidates.len() >= missing, child);
            }
            (pivots, tied) = (pivots - done, tied - done);
            node.exclude(done);
        }
        Ok(())
    }

    /// The pivot's class. If an owner can take only one more, its other strangers are gone from each child, and so do
    /// not tell two pivots apart.
    #[inline(always)]
    fn twins_of(
        &mut self,
        pivot: usize,
        tied: Set<W>,
        node: &Node<N, W>,
        total: &Counts<N, W>,
        filled: Option<usize>,
    ) -> Set<W> {
        let mut alike = tied & node.misses.equal(self.isa, node.misses.get(pivot));
        let mut others = node.candidates | node.excluded;
        match filled {
            Some(owner) => others = others - self.matrix.strangers(owner),
            None => alike = alike & total.equal(self.isa, total.get(pivot)),
        }
        if alike.len() > 1 {
            alike =
                twins::class_of(self.isa, self.matrix, pivot, alike, self.open_members(node, total) | others);
        }
        self.twins.note_look(self.clock, alike.len() - 1);
        alike
    }
}
