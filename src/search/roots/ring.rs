//! Thinning a seed's *ring*, its later neighbours, to those that can be in a plex with it.
//!
//! The neighbours that the seed shares with one vertex of the ring, or with two, all lie in the
//! ring, and [`Rules`] says how many they must be.

use crate::control::Pace;
use crate::error::Result;
use crate::graph::Peeled;
use crate::lanes::{Isa, Ones, prefetch};
use crate::memory::Buffer;
use crate::search::bit_matrix::{BitMatrix, Scratch};
use crate::search::rules::Rules;
use crate::search::{Problem, bits, coloring};

/// Skips the leading vertices that have too few neighbours among those after them. This needs no
/// matrix, and is as far as most seeds get.
pub fn trim<'a>(
    problem: &Problem,
    ring: &'a [u32],
    marks: &mut Scratch,
    pace: &mut Pace,
) -> Result<&'a [u32]> {
    let (peeled, rules) = (&problem.peeled, problem.rules());
    if rules.shared_by_neighbors() == 0 {
        return Ok(ring);
    }
    // Vertices share marks, which then stay in the cache. To count too many neighbours does no harm.
    let (marks, mut rest, mask) = (&mut marks[..], ring, (256 * ring.len()).next_power_of_two() - 1);
    ring.iter().for_each(|&vertex| marks[vertex as usize & mask] = 1);
    while rest.len() >= rules.degree() {
        let later = peeled.later(rest[0]);
        if later.iter().map(|&vertex| marks[vertex as usize & mask]).sum::<u32>() as usize
            >= rules.shared_by_neighbors()
        {
            break;
        }
        rest = &rest[1..];
        pace.tick(later.len())?;
    }
    ring.iter().for_each(|&vertex| marks[vertex as usize & mask] = 0);
    Ok(rest)
}

/// Asks for the lists with which the next seeds will begin to [`trim`].
#[inline]
pub fn look_ahead(peeled: &Peeled, rules: Rules, seed: u32) {
    if peeled.vertices().end - seed <= 8 {
        return;
    }
    let first = |seed: u32| {
        let ring = peeled.later(seed);
        &ring[..(ring.len() + 1).saturating_sub(rules.degree().max(1)).min(4)]
    };
    for &vertex in first(seed + 8) {
        peeled.prefetch_place(vertex);
    }
    for later in first(seed + 4).iter().map(|&vertex| peeled.later(vertex)) {
        prefetch(later, 0);
        prefetch(later, later.len().saturating_sub(1));
    }
}

/// Where neighbours need share nothing, every list of a ring is read. This asks for those of the next seeds.
#[inline]
pub fn look_at_whole_rings(peeled: &Peeled, seed: u32) {
    if peeled.vertices().end - seed > 4 {
        peeled.later(seed + 4).iter().for_each(|&vertex| peeled.prefetch_place(vertex));
        for row in peeled.later(seed + 2).iter().map(|&vertex| peeled.neighbors(vertex)) {
            [0, row.len() / 2, row.len() - 1].into_iter().for_each(|at| prefetch(row, at));
        }
    }
}

/// Drops vertices and edges that have too few neighbours, and keeps in `ring` the vertices that are
/// left. `strangers` is the ring's matrix, and is used up.
#[inline(always)]
pub fn peel(
    isa: impl Isa,
    problem: &Problem,
    ring: &mut Buffer<u32>,
    strangers: &mut BitMatrix,
    alive: &mut Buffer<u64>,
    pace: &mut Pace,
) -> Result<()> {
    alive.clear();
    alive.extend((0..strangers.stride()).map(|i| bits::below(ring.len(), i)))?;
    let mut peeler = Peeler {
        strangers,
        alive,
        left: ring.len(),
        rules: problem.rules(),
        colored_spare: problem.tuning.colored_spare,
    };
    isa.enter(
        #[inline(always)]
        || -> Result<()> {
            while peeler.drop_vertices(pace)? && peeler.has_enough_colors(pace)? && peeler.drop_edges(pace)? {
            }
            Ok(())
        },
    )?;
    let mut position = 0..;
    ring.retain(|_| position.next().is_some_and(|vertex| bits::contains(alive, vertex)));
    Ok(())
}

/// Whether the vertices that [`peel`] has left probably hold no plex that is large enough. For a
/// clique, the ring is all there is to search.
pub fn looks_barren(problem: &Problem, strangers: &BitMatrix, alive: &[u64]) -> bool {
    let len = bits::count(alive);
    let with_more_than =
        |n| bits::ones(alive).filter(|&vertex| bits::count_shared(strangers.row(vertex), alive) > n).count();
    let spare = len.saturating_sub(problem.rules().degree());
    problem.k > 1 && coloring::looks_barren(problem.k, len, spare, with_more_than)
}

struct Peeler<'a> {
    strangers: &'a mut BitMatrix,
    alive: &'a mut [u64],
    left: usize,
    rules: Rules,
    colored_spare: usize,
}

impl Peeler<'_> {
    #[inline(always)]
    fn degree(&self, vertex: usize) -> usize {
        self.left - 1 - bits::count_shared(self.strangers.row(vertex), self.alive)
    }

    /// Returns whether enough are left.
    #[inline(always)]
    fn drop_vertices(&mut self, pace: &mut Pace) -> Result<bool> {
        let mut before = 0;
        while self.left != before && self.left >= self.rules.degree() {
            before = self.left;
            for i in 0..self.alive.len() {
                for bit in Ones(self.alive[i]) {
                    let goes = self.degree(64 * i + bit) < self.rules.shared_by_neighbors();
                    self.alive[i] &= !(u64::from(goes) << bit);
                    self.left -= usize::from(goes);
                }
            }
            pace.tick(before * self.alive.len() / 4)?;
        }
        Ok(self.left >= self.rules.degree())
    }

    /// Drops everything unless colouring allows a plex of as many vertices as the seed needs.
    #[inline(always)]
    fn has_enough_colors(&mut self, pace: &mut Pace) -> Result<bool> {
        let (words, spare) = (self.alive.len(), self.left - self.rules.degree());
        if spare < self.colored_spare {
            return Ok(true);
        }
        let mut sets = pace.control.memory.zeroed::<u64>(4 * words)?;
        let mut sets = sets.chunks_mut(words);
        let [uncolored, a, b, c] = std::array::from_fn(|_| sets.next().expect("there are four"));
        uncolored.copy_from_slice(self.alive);
        if coloring::loses_more_than(
            spare,
            self.rules.k,
            |vertex| self.strangers.row(vertex),
            uncolored,
            [a, b, c],
        ) {
            self.alive.fill(0);
            return Ok(false);
        }
        pace.tick(self.left * words).map(|()| true)
    }

    /// Makes strangers of the adjacent pairs that cannot be in a result together, which is what
    /// takes apart a ring made of overlapping cliques. Returns whether another round looks worthwhile.
    #[inline(always)]
    fn drop_edges(&mut self, pace: &mut Pace) -> Result<bool> {
        let needed @ 1.. = self.rules.shared_by(3, 0) else {
            return Ok(false);
        };
        let (words, before) = (self.alive.len(), self.left);
        let least_degree = bits::ones(self.alive).map(|vertex| self.degree(vertex)).min().unwrap_or(0);
        let mut dropped_edges = 0;
        for a in 0..64 * words {
            if !bits::contains(self.alive, a) {
                continue;
            }
            let mut degree = self.degree(a);
            // In a ring that is nearly complete, degrees alone show that every edge has enough.
            let first_word = if degree + least_degree >= needed + before { words } else { a / 64 };
            for i in first_word..words {
                let later = self.alive[i] & !self.strangers.row(a)[i] & !bits::below(a + 1, i);
                for b in Ones(later).map(|bit| 64 * i + bit) {
                    if degree < self.rules.shared_by_neighbors() {
                        break;
                    }
                    let (mut shared, rows) = (0, self.strangers.row(a).iter().zip(self.strangers.row(b)));
                    for ((a, b), alive) in rows.zip(&*self.alive) {
                        shared += (alive & !(a | b)).count_ones() as usize;
                    }
                    // Neither is a stranger to itself or to the other, so both were counted.
                    if shared - 2 < needed {
                        bits::insert(self.strangers.row_mut(a), b);
                        bits::insert(self.strangers.row_mut(b), a);
                        (degree, dropped_edges) = (degree - 1, dropped_edges + 1);
                    }
                }
            }
            if degree < self.rules.shared_by_neighbors() {
                bits::remove(self.alive, a);
                self.left -= 1;
                if self.left < self.rules.degree() {
                    return Ok(false);
                }
            }
            pace.tick(self.left * words / 4)?;
        }
        Ok(self.left < before || dropped_edges > self.left / 4)
    }
}
