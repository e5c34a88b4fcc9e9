//! AVX-512 with byte popcounts and permutes: [`Lanes`] is one register. 32 lanes are left to
//! the AVX2 code.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::avx2::Avx2;
use super::x86::has_avx512_for_bytes;
use super::{Block, Isa, Lanes, WITH_BIT};

#[derive(Clone, Copy)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        has_avx512_for_bytes().then_some(Self(()))
    }

    #[inline(always)]
    fn narrow(self) -> Avx2 {
        // SAFETY: `detect` has seen AVX2, and every processor with AVX-512 has a fast `pext`.
        unsafe { Avx2::assume() }
    }
}

#[inline(always)]
fn vector<const N: usize>(lanes: Lanes<N>) -> __m512i {
    // SAFETY: both are 64 bytes in which every bit pattern is valid.
    unsafe { std::mem::transmute(lanes.resized::<64>()) }
}

#[inline(always)]
fn lanes<const N: usize>(vector: __m512i) -> Lanes<N> {
    // SAFETY: as in `vector`.
    unsafe { std::mem::transmute::<__m512i, Lanes>(vector) }.resized()
}

const EVEN_BYTES: Lanes = {
    let (mut indexes, mut i) = ([0; 64], 0);
    while i < 64 {
        indexes[i] = 2 * i as u8;
        i += 1;
    }
    Lanes(indexes)
};

// Unless it says more, each block here is unsafe only because it needs the instructions, and
// `self` is proof of them.
#[allow(clippy::undocumented_unsafe_blocks)]
impl Isa for Avx512 {
    type Packer = u64;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(
            enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512bitalg,avx512vpopcntdq"
        )]
        #[target_feature(enable = "bmi1,bmi2,lzcnt,popcnt")]
        #[inline(never)]
        fn with_instructions<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        unsafe { with_instructions(body) }
    }

    #[inline(always)]
    fn add<const N: usize>(self, a: Lanes<N>, b: Lanes<N>) -> Lanes<N> {
        if N == 32 {
            return self.narrow().add(a, b);
        }
        lanes(unsafe { _mm512_adds_epu8(vector(a), vector(b)) })
    }

    #[inline(always)]
    fn increment<const N: usize>(self, a: Lanes<N>, mask: u64) -> Lanes<N> {
        if N == 32 {
            return self.narrow().increment(a, mask);
        }
        lanes(unsafe { _mm512_mask_adds_epu8(vector(a), mask, vector(a), _mm512_set1_epi8(1)) })
    }

    #[inline(always)]
    fn above<const N: usize>(self, a: Lanes<N>, n: u8) -> u64 {
        if N == 32 {
            return self.narrow().above(a, n);
        }
        unsafe { _mm512_cmpgt_epu8_mask(vector(a), _mm512_set1_epi8(n as i8)) }
    }

    #[inline(always)]
    fn equal<const N: usize>(self, a: Lanes<N>, n: u8) -> u64 {
        if N == 32 {
            return self.narrow().equal(a, n);
        }
        unsafe { _mm512_cmpeq_epi8_mask(vector(a), _mm512_set1_epi8(n as i8)) }
    }

    #[inline(always)]
    fn max<const N: usize>(self, a: Lanes<N>, mask: u64) -> u8 {
        if N == 32 {
            return self.narrow().max(a, mask);
        }
        unsafe {
            let a = _mm512_maskz_mov_epi8(mask, vector(a));
            super::avx2::max_byte(_mm256_max_epu8(_mm512_castsi512_si256(a), _mm512_extracti64x4_epi64(a, 1)))
        }
    }

    #[inline(always)]
    fn fill_block<const N: usize>(self, block: &mut Block<N>, rows: &[u64; 64]) {
        if N == 32 {
            return self.narrow().fill_block(block, rows);
        }
        block[..8].copy_from_slice(&self.byte_columns(rows));
    }

    #[inline(always)]
    fn count_shared<const N: usize>(self, block: &Block<N>, set: u64) -> Lanes<N> {
        if N == 32 {
            return self.narrow().count_shared(block, set);
        }
        unsafe {
            let everywhere = _mm512_set1_epi64(set as i64);
            let mut sums = [_mm512_setzero_si512(); 8];
            for (j, sum) in sums.iter_mut().enumerate() {
                let byte = _mm512_shuffle_epi8(everywhere, _mm512_set1_epi8(j as i8));
                *sum = _mm512_popcnt_epi8(_mm512_and_si512(vector(block[j]), byte));
            }
            // No sum passes 64. Saturating additions keep the compiler from making the tree a chain.
            for half in [4, 2, 1] {
                for j in 0..half {
                    sums[j] = _mm512_adds_epu8(sums[j], sums[j + half]);
                }
            }
            lanes(sums[0])
        }
    }

    #[inline(always)]
    fn any_shared<const N: usize>(self, block: &Block<N>, set: u64) -> u64 {
        if N == 32 {
            self.narrow().any_shared(block, set)
        } else {
            self.above(self.count_shared(block, set), 0)
        }
    }

    #[inline(always)]
    fn byte_columns<const N: usize>(self, rows: &[u64; 64]) -> [Lanes<N>; 8] {
        if N == 32 {
            return self.narrow().byte_columns(rows);
        }
        super::columns_by_unzipping(
            rows,
            #[inline(always)]
            |a: Lanes<N>, b: Lanes<N>| unsafe {
                let even = vector(EVEN_BYTES);
                let odd = _mm512_or_si512(even, _mm512_set1_epi8(1));
                let (a, b) = (vector(a), vector(b));
                (lanes(_mm512_permutex2var_epi8(a, even, b)), lanes(_mm512_permutex2var_epi8(a, odd, b)))
            },
        )
    }

    #[inline(always)]
    fn and(self, a: Lanes, b: Lanes) -> Lanes {
        lanes(unsafe { _mm512_and_si512(vector(a), vector(b)) })
    }

    #[inline(always)]
    fn or(self, a: Lanes, b: Lanes) -> Lanes {
        lanes(unsafe { _mm512_or_si512(vector(a), vector(b)) })
    }

    #[inline(always)]
    fn minus(self, a: Lanes, b: Lanes) -> Lanes {
        lanes(unsafe { _mm512_andnot_si512(vector(b), vector(a)) })
    }

    #[inline(always)]
    fn count_ones(self, a: Lanes) -> u32 {
        unsafe {
            let per_word = _mm512_cvtepi64_epi8(_mm512_popcnt_epi64(vector(a)));
            _mm_cvtsi128_si32(_mm_sad_epu8(per_word, _mm_setzero_si128())) as u32
        }
    }

    #[inline(always)]
    fn one_larger(self, a: Lanes) -> Lanes {
        unsafe {
            let a = vector(a);
            let shifted = [
                _mm512_and_si512(_mm512_slli_epi64(a, 1), _mm512_set1_epi64(WITH_BIT[0] as i64)),
                _mm512_and_si512(_mm512_slli_epi64(a, 2), _mm512_set1_epi64(WITH_BIT[1] as i64)),
                _mm512_and_si512(_mm512_slli_epi64(a, 4), _mm512_set1_epi64(WITH_BIT[2] as i64)),
                _mm512_slli_epi16(a, 8),
                _mm512_slli_epi32(a, 16),
                _mm512_slli_epi64(a, 32),
                _mm512_bslli_epi128(a, 8),
                _mm512_maskz_alignr_epi64(0b1100_1100, a, a, 6),
            ];
            let mut out = _mm512_alignr_epi64(a, _mm512_setzero_si512(), 4);
            for part in shifted {
                out = _mm512_or_si512(out, part);
            }
            lanes(out)
        }
    }

    #[inline(always)]
    fn packer(self, mask: u64) -> u64 {
        mask
    }

    #[inline(always)]
    fn pack(self, mask: &u64, word: u64) -> u64 {
        unsafe { _pext_u64(word, *mask) }
    }

    #[inline(always)]
    fn unpack(self, mask: &u64, word: u64) -> u64 {
        unsafe { _pdep_u64(word, *mask) }
    }

    #[inline(always)]
    fn least_bits(self, word: u64, n: u32) -> u64 {
        unsafe { _pdep_u64(_bzhi_u64(!0, n), word) }
    }

    #[inline(always)]
    fn pick_bits(self, word: u64, positions: Lanes) -> u64 {
        unsafe { _mm512_bitshuffle_epi64_mask(_mm512_set1_epi64(word as i64), vector(positions)) }
    }

    #[inline(always)]
    fn select(self, values: &[u32; 64], mask: u64, out: &mut [u32]) {
        let mut len = 0;
        for (i, &sixteen) in values.as_chunks::<16>().0.iter().enumerate() {
            let mask = (mask >> (16 * i)) as u16;
            let chosen = unsafe { _mm512_maskz_compress_epi32(mask, vector::<64>(cast(sixteen))) };
            out[len..len + 16].copy_from_slice(&cast::<_, [u32; 16]>(lanes::<64>(chosen)));
            len += mask.count_ones() as usize;
        }
    }
}
