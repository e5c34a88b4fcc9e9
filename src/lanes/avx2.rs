//! AVX2: [`Lanes`] is one or two registers, and popcounts are nibble look-ups.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::packer::SoftPacker;
use super::portable::Portable;
use super::x86::{FAST_PEXT, has_avx2_and_bit_instructions};
use super::{Block, Isa, Lanes, WITH_BIT};

/// Without `PEXT`, it does without that instruction, which some processors have only in microcode.
#[derive(Clone, Copy)]
pub struct Avx2<const PEXT: bool = true>(());

impl<const PEXT: bool> Avx2<PEXT> {
    pub fn detect() -> Option<Self> {
        (has_avx2_and_bit_instructions() && (!PEXT || *FAST_PEXT)).then_some(Self(()))
    }

    /// # Safety
    /// Needs the instructions.
    #[inline(always)]
    pub unsafe fn assume() -> Self {
        Self(())
    }
}

/// `SHARED[byte][half][nibble]` is the number of bits that a nibble shares with half of the byte.
const SHARED: &[[[u8; 16]; 2]; 256] = &{
    let (mut table, mut i) = ([[[0; 16]; 2]; 256], 0usize);
    while i < 256 * 32 {
        let (byte, half, nibble) = (i / 32, i / 16 % 2, i % 16);
        table[byte][half][nibble] = (byte >> (4 * half) & nibble).count_ones() as u8;
        i += 1;
    }
    table
};

/// `POSITIONS[mask]` lists the set bits of `mask`, one in each byte.
static POSITIONS: [u64; 256] = {
    let (mut table, mut mask) = ([0; 256], 1usize);
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    table
};

const BIT_OF_BYTE: i64 = 0x8040_2010_0804_0201_u64 as i64;

#[inline(always)]
fn register<const N: usize>(lanes: &Lanes<N>, i: usize) -> __m256i {
    cast(lanes.0.as_chunks::<32>().0[i])
}

/// Applies an expression to the matching registers of its operands, which have `$n` lanes.
macro_rules! per_register {
    ($n:tt, |$($operand:ident),+| $body:expr) => {{
        let mut out = Lanes::<$n>::ZERO;
        for i in 0..$n / 32 {
            $(let $operand = register(&$operand, i);)+
            out.0.as_chunks_mut::<32>().0[i] = cast($body);
        }
        out
    }};
}

/// # Safety
/// Needs AVX2.
#[inline(always)]
unsafe fn to_mask<const N: usize>(flags: Lanes<N>) -> u64 {
    let mut mask = 0;
    for i in 0..N / 32 {
        // SAFETY: the caller has the instructions.
        mask |= u64::from(unsafe { _mm256_movemask_epi8(register(&flags, i)) } as u32) << (32 * i);
    }
    mask
}

/// Bits as lanes of 0 and 255.
///
/// # Safety
/// Needs AVX2.
#[inline(always)]
unsafe fn spread<const N: usize>(mask: u64) -> Lanes<N> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let byte: Lanes<N> =
        Lanes::from_words([0, EACH, 2 * EACH, 3 * EACH, 4 * EACH, 5 * EACH, 6 * EACH, 7 * EACH]).resized();
    // SAFETY: the caller has the instructions.
    unsafe {
        let (mask, bit) = (_mm256_set1_epi64x(mask as i64), _mm256_set1_epi64x(BIT_OF_BYTE));
        per_register!(N, |byte| _mm256_cmpeq_epi8(
            _mm256_and_si256(_mm256_shuffle_epi8(mask, byte), bit),
            bit
        ))
    }
}

/// # Safety
/// Needs AVX2.
#[inline(always)]
pub unsafe fn max_byte(bytes: __m256i) -> u8 {
    // SAFETY: the caller has the instructions.
    unsafe {
        let half = _mm_max_epu8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256(bytes, 1));
        let flipped = _mm_xor_si128(half, _mm_set1_epi8(-1));
        !(_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu8(flipped, _mm_srli_epi16(flipped, 8)))) as u8)
    }
}

/// # Safety
/// Needs AVX2.
#[inline(always)]
unsafe fn look_up<const N: usize>(table: [u8; 16], nibbles: Lanes<N>) -> Lanes<N> {
    // SAFETY: the caller has the instructions.
    unsafe {
        per_register!(N, |nibbles| _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(cast(table)), nibbles))
    }
}

/// The bytes of the low or the high `half` of 32 words, by columns.
///
/// # Safety
/// Needs AVX2.
#[inline(always)]
unsafe fn four_columns(fours: &[__m256; 8], half: usize) -> [__m256i; 4] {
    const BY_BYTE: [[u8; 16]; 2] = [[0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15]; 2];
    // SAFETY: the caller has the instructions.
    unsafe {
        // Word j of each is byte j of eight rows.
        let mut eights = [_mm256_setzero_si256(); 4];
        for (eight, &[a, b]) in eights.iter_mut().zip(fours.as_chunks().0) {
            let halves =
                if half == 0 { _mm256_shuffle_ps(a, b, 0x88) } else { _mm256_shuffle_ps(a, b, 0xDD) };
            let by_byte = _mm256_shuffle_epi8(_mm256_permute4x64_epi64(cast(halves), 0xD8), cast(BY_BYTE));
            *eight = _mm256_permutevar8x32_epi32(by_byte, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
        }
        let [a, b, c, d] = eights;
        let (even, odd) = (
            [_mm256_unpacklo_epi64(a, b), _mm256_unpacklo_epi64(c, d)],
            [_mm256_unpackhi_epi64(a, b), _mm256_unpackhi_epi64(c, d)],
        );
        [
            _mm256_permute2x128_si256(even[0], even[1], 0x20),
            _mm256_permute2x128_si256(odd[0], odd[1], 0x20),
            _mm256_permute2x128_si256(even[0], even[1], 0x31),
            _mm256_permute2x128_si256(odd[0], odd[1], 0x31),
        ]
    }
}

/// For each four weights, the sums of their sixteen subsets.
///
/// # Safety
/// Needs AVX2.
#[inline(always)]
pub unsafe fn subset_sums<const N: usize>(weights: Lanes<N>) -> [__m128i; 16] {
    /// `PICKS[b]` shuffles weight `b` of eight, or weight `b + 4` in the high half, into the subsets that have it.
    const PICKS: [[u8; 32]; 4] = {
        let (mut picks, mut i) = ([[0x80; 32]; 4], 0);
        while i < 128 {
            let (bit, lane) = (i / 32, i % 32);
            if lane >> bit & 1 == 1 {
                picks[bit][lane] = (bit + lane / 16 * 4) as u8;
            }
            i += 1;
        }
        picks
    };
    // SAFETY: the caller has the instructions.
    unsafe {
        let mut tables = [_mm256_setzero_si256(); 8];
        for (table, &eight) in tables.iter_mut().zip(weights.0.as_chunks::<8>().0) {
            let eight = _mm256_set1_epi64x(i64::from_le_bytes(eight));
            for pick in PICKS {
                *table = _mm256_add_epi8(*table, _mm256_shuffle_epi8(eight, cast(pick)));
            }
        }
        cast(tables)
    }
}

/// The subsets within one register that have one of its eight things added.
///
/// # Safety
/// Needs AVX2.
#[inline(always)]
unsafe fn one_larger_in_half(a: __m256i) -> __m256i {
    // SAFETY: the caller has the instructions.
    unsafe {
        let shifted = [
            _mm256_and_si256(_mm256_slli_epi64(a, 1), _mm256_set1_epi64x(WITH_BIT[0] as i64)),
            _mm256_and_si256(_mm256_slli_epi64(a, 2), _mm256_set1_epi64x(WITH_BIT[1] as i64)),
            _mm256_and_si256(_mm256_slli_epi64(a, 4), _mm256_set1_epi64x(WITH_BIT[2] as i64)),
            _mm256_slli_epi16(a, 8),
            _mm256_slli_epi32(a, 16),
            _mm256_slli_epi64(a, 32),
            _mm256_bslli_epi128(a, 8),
        ];
        let mut out = _mm256_permute2x128_si256(a, a, 0x08);
        for part in shifted {
            out = _mm256_or_si256(out, part);
        }
        out
    }
}

// Each block here is unsafe only because it needs the instructions, and `self` is proof of them.
#[allow(clippy::undocumented_unsafe_blocks)]
impl<const PEXT: bool> Isa for Avx2<PEXT> {
    type Packer = SoftPacker;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn with_instructions<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        unsafe { with_instructions(body) }
    }

    #[inline(always)]
    fn add<const N: usize>(self, a: Lanes<N>, b: Lanes<N>) -> Lanes<N> {
        unsafe { per_register!(N, |a, b| _mm256_adds_epu8(a, b)) }
    }

    #[inline(always)]
    fn increment<const N: usize>(self, a: Lanes<N>, mask: u64) -> Lanes<N> {
        unsafe {
            let flags = spread::<N>(mask);
            per_register!(N, |a, flags| _mm256_adds_epu8(a, _mm256_abs_epi8(flags)))
        }
    }

    #[inline(always)]
    fn above<const N: usize>(self, a: Lanes<N>, n: u8) -> u64 {
        unsafe {
            let at_most =
                per_register!(N, |a| _mm256_cmpeq_epi8(_mm256_min_epu8(a, _mm256_set1_epi8(n as i8)), a));
            to_mask(at_most) ^ Lanes::<N>::ALL
        }
    }

    #[inline(always)]
    fn equal<const N: usize>(self, a: Lanes<N>, n: u8) -> u64 {
        unsafe { to_mask(per_register!(N, |a| _mm256_cmpeq_epi8(a, _mm256_set1_epi8(n as i8)))) }
    }

    #[inline(always)]
    fn max<const N: usize>(self, a: Lanes<N>, mask: u64) -> u8 {
        unsafe {
            let flags = spread::<N>(mask);
            let chosen = per_register!(N, |a, flags| _mm256_and_si256(a, flags));
            max_byte(_mm256_max_epu8(register(&chosen, 0), register(&chosen, N / 32 - 1)))
        }
    }

    #[inline(always)]
    fn byte_columns<const N: usize>(self, rows: &[u64; 64]) -> [Lanes<N>; 8] {
        let mut columns = [Lanes::ZERO; 8];
        for (i, rows) in rows[..N].as_chunks::<32>().0.iter().enumerate() {
            let fours: [__m256; 8] = cast(*rows);
            for half in 0..N / 32 {
                for (column, bytes) in
                    columns[4 * half..].iter_mut().zip(unsafe { four_columns(&fours, half) })
                {
                    column.0.as_chunks_mut::<32>().0[i] = cast(bytes);
                }
            }
        }
        columns
    }

    #[inline(always)]
    fn fill_block<const N: usize>(self, block: &mut Block<N>, rows: &[u64; 64]) {
        for (j, &bytes) in self.byte_columns::<N>(rows)[..N / 8].iter().enumerate() {
            block[j] = bytes;
            unsafe {
                let nibble = _mm256_set1_epi8(15);
                block[8 + 2 * j] = per_register!(N, |bytes| _mm256_and_si256(bytes, nibble));
                block[9 + 2 * j] =
                    per_register!(N, |bytes| _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble));
            }
        }
    }

    #[inline(always)]
    fn count_shared<const N: usize>(self, block: &Block<N>, set: u64) -> Lanes<N> {
        let (mut low, mut high) = (Lanes::ZERO, Lanes::ZERO);
        // The compiler leaves a loop of this size rolled up.
        macro_rules! for_bytes {
            ($($j:literal)+) => {$(
                if $j < N / 8 {
                    let [for_low, for_high] = SHARED[usize::from((set >> (8 * $j)) as u8)];
                    low = self.add(low, unsafe { look_up(for_low, block[8 + 2 * $j]) });
                    high = self.add(high, unsafe { look_up(for_high, block[9 + 2 * $j]) });
                }
            )+};
        }
        for_bytes!(0 1 2 3 4 5 6 7);
        self.add(low, high)
    }

    #[inline(always)]
    fn any_shared<const N: usize>(self, block: &Block<N>, set: u64) -> u64 {
        let mut shared = Lanes::<N>::ZERO;
        unsafe {
            let set = _mm256_set1_epi64x(set as i64);
            for (j, &column) in block[..N / 8].iter().enumerate() {
                let byte = _mm256_shuffle_epi8(set, _mm256_set1_epi8(j as i8));
                shared = per_register!(N, |shared, column| _mm256_or_si256(
                    shared,
                    _mm256_and_si256(column, byte)
                ));
            }
        }
        self.equal(shared, 0) ^ Lanes::<N>::ALL
    }

    #[inline(always)]
    fn add_weights<const N: usize>(self, sums: &mut [[u16; N]], blocks: &[Block<N>], weights: Lanes<N>) {
        unsafe {
            let tables = subset_sums(weights);
            for (sums, block) in sums.iter_mut().zip(blocks) {
                for (i, sums) in sums.as_chunks_mut::<32>().0.iter_mut().enumerate() {
                    // The odd bytes are added twice: in the high halves of `both`, and on their own.
                    let (mut both, mut odd) = (_mm256_setzero_si256(), _mm256_setzero_si256());
                    for (column, &table) in block[8..8 + N / 4].iter().zip(&tables) {
                        let bytes =
                            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), register(column, i));
                        (both, odd) = (
                            _mm256_add_epi16(both, bytes),
                            _mm256_add_epi16(odd, _mm256_srli_epi16(bytes, 8)),
                        );
                    }
                    let even = _mm256_sub_epi16(both, _mm256_slli_epi16(odd, 8));
                    let (low, high) = (_mm256_unpacklo_epi16(even, odd), _mm256_unpackhi_epi16(even, odd));
                    let [first, second]: [__m256i; 2] = cast(*sums);
                    *sums = cast([
                        _mm256_add_epi16(first, _mm256_permute2x128_si256(low, high, 0x20)),
                        _mm256_add_epi16(second, _mm256_permute2x128_si256(low, high, 0x31)),
                    ]);
                }
            }
        }
    }

    #[inline(always)]
    fn and(self, a: Lanes, b: Lanes) -> Lanes {
        unsafe { per_register!(64, |a, b| _mm256_and_si256(a, b)) }
    }

    #[inline(always)]
    fn or(self, a: Lanes, b: Lanes) -> Lanes {
        unsafe { per_register!(64, |a, b| _mm256_or_si256(a, b)) }
    }

    #[inline(always)]
    fn minus(self, a: Lanes, b: Lanes) -> Lanes {
        unsafe { per_register!(64, |a, b| _mm256_andnot_si256(b, a)) }
    }

    #[inline(always)]
    fn count_ones(self, a: Lanes) -> u32 {
        let mut total = 0;
        for word in a.words() {
            total += word.count_ones();
        }
        total
    }

    #[inline(always)]
    fn one_larger(self, a: Lanes) -> Lanes {
        let [low, high]: [__m256i; 2] = cast(a);
        cast(unsafe { [one_larger_in_half(low), _mm256_or_si256(one_larger_in_half(high), low)] })
    }

    #[inline(always)]
    fn packer(self, mask: u64) -> SoftPacker {
        if PEXT { SoftPacker::unprepared(mask) } else { SoftPacker::new(mask) }
    }

    #[inline(always)]
    fn pack(self, packer: &SoftPacker, word: u64) -> u64 {
        if PEXT { unsafe { _pext_u64(word, packer.mask) } } else { packer.pack(word) }
    }

    #[inline(always)]
    fn unpack(self, packer: &SoftPacker, word: u64) -> u64 {
        if PEXT { unsafe { _pdep_u64(word, packer.mask) } } else { packer.unpack(word) }
    }

    #[inline(always)]
    fn least_bits(self, word: u64, n: u32) -> u64 {
        if PEXT { unsafe { _pdep_u64(_bzhi_u64(!0, n), word) } } else { Portable.least_bits(word, n) }
    }

    #[inline(always)]
    fn pick_bits(self, word: u64, positions: Lanes) -> u64 {
        unsafe {
            let (word, bits) = (_mm256_set1_epi64x(word as i64), _mm256_set1_epi64x(BIT_OF_BYTE));
            let seven = _mm256_set1_epi8(7);
            to_mask(per_register!(64, |positions| {
                let byte =
                    _mm256_shuffle_epi8(word, _mm256_and_si256(_mm256_srli_epi16(positions, 3), seven));
                let bit = _mm256_shuffle_epi8(bits, _mm256_and_si256(positions, seven));
                _mm256_cmpeq_epi8(_mm256_and_si256(byte, bit), bit)
            }))
        }
    }

    #[inline(always)]
    fn select(self, values: &[u32; 64], mask: u64, out: &mut [u32]) {
        let mut len = 0;
        for (&eight, mask) in values.as_chunks::<8>().0.iter().zip(mask.to_le_bytes()) {
            let chosen = unsafe {
                let positions = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(POSITIONS[usize::from(mask)] as i64));
                _mm256_permutevar8x32_epi32(cast(eight), positions)
            };
            out[len..len + 8].copy_from_slice(&cast::<_, [u32; 8]>(chosen));
            len += mask.count_ones() as usize;
        }
    }
}
