//! Between planes and interleaved pixels, with JFIF's colour transform on the way.

use bytemuck::{cast_slice, cast_slice_mut};

use super::common::color::{
    B_FROM_CB, CB_FROM_RGB, CR_FROM_RGB, G_FROM_CB, G_FROM_CR, HALF, R_FROM_CR, Y_FROM_RGB,
    for_order,
};
pub(crate) use super::common::color::{LUMA, Order, Transform, UNCHANGED, YCBCR, YCCK};
use super::{Sample, Tier, scalar};

/// R, G and B, not yet limited to the range of a sample.
#[inline(always)]
pub(crate) fn rgb_from_ycbcr<T: Sample>([y, cb, cr]: [i32; 3]) -> [i32; 3] {
    let (cb, cr) = (cb - T::DCT_CENTER, cr - T::DCT_CENTER);
    [R_FROM_CR * cr, G_FROM_CB * cb + G_FROM_CR * cr, B_FROM_CB * cb]
        .map(|offset| y + ((offset + HALF) >> 16))
}

#[inline(always)]
fn dot(weights: [i32; 3], rgb: [i32; 3]) -> i32 {
    weights[0] * rgb[0] + weights[1] * rgb[1] + weights[2] * rgb[2]
}

#[inline(always)]
pub(crate) fn luma_from_rgb(rgb: [i32; 3]) -> i32 {
    (dot(Y_FROM_RGB, rgb) + HALF) >> 16
}

/// Chrominance rounds halves down, so that pure blue and pure red stay in range.
#[inline(always)]
fn chroma_from_rgb<T: Sample>(weights: [i32; 3], rgb: [i32; 3]) -> i32 {
    T::DCT_CENTER + ((dot(weights, rgb) + HALF - 1) >> 16)
}

/// The source of a pixel's X.
#[derive(Clone, Copy)]
pub(crate) enum Fourth<'a, T> {
    Plane(&'a [T]),
    Opaque(T),
}

/// Pixels that the portable kernels take at a time: arithmetic first, then interleaving.
const BATCH: usize = 64;

/// Fills `pixels` from padded planes.
#[inline]
pub(crate) fn merge<T: Sample, const TRANSFORM: Transform>(
    tier: Tier,
    planes: [&[T]; 3],
    fourth: Fourth<T>,
    order: Order,
    pixels: &mut [T],
) {
    if !T::NARROW {
        return merge_portable(tier, TRANSFORM, planes, fourth, order, pixels);
    }
    let black: Option<&[u8]> = match fourth {
        Fourth::Plane(plane) => Some(cast_slice(plane)),
        Fourth::Opaque(_) => None,
    };
    dispatch!(
        tier,
        color::merge::<TRANSFORM>(planes.map(cast_slice), black, order, cast_slice_mut(pixels)),
        match (TRANSFORM, black) {
            (YCBCR, None) =>
                scalar::color::merge(planes.map(cast_slice), order, cast_slice_mut(pixels)),
            _ => merge_portable(tier, TRANSFORM, planes, fourth, order, pixels),
        }
    );
}

/// Does [`smooth_both`](super::sampling::smooth_both) for the `[near, far]` lines of `cb` and `cr`
/// and then [`merge`], in one pass. False, with nothing done, on a tier where that gains nothing.
#[inline]
#[allow(unreachable_code, reason = "some processors have only the scalar tier")]
pub(crate) fn merge_halved(
    tier: Tier,
    luma: &[u8],
    cb: [&[u8]; 2],
    cr: [&[u8]; 2],
    order: Order,
    pixels: &mut [u8],
) -> bool {
    dispatch!(tier, color::merge_halved(luma, cb, cr, order, pixels), return false);
    true
}

#[inline(never)]
fn merge_portable<T: Sample>(
    tier: Tier,
    transform: Transform,
    planes: [&[T]; 3],
    fourth: Fourth<T>,
    order: Order,
    pixels: &mut [T],
) {
    tier.compile_for(
        #[inline(always)]
        || {
            let flip = if transform == YCCK { T::DCT_MAX } else { 0 };
            let mut batch = [[T::default(); BATCH]; 4];
            for (index, pixels) in pixels.chunks_mut(BATCH * order.size()).enumerate() {
                for (channel, plane) in batch.iter_mut().zip(planes) {
                    channel.copy_from_slice(&plane[index * BATCH..][..BATCH]);
                }
                match fourth {
                    Fourth::Plane(plane) => {
                        batch[3].copy_from_slice(&plane[index * BATCH..][..BATCH])
                    }
                    Fourth::Opaque(value) => batch[3].fill(value),
                }
                if transform != UNCHANGED {
                    let [a, b, c, _] = &mut batch;
                    for ((a, b), c) in a.iter_mut().zip(b).zip(c) {
                        let rgb = rgb_from_ycbcr::<T>([a.widen(), b.widen(), c.widen()]);
                        [*a, *b, *c] = rgb.map(|value| T::wrap(value.clamp(0, T::DCT_MAX) ^ flip));
                    }
                }
                for_order!(order, |PLACES, SIZE| {
                    for (pixel, x) in pixels.as_chunks_mut::<SIZE>().0.iter_mut().zip(0..BATCH) {
                        for channel in 0..SIZE {
                            pixel[PLACES[channel]] = batch[channel][x];
                        }
                    }
                });
            }
        },
    );
}

/// Fills padded planes from `pixels`. A plane that is empty is not wanted.
#[inline(always)]
pub(crate) fn split<T: Sample, const TRANSFORM: Transform>(
    tier: Tier,
    pixels: &[T],
    order: Order,
    planes: [&mut [T]; 4],
) {
    if !T::NARROW {
        return split_portable(tier, TRANSFORM, pixels, order, planes);
    }
    dispatch!(
        tier,
        color::split::<TRANSFORM>(cast_slice(pixels), order, planes.map(cast_slice_mut)),
        match TRANSFORM {
            YCBCR => scalar::color::split(cast_slice(pixels), order, planes.map(cast_slice_mut)),
            _ => split_portable(tier, TRANSFORM, pixels, order, planes),
        }
    );
}

#[inline(never)]
fn split_portable<T: Sample>(
    tier: Tier,
    transform: Transform,
    pixels: &[T],
    order: Order,
    mut planes: [&mut [T]; 4],
) {
    tier.compile_for(
        #[inline(always)]
        || {
            let flip = if transform == YCCK { T::DCT_MAX } else { 0 };
            let mut batch = [[T::default(); BATCH]; 4];
            for (index, pixels) in pixels.chunks(BATCH * order.size()).enumerate() {
                for_order!(order, |PLACES, SIZE| {
                    for (pixel, x) in pixels.as_chunks::<SIZE>().0.iter().zip(0..BATCH) {
                        for channel in 0..SIZE {
                            batch[channel][x] = pixel[PLACES[channel]];
                        }
                    }
                });
                if transform != UNCHANGED {
                    let [a, b, c, _] = &mut batch;
                    for ((a, b), c) in a.iter_mut().zip(b).zip(c) {
                        let rgb = [*a, *b, *c].map(|value| (value.widen() & T::DCT_MAX) ^ flip);
                        *a = T::wrap(luma_from_rgb(rgb));
                        *b = T::wrap(chroma_from_rgb::<T>(CB_FROM_RGB, rgb));
                        *c = T::wrap(chroma_from_rgb::<T>(CR_FROM_RGB, rgb));
                    }
                }
                for (plane, channel) in planes.iter_mut().zip(&batch) {
                    if !plane.is_empty() {
                        plane[index * BATCH..][..BATCH].copy_from_slice(channel);
                    }
                }
            }
        },
    );
}
