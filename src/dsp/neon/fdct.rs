//! The forward DCTs with quantising.

use std::arch::aarch64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use super::{Rows, Words, accumulate, descale, transpose, zigzag};
use crate::dsp::basis::weight;
use crate::dsp::fdct::Reciprocals;
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::vector::{load, rows};
use crate::dsp::{Block, fast_dct};

#[inline]
#[target_feature(enable = "neon")]
fn centered(plane: &[&[[u8; 8]]; 8], x: usize) -> Rows {
    let mut rows = [vdupq_n_s16(0); 8];
    for (row, samples) in rows.iter_mut().zip(plane) {
        *row = vreinterpretq_s16_u16(vsubl_u8(cast(samples[x]), vdup_n_u8(128)));
    }
    rows
}

/// Transforms the columns.
#[inline]
#[target_feature(enable = "neon")]
fn pass(input: Rows, shift: u32) -> Rows {
    const WEIGHTS: [[i32; 4]; 8] =
        table!([[i32; 4]; 8], |frequency| table!([i32; 4], |y| weight(8, y, frequency)));
    let mut rows = input;
    for (frequency, row) in rows.iter_mut().enumerate() {
        let mut sums = [vdupq_n_s32(1 << (shift - 1)); 2];
        for y in 0..4 {
            let folded = if frequency % 2 == 0 {
                vaddq_s16(input[y], input[7 - y])
            } else {
                vsubq_s16(input[y], input[7 - y])
            };
            sums = accumulate(sums, folded, WEIGHTS[frequency][y]);
        }
        *row = descale(sums, shift);
    }
    rows
}

#[inline]
#[target_feature(enable = "neon")]
fn quantize(natural: Rows, table: &Reciprocals) -> Block {
    let high_half = |a: uint16x8_t, b: uint16x8_t| {
        let (low, high) = (vmull_u16(vget_low_u16(a), vget_low_u16(b)), vmull_high_u16(a, b));
        vuzp2q_u16(vreinterpretq_u16_u32(low), vreinterpretq_u16_u32(high))
    };
    let mut rows = zigzag(natural);
    for (y, row) in rows.iter_mut().enumerate() {
        let scaled =
            high_half(vreinterpretq_u16_s16(vabsq_s16(*row)), load(&table.reciprocal, 8 * y));
        let quotient = vqrdmulhq_s16(vreinterpretq_s16_u16(scaled), load(&table.scale, 8 * y));
        let sign = vshrq_n_s16::<15>(*row);
        *row = vsubq_s16(veorq_s16(quotient, sign), sign);
    }
    cast(rows)
}

kernel!(
    pub(in crate::dsp) fn accurate(
        _proof: Neon,
        plane: &[u8],
        stride: usize,
        table: &Reciprocals,
        blocks: &mut [Block],
        _ahead: &mut Prefetcher,
    ) {
        let plane = rows::<8, 8>(plane, stride, blocks.len());
        for (x, block) in blocks.iter_mut().enumerate() {
            *block = quantize(pass(transpose(pass(transpose(centered(&plane, x)), 11)), 15), table);
        }
    }
);

kernel!(
    pub(in crate::dsp) fn fast(
        proof: Neon,
        plane: &[u8],
        stride: usize,
        table: &Reciprocals,
        blocks: &mut [Block],
        _ahead: &mut Prefetcher,
    ) {
        let plane = rows::<8, 8>(plane, stride, blocks.len());
        for (x, block) in blocks.iter_mut().enumerate() {
            let mut rows = centered(&plane, x);
            for _ in 0..2 {
                rows = Words::pass(proof, transpose(rows), fast_dct::forward);
            }
            *block = quantize(rows, table);
        }
    }
);
