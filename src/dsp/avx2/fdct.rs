//! The forward DCTs with quantising: eight blocks at a time, or with the fast method two.

use crate::dsp::x86::*;
use crate::dsp::x86::{
    _mm256_add_epi16 as add_words, _mm256_maddubs_epi16 as fold, _mm256_set1_epi32 as splat,
    _mm256_sub_epi16 as sub_words,
};
use std::convert::identity as repeated;

use bytemuck::cast;
use fearless_simd::kernel;

use super::{NONE, Words, both_halves, lanes, store_rows, transpose, zigzag};
use crate::dsp::common::dct::Reciprocals;
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::vector::{load, rows, store};
use crate::dsp::{Block, fast_dct};

type Vector = __m256i;
pub(in crate::dsp) const LANES: usize = 8;
type Half = [Block];

lanes::block_in_each_lane!("avx2");

/// The near and the far samples of a row. The lanes hold blocks 0, 1, 4, 5, 2, 3, 6 and 7.
#[inline]
#[target_feature(enable = "avx2")]
fn mirrored([left, right]: [Vector; 2]) -> [Vector; 2] {
    const SOURCES: [u8; 32] = table!([u8; 32], |byte| {
        byte as u8 / 4 % 2 * 8 + lanes::MIRRORED[byte / 8 % 2][byte % 4]
    });
    let left = _mm256_shuffle_epi8(left, cast(SOURCES));
    let right = _mm256_shuffle_epi8(right, cast(SOURCES));
    [_mm256_unpacklo_epi64(left, right), _mm256_unpackhi_epi64(left, right)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn weigh(start: Vector, pairs: Vector, factors: Vector) -> Vector {
    _mm256_add_epi32(start, _mm256_madd_epi16(pairs, factors))
}

#[inline]
#[target_feature(enable = "avx2")]
fn high_words(first: Vector, second: Vector) -> Vector {
    _mm256_blend_epi16::<0xAA>(_mm256_srli_epi32::<16>(first), second)
}

#[inline]
#[target_feature(enable = "avx2")]
fn divide(values: Vector, reciprocal: Vector, scale: Vector) -> Vector {
    _mm256_mulhrs_epi16(_mm256_mulhi_epi16(values, reciprocal), scale)
}

/// Transposes sixteen coefficients of each block, and stores them from `at` on.
#[inline]
#[target_feature(enable = "avx2")]
fn store_quarter(
    pairs: [Vector; 8],
    blocks: &mut [&mut Half; 2],
    at: usize,
    quantize: impl Fn(Vector) -> Vector,
) {
    let by_lane = |[a, b, c, d]: [Vector; 4]| {
        let low = [_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d)];
        let high = [_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d)];
        [
            _mm256_unpacklo_epi64(low[0], low[1]),
            _mm256_unpackhi_epi64(low[0], low[1]),
            _mm256_unpacklo_epi64(high[0], high[1]),
            _mm256_unpackhi_epi64(high[0], high[1]),
        ]
    };
    let [first, second]: [[Vector; 4]; 2] = cast(pairs);
    let (first, second) = (by_lane(first), by_lane(second));
    let low = |lane: usize| _mm256_permute2x128_si256::<0x20>(first[lane], second[lane]);
    let high = |lane: usize| _mm256_permute2x128_si256::<0x31>(first[lane], second[lane]);
    let halves = [[low(0), low(1), high(0), high(1)], [low(2), low(3), high(2), high(3)]];
    for (quarters, blocks) in halves.into_iter().zip(blocks) {
        for (index, quarter) in quarters.into_iter().enumerate() {
            let Some(block) = blocks.get_mut(index) else { break };
            store(block, at, quantize(quarter));
        }
    }
}

kernel!(
    pub(in crate::dsp) fn accurate(
        _proof: Avx2,
        plane: &[u8],
        stride: usize,
        table: &Reciprocals,
        blocks: &mut [Block],
        ahead: &mut Prefetcher,
    ) {
        for (x, blocks) in blocks.chunks_mut(LANES).enumerate() {
            let (plane, halves) =
                (&plane[8 * LANES * x..], blocks.split_at_mut(blocks.len().min(LANES / 2)));
            transform([plane, &plane[4 * LANES..]], stride, table, halves.into(), ahead);
        }
    }
);

kernel!(
    /// The last few blocks of two lines, one line in each half of the lanes.
    pub(in crate::dsp) fn ends(
        _proof: Avx2,
        planes: [&[u8]; 2],
        stride: usize,
        table: &Reciprocals,
        blocks: [&mut [Block]; 2],
    ) {
        transform(planes, stride, table, blocks, &mut Prefetcher::default());
    }
);

kernel!(
    pub(in crate::dsp) fn fast(
        proof: Avx2,
        plane: &[u8],
        stride: usize,
        table: &Reciprocals,
        blocks: &mut [Block],
        ahead: &mut Prefetcher,
    ) {
        const WIDEN: [u8; 32] =
            table!([u8; 32], |byte| if byte % 2 == 0 { byte as u8 / 2 } else { NONE });
        let plane = rows::<8, 16>(plane, stride, blocks.len().div_ceil(2));
        for (x, blocks) in blocks.chunks_mut(2).enumerate() {
            ahead.advance(4);
            let mut rows = [_mm256_setzero_si256(); 8];
            for (row, samples) in rows.iter_mut().zip(plane) {
                let samples = _mm256_shuffle_epi8(both_halves(samples[x]), cast(WIDEN));
                *row = _mm256_sub_epi16(samples, _mm256_set1_epi16(128));
            }
            for _ in 0..2 {
                rows = Words::unwrap(fast_dct::forward(Words::wrap(proof, transpose(rows))));
            }
            rows = zigzag(rows);
            // If the loads left the loop, the compiler would widen the product to 32 bits.
            let table = std::hint::black_box(table);
            for (y, row) in rows.iter_mut().enumerate() {
                let reciprocal = both_halves(load::<__m128i, _>(&table.reciprocal, 8 * y));
                let scale = both_halves(load::<__m128i, _>(&table.scale, 8 * y));
                let scaled = _mm256_mulhi_epu16(_mm256_abs_epi16(*row), reciprocal);
                *row = _mm256_sign_epi16(_mm256_mulhrs_epi16(scaled, scale), *row);
            }
            store_rows(rows, blocks);
        }
    }
);
