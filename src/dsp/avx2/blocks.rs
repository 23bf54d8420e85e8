//! Blocks as masks, and in another order.
//!
//! `movemask` takes the top bit of each of 32 bytes. So a test leaves its answer in the sign of each
//! word, packing with saturation keeps that sign in a byte, and two such masks are a block's. The
//! other way, a shuffle gives each coefficient the byte of the mask that has its bit, to test.

use crate::dsp::x86::*;

use bytemuck::cast;
use fearless_simd::kernel;

use super::{NONE, both_halves, load_rows, store_rows, transpose, zigzag};
use crate::dsp::common::blocks::{Refinement, Turn};
use crate::dsp::{Block, UNZIGZAG, ZIGZAG};

type Quarters = [__m256i; 4];

kernel!(
    #[cfg(any(feature = "capi", test))]
    pub(in crate::dsp) fn to_zigzag(_proof: Avx2, natural: &[Block], out: &mut [Block]) {
        for (natural, out) in natural.chunks(2).zip(out.chunks_mut(2)) {
            store_rows(zigzag(load_rows(&natural[0], &natural[natural.len() - 1])), out);
        }
    }
);

kernel!(
    pub(in crate::dsp) fn fetch_turned(
        _proof: Avx2,
        natural: &[Block],
        places: &[u32],
        turn: Turn,
        out: &mut [Block],
    ) {
        let signs = load_rows(turn.signs(), turn.signs());
        for (places, out) in places.chunks(2).zip(out.chunks_mut(2)) {
            let [first, last] = [places[0], places[places.len() - 1]];
            let mut rows = load_rows(&natural[first as usize], &natural[last as usize]);
            if turn.transposes {
                rows = transpose(rows);
            }
            for (row, signs) in rows.iter_mut().zip(signs) {
                *row = _mm256_sign_epi16(*row, signs);
            }
            store_rows(zigzag(rows), out);
        }
    }
);

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn join_masks(low: __m256i, high: __m256i) -> u64 {
    u64::from(_mm256_movemask_epi8(low) as u32) | u64::from(_mm256_movemask_epi8(high) as u32) << 32
}

kernel!(
    pub(in crate::dsp) fn find_history(_proof: Avx2, blocks: &[Block], out: &mut [Refinement]) {
        /// For each half of the mask, its share of each 16 bytes of the packed block. Packing leaves
        /// rows 0 and 2 together, then 1 and 3, 4 and 6, 5 and 7.
        const SHARES: [[[u8; 32]; 4]; 2] = table!([[[u8; 32]; 4]; 2], |half| {
            table!([[u8; 32]; 4], |part| {
                table!([u8; 32], |bit| {
                    let source = ZIGZAG[63 - 32 * half - bit];
                    let (y, x) = (source / 8, source % 8);
                    if (y / 4 * 2 + y % 2) as usize == part { y / 2 % 2 * 8 + x } else { NONE }
                })
            })
        });
        for (block, out) in blocks.iter().zip(out) {
            let [a, b, c, d]: Quarters = cast(*block);
            let parts: [__m128i; 4] = cast([_mm256_packs_epi16(a, b), _mm256_packs_epi16(c, d)]);
            let zeros = |half: usize| {
                let share = |part: usize| {
                    _mm256_shuffle_epi8(both_halves(parts[part]), cast(SHARES[half][part]))
                };
                let bytes = _mm256_or_si256(
                    _mm256_or_si256(share(0), share(1)),
                    _mm256_or_si256(share(2), share(3)),
                );
                _mm256_cmpeq_epi8(bytes, _mm256_setzero_si256())
            };
            out.history = !join_masks(zeros(0), zeros(1));
        }
    }
);

kernel!(
    pub(in crate::dsp) fn refine(
        _proof: Avx2,
        blocks: &mut [Block],
        refinements: &[Refinement],
        step: i16,
    ) {
        /// For each coefficient, the byte of a mask that has its bit, and that bit.
        const BYTES: [u16; 64] =
            table!([u16; 64], |index| (63 - UNZIGZAG[index] as u16) / 8 * 0x0101);
        const BITS: [u16; 64] = table!([u16; 64], |index| 1 << ((63 - UNZIGZAG[index]) % 8));
        let (step, zero) = (_mm256_set1_epi16(step), _mm256_setzero_si256());
        for (block, refinement) in blocks.iter_mut().zip(refinements) {
            if refinement.corrected | refinement.fresh == 0 {
                continue;
            }
            let mut quarters: Quarters = cast(*block);
            for (index, values) in quarters.iter_mut().enumerate() {
                let (bytes, bits) =
                    (cast::<_, Quarters>(BYTES)[index], cast::<_, Quarters>(BITS)[index]);
                let lacks = |mask: u64| {
                    let spread = _mm256_shuffle_epi8(_mm256_set1_epi64x(mask as i64), bytes);
                    _mm256_cmpeq_epi16(_mm256_and_si256(spread, bits), zero)
                };
                let missing = _mm256_andnot_si256(*values, step);
                let correction = _mm256_sign_epi16(
                    _mm256_andnot_si256(lacks(refinement.corrected), missing),
                    *values,
                );
                let negative = lacks(refinement.positive);
                let fresh = _mm256_sub_epi16(_mm256_xor_si256(step, negative), negative);
                *values = _mm256_blendv_epi8(
                    fresh,
                    _mm256_add_epi16(*values, correction),
                    lacks(refinement.fresh),
                );
            }
            *block = cast(quarters);
        }
    }
);

/// The signs of 64 words as bytes, in their order.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn sign_bytes([a, b, c, d]: Quarters) -> [__m256i; 2] {
    let pack = |low, high| _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(low, high));
    [pack(a, b), pack(c, d)]
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn sign_mask(words: Quarters) -> u64 {
    let [low, high] = sign_bytes(words);
    join_masks(low, high)
}

/// Has its sign bit set where the magnitude reaches `threshold`.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn reaches([a, b, c, d]: Quarters, threshold: u16) -> Quarters {
    let bias = _mm256_set1_epi16((0x8000 - threshold) as i16);
    let lift = |values| _mm256_add_epi16(_mm256_abs_epi16(values), bias);
    [lift(a), lift(b), lift(c), lift(d)]
}

kernel!(
    pub(in crate::dsp) fn find_refinements(
        _proof: Avx2,
        blocks: &[Block],
        step: u16,
        out: &mut [Refinement],
    ) {
        const BACKWARDS: [u8; 16] = table!([u8; 16], |byte| 15 - byte as u8);
        let reversed_mask = |[a, b, c, d]: Quarters| {
            let pack = |low, high| {
                let bytes =
                    _mm256_shuffle_epi8(_mm256_packs_epi16(low, high), both_halves(BACKWARDS));
                _mm256_permute4x64_epi64::<0b01_11_00_10>(bytes)
            };
            join_masks(pack(c, d), pack(a, b))
        };
        let to_sign = _mm_cvtsi32_si128(step.leading_zeros() as i32);
        for (block, out) in blocks.iter().zip(out) {
            let values: Quarters = cast(*block);
            let bit = |index: usize| _mm256_sll_epi16(_mm256_abs_epi16(values[index]), to_sign);
            *out = Refinement::from_masks(
                reversed_mask(reaches(values, 2 * step)),
                reversed_mask([bit(0), bit(1), bit(2), bit(3)]),
                reversed_mask(values),
            );
        }
    }
);
