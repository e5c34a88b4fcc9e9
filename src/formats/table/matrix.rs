//! Adjacency matrices, with or without names along their sides. A cell that is 0, empty or a mark
//! for a missing value is no tie.

use super::headings::plain;
use super::sample::{Row, Sample};
use crate::error::Result;
use crate::formats::fields::{BLANKS, Fields};
use crate::formats::lines::{Line, Lines, decode, error_at, number, shown};
use crate::formats::ties::{End, Tie, Ties};
use crate::graph::NameTable;

#[derive(Clone, Copy)]
pub struct Layout {
    separator: u8,
    first_line: u64,
    has_column_names: bool,
    has_row_names: bool,
    /// Whether the column names have a cell before them, above the row names.
    has_corner: bool,
}

fn is_missing(cell: &[u8]) -> bool {
    ["na", "n/a", "#n/a", "nan", "null", ".", "-", "–", "—", "?"]
        .iter()
        .any(|mark| cell.eq_ignore_ascii_case(mark.as_bytes()))
}

fn value(cell: &[u8]) -> Option<f64> {
    let is_any = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()));
    match cell {
        b"0" | b"" => Some(0.0),
        b"1" => Some(1.0),
        _ if is_any(&["x", "true", "yes", "wahr", "vrai"]) => Some(1.0),
        _ if is_any(&["false", "no", "falsch", "faux"]) || is_missing(cell) => Some(0.0),
        _ => number(cell),
    }
}

fn is_zero_or_one(cell: &str) -> bool {
    matches!(value(cell.as_bytes()), Some(0.0 | 1.0))
}

fn is_values(cells: &[String]) -> bool {
    cells.iter().all(|cell| value(cell.as_bytes()).is_some())
}

/// R turns "Jean Valjean" into "Jean.Valjean", and "7" into "X7" or "V7", in headings only.
fn is_same_name(row: &str, column: &str) -> bool {
    row == column
        || (!plain(row).is_empty()
            && (plain(row) == plain(column) || column.strip_prefix(['X', 'V']) == Some(row)))
}

impl Layout {
    /// The layout of a table that is known to be a matrix.
    pub fn of(sample: &Sample) -> Self {
        Self::with_both_names(sample).unwrap_or_else(|| Self::with_fewer_names(sample).0)
    }

    /// A row of names that the first column of the rows below repeats.
    fn with_both_names(sample: &Sample) -> Option<Self> {
        (0..sample.rows.len().min(10)).find_map(|at| {
            let (names, below) = sample.rows[at..]
                .split_first()
                .filter(|(names, below)| names.width > 1 && below.len() > 1)?;
            let has_corner =
                !below.iter().any(|row| is_same_name(row.cell(0), names.cell(0))) || names.cell(0).is_empty();
            let columns = &names.cells[usize::from(has_corner)..];
            let distinct: std::collections::BTreeSet<_> = below.iter().map(|row| row.cell(0)).collect();
            let named = distinct
                .iter()
                .filter(|name| columns.iter().any(|column| is_same_name(name, column)))
                .count();
            let fitting =
                below.iter().filter(|row| is_values(&row.cells[1..]) && row.width <= names.width + 1);
            let fits = 4 * fitting.count() > 3 * below.len()
                && (columns.len() > 2
                    || (columns.len() == 2
                        && value(below[0].cell(1).as_bytes()) == Some(0.0)
                        && below.len() == 2))
                && below.len() <= columns.len() + 2
                && 2 * named > below.len().min(columns.len())
                && 2 * distinct.len() > below.len()
                && !(has_corner && names.is_number(0))
                && (has_corner
                    || below.iter().any(|row| row.width > names.width)
                    || !is_values(&names.cells));
            fits.then_some(Self {
                separator: sample.separator,
                first_line: names.line,
                has_column_names: true,
                has_row_names: true,
                has_corner,
            })
        })
    }

    /// Also returns the rows of values.
    fn with_fewer_names(sample: &Sample) -> (Self, &[Row]) {
        let rows = &sample.rows[..];
        let widest = rows.iter().map(|row| row.width).max().unwrap_or(0);
        let body = rows
            .iter()
            .position(|row| row.width > 1.max(widest / 2) && is_values(&row.cells[1..]))
            .unwrap_or(rows.len());
        let has_row_names =
            2 * rows[body..].iter().filter(|row| !is_values(&row.cells[..1])).count() > rows.len() - body;
        let width = rows[body..].iter().map(|row| row.width).max().unwrap_or(0);
        // Names may be numbers: 0, 1, 2 and so on from pandas, or any above a square of 0 and 1.
        let is_names = |row: &Row| {
            let counts_up =
                (0..2).any(|first| (first..).zip(&row.cells).all(|(i, cell)| *cell == i.to_string()));
            let is_binary = |row: &Row| row.cells.iter().all(|cell| is_zero_or_one(cell));
            row.width > 2 && (counts_up || (!is_binary(row) && rows[body + 1..].iter().all(is_binary)))
        };
        let body = body
            + usize::from(
                rows.get(body).is_some_and(is_names) && (!sample.is_all || rows.len() - body == width + 1),
            );
        let names = body.checked_sub(1).map(|at| &rows[at]).filter(|row| {
            row.width > 1 && row.width + 1 >= width && (sample.separator != BLANKS || row.width <= width)
        });
        let has_corner = has_row_names && names.is_some_and(|row| row.width >= width);
        let first_line = names.or(rows.get(body)).map_or(0, |row| row.line);
        (
            Self {
                separator: sample.separator,
                first_line,
                has_column_names: names.is_some(),
                has_row_names,
                has_corner,
            },
            &rows[body..],
        )
    }

    /// Such a table is a matrix even if it is damaged, and must not pass for a list of ties to "0".
    fn is_mostly_zeros(sample: &Sample) -> bool {
        let rows = || sample.rows.iter().filter(|row| row.width >= 4);
        let has_few_values = |column: usize| {
            2 * rows().filter(|row| is_zero_or_one(row.cell(column))).count() > sample.rows.len()
        };
        let has_zeros = |column: usize| rows().any(|row| value(row.cell(column).as_bytes()) == Some(0.0));
        // A wide one may have a column or two of attributes before its cells.
        let is_wide = rows().any(|row| row.width >= 12);
        let looks_so = |from: usize| (from..from + 4).all(has_few_values) && has_zeros(from);
        sample.rows.len() >= 3
            && (looks_so(1) || (is_wide && looks_so(4) && looks_so(8)))
            && sample.heading_row().is_none()
    }

    /// The layout if the table is a matrix, and `None` if it is an edge list.
    pub fn detect(sample: &Sample) -> Result<Option<Self>> {
        if let Some(layout) = Self::with_both_names(sample) {
            return Ok(Some(layout));
        }
        let (layout, body) = Self::with_fewer_names(sample);
        if Self::is_mostly_zeros(sample) {
            return Ok(Some(layout));
        }
        let first = usize::from(layout.has_row_names);
        let size = body.iter().map(|row| row.width).max().unwrap_or(0).saturating_sub(first);
        if size < 3 || sample.heading_row().is_some() || sample.rows.len() - body.len() > 10 {
            return Ok(None);
        }
        let at = |row: &Row, column: usize| value(row.cell(first + column).as_bytes()).unwrap_or(1.0);
        let is_binary = body.iter().all(|row| row.cells.iter().skip(first).all(|cell| is_zero_or_one(cell)));
        let has_empty_diagonal = body.iter().take(size).enumerate().all(|(i, row)| at(row, i) == 0.0);
        let is_square = if sample.is_all { body.len() == size } else { body.len() <= size }
            && body.iter().all(|row| is_values(&row.cells[1..]));
        let is_symmetric =
            is_square && (0..body.len()).all(|i| (0..i).all(|j| at(&body[i], j) == at(&body[j], i)));
        match (is_square, size) {
            (true, _) if is_binary || (is_symmetric && layout.has_column_names) => Ok(Some(layout)),
            (_, 5..)
                if body.len() > 1 && (is_binary || (has_empty_diagonal && (is_square || body.len() > 3))) =>
            {
                Ok(Some(layout))
            }
            (true, _)
                if has_empty_diagonal
                    || size > 4
                    || (is_symmetric && (0..size).all(|i| at(&body[i], i) == at(&body[0], 0))) =>
            {
                Err(error_at(
                    body[0].line,
                    "this square of numbers could be an adjacency matrix or an edge list; pass --format matrix or --format edge-list",
                ))
            }
            _ => Ok(None),
        }
    }
}

pub fn read(layout: &Layout, lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let memory = ties.memory();
    let (mut names, mut fields) =
        (Fields::new(layout.separator, memory), Fields::new(layout.separator, memory));
    let is_skipped =
        |line: Line| line.number < layout.first_line || line.starts_with("# ") || line.starts_with("% ");
    if lines.head().any(|line| line.number < layout.first_line && line.has_content()) {
        ties.report.note(format!("skipped a title above line {}", layout.first_line));
    }
    let (corner, first) = (usize::from(layout.has_corner), usize::from(layout.has_row_names));
    let (mut size, mut by_name) = (None, NameTable::new(memory));
    if layout.has_column_names && names.read_row(lines, is_skipped)?.is_some() {
        size = Some(names.width().saturating_sub(corner));
        for (vertex, name) in (1..).zip(names.iter().take(names.width()).skip(corner)) {
            ties.label(End::Number(vertex), name)?;
            by_name.intern(&decode(name))?;
        }
    }
    let (mut rows, mut has_row, mut is_triangle) = (0, memory.empty(), false);
    while let Some(number) = fields.read_row(lines, is_skipped)? {
        let line = Line { number, text: b"" };
        let size = *size.get_or_insert(fields.width().saturating_sub(first));
        // A lower triangle shows itself in its first row, so a row that was cut short is not taken for one.
        is_triangle |= rows == 0 && layout.has_row_names && fields.len() <= 2;
        if rows == size {
            return Err(line.error(format_args!("expected only {size} rows, as many as there are columns")));
        } else if fields.len() < first + if is_triangle { rows } else { size }
            || fields.width() > first + size
        {
            let found = fields.width().saturating_sub(first);
            return Err(
                line.error(format_args!("expected {size} cells in this row of the matrix, found {found}"))
            );
        }
        let name = fields.get(0).filter(|_| layout.has_row_names);
        let row = match name.zip(names.get(corner + rows)) {
            Some((name, column)) if !is_same_name(&decode(name), &decode(column)) => {
                let (known, found) = (by_name.len(), by_name.intern(&decode(name))? as usize);
                let unknown = || {
                    line.error(format_args!(
                        "the row {} has no column; a graph's matrix has the same names on both sides",
                        shown(name)
                    ))
                };
                Some(found).filter(|_| found < known && known == size).ok_or_else(unknown)?
            }
            _ => rows,
        };
        has_row.ensure(size, false)?;
        if std::mem::replace(&mut has_row[row], true) {
            return Err(line.error(format_args!("the row {} comes twice", shown(name.unwrap_or_default()))));
        }
        ties.label(End::Number(row as u64 + 1), name.unwrap_or_default())?;
        for (column, cell) in (1..).zip(fields.iter().skip(first).take(size)) {
            let weight = value(cell).ok_or_else(|| {
                line.expected(format_args!("a number in column {}", column + first as u64), Some(cell))
            })?;
            if weight != 0.0 {
                ties.add(Tie::between(row as u64 + 1, column, Some(weight), true))?;
            } else if cell != b"0" && is_missing(cell) {
                ties.report.note("missing values are not ties");
            }
        }
        rows += 1;
    }
    match size {
        Some(size) if rows < size => {
            Err(lines.ended(format_args!("{size} rows of the matrix, and found {rows}")))
        }
        _ => Ok(()),
    }
}
