//! A line as fields, any of which may be quoted.
//!
//! `csv_core` reads each quoted field. It cannot take whole rows, since it knows neither a run of blanks as one
//! separator nor a quote that comes after a blank.

use csv_core::ReadFieldResult::Field;

use super::lines::{Line, Lines, decode, error_at};
use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// As a separator: any run of spaces and tabs.
pub const BLANKS: u8 = b' ';
/// A quote that is open for longer than this was never meant to open.
const MAX_QUOTED_LINES: u64 = 100;

/// "#rust,#go" is no comment, but a tie between two hashtags.
pub fn is_comment(line: Line, separator: u8) -> bool {
    let is_hashtag = |field: &[u8]| matches!(field.trim_ascii(), [b'#', next, ..] if next.is_ascii_alphabetic() || !next.is_ascii());
    let two = || line.text.trim_ascii().split(|&byte| byte == separator || byte == b'\t').take(2);
    line.is_comment() && two().filter(|field| is_hashtag(field)).count() < 2
}

/// Attributes as networkx writes them after the two ends.
pub fn is_dictionary(field: &[u8]) -> bool {
    field.starts_with(b"{") && field.trim_ascii_end().ends_with(b"}")
}

/// A name copied from a web page may bring a no-break space, or one of no width. Blanks next to it go with it.
fn trim_unseen(field: &[u8]) -> &[u8] {
    let is_unseen = |c: char| !c.is_ascii() && (c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}'));
    if field.first().is_none_or(u8::is_ascii) && field.last().is_none_or(u8::is_ascii) {
        return field;
    }
    match str::from_utf8(field) {
        Ok(text) if text.starts_with(is_unseen) || text.ends_with(is_unseen) => {
            text.trim_matches(|c| c == ' ' || is_unseen(c)).as_bytes()
        }
        Ok(_) => field,
        // As Windows-1252 has it.
        Err(_) => {
            let field = field.strip_prefix(b"\xA0").unwrap_or(field);
            field.strip_suffix(b"\xA0").unwrap_or(field).trim_ascii()
        }
    }
}

pub struct Fields {
    separator: u8,
    /// Reads the quoted fields.
    csv: Box<csv_core::Reader>,
    text: Buffer<u8>,
    ends: Buffer<u32>,
    joined: Buffer<u8>,
    unquoted: Buffer<u8>,
    /// Whether a field went on after its closing quote, which suggests the wrong separator.
    pub is_ragged: bool,
}

impl Fields {
    pub fn new(separator: u8, memory: &Budget) -> Self {
        let also = csv_core::Terminator::Any(if separator == BLANKS { b'\t' } else { 0 });
        let csv = Box::new(csv_core::ReaderBuilder::new().delimiter(separator).terminator(also).build());
        Self {
            separator,
            csv,
            text: memory.empty(),
            ends: memory.empty(),
            joined: memory.empty(),
            unquoted: memory.empty(),
            is_ragged: false,
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of fields, without the empty ones at the end.
    pub fn width(&self) -> usize {
        self.ends.partition_point(|&end| (end as usize) < self.text.len())
            + usize::from(!self.text.is_empty())
    }

    pub fn get(&self, i: usize) -> Option<&[u8]> {
        let end = *self.ends.get(i)? as usize;
        Some(&self.text[i.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..end])
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> + Clone {
        (0..self.len()).filter_map(|i| self.get(i))
    }

    pub fn remove(&mut self, i: usize) {
        let Some(len) = self.get(i).map(<[u8]>::len) else { return };
        let end = self.ends.remove(i) as usize;
        self.text.copy_within(end.., end - len);
        self.text.truncate(self.text.len() - len);
        self.ends[i..].iter_mut().for_each(|later| *later -= len as u32);
    }

    /// Blanks around a field are dropped, and those within its quotes kept. Returns false if the
    /// line ends within quotes.
    pub fn split(&mut self, mut line: &[u8]) -> Result<bool> {
        self.text.clear();
        self.ends.clear();
        self.is_ragged = false;
        let separator = self.separator;
        let is_padding =
            |byte: &u8| byte.is_ascii_whitespace() && (*byte != separator || separator == BLANKS);
        let is_separator = |byte: &u8| *byte == separator || (separator == BLANKS && *byte == b'\t');
        loop {
            line = &line[line.iter().take_while(|byte| is_padding(byte)).count()..];
            if line.is_empty() && separator == BLANKS {
                return Ok(true);
            }
            let end = if line.first() == Some(&b'"') {
                let Some(len) = self.unquote(line)? else { return Ok(false) };
                (len < line.len()).then_some(len)
            } else {
                let end = line.iter().position(is_separator);
                let end = end.filter(|_| separator != BLANKS || self.len() < 2 || !is_dictionary(line));
                self.text
                    .extend_from_slice(trim_unseen(line[..end.unwrap_or(line.len())].trim_ascii_end()))?;
                end
            };
            self.ends.push(self.text.len() as u32)?;
            let Some(end) = end else { return Ok(true) };
            line = &line[end + 1..];
        }
    }

    /// Appends the quoted field at the start of `text`, and returns its length up to the separator.
    fn unquote(&mut self, text: &[u8]) -> Result<Option<usize>> {
        self.unquoted.ensure(text.len() + 1, 0)?;
        self.csv.reset();
        let (outcome, read, written) = self.csv.read_field(text, &mut self.unquoted);
        let len = match outcome {
            Field { .. } => read - 1,
            // The line has ended, and a separator would end the field unless the quote is open.
            _ if matches!(self.csv.read_field(&[self.separator], &mut [0]).0, Field { .. }) => read,
            _ => return Ok(None),
        };
        let raw = text[..len].trim_ascii_end();
        self.is_ragged |= !raw.ends_with(b"\"");
        self.text
            .extend_from_slice(trim_unseen(&self.unquoted[..written - (len - raw.len())]))
            .map(|()| Some(len))
    }

    /// Where a vertex may be alone on its row, a whole row could pass for its name.
    pub fn require_plain_blanks(&self, line: Line) -> Result<()> {
        let is_doubtful =
            |name: &&[u8]| self.separator == BLANKS && self.len() == 1 && decode(name).contains('\u{a0}');
        self.get(0)
            .filter(is_doubtful)
            .map_or(Ok(()), |row| Err(line.expected("spaces, and not no-break spaces", Some(row))))
    }

    /// As [`split`](Self::split), for a format in which quotes close on their own line.
    pub fn split_line(&mut self, line: Line) -> Result<()> {
        if self.split(line.text)? { Ok(()) } else { Err(line.expected("a closing quote", None)) }
    }

    /// Reads the next row that `is_skipped` lets through, and returns the number of its first line.
    pub fn read_row(
        &mut self,
        lines: &mut Lines,
        mut is_skipped: impl FnMut(Line) -> bool,
    ) -> Result<Option<u64>> {
        let first = loop {
            let Some(line) = lines.next()? else { return Ok(None) };
            if is_skipped(line) {
                continue;
            } else if !self.split(line.text)? {
                self.joined.clear();
                self.joined.extend_from_slice(line.text)?;
                break line.number;
            } else if self.width() > 0 {
                return Ok(Some(line.number));
            }
        };
        let mut joined = std::mem::take(&mut self.joined);
        while let Some(line) =
            lines.next()?.filter(|line| line.number < first + MAX_QUOTED_LINES && joined.len() < 1 << 20)
        {
            joined.push(b'\n')?;
            joined.extend_from_slice(line.text)?;
            if self.split(&joined)? {
                self.joined = joined;
                return Ok(Some(first));
            }
        }
        Err(error_at(first, "expected a closing quote"))
    }
}
