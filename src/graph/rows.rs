//! Sorting and comparing rows of vertices, of which most are short.

use crate::control::Pace;
use crate::error::Result;

/// Whether each vertex is above the one before.
#[inline]
pub fn is_ascending(row: &[u32]) -> bool {
    row.iter().zip(row.iter().skip(1)).fold(true, |all, (a, b)| all & (a < b))
}

/// Visits, in order, the places in `set` of the vertices that `row` has too.
pub fn for_each_shared(
    row: &[u32],
    set: &[u32],
    pace: &mut Pace,
    mut visit: impl FnMut(usize),
) -> Result<()> {
    if row.len() < set.len() {
        return pace.each(row, |vertex| set.binary_search(&vertex).into_iter().for_each(&mut visit));
    }
    let mut place = 0;
    pace.each(set, |vertex| {
        if row.binary_search(&vertex).is_ok() {
            visit(place);
        }
        place += 1;
    })
}

#[inline]
pub fn sort(row: &mut [u32], pace: &mut Pace) -> Result<()> {
    let is_sorted = match row.len() {
        ..=1 => true,
        2..=8 => sort_by_ranks::<8>(row),
        9..=16 => sort_by_ranks::<16>(row),
        17..=32 => sort_by_ranks::<32>(row),
        _ => false,
    };
    if is_sorted { Ok(()) } else { pace.sort_by(row, &u32::cmp) }
}

/// Puts each vertex after as many as are less, which takes no branch that could be guessed wrong.
/// Does nothing and returns false if two are equal.
#[inline]
fn sort_by_ranks<const N: usize>(row: &mut [u32]) -> bool {
    // Vectors compare signed numbers.
    let signed = |vertex: u32| (vertex ^ 1 << 31).cast_signed();
    let keys: [i32; N] = std::array::from_fn(|i| row.get(i).map_or(i32::MIN, |&vertex| signed(vertex)));
    let mut ranks = [0u32; N];
    for &vertex in &*row {
        ranks.iter_mut().zip(keys).for_each(|(rank, key)| *rank += u32::from(signed(vertex) < key));
    }
    let are_distinct = ranks.iter().sum::<u32>() as usize == row.len() * (row.len() - 1) / 2;
    if are_distinct {
        for (rank, key) in ranks.into_iter().zip(keys).take(row.len()) {
            row[rank as usize] = key.cast_unsigned() ^ 1 << 31;
        }
    }
    are_distinct
}
