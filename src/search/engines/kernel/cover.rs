//! The covering bound. For large k each member alone can be satisfied, and what ends a node is that
//! they cannot all be at once.
//!
//! A subset of a plex is a plex, so a node that has a result also has a plex of exactly q vertices:
//! its members and r *picks* among the candidates. Each vertex u puts a limit on those:
//!
//! - a member allows its slack of strangers;
//! - so does a candidate that is picked. One that is not picked allows `own(u)` more, enough for
//!   all its strangers or for r of them. That is one inequality, in which u counts `own(u)` times.
//!
//! Give each limit any *price* of 0 or more. A candidate's *cost* is the sum of the prices of the
//! limits that it counts against, and the picks together cost at most the priced sum of the limits.
//! For any *level*, they also cost at least r × level, less what all cheaper candidates are below
//! the level. The difference between the two is the *room*. So:
//!
//! - with negative room, the node has no result;
//! - a candidate that costs more than level + room is in none;
//! - a candidate that costs less than level − room is in all.
//!
//! Any prices and any level are sound, so rounding costs only strength. The best level is the cost
//! of the r-th cheapest candidate. Good prices come from a few rounds, in which the limits that the
//! r cheapest would break get dearer and the others cheaper.

use std::hint::select_unpredictable;

use bytemuck::Zeroable;

use super::node::{Matrix, Node};
use super::set::{Counts, Set};
use crate::lanes::{Isa, Lanes, MAX_WEIGHT};

type Numbers<const N: usize, const W: usize> = [[i16; N]; W];

/// Each vertex's price, in 128ths.
#[derive(Clone, Copy, Zeroable)]
pub struct Prices<const N: usize, const W: usize>(pub Numbers<N, W>);

impl<const N: usize, const W: usize> Prices<N, W> {
    pub const COLD: Self = Self([[256; N]; W]);
}

/// A price below 1 counts as 0, but has not far to rise.
const CHEAPEST: i16 = 32;
const DEAREST: i16 = (MAX_WEIGHT as i16) << 7 | 127;

/// The most that a price moves after each round but the last, in 32,768ths of itself.
const STEPS: [i16; 7] = [24_000, 24_000, 20_800, 18_000, 16_100, 14_700, 13_600];

/// What the bound found for a node that may have results.
pub struct Verdict<const W: usize> {
    pub in_none: Set<W>,
    pub in_all: Set<W>,
}

/// The limits of one node, and the costs of its candidates at the latest prices.
pub struct Cover<'a, I, const N: usize, const W: usize> {
    isa: I,
    matrix: &'a Matrix<N, W>,
    candidates: Set<W>,
    picks: i32,
    /// No member or candidate is past this many words.
    words: usize,
    /// All ones for a vertex whose limit could be broken. The others have no price.
    binds: Numbers<N, W>,
    binding: i32,
    own: Numbers<N, W>,
    limits: Numbers<N, W>,
    /// The greatest number for a vertex that is no candidate, and otherwise 0.
    barred: Numbers<N, W>,
    costs: Numbers<N, W>,
    /// The costs less `base`, as far as they fit a byte.
    window: Counts<N, W>,
    base: i32,
    /// An excess of this much moves a price as far as any.
    reach: i16,
    pub rounds: u32,
}

impl<'a, I: Isa, const N: usize, const W: usize> Cover<'a, I, N, W> {
    /// `picks` is from 1 to the number of candidates. `total` is each vertex's strangers among the
    /// members and candidates.
    #[inline(always)]
    pub fn new(
        isa: I,
        matrix: &'a Matrix<N, W>,
        k: i32,
        picks: i32,
        node: &Node<N, W>,
        total: &Counts<N, W>,
    ) -> Self {
        let present = node.members | node.candidates;
        let mut cover = Self {
            isa,
            matrix,
            candidates: node.candidates,
            picks,
            words: W - present.0.iter().rev().take_while(|&&word| word == 0).count(),
            binds: [[0; N]; W],
            binding: 0,
            own: [[0; N]; W],
            limits: [[0; N]; W],
            barred: [[0; N]; W],
            costs: [[0; N]; W],
            window: Counts::ZERO,
            base: 0,
            reach: k.isqrt() as i16 + 1,
            rounds: 0,
        };
        for j in 0..cover.words {
            let is_candidate = isa.increment(Lanes::<N>::ZERO, node.candidates.0[j]).0;
            let is_present = isa.increment(Lanes::<N>::ZERO, present.0[j]).0;
            let mut binding = 0;
            for i in 0..N {
                let (misses, total) = (i16::from(node.misses.0[j].0[i]), i16::from(total.0[j].0[i]));
                let slack = k as i16 - 1 - misses;
                // A count that has saturated may stand for any number.
                let strangers = (if total == 255 { i16::MAX } else { total - misses }).min(picks as i16);
                let binds = i16::from(is_present[i]) & i16::from(strangers > slack);
                cover.binds[j][i] = -binds;
                cover.own[j][i] = (strangers - slack) & -(binds & i16::from(is_candidate[i]));
                cover.limits[j][i] = slack + cover.own[j][i];
                cover.barred[j][i] = (i16::from(is_candidate[i]) - 1) & i16::MAX;
                binding += binds;
            }
            cover.binding += i32::from(binding);
        }
        cover
    }

    /// Improves the prices for some rounds. Returns `None` if the node has no results.
    #[inline(always)]
    pub fn judge(&mut self, prices: &mut Prices<N, W>) -> Option<Verdict<W>> {
        let mut verdict = Verdict { in_none: Set::EMPTY, in_all: Set::EMPTY };
        loop {
            self.rounds += 1;
            let (allowed, sum) = self.price(prices);
            let level = self.find_level();
            let room = allowed + self.below(level) - self.picks * level;
            if room < 0 {
                return None;
            }
            verdict.in_none = verdict.in_none | self.dearer_than(level + room);
            if level - room > self.base {
                verdict.in_all = verdict.in_all | (self.candidates - self.dearer_than(level - room - 1));
            }
            match STEPS.get(self.rounds as usize - 1) {
                Some(step) => self.adjust(prices, level as i16, sum, step / self.reach),
                None => return (!(verdict.in_none & verdict.in_all).any()).then_some(verdict),
            }
        }
    }

    /// Works out the costs. Returns the priced sum of the limits, and the sum of the prices.
    #[inline(always)]
    fn price(&mut self, prices: &Prices<N, W>) -> (i32, i32) {
        let (mut weights, mut sums, mut allowed, mut sum) = ([Lanes::<N>::ZERO; W], [[0u16; N]; W], 0, 0);
        for (j, weights) in weights.iter_mut().enumerate().take(self.words) {
            let mut part = 0;
            for i in 0..N {
                let price = (prices.0[j][i] >> 7) & self.binds[j][i];
                weights.0[i] = price as u8;
                allowed += i32::from(price) * i32::from(self.limits[j][i]);
                part += price;
            }
            sum += i32::from(part);
            self.matrix.add_weights(self.isa, &mut sums[..self.words], j, *weights);
        }
        for j in 0..self.words.min(W) {
            for (i, sum) in sums[j].into_iter().enumerate() {
                // A cost that is too low only weakens the bound.
                let own = u16::from(weights[j].0[i]) * self.own[j][i] as u16;
                self.costs[j][i] = sum.saturating_add(own).min(i16::MAX as u16) as i16 | self.barred[j][i];
            }
        }
        (allowed, sum)
    }

    /// The cost of the r-th cheapest candidate. The window moves until that is well inside it.
    #[inline(always)]
    fn find_level(&mut self) -> i32 {
        loop {
            for j in 0..self.words.min(W) {
                for i in 0..N {
                    self.window.0[j].0[i] = (self.costs[j][i] - self.base as i16).clamp(0, 255) as u8;
                }
            }
            let (mut level, spare) = (0, self.candidates.len() - self.picks);
            for step in [128, 64, 32, 16, 8, 4, 2, 1] {
                let is_higher = self.dearer_than(self.base + level + step - 1).len() > spare;
                level += select_unpredictable(is_higher, step, 0);
            }
            let base = (self.base + level - 128).clamp(0, i32::from(i16::MAX) - 255);
            if base == self.base || (32..224).contains(&level) {
                return self.base + level;
            }
            self.base = base;
        }
    }

    /// `cost` is at least `base`. Past the window, no candidate is known to be dearer.
    #[inline(always)]
    fn dearer_than(&self, cost: i32) -> Set<W> {
        self.window.above(self.isa, cost - self.base) & self.candidates
    }

    /// By how much the candidates that are cheaper than `level` are so, together.
    #[inline(always)]
    fn below(&self, level: i32) -> i32 {
        let mut below = 0;
        for &cost in self.costs[..self.words].as_flattened() {
            below += i32::from((level as i16 - cost).max(0));
        }
        below
    }

    /// Multiplies each price by more or less than 1, as the cheapest candidates exceed its limit or
    /// fall short. Only the ratios matter, so their mean is also steered to about 1, where the few
    /// that are high still fit a weight.
    #[inline(always)]
    fn adjust(&self, prices: &mut Prices<N, W>, level: i16, sum: i32, step: i16) {
        let picked = self.candidates - self.dearer_than(level.into());
        let taken = self.matrix.add_misses(self.isa, Counts::ZERO, picked);
        let drift =
            8000 * i16::from(4 * sum < 3 * self.binding) - 6400 * i16::from(2 * sum > 3 * self.binding);
        for j in 0..self.words.min(W) {
            let mut rates = [0; N];
            for (i, rate) in rates.iter_mut().enumerate() {
                let own = self.own[j][i] & -i16::from(self.costs[j][i] <= level);
                let excess = i16::from(taken.0[j].0[i]) + own - self.limits[j][i];
                *rate = (excess.max(-self.reach).min(self.reach) & self.binds[j][i]) * step + drift;
            }
            // Left to merge the two loops, the compiler vectorises neither.
            for (price, &rate) in prices.0[j].iter_mut().zip(std::hint::black_box(&rates)) {
                let half = ((i32::from(*price) * i32::from(rate)) >> 16) as i16;
                *price = (*price + 2 * half).clamp(CHEAPEST, DEAREST);
            }
        }
    }
}
