//! A bound for candidates that are dense but far from being a plex, as where large cliques overlap.
//!
//! A k-plex takes at most k of any mutual strangers. For k = 2 a colour class may even hold
//! disjoint edges, since three vertices of a 2-plex need two edges that meet.

use crate::search::bits;

/// Whether `len` candidates, of which `spare` may be left out, are likely to have no result, given
/// how many of them have more than `n` strangers. Colouring only pays then.
#[inline(always)]
pub fn looks_barren(
    k: usize,
    len: usize,
    spare: usize,
    with_more_strangers_than: impl FnOnce(usize) -> usize,
) -> bool {
    spare >= 8 && 8 * spare <= 5 * len && 2 * with_more_strangers_than(k - 1 + len / 16) >= len
}

/// Whether every k-plex within `uncolored` leaves out more than `spare` of it. The three `sets` are
/// working memory, as long as `uncolored`.
#[inline(always)]
pub fn loses_more_than<'a>(
    spare: usize,
    k: usize,
    strangers: impl Fn(usize) -> &'a [u64],
    uncolored: &mut [u64],
    [class, no_edge, one_edge]: [&mut [u64]; 3],
) -> bool {
    let mut lost = 0;
    while lost <= spare && bits::first(uncolored).is_some() {
        // The vertices that have no neighbour in the class so far, and those that have exactly one.
        class.fill(0);
        no_edge.copy_from_slice(uncolored);
        one_edge.fill(0);
        while let Some(vertex) = bits::first(no_edge) {
            bits::insert(class, vertex);
            bits::remove(no_edge, vertex);
            for ((no_edge, one_edge), row) in no_edge.iter_mut().zip(&mut *one_edge).zip(strangers(vertex)) {
                (*no_edge, *one_edge) = (*no_edge & row, (*one_edge & row) | (*no_edge & !row));
            }
        }
        while let Some(vertex) = bits::first(one_edge).filter(|_| k == 2) {
            let row = strangers(vertex);
            let partner =
                bits::ones(class).find(|&other| !bits::contains(row, other)).expect("it has one edge");
            for ((one_edge, row), partners_row) in one_edge.iter_mut().zip(row).zip(strangers(partner)) {
                *one_edge &= row & partners_row;
            }
            bits::insert(class, vertex);
        }
        bits::subtract(uncolored, class);
        lost += bits::count(class).saturating_sub(k);
    }
    lost > spare
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::tests::brute::Dense;

    #[test]
    fn never_claims_more_than_the_largest_plex_loses() {
        let (mut rng, mut exact) = (fastrand::Rng::with_seed(9), 0);
        for round in 0..1500 {
            let (k, n) = (1 + round % 3, rng.usize(1..13));
            let dense = Dense::random(n, rng.f64(), &mut rng);
            let lost = n - dense.maximal_plexes(k, 1).iter().map(Vec::len).max().unwrap();
            let rows: Vec<[u64; 1]> =
                (0..n).map(|u| [(0..n).map(|v| u64::from(u != v && !dense.0[u][v]) << v).sum()]).collect();
            let claims = |spare| {
                loses_more_than(spare, k, |v| &rows[v], &mut [(1 << n) - 1], [&mut [0], &mut [0], &mut [0]])
            };
            assert!(!claims(lost), "round {round}");
            exact += usize::from(lost > 0 && claims(lost - 1));
        }
        assert!(exact > 200, "the bound was exact only {exact} times");
    }
}
