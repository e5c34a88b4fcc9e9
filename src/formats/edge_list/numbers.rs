//! The quick way through an edge list's lines of the usual kind: two short numbers with one separator
//! between them, and perhaps further numbers. Any other line is left to the general reader.

use parking_lot::Mutex;

use crate::control::Control;
use crate::error::Result;
use crate::formats::fields::BLANKS;
use crate::formats::lines::Lines;
use crate::formats::table::Columns;
use crate::formats::ties::Ties;
use crate::graph::IdEdges;

/// In bytes: what one thread takes at a time, and the most that all take between two reads.
const PIECE: usize = 1 << 16;
const LARGEST_BATCH: usize = 4 << 20;
/// How far a line's words may be read beyond its start.
const WINDOW: usize = 24;

#[derive(Clone, Copy)]
struct Syntax {
    separators: [u8; 2],
    allows_more: bool,
}

/// How far some text is of the usual kind.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Reach {
    bytes: usize,
    lines: usize,
}

/// Takes as many lines as it can. A batch is never longer than the stretch that came before it, so
/// little is read in vain in a file that has many other lines.
pub fn read(columns: &Columns, lines: &mut Lines, ties: &mut Ties) -> Result<()> {
    let syntax = Syntax {
        separators: [columns.separator, if columns.separator == BLANKS { b'\t' } else { columns.separator }],
        allows_more: columns.width.is_none_or(|width| width > 2),
    };
    ties.add_numbers(|edges: &mut IdEdges, pace| {
        let (control, before, mut stretch) = (pace.control, lines.number, 0);
        loop {
            let mut is_whole = false;
            // A batch for one thread fits its cache.
            let most = if control.threads_for(stretch / 4) > 1 { LARGEST_BATCH } else { PIECE / 2 };
            lines.take_whole_lines(stretch.clamp(1024, most), |text, read_ahead| {
                let mut reach = Reach::default();
                let fill = |room: &mut [[u32; 2]]| {
                    reach = syntax.read_batch(text, room, read_ahead, control)?;
                    Ok(reach.lines)
                };
                edges.add_small(text.len() / "0 0\n".len(), fill, pace)?;
                (stretch, is_whole) = (stretch + reach.bytes, reach.bytes == text.len() && !text.is_empty());
                Ok((reach.bytes, reach.lines as u64))
            })?;
            if !is_whole {
                return Ok(lines.number - before);
            }
        }
    })
}

impl Syntax {
    /// `text` ends with a line.
    fn read_batch(
        self,
        text: &[u8],
        mut room: &mut [[u32; 2]],
        read_ahead: &mut dyn FnMut(),
        control: &Control,
    ) -> Result<Reach> {
        if text.len() <= 2 * PIECE {
            read_ahead();
            return Ok(self.read_lines(text, room));
        }
        let mut end = Reach::default();
        let pieces = std::iter::from_fn(|| {
            let rest = text.get(end.bytes..).filter(|rest| !rest.is_empty())?;
            let least = PIECE.min(rest.len() - 1);
            let piece = &rest[..=least + memchr::memchr(b'\n', &rest[least..])?];
            // Lines that are too short to be of the usual kind may outnumber the room.
            let (start, lines) = (end, memchr::memchr_iter(b'\n', piece).count().min(room.len()));
            end = Reach { bytes: start.bytes + piece.len(), lines: start.lines + lines };
            Some((start, piece, room.split_off_mut(..lines)?))
        });
        let first_stop = Mutex::new(Reach { bytes: usize::MAX, lines: 0 });
        control.share_after(read_ahead, text.len() / 4, pieces, |pieces, _| {
            for (start, piece, room) in pieces {
                let Reach { bytes, lines } = self.read_lines(piece, room);
                if bytes < piece.len() {
                    let mut first_stop = first_stop.lock();
                    *first_stop =
                        first_stop.min(Reach { bytes: start.bytes + bytes, lines: start.lines + lines });
                }
            }
            control.check()
        })?;
        Ok(first_stop.into_inner().min(end))
    }

    fn read_lines(self, text: &[u8], room: &mut [[u32; 2]]) -> Reach {
        let most = self.read_windows(text, room);
        let (rest, mut padded) = (&text[most.bytes..], [0; 2 * WINDOW]);
        if rest.len() >= WINDOW {
            return most;
        }
        padded[..rest.len()].copy_from_slice(rest);
        let last = self.read_windows(&padded, &mut room[most.lines..]);
        Reach { bytes: most.bytes + last.bytes, lines: most.lines + last.lines }
    }

    /// Reads a word at a time, and so stops a window before the end.
    fn read_windows(self, all: &[u8], room: &mut [[u32; 2]]) -> Reach {
        let (mut text, mut lines) = (all, 0);
        let is_separator = |byte: u8| (byte == self.separators[0]) | (byte == self.separators[1]);
        while let Some(window) = text.first_chunk::<WINDOW>()
            && let Some((from, first_len)) = window.first_chunk().copied().and_then(leading_number)
            && let Some((to, second_len)) =
                window[first_len + 1..].first_chunk().copied().and_then(leading_number)
            && is_separator(window[first_len])
            && let Some(pair) = room.get_mut(lines)
        {
            let mut end = first_len + 1 + second_len;
            if window[end] != b'\n' {
                if self.allows_more && is_separator(window[end]) {
                    let is_numeric =
                        |&&byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b'-') || is_separator(byte);
                    end += text[end..].iter().take_while(is_numeric).count();
                }
                match text[end..] {
                    [b'\n', ..] => {}
                    [b'\r', b'\n', ..] => end += 1,
                    _ => break,
                }
            }
            (*pair, text, lines) = ([from, to], &text[end + 1..], lines + 1);
        }
        Reach { bytes: all.len() - text.len(), lines }
    }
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
