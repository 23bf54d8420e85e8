//! Colour conversion with interleaving, 32 pixels at a time.
//!
//! The arithmetic needs 16-bit lanes, and widening bytes costs shuffles. So the even and the odd pixels
//! are worked on apart: a mask gives the one kind, and a shift the other. R and B are Y plus one
//! chrominance plus a fraction of it, which is one rounding product. G needs both chrominances, and so
//! 32-bit sums. Packing the words into bytes limits them to 0..=255 for free.

use crate::dsp::x86::*;

use fearless_simd::kernel;

use super::{both_halves, pair};
use crate::dsp::common::color::{
    BLUE_FRACTION, CB_FROM_RGB, CR_FROM_RGB, G_FROM_CB, G_FROM_CR, Order, RED_FRACTION, Transform,
    UNCHANGED, YCCK, split_row,
};
use crate::dsp::vector::{load, same_length, store, write_pixels};

/// G's two factors, halved so that they fit 16 bits. Both are even, so nothing is lost.
pub(in crate::dsp) const GREEN_HALVED: i32 = pair(G_FROM_CB / 2, G_FROM_CR / 2);

/// The first three channels of sixteen pixels, as words that are not yet limited to a byte.
type Channels = [__m256i; 3];

/// The factors of the colour transform for one order of channels. Where blue comes first, the two
/// chrominances and their factors change places, so that the loops need not know.
#[derive(Clone, Copy)]
struct Factors {
    first: __m256i,
    green: __m256i,
    last: __m256i,
}

impl Factors {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(order: Order) -> Self {
        let [first, last] = order.arrange([RED_FRACTION, BLUE_FRACTION]);
        let [green, _] = order.arrange([GREEN_HALVED.rotate_left(16), GREEN_HALVED]);
        Self {
            first: _mm256_set1_epi16(first),
            green: _mm256_set1_epi32(green),
            last: _mm256_set1_epi16(last),
        }
    }

    /// The chrominances are centred on zero.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn channels(self, y: __m256i, first: __m256i, last: __m256i) -> Channels {
        let offset = |chroma, fraction| {
            _mm256_add_epi16(_mm256_add_epi16(y, chroma), _mm256_mulhrs_epi16(chroma, fraction))
        };
        // The sums have 15 fractional bits. One is kept through the packing, and a product with a half
        // then rounds it away.
        let green = |pairs| _mm256_srai_epi32::<14>(_mm256_madd_epi16(pairs, self.green));
        let doubled = _mm256_packs_epi32(
            green(_mm256_unpacklo_epi16(first, last)),
            green(_mm256_unpackhi_epi16(first, last)),
        );
        let green = _mm256_add_epi16(y, _mm256_mulhrs_epi16(doubled, _mm256_set1_epi16(1 << 14)));
        [offset(first, self.first), green, offset(last, self.last)]
    }
}

/// The bytes at even places, and those at odd places, as words.
#[inline]
#[target_feature(enable = "avx2")]
fn by_parity(bytes: __m256i) -> [__m256i; 2] {
    [_mm256_and_si256(bytes, _mm256_set1_epi16(0xFF)), _mm256_srli_epi16::<8>(bytes)]
}

/// Interleaves 32 pixels of three bytes. Each half of the vectors has sixteen, and gives 48 bytes.
///
/// An even pixel and the odd one after it make three words. Word `t` of pair `p` belongs at place
/// `(3p + t) % 8` of one of three vectors, and as 3 and 8 share no factor, no two pairs need the same
/// place. So one shuffle puts all words of a kind in their places, and blends pick the vector.
#[inline]
#[target_feature(enable = "avx2")]
fn three_bytes([even, odd]: [Channels; 2]) -> [__m256i; 3] {
    const PLACED: [[u8; 16]; 3] = table!([[u8; 16]; 3], |kind| {
        // Multiplying by 3 is its own inverse, modulo 8.
        table!([u8; 16], |byte| ((byte / 2 + 8 - kind) * 3 % 8 + byte % 2 * 8) as u8)
    });
    let place = |kind: usize, low, high| {
        _mm256_shuffle_epi8(_mm256_packus_epi16(low, high), both_halves(PLACED[kind]))
    };
    let (a, b, c) =
        (place(0, even[0], even[1]), place(1, even[2], odd[0]), place(2, odd[1], odd[2]));
    // Places 0, 3 and 6 from the first; 1, 4 and 7 from the second; 2 and 5 from the third.
    let pick = |first, second, third| {
        _mm256_blend_epi16::<0x24>(_mm256_blend_epi16::<0x92>(first, second), third)
    };
    [pick(a, b, c), pick(c, a, b), pick(b, c, a)]
}

/// Interleaves 32 pixels of four bytes. Each half of the vectors has sixteen, and gives 64 bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn four_bytes([even, odd]: [Channels; 2], fourth: __m256i, order: Order) -> [__m256i; 4] {
    const BY_TURNS: [u8; 16] = table!([u8; 16], |byte| (byte / 2 + byte % 2 * 8) as u8);
    let bytes = |channel: usize| {
        _mm256_shuffle_epi8(_mm256_packus_epi16(even[channel], odd[channel]), both_halves(BY_TURNS))
    };
    let [a, b, c, d] = match order {
        Order::Xrgb | Order::Xbgr => [fourth, bytes(0), bytes(1), bytes(2)],
        _ => [bytes(0), bytes(1), bytes(2), fourth],
    };
    let (ab, cd) = (_mm256_unpacklo_epi8(a, b), _mm256_unpacklo_epi8(c, d));
    let (later_ab, later_cd) = (_mm256_unpackhi_epi8(a, b), _mm256_unpackhi_epi8(c, d));
    [
        _mm256_unpacklo_epi16(ab, cd),
        _mm256_unpackhi_epi16(ab, cd),
        _mm256_unpacklo_epi16(later_ab, later_cd),
        _mm256_unpackhi_epi16(later_ab, later_cd),
    ]
}

/// Writes the low halves of an even number of vectors, and then their high halves.
#[inline]
#[target_feature(enable = "avx2")]
fn store_by_halves(window: &mut [u8], vectors: &[__m256i]) {
    for (index, &[a, b]) in vectors.as_chunks().0.iter().enumerate() {
        store(window, 32 * index, _mm256_permute2x128_si256::<0x20>(a, b));
        store(window, 32 * index + 16 * vectors.len(), _mm256_permute2x128_si256::<0x31>(a, b));
    }
}

kernel!(
    pub(in crate::dsp) fn merge<const TRANSFORM: Transform>(
        _proof: Avx2,
        planes: [&[u8]; 3],
        black: Option<&[u8]>,
        order: Order,
        pixels: &mut [u8],
    ) {
        let factors = Factors::new(order);
        let ([first, last], middle) = match TRANSFORM {
            UNCHANGED => (order.arrange([planes[0], planes[2]]), planes[1]),
            _ => (order.arrange([planes[2], planes[1]]), planes[0]),
        };
        macro_rules! channels {
            ($x:ident) => {{
                let [a, b, c] = [
                    by_parity(load(first, $x)),
                    by_parity(load(middle, $x)),
                    by_parity(load(last, $x)),
                ];
                [
                    convert::<TRANSFORM>(factors, [a[0], b[0], c[0]]),
                    convert::<TRANSFORM>(factors, [a[1], b[1], c[1]]),
                ]
            }};
        }
        if order.size() == 3 {
            write_pixels::<32, 96>(
                pixels,
                3,
                #[inline(always)]
                |x, window| {
                    let [a, b, c] = three_bytes(channels!(x));
                    store(window, 0, _mm256_permute2x128_si256::<0x20>(a, b));
                    store(window, 32, _mm256_blend_epi32::<0xF0>(c, a));
                    store(window, 64, _mm256_permute2x128_si256::<0x31>(b, c));
                },
            );
        } else {
            write_pixels::<32, 128>(
                pixels,
                4,
                #[inline(always)]
                |x, window| {
                    let fourth = match black {
                        Some(plane) => load(plane, x),
                        None => _mm256_set1_epi8(-1),
                    };
                    store_by_halves(window, &four_bytes(channels!(x), fourth, order));
                },
            );
        }
    }
);

/// From the planes' samples, with luminance in the middle, to the pixels' channels.
#[inline]
#[target_feature(enable = "avx2")]
fn convert<const TRANSFORM: Transform>(factors: Factors, [first, y, last]: Channels) -> Channels {
    if TRANSFORM == UNCHANGED {
        return [first, y, last];
    }
    let centred = |chroma| _mm256_sub_epi16(chroma, _mm256_set1_epi16(128));
    let [a, b, c] = factors.channels(y, centred(first), centred(last));
    let flip = |value| {
        if TRANSFORM == YCCK { _mm256_sub_epi16(_mm256_set1_epi16(255), value) } else { value }
    };
    [flip(a), flip(b), flip(c)]
}

/// The centred chrominance of 64 pixels from `x` on: of the even and the odd ones among pixels 0 to
/// 15 and 32 to 47, then among the others.
///
/// A `maddubs` weighs two neighbouring samples, but only every other two. So the lines are loaded at
/// three offsets, and each sum serves every fourth pixel.
#[inline]
#[target_feature(enable = "avx2")]
fn smooth([near, far]: [&[u8]; 2], x: usize) -> [[__m256i; 2]; 2] {
    let (near, far) = (&near[x / 2..][..34], &far[x / 2..][..34]);
    let every_fourth = |first: usize| {
        // The two bytes weigh the nearer sample 3 and the other 1. libjpeg rounds by 8 and 7 in turn.
        let (weights, bias) = if first.is_multiple_of(2) { (0x0301, 8) } else { (0x0103, 7) };
        let weigh = |line, gain: i16| {
            _mm256_maddubs_epi16(load(line, first.div_ceil(2)), _mm256_set1_epi16(gain * weights))
        };
        let sum = _mm256_add_epi16(weigh(near, 3), weigh(far, 1));
        _mm256_srai_epi16::<4>(_mm256_add_epi16(sum, _mm256_set1_epi16(bias - 16 * 128)))
    };
    let (a, b, c, d) = (every_fourth(0), every_fourth(1), every_fourth(2), every_fourth(3));
    [
        [_mm256_unpacklo_epi16(a, c), _mm256_unpacklo_epi16(b, d)],
        [_mm256_unpackhi_epi16(a, c), _mm256_unpackhi_epi16(b, d)],
    ]
}

kernel!(
    pub(in crate::dsp) fn merge_halved(
        _proof: Avx2,
        luma: &[u8],
        cb: [&[u8]; 2],
        cr: [&[u8]; 2],
        order: Order,
        pixels: &mut [u8],
    ) {
        let (factors, [first, last]) = (Factors::new(order), same_length(order.arrange([cr, cb])));
        // Gives the two groups of 32 pixels that `smooth` makes, each interleaved by `$interleave`.
        macro_rules! groups {
            ($x:ident, |$channels:ident| $interleave:expr) => {{
                let (luma, first, last) = (&luma[$x..][..64], smooth(first, $x), smooth(last, $x));
                let mut groups = [bytemuck::zeroed(); 2];
                for (group, bytes) in groups.iter_mut().enumerate() {
                    let y = by_parity(_mm256_set_m128i(
                        load(luma, 16 * group + 32),
                        load(luma, 16 * group),
                    ));
                    let $channels = [
                        factors.channels(y[0], first[group][0], last[group][0]),
                        factors.channels(y[1], first[group][1], last[group][1]),
                    ];
                    *bytes = $interleave;
                }
                groups
            }};
        }
        if order.size() == 3 {
            write_pixels::<64, 192>(
                pixels,
                3,
                #[inline(always)]
                |x, window| {
                    store_by_halves(
                        window,
                        groups!(x, |channels| three_bytes(channels)).as_flattened(),
                    )
                },
            );
        } else {
            let opaque = _mm256_set1_epi8(-1);
            write_pixels::<64, 256>(
                pixels,
                4,
                #[inline(always)]
                |x, window| {
                    store_by_halves(
                        window,
                        groups!(x, |channels| four_bytes(channels, opaque, order)).as_flattened(),
                    )
                },
            );
        }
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
    // The high word of a product with 139 * 2^7 is the first term over 2^9.
    let fine = times(_mm256_add_epi16(r, weigh(blue_green, 109, -109)), 139 << 7);
    // The second term over 2^9, plus 2^7 G. So G weighs 128 - 38 + 15, which is 52 + 53.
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
        let gather = &gathers[order as usize];
        if order.size() == 3 {
            split_row::<TRANSFORM, 32, 96, _>(
                pixels,
                planes,
                #[inline(always)]
                |window| split_window::<TRANSFORM, 3>(window, both_halves(*gather)),
            );
        } else {
            split_row::<TRANSFORM, 32, 128, _>(
                pixels,
                planes,
                #[inline(always)]
                |window| split_window::<TRANSFORM, 4>(window, both_halves(*gather)),
            );
        }
    }
);
