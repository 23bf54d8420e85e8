//! Multiplying and halving the width of a row.
//!
//! Doubling is a triangle filter: each new sample is 3/4 of the nearest old one and 1/4 of the next.
//! `maddubs` multiplies neighbouring bytes by two weights and adds them, so with the weights 3 and 1
//! (0x0103) it is the whole filter. With 1 and 1 it sums the pairs for halving. What is then added for
//! rounding alternates from sample to sample, as in libjpeg: 1 and 2 (0x0002_0001), or 0 and 1.

use crate::dsp::x86::*;

use fearless_simd::kernel;

use crate::dsp::vector::{load, store};

kernel!(
    pub(in crate::dsp) fn smooth<const BOTH: bool>(
        _proof: Avx2,
        near: &[u8],
        far: &[u8],
        out: &mut [u8],
        width: usize,
    ) {
        for index in 0..width.div_ceil(64) {
            let (near, far) = (&near[32 * index..][..34], &far[32 * index..][..34]);
            // Every other output that lies between two neighbours, nearer the left one or the right.
            let between = |offset: usize, nearer_left: bool| {
                let weights = if nearer_left { 0x0103 } else { 0x0301 };
                let weigh = |row, gain: i16| {
                    _mm256_maddubs_epi16(load(row, offset), _mm256_set1_epi16(gain * weights))
                };
                if BOTH {
                    let sum = _mm256_add_epi16(weigh(near, 3), weigh(far, 1));
                    _mm256_srli_epi16::<4>(_mm256_add_epi16(
                        sum,
                        _mm256_set1_epi16(8 - i16::from(nearer_left)),
                    ))
                } else {
                    _mm256_srli_epi16::<2>(_mm256_add_epi16(
                        weigh(near, 1),
                        _mm256_set1_epi16(1 + i16::from(nearer_left)),
                    ))
                }
            };
            let join = |low, high| _mm256_or_si256(low, _mm256_slli_epi16::<8>(high));
            let even = join(between(0, false), between(1, true));
            let odd = join(between(1, false), between(2, true));
            let (low, high) = (_mm256_unpacklo_epi16(even, odd), _mm256_unpackhi_epi16(even, odd));
            let halves = [
                _mm256_permute2x128_si256::<0x20>(low, high),
                _mm256_permute2x128_si256::<0x31>(low, high),
            ];
            store(out, 64 * index, halves);
        }
    }
);

kernel!(
    pub(in crate::dsp) fn halve<const BOTH: bool>(
        _proof: Avx2,
        upper: &[u8],
        lower: &[u8],
        out: &mut [u8],
        count: usize,
    ) {
        for index in 0..count.div_ceil(32) {
            let (upper, lower) = (&upper[64 * index..][..64], &lower[64 * index..][..64]);
            let means = |offset: usize| {
                let sums = |row| _mm256_maddubs_epi16(load(row, offset), _mm256_set1_epi8(1));
                if BOTH {
                    let sum = _mm256_add_epi16(sums(upper), sums(lower));
                    _mm256_srli_epi16::<2>(_mm256_add_epi16(sum, _mm256_set1_epi32(0x0002_0001)))
                } else {
                    _mm256_srli_epi16::<1>(_mm256_add_epi16(
                        sums(upper),
                        _mm256_set1_epi32(0x0001_0000),
                    ))
                }
            };
            let packed = _mm256_packus_epi16(means(0), means(32));
            store(out, 32 * index, _mm256_permute4x64_epi64::<0b11_01_10_00>(packed));
        }
    }
);

kernel!(
    pub(in crate::dsp) fn repeat<const FACTOR: usize>(
        _proof: Avx2,
        row: &[u8],
        out: &mut [u8],
        width: usize,
    ) {
        let sources = load(&const { table!([u8; 32], |byte| (byte / FACTOR) as u8) }, 0);
        for index in 0..width.div_ceil(32) {
            let samples = _mm256_broadcastsi128_si256(load(row, 32 / FACTOR * index));
            store(out, 32 * index, _mm256_shuffle_epi8(samples, sources));
        }
    }
);
