//! Doubling and halving the width of a row, by the sums that `avx2/sampling.rs` explains.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use crate::dsp::vector::{load, store};

kernel!(
    pub(in crate::dsp) fn smooth<const BOTH: bool>(
        _proof: Avx512,
        near: &[u8],
        far: &[u8],
        out: &mut [u8],
        width: usize,
    ) {
        // One load serves 32 inputs: two permutes pair each with its left and its right neighbour.
        const NEIGHBOURS: [[u8; 64]; 2] = table!([[u8; 64]; 2], |side| {
            table!([u8; 64], |byte| (byte / 2 + if byte % 2 == 0 { 1 } else { 2 * side }) as u8)
        });
        for index in 0..width.div_ceil(64) {
            let (near, far): (__m512i, __m512i) = (load(near, 32 * index), load(far, 32 * index));
            let sums = |side: usize, bias: i16| {
                let weigh = |row, gain: i16| {
                    let pairs = _mm512_permutexvar_epi8(cast(NEIGHBOURS[side]), row);
                    _mm512_maddubs_epi16(pairs, _mm512_set1_epi16(gain * 0x0103))
                };
                let sum = if BOTH {
                    _mm512_add_epi16(weigh(near, 3), weigh(far, 1))
                } else {
                    weigh(near, 4)
                };
                _mm512_add_epi16(sum, _mm512_set1_epi16(bias))
            };
            let (even, odd) =
                if BOTH { (sums(0, 8), sums(1, 7)) } else { (sums(0, 4), sums(1, 8)) };
            // Each result is bits 4 to 11 of its sum.
            let pairs =
                _mm512_shldi_epi16::<8>(_mm512_srli_epi16::<4>(odd), _mm512_slli_epi16::<4>(even));
            store(out, 64 * index, pairs);
        }
    }
);

kernel!(
    pub(in crate::dsp) fn halve<const BOTH: bool>(
        _proof: Avx512,
        upper: &[u8],
        lower: &[u8],
        out: &mut [u8],
        count: usize,
    ) {
        for index in 0..count.div_ceil(32) {
            let sums = |row| _mm512_maddubs_epi16(load(row, 64 * index), _mm512_set1_epi8(1));
            let means = if BOTH {
                let sum = _mm512_add_epi16(sums(upper), sums(lower));
                _mm512_srli_epi16::<2>(_mm512_add_epi16(sum, _mm512_set1_epi32(0x0002_0001)))
            } else {
                _mm512_srli_epi16::<1>(_mm512_add_epi16(
                    sums(upper),
                    _mm512_set1_epi32(0x0001_0000),
                ))
            };
            store(out, 32 * index, _mm512_cvtepi16_epi8(means));
        }
    }
);
