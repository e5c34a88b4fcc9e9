//! Edge lists: a tie on each row.

mod doubts;
mod numbers;
mod quick;
mod rows;

pub use doubts::Doubts;

use super::fields::Fields;
use super::lines::{Line, Lines, shown};
use super::table::{Columns, Header, Sample};
use super::ties::Ties;
use super::{COMMENTS, TWO_MODE};
use crate::error::Result;
use crate::graph::integer;

pub fn read(sample: &Sample, lines: &mut Lines, ties: &mut Ties) -> Result<Doubts> {
    let (header, is_directed) = (Header::find(sample, ties.options), is_directed(lines, ties)?);
    let columns = Columns { is_directed, ..Columns::new(sample, &header, ties)? };
    let (above, data) = sample.rows.split_at(header.start);
    let doubts = Doubts::new(&columns, data, ties.options);
    let count = |cell: &str| integer(cell)?.try_into().ok();
    let may_be_sizes = doubts.first_row.is_some()
        && columns.ends == [0, 1]
        && columns.is_numeric
        && !ties.options.making.two_mode;
    let first = data.first().filter(|row| may_be_sizes && row.width == 2);
    match first.and_then(|row| Some((row.line, [count(row.cell(0))?, count(row.cell(1))?]))) {
        Some((number, sizes)) => {
            read_rows(&columns, number, lines, ties)?;
            doubts::settle_sizes(Line { number, text: b"" }, sizes, columns.is_directed, ties)
        }
        None => read_rows(
            &columns,
            above.last().or(columns.heading.as_ref()).map_or(0, |row| row.line),
            lines,
            ties,
        ),
    }
    .map(|()| doubts)
}

/// The first line of a file from KONECT or SNAP says what kind of network it is. Unless it makes a difference, a whole
/// file of undirected ties is stored one way, at half the cost.
fn is_directed(lines: &Lines, ties: &Ties) -> Result<bool> {
    let Some(first) = lines.head().next().filter(|line| line.is_comment()) else { return Ok(true) };
    match &first.words().nth(1).unwrap_or_default().to_ascii_lowercase()[..] {
        b"bip" if !ties.options.making.two_mode => {
            Err(first.error(format_args!("the two columns number different things; {TWO_MODE}")))
        }
        kind => Ok(!matches!(kind, b"sym" | b"undirected") || !ties.options.making.is_mutual()),
    }
}

/// Reads the rows after line `skipped`.
fn read_rows(columns: &Columns, skipped: u64, lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let (mut fields, mut has_begun) =
        (Fields::for_table(columns.separator, ties.options, ties.memory()), skipped > 0);
    let mut quick = (columns.is_directed && columns.kind.is_none()).then(|| quick::Quick::new(columns, ties));
    loop {
        if let Some(quick) = quick.as_mut().filter(|_| has_begun && lines.number >= skipped) {
            quick.read(lines, ties)?;
        }
        let is_skipped = |fields: &Fields, line: Line| {
            let is_comment = fields.is_comment(line);
            if is_comment && line.number > skipped && ties.options.comments.is_none() {
                require_no_tie(columns, fields, line)?;
            }
            if is_comment && columns.heading.as_ref().is_none_or(|row| row.line != line.number) {
                ties.skip(COMMENTS, line.number);
            }
            Ok(is_comment || line.number <= skipped)
        };
        let Some(number) = fields.read_row(lines, is_skipped)? else { return Ok(()) };
        has_begun = true;
        columns.read_row(Line { number, text: b"" }, &fields, ties)?;
    }
}

/// A name may start as a comment does. That is all that the line can be if it has a row's fields, and a word after its mark.
fn require_no_tie(columns: &Columns, fields: &Fields, line: Line) -> Result<()> {
    let text = line.text.trim_ascii();
    let first = text.split(|&byte| byte == columns.separator).next().unwrap_or_default();
    let word = first.strip_prefix(b"//").unwrap_or(&first[1..]);
    let is_name = word.first().is_some_and(|byte| !byte.is_ascii_punctuation())
        && !word.trim_ascii_end().contains(&b' ');
    let is_heading = columns.heading.as_ref().is_some_and(|row| row.cell(0).as_bytes() == word);
    if is_name && !is_heading && !columns.is_numeric && fields.count_in(text) == columns.usual_width {
        let advice = "pass `comments=false` if it is a tie, or `comments=true` if it is a comment";
        return Err(line.error(format_args!("{} may be a name; {advice}", shown(first))));
    }
    Ok(())
}
