//! Standard output, to which only whole records are written.

use std::io::{self, Write};

use crate::failure::Failure;
use crate::stop;

const PIECE: usize = 1 << 16;
/// A pipe takes so much whole or not at all, so the timeout cannot cut a line in one that stalls.
const ATOMIC_PIECE: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

pub struct Records {
    /// Longer than `len`, so that a short text can be copied without a look at its length.
    text: Vec<u8>,
    len: usize,
    /// Where the record in hand starts.
    start: usize,
    piece: usize,
}

impl Records {
    pub fn new() -> Self {
        let may_be_cut = stop::time_left().is_some() && !is_a_file();
        Self { text: Vec::new(), len: 0, start: 0, piece: if may_be_cut { ATOMIC_PIECE } else { PIECE } }
    }

    pub fn line(&mut self, line: &str) -> Result<(), Failure> {
        self.append(line);
        self.append("\n");
        self.end_record()
    }

    pub fn append(&mut self, text: &str) {
        self.append_with(text.len(), |room| {
            room[..text.len()].copy_from_slice(text.as_bytes());
            text.len()
        });
    }

    /// `fill` gets room for at least `most` bytes, and returns how many of them count.
    #[inline]
    pub fn append_with(&mut self, most: usize, fill: impl FnOnce(&mut [u8]) -> usize) {
        if self.text.len() < self.len + most {
            self.text.resize(self.len + most + PIECE, 0);
        }
        self.len += fill(&mut self.text[self.len..]);
    }

    #[inline]
    pub fn replace_last(&mut self, byte: u8) {
        self.text[self.len - 1] = byte;
    }

    #[inline]
    pub fn end_record(&mut self) -> Result<(), Failure> {
        if self.len > self.piece {
            self.flush()?;
            stop::check()?;
        }
        self.start = self.len;
        Ok(())
    }

    /// Writes all but the record in hand.
    pub fn flush(&mut self) -> Result<(), Failure> {
        let (start, mut out) = (std::mem::take(&mut self.start), io::stdout().lock());
        stop::writing(|| out.write_all(&self.text[..start]).and_then(|()| out.flush()))?;
        self.text.copy_within(start..self.len, 0);
        self.len -= start;
        Ok(())
    }
}

fn is_a_file() -> bool {
    std::fs::metadata("/dev/stdout").is_ok_and(|target| target.is_file())
}
