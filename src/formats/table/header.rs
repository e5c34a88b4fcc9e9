//! Where an edge list's ties begin, and what its headings are.

use std::collections::BTreeSet;

use super::headings;
use super::profile::is_time;
use super::sample::{Row, Sample};
use crate::formats::Reader;
use crate::formats::fields::BLANKS;

pub struct Header {
    /// How many of the sample's rows are titles, and how many come before the ties.
    pub titles: usize,
    pub start: usize,
    /// They may be in a comment.
    pub heading: Option<Row>,
}

impl Header {
    pub fn find(sample: &Sample, options: &Reader) -> Self {
        let rows = &sample.rows[..];
        let named = options.columns.iter().flatten().find(|column| column.parse::<usize>().is_err());
        let at = match (options.header, named) {
            _ if sample.starts_with_headings => Some(0),
            (Some(false), _) => None,
            (_, Some(name)) => rows.iter().take(20).position(|row| headings::find(row, name).is_some()),
            (header, None) => (sample.heading_row().or_else(|| unnamed_heading_row(rows)))
                .or(header.and(rows.iter().position(|row| row.width > 1))),
        };
        let start = at.map_or_else(|| if options.header.is_none() { titles(rows) } else { 0 }, |at| at + 1);
        let commented = sample.comment.as_ref().filter(|row| {
            let fits = |first: &Row| {
                first.width == row.width || (first.width < row.width && sample.separator != BLANKS)
            };
            rows.get(start).is_none_or(fits)
                && (!headings::ends(row).is_empty()
                    || named.is_some_and(|name| headings::find(row, name).is_some()))
        });
        Self { titles: at.unwrap_or(start), start, heading: at.map(|at| &rows[at]).or(commented).cloned() }
    }
}

/// How many rows at the top are no ties: words above numbers, or a single field above pairs.
fn titles(rows: &[Row]) -> usize {
    let is_words = |row: &&Row| !row.is_number(0) && !row.is_number(1);
    let (above, below) = rows.split_at(rows.iter().take_while(is_words).count());
    let is_numbers = |row: &Row| (0..2).all(|i| row.is_number(i) || row.is_missing(i));
    // A word that comes again is a vertex.
    let words = || above.iter().filter(|row| row.width == 2).flat_map(|row| &row.cells);
    let is_unique = || {
        words().collect::<BTreeSet<_>>().len() + 1 >= words().count().max(1) + usize::from(above.len() > 1)
    };
    let lone = above.iter().take_while(|row| row.width == 1).count();
    match above.len() <= 5.min(below.len() + 1)
        && !below.is_empty()
        && below.iter().all(is_numbers)
        && is_unique()
    {
        true => above.len(),
        false => Some(lone).filter(|&lone| lone <= 5 && lone < rows.len()).unwrap_or(0),
    }
}

/// A row that shows itself to be headings by what is under it, or by naming kinds of thing.
fn unnamed_heading_row(rows: &[Row]) -> Option<usize> {
    let start = titles(rows);
    let fits_above = |row: &Row, below: &Row| {
        row.width > 1
            && [row.len, row.width + usize::from(below.starts_quoted && below.width > row.width)]
                .contains(&below.width)
    };
    if let Some(at) = start.checked_sub(1).filter(|&at| fits_above(&rows[at], &rows[start])) {
        return Some(at);
    }
    let (first, rest) = rows[start..].split_first().filter(|(_, rest)| !rest.is_empty())?;
    // pandas and R leave the heading of the row numbers empty, and pandas heads the rest 0 and 1.
    let has_corner =
        first.cell(0).is_empty() && first.width > 2 && rest.iter().all(|row| !row.cell(0).is_empty());
    let is_numbered = first.cell(0) == "0"
        && first.cell(1) == "1"
        && rest.iter().all(|row| !row.is_number(0) && !row.is_number(1));
    let is_value = |row: &Row, i| row.is_number(i) || is_time(row.cell(i));
    let tops_values = |i| {
        !is_value(first, i)
            && !first.is_missing(i)
            && rest.iter().all(|row| is_value(row, i) || row.is_missing(i))
            && rest.iter().any(|row| is_value(row, i))
    };
    let is_like = |heading: &str, cell: &str| heading == cell || headings::is_like(heading, cell);
    let is_vertex =
        rest.iter().any(|row| (0..2).any(|i| (0..2).any(|j| is_like(first.cell(j), row.cell(i)))));
    let is_words = !first.is_number(0) && !first.is_number(1) && !is_vertex;
    let is_headings = is_words && ((0..first.cells.len()).any(tops_values) || headings::are_likely(first));
    (has_corner || is_numbered || is_headings).then_some(start)
}
