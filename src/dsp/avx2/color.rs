//! Colour conversion with interleaving, 32 pixels at a time.

use std::arch::x86_64::*;

use fearless_simd::kernel;

use super::{NONE, both_halves, pair};
use crate::dsp::color::{
    BLUE_FRACTION, CB_FROM_RGB, CHROMA_OFFSET, CR_FROM_RGB, G_FROM_CB, G_FROM_CR, HALF, LUMA,
    Order, RED_FRACTION, Transform, UNCHANGED, Y_FROM_RGB, YCCK,
};
use crate::dsp::vector::{load, read_pixels, store, write_pixels};

pub(in crate::dsp) const GREEN_HALVED: i32 = pair(G_FROM_CB / 2, G_FROM_CR / 2);

/// The factors of G - R and G - B in Y - G, Cb and Cr. As each row of the matrix sums to 1 or 0,
/// these two differences are all that it needs.
pub(in crate::dsp) const FROM_DIFFERENCES: [i32; 3] = [
    pair(-Y_FROM_RGB[0], -Y_FROM_RGB[2]),
    pair(-CB_FROM_RGB[0], -CB_FROM_RGB[2]),
    pair(-CR_FROM_RGB[0], -CR_FROM_RGB[2]),
];

/// The byte of each pixel that makes up `[G, R, G, B]`, or for unconverted pixels `[R, G, B, X]`.
pub(in crate::dsp) const fn gathered_byte(order: usize, transform: Transform, byte: usize) -> u8 {
    let channel = if transform == UNCHANGED { byte % 4 } else { [1, 0, 1, 2][byte % 4] };
    (byte / 4 * Order::size_of(order) + Order::PLACES[order][channel]) as u8
}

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

/// Converts 32 pixels of `SIZE` bytes. Each half of a vector takes four pixels at a time.
#[inline]
#[target_feature(enable = "avx2")]
fn split_window<const TRANSFORM: Transform, const SIZE: usize>(
    window: &[u8],
    gather: __m256i,
    planes: &mut [&mut [u8]; 4],
    x: usize,
) {
    // The upper half is loaded so as to end with its pixels, which keeps the last load inside the row.
    let early = 16 - 4 * SIZE;
    let gather =
        _mm256_add_epi8(gather, _mm256_set_m128i(_mm_set1_epi8(early as i8), _mm_setzero_si128()));
    let mut channels = [[_mm256_setzero_si256(); 4]; 4];
    for quarter in 0..4 {
        let at = 4 * SIZE * quarter;
        let pixels = _mm256_set_m128i(load(window, at + 16 * SIZE - early), load(window, at));
        let flip = _mm256_set1_epi8(if TRANSFORM == YCCK { -1 } else { 0 });
        let gathered = _mm256_xor_si256(_mm256_shuffle_epi8(pixels, gather), flip);
        let differences = _mm256_maddubs_epi16(gathered, _mm256_set1_epi16(0xFF01_u16 as i16));
        let green = _mm256_and_si256(gathered, _mm256_set1_epi32(0x00FF_0000));
        let offsets =
            [_mm256_or_si256(green, _mm256_set1_epi32(HALF)), _mm256_set1_epi32(CHROMA_OFFSET)];
        for (channel, values) in channels.iter_mut().enumerate() {
            values[quarter] = if TRANSFORM == UNCHANGED {
                let shifted = _mm256_srl_epi32(gathered, _mm_cvtsi32_si128(8 * channel as i32));
                _mm256_and_si256(shifted, _mm256_set1_epi32(0xFF))
            } else if channel == 3 {
                _mm256_srli_epi32::<24>(pixels)
            } else {
                let weighed =
                    _mm256_madd_epi16(differences, _mm256_set1_epi32(FROM_DIFFERENCES[channel]));
                _mm256_srli_epi32::<16>(_mm256_add_epi32(weighed, offsets[channel.min(1)]))
            };
        }
    }
    let pack = |[a, b, c, d]: [__m256i; 4]| {
        _mm256_packus_epi16(_mm256_packs_epi32(a, b), _mm256_packs_epi32(c, d))
    };
    store(planes[0], x, pack(channels[0]));
    if TRANSFORM != LUMA {
        store(planes[1], x, pack(channels[1]));
        store(planes[2], x, pack(channels[2]));
    }
    if SIZE == 4 && (TRANSFORM == UNCHANGED || TRANSFORM == YCCK) && !planes[3].is_empty() {
        store(planes[3], x, pack(channels[3]));
    }
}

kernel!(
    pub(in crate::dsp) fn split<const TRANSFORM: Transform>(
        _proof: Avx2,
        pixels: &[u8],
        order: Order,
        planes: [&mut [u8]; 4],
    ) {
        let gathers = &const {
            table!([[u8; 16]; 6], |order| table!([u8; 16], |byte| gathered_byte(
                order, TRANSFORM, byte
            )))
        };
        let gather = both_halves(gathers[order as usize]);
        let mut planes = planes;
        if order.size() == 3 {
            read_pixels::<32, 96>(
                pixels,
                3,
                #[inline(always)]
                |x, window| {
                    split_window::<TRANSFORM, 3>(window, gather, &mut planes, x);
                },
            );
        } else {
            read_pixels::<32, 128>(
                pixels,
                4,
                #[inline(always)]
                |x, window| {
                    split_window::<TRANSFORM, 4>(window, gather, &mut planes, x);
                },
            );
        }
    }
);
