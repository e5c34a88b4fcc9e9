//! Sets as ascending lists.

use crate::control::Pace;
use crate::error::Result;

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
