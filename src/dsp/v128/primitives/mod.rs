//! The operations that portable vectors lack, or that instruction sets do in different ways.
//!
//! Each has a version in portable types, which defines it. An instruction set's file replaces those
//! that it has a shorter way for.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, i8x16, i32x4, mask8x16, mask16x8, u16x8, u32x4};

use super::lanes::{Octets, Words, riffle};
use crate::dsp::common::color::Order;

#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod wasm;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86;

/// The first three channels of sixteen pixels: of the even ones, then of the odd ones. They are
/// words, not yet limited to a byte.
pub(super) type Channels<S> = [[Words<S>; 3]; 2];

pub(in crate::dsp) trait Primitives: Simd {
    /// Whether one instruction reorders bytes by a table.
    const SHUFFLES: bool = true;

    /// Each word, limited to 0..=255.
    fn pack_unsigned(self, low: Words<Self>, high: Words<Self>) -> Octets<Self>;

    /// `a * even >> 16`, where `even` is even.
    #[inline(always)]
    fn mul_high(self, a: Words<Self>, even: Words<Self>) -> Words<Self> {
        let (low, high) = a.widening_mul(even);
        (low >> 16).saturating_narrow(high >> 16)
    }

    /// `a * b >> 16`.
    #[inline(always)]
    fn mul_high_unsigned(self, a: u16x8<Self>, b: u16x8<Self>) -> u16x8<Self> {
        let (low, high) = a.widening_mul(b);
        low.bitcast::<u16x8<Self>>().unzip_high(high.bitcast::<u16x8<Self>>())
    }

    /// `a * b / 2^15`, to the nearest. `b` is positive.
    fn mul_round(self, a: Words<Self>, b: Words<Self>) -> Words<Self>;

    /// The two steps of [`Reciprocals`](crate::dsp::common::dct::Reciprocals), on a value with its sign.
    #[inline(always)]
    fn divide(self, a: Words<Self>, reciprocal: Words<Self>, scale: Words<Self>) -> Words<Self> {
        self.mul_round(self.mul_high(a, reciprocal), scale)
    }

    /// `a / 2^shift`, to the nearest. Adding half of the divisor must not overflow.
    #[inline(always)]
    fn round_shift(self, a: Words<Self>, shift: u32) -> Words<Self> {
        self.mul_round(a, Words::splat(self, 1 << (15 - shift)))
    }

    /// [`Primitives::round_shift`] of sums whose results have at most 15 bits.
    #[inline(always)]
    fn round_narrow<const SHIFT: i32>(self, [low, high]: [i32x4<Self>; 2]) -> Words<Self> {
        let most = SHIFT as u32 - 1;
        self.round_shift((low >> most).saturating_narrow(high >> most), 1)
    }

    /// Shifts sums right by 16 bits or more.
    #[inline(always)]
    fn narrow_far(self, [low, high]: [i32x4<Self>; 2], shift: u32) -> Words<Self> {
        (low >> shift).saturating_narrow(high >> shift)
    }

    /// The first four lanes of two vectors, and the last four, as [`Primitives::weigh`] takes them.
    #[inline(always)]
    fn pair(self, a: Words<Self>, b: Words<Self>) -> [Words<Self>; 2] {
        [a.zip_low(b), a.zip_high(b)]
    }

    /// `start`, plus the two vectors of a `pair`, each times one of the `lanes` of `factors`.
    #[inline(always)]
    fn weigh(
        self,
        start: i32x4<Self>,
        pair: Words<Self>,
        factors: Words<Self>,
        lanes: [usize; 2],
    ) -> i32x4<Self> {
        let sources = each!(lane < 8 => 2 * lanes[lane % 2] as i16 * 0x0101 + 0x0100);
        let sources: Octets<Self> = Words::simd_from(self, sources).bitcast();
        start + pair.pairwise_dot_product(factors.swizzle_dyn(sources))
    }

    /// The sum of each two neighbours.
    #[inline(always)]
    fn add_neighbours(self, bytes: Octets<Self>) -> u16x8<Self> {
        bytes.pairwise_widening_add()
    }

    /// Of each magnitude below 2^15: its size in bits, and that many low bits of its `sign`, which
    /// is 0 or -1.
    #[inline(always)]
    fn sizes(self, magnitudes: Words<Self>, signs: Words<Self>) -> [Words<Self>; 2] {
        // A float's exponent counts the bits, and without its fraction the float is the top one.
        const EXPONENT: u32 = 0xFF << 23;
        let zero = Words::splat(self, 0);
        let wide = [magnitudes.zip_low(zero), magnitudes.zip_high(zero)];
        let floats = each!(half < 2 => {
            wide[half].bitcast::<i32x4<Self>>().to_float::<f32x4<Self>>().bitcast::<u32x4<Self>>()
        });
        let exponents = each!(half < 2 => (floats[half] >> 23).cast_signed());
        let tops = each!(half < 2 => {
            (floats[half] & EXPONENT).bitcast::<f32x4<Self>>().to_int::<i32x4<Self>>()
        });
        let sizes = exponents[0].saturating_narrow(exponents[1]).cast_unsigned();
        let tops = tops[0].saturating_narrow(tops[1]).cast_unsigned();
        let ones = (tops + tops).saturating_sub(1).cast_signed();
        [sizes.saturating_sub(126).cast_signed(), ones & signs]
    }

    /// Which of sixteen words have any of `bits`.
    #[inline(always)]
    fn having(self, [low, high]: [Words<Self>; 2], bits: Words<Self>) -> i8x16<Self> {
        // Narrowing saturates, so it makes no zeros.
        (!(low & bits).saturating_narrow(high & bits).simd_eq(0)).to_vector()
    }

    /// A bit for each of 64 flags, which are 0 or -1. The first is the lowest.
    #[inline(always)]
    fn mask(self, flags: [i8x16<Self>; 4]) -> u64 {
        let [a, b, c, d] = each!(at < 4 => mask8x16::from_vector(flags[at]).to_bitmask() as u32);
        u64::from(a | b << 16) | u64::from(c | d << 16) << 32
    }

    /// The same with the first flag in the top bit.
    #[inline(always)]
    fn mask_from_top(self, flags: [i8x16<Self>; 4]) -> u64 {
        match Self::SHUFFLES {
            true => self.mask(each!(at < 4 => flags[3 - at].reverse())),
            false => self.mask(flags).reverse_bits(),
        }
    }

    /// The place of the first flag that is set, if there is one.
    #[inline(always)]
    fn first_set(self, flags: mask8x16<Self>) -> Option<usize> {
        let bits = flags.to_bitmask() as u32;
        (bits != 0).then_some(bits.trailing_zeros() as usize)
    }

    /// The bytes of `table` at `sources`, or zero past its end. The sources should be constant, so
    /// that the compiler drops the vectors that give nothing.
    #[inline(always)]
    fn look_up(self, table: [Octets<Self>; 4], sources: Octets<Self>) -> Octets<Self> {
        let [a, b, c, d] = each!(at < 4 => table[at].swizzle_dyn_precise(sources - 16 * at as u8));
        a | b | c | d
    }

    /// Every fourth word of 64 bytes, from each of the first four.
    #[inline(always)]
    fn load_fourths(self, bytes: &[u8; 64]) -> [Words<Self>; 4] {
        let words: [Words<Self>; 4] =
            each!(at < 4 => Octets::from_slice(self, &bytes[16 * at..][..16]).bitcast());
        riffle!(riffle!(riffle!(words, 4), 4), 4)
    }

    /// R, G, B and X of the sixteen pixels in a `window`.
    #[inline(always)]
    fn load_pixels<const WINDOW: usize>(
        self,
        window: &[u8; WINDOW],
        order: Order,
    ) -> [Octets<Self>; 4] {
        /// Sorts four pixels by channel.
        static SOURCES: [[u8; 16]; 6] = table!([[u8; 16]; 6], |order| {
            let (size, places) = (Order::size_of(order), Order::PLACES[order]);
            table!([u8; 16], |byte| (byte % 4 * size + places[byte / 4] % size) as u8)
        });
        let sources = Octets::simd_from(self, SOURCES[order as usize]);
        let quarters: [u32x4<Self>; 4] = each!(at < 4 => {
            // The last load starts early, to end with the window.
            let start = (at * WINDOW / 4).min(WINDOW - 16);
            let bytes = Octets::from_slice(self, &window[start..][..16]);
            bytes.swizzle_dyn(sources + (at * WINDOW / 4 - start) as u8).bitcast()
        });
        let channels = riffle!(riffle!(quarters, 4), 4);
        each!(channel < 4 => channels[channel].bitcast())
    }

    /// Interleaves sixteen pixels of three bytes.
    ///
    /// An even pixel and the odd one after it make three words. Word `t` of pair `p` belongs at place
    /// `(3p + t) % 8` of one of three vectors, and as 3 and 8 share no factor, no two pairs need the
    /// same place. So one shuffle puts all words of a kind in their places, and blends pick the vector.
    #[inline(always)]
    fn store_pixels(self, channels: Channels<Self>, window: &mut [u8; 48]) {
        const PLACED: [[u8; 16]; 3] = table!([[u8; 16]; 3], |kind| {
            // Multiplying by 3 is its own inverse, modulo 8.
            table!([u8; 16], |byte| ((byte / 2 + 8 - kind) * 3 % 8 + byte % 2 * 8) as u8)
        });
        let kinds = pack_pairs(self, channels);
        let placed: [Words<Self>; 3] = each!(kind < 3 => {
            kinds[kind].swizzle_dyn(Octets::simd_from(self, PLACED[kind])).bitcast()
        });
        each!(at < 3 => {
            let [second, third] = each!(kind in [1 2] => {
                let wanted = each!(place < 8 => -i16::from((8 * at + place) % 3 == kind));
                mask16x8::from_vector(Words::simd_from(self, wanted))
            });
            let words = third.select(placed[2], second.select(placed[1], placed[0]));
            words.bitcast::<Octets<Self>>().store_slice(&mut window[16 * at..][..16]);
        });
    }
}

/// The six bytes of each two pixels. A vector has eight of one, and then eight of the next.
#[inline(always)]
fn pack_pairs<S: Primitives>(simd: S, [even, odd]: Channels<S>) -> [Octets<S>; 3] {
    [
        simd.pack_unsigned(even[0], even[1]),
        simd.pack_unsigned(even[2], odd[0]),
        simd.pack_unsigned(odd[1], odd[2]),
    ]
}
