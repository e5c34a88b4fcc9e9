//! Arm's NEON: [`Lanes`] is two or four registers.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::packer::SoftPacker;
use super::portable::Portable;
use super::{Block, Isa, Lanes};

#[derive(Clone, Copy)]
pub struct Neon(());

impl Neon {
    pub fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }
}

#[inline(always)]
fn quarters<const N: usize>(lanes: Lanes<N>) -> [uint8x16_t; 4] {
    // SAFETY: both are 64 bytes in which every bit pattern is valid.
    unsafe { std::mem::transmute(lanes.resized::<64>()) }
}

#[inline(always)]
fn join<const N: usize>(quarters: [uint8x16_t; 4]) -> Lanes<N> {
    // SAFETY: as in `quarters`.
    unsafe { std::mem::transmute::<[uint8x16_t; 4], Lanes>(quarters) }.resized()
}

/// With 32 lanes the last two quarters are dropped, so the compiler never works them out.
#[inline(always)]
fn zip<const N: usize>(
    a: Lanes<N>,
    b: Lanes<N>,
    combine: impl Fn(uint8x16_t, uint8x16_t) -> uint8x16_t,
) -> Lanes<N> {
    let (a, b) = (quarters(a), quarters(b));
    join([combine(a[0], b[0]), combine(a[1], b[1]), combine(a[2], b[2]), combine(a[3], b[3])])
}

const BIT_OF_BYTE: Lanes = Lanes::from_words([0x8040_2010_0804_0201; 8]);

// Each block here is unsafe only because it needs the instructions, and `self` is proof of them.
#[allow(clippy::undocumented_unsafe_blocks)]
impl Neon {
    /// Lanes of 0 and 255 as bits.
    #[inline(always)]
    fn to_mask<const N: usize>(self, flags: Lanes<N>) -> u64 {
        let [a, b, c, d] = quarters(self.and(flags.resized(), BIT_OF_BYTE));
        unsafe {
            let fours = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0)
        }
    }

    /// Lanes of 255 where byte `bytes[i]` of `word` has the bit `bits[i]`, and of 0 elsewhere.
    #[inline(always)]
    fn test_bits(self, word: u64, bytes: Lanes, bits: Lanes) -> Lanes {
        zip(bytes, bits, |bytes, bits| unsafe {
            vtstq_u8(vqtbl1q_u8(vreinterpretq_u8_u64(vdupq_n_u64(word)), bytes), bits)
        })
    }

    /// Bits as lanes of 0 and 255.
    #[inline(always)]
    fn spread(self, mask: u64) -> Lanes {
        self.test_bits(mask, cast([0u8, 1, 2, 3, 4, 5, 6, 7].map(|byte| [byte; 8])), BIT_OF_BYTE)
    }
}

#[allow(clippy::undocumented_unsafe_blocks, reason = "as above")]
impl Isa for Neon {
    type Packer = SoftPacker;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        Portable.enter(body)
    }

    #[inline(always)]
    fn add<const N: usize>(self, a: Lanes<N>, b: Lanes<N>) -> Lanes<N> {
        zip(a, b, |a, b| unsafe { vqaddq_u8(a, b) })
    }

    #[inline(always)]
    fn increment<const N: usize>(self, a: Lanes<N>, mask: u64) -> Lanes<N> {
        self.add(a, self.and(self.spread(mask), Lanes([1; 64])).resized())
    }

    #[inline(always)]
    fn above<const N: usize>(self, a: Lanes<N>, n: u8) -> u64 {
        self.to_mask(zip(a, Lanes([n; N]), |a, n| unsafe { vcgtq_u8(a, n) }))
    }

    #[inline(always)]
    fn equal<const N: usize>(self, a: Lanes<N>, n: u8) -> u64 {
        self.to_mask(zip(a, Lanes([n; N]), |a, n| unsafe { vceqq_u8(a, n) }))
    }

    #[inline(always)]
    fn max<const N: usize>(self, a: Lanes<N>, mask: u64) -> u8 {
        let [a, b, c, d] = quarters(self.and(a.resized(), self.spread(mask)));
        unsafe { vmaxvq_u8(vmaxq_u8(vmaxq_u8(a, b), vmaxq_u8(c, d))) }
    }

    #[inline(always)]
    fn count_shared<const N: usize>(self, block: &Block<N>, set: u64) -> Lanes<N> {
        let mut sums = Lanes::ZERO;
        for (&column, byte) in block[..N / 8].iter().zip(set.to_le_bytes()) {
            let shared = zip(column, Lanes([byte; N]), |column, byte| unsafe { vandq_u8(column, byte) });
            sums = zip(sums, shared, |sums, shared| unsafe { vaddq_u8(sums, vcntq_u8(shared)) });
        }
        sums
    }

    #[inline(always)]
    fn byte_columns<const N: usize>(self, rows: &[u64; 64]) -> [Lanes<N>; 8] {
        super::columns_by_unzipping(
            rows,
            #[inline(always)]
            |a: Lanes<N>, b: Lanes<N>| {
                let (a, b) = (quarters(a), quarters(b));
                let (first, second): (Lanes<N>, Lanes<N>) = match N {
                    32 => (join([a[0], b[0], a[2], b[2]]), join([a[1], b[1], a[3], b[3]])),
                    _ => (join([a[0], a[2], b[0], b[2]]), join([a[1], a[3], b[1], b[3]])),
                };
                (
                    zip(first, second, |a, b| unsafe { vuzp1q_u8(a, b) }),
                    zip(first, second, |a, b| unsafe { vuzp2q_u8(a, b) }),
                )
            },
        )
    }

    #[inline(always)]
    fn count_ones(self, a: Lanes) -> u32 {
        let [a, b, c, d] = quarters(a);
        unsafe {
            vaddlvq_u8(vaddq_u8(vaddq_u8(vcntq_u8(a), vcntq_u8(b)), vaddq_u8(vcntq_u8(c), vcntq_u8(d))))
        }
        .into()
    }

    #[inline(always)]
    fn pick_bits(self, word: u64, positions: Lanes) -> u64 {
        let bytes = zip(positions, positions, |positions, _| unsafe { vshrq_n_u8(positions, 3) });
        let bits = zip(BIT_OF_BYTE, self.and(positions, Lanes([7; 64])), |bits, within| unsafe {
            vqtbl1q_u8(bits, within)
        });
        self.to_mask(self.test_bits(word, bytes, bits))
    }

    // NEON is always on, so the compiler uses it for what gains nothing from being spelled out.

    #[inline(always)]
    fn and(self, a: Lanes, b: Lanes) -> Lanes {
        Portable.and(a, b)
    }

    #[inline(always)]
    fn or(self, a: Lanes, b: Lanes) -> Lanes {
        Portable.or(a, b)
    }

    #[inline(always)]
    fn minus(self, a: Lanes, b: Lanes) -> Lanes {
        Portable.minus(a, b)
    }

    #[inline(always)]
    fn one_larger(self, a: Lanes) -> Lanes {
        Portable.one_larger(a)
    }

    #[inline(always)]
    fn packer(self, mask: u64) -> SoftPacker {
        Portable.packer(mask)
    }

    #[inline(always)]
    fn pack(self, packer: &SoftPacker, word: u64) -> u64 {
        Portable.pack(packer, word)
    }

    #[inline(always)]
    fn unpack(self, packer: &SoftPacker, word: u64) -> u64 {
        Portable.unpack(packer, word)
    }

    #[inline(always)]
    fn select(self, values: &[u32; 64], mask: u64, out: &mut [u32]) {
        Portable.select(values, mask, out)
    }
}
