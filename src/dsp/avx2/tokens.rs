//! From blocks to tokens, by table-driven shuffles of eight coefficients.
//!
//! AVX2 cannot count leading zeros, but a byte shuffle is a lookup in a table of sixteen. So the size
//! of a magnitude is looked up for each of its four nibbles, and the largest answer wins.

use crate::dsp::x86::*;

use bytemuck::cast;
use fearless_simd::{Avx2, kernel};

use super::blocks::{join_masks, reaches, sign_bytes, sign_mask};
use super::both_halves;
use crate::dsp::Block;
use crate::dsp::common::tokens::{Compactor, HEAD, LIST_ROOM, List, compact_by_eights};
use crate::dsp::vector::{load, store};

kernel!(
    #[inline]
    fn significant(_proof: Avx2, block: &Block, shift: u8) -> u64 {
        sign_mask(reaches(cast(*block), 1 << shift))
    }
);

kernel!(
    #[inline]
    fn nonzero(_proof: Avx2, block: &Block) -> u64 {
        // Packing saturates, so it makes no zeros.
        let [low, high] = sign_bytes(cast(*block));
        let zeros = |bytes| _mm256_cmpeq_epi8(bytes, _mm256_setzero_si256());
        !join_masks(zeros(low), zeros(high))
    }
);

impl Compactor for Avx2 {
    #[inline(always)]
    fn significant(self, block: &Block, shift: u8) -> u64 {
        significant(self, block, shift)
    }

    #[inline(always)]
    fn nonzero(self, block: &Block) -> u64 {
        nonzero(self, block)
    }

    #[inline(always)]
    fn compact(self, block: &Block, mask: u64, tag: u8, values: &mut Block, tags: &mut [u8; 64]) {
        compact_by_eights(self, block, mask, tag, values, tags);
    }
}

/// The size in bits of a nibble that has `below` bits under it.
const fn nibble_sizes(below: u8) -> [u8; 16] {
    table!([u8; 16], |nibble| if nibble == 0 { 0 } else { below + 1 + nibble.ilog2() as u8 })
}

kernel!(
    pub(in crate::dsp) fn form(
        _proof: Avx2,
        list: &List,
        symbols: &mut [u16; LIST_ROOM],
        extras: &mut [u16; LIST_ROOM],
    ) {
        const ONES: [u8; 16] = table!([u8; 16], |size| ((1_u32 << size) - 1) as u8);
        let splat = |value: u16| _mm256_set1_epi16(value as i16);
        let look_up = |table: [u8; 16], bytes| _mm256_shuffle_epi8(both_halves(table), bytes);
        let shift = _mm_cvtsi32_si128(list.shift.into());
        for at in (0..list.len.min(LIST_ROOM - 32)).step_by(16) {
            let values = load(list.values, at);
            let tags = _mm256_cvtepu8_epi16(load(list.tags, at + 1));
            let previous = _mm256_cvtepu8_epi16(load(list.tags, at));
            let is_head = _mm256_cmpeq_epi16(
                _mm256_and_si256(tags, splat(63)),
                splat(list.head_position.into()),
            );
            let whole = _mm256_min_epu16(_mm256_abs_epi16(values), splat(0x7FFF));
            let magnitude =
                _mm256_max_epu16(_mm256_srl_epi16(whole, shift), _mm256_and_si256(whole, is_head));

            let nibbles = |words| _mm256_and_si256(words, splat(0x0F0F));
            let by_byte = _mm256_max_epu8(
                look_up(const { nibble_sizes(0) }, nibbles(magnitude)),
                look_up(const { nibble_sizes(4) }, nibbles(_mm256_srli_epi16::<4>(magnitude))),
            );
            let high = _mm256_srli_epi16::<8>(by_byte);
            // The high byte has eight bits under it, unless it is zero.
            let high = _mm256_sign_epi16(_mm256_add_epi16(high, splat(8)), high);
            let size = _mm256_max_epi16(_mm256_and_si256(by_byte, splat(0xFF)), high);
            // `size` ones: the low byte looks up the size, and the high byte the size less eight.
            let ones = look_up(
                ONES,
                _mm256_subs_epu8(_mm256_mullo_epi16(size, splat(0x0101)), splat(0x0800)),
            );
            let flip = _mm256_and_si256(ones, _mm256_srai_epi16::<15>(values));
            store(extras, at, _mm256_xor_si256(magnitude, flip));

            let gap = _mm256_slli_epi16::<4>(_mm256_sub_epi16(tags, previous));
            let run = _mm256_and_si256(_mm256_sub_epi16(gap, splat(16)), splat(0xF0));
            let kind = _mm256_blendv_epi8(run, splat(HEAD), is_head);
            // From bit 6 of the tag to `SLOT_SHIFT`.
            let slot = _mm256_slli_epi16::<3>(_mm256_and_si256(tags, splat(0xC0)));
            store(symbols, at, _mm256_or_si256(_mm256_or_si256(slot, kind), size));
        }
    }
);
