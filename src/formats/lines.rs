//! Text as numbered lines, which may end in LF, CR LF or CR.
//!
//! Lines stay bytes. Only the distinct names are checked to be UTF-8, once all have been read.

use std::fmt::Display;
use std::io::{self, Read};

use super::source::{Source, io_error};
use crate::control::{Control, Pace};
use crate::error::{Error, ErrorKind, Result};
use crate::memory::Buffer;

/// Room for a row of a few million numbers.
pub const MAX_LINE: usize = 64 << 20;
const CHUNK: usize = 1 << 16;

/// The start of some text, quoted for a message.
pub fn shown(bytes: &[u8]) -> String {
    let text: String = String::from_utf8_lossy(&bytes[..bytes.len().min(400)]).chars().take(60).collect();
    format!("{text:?}{}", if text.len() < bytes.len() && bytes.len() > 60 { "..." } else { "" })
}

/// A number with a decimal point or a decimal comma.
pub fn number(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text)
        .ok()
        .filter(|text| text.len() < 400 && text.bytes().any(|byte| byte.is_ascii_digit()))?;
    text.parse().or_else(|_| text.replacen(',', ".", 1).replacen('\u{2212}', "-", 1).parse()).ok()
}

/// A finite number.
pub fn weight(text: &[u8]) -> Option<f64> {
    number(text).filter(|value| value.is_finite())
}

/// What programs and people write for a value that is not known.
pub fn is_missing_mark(text: &[u8]) -> bool {
    const MARKS: [&str; 17] = [
        "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N", "-", "--", "–", "—",
        ".", "?",
    ];
    text.len() <= 4 && MARKS.iter().any(|mark| mark.as_bytes() == text)
}

/// In a spreadsheet, a tick is 1 and a missing value is 0.
pub fn cell_value(cell: &[u8]) -> Option<f64> {
    let is_any = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()));
    match cell {
        b"0" | b"" => Some(0.0),
        b"1" => Some(1.0),
        _ if is_any(&["x", "true", "yes", "wahr", "vrai"]) => Some(1.0),
        _ if is_any(&["false", "no", "falsch", "faux"])
            || is_any(&["na", "nan", "null"])
            || is_missing_mark(cell) =>
        {
            Some(0.0)
        }
        _ => weight(cell),
    }
}

/// In a list, a tick is a weight too, but a missing value is none.
pub fn tie_weight(cell: &[u8]) -> Option<f64> {
    let is_word = || {
        cell.is_empty()
            || is_missing_mark(cell)
            || [&b"na"[..], b"nan", b"null"].iter().any(|word| cell.eq_ignore_ascii_case(word))
    };
    weight(cell).or_else(|| cell_value(cell).filter(|_| !is_word()))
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
        word.and_then(weight).ok_or_else(|| self.expected("a finite number", word))
    }
}

pub struct Lines<'a> {
    source: Source<'a>,
    buffer: Buffer<u8>,
    /// Where text is read ahead while the buffer is in use.
    spare: Buffer<u8>,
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
            spare: control.memory.empty(),
            start: 0,
            end: 0,
            is_exhausted: false,
            number: 0,
            pace: control.pace(),
        };
        let mut breaks = 0;
        while !lines.is_exhausted && (lines.end < CHUNK || (breaks < 4200 && lines.end < 8 << 20)) {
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

    /// Gives `take` the unread lines that end in LF within `most` bytes. It returns how many bytes and
    /// lines it has taken. If no more are unread, as much again is read when it calls its second argument.
    pub fn take_whole_lines(
        &mut self,
        most: usize,
        take: impl FnOnce(&[u8], &mut dyn FnMut()) -> Result<(usize, u64)>,
    ) -> Result<()> {
        let unread = &self.buffer[self.start..self.end];
        let offered = if unread.len() <= 2 * most { unread } else { &unread[..most] };
        let (text, rest) = unread.split_at(memchr::memrchr(b'\n', offered).map_or(0, |last| last + 1));
        if offered.len() < unread.len() || self.is_exhausted {
            return take(text, &mut || ()).map(|(len, lines)| self.skip(len, lines));
        }
        self.spare.ensure(rest.len() + most + CHUNK, 0)?;
        self.spare[..rest.len()].copy_from_slice(rest);
        let (rest_len, mut end, mut reading) = (rest.len(), rest.len(), Ok(()));
        let (len, lines) = take(text, &mut || {
            while end < rest.len() + most && reading.is_ok() && !self.is_exhausted {
                let before = || self.number + memchr::memchr_iter(b'\n', text).count() as u64;
                reading = self.pace.control.check().and_then(|()| {
                    let len = read_chunk(&mut self.source, &mut self.spare, end, before)?;
                    (end, self.is_exhausted) = (end + len.unwrap_or(0), len == Some(0));
                    Ok(())
                });
            }
        })?;
        reading?;
        if len == text.len() {
            std::mem::swap(&mut self.buffer, &mut self.spare);
            (self.start, self.end, self.number) = (0, end, self.number + lines);
            return Ok(());
        }
        self.skip(len, lines);
        let ahead = rest_len..end;
        self.move_to_front(ahead.len())?;
        self.buffer[self.end..][..ahead.len()].copy_from_slice(&self.spare[ahead.clone()]);
        self.end += ahead.len();
        Ok(())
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

    /// Moves the unread text to the front of the buffer, and makes `room` after it.
    fn move_to_front(&mut self, room: usize) -> Result<()> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        self.buffer.ensure(self.end + room, 0)
    }

    fn read_more(&mut self) -> Result<()> {
        self.pace.control.check()?;
        self.move_to_front(CHUNK)?;
        let len = read_chunk(&mut self.source, &mut self.buffer, self.end, || self.number)?;
        (self.end, self.is_exhausted) = (self.end + len.unwrap_or(0), len == Some(0));
        Ok(())
    }
}

/// Reads once, into `buffer[end..]`. Returns how much, or nothing if a signal came first. So many lines
/// come `before` the buffer.
fn read_chunk(
    source: &mut Source,
    buffer: &mut [u8],
    end: usize,
    before: impl Fn() -> u64,
) -> Result<Option<usize>> {
    let outcome = source.read(&mut buffer[end..][..CHUNK]);
    let line_at = |end: usize| before() + 1 + memchr::memchr_iter(b'\n', &buffer[..end]).count() as u64;
    let len = match outcome {
        Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(None),
        len => len.map_err(io_error).map_err(|error| match error.kind() {
            ErrorKind::InvalidGraph => error_at(line_at(end), error),
            _ => error,
        })?,
    };
    match memchr::memchr(0, &buffer[end..][..len]) {
        Some(at) => Err(error_at(
            line_at(end + at),
            "expected text, found a NUL byte; is this a binary file, or does it need `encoding=utf-16le`?",
        )),
        None => Ok(Some(len)),
    }
}
