//! Blocks as masks, and in another order. Without a shuffle of bytes, the reference reorders them.

use fearless_simd::i8x16;
use fearless_simd::prelude::*;

use super::{Octets, Primitives, Rows, Words, load_rows, magnitude, store_rows, transpose};
use crate::dsp::common::blocks::{self, FROM_THE_END, Refinement, Turn};
use crate::dsp::{Block, ZIGZAG};

#[inline(always)]
fn store_in_zigzag<S: Primitives>(simd: S, rows: Rows<S>, out: &mut Block) {
    const SOURCES: [u8; 128] = table!([u8; 128], |byte| 2 * ZIGZAG[byte / 2] + byte as u8 % 2);
    if !S::SHUFFLES {
        let mut natural = [0; 64];
        store_rows(rows, &mut natural);
        return blocks::store_in_zigzag(&natural, out);
    }
    let [upper, lower] = each!(top in [0 4] => each!(y < 4 => rows[top + y].bitcast()));
    let rows = each!(y < 8 => {
        let sources = Octets::from_slice(simd, &SOURCES[16 * y..][..16]);
        (simd.look_up(upper, sources) | simd.look_up(lower, sources - 64)).bitcast()
    });
    store_rows::<S>(rows, out);
}

kernel!(
    #[cfg(any(feature = "capi", test))]
    fn to_zigzag(simd: S, natural: &[Block], out: &mut [Block]) {
        for (natural, out) in natural.iter().zip(out) {
            store_in_zigzag(simd, load_rows(simd, natural), out);
        }
    }
);

kernel!(
    fn fetch_turned(simd: S, natural: &[Block], places: &[u32], turn: Turn, out: &mut [Block]) {
        let signs = load_rows(simd, turn.signs());
        for (&place, out) in places.iter().zip(out) {
            let mut rows = load_rows(simd, &natural[place as usize]);
            if turn.transposes {
                rows = transpose(rows);
            }
            store_in_zigzag(simd, each!(y < 8 => rows[y] * signs[y]), out);
        }
    }
);

/// A flag for each coefficient that has any of `bits`.
#[inline(always)]
pub(super) fn having<S: Primitives>(simd: S, rows: Rows<S>, bits: i16) -> [i8x16<S>; 4] {
    each!(y in [0 2 4 6] => simd.having([rows[y], rows[y + 1]], Words::splat(simd, bits)))
}

#[inline(always)]
pub(super) fn magnitudes<S: Primitives>(rows: Rows<S>) -> Rows<S> {
    each!(y < 8 => magnitude(rows[y]))
}

kernel!(
    fn find_history(simd: S, blocks: &[Block], out: &mut [Refinement]) {
        for (block, out) in blocks.iter().zip(out) {
            let flags = having(simd, load_rows(simd, block), -1);
            out.history = if S::SHUFFLES {
                let table = each!(at < 4 => flags[at].cast_unsigned());
                simd.mask(each!(at < 4 => {
                    let sources = Octets::from_slice(simd, &FROM_THE_END[16 * at..][..16]);
                    simd.look_up(table, sources).cast_signed()
                }))
            } else {
                blocks::mask_in_zigzag(simd.mask(flags))
            };
        }
    }
);

/// A block has few changes, and eight vectors would cost more than visiting them.
pub(in crate::dsp) fn refine<S>(_: S, blocks: &mut [Block], refinements: &[Refinement], step: i16) {
    blocks::refine_portable(blocks, refinements, step);
}

kernel!(
    fn find_refinements(simd: S, blocks: &[Block], step: u16, out: &mut [Refinement]) {
        for (block, out) in blocks.iter().zip(out) {
            let rows = load_rows(simd, block);
            let (magnitudes, step) = (magnitudes(rows), step as i16);
            *out = Refinement::from_masks(
                simd.mask_from_top(having(simd, magnitudes, -2 * step)),
                simd.mask_from_top(having(simd, magnitudes, step)),
                simd.mask_from_top(having(simd, rows, i16::MIN)),
            );
        }
    }
);
