//! The rows of an edge list.

use super::numbers;
use crate::error::Result;
use crate::formats::fields::{BLANKS, Fields, is_comment, is_dictionary};
use crate::formats::lines::{Line, Lines, cell_value, is_missing_mark, number};
use crate::formats::table::Columns;
use crate::formats::ties::{End, Tie, Ties};

/// Reads the rows after line `skipped`.
pub fn read(columns: &Columns, skipped: u64, lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let (mut fields, options) = (Fields::new(columns.separator, ties.memory()), ties.options);
    let is_plain = columns.is_numeric
        && columns.ends == [0, 1]
        && options.min_weight.is_none()
        && columns.kind.is_none();
    let is_quick = is_plain && (columns.is_directed || !options.mutual);
    let (mut has_begun, mut doubtful_comment) = (skipped > 0, None);
    loop {
        if is_quick && has_begun && lines.number >= skipped {
            numbers::read(columns, lines, ties)?;
        }
        let is_skipped = |line: Line| {
            let is_comment = is_comment(line, columns.separator);
            if is_comment
                && has_begun
                && line.number > skipped
                && line.words().next().is_some_and(|word| word.len() > 2)
            {
                doubtful_comment.get_or_insert(line.number);
            }
            is_comment || line.number <= skipped
        };
        let Some(number) = fields.read_row(lines, is_skipped)? else { break };
        has_begun = true;
        // Files that were joined repeat their headings.
        if !columns
            .heading
            .as_ref()
            .is_some_and(|row| row.cells.iter().map(String::as_bytes).eq(fields.iter().take(fields.width())))
        {
            read_tie(columns, Line { number, text: b"" }, &fields, ties)?;
        }
    }
    if let Some(line) = doubtful_comment {
        ties.report.note(format!(
            "line {line} and any like it were skipped as comments; a name that starts so needs quotes"
        ));
    }
    Ok(())
}

/// pandas writes 2.0, R 1e+05 and Excel 1E+05 for what is an integer elsewhere in the same file.
fn as_integer(name: &[u8]) -> Option<u64> {
    let is_rewritten = name.ends_with(b".0") || name.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"e+"));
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
        Some(field) if field.is_empty() || is_missing_mark(field) => Ok(f64::NEG_INFINITY),
        _ => field.and_then(cell_value).map_or_else(|| line.weight(field), Ok),
    }
}

fn is_split_wrongly(columns: &Columns, fields: &Fields) -> bool {
    // Between blanks, an extra number is a weight, but an extra word is the rest of a name, unless all rows have it.
    let is_word =
        |field: &[u8]| number(field).is_none() && !field.starts_with(b"{") && !field.starts_with(b"#");
    let is_even = || columns.data.len() > 1 && columns.data.iter().all(|row| row.width == fields.width());
    match columns.width {
        Some(width) if columns.separator != BLANKS => fields.width() > width,
        Some(_) if fields.iter().skip(3).any(is_dictionary) => true,
        Some(_) if columns.heading.is_none() => {
            !columns.is_numeric && fields.get(2).is_some_and(is_word) && !is_even()
        }
        width => width.and_then(|width| fields.get(width)).is_some_and(is_word),
    }
}

fn read_tie(columns: &Columns, line: Line, fields: &Fields, ties: &mut Ties) -> Result<()> {
    let (options, names) = (ties.options, columns.ends.map(|end| fields.get(end).unwrap_or_default()));
    let end =
        |name| columns.is_numeric.then(|| as_integer(name)).flatten().map_or(End::Name(name), End::Number);
    if names.iter().all(|name| name.is_empty()) && (options.columns.is_some() || columns.ends != [0, 1]) {
        ties.empty_rows.add(line);
        return Ok(());
    } else if let Some(i) = names
        .iter()
        .position(|name| name.is_empty())
        .filter(|_| options.columns.is_none() && options.missing.is_none())
    {
        let row = fields.iter().take(8).collect::<Vec<_>>().join(&columns.separator);
        let wanted =
            format!("a vertex in column {} (`missing=drop` keeps only the other end)", columns.ends[i] + 1);
        return Err(line.expected(wanted, Some(&row)));
    } else if is_split_wrongly(columns, fields) {
        let advice =
            "put quotes round a name that holds the separator, or pass `columns=1,2` to ignore the rest";
        return Err(line.error(format_args!("found {} fields, more than expected; {advice}", fields.width())));
    }
    match [ties.is_missing(line, names[0])?, ties.is_missing(line, names[1])?] {
        [false, false] => {}
        [false, true] => return ties.add_vertex(end(names[0])),
        [true, false] if !options.two_mode => return ties.add_vertex(end(names[1])),
        _ => return Ok(()),
    }
    let weight = columns
        .weight
        .filter(|_| options.min_weight.is_some())
        .map(|column| read_weight(columns, line, fields.get(column)))
        .transpose()?;
    if weight == Some(f64::NEG_INFINITY) {
        ties.report.note("ties whose weight is missing count as too light");
    }
    let is_undirected = columns
        .kind
        .and_then(|column| fields.get(column))
        .is_some_and(|kind| kind.eq_ignore_ascii_case(b"undirected"));
    // Unless it makes a difference, a whole file of undirected ties is stored one way, at half the cost.
    ties.add(Tie {
        ends: names.map(end),
        weight,
        is_directed: (columns.is_directed || !options.mutual) && !is_undirected,
    })
}
