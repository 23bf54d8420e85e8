//! The forward DCTs with quantising, two blocks at a time.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use super::{NONE, Rows, Words, both_halves, pair, store_rows, transpose, zigzag};
use crate::dsp::basis::weight;
use crate::dsp::fdct::Reciprocals;
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::vector::{load, rows};
use crate::dsp::{Block, fast_dct};

/// The factors of samples `2 * half` and `2 * half + 1`, each folded with its mirror image.
pub(in crate::dsp) const fn folded_factors(half: usize, frequency: usize, gain: i32) -> i32 {
    pair(gain * weight(8, 2 * half, frequency), gain * weight(8, 2 * half + 1, frequency))
}

/// Transforms one row of two blocks.
#[inline]
#[target_feature(enable = "avx2")]
fn across(samples: [u8; 16]) -> __m256i {
    // The four 32-bit lanes of a half hold two sums, two differences, two sums, two differences.
    const MIRRORED: [u8; 32] = table!([u8; 32], |byte| {
        let x = byte % 16 / 8 * 2 + byte / 2 % 2;
        (byte / 16 * 8 + if byte % 2 == 0 { x } else { 7 - x }) as u8
    });
    const SIGNS: [i8; 32] = table!([i8; 32], |byte| if byte & 5 == 5 { -1 } else { 1 });
    const FACTORS: [[i32; 8]; 4] = table!([[i32; 8]; 4], |step| {
        table!([i32; 8], |lane| folded_factors((lane / 2 + step) % 2, step / 2 * 4 + lane % 4, 1))
    });
    // The level shift changes only frequency 0.
    const START: [i32; 8] =
        table!([i32; 8], |lane| 1024 - if lane % 4 == 0 { 128 << 16 } else { 0 });
    let folded = _mm256_maddubs_epi16(
        _mm256_shuffle_epi8(both_halves(samples), cast(MIRRORED)),
        cast(SIGNS),
    );
    let swapped = _mm256_shuffle_epi32::<0b01_00_11_10>(folded);
    let sum = |step: usize, start| {
        let own = _mm256_add_epi32(_mm256_madd_epi16(folded, cast(FACTORS[step])), start);
        _mm256_srai_epi32::<11>(_mm256_add_epi32(
            own,
            _mm256_madd_epi16(swapped, cast(FACTORS[step + 1])),
        ))
    };
    _mm256_packs_epi32(sum(0, cast(START)), sum(2, _mm256_set1_epi32(1024)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn down(rows: Rows) -> Rows {
    let butterfly = |a, b| (_mm256_add_epi16(a, b), _mm256_sub_epi16(a, b));
    let interleave = |a, b| [_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)];
    let weigh = |pairs: [__m256i; 2], factors: i32| {
        let factors = _mm256_set1_epi32(factors);
        [_mm256_madd_epi16(pairs[0], factors), _mm256_madd_epi16(pairs[1], factors)]
    };
    // Shifts by 14, and leaves the last bit to a rounding average.
    let descale = |sums: [__m256i; 2]| {
        let doubled =
            _mm256_packs_epi32(_mm256_srai_epi32::<14>(sums[0]), _mm256_srai_epi32::<14>(sums[1]));
        _mm256_mulhrs_epi16(doubled, _mm256_set1_epi16(1 << 14))
    };
    let (s0, d0) = butterfly(rows[0], rows[7]);
    let (s1, d1) = butterfly(rows[1], rows[6]);
    let (s2, d2) = butterfly(rows[2], rows[5]);
    let (s3, d3) = butterfly(rows[3], rows[4]);
    let ((outer_sum, outer), (inner_sum, inner)) = (butterfly(s0, s3), butterfly(s1, s2));
    let (f0, f4) = butterfly(outer_sum, inner_sum);
    let quarter = |sum| _mm256_mulhrs_epi16(sum, _mm256_set1_epi16(1 << 13));
    let (even, near, far) = (interleave(outer, inner), interleave(d0, d1), interleave(d2, d3));
    macro_rules! even {
        ($frequency:literal) => {
            descale(weigh(even, const { folded_factors(0, $frequency, 1) }))
        };
    }
    macro_rules! odd {
        ($frequency:literal) => {{
            let near = weigh(near, const { folded_factors(0, $frequency, 1) });
            let far = weigh(far, const { folded_factors(1, $frequency, 1) });
            descale([_mm256_add_epi32(near[0], far[0]), _mm256_add_epi32(near[1], far[1])])
        }};
    }
    [quarter(f0), odd!(1), even!(2), odd!(3), quarter(f4), odd!(5), even!(6), odd!(7)]
}

/// Each `CALLER` gets a copy of its own, which the compiler then inlines.
#[inline]
#[target_feature(enable = "avx2")]
fn quantize<const CALLER: u8>(natural: Rows, table: &Reciprocals, blocks: &mut [Block]) {
    let mut rows = zigzag(natural);
    for (y, row) in rows.iter_mut().enumerate() {
        let scaled = _mm256_mulhi_epu16(
            _mm256_abs_epi16(*row),
            both_halves(load::<__m128i, _>(&table.reciprocal, 8 * y)),
        );
        let quotient =
            _mm256_mulhrs_epi16(scaled, both_halves(load::<__m128i, _>(&table.scale, 8 * y)));
        *row = _mm256_sign_epi16(quotient, *row);
    }
    store_rows(rows, blocks);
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
        let plane = rows::<8, 16>(plane, stride, blocks.len().div_ceil(2));
        for (x, blocks) in blocks.chunks_mut(2).enumerate() {
            ahead.advance(4);
            macro_rules! rows {
                ($($y:literal)+) => { [$(across(plane[$y][x])),+] };
            }
            quantize::<0>(down(rows!(0 1 2 3 4 5 6 7)), table, blocks);
        }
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
            quantize::<1>(rows, table, blocks);
        }
    }
);
