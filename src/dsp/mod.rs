//! Kernels: a portable reference for each, and a version per instruction set that equals it.
//!
//! Each file here holds one family of kernels, with its reference and its dispatch. The folders
//! hold the vector versions. Those run past the end of a row, by up to [`ROW_PADDING`] samples, in
//! every plane that the codec owns; they never do so in the caller's pixels.

#![forbid(unsafe_code)]
#![cfg_attr(
    not(any(target_arch = "x86_64", target_arch = "aarch64")),
    allow(dead_code, unused_variables)
)]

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
    ($tier:expr, $simd:ident => $body:expr) => {{
        #[cfg(target_arch = "x86_64")]
        let result = match $tier.avx2_or_baseline() {
            Ok($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
            Err($simd) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(fearless_simd::Level::baseline(), $simd => $body);
        result
    }};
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
            #[cfg(target_arch = "x86_64")]
            Tier::Avx2(proof) => {
                super::avx2::$family::$kernel $(::<$($constant),+>)? (proof, $($argument),*)
            }
            #[cfg(target_arch = "aarch64")]
            Tier::Neon(proof) => {
                super::neon::$family::$kernel $(::<$($constant),+>)? (proof, $($argument),*)
            }
            Tier::Scalar => $portable,
        }
    };
}

pub(crate) mod adobe;
pub(crate) mod affine;
#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod basis;
pub(crate) mod bits;
pub(crate) mod blocks;
pub(crate) mod color;
pub(crate) mod compact;
pub(crate) mod edge;
mod fast_dct;
pub(crate) mod fdct;
pub(crate) mod idct;
#[cfg(target_arch = "aarch64")]
mod neon;
pub(crate) mod packing;
pub(crate) mod prefetch;
mod sample;
pub(crate) mod sampling;
pub(crate) mod siting;
pub(crate) mod stuffing;
#[cfg(test)]
mod tests;
mod tier;
pub(crate) mod tokens;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod vector;

pub(crate) use sample::Sample;
pub(crate) use tier::Tier;
#[cfg(fuzzing)]
pub use tier::on_every_tier;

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
#[cfg(target_arch = "x86_64")]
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
