//! The forward DCT with quantising.
//!
//! A block's 64 samples fill one vector, with rows 0 and 1 in its first quarter, then 2 and 3,
//! 7 and 6, 5 and 4. So mirror images meet by moving whole quarters, and nothing is transposed.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx512, kernel};

use super::{Halves, high_words, narrower, permute_words, weigh};
use crate::dsp::avx2::{self, fdct::folded_factors};
use crate::dsp::fdct::Reciprocals;
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::vector::{load, rows};
use crate::dsp::{Block, ZIGZAG};

/// Gives the even frequencies and the odd ones. A lane holds one frequency of its quarter's rows.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
fn across(samples: __m512i) -> Halves {
    const MIRRORED: [[u8; 16]; 4] = [[0, 7, 1, 6, 8, 15, 9, 14, 2, 5, 3, 4, 10, 13, 11, 12]; 4];
    const FACTORS: [[[i32; 16]; 2]; 4] = table!([[[i32; 16]; 2]; 4], |set| {
        table!([[i32; 16]; 2], |step| {
            table!([i32; 16], |lane| {
                let half = lane / 2 % 2;
                folded_factors(half ^ step, set % 2 * 4 + 2 * half + set / 2, 1)
            })
        })
    });
    // The level shift changes only frequency 0.
    const START: [i32; 16] =
        table!([i32; 16], |lane| 1024 - if lane % 4 < 2 { 128 << 16 } else { 0 });
    let mirrored = _mm512_shuffle_epi8(samples, cast(MIRRORED));
    let rounding = _mm512_set1_epi32(1024);
    let frequencies = |signs: u16, start, set: usize| {
        let folded = _mm512_maddubs_epi16(mirrored, _mm512_set1_epi16(signs as i16));
        let pairs = [folded, _mm512_shuffle_epi32::<0b01_00_11_10>(folded)];
        let low = _mm512_srai_epi32::<11>(weigh(start, pairs, FACTORS[set]));
        _mm512_packs_epi32(low, _mm512_srai_epi32::<11>(weigh(rounding, pairs, FACTORS[set + 1])))
    };
    [frequencies(0x0101, cast(START), 0), frequencies(0xFF01, rounding, 2)]
}

/// Gives the coefficients in zigzag order.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
fn down([even, odd]: Halves) -> Halves {
    // Doubled, so that each result is the high word of its sum.
    const FACTORS: [[[i32; 16]; 2]; 4] = table!([[[i32; 16]; 2]; 4], |set| {
        table!([[i32; 16]; 2], |step| {
            table!([i32; 16], |lane| {
                let half = lane / 4 % 2;
                folded_factors(half ^ step, set / 2 * 4 + 2 * half + set % 2, 2)
            })
        })
    });
    const SOURCES: [u16; 64] = table!([u16; 64], |index| {
        let (v, u) = (ZIGZAG[index] as u16 / 8, ZIGZAG[index] as u16 % 8);
        v / 4 * 32 + (u % 2 * 2 + v / 2 % 2) * 8 + u / 2 * 2 + v % 2
    });
    let upper = _mm512_shuffle_i32x4::<0b01_00_01_00>(even, odd);
    let lower = _mm512_shuffle_i32x4::<0b11_10_11_10>(even, odd);
    let with_swap = |folded| [folded, _mm512_shuffle_i32x4::<0b10_11_00_01>(folded, folded)];
    let (sums, differences) =
        (with_swap(_mm512_add_epi16(upper, lower)), with_swap(_mm512_sub_epi16(upper, lower)));
    let rounding = _mm512_set1_epi32(1 << 15);
    let rows = |set: usize| {
        high_words(
            weigh(rounding, sums, FACTORS[set]),
            weigh(rounding, differences, FACTORS[set + 1]),
        )
    };
    permute_words([rows(0), rows(2)], SOURCES)
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn quantize(mut coefficients: Halves, table: &Reciprocals) -> Block {
    for (index, values) in coefficients.iter_mut().enumerate() {
        let scaled =
            _mm512_mulhi_epu16(_mm512_abs_epi16(*values), load(&table.reciprocal, 32 * index));
        let quotient = _mm512_mulhrs_epi16(scaled, load(&table.scale, 32 * index));
        *values = _mm512_mask_sub_epi16(
            quotient,
            _mm512_movepi16_mask(*values),
            _mm512_setzero_si512(),
            quotient,
        );
    }
    cast(coefficients)
}

kernel!(
    pub(in crate::dsp) fn accurate(
        _proof: Avx512,
        plane: &[u8],
        stride: usize,
        table: &Reciprocals,
        blocks: &mut [Block],
        ahead: &mut Prefetcher,
    ) {
        let plane = rows::<8, 16>(plane, stride, blocks.len().div_ceil(2));
        for (x, blocks) in blocks.chunks_mut(2).enumerate() {
            ahead.advance(4);
            macro_rules! gather {
                ($a:literal $b:literal $c:literal $d:literal) => {{
                    let lower = _mm512_inserti32x4::<1>(
                        _mm512_castsi128_si512(cast(plane[$a][x])),
                        cast(plane[$b][x]),
                    );
                    _mm512_inserti32x4::<3>(
                        _mm512_inserti32x4::<2>(lower, cast(plane[$c][x])),
                        cast(plane[$d][x]),
                    )
                }};
            }
            let (first, second) = (gather!(0 2 7 5), gather!(1 3 6 4));
            let left = quantize(down(across(_mm512_unpacklo_epi64(first, second))), table);
            let right = quantize(down(across(_mm512_unpackhi_epi64(first, second))), table);
            blocks[blocks.len() - 1] = right;
            blocks[0] = left;
        }
    }
);

pub(in crate::dsp) fn fast(
    proof: Avx512,
    plane: &[u8],
    stride: usize,
    table: &Reciprocals,
    blocks: &mut [Block],
    ahead: &mut Prefetcher,
) {
    avx2::fdct::fast(narrower(proof), plane, stride, table, blocks, ahead);
}
