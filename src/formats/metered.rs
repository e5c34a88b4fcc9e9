//! The text for a library's parser, which would buffer an endless item if it were not stopped.

use std::cell::Cell;
use std::io::{self, BufRead, Read};

use super::lines::{Lines, error_at};

pub struct Metered<'a, 'b> {
    pub lines: &'a mut Lines<'b>,
    /// How many more bytes may be read. The caller sets it for each item.
    pub room: &'a Cell<usize>,
    /// The message for when there is none.
    pub limit: &'static str,
}

impl BufRead for Metered<'_, '_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.room.get() == 0 {
            return Err(io::Error::other(error_at(self.lines.number + 1, self.limit)));
        }
        self.lines.fill().map_err(io::Error::other)?;
        Ok(self.lines.unread())
    }

    fn consume(&mut self, len: usize) {
        self.room.set(self.room.get().saturating_sub(len));
        self.lines.skip(len, memchr::memchr_iter(b'\n', &self.lines.unread()[..len]).count() as u64);
    }
}

impl Read for Metered<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&len| self.consume(len))
    }
}
