//! Where an edge list's data begins, and which column is which.

use std::collections::BTreeSet;

use super::sample::{Row, Sample, is_time};
use super::{ends, headings};
use crate::error::{Error, Result};
use crate::formats::TWO_MODE;
use crate::formats::fields::BLANKS;
use crate::formats::lines::{Lines, error_at};
use crate::formats::ties::Ties;

pub struct Columns<'a> {
    pub separator: u8,
    /// The last line that is a title or headings.
    pub skipped_lines: u64,
    pub heading: Option<Row>,
    pub data: &'a [Row],
    pub ends: [usize; 2],
    /// Known only if there is one that it must be.
    pub weight: Option<usize>,
    /// Gephi's column that says "Directed" or "Undirected".
    pub kind: Option<usize>,
    pub is_directed: bool,
    /// A row with more fields than this has probably been split in the wrong places.
    pub width: Option<usize>,
    pub is_numeric: bool,
}

impl<'a> Columns<'a> {
    pub fn new(sample: &'a Sample, lines: &Lines, ties: &mut Ties) -> Result<Self> {
        let options = ties.options;
        let (start, mut heading) = find_heading(sample, ties);
        let (above, data) = sample.rows.split_at(start);
        let skipped_lines = above.last().or(heading.as_ref()).map_or(0, |row| row.line);
        let has_keys = data.iter().map(|row| row.cell(0)).collect::<BTreeSet<_>>().len() == data.len();
        if let Some(heading) = heading
            .as_mut()
            .filter(|heading| !data.is_empty() && data.iter().all(|row| row.width == heading.width + 1))
        {
            // R writes a name in quotes before each row, and no heading above those.
            if has_keys && data.iter().all(|row| row.starts_quoted) {
                heading.cells.insert(0, String::new());
                heading.width += 1;
            } else if options.columns.is_none()
                && (1..).zip(data).all(|(i, row)| row.cell(0) == i.to_string())
            {
                return Err(error_at(
                    heading.line,
                    "the rows have one field more than the header; pass `columns=2,3` if it is their number",
                ));
            }
        }
        let find = |column: &str, flag: &str| {
            let by_heading = heading.as_ref().and_then(|heading| headings::find(heading, column));
            by_heading.or_else(|| column.parse::<usize>().ok()?.checked_sub(1)).ok_or_else(|| {
                let known = heading.as_ref().map_or("no headings".into(), |row| format!("{:?}", row.cells));
                Error::argument(format!(
                    "{flag} has {column:?}, which is no heading or number from 1; the file has {known:.200}"
                ))
            })
        };
        let empty = data.iter().map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count()).min();
        let has_row_numbers =
            has_keys && heading.as_ref().is_some_and(|row| row.width > 2 && row.cell(0).is_empty());
        let first = empty.unwrap_or(0).max(has_row_numbers.into());
        let ends = match &options.columns {
            Some([from, to]) => [find(from, "`columns`")?, find(to, "`columns`")?],
            None => ends::choose(heading.as_ref(), data, first, options.two_mode)?,
        };
        if ends[0] == ends[1] {
            return Err(Error::argument(format!("`columns` names column {} twice", ends[0] + 1)));
        }
        let width = heading.as_ref().map(|heading| heading.width).or(data.iter().map(|row| row.width).max());
        let mut others = (first..width.unwrap_or(0)).filter(|column| !ends.contains(column));
        let weight = match (options.weight_column.as_ref().filter(|_| options.min_weight.is_some()), &heading)
        {
            (Some(column), _) => Some(find(column, "`weight_column`")?),
            (_, None) => others.find(|&column| column > ends[0].max(ends[1])),
            (_, Some(heading)) if others.clone().count() > 1 => headings::weight(heading),
            _ => others.next(),
        };
        Ok(Self {
            separator: sample.separator,
            skipped_lines,
            data,
            ends,
            weight,
            kind: heading.as_ref().and_then(|heading| headings::find(heading, "type")),
            is_directed: is_directed(lines, options.two_mode)?,
            width: width
                .filter(|_| options.columns.is_none() && (heading.is_some() || sample.separator == BLANKS)),
            is_numeric: !data.is_empty()
                && data.iter().all(|row| ends.iter().all(|&end| row.is_number(end) || row.is_missing(end))),
            heading,
        })
    }
}

/// How many rows come before the data, and the headings, which may be in a comment.
fn find_heading(sample: &Sample, ties: &mut Ties) -> (usize, Option<Row>) {
    let (options, rows) = (ties.options, &sample.rows[..]);
    let named = options.columns.iter().flatten().find(|column| column.parse::<usize>().is_err());
    let at = match (options.header, named) {
        (Some(false), _) => None,
        (_, Some(name)) => rows.iter().take(20).position(|row| headings::find(row, name).is_some()),
        (header, None) => sample
            .heading_row()
            .or_else(|| unnamed_heading_row(rows))
            .or(header.and(rows.iter().position(|row| row.width > 1))),
    };
    let start = at.map_or_else(|| if options.header.is_none() { titles(rows) } else { 0 }, |at| at + 1);
    let commented = sample.comment.as_ref().filter(|row| {
        let fits =
            |first: &Row| first.width == row.width || (first.width < row.width && sample.separator != BLANKS);
        rows.get(start).is_none_or(fits)
            && (!headings::ends(row).is_empty()
                || named.is_some_and(|name| headings::find(row, name).is_some()))
    });
    let heading = at.map(|at| &rows[at]).or(commented);
    for (row, what) in rows[..at.unwrap_or(start)]
        .iter()
        .map(|row| (row, "a title"))
        .chain(heading.map(|row| (row, "the header")))
    {
        ties.report.note(format!(
            "skipped {what} on line {}: {:.70}",
            row.line,
            row.cells.join(", ").escape_debug().to_string()
        ));
    }
    (start, heading.cloned())
}

/// The first line of a file from KONECT or SNAP says what kind of network it is.
fn is_directed(lines: &Lines, is_two_mode: bool) -> Result<bool> {
    let Some(first) = lines.head().next().filter(|line| line.is_comment()) else { return Ok(true) };
    match &first.words().nth(1).unwrap_or_default().to_ascii_lowercase()[..] {
        b"bip" if !is_two_mode => {
            Err(first.error(format_args!("the two columns number different things; {TWO_MODE}")))
        }
        kind => Ok(!matches!(kind, b"sym" | b"undirected")),
    }
}

/// How many rows at the top are no ties: words above numbers, or a single field above pairs.
fn titles(rows: &[Row]) -> usize {
    let is_words = |row: &&Row| !row.is_number(0) && !row.is_number(1);
    let (above, below) = rows.split_at(rows.iter().take_while(is_words).count());
    let is_numbers = |row: &Row| (0..2).all(|i| row.is_number(i) || row.is_missing(i));
    // A word that comes again is a vertex.
    let words = || above.iter().filter(|row| row.width == 2).flat_map(|row| &row.cells);
    let is_unique =
        words().collect::<BTreeSet<_>>().len() + 1 >= words().count().max(1) + usize::from(above.len() > 1);
    let lone = above.iter().take_while(|row| row.width == 1).count();
    match above.len() <= 5.min(below.len() + 1)
        && !below.is_empty()
        && below.iter().all(is_numbers)
        && is_unique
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
            && row.width + usize::from(below.starts_quoted && below.width > row.width) == below.width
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
            && rest.iter().any(|row| is_value(row, i))
            && rest.iter().all(|row| is_value(row, i) || row.is_missing(i))
    };
    let is_like = |heading: &str, cell: &str| heading == cell || headings::is_like(heading, cell);
    let is_vertex =
        rest.iter().any(|row| (0..2).any(|i| (0..2).any(|j| is_like(first.cell(j), row.cell(i)))));
    let is_words = !first.is_number(0) && !first.is_number(1) && !is_vertex;
    (has_corner
        || is_numbered
        || (is_words && ((0..first.cells.len()).any(tops_values) || headings::are_likely(first))))
    .then_some(start)
}
