//! Blocks as masks.

use std::arch::aarch64::*;

use bytemuck::cast;
use fearless_simd::{Neon, kernel};

use super::{Rows, lookup_table, rows_of, transpose, zigzag};
use crate::dsp::blocks::{Refinement, Turn, refine_portable};
use crate::dsp::{Block, ZIGZAG};

kernel!(
    #[cfg(any(feature = "capi", test))]
    pub(in crate::dsp) fn to_zigzag(_proof: Neon, natural: &[Block], out: &mut [Block]) {
        for (natural, out) in natural.iter().zip(out) {
            *out = cast(zigzag(rows_of(natural)));
        }
    }
);

kernel!(
    pub(in crate::dsp) fn fetch_turned(
        _proof: Neon,
        natural: &[Block],
        places: &[u32],
        turn: Turn,
        out: &mut [Block],
    ) {
        let signs = rows_of(turn.signs());
        for (&place, out) in places.iter().zip(out) {
            let mut rows = rows_of(&natural[place as usize]);
            if turn.transposes {
                rows = transpose(rows);
            }
            for (row, signs) in rows.iter_mut().zip(signs) {
                *row = vmulq_s16(*row, signs);
            }
            *out = cast(zigzag(rows));
        }
    }
);

/// A byte of ones for each coefficient that passes `test`.
#[inline]
#[target_feature(enable = "neon")]
fn flags(rows: Rows, test: impl Fn(int16x8_t) -> uint16x8_t) -> [uint8x16_t; 4] {
    let pack = |y: usize| {
        vuzp1q_u8(vreinterpretq_u8_u16(test(rows[y])), vreinterpretq_u8_u16(test(rows[y + 1])))
    };
    [pack(0), pack(2), pack(4), pack(6)]
}

/// A bit for each of 64 flags, the first one lowest.
#[inline]
#[target_feature(enable = "neon")]
fn mask([a, b, c, d]: [uint8x16_t; 4]) -> u64 {
    let weighed = |flags| vandq_u8(flags, cast([[1_u8, 2, 4, 8, 16, 32, 64, 128]; 2]));
    let quarters = vpaddq_u8(vpaddq_u8(weighed(a), weighed(b)), vpaddq_u8(weighed(c), weighed(d)));
    cast(vget_low_u8(vpaddq_u8(quarters, quarters)))
}

/// The mask of coefficients whose magnitude has any of `bits`, the first one lowest.
#[inline]
#[target_feature(enable = "neon")]
pub(super) fn having(block: &Block, bits: u16) -> u64 {
    mask(flags(rows_of(block), |row| vtstq_s16(vabsq_s16(row), vdupq_n_s16(bits as i16))))
}

kernel!(
    pub(in crate::dsp) fn find_history(_proof: Neon, blocks: &[Block], out: &mut [Refinement]) {
        let [a, b, c, d]: [uint8x16_t; 4] = cast(ZIGZAG);
        for (block, out) in blocks.iter().zip(out) {
            let table = lookup_table(flags(rows_of(block), |row| vtstq_s16(row, row)));
            out.history = mask([
                vqtbl4q_u8(table, a),
                vqtbl4q_u8(table, b),
                vqtbl4q_u8(table, c),
                vqtbl4q_u8(table, d),
            ])
            .reverse_bits();
        }
    }
);

/// A block has few changes, and eight vectors would cost more than visiting them.
pub(in crate::dsp) fn refine(
    _proof: Neon,
    blocks: &mut [Block],
    refinements: &[Refinement],
    step: i16,
) {
    refine_portable(blocks, refinements, step);
}

kernel!(
    pub(in crate::dsp) fn find_refinements(
        _proof: Neon,
        blocks: &[Block],
        step: u16,
        out: &mut [Refinement],
    ) {
        for (block, out) in blocks.iter().zip(out) {
            let negative = mask(flags(rows_of(block), |row| vcltzq_s16(row)));
            let [history, has_bit, negative] =
                [having(block, (2 * step).wrapping_neg()), having(block, step), negative]
                    .map(u64::reverse_bits);
            *out = Refinement::from_masks(history, has_bit, negative);
        }
    }
);
