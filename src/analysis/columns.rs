//! Up to 64 plexes turned on their side: for each vertex, a word that says which of them hold it.
//!
//! The search finds similar plexes one after another, so this takes a fraction of their memory, and one
//! operation on a word serves them all.

use crate::error::Result;
use crate::memory::{Budget, Buffer};
use crate::search::Sets;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub struct Column {
    pub vertex: u32,
    pub plexes: u64,
}

/// One thread's working memory for making columns.
pub struct Transposer {
    /// One more than each vertex's place in `columns`, or 0.
    places: Buffer<u32>,
    columns: Buffer<Column>,
}

impl Transposer {
    pub fn new(vertex_count: u32, memory: &Budget) -> Result<Self> {
        Ok(Self { places: memory.zeroed(vertex_count as usize)?, columns: memory.empty() })
    }

    /// Visits the columns of each 64 plexes of the batch, in no particular order.
    pub fn each_block(
        &mut self,
        batch: &Sets,
        mut visit: impl FnMut(&mut [Column]) -> Result<()>,
    ) -> Result<()> {
        let mut plexes = batch.iter();
        while plexes.len() > 0 {
            self.columns.clear();
            for (bit, plex) in plexes.by_ref().take(64).enumerate() {
                for &vertex in plex {
                    let place = &mut self.places[vertex as usize];
                    if *place == 0 {
                        self.columns.push(Column { vertex, plexes: 0 })?;
                        *place = self.columns.len() as u32;
                    }
                    self.columns[*place as usize - 1].plexes |= 1 << bit;
                }
            }
            self.columns.iter().for_each(|column| self.places[column.vertex as usize] = 0);
            visit(&mut self.columns)?;
        }
        Ok(())
    }
}

/// Counts the columns that each of 64 plexes is in. After each column, `visit` gets its place, and the
/// plexes whose count has reached `goal`, which is at least 1.
#[inline(always)]
pub fn tally<'a>(
    columns: impl Iterator<Item = (usize, &'a Column)>,
    goal: u32,
    visit: impl FnMut(usize, u64) -> Result<()>,
) -> Result<()> {
    match goal {
        ..=16 => tally_in::<4>(columns, goal, visit),
        17..=256 => tally_in::<8>(columns, goal, visit),
        _ => tally_in::<32>(columns, goal, visit),
    }
}

/// A word holds one binary digit of each count, which starts `goal` short of overflowing.
#[inline(always)]
fn tally_in<'a, const DIGITS: usize>(
    columns: impl Iterator<Item = (usize, &'a Column)>,
    goal: u32,
    mut visit: impl FnMut(usize, u64) -> Result<()>,
) -> Result<()> {
    let mut digits: [u64; DIGITS] =
        std::array::from_fn(|i| u64::from(goal.wrapping_neg() >> i & 1).wrapping_neg());
    let mut reached = 0;
    for (place, column) in columns {
        let mut carry = column.plexes;
        for digit in &mut digits {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
        reached |= carry;
        visit(place, reached)?;
    }
    Ok(())
}

/// Visits, last first, the places of the columns from which some plexes have `needed` vertices
/// left, and those plexes.
#[inline(always)]
pub fn each_start(
    columns: &[Column],
    needed: u32,
    mut visit: impl FnMut(usize, u64) -> Result<()>,
) -> Result<()> {
    tally(columns.iter().enumerate().rev(), needed, |place, reached| match reached & columns[place].plexes {
        0 => Ok(()),
        plexes => visit(place, plexes),
    })
}
