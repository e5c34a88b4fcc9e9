//! The rows of an edge list.

use super::columns::Columns;
use super::numbers;
use crate::error::Result;
use crate::formats::fields::{BLANKS, Fields, is_comment, is_dictionary};
use crate::formats::lines::{Line, Lines, number};
use crate::formats::ties::{End, Tie, Ties};

pub fn read(columns: &Columns, lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let mut fields = Fields::new(columns.separator, ties.memory());
    let is_plain = columns.is_numeric
        && columns.ends == [0, 1]
        && ties.options.min_weight.is_none()
        && columns.kind.is_none();
    let is_quick = is_plain && (columns.is_directed || !ties.options.mutual);
    let (mut first_row, mut doubtful_comment) = (None, None);
    loop {
        if is_quick && first_row.is_some() {
            numbers::read(columns, lines, ties)?;
        }
        let is_skipped = |line: Line| {
            let is_comment = is_comment(line, columns.separator);
            let has_begun = first_row.is_some() || columns.headings.is_some();
            if is_comment
                && has_begun
                && line.number > columns.skipped_lines
                && line.words().next().is_some_and(|word| word.len() > 2)
            {
                doubtful_comment.get_or_insert(line.number);
            }
            is_comment || line.number <= columns.skipped_lines
        };
        let Some(number) = fields.read_row(lines, is_skipped)? else {
            break;
        };
        let line = Line { number, text: b"" };
        first_row.get_or_insert_with(|| {
            (
                number,
                fields.get(1).filter(|_| fields.width() <= 3).and_then(crate::formats::lines::whole_number),
            )
        });
        // Files that were joined repeat their headings.
        if !columns.headings.as_ref().is_some_and(|headings| {
            headings.iter().map(String::as_bytes).eq(fields.iter().take(fields.width()))
        }) {
            if columns.ends.iter().any(|&end| fields.get(end) == Some(b"NA")) {
                ties.report.note("\"NA\" was read as a vertex; if it is a missing value, remove its rows");
            }
            ties.add(read_tie(columns, line, &fields, ties.options.mutual)?)?;
        }
    }
    if let Some(line) = doubtful_comment {
        ties.report.note(format!(
            "line {line} and any like it were skipped as comments; a name that starts so needs quotes"
        ));
    }
    if let Some((line, Some(second @ 20..))) = first_row.filter(|_| columns.headings.is_none())
        && second == ties.report.ties - 1
    {
        ties.report.note(format!(
            "line {line} was read as a tie, but may be the numbers of vertices and edges; --header skips it"
        ));
    }
    Ok(())
}

/// pandas writes 2.0 and R writes 1e+05 for what is an integer elsewhere in the same file.
fn as_integer(name: &[u8]) -> Option<u64> {
    let is_rewritten = name.ends_with(b".0") || name.windows(2).any(|pair| pair == b"e+");
    number(name)
        .filter(|value| is_rewritten && value.fract() == 0.0 && (0.0..1e15).contains(value))
        .map(|value| value as u64)
}

fn read_weight(columns: &Columns, line: Line, field: Option<&[u8]>) -> Result<f64> {
    match field {
        Some(field) if is_dictionary(field) => {
            let value = memchr::memmem::find(field, b"'weight':")
                .and_then(|at| field[at + 9..].split(|byte| b",}".contains(byte)).next());
            line.weight(Some(value.map_or(field, <[u8]>::trim_ascii)))
        }
        Some([b'1'..=b'9', .., b',', _, _, _]) if columns.separator == b',' => {
            Err(line.expected("a weight whose comma cannot be a thousands mark", field))
        }
        _ => line.weight(field),
    }
}

fn read_tie<'a>(columns: &Columns, line: Line, fields: &'a Fields, mutual: bool) -> Result<Tie<'a>> {
    let end = |column: usize| {
        let name = fields.get(column).filter(|name| !name.is_empty());
        let name = name.map(|name| {
            columns.is_numeric.then(|| as_integer(name)).flatten().map_or(End::Name(name), End::Number)
        });
        let row = || fields.iter().take(8).collect::<Vec<_>>().join(&columns.separator);
        name.ok_or_else(|| line.expected(format_args!("a vertex in column {}", column + 1), Some(&row())))
    };
    let ends = [end(columns.ends[0])?, end(columns.ends[1])?];
    // Between blanks, an extra number is a weight, but an extra word is the rest of a name.
    let is_word =
        |field: &[u8]| number(field).is_none() && !field.starts_with(b"{") && !field.starts_with(b"#");
    let is_split_wrongly = match columns.width {
        Some(_) if columns.separator == BLANKS && fields.iter().skip(3).any(is_dictionary) => true,
        Some(width) if columns.separator == BLANKS && columns.headings.is_none() => {
            !columns.is_numeric
                && fields.get(2).is_some_and(is_word)
                && !(columns.is_even && fields.width() == width)
        }
        Some(width) if columns.separator == BLANKS => fields.get(width).is_some_and(is_word),
        Some(width) => fields.width() > width,
        None => false,
    };
    if is_split_wrongly {
        let advice = "put quotes round a name that holds the separator, or pass --columns to ignore the rest";
        return Err(line.error(format_args!("found {} fields, more than expected; {advice}", fields.width())));
    }
    let weight = columns.weight.map(|column| read_weight(columns, line, fields.get(column))).transpose()?;
    let is_undirected = columns
        .kind
        .and_then(|column| fields.get(column))
        .is_some_and(|kind| kind.eq_ignore_ascii_case(b"undirected"));
    // Unless it makes a difference, a whole file of undirected ties is stored one way, at half the cost.
    Ok(Tie { ends, weight, is_directed: (columns.is_directed || !mutual) && !is_undirected })
}
