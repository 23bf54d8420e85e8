//! The inverse DCTs, as products with the even and the odd half of the matrix.
//!
//! The method is that of `avx2/idct.rs`, with the same terms left out. But a block is only two vectors
//! here, so each pass works on several rows at once, and one permute takes the place of a transposition.
//! The first pass drops 11 bits and the second 18. The second starts from 257 halves of its divisor:
//! one to round, and 256 for the level shift of 128.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx512, kernel};

use super::{Halves, high_words, narrower, weigh};
use crate::dsp::Block;
use crate::dsp::avx2::spread::{self, Spread, corner_factors};
use crate::dsp::avx2::{self, pair};
use crate::dsp::basis::{fraction_bits, weight};
use crate::dsp::vector::rows_mut;

/// The frequencies that share a 32-bit lane: two even pairs, then two odd ones.
const PAIRS: [[usize; 2]; 4] = [[0, 2], [4, 6], [1, 3], [5, 7]];

const fn factors(size: usize, x: usize, index: usize) -> i32 {
    pair(weight(size, x, PAIRS[index][0]), weight(size, x, PAIRS[index][1]))
}

/// For each parity, the two pairs of rows, each repeated in both halves of a vector.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn dequantize(block: &Block, steps: Halves) -> [Halves; 2] {
    const INTERLEAVED: [[u8; 64]; 2] = table!([[u8; 64]; 2], |parity| {
        table!([u8; 64], |byte| {
            let (slot, y) = (byte / 4 % 8, parity + byte / 2 % 2 * 2);
            (2 * (8 * y + PAIRS[slot / 2][slot % 2]) + byte % 2) as u8
        })
    });
    let [upper, lower]: Halves = cast(*block);
    let (upper, lower) = (_mm512_mullo_epi16(upper, steps[0]), _mm512_mullo_epi16(lower, steps[1]));
    let pairs = |parity: usize| {
        let order = cast(INTERLEAVED[parity]);
        [_mm512_permutexvar_epi8(order, upper), _mm512_permutexvar_epi8(order, lower)]
    };
    [pairs(0), pairs(1)]
}

/// Gives rows `2 * GROUP` and `2 * GROUP + 1` of the first pass, and their mirror images.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
fn down<const SIZE: usize, const GROUP: usize>([even, odd]: [Halves; 2]) -> __m512i {
    let table = const {
        table!([[i32; 16]; 4], |index| table!([i32; 16], |lane| factors(
            SIZE,
            2 * GROUP + lane / 8,
            index
        )))
    };
    let shift = fraction_bits(SIZE) as i32 - 2;
    let even = weigh(_mm512_set1_epi32(1 << (shift - 1)), even, [table[0], table[1]]);
    let odd = weigh(_mm512_setzero_si512(), odd, [table[2], table[3]]);
    let descale = |sums| _mm512_sra_epi32(sums, _mm_cvtsi32_si128(shift));
    _mm512_packs_epi32(descale(_mm512_add_epi32(even, odd)), descale(_mm512_sub_epi32(even, odd)))
}

/// Where [`down`] leaves pair `index` of row `y`, counting lanes through its groups in turn.
const fn lane_of(size: usize, y: usize, index: usize) -> usize {
    let mirrored = y >= size / 2;
    let y = if mirrored { size - 1 - y } else { y };
    8 * y + index / 2 * 4 + 2 * mirrored as usize + index % 2
}

/// Arranges eight rows, of one block or of two small ones, with two lanes for each row.
#[inline]
#[target_feature(enable = "avx512f")]
fn by_rows<const SIZE: usize>(first: __m512i, second: __m512i) -> [Halves; 2] {
    let table = const {
        table!([[u32; 16]; 2], |parity| {
            table!([u32; 16], |lane| {
                let y = lane / 2;
                (y / SIZE * 16 + lane_of(SIZE, y % SIZE, 2 * parity + lane % 2)) as u32
            })
        })
    };
    let pairs = |parity: usize| {
        let own = _mm512_permutex2var_epi32(first, cast(table[parity]), second);
        [own, _mm512_shuffle_epi32::<0b10_11_00_01>(own)]
    };
    [pairs(0), pairs(1)]
}

/// Gives the 16-bit samples `2 * GROUP`, its mirror image, `2 * GROUP + 1` and its mirror image,
/// for each of eight rows.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
fn across<const SIZE: usize, const GROUP: usize>([even, odd]: [Halves; 2]) -> __m512i {
    let table = const {
        table!([[i32; 16]; 4], |step| {
            table!([i32; 16], |lane| factors(SIZE, 2 * GROUP + lane % 2, step ^ (lane % 2)))
        })
    };
    let shift = fraction_bits(SIZE) as i32 + 5;
    let even = weigh(_mm512_set1_epi32(257 << (shift - 1)), even, [table[0], table[1]]);
    let odd = weigh(_mm512_setzero_si512(), odd, [table[2], table[3]]);
    mirror::<SIZE>(even, odd)
}

/// From the even and the odd terms of some samples, each sample and its mirror image, as words.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn mirror<const SIZE: usize>(even: __m512i, odd: __m512i) -> __m512i {
    let words = high_words(_mm512_add_epi32(even, odd), _mm512_sub_epi32(even, odd));
    _mm512_sra_epi16(words, _mm_cvtsi32_si128(fraction_bits(SIZE) as i32 + 5 - 16))
}

/// Where packing both groups of [`across`] leaves the samples of two rows.
const TWO_ROWS: [u8; 16] = [0, 2, 8, 10, 11, 9, 3, 1, 4, 6, 12, 14, 15, 13, 7, 5];

#[inline]
#[target_feature(enable = "avx512f")]
fn spread_of([a, b]: [Halves; 2]) -> Spread {
    let (upper, lower) = (_mm512_or_si512(a[0], b[0]), _mm512_or_si512(a[1], b[1]));
    let outside = _mm512_or_si512(_mm512_and_si512(upper, cast(spread::RIGHT)), lower);
    if _mm512_test_epi32_mask(outside, outside) != 0 {
        Spread::Wide
    } else if _mm512_test_epi32_mask(upper, cast(spread::AC)) != 0 {
        Spread::Corner
    } else {
        Spread::Flat
    }
}

/// Both passes for two blocks of [`Spread::Corner`], whose dequantised `corners` have a row of each
/// in every quarter. Gives rows `2 * GROUP`, its mirror image, `2 * GROUP + 1` and its mirror image.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni,avx512vbmi")]
fn corner_rows<const GROUP: usize>(corners: __m512i) -> [[u8; 16]; 4] {
    // A quarter of the vector serves one row of one block. Its lanes are columns 0, 2, 1 and 3, so
    // that packing them gives the second pass its pairs.
    const BY_PARITY: [[u8; 64]; 2] = table!([[u8; 64]; 2], |parity| {
        table!([u8; 64], |byte| {
            let (block, column, y) =
                (byte / 16 % 2, [0, 2, 1, 3][byte / 4 % 4], parity + (byte & 2));
            (16 * y + 8 * block + 2 * column + byte % 2) as u8
        })
    });
    const IN_ORDER: [u8; 64] = table!([u8; 64], |byte| {
        let (y, mirrored, block) = (byte / 32, byte / 16 % 2, byte / 8 % 2);
        (32 * y + 16 * block) as u8 + TWO_ROWS[8 * mirrored + byte % 8]
    });
    const ACROSS: [[[i32; 16]; 2]; 2] = table!([[[i32; 16]; 2]; 2], |group| {
        table!([[i32; 16]; 2], |parity| table!([i32; 16], |lane| corner_factors(
            8,
            2 * group + lane % 2
        )[parity]))
    });
    let down = const {
        table!([[i32; 16]; 2], |parity| table!([i32; 16], |lane| corner_factors(
            8,
            2 * GROUP + lane / 8
        )[parity]))
    };
    let pairs = |parity: usize| _mm512_permutexvar_epi8(cast(BY_PARITY[parity]), corners);
    let even = _mm512_dpwssds_epi32(_mm512_set1_epi32(1 << 10), pairs(0), cast(down[0]));
    let odd = _mm512_madd_epi16(pairs(1), cast(down[1]));
    let rows = _mm512_packs_epi32(
        _mm512_srai_epi32::<11>(_mm512_add_epi32(even, odd)),
        _mm512_srai_epi32::<11>(_mm512_sub_epi32(even, odd)),
    );
    let (even, odd) =
        (_mm512_shuffle_epi32::<0b10_10_00_00>(rows), _mm512_shuffle_epi32::<0b11_11_01_01>(rows));
    let across = |group: usize| {
        let even = _mm512_dpwssds_epi32(_mm512_set1_epi32(257 << 17), even, cast(ACROSS[group][0]));
        mirror::<8>(even, _mm512_madd_epi16(odd, cast(ACROSS[group][1])))
    };
    quarters(_mm512_permutexvar_epi8(cast(IN_ORDER), _mm512_packus_epi16(across(0), across(1))))
}

kernel!(
    pub(in crate::dsp) fn full(
        _proof: Avx512,
        blocks: &[Block],
        steps: &Block,
        out: &mut [u8],
        stride: usize,
    ) {
        let (step_list, steps): (_, Halves) = (steps, cast(*steps));
        let corner_steps = _mm512_unpacklo_epi64(steps[0], steps[0]);
        let mut out = rows_mut::<8, 16>(out, stride, blocks.len().div_ceil(2));
        for (x, blocks) in blocks.chunks(2).enumerate() {
            let both: [Halves; 2] = [cast(blocks[0]), cast(blocks[blocks.len() - 1])];
            match spread_of(both) {
                Spread::Wide => {}
                Spread::Corner => {
                    let corners = _mm512_unpacklo_epi64(both[0][0], both[1][0]);
                    let corners = _mm512_mullo_epi16(corners, corner_steps);
                    [out[0][x], out[7][x], out[1][x], out[6][x]] = corner_rows::<0>(corners);
                    [out[2][x], out[5][x], out[3][x], out[4][x]] = corner_rows::<1>(corners);
                    continue;
                }
                Spread::Flat => {
                    let samples = avx2::idct::flat_samples(blocks, step_list);
                    out.iter_mut().for_each(|row| row[x] = samples);
                    continue;
                }
            }
            macro_rules! samples {
                ($block:expr) => {{
                    let columns = dequantize($block, steps);
                    let rows = by_rows::<8>(down::<8, 0>(columns), down::<8, 1>(columns));
                    let packed = _mm512_packus_epi16(across::<8, 0>(rows), across::<8, 1>(rows));
                    _mm512_shuffle_epi8(packed, cast([TWO_ROWS; 4]))
                }};
            }
            let (left, right) = (samples!(&blocks[0]), samples!(&blocks[blocks.len() - 1]));
            [out[0][x], out[2][x], out[4][x], out[6][x]] =
                quarters(_mm512_unpacklo_epi64(left, right));
            [out[1][x], out[3][x], out[5][x], out[7][x]] =
                quarters(_mm512_unpackhi_epi64(left, right));
        }
    }
);

#[inline]
#[target_feature(enable = "avx512f")]
fn quarters(vector: __m512i) -> [[u8; 16]; 4] {
    [
        cast(_mm512_castsi512_si128(vector)),
        cast(_mm512_extracti32x4_epi32::<1>(vector)),
        cast(_mm512_extracti32x4_epi32::<2>(vector)),
        cast(_mm512_extracti32x4_epi32::<3>(vector)),
    ]
}

kernel!(
    pub(in crate::dsp) fn half(
        _proof: Avx512,
        blocks: &[Block],
        steps: &Block,
        out: &mut [u8],
        stride: usize,
    ) {
        const IN_ORDER: [u8; 64] = table!([u8; 64], |byte| {
            let (y, block, x) = (byte / 16, byte / 4 % 4, byte % 4);
            let row = block % 2 * 4 + y;
            (row / 2 * 16 + block / 2 * 8 + row % 2 * 4 + [0, 2, 3, 1][x]) as u8
        });
        let steps: Halves = cast(*steps);
        let out = rows_mut::<4, 16>(out, stride, blocks.len().div_ceil(4));
        for (x, blocks) in blocks.chunks(4).enumerate() {
            macro_rules! columns {
                ($index:literal) => {
                    down::<4, 0>(dequantize(blocks.get($index).unwrap_or(&blocks[0]), steps))
                };
            }
            let left = across::<4, 0>(by_rows::<4>(columns!(0), columns!(1)));
            let right = across::<4, 0>(by_rows::<4>(columns!(2), columns!(3)));
            let samples = _mm512_permutexvar_epi8(cast(IN_ORDER), _mm512_packus_epi16(left, right));
            [out[0][x], out[1][x], out[2][x], out[3][x]] = quarters(samples);
        }
    }
);

pub(in crate::dsp) fn quarter(
    proof: Avx512,
    blocks: &[Block],
    steps: &Block,
    out: &mut [u8],
    stride: usize,
) {
    avx2::idct::quarter(narrower(proof), blocks, steps, out, stride);
}

pub(in crate::dsp) fn fast(
    proof: Avx512,
    blocks: &[Block],
    steps: &Block,
    out: &mut [u8],
    stride: usize,
) {
    avx2::idct::fast(narrower(proof), blocks, steps, out, stride);
}
