//! The forward DCTs with quantising, with a block in each of the eight lanes.
//!
//! So nothing is transposed between the passes, and the zigzag order costs nothing: it is the order
//! in which the vectors are taken. One transposition at the end brings each block together.

use fearless_simd::prelude::*;
use fearless_simd::{i32x4, u16x8};

use super::{Primitives, Words, by_parity, magnitude, transpose};
use crate::dsp::basis::weight;
use crate::dsp::common::dct::Reciprocals;
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::{Block, ZIGZAG, fast_dct};

const LANES: usize = 8;

/// Eight samples or frequencies of each block.
type Line<S> = [Words<S>; 8];

/// One pass of the accurate transform. Frequencies 0 and 4 are plain sums, and are left unscaled.
#[inline(always)]
fn accurate_pass<S: Primitives, const SHIFT: i32>(x: Line<S>, weights: [Words<S>; 3]) -> Line<S> {
    let (simd, zero) = (x[0].simd, i32x4::splat(x[0].simd, 0));
    let (sums, differences) =
        (each!(at < 4 => x[at] + x[7 - at]), each!(at < 4 => x[at] - x[7 - at]));
    let outer = [sums[0] + sums[3], sums[1] + sums[2]];
    let inner = simd.pair(sums[0] - sums[3], sums[1] - sums[2]);
    let [near, far] = each!(at in [0 2] => simd.pair(differences[at], differences[at + 1]));
    let [f2, f6] = each!(at in [0 4] => simd.round_narrow::<SHIFT>(each!(side < 2 => {
        simd.weigh(zero, inner[side], weights[2], [at, at + 1])
    })));
    let [f1, f3, f5, f7] = each!(odd < 4 => simd.round_narrow::<SHIFT>(each!(side < 2 => {
        let (weights, at) = (weights[odd / 2], odd % 2 * 4);
        let start = simd.weigh(zero, near[side], weights, [at, at + 1]);
        simd.weigh(start, far[side], weights, [at + 2, at + 3])
    })));
    [outer[0] + outer[1], f1, f2, f3, outer[0] - outer[1], f5, f6, f7]
}

/// Transforms and quantises blocks, given the pass along the rows, the pass down the columns, and
/// the division of eight coefficients by a reciprocal and a scale.
#[inline(always)]
fn transform<S: Primitives>(
    simd: S,
    (plane, stride): (&[u8], usize),
    (table, blocks, ahead): (&Reciprocals, &mut [Block], &mut Prefetcher),
    across: impl Fn(Line<S>) -> Line<S>,
    down: impl Fn(Line<S>) -> Line<S>,
    divide: impl Fn(Words<S>, u16x8<S>, Words<S>) -> Words<S>,
) {
    let mut columns = [[Words::splat(simd, 0); 8]; 8];
    let mut staged = None;
    for (index, blocks) in blocks.chunks_mut(LANES).enumerate() {
        #[expect(clippy::needless_range_loop, reason = "y is the second index")]
        for y in 0..8 {
            ahead.advance(LANES / 4);
            let start = 8 * LANES * index + y * stride;
            let pairs = simd.load_fourths(&plane[start..start + 8 * LANES].as_chunks().0[0]);
            let row = across(each!(x < 8 => by_parity(pairs[x / 2].bitcast())[x % 2]));
            each!(x < 8 => columns[x][y] = row[x]);
        }
        for column in &mut columns {
            *column = down(*column);
        }
        let out = match blocks.first_chunk_mut() {
            Some(whole) => whole,
            None => staged.insert([[0; 64]; LANES]),
        };
        // If the loads left the loop, the compiler would widen the products to 32 bits.
        let table = std::hint::black_box(table);
        each!(at in [0 8 16 24 32 40 48 56] => {
            let coefficients = transpose(each!(k < 8 => {
                let place = usize::from(ZIGZAG[at + k]);
                columns[place % 8][place / 8]
            }));
            let reciprocal = u16x8::from_slice(simd, &table.reciprocal[at..][..8]);
            let scale = Words::from_slice(simd, &table.scale[at..][..8]);
            each!(lane < 8 => {
                divide(coefficients[lane], reciprocal, scale).store_slice(&mut out[lane][at..][..8]);
            });
        });
        if let Some(staged) = &staged {
            blocks.copy_from_slice(&staged[..blocks.len()]);
        }
    }
}

kernel!(
    fn accurate(
        simd: S,
        plane: &[u8],
        stride: usize,
        table: &Reciprocals,
        blocks: &mut [Block],
        ahead: &mut Prefetcher,
    ) {
        /// The first four weights of frequencies 1, 3, 5, 7, 2 and 6.
        static WEIGHTS: [i16; 24] =
            table!([i16; 24], |at| weight(8, at % 4, [1, 3, 5, 7, 2, 6][at / 4]) as i16);
        // Hidden from the compiler, the weights stay in the lanes of a few registers.
        let weights = std::hint::black_box(&WEIGHTS);
        let weights = each!(at < 3 => Words::from_slice(simd, &weights[8 * at..][..8]));
        transform(
            simd,
            (plane, stride),
            (table, blocks, ahead),
            #[inline(always)]
            |samples| {
                // The weights have 13 fractional bits, and this pass keeps 2. Centring the samples
                // would change only frequency 0.
                let mut row = accurate_pass::<S, 11>(samples, weights);
                (row[0], row[4]) = ((row[0] - 8 * 128) << 2, row[4] << 2);
                row
            },
            #[inline(always)]
            |values| {
                let mut column = accurate_pass::<S, 15>(values, weights);
                each!(k in [0 4] => column[k] = simd.round_shift(column[k], 2));
                column
            },
            #[inline(always)]
            |values, reciprocal, scale| simd.divide(values, reciprocal.cast_signed(), scale),
        );
    }
);

kernel!(
    fn fast(
        simd: S,
        plane: &[u8],
        stride: usize,
        table: &Reciprocals,
        blocks: &mut [Block],
        ahead: &mut Prefetcher,
    ) {
        transform(
            simd,
            (plane, stride),
            (table, blocks, ahead),
            #[inline(always)]
            |samples| {
                let mut row = fast_dct::forward(samples);
                row[0] -= 8 * 128;
                row
            },
            fast_dct::forward,
            #[inline(always)]
            |values, reciprocal, scale| {
                let scaled = simd.mul_high_unsigned(magnitude(values).cast_unsigned(), reciprocal);
                let signs = values >> 15;
                (simd.mul_round(scaled.cast_signed(), scale) ^ signs) - signs
            },
        );
    }
);
