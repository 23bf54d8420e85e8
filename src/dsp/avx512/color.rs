//! Colour conversion with interleaving. Byte permutes serve every pixel order.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use super::Halves;
use crate::dsp::avx2::color::{FROM_DIFFERENCES, GREEN_HALVED, gathered_byte};
use crate::dsp::color::{
    BLUE_FRACTION, CHROMA_OFFSET, HALF, LUMA, Order, RED_FRACTION, Transform, UNCHANGED, YCCK,
};
use crate::dsp::vector::{load, read_pixels, store, write_pixels};

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni")]
fn rgb_words(y: __m512i, cb: __m512i, cr: __m512i) -> [__m512i; 3] {
    let center = _mm512_set1_epi16(128);
    let (cb, cr) = (_mm512_sub_epi16(cb, center), _mm512_sub_epi16(cr, center));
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

/// Gives 32 pixels.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni,avx512vbmi")]
fn pixels_at<const TRANSFORM: Transform>(
    planes: [&[u8]; 3],
    fourth: __m512i,
    x: usize,
    arrange: Halves,
) -> Halves {
    let words = |plane: usize| _mm512_cvtepu8_epi16(load(planes[plane], x));
    let [r, g, b] = match TRANSFORM {
        UNCHANGED => [words(0), words(1), words(2)],
        _ => rgb_words(words(0), words(1), words(2)),
    };
    let flip = |value| {
        if TRANSFORM == YCCK { _mm512_sub_epi16(_mm512_set1_epi16(255), value) } else { value }
    };
    let (rg, bx) = (_mm512_packus_epi16(flip(r), flip(g)), _mm512_packus_epi16(flip(b), fourth));
    [_mm512_permutex2var_epi8(rg, arrange[0], bx), _mm512_permutex2var_epi8(rg, arrange[1], bx)]
}

kernel!(
    pub(in crate::dsp) fn merge<const TRANSFORM: Transform>(
        _proof: Avx512,
        planes: [&[u8]; 3],
        black: Option<&[u8]>,
        order: Order,
        pixels: &mut [u8],
    ) {
        static ARRANGED: [[u8; 128]; 6] = table!([[u8; 128]; 6], |order| {
            table!([u8; 128], |byte| {
                let size = Order::size_of(order);
                let (x, channel) = (byte / size % 32, Order::channel_at(order, byte % size));
                (channel / 2 * 64 + x / 8 * 16 + channel % 2 * 8 + x % 8) as u8
            })
        });
        let (arrange, opaque) = (cast(ARRANGED[order as usize]), _mm512_set1_epi16(255));
        if order.size() == 3 {
            write_pixels::<32, 96>(
                pixels,
                3,
                #[inline(always)]
                |x, window| {
                    let [first, second] = pixels_at::<TRANSFORM>(planes, opaque, x, arrange);
                    store(window, 0, first);
                    store(window, 64, _mm512_castsi512_si256(second));
                },
            );
        } else {
            write_pixels::<32, 128>(
                pixels,
                4,
                #[inline(always)]
                |x, window| {
                    let fourth = match black {
                        Some(plane) => _mm512_cvtepu8_epi16(load(plane, x)),
                        None => opaque,
                    };
                    *window = cast(pixels_at::<TRANSFORM>(planes, fourth, x, arrange));
                },
            );
        }
    }
);

/// Converts 64 pixels of `SIZE` bytes, sixteen to a vector.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vnni,avx512vbmi")]
fn split_window<const TRANSFORM: Transform, const SIZE: usize>(
    window: &[u8],
    gather: __m512i,
    planes: &mut [&mut [u8]; 4],
    x: usize,
) {
    const FIRST_BYTES: [u8; 64] = table!([u8; 64], |byte| (byte % 16 * 4) as u8);
    let mut channels = [_mm512_setzero_si512(); 4];
    for quarter in 0..4 {
        // The last load ends with the pixels, so that it stays inside the row.
        let (at, last) = (16 * SIZE * quarter, 64 * SIZE - 64);
        let pixels = load(window, at.min(last));
        let gather = _mm512_add_epi8(gather, _mm512_set1_epi8(at.saturating_sub(last) as i8));
        let flip = _mm512_set1_epi8(if TRANSFORM == YCCK { -1 } else { 0 });
        let gathered = _mm512_xor_si512(_mm512_permutexvar_epi8(gather, pixels), flip);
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
    store(planes[0], x, channels[0]);
    if TRANSFORM != LUMA {
        store(planes[1], x, channels[1]);
        store(planes[2], x, channels[2]);
    }
    if SIZE == 4 && (TRANSFORM == UNCHANGED || TRANSFORM == YCCK) && !planes[3].is_empty() {
        store(planes[3], x, channels[3]);
    }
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
        let gather = cast(gathers[order as usize]);
        let mut planes = planes;
        if order.size() == 3 {
            read_pixels::<64, 192>(
                pixels,
                3,
                #[inline(always)]
                |x, window| {
                    split_window::<TRANSFORM, 3>(window, gather, &mut planes, x);
                },
            );
        } else {
            read_pixels::<64, 256>(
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
