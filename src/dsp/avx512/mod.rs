//! Kernels for AVX-512, as Ice Lake has it. A block of coefficients is two vectors.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Avx2, Avx512, Level};

pub(super) mod blocks;
pub(super) mod color;
pub(super) mod fdct;
pub(super) mod idct;
pub(super) mod packing;
pub(super) mod sampling;
pub(super) mod tokens;

pub(super) mod stuffing {
    //! One byte in 200 is 0xFF, so wider vectors gain nothing.

    #[inline]
    pub(in crate::dsp) fn copy_groups(
        proof: super::Avx512,
        source: &[u8],
        target: &mut [u8],
    ) -> usize {
        crate::dsp::avx2::stuffing::copy_groups(super::narrower(proof), source, target)
    }
}

type Halves = [__m512i; 2];

#[inline(always)]
fn narrower(proof: Avx512) -> Avx2 {
    Level::Avx512(proof).as_avx2().expect("AVX-512 includes AVX2")
}

/// `start`, plus the products of two vectors of 16-bit pairs with their factors.
#[inline]
#[target_feature(enable = "avx512f,avx512vnni")]
fn weigh(start: __m512i, pairs: Halves, factors: [[i32; 16]; 2]) -> __m512i {
    // No sum can saturate, but the compiler splits the wrapping form into two instructions.
    _mm512_dpwssds_epi32(
        _mm512_dpwssds_epi32(start, pairs[0], cast(factors[0])),
        pairs[1],
        cast(factors[1]),
    )
}

/// The high words of two vectors of 32-bit values, interleaved.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn high_words(first: __m512i, second: __m512i) -> __m512i {
    const DOWN: [u8; 64] = table!([u8; 64], |byte| (byte as u8 % 16) | 2);
    _mm512_mask_shuffle_epi8(second, 0x3333_3333_3333_3333, first, cast(DOWN))
}

/// Any reordering of 64 words.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn permute_words([low, high]: Halves, sources: [u16; 64]) -> Halves {
    let [first, second]: Halves = cast(sources);
    [_mm512_permutex2var_epi16(low, first, high), _mm512_permutex2var_epi16(low, second, high)]
}
