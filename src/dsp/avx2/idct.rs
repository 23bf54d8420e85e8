//! The inverse DCTs, two blocks at a time.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use super::{Rows, Words, both_halves, load_rows, pair, transpose};
use crate::dsp::basis::{fraction_bits, weight};
use crate::dsp::vector::{load, rows_mut};
use crate::dsp::{Block, fast_dct};

/// The frequencies that share a `madd`: two even pairs, then two odd ones.
const PAIRS: [[usize; 2]; 4] = [[0, 4], [2, 6], [1, 3], [5, 7]];

/// The factors of one pair for sample `x`. Even ones are negated, since 32768 is among them.
const fn factors(size: usize, x: usize, index: usize) -> i32 {
    let sign = if index < 2 { -1 } else { 1 };
    let x = x % size.div_ceil(2);
    pair(sign * weight(size, x, PAIRS[index][0]), sign * weight(size, x, PAIRS[index][1]))
}

#[inline]
#[target_feature(enable = "avx2")]
fn dequantize(blocks: &[Block], steps: &Block) -> Rows {
    let mut rows = load_rows(&blocks[0], &blocks[blocks.len() - 1]);
    for (y, row) in rows.iter_mut().enumerate() {
        *row = _mm256_mullo_epi16(*row, both_halves(load::<__m128i, _>(steps, 8 * y)));
    }
    rows
}

/// Transforms four columns. Gives a vector of 32-bit values for each of the `SIZE` rows.
#[inline]
#[target_feature(enable = "avx2")]
fn down<const SIZE: usize>(pairs: [__m256i; 4]) -> Rows {
    let table =
        const { table!([[i32; 4]; 4], |y| table!([i32; 4], |index| factors(SIZE, y, index))) };
    let shift = fraction_bits(SIZE) as i32 - 2;
    let term = |y: usize, index: usize| {
        _mm256_madd_epi16(pairs[index], _mm256_set1_epi32(table[y][index]))
    };
    let mut rows = [_mm256_setzero_si256(); 8];
    for y in 0..SIZE / 2 {
        let rounding = _mm256_set1_epi32(1 << (shift - 1));
        // Rows 2 and 3 have the even terms of rows 1 and 0, the second one negated.
        let even = match y {
            ..2 => _mm256_sub_epi32(_mm256_sub_epi32(rounding, term(y, 0)), term(y, 1)),
            _ => _mm256_add_epi32(_mm256_sub_epi32(rounding, term(3 - y, 0)), term(3 - y, 1)),
        };
        let odd = _mm256_add_epi32(term(y, 2), term(y, 3));
        rows[y] = _mm256_sra_epi32(_mm256_add_epi32(even, odd), _mm_cvtsi32_si128(shift));
        rows[SIZE - 1 - y] =
            _mm256_sra_epi32(_mm256_sub_epi32(even, odd), _mm_cvtsi32_si128(shift));
    }
    rows
}

/// Transforms two rows, given as their even and their odd frequencies. Gives the 16-bit samples
/// `2 * GROUP`, its mirror image, `2 * GROUP + 1` and its mirror image, for each row in turn.
#[inline]
#[target_feature(enable = "avx2")]
fn across<const SIZE: usize, const GROUP: usize>(even: __m256i, odd: __m256i) -> __m256i {
    // Each lane meets its own pair first, and after a swap its neighbour's.
    let table = const {
        table!([[i32; 8]; 4], |step| {
            table!([i32; 8], |lane| factors(SIZE, 2 * GROUP + lane % 2, step ^ (lane % 2)))
        })
    };
    let sum = |pairs, first: usize| {
        let swapped = _mm256_shuffle_epi32::<0b10_11_00_01>(pairs);
        let own = _mm256_madd_epi16(pairs, cast(table[first]));
        _mm256_add_epi32(own, _mm256_madd_epi16(swapped, cast(table[first + 1])))
    };
    let shift = fraction_bits(SIZE) as i32 + 5;
    let even = _mm256_sub_epi32(_mm256_set1_epi32(257 << (shift - 1)), sum(even, 0));
    let odd = sum(odd, 2);
    let left = _mm256_srli_epi32::<16>(_mm256_add_epi32(even, odd));
    let high_words = _mm256_blend_epi16::<0xAA>(left, _mm256_sub_epi32(even, odd));
    _mm256_sra_epi16(high_words, _mm_cvtsi32_si128(shift - 16))
}

/// The first pass. Gives the even and the odd frequencies of each two rows.
#[inline]
#[target_feature(enable = "avx2")]
fn first_pass<const SIZE: usize>(blocks: &[Block], steps: &Block) -> [[__m256i; 2]; 4] {
    const BY_PAIRS: [u8; 16] =
        table!([u8; 16], |byte| (2 * PAIRS[byte / 4][byte / 2 % 2] + byte % 2) as u8);
    let mut rows = dequantize(blocks, steps);
    for row in &mut rows {
        *row = _mm256_shuffle_epi8(*row, both_halves(BY_PAIRS));
    }
    let (mut even, mut odd) = ([rows[0]; 4], [rows[0]; 4]);
    for (index, [a, b]) in PAIRS.into_iter().enumerate() {
        even[index] = _mm256_unpacklo_epi16(rows[a], rows[b]);
        odd[index] = _mm256_unpackhi_epi16(rows[a], rows[b]);
    }
    let mut result = [[rows[0]; 2]; 4];
    for (parity, columns) in [down::<SIZE>(even), down::<SIZE>(odd)].into_iter().enumerate() {
        for y in 0..4 {
            result[y][parity] = _mm256_packs_epi32(columns[2 * y], columns[2 * y + 1]);
        }
    }
    result
}

/// Two rows of two blocks, from `[row, next row]` in each half.
#[inline]
#[target_feature(enable = "avx2")]
fn side_by_side(samples: __m256i) -> [[u8; 16]; 2] {
    cast(_mm256_permute4x64_epi64::<0b11_01_10_00>(samples))
}

kernel!(
    pub(in crate::dsp) fn full(
        _proof: Avx2,
        blocks: &[Block],
        steps: &Block,
        out: &mut [u8],
        stride: usize,
    ) {
        const IN_ORDER: [u8; 16] = [0, 2, 8, 10, 11, 9, 3, 1, 4, 6, 12, 14, 15, 13, 7, 5];
        let out = rows_mut::<8, 16>(out, stride, blocks.len().div_ceil(2));
        for (x, blocks) in blocks.chunks(2).enumerate() {
            let middle = first_pass::<8>(blocks, steps);
            macro_rules! finish {
                ($($y:literal)+) => {$(
                    let [even, odd] = middle[$y];
                    let samples = _mm256_packus_epi16(across::<8, 0>(even, odd), across::<8, 1>(even, odd));
                    [out[2 * $y][x], out[2 * $y + 1][x]] =
                        side_by_side(_mm256_shuffle_epi8(samples, both_halves(IN_ORDER)));
                )+};
            }
            finish!(0 1 2 3);
        }
    }
);

kernel!(
    pub(in crate::dsp) fn half(
        _proof: Avx2,
        blocks: &[Block],
        steps: &Block,
        out: &mut [u8],
        stride: usize,
    ) {
        const IN_ORDER: [u8; 16] = [0, 2, 3, 1, 4, 6, 7, 5, 8, 10, 11, 9, 12, 14, 15, 13];
        let out = rows_mut::<4, 8>(out, stride, blocks.len().div_ceil(2));
        for (x, blocks) in blocks.chunks(2).enumerate() {
            let [upper, lower, ..] = first_pass::<4>(blocks, steps);
            let samples = _mm256_packus_epi16(
                across::<4, 0>(upper[0], upper[1]),
                across::<4, 0>(lower[0], lower[1]),
            );
            let samples = _mm256_shuffle_epi8(samples, both_halves(IN_ORDER));
            [out[0][x], out[1][x], out[2][x], out[3][x]] =
                cast(_mm256_permutevar8x32_epi32(samples, cast([0, 4, 1, 5, 2, 6, 3, 7])));
        }
    }
);

kernel!(
    pub(in crate::dsp) fn quarter(
        _proof: Avx2,
        blocks: &[Block],
        steps: &Block,
        out: &mut [u8],
        stride: usize,
    ) {
        let out = rows_mut::<2, 4>(out, stride, blocks.len().div_ceil(2));
        for (x, blocks) in blocks.chunks(2).enumerate() {
            let [[even, odd], ..] = first_pass::<2>(blocks, steps);
            let samples = across::<2, 0>(even, odd);
            let [first, second]: [__m128i; 2] = cast(_mm256_packus_epi16(samples, samples));
            [out[0][x], _, out[1][x], _] = cast(_mm_unpacklo_epi16(first, second));
        }
    }
);

kernel!(
    pub(in crate::dsp) fn fast(
        proof: Avx2,
        blocks: &[Block],
        steps: &Block,
        out: &mut [u8],
        stride: usize,
    ) {
        let out = rows_mut::<8, 16>(out, stride, blocks.len().div_ceil(2));
        for (x, blocks) in blocks.chunks(2).enumerate() {
            let mut rows = dequantize(blocks, steps);
            for _ in 0..2 {
                rows = transpose(Words::unwrap(fast_dct::inverse(Words::wrap(proof, rows))));
            }
            for y in [0, 2, 4, 6] {
                let signed = _mm256_packs_epi16(
                    _mm256_srai_epi16::<5>(rows[y]),
                    _mm256_srai_epi16::<5>(rows[y + 1]),
                );
                [out[y][x], out[y + 1][x]] =
                    side_by_side(_mm256_xor_si256(signed, _mm256_set1_epi8(-128)));
            }
        }
    }
);
