//! From blocks to tokens, by compressing vectors.
//!
//! One instruction packs the positions that a block's mask selects, and a second fetches the
//! coefficients at those positions. Sizes come from a count of leading zeros, which exists only for
//! 32-bit lanes: so the even and the odd words are counted apart, and joined again.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx512, kernel};

use super::Halves;
use crate::dsp::Block;
use crate::dsp::common::tokens::{Compactor, HEAD, LIST_ROOM, List};
use crate::dsp::vector::{load, store};

kernel!(
    #[inline]
    fn significant(_proof: Avx512, block: &Block, shift: u8) -> u64 {
        let [low, high]: Halves = cast(*block);
        let bits = _mm512_set1_epi16(-1 << shift);
        let mask = |values| _mm512_test_epi16_mask(_mm512_abs_epi16(values), bits);
        _mm512_kunpackd(mask(high).into(), mask(low).into())
    }
);

kernel!(
    #[inline]
    fn compact(
        _proof: Avx512,
        block: &Block,
        mask: u64,
        tag: u8,
        values: &mut Block,
        tags: &mut [u8; 64],
    ) {
        const POSITIONS: [u8; 64] = table!([u8; 64], |position| position as u8);
        let [low, high]: Halves = cast(*block);
        // Compressing into a register and then storing is fast on every processor. A permute of
        // words ignores the slot's bits, so the tags also serve to fetch the values.
        let all = _mm512_or_si512(cast(POSITIONS), _mm512_set1_epi8(tag as i8));
        let kept = _mm512_maskz_compress_epi8(mask, all);
        let mut write = |at: usize, kept: __m256i| {
            store(tags, at, kept);
            store(values, at, _mm512_permutex2var_epi16(low, _mm512_cvtepu8_epi16(kept), high));
        };
        write(0, _mm512_castsi512_si256(kept));
        if mask.count_ones() > 32 {
            write(32, _mm512_extracti64x4_epi64::<1>(kept));
        }
    }
);

impl Compactor for Avx512 {
    #[inline(always)]
    fn significant(self, block: &Block, shift: u8) -> u64 {
        significant(self, block, shift)
    }

    #[inline(always)]
    fn compact(self, block: &Block, mask: u64, tag: u8, values: &mut Block, tags: &mut [u8; 64]) {
        compact(self, block, mask, tag, values, tags);
    }
}

kernel!(
    pub(in crate::dsp) fn form(
        _proof: Avx512,
        list: &List,
        symbols: &mut [u16; LIST_ROOM],
        extras: &mut [u16; LIST_ROOM],
    ) {
        let splat = |value: u16| _mm512_set1_epi16(value as i16);
        for at in (0..list.len.min(LIST_ROOM - 64)).step_by(32) {
            let values = load(list.values, at);
            let tags = _mm512_cvtepu8_epi16(load(list.tags, at + 1));
            let previous = _mm512_cvtepu8_epi16(load(list.tags, at));
            let in_band = _mm512_cmpneq_epi16_mask(
                _mm512_and_si512(tags, splat(63)),
                splat(list.head_position.into()),
            );
            let whole = _mm512_min_epu16(_mm512_abs_epi16(values), splat(0x7FFF));
            let magnitude = _mm512_mask_srlv_epi16(whole, in_band, whole, splat(list.shift.into()));

            // A bit below each word stops its count of leading zeros at 16.
            let zeros =
                |lanes| _mm512_lzcnt_epi32(_mm512_or_si512(lanes, _mm512_set1_epi32(0x8000)));
            let zeros = _mm512_or_si512(
                zeros(_mm512_slli_epi32::<16>(magnitude)),
                _mm512_slli_epi32::<16>(zeros(magnitude)),
            );
            let flip = _mm512_srlv_epi16(_mm512_srai_epi16::<15>(values), zeros);
            store(extras, at, _mm512_xor_si512(magnitude, flip));

            let gap = _mm512_slli_epi16::<4>(_mm512_sub_epi16(tags, previous));
            let run = _mm512_and_si512(_mm512_sub_epi16(gap, splat(16)), splat(0xF0));
            let kind = _mm512_mask_blend_epi16(in_band, splat(HEAD), run);
            // From bit 6 of the tag to `SLOT_SHIFT`.
            let slot = _mm512_slli_epi16::<3>(_mm512_and_si512(tags, splat(0xC0)));
            store(
                symbols,
                at,
                _mm512_or_si512(_mm512_or_si512(slot, kind), _mm512_sub_epi16(splat(16), zeros)),
            );
        }
    }
);
