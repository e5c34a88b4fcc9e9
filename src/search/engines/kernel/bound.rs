//! The bundle bound: how large a result can get, and which vertices can be in none.
//!
//! A member that has more strangers among the remaining candidates than it has slack makes them a
//! *bundle*, from which a result takes at most that slack. The candidates in no bundle are the
//! *rest*. With all of the rest and a full share of each bundle, a result would have `spare` more
//! than q vertices, so it leaves out at most `spare` of the rest.
//!
//! A vertex of a result misses at most k − 1 others, and therefore at most `spare + k − 1` of the
//! members and the rest together. The same holds for an excluded vertex that extends a result. If
//! that vertex is a stranger to a bundle's owner, the owner has one slack less to give to the result,
//! and the allowance is one less too.

use super::node::{Matrix, Node};
use super::set::{Counts, Set};
use crate::lanes::Isa;
use crate::search::coloring;

#[derive(Clone, Copy)]
pub struct Bound<const N: usize, const W: usize> {
    pub rest: Set<W>,
    pub spare: i32,
    /// Each vertex's strangers among the members and the rest.
    pub misses: Counts<N, W>,
    /// The sum of the bundles' shares: 0 if there are no bundles.
    pub share: i32,
    /// The strangers of the bundles' owners.
    pub bundled: Set<W>,
}

impl<const N: usize, const W: usize> Bound<N, W> {
    /// Drops vertices from the node until the bound allows all that remain. Returns `None` if the
    /// node has no results. `missing` is how many members short of q it would be with only those
    /// that are outside the matrix.
    #[inline(always)]
    pub fn tighten(
        isa: impl Isa,
        matrix: &Matrix<N, W>,
        k: i32,
        missing: i32,
        node: &mut Node<N, W>,
    ) -> Option<Self> {
        let missing = missing - node.members.len();
        let (mut counted, mut misses) = (Set::EMPTY, node.misses);
        loop {
            let (mut rest, mut share, mut bundled) = (node.candidates, 0, Set::EMPTY);
            for owner in node.owners {
                let (row, slack) = (matrix.strangers(owner), k - 1 - node.misses.get(owner));
                // All ones for a bundle. The compiler would turn a choice into a branch.
                let is_bundle = (slack - (row & rest).len()) >> 31;
                let bundle = row & Set([i64::from(is_bundle) as u64; W]);
                (rest, share, bundled) = (rest - bundle, share + (slack & is_bundle), bundled | bundle);
            }
            let spare = share + rest.len() - missing;
            if spare < 0 {
                return None;
            }
            if W == 1 || rest.0 != counted.0 {
                (counted, misses) = (rest, matrix.add_misses(isa, node.misses, rest));
            }
            let hopeless = misses.above(isa, spare + k - 1);
            node.excluded = node.excluded - hopeless;
            if (hopeless & (node.members | node.candidates)).any() {
                node.candidates = node.candidates - hopeless;
                if (hopeless & node.members).any() | (share + (rest - hopeless).len() < missing) {
                    return None;
                }
                continue;
            }
            // Without owners nothing is bundled, so the k = 1 that would make this negative is harmless.
            node.excluded = node.excluded - (misses.above(isa, (spare + k - 2).max(0)) & bundled);
            return Some(Self { rest, spare, misses, share, bundled });
        }
    }

    /// The vertices of the rest that could not be in a result with all of it.
    #[inline(always)]
    pub fn centers(&self, isa: impl Isa, k: i32) -> Set<W> {
        self.misses.above(isa, k - 1) & self.rest
    }

    /// With few centres, or many vertices to spare, looking for stars costs more than it saves.
    #[inline(always)]
    pub fn is_worth_stars(&self, centers: i32) -> bool {
        2 * centers >= 3 * (self.spare + 1) && self.rest.len() >= 3 * (self.spare + 1)
    }

    /// Whether to branch within the rest before any bundle. With more centres than it can spare, the rest is likely to
    /// fail by itself, which would otherwise be shown anew under every choice from the bundles. That is not so if it has
    /// to give little more than k vertices, since any k are a plex.
    #[inline(always)]
    pub fn is_rest_the_trouble(&self, k: i32, centers: i32) -> bool {
        centers > self.spare && self.rest.len() - self.spare >= k + 2
    }

    /// Whether the rest must lose more than `spare` vertices. A *star* is a vertex of the rest with
    /// one stranger more there than it could afford as a member. No result holds a whole star, so
    /// each of a number of disjoint stars costs a vertex.
    #[inline(always)]
    pub fn has_too_many_stars(
        &self,
        isa: impl Isa,
        matrix: &Matrix<N, W>,
        k: i32,
        node: &Node<N, W>,
    ) -> bool {
        let mut centers = self.centers(isa, k);
        let (mut unused, mut spare) = (self.rest, self.spare);
        while centers.any() && spare >= 0 {
            let center = centers.first();
            let (strangers, points) = (matrix.strangers(center) & unused, k - node.misses.get(center));
            let is_star = strangers.len() >= points;
            unused = unused - (strangers.least(isa, points) | Set::only(center)).only_if(is_star);
            centers = (centers & unused) - Set::only(center);
            spare -= i32::from(is_star);
        }
        spare < 0
    }

    #[inline(always)]
    pub fn looks_barren(&self, isa: impl Isa, k: i32) -> bool {
        coloring::looks_barren(
            k as usize,
            self.rest.len() as usize,
            self.spare as usize,
            #[inline(always)]
            |n| (self.misses.above(isa, n as i32) & self.rest).len() as usize,
        )
    }

    #[inline(always)]
    pub fn has_too_few_colors(&self, matrix: &Matrix<N, W>, k: i32) -> bool {
        let (mut rest, [a, b, c]) = (self.rest, &mut [[0; W]; 3]);
        let strangers = |vertex: usize| &matrix.rows[vertex / 64 % W][vertex % 64].0[..];
        coloring::loses_more_than(self.spare as usize, k as usize, strangers, &mut rest.0, [a, b, c])
    }
}
