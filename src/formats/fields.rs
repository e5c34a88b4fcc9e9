//! A line as fields, any of which may be quoted.

use super::lines::{Line, Lines, error_at};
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

pub struct Fields {
    separator: u8,
    /// Reads the quoted fields.
    csv: Box<csv_core::Reader>,
    text: Buffer<u8>,
    ends: Buffer<u32>,
    joined: Buffer<u8>,
    /// Whether a field went on after its closing quote, which suggests the wrong separator.
    pub is_ragged: bool,
}

impl Fields {
    pub fn new(separator: u8, memory: &Budget) -> Self {
        let csv = Box::new(csv_core::ReaderBuilder::new().delimiter(separator).build());
        Self {
            separator,
            csv,
            text: memory.empty(),
            ends: memory.empty(),
            joined: memory.empty(),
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
            if line.first() == Some(&b'"') {
                let Some(len) = self.unquote(line)? else { return Ok(false) };
                line = &line[len..];
                self.is_ragged |= line
                    .iter()
                    .find(|byte| is_separator(byte) || !is_padding(byte))
                    .is_some_and(|byte| !is_separator(byte));
            }
            let end = line
                .iter()
                .position(is_separator)
                .filter(|_| separator != BLANKS || self.len() < 2 || !is_dictionary(line));
            self.text.extend_from_slice(line[..end.unwrap_or(line.len())].trim_ascii_end())?;
            self.ends.push(self.text.len() as u32)?;
            let Some(end) = end else { return Ok(true) };
            line = &line[end + 1..];
        }
    }

    /// Appends what the opening quote of `text` encloses, and returns its length with the quotes.
    fn unquote(&mut self, text: &[u8]) -> Result<Option<usize>> {
        let mut quotes = memchr::memchr_iter(b'"', text).skip(1);
        let len = loop {
            match quotes.next() {
                None => return Ok(None),
                Some(at) if text.get(at + 1) == Some(&b'"') => _ = quotes.next(),
                Some(at) => break at + 1,
            }
        };
        let start = self.text.len();
        self.text.resize(start + len, 0)?;
        self.csv.reset();
        let (_, _, written) = self.csv.read_field(&text[..len], &mut self.text[start..]);
        self.text.truncate(start + written);
        Ok(Some(len))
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
