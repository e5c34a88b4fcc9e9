//! The quick way through an edge list's lines of the usual kind, on all threads. Any other line is left to the general
//! reader, which has the rules.

use bytemuck::Zeroable;
use parking_lot::Mutex;

use super::numbers::{Numbers, Reach};
use crate::control::Control;
use crate::error::Result;
use crate::formats::fields::{BLANKS, trim};
use crate::formats::lines::Lines;
use crate::formats::table::Columns;
use crate::formats::ties::Ties;
use crate::graph::Kind;
use crate::memory::Buffer;

/// In bytes: what one thread takes at a time, and the most that all take between two reads.
const PIECE: usize = 1 << 16;
const LARGEST_BATCH: usize = 4 << 20;

#[derive(Clone, Copy, Default, Zeroable)]
struct Row {
    /// Where each end starts in the batch, and its length. For a small id, that comes in place of its start.
    ends: [[u32; 2]; 2],
    weight: f64,
}

pub struct Quick<'a> {
    columns: &'a Columns,
    numbers: Option<Numbers>,
    has_quotes: bool,
    rows: Buffer<Row>,
}

impl<'a> Quick<'a> {
    pub fn new(columns: &'a Columns, ties: &Ties) -> Self {
        let (separator, allows_more) = (columns.separator, columns.usual_width > 2);
        let numbers = Numbers {
            separators: [separator, if separator == BLANKS { b'\t' } else { separator }],
            allows_more,
        };
        let is_plain =
            columns.ends == [0, 1] && columns.weight.is_none() && (!allows_more || separator == BLANKS);
        let has_quotes = ties.options.quotes != Some(false);
        Self { columns, numbers: is_plain.then_some(numbers), has_quotes, rows: ties.memory().empty() }
    }

    /// Takes as many lines as it can. A batch is never longer than the stretch that came before it, so
    /// little is read in vain in a file that has many other lines.
    pub fn read(&mut self, lines: &mut Lines, ties: &mut Ties) -> Result<()> {
        let (control, mut stretch, mut is_whole) = (ties.pace.control, 0, true);
        let are_small = ties.collector.kind(0) == Kind::Small && self.columns.is_numeric;
        while is_whole {
            // A batch for one thread fits its cache.
            let most = if control.threads_for(stretch / 4) > 1 { LARGEST_BATCH } else { PIECE };
            lines.take_whole_lines(stretch.clamp(256, most), |text, read_ahead| {
                let mut reach = Reach::default();
                match self.numbers.filter(|_| are_small) {
                    Some(numbers) => {
                        ties.collector.add_numbered(text.len() / "0 0\n".len(), control, |room| {
                            reach = read_batch(text, room, read_ahead, control, |text, room| {
                                numbers.read_lines(text, room)
                            })?;
                            Ok(reach.lines)
                        })?
                    }
                    None => reach = self.read_fields(text, are_small, read_ahead, ties)?,
                }
                ties.count_directed(reach.lines);
                (stretch, is_whole) = (stretch + reach.bytes, reach.bytes == text.len() && !text.is_empty());
                control.check_all().map(|()| (reach.bytes, reach.lines as u64))
            })?;
        }
        Ok(())
    }

    fn read_fields(
        &mut self,
        text: &[u8],
        are_small: bool,
        read_ahead: &mut dyn FnMut(),
        ties: &mut Ties,
    ) -> Result<Reach> {
        let (mut room, control) = (std::mem::take(&mut self.rows), ties.pace.control);
        room.ensure(memchr::memchr_iter(b'\n', text).count(), Row::default())?;
        let read_lines = |piece: &[u8], room: &mut [Row]| self.read_lines(text, piece, are_small, room);
        let reach = read_batch(text, &mut room, read_ahead, control, read_lines)?;
        let (rows, collector) = (&room[..reach.lines], &mut ties.collector);
        if self.columns.weight.is_some() {
            collector.weigh(rows.iter().map(|row| row.weight))?;
        }
        if are_small {
            collector.add_numbered(rows.len(), control, |arcs| {
                arcs.iter_mut().zip(rows).for_each(|(arc, row)| *arc = row.ends.map(|[id, _]| id));
                Ok(rows.len())
            })?;
        } else if !rows.is_empty() {
            let key = |row: usize, side: usize| {
                let [start, len] = rows[row].ends[side];
                &text[start as usize..][..len as usize]
            };
            collector.admit([Kind::Name; 2], control)?;
            collector.add_encoded(rows.len(), &key, control)?;
        }
        self.rows = room;
        Ok(reach)
    }

    fn read_lines(&self, batch: &[u8], piece: &[u8], are_small: bool, room: &mut [Row]) -> Reach {
        let (mut rest, mut lines) = (piece, 0);
        while let Some((row, after)) = self.read_line(batch, rest, are_small).filter(|_| lines < room.len()) {
            (room[lines], rest, lines) = (row, after, lines + 1);
        }
        Reach { bytes: piece.len() - rest.len(), lines }
    }

    /// Also gives the text after the line.
    #[inline]
    fn read_line<'t>(&self, batch: &[u8], mut text: &'t [u8], are_small: bool) -> Option<(Row, &'t [u8])> {
        let (columns, mut row) = (self.columns, Row::default());
        if matches!(text.first()?, b'#' | b'%' | b'/' | b' ') {
            return None;
        }
        let mut wanted = 2 + usize::from(columns.weight.is_some());
        for column in 0..columns.width.unwrap_or(usize::MAX) {
            let (cell, after) = self.split_off_field(text)?;
            if let Some(side) = columns.ends.iter().position(|&end| end == column) {
                let start = (cell.as_ptr().addr() - batch.as_ptr().addr()) as u32;
                row.ends[side] = match are_small {
                    true => [small_id(cell)?, 0],
                    false => columns.is_usual_end(cell, side).then_some([start, cell.len() as u32])?,
                };
                wanted -= 1;
            }
            if columns.weight == Some(column) {
                row.weight = columns.parse_weight(cell).filter(|&weight| columns.is_usual_weight(weight))?;
                wanted -= 1;
            }
            text = match after {
                [b'\n', after @ ..] | [b'\r', b'\n', after @ ..] => {
                    return (wanted == 0).then_some((row, after));
                }
                [b'\r', ..] | [] => return None,
                [_, after @ ..] if columns.separator == BLANKS => {
                    &after[after.iter().take_while(|byte| b" \t".contains(byte)).count()..]
                }
                [_, after @ ..] => after,
            };
        }
        None
    }

    /// A field without its blanks and quotes, and the text from its separator on.
    #[inline]
    fn split_off_field<'t>(&self, text: &'t [u8]) -> Option<(&'t [u8], &'t [u8])> {
        let separator = self.columns.separator;
        let ends_field = |byte: u8| {
            byte == separator || byte == b'\n' || byte == b'\r' || (separator == BLANKS && byte == b'\t')
        };
        if let [b'"', inside @ ..] = text
            && self.has_quotes
        {
            let (cell, after) = inside.split_at(memchr::memchr3(b'"', b'\n', b'\r', inside)?);
            return matches!(after, &[b'"', next, ..] if ends_field(next)).then(|| (trim(cell), &after[1..]));
        }
        let mut len = 0;
        loop {
            len += skip_plain(&text[len..], separator);
            if ends_field(*text.get(len)?) {
                let cell = trim(&text[..len]);
                return (!matches!(cell, [b'"' | b'{', ..])).then_some((cell, &text[len..]));
            }
            len += 1;
        }
    }
}

/// How many bytes come before the separator or a control character, or fewer near the end. Fields are too short for a call
/// of `memchr` to pay.
#[inline(always)]
fn skip_plain(text: &[u8], separator: u8) -> usize {
    const EACH: u128 = u128::MAX / 255;
    let mut len = 0;
    while let Some(&bytes) = text[len..].first_chunk() {
        let (word, other) =
            (u128::from_le_bytes(bytes), u128::from_le_bytes(bytes) ^ (EACH * u128::from(separator)));
        let found =
            (word.wrapping_sub(EACH * 14) & !word | other.wrapping_sub(EACH) & !other) & (EACH * 0x80);
        if found != 0 {
            return len + found.trailing_zeros() as usize / 8;
        }
        len += 16;
    }
    len
}

#[inline]
fn small_id(cell: &[u8]) -> Option<u32> {
    let is_plain =
        matches!(cell, b"0" | [b'1'..=b'9', ..]) && cell.len() < 10 && cell.iter().all(u8::is_ascii_digit);
    is_plain.then(|| cell.iter().fold(0, |number, digit| 10 * number + u32::from(digit - b'0')))
}

/// `text` ends with a line.
fn read_batch<T: Send>(
    text: &[u8],
    mut room: &mut [T],
    read_ahead: &mut dyn FnMut(),
    control: &Control,
    read_lines: impl Fn(&[u8], &mut [T]) -> Reach + Sync,
) -> Result<Reach> {
    if text.len() <= 2 * PIECE {
        read_ahead();
        return Ok(read_lines(text, room));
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
            let Reach { bytes, lines } = read_lines(piece, room);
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
