//! Kernels for 128-bit vectors. One source serves SSE2, SSE4.2, NEON and WebAssembly.
//!
//! They are written in `fearless_simd`'s portable types, and in the few [`Primitives`] that those
//! lack. All that a kernel calls is `#[inline(always)]`, so that it has the kernel's instructions.

use fearless_simd::prelude::*;
use fearless_simd::u64x2;

use super::Block;
use super::fast_dct::Lanes;

/// Defines a function that is compiled once for each instruction set.
macro_rules! kernel {
    (
        $(#[$attribute:meta])*
        fn $name:ident $(<$(const $constant:ident: $kind:ty),+>)?
            ($simd:ident: S $(, $argument:ident: $type:ty)* $(,)?) $(-> $result:ty)? $body:block
    ) => {
        $(#[$attribute])*
        #[inline(never)]
        pub(in crate::dsp) fn $name<$($(const $constant: $kind,)+)? S: Primitives>(
            $simd: S,
            $($argument: $type),*
        ) $(-> $result)? {
            $simd.vectorize(#[inline(always)] move || $body)
        }
    };
}

/// An array of vectors. `array::from_fn` and `map` may stay out of line, and a loop may stay a loop.
macro_rules! each {
    ($index:ident < 2 => $value:expr) => { each!($index in [0 1] => $value) };
    ($index:ident < 3 => $value:expr) => { each!($index in [0 1 2] => $value) };
    ($index:ident < 4 => $value:expr) => { each!($index in [0 1 2 3] => $value) };
    ($index:ident < 8 => $value:expr) => { each!($index in [0 1 2 3 4 5 6 7] => $value) };
    ($index:ident in [$($number:literal)+] => $value:expr) => {
        [$({
            let $index: usize = $number;
            $value
        }),+]
    };
}

pub(super) mod blocks;
pub(super) mod color;
pub(super) mod fdct;
pub(super) mod idct;
mod lanes;
mod primitives;
pub(super) mod sampling;
pub(super) mod stuffing;
pub(super) mod tokens;

use lanes::{Octets, Words, by_parity, halves, riffle};
use primitives::Primitives;

/// A block, with a row in each vector.
type Rows<S> = [Words<S>; 8];

#[inline(always)]
fn load_rows<S: Simd>(simd: S, block: &Block) -> Rows<S> {
    each!(y < 8 => Words::from_slice(simd, &block[8 * y..][..8]))
}

#[inline(always)]
fn store_rows<S: Simd>(rows: Rows<S>, block: &mut Block) {
    each!(y < 8 => rows[y].store_slice(&mut block[8 * y..][..8]));
}

#[inline(always)]
fn transpose<S: Simd>(rows: Rows<S>) -> Rows<S> {
    riffle!(riffle!(riffle!(rows, 8), 8), 8)
}

/// `abs`, which `fearless_simd` does lane by lane on SSE2.
#[inline(always)]
fn magnitude<S: Primitives>(words: Words<S>) -> Words<S> {
    if S::SHUFFLES { words.abs() } else { words.max(-words) }
}

/// The first eight bytes and the last, as words.
#[inline(always)]
fn widen<S: Simd>(bytes: Octets<S>) -> [Words<S>; 2] {
    let (low, high) = bytes.widen();
    [low.bitcast(), high.bitcast()]
}

#[inline(always)]
fn load_widened<S: Simd>(simd: S, bytes: &[u8; 8]) -> Words<S> {
    widen(u64x2::splat(simd, u64::from_ne_bytes(*bytes)).bitcast())[0]
}

impl<S: Primitives> Lanes for Words<S> {
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self + other
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self - other
    }

    #[inline(always)]
    fn scale(self, factor: i16) -> Self {
        // The factor has 8 fractional bits. With 2 + 6 more, the high word is the product.
        self.simd.mul_high(self << 2, Self::splat(self.simd, factor << 6))
    }
}
