//! The last levels of the search as one truth table.
//!
//! With at most nine contested candidates, a result is a choice of which of them to leave out, and
//! the 512 choices are the bits of one vector. Every condition on a result has the form "at least
//! n of these are left out", which is a table look-up. So a few dozen vector operations replace
//! the whole subtree.

use super::node::{Matrix, Node};
use super::set::{Counts, Set};
use crate::lanes::{Isa, Lanes};

pub const MAX_CONTESTED: i32 = 9;

/// `LEAVES_OUT[n][set]` is the choices that leave out at least `n` of `set`.
const LEAVES_OUT: &[[Lanes; 512]; 11] = &{
    let mut table = [[Lanes::ZERO; 512]; 11];
    table[0] = [Lanes::FULL; 512];
    // A word holds the choices among the first six; its position says which of the last three go.
    let mut among_six = [[0u64; 64]; 11];
    let mut i = 0usize;
    while i < 64 * 64 {
        let (set, choice, mut n) = (i / 64, i % 64, 0);
        while n <= (set & choice).count_ones() as usize {
            among_six[n][set] |= 1 << choice;
            n += 1;
        }
        i += 1;
    }
    i = 512;
    while i < 10 * 512 {
        let (n, set, mut words, mut position) = (i / 512, i % 512, [0; 8], 0usize);
        while position < 8 {
            words[position] =
                among_six[n.saturating_sub((position & set >> 6).count_ones() as usize)][set % 64];
            position += 1;
        }
        table[n][set] = Lanes::from_words(words);
        i += 1;
    }
    table
};

#[inline(always)]
pub fn leaves_out(set: u64, at_least: i32) -> Lanes {
    LEAVES_OUT[at_least.clamp(0, 10) as usize][set as usize % 512]
}

/// The choices that give the node's results. `total` is each vertex's strangers among the members
/// and candidates; `spare` is how many candidates may be left out. The matrix is one word wide.
#[inline(always)]
pub fn results<I: Isa, const N: usize, const W: usize>(
    isa: I,
    matrix: &Matrix<N, W>,
    k: i32,
    node: &Node<N, W>,
    total: &Counts<N, W>,
    contested: Set<W>,
    spare: i32,
) -> Lanes {
    let table = TruthTable::new(isa, matrix, k, total, contested);
    // A choice is a plex if every vertex that stays loses its excess.
    let mut plexes = Lanes::FULL;
    for fits in table.each_contested() {
        plexes = isa.and(plexes, fits);
    }
    for owner in node.owners {
        plexes = isa.and(plexes, table.fits(owner));
    }
    let mut results = isa.minus(isa.minus(plexes, leaves_out(511, spare + 1)), isa.one_larger(plexes));
    if !node.excluded.any() | (isa.above(results, 0) == 0) {
        return results;
    }

    // Most outsiders clash with the vertices that every result has, which is quick to see in lanes.
    let free = node.candidates - contested;
    let misses = matrix.add_misses(isa, node.misses, free);
    let full = misses.equal(isa, k - 1) & (node.members | free);
    let outsiders = node.excluded - misses.above(isa, k - 1) - matrix.strangers_of_any(isa, full);
    if !outsiders.any() {
        return results;
    }

    // An outsider extends a result if it fits, and each of its strangers there has room for it.
    // `all_have_room[j][b]` is where the vertices `b` of the j-th three contested ones all have.
    let (mut all_have_room, roomy) =
        ([[Lanes::FULL; 8]; 3], TruthTable::new(isa, matrix, k - 1, total, contested));
    for (all, three) in all_have_room.iter_mut().zip(roomy.each_contested().as_chunks::<3>().0) {
        for b in 1..8usize {
            all[b] = isa.and(all[b & (b - 1)], three[b.trailing_zeros() as usize]);
        }
    }
    let may_be_full = (total.equal(isa, k - 1) | node.owners) & (node.members | free);
    for outsider in outsiders {
        let (mut extends, strangers) = (table.fits(outsider), table.strangers(outsider));
        for (j, all) in all_have_room.iter().enumerate() {
            extends = isa.and(extends, all[(strangers >> (3 * j)) as usize % 8]);
        }
        for vertex in matrix.strangers(outsider) & may_be_full {
            extends = isa.and(extends, roomy.fits(vertex));
        }
        results = isa.minus(results, extends);
    }
    results
}

/// The conditions under which each vertex has fewer than k strangers in a result.
struct TruthTable<'a, I: Isa, const N: usize, const W: usize> {
    isa: I,
    matrix: &'a Matrix<N, W>,
    /// How many of each vertex's strangers must go, up to 10. For the place past the last, none.
    excess: [u8; 65],
    contested: u64,
    packer: I::Packer,
}

impl<'a, I: Isa, const N: usize, const W: usize> TruthTable<'a, I, N, W> {
    #[inline(always)]
    fn new(isa: I, matrix: &'a Matrix<N, W>, k: i32, total: &Counts<N, W>, contested: Set<W>) -> Self {
        let mut excess = [0; 65];
        for (excess, total) in excess.iter_mut().zip(&total.0[0].0) {
            *excess = total.saturating_add(1).saturating_sub(k as u8).min(10);
        }
        Self { isa, matrix, excess, contested: contested.0[0], packer: isa.packer(contested.0[0]) }
    }

    /// The vertex's strangers among the contested.
    #[inline(always)]
    fn strangers(&self, vertex: usize) -> u64 {
        self.isa.pack(&self.packer, self.matrix.strangers(vertex).0[0])
    }

    /// The choices in which the vertex fits.
    #[inline(always)]
    fn fits(&self, vertex: usize) -> Lanes {
        LEAVES_OUT[usize::from(self.excess[vertex])][self.strangers(vertex) as usize % 512]
    }

    /// For each contested vertex, the choices in which it goes or fits. Past the last, that is all.
    #[inline(always)]
    fn each_contested(&self) -> [Lanes; 9] {
        let (mut choices, mut unread) = ([Lanes::FULL; 9], self.contested);
        for (i, choices) in choices.iter_mut().enumerate() {
            *choices = self.isa.or(leaves_out(1 << i, 1), self.fits(unread.trailing_zeros() as usize));
            unread &= unread.wrapping_sub(1);
        }
        choices
    }
}
