//! The primitives of SSE4.2, and of SSE2, which has no shuffle of bytes and no rounding product.

use fearless_simd::prelude::*;
use fearless_simd::{Sse2, Sse4_2, i32x4, u16x8, u32x4, u64x2};

use super::{Channels, Octets, Primitives, Words};
use crate::dsp::common::color::Order;
use crate::dsp::v128::lanes::{by_parity, halves, riffle};
use crate::dsp::x86::*;

/// Defines a method that is one instruction on two vectors.
macro_rules! instruction {
    ($level:ident: fn $name:ident($from:ident) -> $to:ident = $intrinsic:ident) => {
        #[inline(always)]
        fn $name(self, a: $from<Self>, b: $from<Self>) -> $to<Self> {
            fearless_simd::kernel!(
                #[inline(always)]
                fn run(_proof: $level, a: __m128i, b: __m128i) -> __m128i {
                    $intrinsic(a, b)
                }
            );
            run(self, a.into(), b.into()).simd_into(self)
        }
    };
}

impl Primitives for Sse4_2 {
    instruction!(Sse4_2: fn pack_unsigned(Words) -> Octets = _mm_packus_epi16);
    instruction!(Sse4_2: fn mul_high(Words) -> Words = _mm_mulhi_epi16);
    instruction!(Sse4_2: fn mul_high_unsigned(u16x8) -> u16x8 = _mm_mulhi_epu16);
    instruction!(Sse4_2: fn mul_round(Words) -> Words = _mm_mulhrs_epi16);
}

fearless_simd::kernel!(
    /// Puts words 0 and 2 of each half together, and then words 1 and 3.
    #[inline(always)]
    fn sort_by_parity(_proof: Sse2, words: __m128i) -> __m128i {
        _mm_shufflehi_epi16::<0b11_01_10_00>(_mm_shufflelo_epi16::<0b11_01_10_00>(words))
    }
);

impl Primitives for Sse2 {
    const SHUFFLES: bool = false;

    instruction!(Sse2: fn pack_unsigned(Words) -> Octets = _mm_packus_epi16);
    instruction!(Sse2: fn mul_high(Words) -> Words = _mm_mulhi_epi16);
    instruction!(Sse2: fn mul_high_unsigned(u16x8) -> u16x8 = _mm_mulhi_epu16);

    #[inline(always)]
    fn mul_round(self, a: Words<Self>, b: Words<Self>) -> Words<Self> {
        let values = self.pair(a, Words::splat(self, 1));
        let factors = self.pair(b, Words::splat(self, 1 << 14));
        let [low, high] = each!(half < 2 => values[half].pairwise_dot_product(factors[half]) >> 15);
        low.saturating_narrow(high)
    }

    #[inline(always)]
    fn round_shift(self, a: Words<Self>, shift: u32) -> Words<Self> {
        (a + (1 << (shift - 1))) >> shift
    }

    #[inline(always)]
    fn weigh(
        self,
        start: i32x4<Self>,
        pair: Words<Self>,
        factors: Words<Self>,
        [first, second]: [usize; 2],
    ) -> i32x4<Self> {
        let both = if first % 4 < 2 && second == first + 2 {
            let sorted = u32x4::simd_from(self, sort_by_parity(self, factors.into()));
            u32x4::splat(self, sorted[first / 2 + first % 2]).bitcast()
        } else {
            Words::splat(self, factors[first]).zip_low(Words::splat(self, factors[second]))
        };
        start + pair.pairwise_dot_product(both)
    }

    #[inline(always)]
    fn add_neighbours(self, bytes: Octets<Self>) -> u16x8<Self> {
        let [even, odd] = by_parity(bytes);
        (even + odd).cast_unsigned()
    }

    /// Riffling moves byte `i` to `2 i`, modulo one less than their number. Four times over, that
    /// takes channel `c` of pixel `p` to `16 c + p`.
    #[inline(always)]
    fn load_pixels<const WINDOW: usize>(
        self,
        window: &[u8; WINDOW],
        order: Order,
    ) -> [Octets<Self>; 4] {
        let mut bytes =
            each!(at < 4 => Octets::from_slice(self, &window[16 * at % WINDOW..][..16]));
        for _ in 0..4 {
            bytes = if WINDOW == 64 {
                riffle!(bytes, 4)
            } else {
                let [a, b, c] = each!(at < 3 => {
                    let words: u64x2<Self> = bytes[at].bitcast();
                    words.zip_high(words).bitcast::<Octets<Self>>()
                });
                [bytes[0].zip_low(b), a.zip_low(bytes[2]), bytes[1].zip_low(c), bytes[3]]
            };
        }
        each!(channel < 4 => bytes[Order::PLACES[order as usize][channel] % 4])
    }

    /// Each two pixels are put together in eight bytes, whose last two the next store overwrites.
    #[inline(always)]
    fn store_pixels(self, [even, odd]: Channels<Self>, window: &mut [u8; 48]) {
        let first = self.pack_unsigned(even[0], odd[1]);
        let second = self.pack_unsigned(even[1], odd[2]);
        let (third, fourth) =
            (self.pack_unsigned(even[2], even[2]), self.pack_unsigned(odd[0], odd[0]));
        let last: Words<Self> = first.zip_high(second).bitcast();
        let words = [first.zip_low(second).bitcast(), third.zip_low(fourth).bitcast(), last, last];
        let pairs = riffle!(riffle!(words, 4), 4);
        each!(pair < 8 => {
            let (bytes, count) = (halves(pairs[pair / 2].bitcast())[pair % 2], 8.min(48 - 6 * pair));
            window[6 * pair..][..count].copy_from_slice(&bytes[..count]);
        });
    }
}
