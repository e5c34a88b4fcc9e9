//! A line as fields, any of which may be quoted.
//!
//! `csv_core` reads each quoted field. It cannot take whole rows, since it knows neither a run of blanks as one
//! separator nor a quote that comes after a blank.

use csv_core::ReadFieldResult::Field;

use super::Reader;
use super::lines::{Line, Lines, error_at};
use crate::error::Result;
use crate::memory::{Budget, Buffer};

/// As a separator: any run of spaces and tabs.
pub const BLANKS: u8 = b' ';
/// A quote that is open for longer than this was never meant to open.
const MAX_QUOTED_LINES: u64 = 100;

/// Attributes as networkx writes them after the two ends.
pub fn is_dictionary(field: &[u8]) -> bool {
    field.starts_with(b"{") && field.trim_ascii_end().ends_with(b"}")
}

/// Without the blanks around it. A name copied from a web page may bring a no-break space, or one of no width.
#[inline]
pub fn trim(field: &[u8]) -> &[u8] {
    let is_plain = |byte: &u8| (b'!'..=b'~').contains(byte);
    if field.first().is_some_and(is_plain) && field.last().is_some_and(is_plain) {
        return field;
    }
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
    str::from_utf8(field).map_or(field.trim_ascii(), |text| text.trim_matches(is_blank).as_bytes())
}

pub struct Fields {
    pub separator: u8,
    /// The reader's options of those names.
    quotes: Option<bool>,
    comments: Option<bool>,
    /// Reads the quoted fields, once there is one.
    csv: Option<Box<csv_core::Reader>>,
    text: Buffer<u8>,
    ends: Buffer<u32>,
    joined: Buffer<u8>,
    unquoted: Buffer<u8>,
    /// Whether a field went on after its closing quote, which suggests the wrong separator.
    pub is_ragged: bool,
}

impl Fields {
    pub fn new(separator: u8, memory: &Budget) -> Self {
        Self {
            separator,
            quotes: None,
            comments: None,
            csv: None,
            text: memory.empty(),
            ends: memory.empty(),
            joined: memory.empty(),
            unquoted: memory.empty(),
            is_ragged: false,
        }
    }

    pub fn for_table(separator: u8, options: &Reader, memory: &Budget) -> Self {
        Self { quotes: options.quotes, comments: options.comments, ..Self::new(separator, memory) }
    }

    /// "#rust,#go" is no comment, but a tie between two hashtags.
    pub fn is_comment(&self, line: Line) -> bool {
        let is_hashtag = |field: &[u8]| matches!(field.trim_ascii(), [b'#', next, ..] if next.is_ascii_alphabetic() || !next.is_ascii());
        let two = || line.text.trim_ascii().split(|&byte| byte == self.separator || byte == b'\t').take(2);
        line.is_comment()
            && self.comments.unwrap_or_else(|| two().filter(|field| is_hashtag(field)).count() < 2)
    }

    /// How many fields the text has, if quotes count for nothing.
    pub fn count_in(&self, text: &[u8]) -> usize {
        match self.separator {
            BLANKS => Line { number: 0, text }.words().count(),
            separator => 1 + memchr::memchr_iter(separator, text).count(),
        }
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    pub fn push(&mut self, field: &[u8]) -> Result<()> {
        self.text.extend_from_slice(trim(field))?;
        self.ends.push(self.text.len() as u32)
    }

    /// Takes some fields of another row.
    pub fn pick(&mut self, row: &Self, places: &[usize]) -> Result<()> {
        self.clear();
        places.iter().try_for_each(|&place| self.push(row.get(place).unwrap_or_default()))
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

    /// Blanks around a field are dropped, within its quotes too. Returns false if the
    /// line ends within quotes.
    pub fn split(&mut self, mut line: &[u8]) -> Result<bool> {
        self.clear();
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
            let end = if line.first() == Some(&b'"') && self.quotes != Some(false) {
                let Some(len) = self.unquote(line)? else { return Ok(false) };
                (len < line.len()).then_some(len)
            } else {
                let end = line.iter().position(is_separator);
                let end = end.filter(|_| separator != BLANKS || self.len() < 2 || !is_dictionary(line));
                self.text.extend_from_slice(trim(&line[..end.unwrap_or(line.len())]))?;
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
        let also = csv_core::Terminator::Any(if self.separator == BLANKS { b'\t' } else { 0 });
        let build =
            || Box::new(csv_core::ReaderBuilder::new().delimiter(self.separator).terminator(also).build());
        let csv = self.csv.get_or_insert_with(build);
        csv.reset();
        let (outcome, read, written) = csv.read_field(text, &mut self.unquoted);
        let len = match outcome {
            Field { .. } => read - 1,
            // The line has ended, and a separator would end the field unless the quote is open.
            _ if matches!(csv.read_field(&[self.separator], &mut [0]).0, Field { .. }) => read,
            _ => return Ok(None),
        };
        let raw = text[..len].trim_ascii_end();
        self.is_ragged |= !raw.ends_with(b"\"");
        self.text.extend_from_slice(trim(&self.unquoted[..written - (len - raw.len())])).map(|()| Some(len))
    }

    /// Where a vertex may be alone on its row, a whole row could pass for its name.
    pub fn require_plain_blanks(&self, line: Line) -> Result<()> {
        let is_doubtful = |name: &&[u8]| {
            self.separator == BLANKS && self.len() == 1 && String::from_utf8_lossy(name).contains('\u{a0}')
        };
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
        mut is_skipped: impl FnMut(&Self, Line) -> Result<bool>,
    ) -> Result<Option<u64>> {
        let first = loop {
            let Some(line) = lines.next()? else { return Ok(None) };
            if is_skipped(self, line)? {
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
        let (mut look_like_rows, fields) = (self.quotes.is_none(), self.count_in(&joined));
        while let Some(line) =
            lines.next()?.filter(|line| line.number < first + MAX_QUOTED_LINES && joined.len() < 1 << 20)
        {
            joined.push(b'\n')?;
            joined.extend_from_slice(line.text)?;
            look_like_rows &= fields > 1 && (self.count_in(line.text) == fields || line.text.is_empty());
            if !self.split(&joined)? {
                continue;
            }
            // More quotes show that whoever wrote the row knows how to use them.
            if look_like_rows && (self.is_ragged || memchr::memchr_iter(b'"', &joined).count() < 4) {
                return Err(error_at(
                    first,
                    format_args!(
                        "a quote opens here and closes on line {}, which would make one field of what look like rows; pass \
                     `quotes=false` if quotes are a part of the names, or `quotes=true` if it is one field",
                        line.number
                    ),
                ));
            }
            self.joined = joined;
            return Ok(Some(first));
        }
        Err(error_at(
            first,
            "expected a closing quote; pass `quotes=false` if quotes are a part of the names",
        ))
    }
}
