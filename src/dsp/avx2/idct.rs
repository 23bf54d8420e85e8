//! The inverse DCTs, two blocks at a time.
//!
//! Each pass is a product with the matrix of cosines, and `madd` does two of its terms at once. Even
//! frequencies weigh a sample and its mirror image alike, and odd ones oppositely. So the two kinds
//! are summed apart for half of the samples: their sum is the sample, and their difference its image.
//!
//! In a photograph most blocks have only low frequencies, and many have only their mean. So each two
//! blocks are first tested for how far their coefficients [`Spread`], and the terms that are zero
//! are left out. The sums stay exact, so the samples are the same.

use crate::dsp::x86::*;

use bytemuck::cast;
use fearless_simd::kernel;

use super::spread::{self, Spread, corner_factors};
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
    let rounding = _mm256_set1_epi32(last_rounding(SIZE));
    mirror::<SIZE>(_mm256_sub_epi32(rounding, sum(even, 0)), sum(odd, 2))
}

/// Half of the last shift's divisor, and the level shift of 128 that follows it: 1 + 2 * 128 halves.
const fn last_rounding(size: usize) -> i32 {
    257 << (fraction_bits(size) + 4)
}

/// From the even and the odd terms of some samples, each sample and its mirror image, as words.
#[inline]
#[target_feature(enable = "avx2")]
fn mirror<const SIZE: usize>(even: __m256i, odd: __m256i) -> __m256i {
    // Taking the high words does 16 bits of the shift.
    let left = _mm256_srli_epi32::<16>(_mm256_add_epi32(even, odd));
    let high_words = _mm256_blend_epi16::<0xAA>(left, _mm256_sub_epi32(even, odd));
    _mm256_sra_epi16(high_words, _mm_cvtsi32_si128(fraction_bits(SIZE) as i32 + 5 - 16))
}

#[inline]
#[target_feature(enable = "avx2")]
fn spread_of(blocks: &[Block]) -> Spread {
    let [a, b]: [[__m256i; 4]; 2] = [cast(blocks[0]), cast(blocks[blocks.len() - 1])];
    let either = |at: usize| _mm256_or_si256(a[at], b[at]);
    let (first, second) = (either(0), either(1));
    let right = _mm256_and_si256(_mm256_or_si256(first, second), load(&spread::RIGHT, 0));
    let outside = _mm256_or_si256(right, _mm256_or_si256(either(2), either(3)));
    if _mm256_testz_si256(outside, outside) == 0 {
        return Spread::Wide;
    }
    let ac = _mm256_or_si256(_mm256_and_si256(first, load(&spread::AC, 0)), second);
    if _mm256_testz_si256(ac, ac) == 0 { Spread::Corner } else { Spread::Flat }
}

/// The one sample of each of two flat blocks, eight times over.
#[inline]
#[target_feature(enable = "avx2")]
pub(in crate::dsp) fn flat_samples(blocks: &[Block], steps: &Block) -> [u8; 16] {
    let means = _mm_unpacklo_epi16(load(&blocks[0], 0), load(&blocks[blocks.len() - 1], 0));
    let means = _mm_mullo_epi16(means, _mm_set1_epi16(steps[0]));
    // Both passes together round to an eighth: 2^15 / 4096. Their saturation clamps no sooner.
    let levels = _mm_add_epi16(_mm_mulhrs_epi16(means, _mm_set1_epi16(4096)), _mm_set1_epi16(128));
    cast(_mm_shuffle_epi8(_mm_packus_epi16(levels, levels), cast([[0_u8; 8], [1; 8]])))
}

/// The first four columns in the order 0, 2, 1, 3: of rows 0 and 2 paired, then of rows 1 and 3.
#[inline]
#[target_feature(enable = "avx2")]
fn corner_pairs(first: &Block, second: &Block) -> [__m256i; 2] {
    let row = |y: usize| _mm256_set_m128i(load(second, 8 * y), load(first, 8 * y));
    let pairs =
        |y| _mm256_shuffle_epi32::<0b11_01_10_00>(_mm256_unpacklo_epi16(row(y), row(y + 2)));
    [pairs(0), pairs(1)]
}

/// [`first_pass`] for [`Spread::Corner`], in which one pair holds all of a row's even frequencies,
/// and one its odd ones. `steps` are the [`corner_pairs`] of the steps.
#[inline]
#[target_feature(enable = "avx2")]
fn corner_first_pass<const SIZE: usize>(
    blocks: &[Block],
    steps: [__m256i; 2],
) -> [[__m256i; 2]; 4] {
    let table = const { table!([[i32; 2]; 4], |y| corner_factors(SIZE, y % (SIZE / 2))) };
    let [even, odd] = corner_pairs(&blocks[0], &blocks[blocks.len() - 1]);
    let (even, odd) = (_mm256_mullo_epi16(even, steps[0]), _mm256_mullo_epi16(odd, steps[1]));
    let shift = fraction_bits(SIZE) as i32 - 2;
    let mut rows = [_mm256_setzero_si256(); 8];
    for y in 0..SIZE / 2 {
        let even = _mm256_madd_epi16(even, _mm256_set1_epi32(table[y][0]));
        let even = _mm256_add_epi32(even, _mm256_set1_epi32(1 << (shift - 1)));
        let odd = _mm256_madd_epi16(odd, _mm256_set1_epi32(table[y][1]));
        rows[y] = _mm256_sra_epi32(_mm256_add_epi32(even, odd), _mm_cvtsi32_si128(shift));
        rows[SIZE - 1 - y] =
            _mm256_sra_epi32(_mm256_sub_epi32(even, odd), _mm_cvtsi32_si128(shift));
    }
    let mut result = [[even; 2]; 4];
    for (y, parities) in result.iter_mut().enumerate() {
        let both = _mm256_packs_epi32(rows[2 * y], rows[2 * y + 1]);
        *parities = [
            _mm256_shuffle_epi32::<0b10_10_00_00>(both),
            _mm256_shuffle_epi32::<0b11_11_01_01>(both),
        ];
    }
    result
}

/// [`across`], after [`corner_first_pass`].
#[inline]
#[target_feature(enable = "avx2")]
fn corner_across<const SIZE: usize, const GROUP: usize>(even: __m256i, odd: __m256i) -> __m256i {
    let table = const {
        table!([[i32; 8]; 2], |parity| table!([i32; 8], |lane| corner_factors(
            SIZE,
            2 * GROUP + lane % 2
        )[parity]))
    };
    let rounding = _mm256_set1_epi32(last_rounding(SIZE));
    let even = _mm256_add_epi32(_mm256_madd_epi16(even, cast(table[0])), rounding);
    mirror::<SIZE>(even, _mm256_madd_epi16(odd, cast(table[1])))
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
        /// Where packing both groups of [`across`] leaves samples 0 to 7 of one row, then of the next.
        const IN_ORDER: [u8; 16] = [0, 2, 8, 10, 11, 9, 3, 1, 4, 6, 12, 14, 15, 13, 7, 5];
        let mut out = rows_mut::<8, 16>(out, stride, blocks.len().div_ceil(2));
        let corner_steps = corner_pairs(steps, steps);
        for (x, blocks) in blocks.chunks(2).enumerate() {
            macro_rules! finish {
                ($middle:expr, $across:ident, $($y:literal)+) => {{
                    let middle = $middle;
                    $(
                        let [even, odd] = middle[$y];
                        let samples = _mm256_packus_epi16($across::<8, 0>(even, odd), $across::<8, 1>(even, odd));
                        [out[2 * $y][x], out[2 * $y + 1][x]] =
                            side_by_side(_mm256_shuffle_epi8(samples, both_halves(IN_ORDER)));
                    )+
                }};
            }
            match spread_of(blocks) {
                Spread::Wide => finish!(first_pass::<8>(blocks, steps), across, 0 1 2 3),
                Spread::Corner => {
                    finish!(corner_first_pass::<8>(blocks, corner_steps), corner_across, 0 1 2 3)
                }
                Spread::Flat => {
                    let samples = flat_samples(blocks, steps);
                    out.iter_mut().for_each(|row| row[x] = samples);
                }
            }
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
        /// [`across`] gives samples 0, 3, 1 and 2 of each row.
        const IN_ORDER: [u8; 16] = [0, 2, 3, 1, 4, 6, 7, 5, 8, 10, 11, 9, 12, 14, 15, 13];
        let out = rows_mut::<4, 8>(out, stride, blocks.len().div_ceil(2));
        let corner_steps = corner_pairs(steps, steps);
        for (x, blocks) in blocks.chunks(2).enumerate() {
            let samples = if spread_of(blocks) == Spread::Wide {
                let [[a, b], [c, d], ..] = first_pass::<4>(blocks, steps);
                _mm256_packus_epi16(across::<4, 0>(a, b), across::<4, 0>(c, d))
            } else {
                let [[a, b], [c, d], ..] = corner_first_pass::<4>(blocks, corner_steps);
                _mm256_packus_epi16(corner_across::<4, 0>(a, b), corner_across::<4, 0>(c, d))
            };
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
                // Two fractional bits and a gain of 8 make 5 bits. Flipping the sign then adds 128.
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
