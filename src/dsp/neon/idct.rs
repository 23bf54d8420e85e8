//! The inverse DCTs.

use std::arch::aarch64::*;

use bytemuck::cast;
use fearless_simd::{Neon, kernel};

use super::{Rows, Words, accumulate, descale, rows_of, transpose};
use crate::dsp::basis::{fraction_bits, weight};
use crate::dsp::vector::rows_mut;
use crate::dsp::{Block, fast_dct};

#[inline]
#[target_feature(enable = "neon")]
fn dequantize(block: &Block, steps: &Block) -> Rows {
    let mut rows = rows_of(block);
    for (row, steps) in rows.iter_mut().zip(rows_of(steps)) {
        *row = vmulq_s16(*row, steps);
    }
    rows
}

/// Transforms the columns to `SIZE` rows, and transposes them.
#[inline]
#[target_feature(enable = "neon")]
fn pass<const SIZE: usize>(input: Rows, start: i32, shift: u32) -> Rows {
    let weights = const {
        table!([[i32; 8]; 4], |y| table!([i32; 8], |frequency| weight(SIZE, y % SIZE, frequency)))
    };
    let mut rows = [vdupq_n_s16(0); 8];
    for y in 0..SIZE / 2 {
        let (mut even, mut odd) = ([vdupq_n_s32(start); 2], [vdupq_n_s32(0); 2]);
        for frequency in [0, 2, 4, 6] {
            even = accumulate(even, input[frequency], weights[y][frequency]);
            odd = accumulate(odd, input[frequency + 1], weights[y][frequency + 1]);
        }
        rows[y] = descale([vaddq_s32(even[0], odd[0]), vaddq_s32(even[1], odd[1])], shift);
        rows[SIZE - 1 - y] =
            descale([vsubq_s32(even[0], odd[0]), vsubq_s32(even[1], odd[1])], shift);
    }
    transpose(rows)
}

kernel!(
    fn accurate<const SIZE: usize>(
        _proof: Neon,
        blocks: &[Block],
        steps: &Block,
        out: &mut [u8],
        stride: usize,
    ) {
        let (first_shift, last_shift) = (fraction_bits(SIZE) - 2, fraction_bits(SIZE) + 5);
        let mut out = rows_mut::<SIZE, SIZE>(out, stride, blocks.len());
        for (x, block) in blocks.iter().enumerate() {
            let middle =
                pass::<SIZE>(dequantize(block, steps), 1 << (first_shift - 1), first_shift);
            for (out, row) in
                out.iter_mut().zip(pass::<SIZE>(middle, 257 << (last_shift - 1), last_shift))
            {
                out[x].copy_from_slice(&cast::<_, [u8; 8]>(vqmovun_s16(row))[..SIZE]);
            }
        }
    }
);

pub(in crate::dsp) fn full(
    proof: Neon,
    blocks: &[Block],
    steps: &Block,
    out: &mut [u8],
    stride: usize,
) {
    accurate::<8>(proof, blocks, steps, out, stride);
}

pub(in crate::dsp) fn half(
    proof: Neon,
    blocks: &[Block],
    steps: &Block,
    out: &mut [u8],
    stride: usize,
) {
    accurate::<4>(proof, blocks, steps, out, stride);
}

pub(in crate::dsp) fn quarter(
    proof: Neon,
    blocks: &[Block],
    steps: &Block,
    out: &mut [u8],
    stride: usize,
) {
    accurate::<2>(proof, blocks, steps, out, stride);
}

kernel!(
    pub(in crate::dsp) fn fast(
        proof: Neon,
        blocks: &[Block],
        steps: &Block,
        out: &mut [u8],
        stride: usize,
    ) {
        let mut out = rows_mut::<8, 8>(out, stride, blocks.len());
        for (x, block) in blocks.iter().enumerate() {
            let mut rows = dequantize(block, steps);
            for _ in 0..2 {
                rows = transpose(Words::pass(proof, rows, fast_dct::inverse));
            }
            for (out, row) in out.iter_mut().zip(rows) {
                out[x] = cast(veor_s8(vqshrn_n_s16::<5>(row), vdup_n_s8(-128)));
            }
        }
    }
);
