//! From blocks to tokens.
//!
//! A symbol is a word, but its run and its slot need only bytes. So those are worked out for sixteen
//! entries at once, and interleaved into words. Only the sizes are found eight at a time.

use fearless_simd::mask16x8;
use fearless_simd::prelude::*;

use super::blocks::{having, magnitudes};
use super::{Octets, Primitives, Words, load_rows};
use crate::dsp::Block;
use crate::dsp::common::tokens::{
    Compactor, HEAD, LIST_ROOM, List, Portable, SLOT_SHIFT, compact_by_eights,
};

impl<S: Primitives> Compactor for S {
    #[inline(always)]
    fn significant(self, block: &Block, shift: u8) -> u64 {
        self.mask(having(self, magnitudes(load_rows(self, block)), -1 << shift))
    }

    #[inline(always)]
    fn nonzero(self, block: &Block) -> u64 {
        self.mask(having(self, load_rows(self, block), -1))
    }

    #[inline(always)]
    fn compact(self, block: &Block, mask: u64, tag: u8, values: &mut Block, tags: &mut [u8; 64]) {
        match S::SHUFFLES {
            true => compact_by_eights(self, block, mask, tag, values, tags),
            false => Portable.compact(block, mask, tag, values, tags),
        }
    }
}

kernel!(
    fn form(simd: S, list: &List, symbols: &mut [u16; LIST_ROOM], extras: &mut [u16; LIST_ROOM]) {
        const _: () = assert!(HEAD == 1 << 8 && SLOT_SHIFT == 9);
        let List { values, tags: all_tags, len, head_position, shift } = *list;
        let zero = Words::splat(simd, 0);
        for index in 0..len.min(LIST_ROOM - 32).div_ceil(16) {
            let at = 16 * index;
            // All of a symbol but its size comes from the tags, as a low byte and a high one.
            let [previous, tags] =
                each!(ahead < 2 => Octets::from_slice(simd, &all_tags[at + ahead..][..16]));
            let heads = (tags & 63).simd_eq(head_position).to_vector().cast_unsigned();
            // A head is -1, so taking it away sets the bit that is `HEAD` in the high byte.
            let (runs, slots) = ((tags + !previous) << 4 & !heads, (tags >> 5 & 6) - heads);
            let kinds = [runs.zip_low(slots), runs.zip_high(slots)];
            let heads = [heads.zip_low(heads), heads.zip_high(heads)];
            each!(half < 2 => {
                let at = at + 8 * half;
                let values = Words::from_slice(simd, &values[at..][..8]);
                let mut magnitudes = values.max(zero.saturating_sub(values));
                if shift != 0 {
                    let is_head = mask16x8::from_vector(heads[half].bitcast());
                    magnitudes = is_head.select(magnitudes, magnitudes >> u32::from(shift));
                }
                let [sizes, flips] = simd.sizes(magnitudes, values >> 15);
                (magnitudes ^ flips).cast_unsigned().store_slice(&mut extras[at..][..8]);
                let kinds: Words<S> = kinds[half].bitcast();
                (kinds + sizes).cast_unsigned().store_slice(&mut symbols[at..][..8]);
            });
        }
    }
);
