//! The last level in bulk, for a node whose only choice is one vertex from one bundle.

use super::bound::Bound;
use super::node::{Matrix, Node};
use super::set::Set;
use crate::lanes::Isa;

/// The children of a node that need no search.
pub struct LastPick<const W: usize> {
    /// The vertices of the bundle that can join all of the members and the rest. That union is then
    /// the only result that the child could have, since the owner has no slack left for another.
    pub settled: Set<W>,
    /// Those of them whose union no excluded vertex extends.
    pub results: Set<W>,
}

impl<const W: usize> LastPick<W> {
    #[inline(always)]
    pub fn find<const N: usize>(
        isa: impl Isa,
        matrix: &Matrix<N, W>,
        k: i32,
        node: &Node<N, W>,
        bound: &Bound<N, W>,
    ) -> Option<Self> {
        let (base, misses) = (node.members | bound.rest, &bound.misses);
        let overfull = misses.above(isa, k - 1);
        if bound.share != 1 || (overfull & base).any() {
            return None;
        }
        let full = misses.equal(isa, k - 1);
        let misfits = overfull | matrix.strangers_of_any(isa, full & base);
        let settled = node.candidates - bound.rest - misfits;
        if !settled.any() {
            return None;
        }
        // An outsider and a pick that each fit the base fit it together, unless they are strangers
        // and one of them is full, or they share a stranger who has room for only one.
        let (mut results, room_for_one) = (settled, misses.equal(isa, k - 2) & base);
        for outsider in node.excluded - bound.bundled - misfits {
            let row = matrix.strangers(outsider);
            let mut clashes = if misses.get(outsider) == k - 1 { row } else { row & full };
            for shared in row & room_for_one {
                clashes = clashes | matrix.strangers(shared);
            }
            results = results & clashes;
        }
        Some(Self { settled, results })
    }
}
