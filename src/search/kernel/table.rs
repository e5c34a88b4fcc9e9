//! The last levels of the search as one truth table.
//!
//! With at most nine contested candidates, a result is a choice of which of them to leave out, and
//! the 512 choices are the bits of one vector. Every condition on a result has the form "at least
//! n of these are left out", which is a table look-up. So a few dozen vector operations replace
//! the whole subtree.

use super::node::{Matrix, Node};
use super::set::{Counts, Set};
use crate::lanes::{Isa, Lanes, Ones};

pub const MAX_CONTESTED: i32 = 9;

/// `LEAVES_OUT[n][set]` is the choices that leave out at least `n` of `set`.
static LEAVES_OUT: [[Lanes; 512]; 11] = {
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
pub fn results<I: Isa, const W: usize>(
    isa: I,
    matrix: &Matrix<W>,
    k: i32,
    node: &Node<W>,
    total: &Counts<W>,
    contested: Set<W>,
    spare: i32,
) -> Lanes {
    let (contested, packer) = (contested.0[0], isa.packer(contested.0[0]));
    let row = |vertex: usize| matrix.strangers(vertex).0[0];
    // How many of its strangers must go for a vertex to fit.
    let excess = |vertex: usize| total.get(vertex) - (k - 1);

    // A choice is a plex if every vertex that stays loses its excess. A vertex can take one more
    // stranger if it goes, or loses one more than that.
    let (mut plexes, mut has_room) = (Lanes::FULL, [Lanes::FULL; 9]);
    let mut unread = contested;
    for (i, has_room) in has_room.iter_mut().enumerate() {
        // The places past the last contested vertex get a condition that always holds.
        let vertex = unread.trailing_zeros() as usize % 64;
        let excess = std::hint::select_unpredictable(unread != 0, excess(vertex), -1);
        unread &= unread.wrapping_sub(1);
        let (strangers, goes) = (isa.pack(&packer, row(vertex)), leaves_out(1 << i, 1));
        plexes = isa.and(plexes, isa.or(goes, leaves_out(strangers, excess)));
        *has_room = isa.or(goes, leaves_out(strangers, excess + 1));
    }
    for host in node.hosts {
        plexes = isa.and(plexes, leaves_out(isa.pack(&packer, row(host)), excess(host)));
    }
    let mut results = isa.minus(isa.minus(plexes, leaves_out(511, spare + 1)), isa.one_larger(plexes));

    // `all_have_room[j][b]` is where the vertices `b` of the j-th three all have room.
    let mut all_have_room = [[Lanes::FULL; 8]; 3];
    for (all, three) in all_have_room.iter_mut().zip(has_room.as_chunks::<3>().0) {
        for b in 1..8usize {
            all[b] = isa.and(all[b & (b - 1)], three[b.trailing_zeros() as usize]);
        }
    }
    let may_be_full =
        (total.equal(isa, k - 1) | node.hosts).0[0] & (node.members | node.candidates).0[0] & !contested;
    // Most outsiders clash with the vertices that every result has, which is quick to see in lanes.
    let free = node.candidates - Set([contested; W]);
    let misses = matrix.add_misses(isa, node.misses, free);
    let full = misses.equal(isa, k - 1) & (node.members | free);
    let outsiders = node.excluded - misses.above(isa, k - 1) - matrix.strangers_of_any(isa, full);
    for outsider in outsiders {
        let strangers = isa.pack(&packer, row(outsider));
        let mut extends = leaves_out(strangers, excess(outsider));
        for (j, all) in all_have_room.iter().enumerate() {
            extends = isa.and(extends, all[(strangers >> (3 * j)) as usize % 8]);
        }
        for vertex in Ones(row(outsider) & may_be_full) {
            extends = isa.and(extends, leaves_out(isa.pack(&packer, row(vertex)), excess(vertex) + 1));
        }
        results = isa.minus(results, extends);
    }
    results
}
