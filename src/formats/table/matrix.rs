//! Whether a table is a matrix, and where its names are.

use std::collections::BTreeSet;

use super::headings::{is_blank, plain};
use super::sample::{Row, Sample};
use crate::error::Result;
use crate::formats::fields::BLANKS;
use crate::formats::lines::{cell_value, error_at};
use crate::formats::{Format, Reader};

#[derive(Default)]
pub struct Layout {
    pub separator: u8,
    pub first_line: u64,
    pub has_column_names: bool,
    pub has_row_names: bool,
    /// Whether the column names have a cell before them, above the row names.
    pub has_corner: bool,
    /// The columns that hold notes.
    pub notes: Vec<usize>,
}

fn value(cell: &str) -> Option<f64> {
    cell_value(cell.as_bytes())
}

fn is_zero_or_one(cell: &str) -> bool {
    matches!(value(cell), Some(0.0 | 1.0))
}

fn is_values(cells: &[String]) -> bool {
    cells.iter().all(|cell| value(cell).is_some())
}

/// R turns "Jean Valjean" into "Jean.Valjean", and "7" into "X7" or "V7", in headings only.
pub fn is_same_name(row: &str, column: &str) -> bool {
    let is_respelt = || plain(row) == plain(column) || column.strip_prefix(['X', 'V']) == Some(row);
    row == column || (!plain(row).is_empty() && is_respelt())
}

impl Layout {
    /// `None` is an edge list.
    pub fn find(sample: &Sample, options: &Reader) -> Result<Option<Self>> {
        let (is_known, is_two_mode) = (options.format == Some(Format::Matrix), options.making.two_mode);
        if !is_known && (options.format.is_some() || options.columns.is_some() || options.header.is_some()) {
            return Ok(None);
        }
        let rows = &sample.rows[..];
        let titles = if sample.starts_with_headings { 0 } else { sample.heading_row().unwrap_or(9) };
        let named =
            (0..rows.len().min(titles + 1)).find_map(|at| Self::with_both_names(&rows[at..], is_two_mode));
        let (layout, body) = Self::with_fewer_names(sample);
        let is_matrix = is_known
            || named.is_some()
            || (sample.heading_row().is_none() && layout.fits(sample, body, is_two_mode)?);
        Ok(is_matrix.then(|| Self { separator: sample.separator, ..named.unwrap_or(layout) }))
    }

    /// A row of names that the first column repeats. For two modes, an empty corner is enough.
    pub fn with_both_names(rows: &[Row], is_two_mode: bool) -> Option<Self> {
        let (names, below) =
            rows.split_first().filter(|(names, below)| names.width > 1 && below.len() > 1)?;
        let is_row = |name: &str| below.iter().any(|row| is_same_name(row.cell(0), name));
        let has_corner = names.cell(0).is_empty() || !is_row(names.cell(0));
        let is_notes = |&i: &usize| {
            let filled = || below.iter().map(|row| row.cell(i)).filter(|cell| !cell.is_empty());
            has_corner
                && 2 * filled().filter(|cell| value(cell).is_none()).count() > filled().count()
                && !is_row(names.cell(i))
        };
        let notes: Vec<usize> = (1..=names.cells.len()).filter(is_notes).collect();
        let columns: Vec<&str> = (usize::from(has_corner)..names.cells.len())
            .filter(|i| !notes.contains(i))
            .map(|i| names.cell(i))
            .collect();
        let distinct: BTreeSet<_> = below.iter().map(|row| row.cell(0)).collect();
        let named =
            distinct.iter().filter(|name| columns.iter().any(|column| is_same_name(name, column))).count();
        let is_cells = |row: &&Row| {
            row.width <= names.width + 1
                && (1..row.cells.len()).all(|i| notes.contains(&i) || value(row.cell(i)).is_some())
        };
        let is_square = below.len() <= columns.len() + 2 && 2 * named > below.len().min(columns.len());
        let cells = || below.iter().flat_map(|row| (1..names.cells.len()).map(|i| row.cell(i)));
        let is_sparse = || 2 * cells().filter(|cell| is_zero_or_one(cell)).count() >= cells().count();
        let is_incidence = is_two_mode && is_blank(names.cell(0)) && names.width > 3 && is_sparse();
        let fits = (is_square || is_incidence)
            && (columns.len() > 2
                || (columns.len() == 2 && below.len() == 2 && value(below[0].cell(1)) == Some(0.0)))
            && (if named == columns.len() { 8 } else { 4 }) * below.iter().filter(is_cells).count()
                > 3 * below.len()
            && 2 * distinct.len() > below.len()
            && if has_corner {
                !names.is_number(0)
            } else {
                !is_values(&names.cells) || below.iter().any(|row| row.width > names.width)
            };
        fits.then_some(Self {
            first_line: names.line,
            has_column_names: true,
            has_row_names: true,
            has_corner,
            notes,
            separator: 0,
        })
    }

    /// Also returns the rows of values.
    fn with_fewer_names(sample: &Sample) -> (Self, &[Row]) {
        let (rows, widest) =
            (&sample.rows[..], |rows: &[Row]| rows.iter().map(|row| row.width).max().unwrap_or(0));
        let is_cells = |row: &Row| row.width > 1.max(widest(rows) / 2) && is_values(&row.cells[1..]);
        let (mut at, is_binary) = (rows.iter().position(is_cells).unwrap_or(1), |row: &Row| {
            row.cells.iter().all(|cell| is_zero_or_one(cell))
        });
        at = at.max(sample.starts_with_headings.into()).min(rows.len());
        let (width, top) = (widest(&rows[at..]), at.checked_sub(1).map(|above| &rows[above]));
        // Row names that are numbers, or blank, show by the quotes that R gives them, or by an empty corner.
        let is_name = |row: &&Row| {
            !is_values(&row.cells[..1.min(row.width)])
                || (row.starts_quoted && top.is_some_and(|top| top.width < row.width))
        };
        let has_row_names = 2 * rows[at..].iter().filter(is_name).count() > rows.len() - at
            || top.is_some_and(|top| top.cell(0).is_empty() && top.width >= width);
        // Names may be numbers: 0, 1, 2 and so on from pandas, or any above a square of 0 and 1.
        if let [first, rest @ ..] = &rows[at..]
            && first.width > 2
            && !sample.starts_with_headings
            && (!sample.is_all || rest.len() == width)
        {
            let counts_up =
                (0..2).any(|from| (from..).zip(&first.cells).all(|(i, cell)| *cell == i.to_string()));
            at += usize::from(counts_up || (!is_binary(first) && rest.iter().all(is_binary)));
        }
        let names = rows[..at].last().filter(|row| {
            row.width >= 2.max(width.saturating_sub(1)) && (sample.separator != BLANKS || row.width <= width)
        });
        let has_corner = has_row_names && names.is_some_and(|row| row.width >= width);
        let first_line = names.or(rows.get(at)).map_or(0, |row| row.line);
        (
            Self {
                first_line,
                has_column_names: names.is_some(),
                has_row_names,
                has_corner,
                ..Self::default()
            },
            &rows[at..],
        )
    }

    /// Whether the values cannot be an edge list's ids. One that is damaged must not pass for a list of ties to "0".
    fn fits(&self, sample: &Sample, body: &[Row], is_two_mode: bool) -> Result<bool> {
        let (first, rows) = (usize::from(self.has_row_names), &sample.rows);
        let is_flags = |i: usize| {
            2 * rows.iter().filter(|row| row.width >= 4 && is_zero_or_one(row.cell(i))).count() > rows.len()
        };
        let has_flags_from = |i: usize| {
            (i..i + 4).all(is_flags)
                && rows.iter().any(|row| row.width >= 4 && value(row.cell(i)) == Some(0.0))
        };
        // A wide one may have a column or two of attributes before its cells.
        let is_mostly_flags = has_flags_from(1)
            || (rows.iter().any(|row| row.width >= 12) && has_flags_from(4) && has_flags_from(8));
        let size = body.iter().map(|row| row.width).max().unwrap_or(0).saturating_sub(first);
        if (is_mostly_flags && rows.len() >= 3) || size < 3 || rows.len() - body.len() > 10 {
            return Ok(is_mostly_flags && rows.len() >= 3);
        }
        let at = |row: usize, column: usize| value(body[row].cell(first + column)).unwrap_or(1.0);
        let is_binary = body.iter().all(|row| row.cells.iter().skip(first).all(|cell| is_zero_or_one(cell)));
        let has_fractions = (0..2).all(|column| (0..body.len()).any(|row| at(row, column).fract() != 0.0));
        let is_diagonal = |value: f64| (0..size.min(body.len())).all(|i| at(i, i) == value);
        let is_square = (body.len() == size || (body.len() < size && !sample.is_all))
            && body.iter().all(|row| row.cells.get(1..).is_some_and(is_values));
        let is_symmetric = is_square && (0..body.len()).all(|i| (0..i).all(|j| at(i, j) == at(j, i)));
        let is_wide = size >= 5 && body.len() > 1;
        let is_sure = ((is_square || is_wide || is_two_mode) && is_binary)
            || (is_square && has_fractions)
            || (is_symmetric && (self.has_column_names || is_wide))
            || (is_wide && is_diagonal(0.0) && (is_square || body.len() > 3));
        if !is_sure && is_square && (size >= 5 || is_diagonal(0.0) || (is_symmetric && is_diagonal(at(0, 0))))
        {
            let doubt = "this square of numbers could be an adjacency matrix or an edge list; pass `format=matrix` or `format=edge-list`";
            return Err(error_at(body[0].line, doubt));
        }
        Ok(is_sure)
    }
}
