//! Plain Rust, in loops that the compiler can vectorise with whatever the target always has.

use super::packer::SoftPacker;
use super::{Block, Isa, Lanes, Ones, WITH_BIT};

#[derive(Clone, Copy)]
pub struct Portable;

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

#[inline(always)]
fn zip<const N: usize>(a: Lanes<N>, b: Lanes<N>, combine: impl Fn(u8, u8) -> u8) -> Lanes<N> {
    let mut out = a;
    for (a, b) in out.0.iter_mut().zip(b.0) {
        *a = combine(*a, b);
    }
    out
}

/// Lanes of 0 and 1 as bits.
#[inline(always)]
fn to_mask<const N: usize>(flags: Lanes<N>) -> u64 {
    let mut mask = 0;
    for (i, word) in flags.resized().words().into_iter().enumerate().take(N / 8) {
        mask |= (word.wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * i);
    }
    mask
}

/// Bits as lanes of 0 and 1.
#[inline(always)]
fn to_flags(mask: u64) -> Lanes {
    let mut words = [0; 8];
    for (word, byte) in words.iter_mut().zip(mask.to_le_bytes()) {
        let own_bit = (u64::from(byte) * EACH_BYTE) & 0x8040_2010_0804_0201;
        *word = (own_bit + 0x7F * EACH_BYTE) >> 7 & EACH_BYTE;
    }
    Lanes::from_words(words)
}

impl Isa for Portable {
    type Packer = SoftPacker;

    #[inline(never)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    #[inline(always)]
    fn add<const N: usize>(self, a: Lanes<N>, b: Lanes<N>) -> Lanes<N> {
        zip(a, b, u8::saturating_add)
    }

    #[inline(always)]
    fn increment<const N: usize>(self, a: Lanes<N>, mask: u64) -> Lanes<N> {
        self.add(a, to_flags(mask).resized())
    }

    #[inline(always)]
    fn above<const N: usize>(self, a: Lanes<N>, n: u8) -> u64 {
        to_mask(zip(a, a, |a, _| u8::from(a > n)))
    }

    #[inline(always)]
    fn equal<const N: usize>(self, a: Lanes<N>, n: u8) -> u64 {
        to_mask(zip(a, a, |a, _| u8::from(a == n)))
    }

    #[inline(always)]
    fn max<const N: usize>(self, a: Lanes<N>, mask: u64) -> u8 {
        Ones(mask).fold(0, |best, i| best.max(a.0[i % N]))
    }

    #[inline(always)]
    fn count_shared<const N: usize>(self, block: &Block<N>, set: u64) -> Lanes<N> {
        let mut sums = [0u64; 8];
        for (column, byte) in block[..N / 8].iter().zip(set.to_le_bytes()) {
            if byte == 0 {
                continue;
            }
            for (sum, word) in sums[..N / 8].iter_mut().zip(column.resized().words()) {
                let shared = word & (u64::from(byte) * EACH_BYTE);
                let pairs = shared - (shared >> 1 & (0x55 * EACH_BYTE));
                let nibbles = (pairs & (0x33 * EACH_BYTE)) + (pairs >> 2 & (0x33 * EACH_BYTE));
                *sum += (nibbles + (nibbles >> 4)) & (0x0F * EACH_BYTE);
            }
        }
        Lanes::from_words(sums).resized()
    }

    #[inline(always)]
    fn byte_columns<const N: usize>(self, rows: &[u64; 64]) -> [Lanes<N>; 8] {
        super::columns_by_unzipping(
            rows,
            #[inline(always)]
            |a: Lanes<N>, b: Lanes<N>| {
                let (mut even, mut odd) = (Lanes::ZERO, Lanes::ZERO);
                for (half, lanes) in [a, b].iter().enumerate() {
                    for (i, &pair) in lanes.0.as_chunks::<2>().0.iter().enumerate() {
                        let (pair, i) = (u16::from_le_bytes(pair), half * N / 2 + i);
                        (even.0[i], odd.0[i]) = (pair as u8, (pair >> 8) as u8);
                    }
                }
                (even, odd)
            },
        )
    }

    #[inline(always)]
    fn and(self, a: Lanes, b: Lanes) -> Lanes {
        zip(a, b, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, a: Lanes, b: Lanes) -> Lanes {
        zip(a, b, |a, b| a | b)
    }

    #[inline(always)]
    fn minus(self, a: Lanes, b: Lanes) -> Lanes {
        zip(a, b, |a, b| a & !b)
    }

    #[inline(always)]
    fn count_ones(self, a: Lanes) -> u32 {
        a.words().iter().map(|word| word.count_ones()).sum()
    }

    #[inline(always)]
    fn one_larger(self, a: Lanes) -> Lanes {
        let (words, mut out) = (a.words(), [0; 8]);
        for (i, out) in out.iter_mut().enumerate() {
            for (bit, with_bit) in WITH_BIT.into_iter().enumerate() {
                *out |= words[i] << (1 << bit) & with_bit;
            }
            for bit in [1, 2, 4] {
                *out |= if i & bit != 0 { words[i ^ bit] } else { 0 };
            }
        }
        Lanes::from_words(out)
    }

    #[inline(always)]
    fn packer(self, mask: u64) -> SoftPacker {
        SoftPacker::new(mask)
    }

    #[inline(always)]
    fn pack(self, packer: &SoftPacker, word: u64) -> u64 {
        packer.pack(word)
    }

    #[inline(always)]
    fn unpack(self, packer: &SoftPacker, word: u64) -> u64 {
        packer.unpack(word)
    }

    #[inline(always)]
    fn pick_bits(self, word: u64, positions: Lanes) -> u64 {
        positions.0.iter().rev().fold(0, |picked, &position| picked << 1 | word >> (position % 64) & 1)
    }

    #[inline(always)]
    fn select(self, values: &[u32; 64], mask: u64, out: &mut [u32]) {
        for (slot, i) in out.iter_mut().zip(Ones(mask)) {
            *slot = values[i];
        }
    }
}
