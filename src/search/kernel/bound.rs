//! The group bound: how large a result can get, and which vertices can be in none.
//!
//! A member that has more strangers among the remaining candidates than it has slack makes them a
//! *group*, from which a result takes at most that slack. The candidates in no group are the
//! *rest*. With all of the rest and a full share of each group, a result would have `spare` more
//! than q vertices, so it leaves out at most `spare` of the rest.
//!
//! A vertex of a result misses at most k − 1 others, and therefore at most `spare + k − 1` of the
//! members and the rest together. The same holds for an excluded vertex that extends a result. If
//! that vertex is a stranger to a group's host, the host has one slack less to give to the result,
//! and the allowance is one less too.

use super::node::{Matrix, Node};
use super::set::{Counts, Set};
use crate::lanes::Isa;

pub struct Bound<const W: usize> {
    pub rest: Set<W>,
    /// Each vertex's strangers among the members and the rest.
    pub misses: Counts<W>,
    /// The sum of the groups' shares: 0 if there are no groups.
    pub share: i32,
    /// The strangers of the groups' hosts.
    pub grouped: Set<W>,
    /// The candidates that the most overdrawn member misses, and how many too many they are.
    pub worst_group: Set<W>,
    pub worst_excess: i32,
}

impl<const W: usize> Bound<W> {
    /// Drops vertices from the node until the bound allows all that remain. Returns `None` if the
    /// node has no results. `missing` is how many members short of q it would be with only those
    /// that are outside the matrix.
    #[inline(always)]
    pub fn tighten(
        isa: impl Isa,
        matrix: &Matrix<W>,
        k: i32,
        missing: i32,
        node: &mut Node<W>,
    ) -> Option<Self> {
        let missing = missing - node.members.len();
        loop {
            let (mut rest, mut share, mut grouped) = (node.candidates, 0, Set::EMPTY);
            let (mut worst_group, mut worst_excess) = (Set::EMPTY, 0);
            for host in node.hosts {
                let (row, slack) = (matrix.strangers(host), k - 1 - node.misses.get(host));
                let excess = (row & node.candidates).len() - slack;
                if excess > worst_excess {
                    (worst_group, worst_excess) = (row & node.candidates, excess);
                }
                if (row & rest).len() > slack {
                    (rest, share, grouped) = (rest - row, share + slack, grouped | row);
                }
            }
            let spare = share + rest.len() - missing;
            if spare < 0 {
                return None;
            }
            let misses = matrix.add_misses(isa, node.misses, rest);
            let hopeless = misses.above(isa, spare + k - 1);
            node.excluded = node.excluded - hopeless;
            if (hopeless & (node.members | node.candidates)).any() {
                node.candidates = node.candidates - hopeless;
                if (hopeless & node.members).any() || node.candidates.len() < missing {
                    return None;
                }
                continue;
            }
            // Without hosts nothing is grouped, so the k = 1 that would make this negative is harmless.
            node.excluded = node.excluded - (misses.above(isa, (spare + k - 2).max(0)) & grouped);
            return Some(Self { rest, misses, share, grouped, worst_group, worst_excess });
        }
    }
}
