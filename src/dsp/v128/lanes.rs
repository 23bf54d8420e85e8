//! The vector types, and the ways to rearrange them that need no primitive.

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, u8x16, u64x2};

pub(super) type Words<S> = i16x8<S>;
pub(super) type Octets<S> = u8x16<S>;

/// Interleaves the first half of some vectors with the second. That rotates the bits of each
/// element's index by one, so a few of these transpose.
macro_rules! riffle {
    ($vectors:expr, $count:tt) => {{
        let vectors = $vectors;
        each!(index < $count => {
            let (first, second) = (vectors[index / 2], vectors[(index + $count) / 2]);
            if index.is_multiple_of(2) { first.zip_low(second) } else { first.zip_high(second) }
        })
    }};
}
pub(super) use riffle;

/// The bytes at even places, and those at odd places, as words.
#[inline(always)]
pub(super) fn by_parity<S: Simd>(bytes: Octets<S>) -> [Words<S>; 2] {
    let words: Words<S> = bytes.bitcast();
    [words & 0xFF, (words.cast_unsigned() >> 8).cast_signed()]
}

#[inline(always)]
pub(super) fn halves<S: Simd>(bytes: Octets<S>) -> [[u8; 8]; 2] {
    let words: u64x2<S> = bytes.bitcast();
    [words[0].to_ne_bytes(), words[1].to_ne_bytes()]
}
