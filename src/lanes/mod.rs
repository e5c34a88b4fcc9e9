//! The vector operations that the search is written over, with one file per instruction set.
//!
//! A value of an [`Isa`] type is proof that the processor has those instructions. Code that is
//! generic over it must be `#[inline(always)]` all the way up to an [`Isa::enter`], which compiles
//! it with the instructions enabled.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod choice;
#[cfg(target_arch = "aarch64")]
mod neon;
mod packer;
mod portable;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use bytemuck::{Pod, Zeroable};

pub use choice::{InstructionSet, WithIsa};

/// Asks for the cache line of an item that will be wanted soon, or does nothing if there is none.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub fn prefetch<T>(items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it is only a hint, valid for any address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
            items.as_ptr().wrapping_add(index).cast(),
        );
    }
}

/// A saturating counter for each of 32 or 64 vertices, or a set of 512 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Zeroable)]
#[repr(C, align(32))]
pub struct Lanes<const N: usize = 64>(pub [u8; N]);

// SAFETY: every bit pattern is valid, and these two sizes leave no padding.
unsafe impl Pod for Lanes<32> {}
// SAFETY: as above.
unsafe impl Pod for Lanes<64> {}

impl<const N: usize> Lanes<N> {
    pub const ZERO: Self = Self([0; N]);
    pub const FULL: Self = Self([!0; N]);
    /// A bit for each lane.
    #[cfg(any(test, target_arch = "x86_64"))]
    pub const ALL: u64 = u64::MAX >> (64 - N);

    /// The lanes that both widths have, and then zeros.
    #[inline(always)]
    fn resized<const M: usize>(self) -> Lanes<M> {
        let mut lanes = Lanes::ZERO;
        lanes.0[..N.min(M)].copy_from_slice(&self.0[..N.min(M)]);
        lanes
    }
}

impl Lanes {
    #[inline(always)]
    pub fn words(self) -> [u64; 8] {
        bytemuck::cast(self)
    }

    #[inline(always)]
    pub const fn from_words(words: [u64; 8]) -> Self {
        // SAFETY: both are 64 bytes in which every bit pattern is valid.
        unsafe { std::mem::transmute::<[u64; 8], Self>(words) }
    }
}

#[cfg(target_endian = "big")]
compile_error!("lanes are read both as bytes and as words, which assumes a little-endian processor");

/// N rows of N bits, by columns. Lane `r` of entry `j` is byte `j` of row `r`. Where the instruction
/// set counts bits by looking nibbles up, that of entry `8 + j` is nibble `j`.
pub type Block<const N: usize> = [Lanes<N>; 24];

/// `WITH_BIT[i]` has the bit positions of a word whose number has bit `i` set.
const WITH_BIT: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// Byte `r` of `RANKS_IN_BYTE[bits]` is how many of the bits have `r` ones in their position.
static RANKS_IN_BYTE: [u32; 256] = {
    let (mut table, mut bits) = ([0; 256], 1usize);
    while bits < 256 {
        table[bits] = table[bits & (bits - 1)] + (1 << (8 * bits.trailing_zeros().count_ones()));
        bits += 1;
    }
    table
};

/// How many entries past its results [`Isa::select`] may overwrite.
pub const SELECT_SPILL: usize = 16;

/// The greatest weight that [`Isa::add_weights`] takes: four of them fit a byte.
pub const MAX_WEIGHT: u8 = 63;

/// An instruction set. Wherever a `u64` goes with [`Lanes`], bit `i` stands for lane `i`.
pub trait Isa: Copy + Send + 'static {
    /// A mask, prepared for [`pack`](Self::pack) and [`unpack`](Self::unpack).
    type Packer: Copy;

    /// Calls `body`, which must be `#[inline(always)]`, in a function that has the instructions.
    fn enter<R>(self, body: impl FnOnce() -> R) -> R;

    /// Saturating addition.
    fn add<const N: usize>(self, a: Lanes<N>, b: Lanes<N>) -> Lanes<N>;
    /// Adds one to the lanes in `mask`, saturating.
    fn increment<const N: usize>(self, a: Lanes<N>, mask: u64) -> Lanes<N>;
    /// The lanes greater than `n`.
    fn above<const N: usize>(self, a: Lanes<N>, n: u8) -> u64;
    /// The lanes equal to `n`.
    fn equal<const N: usize>(self, a: Lanes<N>, n: u8) -> u64;
    /// The greatest of the lanes in `mask`, or 0.
    fn max<const N: usize>(self, a: Lanes<N>, mask: u64) -> u8;
    /// For each row, how many bits it shares with `set`.
    fn count_shared<const N: usize>(self, block: &Block<N>, set: u64) -> Lanes<N>;
    /// The first N bits of the first N rows, by byte columns.
    fn byte_columns<const N: usize>(self, rows: &[u64; 64]) -> [Lanes<N>; 8];

    fn and(self, a: Lanes, b: Lanes) -> Lanes;
    fn or(self, a: Lanes, b: Lanes) -> Lanes;
    /// The bits of `a` that are not in `b`.
    fn minus(self, a: Lanes, b: Lanes) -> Lanes;
    /// The number of bits set, of all 512.
    fn count_ones(self, a: Lanes) -> u32;
    /// Reads a bit's position as a subset of nine things, and returns the subsets that are one of
    /// `a` with one thing added.
    fn one_larger(self, a: Lanes) -> Lanes;

    fn packer(self, mask: u64) -> Self::Packer;
    /// Moves the bits of `word` under the mask to the low end (`pext`).
    fn pack(self, packer: &Self::Packer, word: u64) -> u64;
    /// Spreads the low bits of `word` over the mask (`pdep`).
    fn unpack(self, packer: &Self::Packer, word: u64) -> u64;
    /// Bit `i` of the result is the bit of `word` at `positions[i]`, which is below 64.
    fn pick_bits(self, word: u64, positions: Lanes) -> u64;
    /// Copies the `values` in `mask` to the start of `out`, which needs [`SELECT_SPILL`] more room.
    fn select(self, values: &[u32; 64], mask: u64, out: &mut [u32]);

    /// Reads positions as [`one_larger`](Self::one_larger) does, and counts the subsets by size.
    #[inline(always)]
    fn count_by_rank(self, a: Lanes) -> [u8; 10] {
        // One byte for each size; there are at most 126 subsets of a size.
        let mut counts = 0u128;
        for byte in Ones(self.above(a, 0)) {
            counts += u128::from(RANKS_IN_BYTE[usize::from(a.0[byte])]) << (8 * byte.count_ones());
        }
        *counts.to_le_bytes().first_chunk().expect("there are sixteen")
    }

    /// Adds to the sum of each row of each block the `weights` of the bits that it has.
    #[inline(always)]
    fn add_weights<const N: usize>(self, sums: &mut [[u16; N]], blocks: &[Block<N>], weights: Lanes<N>) {
        for bit in 0..=MAX_WEIGHT.ilog2() {
            let plane = self.above(Lanes(weights.0.map(|weight| weight & 1 << bit)), 0);
            for (sums, block) in sums.iter_mut().zip(blocks).filter(|_| plane != 0) {
                for (sum, count) in sums.iter_mut().zip(self.count_shared(block, plane).0) {
                    *sum += u16::from(count) << bit;
                }
            }
        }
    }

    /// The `n` lowest of the set bits. `n` is at most 64, and usually tiny.
    #[inline(always)]
    fn least_bits(self, word: u64, n: u32) -> u64 {
        word ^ (0..n).fold(word, |rest, _| rest & rest.wrapping_sub(1))
    }

    /// Fills a block from the low N bits of the first N rows.
    #[inline(always)]
    fn fill_block<const N: usize>(self, block: &mut Block<N>, rows: &[u64; 64]) {
        block[..N / 8].copy_from_slice(&self.byte_columns(rows)[..N / 8]);
    }

    /// The rows that share a bit with `set`.
    #[inline(always)]
    fn any_shared<const N: usize>(self, block: &Block<N>, set: u64) -> u64 {
        self.above(self.count_shared(block, set), 0)
    }

    #[inline(always)]
    fn transpose(self, rows: &[u64; 64]) -> [u64; 64] {
        let block = self.byte_columns::<64>(rows);
        let mut columns = [0; 64];
        for (j, &bytes) in block.iter().enumerate() {
            for bit in 0..8 {
                columns[8 * j + bit] = !self.equal(self.and(bytes, Lanes([1 << bit; 64])), 0);
            }
        }
        columns
    }
}

/// [`Isa::byte_columns`] from `unzip`, which gives the even and the odd bytes of two vectors.
#[inline(always)]
fn columns_by_unzipping<const N: usize>(
    rows: &[u64; 64],
    unzip: impl Fn(Lanes<N>, Lanes<N>) -> (Lanes<N>, Lanes<N>),
) -> [Lanes<N>; 8] {
    let mut columns = [Lanes::ZERO; 8];
    for (column, rows) in columns.iter_mut().zip(rows.chunks_exact(N / 8)) {
        column.0.copy_from_slice(bytemuck::cast_slice(rows));
    }
    // Each round rotates a byte's index right by one bit, from (row, column) to (column, row).
    for _ in 0..3 {
        let before = columns;
        for i in 0..4 {
            (columns[i], columns[i + 4]) = unzip(before[2 * i], before[2 * i + 1]);
        }
    }
    columns
}

/// The positions of the set bits of a word, ascending.
#[derive(Clone, Copy)]
pub struct Ones(pub u64);

impl Iterator for Ones {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let position = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(position)
    }
}
