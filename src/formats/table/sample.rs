//! A table's first rows, and which separator they use.

use super::headings;
use crate::error::{Error, Result};
use crate::formats::Reader;
use crate::formats::fields::{BLANKS, Fields, is_dictionary};
use crate::formats::lines::{Line, Lines, is_missing_mark, number};
use crate::memory::Budget;

const MAX_ROWS: usize = 300;
/// A sorted list needs many rows to show that its ends share their values.
const MAX_NARROW_ROWS: usize = 2000;
/// Of a wide row, the cells that are kept.
const MAX_CELLS: usize = 400;

#[derive(Clone)]
pub struct Row {
    pub line: u64,
    /// Without the empty ones at the end.
    pub width: usize,
    /// With them.
    pub len: usize,
    pub cells: Vec<String>,
    is_ragged: bool,
    pub starts_quoted: bool,
}

impl Row {
    pub fn new(line: u64, fields: &Fields) -> Self {
        let cell = |field: &[u8]| String::from_utf8_lossy(&field[..field.len().min(1000)]).into_owned();
        Self {
            line,
            width: fields.width(),
            len: fields.len(),
            is_ragged: fields.is_ragged,
            starts_quoted: false,
            cells: fields.iter().take(fields.width().min(MAX_CELLS)).map(cell).collect(),
        }
    }

    pub fn cell(&self, i: usize) -> &str {
        self.cells.get(i).map_or("", String::as_str)
    }

    pub fn is_number(&self, i: usize) -> bool {
        number(self.cell(i).as_bytes()).is_some()
    }

    pub fn is_missing(&self, i: usize) -> bool {
        self.cell(i).is_empty() || is_missing_mark(self.cell(i).as_bytes())
    }
}

pub struct Sample {
    pub separator: u8,
    /// Neither empty nor comments.
    pub rows: Vec<Row>,
    /// The last comment before the rows, without its mark; headings are often there.
    pub comment: Option<Row>,
    pub is_all: bool,
    /// Whether the first row is known to be headings, as a data frame's is.
    pub starts_with_headings: bool,
}

impl Sample {
    /// How many rows are looked at, in a table of that width.
    pub fn size_for(width: usize) -> usize {
        if (3..=20).contains(&width) { MAX_NARROW_ROWS } else { MAX_ROWS }
    }

    pub fn new(lines: &Lines, options: &Reader, memory: &Budget) -> Result<Self> {
        let split = |separator, rows| {
            Self::first_rows(rows, lines, Fields::for_table(separator, options, memory), memory)
        };
        let sample = match options.separator {
            Some(separator) => split(separator, MAX_ROWS)?,
            None => Self::best_split(lines, |separator| split(separator, MAX_ROWS))?,
        };
        match Self::size_for(sample.rows.iter().map(|row| row.width).max().unwrap_or(0)) {
            rows if rows > MAX_ROWS && !sample.is_all => split(sample.separator, rows),
            _ => Ok(sample),
        }
    }

    fn best_split(lines: &Lines, split: impl Fn(u8) -> Result<Self>) -> Result<Self> {
        let mut best = split(BLANKS)?;
        let has_dictionary = |row: &Row| {
            row.width > 2
                && is_dictionary(row.cell(row.width - 1).as_bytes())
                && !row.cell(0).contains([',', ';'])
        };
        if best.rows.iter().all(has_dictionary)
            && lines.head().all(|line| !line.text.contains(&b'\t'))
            && !best.rows.is_empty()
        {
            return Ok(best);
        }
        let blanks_will_do = best.is_numbers_or_decimal_commas();
        let mut most = 0;
        for separator in [b'\t', b';', b',', b'|'] {
            let sample = split(separator)?;
            let filled = || sample.rows.iter().filter(|row| row.width > 1 && !row.is_ragged);
            let (pairs, has_headings) = (
                filled().count(),
                sample
                    .heading_row()
                    .is_some_and(|i| sample.rows.len() < i + 2 || sample.rows[i + 1].width > 1),
            );
            let is_mixed = filled().all(|row| row.cell(1).is_empty() || row.cell(0).ends_with([',', ';']));
            let splits_numbers = blanks_will_do
                && (separator != b'\t'
                    || filled()
                        .any(|row| row.cell(0).contains(' ') && row.cell(0).starts_with(char::is_numeric)));
            let score = if has_headings { MAX_ROWS + pairs } else { pairs };
            if !has_headings
                && (2 * pairs < sample.rows.len()
                    || pairs == 0
                    || (is_mixed && separator == b'\t')
                    || splits_numbers)
            {
                continue;
            } else if score > most {
                (best, most) = (sample, score);
            } else if score == most
                && best
                    .rows
                    .iter()
                    .all(|row| row.cell(0).contains(char::from(separator)) && !row.cell(0).contains(' '))
            {
                let [a, b] = [best.separator, separator].map(char::from);
                return Err(Error::graph(format!(
                    "either {a:?} or {b:?} could separate the fields; pass `separator`"
                )));
            }
        }
        Ok(best)
    }

    fn first_rows(most: usize, lines: &Lines, mut fields: Fields, memory: &Budget) -> Result<Self> {
        let (separator, is_all, mut joined) = (fields.separator, lines.head_is_all(), memory.empty());
        let mut sample = Self { separator, rows: vec![], comment: None, is_all, starts_with_headings: false };
        let mut first_line = 0;
        for line in lines.head() {
            if sample.rows.len() == most || joined.len() > 1 << 14 {
                sample.is_all = false;
                break;
            } else if joined.is_empty() && fields.is_comment(line) {
                if sample.rows.len() <= 5 && fields.split(uncommented(line))? && fields.width() > 1 {
                    let row = Row::new(line.number, &fields);
                    if sample.rows.is_empty() {
                        sample.comment = Some(row);
                    } else if !headings::ends(&row).is_empty()
                        && !sample.rows.iter().any(|row| row.is_number(0))
                    {
                        sample.rows.push(row);
                    }
                }
                continue;
            }
            first_line = if joined.is_empty() { line.number } else { first_line };
            joined.extend_from_slice(line.text)?;
            if !fields.split(&joined)? {
                joined.push(b'\n')?;
                continue;
            }
            if fields.width() > 0 {
                sample
                    .rows
                    .push(Row { starts_quoted: joined.starts_with(b"\""), ..Row::new(first_line, &fields) });
            }
            joined.clear();
        }
        Ok(sample)
    }

    /// Whether, between blanks, the rows start with two numbers or have commas only within weights.
    fn is_numbers_or_decimal_commas(&self) -> bool {
        let is_integer = |cell: &str| cell.parse::<i128>().is_ok();
        let fits = |row: &&Row| {
            let has_plain_ends = row.width > 2 && !row.cells[..2].concat().contains([',', ';', '|']);
            (is_integer(row.cell(0)) && is_integer(row.cell(1)))
                || (has_plain_ends && (2..row.cells.len()).all(|i| row.is_number(i)))
        };
        let body = &self.rows[self.rows.len().min(1)..];
        self.rows.last().is_some_and(|last| fits(&last))
            && 4 * body.iter().filter(fits).count() >= 3 * body.len()
    }

    /// The first row whose headings name the two ends. Titles may come before it, but data may not.
    pub fn heading_row(&self) -> Option<usize> {
        // Between blanks a title has many fields, so only its width tells it from headings.
        let fits = |at: usize, below: &Row| self.separator != BLANKS || below.width >= self.rows[at].width;
        let is_heading = |&at: &usize| {
            !headings::ends(&self.rows[at]).is_empty()
                && self.rows.get(at + 1).is_none_or(|below| fits(at, below))
        };
        let at = (0..self.rows.len().min(20)).find(is_heading)?;
        let (heading, ends) = (&self.rows[at], headings::ends(&self.rows[at])[0]);
        let is_data =
            |row: &Row| row.width == heading.width && ends.iter().all(|&end| !row.cell(end).is_empty());
        let is_vertex = self.rows[at + 1..].iter().any(|row| {
            row.cells != heading.cells
                && ends.iter().any(|&end| headings::is_like(heading.cell(end), row.cell(end)))
        });
        (!is_vertex && self.rows[..at].iter().filter(|row| is_data(row)).count() <= 2).then_some(at)
    }
}

fn uncommented(line: Line<'_>) -> &[u8] {
    let text = line.text.trim_ascii_start();
    &text[text.iter().take_while(|byte| b"#%/ ".contains(byte)).count()..]
}
