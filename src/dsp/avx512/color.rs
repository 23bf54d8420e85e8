//! Colour conversion with interleaving.
//!
//! The arithmetic is AVX2's. But one byte permute reaches anywhere in two vectors, so a table for each
//! order of channels does all the interleaving, and the loops serve every order.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use crate::dsp::avx2::color::GREEN_HALVED;
use crate::dsp::avx2::pair;
use crate::dsp::common::color::{
    BLUE_FRACTION, CB_FROM_RGB, CHROMA_OFFSET, CR_FROM_RGB, HALF, Order, RED_FRACTION, Transform,
    UNCHANGED, Y_FROM_RGB, YCCK, split_row,
};
use crate::dsp::vector::{load, same_length, store, write_pixels};

/// The chrominance is centred on zero.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
fn rgb_words(y: __m512i, cb: __m512i, cr: __m512i) -> [__m512i; 3] {
    let offset = |chroma, fraction| {
        _mm512_add_epi16(
            _mm512_add_epi16(y, chroma),
            _mm512_mulhrs_epi16(chroma, _mm512_set1_epi16(fraction)),
        )
    };
    let green = |pairs| {
        _mm512_srai_epi32::<15>(_mm512_dpwssds_epi32(
            _mm512_set1_epi32(HALF / 2),
            pairs,
            _mm512_set1_epi32(GREEN_HALVED),
        ))
    };
    let green = _mm512_packs_epi32(
        green(_mm512_unpacklo_epi16(cb, cr)),
        green(_mm512_unpackhi_epi16(cb, cr)),
    );
    [offset(cr, RED_FRACTION), _mm512_add_epi16(y, green), offset(cb, BLUE_FRACTION)]
}

/// Fills `pixels` from `channels`, which gives the 16-bit R, G, B and X of 32 pixels.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni,avx512vbmi")]
fn interleave(order: Order, pixels: &mut [u8], channels: impl Fn(usize) -> [__m512i; 4]) {
    static ARRANGED: [[u8; 128]; 6] = table!([[u8; 128]; 6], |order| {
        table!([u8; 128], |byte| {
            let size = Order::size_of(order);
            let (x, channel) = (byte / size % 32, Order::channel_at(order, byte % size));
            (channel / 2 * 64 + x / 8 * 16 + channel % 2 * 8 + x % 8) as u8
        })
    });
    let (low, high) = (load(&ARRANGED[order as usize], 0), load(&ARRANGED[order as usize], 64));
    let arranged = move |[r, g, b, x]: [__m512i; 4]| {
        let (rg, bx) = (_mm512_packus_epi16(r, g), _mm512_packus_epi16(b, x));
        [_mm512_permutex2var_epi8(rg, low, bx), _mm512_permutex2var_epi8(rg, high, bx)]
    };
    if order.size() == 3 {
        write_pixels::<32, 96>(
            pixels,
            3,
            #[inline(always)]
            |x, window| {
                let [first, second] = arranged(channels(x));
                store(window, 0, first);
                store(window, 64, _mm512_castsi512_si256(second));
            },
        );
    } else {
        write_pixels::<32, 128>(
            pixels,
            4,
            #[inline(always)]
            |x, window| *window = cast(arranged(channels(x))),
        );
    }
}

kernel!(
    pub(in crate::dsp) fn merge<const TRANSFORM: Transform>(
        _proof: Avx512,
        planes: [&[u8]; 3],
        black: Option<&[u8]>,
        order: Order,
        pixels: &mut [u8],
    ) {
        let (most, center) = (_mm512_set1_epi16(255), _mm512_set1_epi16(128));
        interleave(
            order,
            pixels,
            #[inline(always)]
            |x| {
                let words = |plane: &[u8]| _mm512_cvtepu8_epi16(load(plane, x));
                let (a, b, c) = (words(planes[0]), words(planes[1]), words(planes[2]));
                let [r, g, b] = match TRANSFORM {
                    UNCHANGED => [a, b, c],
                    _ => rgb_words(a, _mm512_sub_epi16(b, center), _mm512_sub_epi16(c, center)),
                };
                let flip =
                    |value| if TRANSFORM == YCCK { _mm512_sub_epi16(most, value) } else { value };
                [
                    flip(r),
                    flip(g),
                    flip(b),
                    if let Some(plane) = black { words(plane) } else { most },
                ]
            },
        );
    }
);

/// The centred chrominance of 32 pixels from `x` on.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn smooth([near, far]: [&[u8]; 2], x: usize) -> __m512i {
    /// For each pixel, its own sample and the nearer neighbour.
    const NEIGHBOURS: [u8; 64] =
        table!([u8; 64], |byte| (byte / 4 + if byte % 2 == 0 { 1 } else { byte & 2 }) as u8);
    /// libjpeg's rounding, less the centre in sixteenths.
    const BIAS: [[i16; 2]; 16] = [[8 - 16 * 128, 7 - 16 * 128]; 16];
    let weigh = |line: &[u8], gain: i16| {
        let pairs =
            _mm512_permutexvar_epi8(cast(NEIGHBOURS), _mm512_castsi256_si512(load(line, x / 2)));
        // The two bytes weigh the own sample 3, and the neighbour 1.
        _mm512_maddubs_epi16(pairs, _mm512_set1_epi16(gain * 0x0103))
    };
    _mm512_srai_epi16::<4>(_mm512_add_epi16(
        _mm512_add_epi16(weigh(near, 3), weigh(far, 1)),
        cast(BIAS),
    ))
}

kernel!(
    pub(in crate::dsp) fn merge_halved(
        _proof: Avx512,
        luma: &[u8],
        cb: [&[u8]; 2],
        cr: [&[u8]; 2],
        order: Order,
        pixels: &mut [u8],
    ) {
        let [cb, cr] = same_length([cb, cr]);
        interleave(
            order,
            pixels,
            #[inline(always)]
            |x| {
                let [r, g, b] =
                    rgb_words(_mm512_cvtepu8_epi16(load(luma, x)), smooth(cb, x), smooth(cr, x));
                [r, g, b, _mm512_set1_epi16(255)]
            },
        );
    }
);

/// The factors of G - R and G - B in Y - G, Cb and Cr. As each row of the matrix sums to 1 or 0,
/// these two differences are all that it needs.
const FROM_DIFFERENCES: [i32; 3] = [
    pair(-Y_FROM_RGB[0], -Y_FROM_RGB[2]),
    pair(-CB_FROM_RGB[0], -CB_FROM_RGB[2]),
    pair(-CR_FROM_RGB[0], -CR_FROM_RGB[2]),
];

/// The byte of each pixel that makes up `[G, R, G, B]`, or for unconverted pixels `[R, G, B, X]`.
const fn gathered_byte(order: usize, transform: Transform, byte: usize) -> u8 {
    let channel = if transform == UNCHANGED { byte % 4 } else { [1, 0, 1, 2][byte % 4] };
    (byte / 4 * Order::size_of(order) + Order::PLACES[order][channel]) as u8
}

/// Converts 64 pixels of `SIZE` bytes, sixteen to a vector.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni,avx512vbmi")]
fn split_window<const TRANSFORM: Transform, const SIZE: usize>(
    window: &[u8],
    gather: __m512i,
) -> [__m512i; 4] {
    const FIRST_BYTES: [u8; 64] = table!([u8; 64], |byte| (byte % 16 * 4) as u8);
    let mut channels = [_mm512_setzero_si512(); 4];
    for quarter in 0..4 {
        // The last load ends with the pixels, so that it stays inside the row.
        let (at, last) = (16 * SIZE * quarter, 64 * SIZE - 64);
        let pixels = load(window, at.min(last));
        let gather = _mm512_add_epi8(gather, _mm512_set1_epi8(at.saturating_sub(last) as i8));
        let flip = _mm512_set1_epi8(if TRANSFORM == YCCK { -1 } else { 0 });
        let gathered = _mm512_xor_si512(_mm512_permutexvar_epi8(gather, pixels), flip);
        // The bytes 1 and -1 give G - R and G - B.
        let differences = _mm512_maddubs_epi16(gathered, _mm512_set1_epi16(0xFF01_u16 as i16));
        let green = _mm512_and_si512(gathered, _mm512_set1_epi32(0x00FF_0000));
        let offsets =
            [_mm512_or_si512(green, _mm512_set1_epi32(HALF)), _mm512_set1_epi32(CHROMA_OFFSET)];
        for (channel, bytes) in channels.iter_mut().enumerate() {
            let (lanes, byte) = match (TRANSFORM, channel) {
                (UNCHANGED, _) => (gathered, channel),
                (_, 3) => (pixels, 3),
                _ => (
                    _mm512_dpwssds_epi32(
                        offsets[channel.min(1)],
                        differences,
                        _mm512_set1_epi32(FROM_DIFFERENCES[channel]),
                    ),
                    2,
                ),
            };
            let pick = _mm512_add_epi8(cast(FIRST_BYTES), _mm512_set1_epi8(byte as i8));
            *bytes = _mm512_mask_permutexvar_epi8(*bytes, u64::MAX << (16 * quarter), pick, lanes);
        }
    }
    channels
}

kernel!(
    pub(in crate::dsp) fn split<const TRANSFORM: Transform>(
        _proof: Avx512,
        pixels: &[u8],
        order: Order,
        planes: [&mut [u8]; 4],
    ) {
        let gathers = &const {
            table!([[u8; 64]; 6], |order| table!([u8; 64], |byte| gathered_byte(
                order, TRANSFORM, byte
            )))
        };
        let gather = &gathers[order as usize];
        if order.size() == 3 {
            split_row::<TRANSFORM, 64, 192, _>(
                pixels,
                planes,
                #[inline(always)]
                |window| split_window::<TRANSFORM, 3>(window, cast(*gather)),
            );
        } else {
            split_row::<TRANSFORM, 64, 256, _>(
                pixels,
                planes,
                #[inline(always)]
                |window| split_window::<TRANSFORM, 4>(window, cast(*gather)),
            );
        }
    }
);
