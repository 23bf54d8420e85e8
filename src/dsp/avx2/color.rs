//! Colour conversion with interleaving, 32 pixels at a time.

use std::arch::x86_64::*;

use fearless_simd::kernel;

use super::{NONE, both_halves, pair};
use crate::dsp::color::{
    BLUE_FRACTION, CB_FROM_RGB, CR_FROM_RGB, G_FROM_CB, G_FROM_CR, Order, RED_FRACTION, Transform,
    UNCHANGED, YCCK, split_row,
};
use crate::dsp::vector::{load, store, write_pixels};

pub(in crate::dsp) const GREEN_HALVED: i32 = pair(G_FROM_CB / 2, G_FROM_CR / 2);

#[inline]
#[target_feature(enable = "avx2")]
fn rgb_words(y: __m256i, cb: __m256i, cr: __m256i) -> [__m256i; 3] {
    let center = _mm256_set1_epi16(128);
    let (cb, cr) = (_mm256_sub_epi16(cb, center), _mm256_sub_epi16(cr, center));
    let offset = |chroma, fraction| {
        _mm256_add_epi16(
            _mm256_add_epi16(y, chroma),
            _mm256_mulhrs_epi16(chroma, _mm256_set1_epi16(fraction)),
        )
    };
    let green =
        |pairs| _mm256_srai_epi32::<14>(_mm256_madd_epi16(pairs, _mm256_set1_epi32(GREEN_HALVED)));
    let doubled = _mm256_packs_epi32(
        green(_mm256_unpacklo_epi16(cb, cr)),
        green(_mm256_unpackhi_epi16(cb, cr)),
    );
    let green = _mm256_add_epi16(y, _mm256_mulhrs_epi16(doubled, _mm256_set1_epi16(1 << 14)));
    [offset(cr, RED_FRACTION), green, offset(cb, BLUE_FRACTION)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn rgb_bytes<const TRANSFORM: Transform>(planes: [&[u8]; 3], x: usize) -> [__m256i; 3] {
    let [a, b, c] = [load(planes[0], x), load(planes[1], x), load(planes[2], x)];
    if TRANSFORM == UNCHANGED {
        return [a, b, c];
    }
    let low = |bytes| _mm256_unpacklo_epi8(bytes, _mm256_setzero_si256());
    let high = |bytes| _mm256_unpackhi_epi8(bytes, _mm256_setzero_si256());
    let (low, high) = (rgb_words(low(a), low(b), low(c)), rgb_words(high(a), high(b), high(c)));
    let flip = _mm256_set1_epi8(if TRANSFORM == YCCK { -1 } else { 0 });
    let pack =
        |channel: usize| _mm256_xor_si256(_mm256_packus_epi16(low[channel], high[channel]), flip);
    [pack(0), pack(1), pack(2)]
}

kernel!(
    pub(in crate::dsp) fn merge<const TRANSFORM: Transform>(
        _proof: Avx2,
        planes: [&[u8]; 3],
        black: Option<&[u8]>,
        order: Order,
        pixels: &mut [u8],
    ) {
        /// For 16 pixels of three bytes: what each channel gives to each 16 bytes.
        const THIRDS: [[[u8; 16]; 3]; 3] = table!([[[u8; 16]; 3]; 3], |third| {
            table!([[u8; 16]; 3], |place| {
                table!([u8; 16], |byte| {
                    let at = 16 * third + byte;
                    if at % 3 == place { at as u8 / 3 } else { NONE }
                })
            })
        });
        static ARRANGED: [[u8; 16]; 6] = table!([[u8; 16]; 6], |order| {
            table!([u8; 16], |byte| (byte / 4 * 4 + Order::channel_at(order, byte % 4)) as u8)
        });
        if order.size() == 3 {
            write_pixels::<32, 96>(
                pixels,
                3,
                #[inline(always)]
                |x, window| {
                    let [r, g, b] = rgb_bytes::<TRANSFORM>(planes, x);
                    let (first, last) = if order == Order::Rgb { (r, b) } else { (b, r) };
                    for (third, shuffles) in THIRDS.into_iter().enumerate() {
                        let share = |channel, place: usize| {
                            _mm256_shuffle_epi8(channel, both_halves(shuffles[place]))
                        };
                        let bytes = _mm256_or_si256(
                            _mm256_or_si256(share(first, 0), share(g, 1)),
                            share(last, 2),
                        );
                        store(window, 16 * third, _mm256_castsi256_si128(bytes));
                        store(window, 48 + 16 * third, _mm256_extracti128_si256::<1>(bytes));
                    }
                },
            );
            return;
        }
        let arrange = both_halves(ARRANGED[order as usize]);
        write_pixels::<32, 128>(
            pixels,
            4,
            #[inline(always)]
            |x, window| {
                let [r, g, b] = rgb_bytes::<TRANSFORM>(planes, x);
                let fourth = match black {
                    Some(plane) => load(plane, x),
                    None => _mm256_set1_epi8(-1),
                };
                let (rg0, bx0) = (_mm256_unpacklo_epi8(r, g), _mm256_unpacklo_epi8(b, fourth));
                let (rg1, bx1) = (_mm256_unpackhi_epi8(r, g), _mm256_unpackhi_epi8(b, fourth));
                for (at, rg, bx) in [(0, rg0, bx0), (32, rg1, bx1)] {
                    let first = _mm256_shuffle_epi8(_mm256_unpacklo_epi16(rg, bx), arrange);
                    let second = _mm256_shuffle_epi8(_mm256_unpackhi_epi16(rg, bx), arrange);
                    store(window, at, _mm256_permute2x128_si256::<0x20>(first, second));
                    store(window, 64 + at, _mm256_permute2x128_si256::<0x31>(first, second));
                }
            },
        );
    }
);

/// Y, and Cb and Cr centred on zero, of pixels whose words hold R and G, and B and G.
///
/// With r = R - G and b = B - G, the sums of T.871 times 2^16 can be split into a product that may
/// be cut short and a multiple of a power of two. So sixteen bits give the exact results:
///
/// - Y - G is 19595 r + 7471 b, which is 139 (r + 109 b) + 2^9 (38 r - 15 b).
/// - Cb is 2^15 b - 11059 r, and Cr is 2^15 r - 5329 b.
#[inline]
#[target_feature(enable = "avx2")]
fn ycbcr_words([red_green, blue_green]: [__m256i; 2]) -> [__m256i; 3] {
    let weigh = |pairs, own: i8, green: i8| {
        _mm256_maddubs_epi16(pairs, _mm256_set1_epi16(i16::from_le_bytes([own as u8, green as u8])))
    };
    let times = |values, factor: i32| _mm256_mulhi_epi16(values, _mm256_set1_epi16(factor as i16));
    let (r, b) = (weigh(red_green, 1, -1), weigh(blue_green, 1, -1));
    let fine = times(_mm256_add_epi16(r, weigh(blue_green, 109, -109)), 139 << 7);
    // With G itself, the weights sum to 2^7.
    let coarse = _mm256_add_epi16(weigh(red_green, 38, 52), weigh(blue_green, -15, 53));
    let chroma = |own, other, factor: i32| {
        _mm256_srai_epi16::<1>(_mm256_sub_epi16(own, times(other, -2 * factor)))
    };
    [
        _mm256_mulhrs_epi16(_mm256_add_epi16(fine, coarse), _mm256_set1_epi16(1 << 8)),
        chroma(b, r, CB_FROM_RGB[0]),
        chroma(r, b, CR_FROM_RGB[2]),
    ]
}

/// Converts 32 pixels of `SIZE` bytes. Each half of a vector takes four pixels at a time.
#[inline]
#[target_feature(enable = "avx2")]
fn split_window<const TRANSFORM: Transform, const SIZE: usize>(
    window: &[u8],
    gather: __m256i,
) -> [__m256i; 4] {
    // The upper half is loaded so as to end with its pixels, which keeps the last load inside the row.
    let early = 16 - 4 * SIZE;
    let gather =
        _mm256_add_epi8(gather, _mm256_set_m128i(_mm_set1_epi8(early as i8), _mm_setzero_si128()));
    let mut words = [[_mm256_setzero_si256(); 4]; 2];
    for (half, words) in words.iter_mut().enumerate() {
        let pixels = |quarter: usize| {
            let at = 4 * SIZE * (2 * half + quarter);
            _mm256_set_m128i(load(window, at + 16 * SIZE - early), load(window, at))
        };
        let flip = _mm256_set1_epi8(if TRANSFORM == YCCK { -1 } else { 0 });
        let gathered = |at| _mm256_xor_si256(_mm256_shuffle_epi8(pixels(at), gather), flip);
        let (first, second) = (gathered(0), gathered(1));
        let pairs = [_mm256_unpacklo_epi64(first, second), _mm256_unpackhi_epi64(first, second)];
        *words = if TRANSFORM == UNCHANGED {
            let low = |pairs| _mm256_and_si256(pairs, _mm256_set1_epi16(0xFF));
            let high = |pairs| _mm256_srli_epi16::<8>(pairs);
            [low(pairs[0]), high(pairs[0]), low(pairs[1]), high(pairs[1])]
        } else {
            let ([y, cb, cr], black) =
                (ycbcr_words(pairs), |at| _mm256_srli_epi32::<24>(pixels(at)));
            [y, cb, cr, _mm256_packs_epi32(black(0), black(1))]
        };
    }
    let plain = |channel: usize| _mm256_packus_epi16(words[0][channel], words[1][channel]);
    let chroma = |channel: usize| match TRANSFORM {
        UNCHANGED => plain(channel),
        _ => _mm256_xor_si256(
            _mm256_packs_epi16(words[0][channel], words[1][channel]),
            _mm256_set1_epi8(i8::MIN),
        ),
    };
    [plain(0), chroma(1), chroma(2), plain(3)]
}

kernel!(
    pub(in crate::dsp) fn split<const TRANSFORM: Transform>(
        _proof: Avx2,
        pixels: &[u8],
        order: Order,
        planes: [&mut [u8]; 4],
    ) {
        // Of four pixels, R and G and then B and G. Unconverted pixels have X for the second G.
        let gathers = &const {
            table!([[u8; 16]; 6], |order| table!([u8; 16], |byte| {
                let channel = [0, 1, 2, if TRANSFORM == UNCHANGED { 3 } else { 1 }];
                let place = Order::PLACES[order][channel[byte / 8 * 2 + byte % 2]];
                (byte / 2 % 4 * Order::size_of(order) + place) as u8
            }))
        };
        let gather = both_halves(gathers[order as usize]);
        if order.size() == 3 {
            split_row::<TRANSFORM, 32, 96, _>(
                pixels,
                planes,
                #[inline(always)]
                |window| split_window::<TRANSFORM, 3>(window, gather),
            );
        } else {
            split_row::<TRANSFORM, 32, 128, _>(
                pixels,
                planes,
                #[inline(always)]
                |window| split_window::<TRANSFORM, 4>(window, gather),
            );
        }
    }
);
