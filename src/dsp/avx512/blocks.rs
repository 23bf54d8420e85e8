//! Blocks as masks, and in another order.
//!
//! Packed with saturation, a block is 64 bytes that keep each coefficient's sign and whether it is zero.
//! One permute puts those in any order, and one test of them is the mask.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use super::{Halves, permute_words};
use crate::dsp::common::blocks::{Refinement, Turn};
use crate::dsp::{Block, UNZIGZAG, ZIGZAG};

const ZIGZAG_WORDS: [u16; 64] = table!([u16; 64], |index| ZIGZAG[index] as u16);

kernel!(
    #[cfg(any(feature = "capi", test))]
    pub(in crate::dsp) fn to_zigzag(_proof: Avx512, natural: &[Block], out: &mut [Block]) {
        for (natural, out) in natural.iter().zip(out) {
            *out = cast(permute_words(cast(*natural), ZIGZAG_WORDS));
        }
    }
);

kernel!(
    pub(in crate::dsp) fn fetch_turned(
        _proof: Avx512,
        natural: &[Block],
        places: &[u32],
        turn: Turn,
        out: &mut [Block],
    ) {
        const TRANSPOSED: [u16; 64] =
            table!([u16; 64], |index| ZIGZAG_WORDS[index] % 8 * 8 + ZIGZAG_WORDS[index] / 8);
        let sources = if turn.transposes { TRANSPOSED } else { ZIGZAG_WORDS };
        let signs: Halves = cast(*turn.zigzag_signs());
        for (&place, out) in places.iter().zip(out) {
            let [low, high] = permute_words(cast(natural[place as usize]), sources);
            *out = cast([_mm512_mullo_epi16(low, signs[0]), _mm512_mullo_epi16(high, signs[1])]);
        }
    }
);

/// Where packing a block's two vectors into bytes leaves word `index`.
const fn packed_at(index: u8) -> u8 {
    index % 32 / 8 * 16 + index / 32 * 8 + index % 8
}

kernel!(
    pub(in crate::dsp) fn find_history(_proof: Avx512, blocks: &[Block], out: &mut [Refinement]) {
        const SOURCES: [u8; 64] = table!([u8; 64], |bit| packed_at(ZIGZAG[63 - bit]));
        for (block, out) in blocks.iter().zip(out) {
            let [low, high]: Halves = cast(*block);
            let bytes = _mm512_permutexvar_epi8(cast(SOURCES), _mm512_packs_epi16(low, high));
            out.history = _mm512_test_epi8_mask(bytes, bytes);
        }
    }
);

kernel!(
    pub(in crate::dsp) fn refine(
        _proof: Avx512,
        blocks: &mut [Block],
        refinements: &[Refinement],
        step: i16,
    ) {
        const BITS: [u8; 64] = table!([u8; 64], |index| 63 - UNZIGZAG[index]);
        let in_row_order =
            |mask: u64| _mm512_bitshuffle_epi64_mask(_mm512_set1_epi64(mask as i64), cast(BITS));
        let (up, down) = (_mm512_set1_epi16(step), _mm512_set1_epi16(-step));
        for (block, refinement) in blocks.iter_mut().zip(refinements) {
            let corrected = in_row_order(refinement.corrected);
            let (fresh, positive) =
                (in_row_order(refinement.fresh), in_row_order(refinement.positive));
            let mut halves: Halves = cast(*block);
            for (index, values) in halves.iter_mut().enumerate() {
                let part = |mask: u64| (mask >> (32 * index)) as u32;
                let lacking = _mm512_mask_testn_epi16_mask(part(corrected), *values, up);
                let outwards = _mm512_mask_blend_epi16(_mm512_movepi16_mask(*values), up, down);
                let kept = _mm512_mask_add_epi16(*values, lacking, *values, outwards);
                *values = _mm512_mask_blend_epi16(
                    part(fresh),
                    kept,
                    _mm512_mask_blend_epi16(part(positive), down, up),
                );
            }
            *block = cast(halves);
        }
    }
);

kernel!(
    pub(in crate::dsp) fn find_refinements(
        _proof: Avx512,
        blocks: &[Block],
        step: u16,
        out: &mut [Refinement],
    ) {
        const BACKWARDS: [u8; 64] = table!([u8; 64], |bit| packed_at(63 - bit as u8));
        let (bit, above) =
            (_mm512_set1_epi16(step as i16), _mm512_set1_epi16((2 * step).wrapping_neg() as i16));
        for (block, out) in blocks.iter().zip(out) {
            let [low, high]: Halves = cast(*block);
            let bytes =
                |low, high| _mm512_permutexvar_epi8(cast(BACKWARDS), _mm512_packs_epi16(low, high));
            let has_any = |bits| {
                let kept = |values| _mm512_and_si512(_mm512_abs_epi16(values), bits);
                let bytes = bytes(kept(low), kept(high));
                _mm512_test_epi8_mask(bytes, bytes)
            };
            *out = Refinement::from_masks(
                has_any(above),
                has_any(bit),
                _mm512_movepi8_mask(bytes(low, high)),
            );
        }
    }
);
