//! Kernels: a scalar reference for each, and vector versions that equal it.
//!
//! Each file here holds one family of kernels, with its reference and its dispatch. The folders
//! hold the vector versions. Those run past the end of a row, by up to [`ROW_PADDING`] samples, in
//! every plane that the codec owns; they never do so in the caller's pixels.

#![forbid(unsafe_code)]
// Each processor leaves some helpers unused. x86-64 has every kind of tier, and so checks for dead code.
#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, unused_variables))]

/// An array computed at compile time, element by element.
macro_rules! table {
    ([$element:ty; $len:expr], |$index:ident| $value:expr) => {{
        let mut table = [bytemuck::zeroed::<$element>(); $len];
        let mut $index = 0;
        while $index < $len {
            table[$index] = $value;
            $index += 1;
        }
        table
    }};
}
pub(crate) use table;

/// Evaluates an expression with `$simd` bound to a token of `fearless_simd` that suits the tier.
/// AVX-512 processors run the AVX2 code: this is for work whose pace entropy coding sets.
macro_rules! on_tier {
    ($tier:expr, $simd:ident => $body:expr) => {
        match $tier.token() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::dsp::Token::Avx2($simd) => fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            $crate::dsp::Token::Sse4($simd) => fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
            $crate::dsp::Token::Baseline($simd) => fearless_simd::Simd::vectorize(
                $simd,
                #[inline(always)]
                || $body,
            ),
        }
    };
}
pub(crate) use on_tier;

/// Calls the tier's own version of a kernel, or evaluates `$portable` on the scalar tier.
macro_rules! dispatch {
    ($tier:expr, $family:ident::$kernel:ident $(::<$($constant:tt),+>)? ($($argument:expr),*), $portable:expr) => {
        match $tier {
            #[cfg(target_arch = "x86_64")]
            Tier::Avx512(proof) => {
                super::avx512::$family::$kernel $(::<$($constant),+>)? (proof, $($argument),*)
            }
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Tier::Avx2(proof) => {
                super::avx2::$family::$kernel $(::<$($constant),+>)? (proof, $($argument),*)
            }
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Tier::Sse4(proof) => {
                super::v128::$family::$kernel $(::<$($constant),+, _>)? (proof, $($argument),*)
            }
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Tier::Sse2(proof) => {
                super::v128::$family::$kernel $(::<$($constant),+, _>)? (proof, $($argument),*)
            }
            #[cfg(target_arch = "aarch64")]
            Tier::Neon(proof) => {
                super::v128::$family::$kernel $(::<$($constant),+, _>)? (proof, $($argument),*)
            }
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Tier::Wasm(proof) => {
                super::v128::$family::$kernel $(::<$($constant),+, _>)? (proof, $($argument),*)
            }
            Tier::Scalar => $portable,
        }
    };
}

pub(crate) mod adobe;
pub(crate) mod affine;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod basis;
pub(crate) mod bits;
pub(crate) mod blocks;
pub(crate) mod color;
mod common;
pub(crate) mod compact;
pub(crate) mod edge;
mod fast_dct;
pub(crate) mod fdct;
pub(crate) mod idct;
mod mover;
pub(crate) mod packing;
pub(crate) mod prefetch;
mod sample;
pub(crate) mod sampling;
mod scalar;
pub(crate) mod siting;
pub(crate) mod stuffing;
#[cfg(test)]
mod tests;
mod tier;
pub(crate) mod tokens;
mod v128;
mod vector;

#[cfg(target_arch = "x86")]
use std::arch::x86;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;

pub(crate) use sample::Sample;
#[cfg(fuzzing)]
pub use tier::on_every_tier;
pub(crate) use tier::{Tier, Token};

/// The 64 coefficients of an 8x8 block: in row order when decoding, in zigzag order when encoding.
pub(crate) type Block = [i16; 64];

/// How many samples past the end of a plane's row a kernel may read and write.
pub(crate) const ROW_PADDING: usize = 128;

/// The row-order index of each coefficient in zigzag order (T.81 Figure A.6).
#[rustfmt::skip]
pub(crate) const ZIGZAG: [u8; 64] = [
     0,  1,  8, 16,  9,  2,  3, 10, 17, 24, 32, 25, 18, 11,  4,  5,
    12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13,  6,  7, 14, 21, 28,
    35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51,
    58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
];

/// The zigzag index of each coefficient in row order.
const UNZIGZAG: [u8; 64] = table!([u8; 64], |natural| {
    let mut index = 0;
    while ZIGZAG[index] as usize != natural {
        index += 1;
    }
    index as u8
});

/// Which pair of transforms to use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DctMethod {
    /// 13-bit constants: libjpeg's `JDCT_ISLOW`.
    #[default]
    Accurate,
    /// Arai, Agui and Nakajima's, with 8-bit constants: libjpeg's `JDCT_IFAST`.
    Fast,
}
