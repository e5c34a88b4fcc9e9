//! Text as numbered lines, which may end in LF, CR LF or CR.
//!
//! Lines stay bytes until a name is taken from them, so that a file need not be valid UTF-8.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Read};

use super::source::{Source, io_error};
use crate::control::{Control, Pace};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::Buffer;

/// Room for a row of a few million numbers.
pub const MAX_LINE: usize = 64 << 20;
const CHUNK: usize = 1 << 16;

/// UTF-8 if it is that, and otherwise Windows-1252.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// The start of some text, quoted for a message.
pub fn shown(bytes: &[u8]) -> String {
    let text: String = decode(&bytes[..bytes.len().min(400)]).chars().take(60).collect();
    format!("{text:?}{}", if text.len() < bytes.len() && bytes.len() > 60 { "..." } else { "" })
}

/// A number with a decimal point or a decimal comma.
pub fn number(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text)
        .ok()
        .filter(|text| text.len() < 400 && text.bytes().any(|byte| byte.is_ascii_digit()))?;
    text.parse().or_else(|_| text.replacen(',', ".", 1).replacen('\u{2212}', "-", 1).parse()).ok()
}

pub fn whole_number(text: &[u8]) -> Option<u64> {
    str::from_utf8(text).ok()?.parse().ok()
}

pub fn error_at(line: u64, message: impl Display) -> Error {
    Error::graph(format!("line {line}: {message}"))
}

#[derive(Clone, Copy, Default)]
pub struct Line<'a> {
    pub number: u64,
    pub text: &'a [u8],
}

impl<'a> Line<'a> {
    pub fn words(self) -> impl Iterator<Item = &'a [u8]> + Clone {
        self.text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
    }

    /// In any letter case, after any blanks.
    pub fn starts_with(self, prefix: &str) -> bool {
        self.text
            .trim_ascii_start()
            .get(..prefix.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
    }

    pub fn is_comment(self) -> bool {
        self.starts_with("#") || self.starts_with("%") || self.starts_with("//")
    }

    pub fn has_content(self) -> bool {
        !self.text.trim_ascii().is_empty() && !self.is_comment()
    }

    pub fn error(self, message: impl Display) -> Error {
        error_at(self.number, message)
    }

    pub fn expected(self, what: impl Display, found: Option<&[u8]>) -> Error {
        self.error(format_args!(
            "expected {what}, found {}",
            found.map_or("the end of the line".into(), shown)
        ))
    }

    pub fn count(self, what: &str, word: Option<&[u8]>) -> Result<u64> {
        word.and_then(whole_number).ok_or_else(|| self.expected(what, word))
    }

    pub fn vertex(self, vertices: u64, word: Option<&[u8]>) -> Result<u64> {
        let vertex = word.and_then(whole_number).filter(|vertex| (1..=vertices).contains(vertex));
        vertex.ok_or_else(|| self.expected(format_args!("a vertex from 1 to {vertices}"), word))
    }

    pub fn weight(self, word: Option<&[u8]>) -> Result<f64> {
        word.and_then(number).ok_or_else(|| self.expected("a number", word))
    }
}

pub struct Lines<'a> {
    source: Source<'a>,
    buffer: Buffer<u8>,
    /// The unread text is `buffer[start..end]`.
    start: usize,
    end: usize,
    is_exhausted: bool,
    /// How many lines have been read.
    pub number: u64,
    pace: Pace<'a>,
}

/// The first line and the length of that with its ending, if the text holds all of both.
fn first_line(text: &[u8], from: usize, is_all: bool) -> Option<(&[u8], usize)> {
    match memchr::memchr2(b'\n', b'\r', &text[from..]).map(|end| (from + end, &text[from + end..])) {
        Some((end, [b'\r', b'\n', ..])) => Some((&text[..end], end + 2)),
        Some((_, [b'\r'])) if !is_all => None,
        Some((end, _)) => Some((&text[..end], end + 1)),
        None => (is_all && !text.is_empty()).then_some((text, text.len())),
    }
}

impl<'a> Lines<'a> {
    /// Reads far enough ahead that [`head`](Self::head) shows what the file is.
    pub fn new(source: Source<'a>, control: &'a Control) -> Result<Self> {
        let mut lines = Self {
            source,
            buffer: control.memory.empty(),
            start: 0,
            end: 0,
            is_exhausted: false,
            number: 0,
            pace: control.pace(),
        };
        let mut breaks = 0;
        while !lines.is_exhausted && (lines.end < CHUNK || (breaks < 100 && lines.end < 8 << 20)) {
            let before = lines.end;
            lines.read_more()?;
            breaks += memchr::memchr2_iter(b'\n', b'\r', &lines.buffer[before..lines.end]).count();
        }
        Ok(lines)
    }

    /// The lines that have been read ahead. One that is cut short is left out, unless it is the first.
    pub fn head(&self) -> impl Iterator<Item = Line<'_>> + Clone {
        let (mut rest, mut number) = (self.unread(), self.number);
        std::iter::from_fn(move || {
            let (text, len) = first_line(rest, 0, self.is_exhausted || number == self.number)?;
            (rest, number) = (&rest[len..], number + 1);
            Some(Line { number, text })
        })
    }

    /// Whether [`head`](Self::head) is all that is left of the file.
    pub fn head_is_all(&self) -> bool {
        self.is_exhausted
    }

    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Passes over `len` bytes of [`unread`](Self::unread) text, which hold this many `lines`.
    pub fn skip(&mut self, len: usize, lines: u64) {
        (self.start, self.number) = (self.start + len, self.number + lines);
    }

    pub fn next(&mut self) -> Result<Option<Line<'_>>> {
        let mut searched = 0;
        let (text_len, len) = loop {
            match first_line(self.unread(), searched, self.is_exhausted) {
                Some((text, len)) => break (text.len(), len),
                None if self.is_exhausted => return Ok(None),
                None => searched = self.unread().len().saturating_sub(1),
            }
            if searched > MAX_LINE {
                return Err(error_at(
                    self.number + 1,
                    format_args!("longer than the limit of {} MB", MAX_LINE >> 20),
                ));
            }
            self.read_more()?;
        };
        self.skip(len, 1);
        self.pace.tick(len)?;
        Ok(Some(Line { number: self.number, text: &self.buffer[self.start - len..][..text_len] }))
    }

    /// The error for a file that ends too soon.
    pub fn ended(&self, expected: impl Display) -> Error {
        error_at(self.number.max(1), format_args!("the file ends here, but expected {expected}"))
    }

    /// Reads more if nothing is unread. Returns whether anything now is.
    pub fn fill(&mut self) -> Result<bool> {
        while self.start == self.end && !self.is_exhausted {
            self.read_more()?;
        }
        Ok(self.start < self.end)
    }

    fn read_more(&mut self) -> Result<()> {
        self.pace.control.check()?;
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        self.buffer.ensure(self.end + CHUNK, 0)?;
        let line_at = |lines: &Self, end: usize| {
            lines.number + 1 + memchr::memchr_iter(b'\n', &lines.buffer[..end]).count() as u64
        };
        let len = match self.source.read(&mut self.buffer[self.end..][..CHUNK]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            len => len.map_err(io_error).map_err(|error| match error.kind() {
                ErrorKind::InvalidGraph => error_at(line_at(self, self.end), error),
                _ => error,
            })?,
        };
        if let Some(at) = memchr::memchr(0, &self.buffer[self.end..][..len]) {
            return Err(error_at(
                line_at(self, self.end + at),
                "expected text, found a NUL byte; is this a binary file or a tar archive?",
            ));
        }
        (self.end, self.is_exhausted) = (self.end + len, len == 0);
        Ok(())
    }
}
