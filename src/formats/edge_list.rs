//! Plain edge lists.

use std::io::Read;

use super::edges::Edges;
use super::io_error;
use crate::control::{Control, Pace};
use crate::error::{Error, Result};

const MAX_LINE: usize = 1 << 20;
const CHUNK: usize = 1 << 16;

pub fn read(input: &mut dyn Read, control: &Control) -> Result<Edges> {
    let (mut edges, mut pace) = (Edges::new(control), control.pace());
    let mut buffer = control.memory.zeroed::<u8>(MAX_LINE + CHUNK + 1)?;
    let (mut held, mut number) = (0, 0u64);
    loop {
        control.check()?;
        let fresh = match input.read(&mut buffer[held..held + CHUNK]) {
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => continue,
            fresh => fresh.map_err(io_error)?,
        };
        held += fresh;
        if fresh == 0 {
            buffer[held] = b'\n';
            held += 1;
        }
        let mut text = &buffer[..held];
        loop {
            if let Edges::Ids(ids) = &mut edges {
                while let Some((from, to, rest)) = two_numbers(text) {
                    ids.add(from.into(), to.into(), &mut pace)?;
                    (text, number) = (rest, number + 1);
                }
            }
            let Some(end) = memchr::memchr(b'\n', text) else { break };
            number += 1;
            read_line(&text[..end], number, &mut edges, &mut pace)?;
            text = &text[end + 1..];
        }
        if fresh == 0 {
            return Ok(edges);
        }
        let unfinished = text.len();
        if unfinished > MAX_LINE {
            return Err(Error::graph(format!(
                "line {} is longer than the limit of {MAX_LINE} bytes",
                number + 1
            )));
        }
        buffer.copy_within(held - unfinished..held, 0);
        held = unfinished;
    }
}

fn read_line(line: &[u8], number: u64, edges: &mut Edges, pace: &mut Pace) -> Result<()> {
    let line =
        std::str::from_utf8(line).map_err(|_| Error::graph(format!("line {number} is not UTF-8 text")))?;
    let mut names = line.trim_start_matches('\u{feff}').split_ascii_whitespace();
    match (names.next(), names.next()) {
        (None, _) => Ok(()),
        (Some(first), _) if first.starts_with(['#', '%']) => Ok(()),
        (Some(from), Some(to)) => edges.add(from, to, pace),
        (Some(only), None) => {
            let shown: String = only.chars().take(60).collect();
            Err(Error::graph(format!("line {number}: expected two vertex names, found only {shown:?}")))
        }
    }
}

/// The usual line, read a word at a time: two short numbers and one blank between them.
#[inline(always)]
fn two_numbers(text: &[u8]) -> Option<(u32, u32, &[u8])> {
    let window = text.first_chunk::<24>()?;
    let (from, first_len) = leading_number(*window.first_chunk()?)?;
    let (to, second_len) = leading_number(*window[first_len + 1..].first_chunk()?)?;
    let end = first_len + 1 + second_len;
    let end = end + usize::from(window[end] == b'\r');
    (matches!(window[first_len], b' ' | b'\t') && window[end] == b'\n').then(|| (from, to, &text[end + 1..]))
}

/// The value and the length of up to eight leading digits, if they have no needless zero.
#[inline(always)]
fn leading_number(bytes: [u8; 8]) -> Option<(u32, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_le_bytes(bytes) ^ (u64::from(b'0') * EACH);
    let not_digits = (digits.wrapping_add(0x76 * EACH) | digits) & (0x80 * EACH);
    let len = not_digits.trailing_zeros() as usize / 8;
    if len == 0 || (len > 1) & (bytes[0] == b'0') {
        return None;
    }
    let digits = digits << (64 - 8 * len);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    Some(((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32, len))
}
