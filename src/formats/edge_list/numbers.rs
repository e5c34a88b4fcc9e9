//! The commonest lines of all: two short numbers with one separator between them. They are read a word at a time.

/// How far a line's words may be read beyond its start.
const WINDOW: usize = 24;

/// How far some text is of the usual kind.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reach {
    pub bytes: usize,
    pub lines: usize,
}

#[derive(Clone, Copy)]
pub struct Numbers {
    pub separators: [u8; 2],
    /// Whether further numbers may follow, which are passed over.
    pub allows_more: bool,
}

impl Numbers {
    pub fn read_lines(self, text: &[u8], room: &mut [[u32; 2]]) -> Reach {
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
