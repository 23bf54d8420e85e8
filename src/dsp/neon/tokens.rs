//! From blocks to tokens, by table-driven shuffles of eight coefficients.

use std::arch::aarch64::*;

use fearless_simd::{Neon, kernel};

use super::blocks::having;
use crate::dsp::Block;
use crate::dsp::tokens::{Compactor, HEAD, LIST_ROOM, List, compact_by_eights};
use crate::dsp::vector::{load, store};

kernel!(
    #[inline]
    fn significant(_proof: Neon, block: &Block, shift: u8) -> u64 {
        having(block, u16::MAX << shift)
    }
);

kernel!(
    #[inline]
    fn shuffle(_proof: Neon, bytes: uint8x16_t, sources: uint8x16_t) -> uint8x16_t {
        vqtbl1q_u8(bytes, sources)
    }
);

impl Compactor for Neon {
    #[inline(always)]
    fn significant(self, block: &Block, shift: u8) -> u64 {
        significant(self, block, shift)
    }

    #[inline(always)]
    fn compact(self, block: &Block, mask: u64, tag: u8, values: &mut Block, tags: &mut [u8; 64]) {
        compact_by_eights(
            block,
            mask,
            tag,
            values,
            tags,
            #[inline(always)]
            |bytes, sources| shuffle(self, bytes, sources),
        );
    }
}

kernel!(
    pub(in crate::dsp) fn form(
        _proof: Neon,
        list: &List,
        symbols: &mut [u16; LIST_ROOM],
        extras: &mut [u16; LIST_ROOM],
    ) {
        let shift = vdupq_n_s16(-i16::from(list.shift));
        for at in (0..list.len.min(LIST_ROOM - 16)).step_by(8) {
            let values: int16x8_t = load(list.values, at);
            let (tags, previous) =
                (vmovl_u8(load(list.tags, at + 1)), vmovl_u8(load(list.tags, at)));
            let is_head =
                vceqq_u16(vandq_u16(tags, vdupq_n_u16(63)), vdupq_n_u16(list.head_position.into()));
            let whole = vreinterpretq_u16_s16(vqabsq_s16(values));
            let magnitude = vbslq_u16(is_head, whole, vshlq_u16(whole, shift));
            let zeros = vclzq_u16(magnitude);
            let flip = vshlq_u16(vcltzq_s16(values), vnegq_s16(vreinterpretq_s16_u16(zeros)));
            store(extras, at, veorq_u16(magnitude, flip));

            let run = vandq_u16(
                vshlq_n_u16::<4>(vaddq_u16(tags, vmvnq_u16(previous))),
                vdupq_n_u16(0xF0),
            );
            let kind = vbslq_u16(is_head, vdupq_n_u16(HEAD), run);
            let slot = vshlq_n_u16::<3>(vandq_u16(tags, vdupq_n_u16(0xC0)));
            store(symbols, at, vorrq_u16(vorrq_u16(slot, kind), vsubq_u16(vdupq_n_u16(16), zeros)));
        }
    }
);
