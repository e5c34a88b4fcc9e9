//! Candidates that nothing in a node tells apart, which a count takes as one class.
//!
//! Swapping two twins maps a node's results onto its results. So those that hold j of a class of t are C(t, j) times
//! as many as those that hold the first j. Within 64 lanes, a product of such weights is at most C(64, 32).

use super::level::Stack;
use super::node::{Matrix, Node};
use super::set::{Counts, Set};
use crate::lanes::Isa;

/// In looks: what a twin saves, the credit after a rest, and the most credit.
const WORTH: i32 = 8;
const GRANT: i32 = 32;
const MOST_CREDIT: i32 = 1024;
/// On the kernel's clock.
const REST: u64 = 4096;

/// Twins are looked for while enough are found. Most graphs have few.
#[derive(Default)]
pub struct Switch {
    credit: i32,
    resumes: u64,
}

impl Switch {
    #[inline(always)]
    pub fn is_on(&self, now: u64) -> bool {
        now >= self.resumes
    }

    #[inline(always)]
    pub fn note_look(&mut self, now: u64, twins: i32) {
        self.credit = (self.credit + WORTH * twins - 1).min(MOST_CREDIT);
        if self.credit < -GRANT {
            *self = Self { credit: 0, resumes: now + REST };
        }
    }
}

/// Those of `among` that have the strangers of `vertex` in `within`, apart from each other.
#[inline(always)]
pub fn class_of<const N: usize, const W: usize>(
    isa: impl Isa,
    matrix: &Matrix<N, W>,
    vertex: usize,
    among: Set<W>,
    within: Set<W>,
) -> Set<W> {
    let row = matrix.strangers(vertex) & within;
    let shared = matrix.add_misses(isa, Counts::ZERO, row);
    let others = matrix.add_misses(isa, Counts::ZERO, within - row);
    let tied = shared.equal(isa, row.len()) & others.equal(isa, 0);
    let apart = shared.equal(isa, row.len() - 1) & others.equal(isa, 1) & row;
    among & (tied | apart)
}

/// Pushes a child for each number of a class that a result can hold. `child` holds one, and is `missing` so many.
#[inline(always)]
pub fn push_children<const N: usize, const W: usize>(
    isa: impl Isa,
    matrix: &Matrix<N, W>,
    k: i32,
    mut child: Node<N, W>,
    class: Set<W>,
    missing: i32,
    stack: &mut Stack<N, W>,
) {
    let mut ways = class.len() as u64;
    for taken in 1.. {
        let (left, mut just_these) =
            (child.candidates & class, Node { weight: child.weight * ways, ..child });
        just_these.exclude(left);
        stack.push_if(just_these.candidates.len() + taken > missing, just_these);
        if !left.any() {
            break;
        }
        child = child.including(isa, matrix, k, left.first());
        ways = (u128::from(ways) * (class.len() - taken) as u128 / (taken + 1) as u128) as u64;
    }
}
