//! A vertex and then its neighbours on each row, as networkx writes them, or as a survey records who named whom.

use super::fields::{BLANKS, Fields, is_dictionary};
use super::lines::{Line, Lines};
use super::ties::{End, Tie, Ties};
use crate::error::Result;

pub fn read(lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    // A separator that only some names hold is on few of the lines that have several words.
    let rows = || lines.head().filter(|line| line.has_content()).take(300);
    let count = |separator: u8| rows().filter(|line| line.text.contains(&separator)).count();
    let is_used = |separator: &u8| count(*separator) > 0 && 2 * count(*separator) >= count(BLANKS);
    let separator = ties.options.separator.or(b"\t;,|".iter().copied().find(is_used)).unwrap_or(BLANKS);
    let (mut fields, mut is_header) =
        (Fields::for_table(separator, ties.options, ties.memory()), ties.options.header);
    while let Some(number) = fields.read_row(lines, |fields, line| {
        Ok(fields.is_comment(line).then(|| ties.skip(super::COMMENTS, line.number)).is_some())
    })? {
        let line = Line { number, text: b"" };
        fields.require_plain_blanks(line)?;
        let (first, rest) = (fields.get(0).unwrap_or_default(), fields.iter().skip(1));
        if is_header.replace(false).unwrap_or_else(|| are_headings(rest.clone(), lines.unread())) {
            ties.report.note(format!("skipped the header on line {number} (`header=false` reads it)"));
            continue;
        }
        // "a: b c", "a : b c" and "a: b, c" are all written.
        let (vertex, neighbor) = match memchr::memmem::find(first, b": ") {
            Some(at) => (first[..at].trim_ascii(), first[at + 2..].trim_ascii()),
            None => (first.strip_suffix(b":").unwrap_or(first), &b""[..]),
        };
        if vertex.is_empty() {
            return Err(line.expected("a vertex in column 1", Some(vertex)));
        } else if ties.is_missing(line, vertex)? {
            continue;
        }
        ties.add_vertex(End::Name(vertex))?;
        for neighbor in [neighbor].into_iter().chain(rest).filter(|name| !matches!(name, [] | [b':'])) {
            if is_dictionary(neighbor) || neighbor.starts_with(b"{'") {
                return Err(
                    line.expected("a neighbour (write it with networkx's write_adjlist)", Some(neighbor))
                );
            } else if !ties.is_missing(line, neighbor)? {
                ties.add(Tie::named([vertex, neighbor], None, true))?;
            }
        }
    }
    Ok(())
}

/// Such as "alter1, alter2", if the first never comes again.
fn are_headings<'a>(cells: impl Iterator<Item = &'a [u8]> + Clone, below: &[u8]) -> bool {
    let first = cells.clone().next().unwrap_or_default();
    let stem = first.strip_suffix(b"1").filter(|stem| !stem.iter().all(u8::is_ascii_digit));
    let counts_up =
        |stem: &[u8]| cells.zip(1..).all(|(cell, i)| cell == [stem, i.to_string().as_bytes()].concat());
    stem.is_some_and(counts_up)
        && !below.trim_ascii().is_empty()
        && memchr::memmem::find(below, first).is_none()
}
