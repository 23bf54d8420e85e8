//! The inverse DCTs.
//!
//! The accurate one transposes nothing. Its first pass multiplies rows of coefficients by single
//! weights, and its second multiplies rows of weights by single lanes of what the first gave.
//!
//! In a photograph most blocks have only low frequencies, and many have only their mean. So a block
//! is first tested for how far its coefficients reach, and the terms that are zero are left out.

use fearless_simd::prelude::*;
use fearless_simd::{i32x4, u32x4, u64x2};

use super::{Octets, Primitives, Rows, Words, halves, load_rows, transpose};
use crate::dsp::basis::{fraction_bits, weight};
use crate::dsp::common::dct::flat_sample;
use crate::dsp::vector::rows_mut;
use crate::dsp::{Block, fast_dct};

/// A weight in 16 bits. Size 2 gives frequency 0 twice what fits, and frequency 4 nothing. So there
/// each has half, and the DC value stands in for the other.
const fn narrow_weight(size: usize, x: usize, frequency: usize) -> i16 {
    let shared = size == 2 && frequency.is_multiple_of(4);
    if shared { 1 << 14 } else { weight(size, x % size, frequency) as i16 }
}

/// The weights of the transform to `SIZE` samples, of which the first four are enough.
struct Matrix<S: Simd, const SIZE: usize> {
    simd: S,
    by_sample: [Words<S>; 4],
    /// Paired, for frequencies 0 and 2, 1 and 3, 4 and 6, 5 and 7.
    by_frequency: [Words<S>; 4],
}

impl<S: Primitives, const SIZE: usize> Matrix<S, SIZE> {
    const FIRST_SHIFT: u32 = fraction_bits(SIZE) - 2;
    const LAST_SHIFT: u32 = fraction_bits(SIZE) + 5;
    const FIFTH: usize = if SIZE == 2 { 0 } else { 4 };

    #[inline(always)]
    fn new(simd: S) -> Self {
        // Hidden from the compiler, the weights stay in the lanes of a few registers.
        let (by_sample, by_frequency) = std::hint::black_box(
            &const {
                (
                    table!([[i16; 8]; 4], |x| table!([i16; 8], |k| narrow_weight(SIZE, x, k))),
                    table!([[i16; 8]; 8], |k| table!([i16; 8], |x| narrow_weight(SIZE, x, k))),
                )
            },
        );
        let by_frequency = each!(k < 8 => Words::load_array_ref(simd, &by_frequency[k]));
        Self {
            simd,
            by_sample: each!(x < 4 => Words::load_array_ref(simd, &by_sample[x])),
            by_frequency: each!(k in [0 1 4 5] => simd.pair(by_frequency[k], by_frequency[k + 2])[0]),
        }
    }

    /// Each sample and its mirror image, from the even and the odd terms of the first half.
    #[inline(always)]
    fn unfold(even: [i32x4<S>; 4], odd: [i32x4<S>; 4]) -> [i32x4<S>; 8] {
        each!(y < 8 => {
            let (y, mirrored) = (y % SIZE, SIZE - 1 - y % SIZE);
            let sum = if y < mirrored { even[y] + odd[y] } else { even[mirrored] - odd[mirrored] };
            sum >> Self::FIRST_SHIFT
        })
    }

    /// Transforms the columns.
    #[inline(always)]
    fn down(&self, rows: Rows<S>) -> Rows<S> {
        let Self { simd, by_sample: weights, .. } = *self;
        let (zero, half) =
            (i32x4::splat(simd, 0), i32x4::splat(simd, 1 << (Self::FIRST_SHIFT - 1)));
        let [left, right] = each!(side < 2 => {
            let (outer, inner) = (simd.pair(rows[0], rows[Self::FIFTH]), simd.pair(rows[2], rows[6]));
            let (low, high) = (simd.pair(rows[1], rows[3]), simd.pair(rows[5], rows[7]));
            let outer = each!(y < 2 => simd.weigh(half, outer[side], weights[y], [0, 4]));
            let inner = each!(y < 2 => simd.weigh(zero, inner[side], weights[y], [2, 6]));
            // Rows 2 and 3 have the even terms of rows 1 and 0, the second one negated.
            let even =
                [outer[0] + inner[0], outer[1] + inner[1], outer[1] - inner[1], outer[0] - inner[0]];
            let odd = each!(y < 4 => simd.weigh(zero, low[side], weights[y], [1, 3]));
            Self::unfold(even, each!(y < 4 => simd.weigh(odd[y], high[side], weights[y], [5, 7])))
        });
        each!(y < 8 => left[y].saturating_narrow(right[y]))
    }

    /// The same for the first four rows and columns. Each vector of the result has two rows.
    #[inline(always)]
    fn down_corner(&self, rows: Rows<S>) -> [Words<S>; 4] {
        let Self { simd, by_sample: weights, .. } = *self;
        let (zero, half) =
            (i32x4::splat(simd, 0), i32x4::splat(simd, 1 << (Self::FIRST_SHIFT - 1)));
        let [even, odd] = each!(k < 2 => simd.pair(rows[k], rows[k + 2])[0]);
        let sums = Self::unfold(
            each!(y < 4 => simd.weigh(half, even, weights[y], [0, 2])),
            each!(y < 4 => simd.weigh(zero, odd, weights[y], [1, 3])),
        );
        each!(y in [0 2 4 6] => sums[y].saturating_narrow(sums[y + 1]))
    }

    /// The even and the odd terms of a row's samples, from its first four frequencies. Those are the
    /// lanes of `row` from `at` on.
    #[inline(always)]
    fn across_corner(&self, row: Words<S>, at: usize) -> [i32x4<S>; 2] {
        // Half of the last shift's divisor, and the level shift of 128 that follows it.
        let starts = [257 << (Self::LAST_SHIFT - 1), 0];
        each!(k < 2 => {
            let start = i32x4::splat(self.simd, starts[k]);
            self.simd.weigh(start, self.by_frequency[k], row, [at + k, at + k + 2])
        })
    }

    /// The same from all eight.
    #[inline(always)]
    fn across(&self, row: Words<S>) -> [i32x4<S>; 2] {
        let ([even, odd], [.., later_even, later_odd]) =
            (self.across_corner(row, 0), self.by_frequency);
        [
            self.simd.weigh(even, later_even, row, [Self::FIFTH, 6]),
            self.simd.weigh(odd, later_odd, row, [5, 7]),
        ]
    }

    /// Two rows of eight samples, from their terms.
    #[inline(always)]
    fn two_rows(&self, terms: [[i32x4<S>; 2]; 2]) -> [[u8; 8]; 2] {
        const IN_ORDER: [u8; 16] = [0, 1, 2, 3, 7, 6, 5, 4, 8, 9, 10, 11, 15, 14, 13, 12];
        let [upper, lower] = each!(y < 2 => {
            let [even, odd] = terms[y];
            let mirrored = if S::SHUFFLES { even - odd } else { (even - odd).reverse() };
            self.simd.narrow_far([even + odd, mirrored], Self::LAST_SHIFT)
        });
        let (samples, in_order) =
            (self.simd.pack_unsigned(upper, lower), Octets::simd_from(self.simd, IN_ORDER));
        halves(if S::SHUFFLES { samples.swizzle_dyn(in_order) } else { samples })
    }

    /// Four rows of four samples, from their terms.
    #[inline(always)]
    fn four_rows(&self, terms: [[i32x4<S>; 2]; 4]) -> [u32; 4] {
        let sums = each!(y < 4 => terms[y][0] + terms[y][1]);
        let [upper, lower] =
            each!(y in [0 2] => self.simd.narrow_far([sums[y], sums[y + 1]], Self::LAST_SHIFT));
        self.simd.pack_unsigned(upper, lower).bitcast::<u32x4<S>>().to_array()
    }
}

#[inline(always)]
fn dequantize<S: Simd>(rows: Rows<S>, steps: &Block) -> Rows<S> {
    let steps = load_rows(rows[0].simd, steps);
    each!(y < 8 => rows[y] * steps[y])
}

/// Whether a block has any AC coefficient, and whether it has any outside its first four rows and columns.
#[inline(always)]
fn reach<S: Simd>(rows: Rows<S>) -> [bool; 2] {
    let first = rows[0] & Words::simd_from(rows[0].simd, [0, -1, -1, -1, -1, -1, -1, -1]);
    let (upper, lower) =
        (first | rows[1] | rows[2] | rows[3], rows[4] | rows[5] | rows[6] | rows[7]);
    let [upper, lower] = upper.saturating_narrow(lower).bitcast::<u64x2<S>>().to_array();
    [upper != 0, upper >> 32 | lower != 0]
}

kernel!(
    fn full(simd: S, blocks: &[Block], steps: &Block, out: &mut [u8], stride: usize) {
        let (matrix, out) =
            (Matrix::<S, 8>::new(simd), rows_mut::<8, 8>(out, stride, blocks.len()));
        for (x, block) in blocks.iter().enumerate() {
            let rows = load_rows(simd, block);
            let [varies, is_wide] = reach(rows);
            if is_wide {
                let middle = matrix.down(dequantize(rows, steps));
                each!(y in [0 2 4 6] => {
                    [out[y][x], out[y + 1][x]] =
                        matrix.two_rows([matrix.across(middle[y]), matrix.across(middle[y + 1])]);
                });
            } else if varies {
                let middle = matrix.down_corner(dequantize(rows, steps));
                each!(y in [0 2 4 6] => {
                    [out[y][x], out[y + 1][x]] =
                        matrix.two_rows(each!(at in [0 4] => matrix.across_corner(middle[y / 2], at)));
                });
            } else {
                let sample = flat_sample(block, steps);
                each!(y < 8 => out[y][x] = [sample; 8]);
            }
        }
    }
);

kernel!(
    fn half(simd: S, blocks: &[Block], steps: &Block, out: &mut [u8], stride: usize) {
        let (matrix, out) =
            (Matrix::<S, 4>::new(simd), rows_mut::<4, 4>(out, stride, blocks.len()));
        for (x, block) in blocks.iter().enumerate() {
            let rows = load_rows(simd, block);
            let samples = if let [_, true] = reach(rows) {
                let middle = matrix.down(dequantize(rows, steps));
                matrix.four_rows(each!(y < 4 => matrix.across(middle[y])))
            } else {
                let middle = matrix.down_corner(dequantize(rows, steps));
                matrix.four_rows(each!(y < 4 => matrix.across_corner(middle[y / 2], y % 2 * 4)))
            };
            each!(y < 4 => out[y][x] = samples[y].to_le_bytes());
        }
    }
);

kernel!(
    fn quarter(simd: S, blocks: &[Block], steps: &Block, out: &mut [u8], stride: usize) {
        let (matrix, out) =
            (Matrix::<S, 2>::new(simd), rows_mut::<2, 2>(out, stride, blocks.len()));
        for (x, block) in blocks.iter().enumerate() {
            let middle = matrix.down(dequantize(load_rows(simd, block), steps));
            let samples = matrix.four_rows(each!(y < 4 => matrix.across(middle[y % 2])));
            each!(y < 2 => out[y][x] = (samples[y] as u16).to_le_bytes());
        }
    }
);

kernel!(
    fn fast(simd: S, blocks: &[Block], steps: &Block, out: &mut [u8], stride: usize) {
        let out = rows_mut::<8, 8>(out, stride, blocks.len());
        for (x, block) in blocks.iter().enumerate() {
            let middle = transpose(fast_dct::inverse(dequantize(load_rows(simd, block), steps)));
            let rows = transpose(fast_dct::inverse(middle));
            each!(y in [0 2 4 6] => {
                let centred = (rows[y] >> 5).saturating_narrow(rows[y + 1] >> 5);
                [out[y][x], out[y + 1][x]] = halves(centred.cast_unsigned() ^ 128);
            });
        }
    }
);
