//! Where an edge list's data begins, and which column is which.

use std::collections::BTreeSet;

use super::headings;
use super::sample::{Row, Sample};
use crate::error::{Error, Result};
use crate::formats::fields::BLANKS;
use crate::formats::lines::{Lines, error_at};
use crate::formats::ties::Ties;

pub struct Columns {
    pub separator: u8,
    /// The last line that is a title or headings.
    pub skipped_lines: u64,
    pub headings: Option<Vec<String>>,
    pub ends: [usize; 2],
    /// Known only if it is needed.
    pub weight: Option<usize>,
    /// Gephi's column that says "Directed" or "Undirected".
    pub kind: Option<usize>,
    pub is_directed: bool,
    /// A row with more fields than this has probably been split in the wrong places.
    pub width: Option<usize>,
    /// Whether the rows agree so well that a word after the ends must be a column of its own.
    pub is_even: bool,
    pub is_numeric: bool,
}

impl Columns {
    pub fn new(sample: &Sample, lines: &Lines, ties: &mut Ties) -> Result<Self> {
        let (options, rows) = (ties.options, &sample.rows[..]);
        let named = options.columns.iter().flatten().find(|column| column.parse::<usize>().is_err());
        let heading_at = match (options.header, named) {
            (Some(false), _) => None,
            (_, Some(name)) => rows.iter().take(20).position(|row| headings::find(row, name).is_some()),
            (header, None) => sample
                .heading_row()
                .or_else(|| unnamed_heading_row(rows))
                .or(header.and(rows.iter().position(|row| row.width > 1))),
        };
        let start =
            heading_at.map_or_else(|| if options.header.is_none() { titles(rows) } else { 0 }, |at| at + 1);
        let data = &rows[start..];
        let commented = sample.comment.as_ref().filter(|row| {
            data.first().is_none_or(|first| first.width <= row.width)
                && (headings::ends(row).is_some()
                    || named.is_some_and(|name| headings::find(row, name).is_some()))
                && (sample.separator != BLANKS || data.first().is_none_or(|first| first.width == row.width))
        });
        let heading = heading_at.map(|at| &rows[at]).or(commented);
        for row in rows[..start].iter().chain(commented.filter(|_| heading_at.is_none())) {
            let what = if heading.is_some_and(|heading| heading.line == row.line) {
                "the header"
            } else {
                "a title"
            };
            ties.report.note(format!(
                "skipped {what} on line {}: {:.70}",
                row.line,
                row.cells.join(", ").escape_debug().to_string()
            ));
        }

        // R writes a name in quotes before each row, and no heading above those.
        let is_one_wider = heading
            .is_some_and(|heading| !data.is_empty() && data.iter().all(|row| row.width == heading.width + 1));
        let shift =
            usize::from(is_one_wider && starts_with_keys(data) && data.iter().all(|row| row.starts_quoted));
        if let Some(heading) = heading.filter(|_| options.columns.is_none()) {
            if is_one_wider && shift == 0 && (1..).zip(data).all(|(i, row)| row.cell(0) == i.to_string()) {
                return Err(ask(
                    heading.line,
                    "the rows have one field more than the header, which may be their number",
                ));
            } else if headings::all_ends(heading).len() > 1 {
                return Err(ask(heading.line, "more than one pair of headings could name the ends"));
            }
        }
        let find = |column: &str, flag: &str| {
            let by_heading = heading.and_then(|heading| headings::find(heading, column)).map(|i| i + shift);
            by_heading.or_else(|| column.parse::<usize>().ok()?.checked_sub(1)).ok_or_else(|| {
                let known = heading.map_or("the file has no headings".into(), |row| {
                    format!("the headings are {:.200}", format!("{:?}", row.cells))
                });
                Error::argument(format!(
                    "{flag} has {column:?}, which is no heading or number from 1; {known}"
                ))
            })
        };
        let ends = match (&options.columns, heading.and_then(headings::ends)) {
            (Some([from, to]), _) => [find(from, "--columns")?, find(to, "--columns")?],
            (None, Some(ends)) => ends.map(|end| end + shift),
            (None, None) => first_two(heading, data, shift)?,
        };
        if ends[0] == ends[1] {
            return Err(Error::argument(format!("--columns names column {} twice", ends[0] + 1)));
        }
        let width = heading.map(|heading| heading.width + shift).or(data.iter().map(|row| row.width).max());
        let weight = match (options.min_weight, &options.weight_column) {
            (None, _) => None,
            (_, Some(column)) => Some(find(column, "--weight-column")?),
            (_, None) => weight_column(heading, ends, shift, width.unwrap_or(0))?,
        };
        if heading.is_none()
            && let Some(first) = data.first().filter(|row| !row.is_number(ends[0]))
        {
            ties.report.note(format!("no header: line {} is the first tie (--header skips it)", first.line));
        }
        Ok(Self {
            separator: sample.separator,
            skipped_lines: start.checked_sub(1).map(|last| &rows[last]).or(heading).map_or(0, |row| row.line),
            headings: heading.map(|row| row.cells.clone()),
            ends,
            weight,
            kind: heading.and_then(|heading| headings::find(heading, "type")).map(|i| i + shift),
            is_directed: is_directed(lines)?,
            width: width
                .filter(|_| options.columns.is_none() && (heading.is_some() || sample.separator == BLANKS)),
            is_even: data.iter().all(|row| Some(row.width) == width)
                && data.iter().any(|row| row.cell(1) != data[0].cell(1) || row.cell(0) != data[0].cell(0)),
            is_numeric: !data.is_empty() && data.iter().all(|row| ends.iter().all(|&end| row.is_number(end))),
        })
    }
}

fn ask(line: u64, why: &str) -> Error {
    error_at(
        line,
        format_args!("{why}; pass --columns, such as --columns 2,3, to say which are the two ends"),
    )
}

fn distinct(rows: &[Row], column: usize) -> usize {
    rows.iter().map(|row| row.cell(column)).collect::<BTreeSet<_>>().len()
}

fn starts_with_keys(rows: &[Row]) -> bool {
    distinct(rows, 0) == rows.len()
}

/// KONECT's first line says what kind of network it is.
fn is_directed(lines: &Lines) -> Result<bool> {
    let Some(first) = lines.head().next().filter(|line| line.starts_with("%")) else { return Ok(true) };
    match first.words().nth(1) {
        Some(b"bip") => Err(first.error("this is a two-mode network, whose columns number different things; give its two kinds of vertex distinct names")),
        kind => Ok(!matches!(kind, Some(b"sym" | b"undirected"))),
    }
}

/// How many rows at the top are no ties: words above numbers, or a single field above pairs.
fn titles(rows: &[Row]) -> usize {
    let is_words = |row: &Row| (0..row.cells.len().min(2)).all(|i| !row.is_number(i));
    let numbers_from =
        rows.iter().rposition(|row| !row.is_number(0) || !row.is_number(1)).map_or(0, |last| last + 1);
    let is_few =
        numbers_from <= 5 && numbers_from < rows.len() && numbers_from <= rows.len() - numbers_from + 1;
    // A word that comes again is a vertex.
    let is_unique = |row: &Row| {
        rows[..numbers_from]
            .iter()
            .flat_map(|other| other.cells.iter().take(2))
            .filter(|cell| row.cells[..row.cells.len().min(2)].contains(cell))
            .count()
            <= 2
    };
    if is_few && rows[..numbers_from].iter().all(|row| is_words(row) && (row.width != 2 || is_unique(row))) {
        return numbers_from;
    }
    let lone = rows.iter().take_while(|row| row.width == 1 && is_words(row)).count();
    if lone <= 5 && lone < rows.len() { lone } else { 0 }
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
    let is_missing = |cell: &str| ["", "NA"].contains(&cell);
    let tops_numbers = (0..first.cells.len()).any(|i| {
        !first.is_number(i) && !is_missing(first.cell(i)) && rest.iter().all(|row| row.is_number(i))
    });
    let is_like = |heading: &str, cell: &str| heading == cell || headings::is_like(heading, cell);
    let is_vertex =
        rest.iter().any(|row| (0..2).any(|i| (0..2).any(|j| is_like(first.cell(j), row.cell(i)))));
    let is_words = !first.is_number(0) && !first.is_number(1) && !is_vertex;
    (has_corner || is_numbered || (is_words && (tops_numbers || headings::are_likely(first))))
        .then_some(start)
}

/// The first two columns, unless the table gives a reason to doubt that they are the ends.
fn first_two(heading: Option<&Row>, data: &[Row], shift: usize) -> Result<[usize; 2]> {
    let Some(first) = data.first() else { return Ok([0, 1]) };
    let empty =
        data.iter().map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count()).min().unwrap_or(0);
    let has_row_numbers = empty == 0
        && first.width > 2
        && heading.is_some_and(|row| row.cell(0).is_empty())
        && starts_with_keys(data);
    let [from, to, third] = [0, 1, 2].map(|column| empty + shift + usize::from(has_row_numbers) + column);
    let widths: BTreeSet<usize> = data
        .iter()
        .filter(|row| row.width > 1 && !row.cell(2).starts_with('#'))
        .map(|row| row.width)
        .collect();
    if heading.is_none() && widths.len() > 2 {
        let advice = "adjacency lists are read only as METIS (--format metis); if it is an edge list, pass --columns 1,2";
        return Err(error_at(first.line, format_args!("the rows differ in length, and {advice}")));
    } else if first.width <= third {
        return Ok([from, to]);
    }
    let is_text =
        |column: usize| data.iter().all(|row| !row.is_number(column) && !row.cell(column).is_empty());
    let comes_in = |column: usize, others: &[usize]| {
        data.iter()
            .any(|row| data.iter().any(|other| others.iter().any(|&i| other.cell(i) == row.cell(column))))
    };
    let is_headed_otherwise =
        heading.is_some_and(|row| [from, to].iter().any(|end| headings::is_no_vertex(row.cell(end - shift))));
    // Cytoscape's SIF has the kind of tie between its ends, and people write arrows there.
    let has_kind_between = is_text(to)
        && !comes_in(to, &[from])
        && is_text(from) == is_text(third)
        && 2 * distinct(data, to) <= distinct(data, third);
    // A word that describes a tie is never a vertex too.
    if is_headed_otherwise || has_kind_between || (is_text(third) && comes_in(third, &[from, to])) {
        return Err(ask(
            heading.unwrap_or(first).line,
            "more than two columns could be vertices (a name with a space needs quotes)",
        ));
    }
    Ok([from, to])
}

fn weight_column(
    heading: Option<&Row>,
    ends: [usize; 2],
    shift: usize,
    width: usize,
) -> Result<Option<usize>> {
    let mut others = (shift..width).filter(|column| !ends.contains(column));
    match heading {
        None => Ok(others.find(|&column| column > ends[0].max(ends[1]))),
        Some(heading) if others.clone().count() > 1 => {
            let unknown = || {
                Error::argument(
                    "--min-weight needs a column of weights, and none is headed so; pass --weight-column",
                )
            };
            headings::weight(heading).map(|column| Some(column + shift)).ok_or_else(unknown)
        }
        Some(_) => Ok(others.next()),
    }
}
