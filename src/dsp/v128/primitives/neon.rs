//! The primitives of NEON.

use std::arch::aarch64::*;

use bytemuck::cast;
use fearless_simd::prelude::*;
use fearless_simd::{Neon, i8x16, i32x4, mask8x16, u16x8};

use super::{Channels, Octets, Primitives, Words, pack_pairs};
use crate::dsp::common::color::Order;

/// Evaluates intrinsics on the named values, each converted to its type.
macro_rules! native {
    ($simd:ident, |$($name:ident: $type:ty),+| -> $result:ty { $($body:tt)+ }) => {{
        fearless_simd::kernel!(
            #[inline(always)]
            fn run(_proof: Neon, $($name: $type),+) -> $result { $($body)+ }
        );
        run($simd, $($name.into()),+).simd_into($simd)
    }};
}

/// `2 a b >> 16`.
#[inline(always)]
fn mul_high_doubled(simd: Neon, a: Words<Neon>, b: Words<Neon>) -> Words<Neon> {
    native!(simd, |a: int16x8_t, b: int16x8_t| -> int16x8_t { vqdmulhq_s16(a, b) })
}

#[inline(always)]
fn look_up_in_three(simd: Neon, [a, b, c]: [Octets<Neon>; 3], at: Octets<Neon>) -> Octets<Neon> {
    native!(simd, |a: uint8x16_t, b: uint8x16_t, c: uint8x16_t, at: uint8x16_t| -> uint8x16_t {
        vqtbl3q_u8(uint8x16x3_t(a, b, c), at)
    })
}

fearless_simd::kernel!(
    #[inline(always)]
    fn round_narrow<const SHIFT: i32>(_proof: Neon, low: int32x4_t, high: int32x4_t) -> int16x8_t {
        vrshrn_high_n_s32::<SHIFT>(vrshrn_n_s32::<SHIFT>(low), high)
    }
);

impl Primitives for Neon {
    #[inline(always)]
    fn pack_unsigned(self, low: Words<Self>, high: Words<Self>) -> Octets<Self> {
        native!(self, |low: int16x8_t, high: int16x8_t| -> uint8x16_t {
            vqmovun_high_s16(vqmovun_s16(low), high)
        })
    }

    #[inline(always)]
    fn mul_high(self, a: Words<Self>, even: Words<Self>) -> Words<Self> {
        mul_high_doubled(self, a, even >> 1)
    }

    #[inline(always)]
    fn mul_round(self, a: Words<Self>, b: Words<Self>) -> Words<Self> {
        native!(self, |a: int16x8_t, b: int16x8_t| -> int16x8_t { vqrdmulhq_s16(a, b) })
    }

    #[inline(always)]
    fn divide(self, a: Words<Self>, reciprocal: Words<Self>, scale: Words<Self>) -> Words<Self> {
        self.mul_round(mul_high_doubled(self, a, reciprocal), scale >> 1)
    }

    #[inline(always)]
    fn round_shift(self, a: Words<Self>, shift: u32) -> Words<Self> {
        let left = -(shift as i16);
        native!(self, |a: int16x8_t, left: i16| -> int16x8_t { vrshlq_s16(a, vdupq_n_s16(left)) })
    }

    #[inline(always)]
    fn round_narrow<const SHIFT: i32>(self, [low, high]: [i32x4<Self>; 2]) -> Words<Self> {
        round_narrow::<SHIFT>(self, low.into(), high.into()).simd_into(self)
    }

    #[inline(always)]
    fn narrow_far(self, [low, high]: [i32x4<Self>; 2], shift: u32) -> Words<Self> {
        // One instruction adds two vectors and takes the high words.
        let words: Words<Self> = native!(self, |low: int32x4_t, high: int32x4_t| -> int16x8_t {
            vshrn_high_n_s32::<16>(vshrn_n_s32::<16>(low), high)
        });
        words >> (shift - 16)
    }

    /// A product takes either half of a vector, so this costs no instruction.
    #[inline(always)]
    fn pair(self, a: Words<Self>, b: Words<Self>) -> [Words<Self>; 2] {
        [
            native!(self, |a: int16x8_t, b: int16x8_t| -> int16x8_t {
                vcombine_s16(vget_low_s16(a), vget_low_s16(b))
            }),
            native!(self, |a: int16x8_t, b: int16x8_t| -> int16x8_t {
                vcombine_s16(vget_high_s16(a), vget_high_s16(b))
            }),
        ]
    }

    #[inline(always)]
    fn weigh(
        self,
        start: i32x4<Self>,
        pair: Words<Self>,
        factors: Words<Self>,
        lanes: [usize; 2],
    ) -> i32x4<Self> {
        let (a, b) = (factors[lanes[0]], factors[lanes[1]]);
        native!(self, |start: int32x4_t, pair: int16x8_t, a: i16, b: i16| -> int32x4_t {
            vmlal_high_n_s16(vmlal_n_s16(start, vget_low_s16(pair), a), pair, b)
        })
    }

    #[inline(always)]
    fn sizes(self, magnitudes: Words<Self>, signs: Words<Self>) -> [Words<Self>; 2] {
        let zeros: Words<Self> =
            native!(self, |magnitudes: int16x8_t| -> int16x8_t { vclzq_s16(magnitudes) });
        let (signs, left) = (signs.cast_unsigned(), -zeros);
        let ones: u16x8<Self> = native!(self, |signs: uint16x8_t, left: int16x8_t| -> uint16x8_t {
            vshlq_u16(signs, left)
        });
        [left + 16, ones.cast_signed()]
    }

    #[inline(always)]
    fn having(self, [low, high]: [Words<Self>; 2], bits: Words<Self>) -> i8x16<Self> {
        native!(self, |low: int16x8_t, high: int16x8_t, bits: int16x8_t| -> int8x16_t {
            vuzp1q_s8(cast(vtstq_s16(low, bits)), cast(vtstq_s16(high, bits)))
        })
    }

    #[inline(always)]
    fn mask(self, flags: [i8x16<Self>; 4]) -> u64 {
        let weights = i8x16::simd_from(self, const { table!([i8; 16], |lane| 1 << (lane % 8)) });
        let [a, b, c, d] = each!(at < 4 => flags[at] & weights);
        let sums: i8x16<Self> =
            native!(self, |a: int8x16_t, b: int8x16_t, c: int8x16_t, d: int8x16_t| -> int8x16_t {
                let quarters = vpaddq_s8(vpaddq_s8(a, b), vpaddq_s8(c, d));
                vpaddq_s8(quarters, quarters)
            });
        sums.bitcast::<fearless_simd::u64x2<Self>>()[0]
    }

    #[inline(always)]
    fn mask_from_top(self, flags: [i8x16<Self>; 4]) -> u64 {
        self.mask(flags).reverse_bits()
    }

    #[inline(always)]
    fn first_set(self, flags: mask8x16<Self>) -> Option<usize> {
        // Narrowing leaves four bits for each flag.
        let words: u16x8<Self> = flags.to_vector().bitcast();
        let nibbles: Octets<Self> = native!(self, |words: uint16x8_t| -> uint8x16_t {
            vcombine_u8(vshrn_n_u16::<4>(words), vdup_n_u8(0))
        });
        let bits = nibbles.bitcast::<fearless_simd::u64x2<Self>>()[0];
        (bits != 0).then_some(bits.trailing_zeros() as usize / 4)
    }

    #[inline(always)]
    fn look_up(self, table: [Octets<Self>; 4], sources: Octets<Self>) -> Octets<Self> {
        let table =
            uint8x16x4_t(table[0].into(), table[1].into(), table[2].into(), table[3].into());
        native!(self, |table: uint8x16x4_t, sources: uint8x16_t| -> uint8x16_t {
            vqtbl4q_u8(table, sources)
        })
    }

    #[inline(always)]
    fn load_fourths(self, bytes: &[u8; 64]) -> [Words<Self>; 4] {
        // The encoder's planes are aligned, so the copy is for other callers.
        let copy: [i16; 32];
        let words = match bytemuck::try_cast_ref::<_, [i16; 32]>(bytes) {
            Ok(words) => words,
            Err(_) => {
                copy = cast(*bytes);
                &copy
            }
        };
        Words::load_four_interleaved(self, words)
    }

    #[inline(always)]
    fn load_pixels<const WINDOW: usize>(
        self,
        window: &[u8; WINDOW],
        order: Order,
    ) -> [Octets<Self>; 4] {
        static SOURCES: [[u8; 64]; 6] = table!([[u8; 64]; 6], |order| {
            let (size, places) = (Order::size_of(order), Order::PLACES[order]);
            table!([u8; 64], |byte| (byte % 16 * size + places[byte / 16]) as u8)
        });
        let [a, b, c, d] =
            each!(at < 4 => Octets::from_slice(self, &window[16 * at % WINDOW..][..16]));
        each!(channel < 4 => {
            let sources = Octets::from_slice(self, &SOURCES[order as usize][16 * channel..][..16]);
            match WINDOW {
                48 => look_up_in_three(self, [a, b, c], sources),
                _ => self.look_up([a, b, c, d], sources),
            }
        })
    }

    #[inline(always)]
    fn store_pixels(self, channels: Channels<Self>, window: &mut [u8; 48]) {
        const SOURCES: [u8; 48] = table!([u8; 48], |byte| (byte % 6 * 8 + byte / 6) as u8);
        let table = pack_pairs(self, channels);
        each!(at < 3 => {
            let sources = Octets::from_slice(self, &SOURCES[16 * at..][..16]);
            look_up_in_three(self, table, sources).store_slice(&mut window[16 * at..][..16]);
        });
    }
}
