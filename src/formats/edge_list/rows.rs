//! What one row of an edge list means, in a file or in any other table.

use crate::error::{Error, Result};
use crate::formats::fields::{BLANKS, Fields, is_dictionary};
use crate::formats::lines::{Line, is_missing_mark, number, shown, tie_weight};
use crate::formats::table::Columns;
use crate::formats::ties::{End, Tie, Ties};
use crate::formats::{Missing, NO_WEIGHTS};

impl Columns {
    /// Whether a cell, without its blanks, is just a name. A row of such ends and a usual weight needs no closer look.
    #[inline]
    pub fn is_usual_end(&self, cell: &[u8], side: usize) -> bool {
        let is_heading =
            || self.heading.as_ref().is_some_and(|row| row.cell(self.ends[0]).as_bytes() == cell);
        let has_non_digit = || cell[1..].iter().fold(false, |any, byte| any | !byte.is_ascii_digit());
        !(cell.is_empty()
            || is_missing_mark(cell)
            || (self.is_numeric && has_non_digit())
            || (side == 0 && is_heading()))
    }

    #[inline]
    pub fn is_usual_weight(&self, weight: f64) -> bool {
        weight.is_finite() && (weight > 0.0 || !self.is_weight_a_guess)
    }

    #[inline]
    pub fn parse_weight(&self, cell: &[u8]) -> Option<f64> {
        match cell {
            [b'1'..=b'9', .., b',', _, _, _] if self.separator == b',' => None,
            [_, ..] if cell.len() < 10 && cell.iter().all(u8::is_ascii_digit) => {
                Some(cell.iter().fold(0, |number, digit| 10 * number + u32::from(digit - b'0')).into())
            }
            _ => tie_weight(cell),
        }
    }

    pub fn read_row(&self, line: Line, fields: &Fields, ties: &mut Ties) -> Result<()> {
        let (options, names) = (ties.options, self.ends.map(|end| fields.get(end).unwrap_or_default()));
        let end =
            |name| self.is_numeric.then(|| as_integer(name)).flatten().map_or(End::Name(name), End::Number);
        let may_lack_ends = options.columns.is_some() || options.missing.is_some();
        let is_heading = |cell: &[u8], end: usize| {
            self.heading.as_ref().is_some_and(|row| row.cell(end).as_bytes() == cell && !row.is_number(end))
        };
        // Files that were joined repeat their headings.
        if is_heading(names[0], self.ends[0]) && is_heading(names[1], self.ends[1]) && !names[0].is_empty() {
            ties.skip("headings that came again skipped", line.number);
            return Ok(());
        } else if names.iter().all(|name| name.is_empty())
            && (may_lack_ends || self.ends != [0, 1] || fields.width() == 0)
        {
            ties.skip("rows with no ends skipped", line.number);
            return Ok(());
        } else if let Some(i) = names.iter().position(|name| name.is_empty()).filter(|_| !may_lack_ends) {
            let row = shown(&fields.iter().take(8).collect::<Vec<_>>().join(&self.separator));
            let column = self.ends[i] + 1;
            return Err(line.error(format_args!(
                "expected a vertex in column {column}, but it is missing from {row}; `missing=drop` keeps only the other end"
            )));
        } else if self.is_split_wrongly(fields) {
            let (found, advice) = (fields.width(), "put quotes round a name that holds the separator");
            return Err(
                line.error(format_args!("found {found} fields, more than the other rows have; {advice}"))
            );
        }
        let is_missing = [ties.is_missing(line, names[0])?, ties.is_missing(line, names[1])?];
        let weight = if is_missing == [false; 2] { self.read_weight(line, fields, ties)? } else { None };
        let Some(weight) = weight else {
            let mut vertices =
                (0..2 - usize::from(options.making.two_mode)).filter(|&side| !is_missing[side]);
            return vertices.try_for_each(|side| ties.add_vertex(end(names[side])));
        };
        let kind = self.kind.and_then(|column| fields.get(column));
        let is_undirected = kind.is_some_and(|kind| kind.eq_ignore_ascii_case(b"undirected"));
        ties.add(Tie { ends: names.map(end), weight, is_directed: self.is_directed && !is_undirected })
    }

    /// `None` drops the tie.
    fn read_weight(&self, line: Line, fields: &Fields, ties: &mut Ties) -> Result<Option<Option<f64>>> {
        let Some(column) = self.weight else { return Ok(Some(None)) };
        if self.is_weight_a_guess && self.separator == BLANKS && fields.len() <= column {
            return Ok(Some(None));
        }
        let mut cell = fields.get(column).unwrap_or_default();
        let is_attribute = is_dictionary(cell);
        if is_attribute {
            let Some(at) = memchr::memmem::find(cell, b"'weight':") else { return Ok(Some(None)) };
            cell = cell[at + 9..].split(|byte| b",}".contains(byte)).next().unwrap_or_default().trim_ascii();
        }
        let refuse = |fault: &str, advice: &str| -> Error {
            line.error(format_args!(
                "column {} has {}, {fault}; {advice}{NO_WEIGHTS}",
                column + 1,
                shown(cell)
            ))
        };
        match self.parse_weight(cell) {
            Some(weight) if is_attribute || self.is_usual_weight(weight) => Ok(Some(Some(weight))),
            Some(_) => {
                let advice = format!("pass `weight_column={}` to leave such rows out, or ", column + 1);
                Err(refuse("which may say that there is no tie", &advice))
            }
            None if !cell.is_empty() && !is_missing_mark(cell) => Err(match number(cell) {
                Some(weight) if weight.is_finite() => refuse("whose comma may be a thousands mark", ""),
                _ => refuse("but a weight must be a finite number", ""),
            }),
            None if ties.options.missing == Some(Missing::Drop) => {
                ties.skip("ties whose weight is missing dropped", line.number);
                Ok(None)
            }
            None => {
                Err(refuse("so the weight is missing", "pass `missing=drop` to leave such ties out, or "))
            }
        }
    }

    fn is_split_wrongly(&self, fields: &Fields) -> bool {
        // Between blanks, an extra number is a weight, but an extra word is the rest of a name.
        let is_word =
            |field: &[u8]| number(field).is_none() && !field.starts_with(b"{") && !field.starts_with(b"#");
        match self.width {
            Some(width) if self.separator != BLANKS => fields.width() > width,
            Some(_) if fields.iter().skip(3).any(is_dictionary) => true,
            Some(width) if !self.is_numeric || self.heading.is_some() => {
                let mut extra = fields.iter().skip(2).take_while(|field| !field.starts_with(b"#"));
                extra.nth(width.saturating_sub(2)).is_some()
                    && fields.iter().skip(2).any(is_word)
                    && !fields.get(2).is_some_and(is_dictionary)
            }
            _ => false,
        }
    }
}

/// pandas writes 2.0, R 1e+05 and Excel 1E+05 for what is an integer elsewhere in the same file.
fn as_integer(name: &[u8]) -> Option<u64> {
    let is_rewritten = name.ends_with(b".0") || name.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"e+"));
    number(name)
        .filter(|value| is_rewritten && value.fract() == 0.0 && (0.0..1e15).contains(value))
        .map(|value| value as u64)
}
