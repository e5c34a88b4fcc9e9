//! Edge lists: a tie on each row.

mod doubts;
mod numbers;
mod rows;

pub use doubts::Doubts;

use super::lines::{Line, Lines};
use super::table::Columns;
use super::ties::Ties;
use crate::error::Result;
use crate::graph::integer;

pub fn read(columns: &Columns, lines: &mut Lines, ties: &mut Ties) -> Result<Doubts> {
    let doubts = Doubts::new(columns, ties.options)?;
    let count = |cell: &str| integer(cell)?.try_into().ok();
    let first = columns
        .data
        .first()
        .filter(|row| doubts.first_row.is_some() && row.width == 2 && columns.ends == [0, 1]);
    match first
        .filter(|_| columns.is_numeric)
        .and_then(|row| Some((row.line, [count(row.cell(0))?, count(row.cell(1))?])))
    {
        Some((number, sizes)) => {
            rows::read(columns, number, lines, ties)?;
            doubts::settle_sizes(
                Line { number, text: b"" },
                sizes,
                columns.is_directed || !ties.options.mutual,
                ties,
            )
        }
        None => rows::read(columns, columns.skipped_lines, lines, ties),
    }
    .map(|()| doubts)
}
