//! The matrix that a subtree shares, a node within it, and the moves that keep a node consistent.

use bytemuck::Zeroable;

use super::set::{Counts, Set};
use crate::lanes::{Block, Isa, Lanes};

/// Who is a stranger to whom, by rows and again by blocks.
#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(64))]
pub struct Matrix<const N: usize, const W: usize> {
    /// `blocks[i][j]` is word `i` of the rows `64 j..`.
    blocks: [[Block<N>; W]; W],
    pub rows: [[Set<W>; 64]; W],
}

impl<const N: usize, const W: usize> Matrix<N, W> {
    #[inline(always)]
    pub fn strangers(&self, vertex: usize) -> Set<W> {
        self.rows[vertex / 64 % W][vertex % 64]
    }

    /// Derives the blocks from the first `len` rows. Other lanes hold rubbish, which no set selects.
    #[inline(always)]
    pub fn fill_blocks(&mut self, isa: impl Isa, len: usize) {
        let words = len.div_ceil(64).min(W);
        for i in 0..words {
            for j in 0..words {
                let mut tile = [0; 64];
                for (word, row) in tile.iter_mut().zip(&self.rows[j]) {
                    *word = row.0[i];
                }
                isa.fill_block(&mut self.blocks[i][j], &tile);
            }
        }
    }

    /// Adds to every vertex's counter its number of strangers in `set`.
    #[inline(always)]
    pub fn add_misses(&self, isa: impl Isa, mut counts: Counts<N, W>, set: Set<W>) -> Counts<N, W> {
        for (blocks, word) in self.blocks.iter().zip(set.0) {
            if W == 1 || word != 0 {
                for (lanes, block) in counts.0.iter_mut().zip(blocks) {
                    *lanes = isa.add(*lanes, isa.count_shared(block, word));
                }
            }
        }
        counts
    }

    /// Adds to the first vertices' sums the `weights` of their strangers in word `i`.
    #[inline(always)]
    pub fn add_weights(&self, isa: impl Isa, sums: &mut [[u16; N]], i: usize, weights: Lanes<N>) {
        isa.add_weights(sums, &self.blocks[i], weights);
    }

    /// The vertices that have a stranger in `set`.
    #[inline(always)]
    pub fn strangers_of_any(&self, isa: impl Isa, set: Set<W>) -> Set<W> {
        if W == 1 {
            return Set([isa.any_shared(&self.blocks[0][0], set.0[0]); W]);
        }
        let mut strangers = Set::EMPTY;
        for vertex in set {
            strangers = strangers | self.strangers(vertex);
        }
        strangers
    }
}

/// Every candidate and excluded vertex of a node can join its members, on its own.
#[derive(Clone, Copy, Zeroable)]
pub struct Node<const N: usize, const W: usize> {
    /// Each vertex's strangers among the members, those outside the matrix included.
    pub misses: Counts<N, W>,
    pub members: Set<W>,
    /// The members that may have more strangers among the candidates than they have slack.
    pub owners: Set<W>,
    pub candidates: Set<W>,
    pub excluded: Set<W>,
    /// How many nodes of the same shape this one stands for. Only a count has more than 1.
    pub weight: u64,
}

impl<const N: usize, const W: usize> Node<N, W> {
    /// The child that makes `vertex` a member.
    #[inline(always)]
    pub fn including(&self, isa: impl Isa, matrix: &Matrix<N, W>, k: i32, vertex: usize) -> Self {
        let (row, new) = (matrix.strangers(vertex), Set::only(vertex));
        let (misses, members) = (self.misses.incremented(isa, row), self.members | new);
        let saturated = misses.equal(isa, k - 1) & members & (row | new);
        let mut misfits = misses.above(isa, k - 1) | new;
        let mut unread = saturated;
        if W == 1 {
            // There are seldom more than two, but whether there are that many is hard to predict.
            for _ in 0..2 {
                misfits = misfits | matrix.strangers(unread.first()).only_if(unread.any());
                unread.0[0] &= unread.0[0].wrapping_sub(1);
            }
        }
        for member in unread {
            misfits = misfits | matrix.strangers(member);
        }
        let owners = (self.owners | new) - saturated;
        Self {
            weight: self.weight,
            misses,
            members,
            owners,
            candidates: self.candidates - misfits,
            excluded: self.excluded - misfits,
        }
    }

    /// Makes members of all of `joining`. Returns whether the members still form a plex.
    #[inline(always)]
    pub fn absorb(&mut self, isa: impl Isa, matrix: &Matrix<N, W>, k: i32, joining: Set<W>) -> bool {
        self.misses = matrix.add_misses(isa, self.misses, joining);
        self.members = self.members | joining;
        let overfull = self.misses.above(isa, k - 1);
        let misfits =
            overfull | joining | matrix.strangers_of_any(isa, self.misses.equal(isa, k - 1) & self.members);
        (self.candidates, self.excluded) = (self.candidates - misfits, self.excluded - misfits);
        !(overfull & self.members).any()
    }

    /// Whether the node is as its description says. `debug_assert!` asks.
    pub fn is_consistent(&self, matrix: &Matrix<N, W>, k: i32) -> bool {
        let (members, others) = (self.members, self.candidates | self.excluded);
        let is_counted = |vertex| (matrix.strangers(vertex) & members).len() <= self.misses.get(vertex);
        let has_room = |member| self.misses.get(member) < k - 1 || !(matrix.strangers(member) & others).any();
        !((members & others) | (self.candidates & self.excluded) | (self.owners - members)).any()
            && (members | others).into_iter().all(|vertex| self.misses.get(vertex) < k && is_counted(vertex))
            && members.into_iter().all(has_room)
            && (members - self.owners).into_iter().all(|member| {
                self.misses.get(member) + (matrix.strangers(member) & self.candidates).len() < k
            })
    }

    #[inline(always)]
    pub fn exclude(&mut self, vertices: Set<W>) {
        (self.candidates, self.excluded) = (self.candidates - vertices, self.excluded | vertices);
    }
}
