//! Colour conversion with interleaving, 16 pixels at a time. Table lookups serve every order.

use std::arch::aarch64::*;

use bytemuck::cast;
use fearless_simd::kernel;

use super::lookup_table;
use crate::dsp::color::{
    BLUE_FRACTION, CB_FROM_RGB, CHROMA_OFFSET, CR_FROM_RGB, G_FROM_CB, G_FROM_CR, HALF, LUMA,
    Order, RED_FRACTION, Transform, UNCHANGED, Y_FROM_RGB, YCCK,
};
use crate::dsp::vector::{load, read_pixels, store, write_pixels};

#[inline]
#[target_feature(enable = "neon")]
fn rgb_from_ycbcr([y, cb, cr]: [uint8x8_t; 3]) -> [uint8x8_t; 3] {
    let centered = |chroma| vreinterpretq_s16_u16(vsubl_u8(chroma, vdup_n_u8(128)));
    let (y, cb, cr) = (vreinterpretq_s16_u16(vmovl_u8(y)), centered(cb), centered(cr));
    let offset = |chroma, fraction| {
        vqmovun_s16(vaddq_s16(vaddq_s16(y, chroma), vqrdmulhq_n_s16(chroma, fraction)))
    };
    let green = |cb, cr| {
        vrshrn_n_s32::<15>(vmlal_n_s16(
            vmull_n_s16(cb, (G_FROM_CB / 2) as i16),
            cr,
            (G_FROM_CR / 2) as i16,
        ))
    };
    let green = vcombine_s16(
        green(vget_low_s16(cb), vget_low_s16(cr)),
        green(vget_high_s16(cb), vget_high_s16(cr)),
    );
    [offset(cr, RED_FRACTION), vqmovun_s16(vaddq_s16(y, green)), offset(cb, BLUE_FRACTION)]
}

#[inline]
#[target_feature(enable = "neon")]
fn ycbcr_from_rgb(rgb: [uint8x8_t; 3]) -> [uint8x8_t; 3] {
    let rgb = [vmovl_u8(rgb[0]), vmovl_u8(rgb[1]), vmovl_u8(rgb[2])];
    let dot = |weights: [i32; 3], offset: i32| {
        let mut sums = [vdupq_n_u32(offset as u32); 2];
        for (channel, weight) in rgb.into_iter().zip(weights) {
            let (low, size) = (vget_low_u16(channel), weight.unsigned_abs() as u16);
            sums = match weight < 0 {
                true => [vmlsl_n_u16(sums[0], low, size), vmlsl_high_n_u16(sums[1], channel, size)],
                false => {
                    [vmlal_n_u16(sums[0], low, size), vmlal_high_n_u16(sums[1], channel, size)]
                }
            };
        }
        vmovn_u16(vshrn_high_n_u32::<16>(vshrn_n_u32::<16>(sums[0]), sums[1]))
    };
    [dot(Y_FROM_RGB, HALF), dot(CB_FROM_RGB, CHROMA_OFFSET), dot(CR_FROM_RGB, CHROMA_OFFSET)]
}

/// Applies `convert` to both halves of the first three channels.
#[inline]
#[target_feature(enable = "neon")]
fn by_halves(
    [a, b, c, fourth]: [uint8x16_t; 4],
    convert: impl Fn([uint8x8_t; 3]) -> [uint8x8_t; 3],
) -> [uint8x16_t; 4] {
    let low = convert([vget_low_u8(a), vget_low_u8(b), vget_low_u8(c)]);
    let high = convert([vget_high_u8(a), vget_high_u8(b), vget_high_u8(c)]);
    [
        vcombine_u8(low[0], high[0]),
        vcombine_u8(low[1], high[1]),
        vcombine_u8(low[2], high[2]),
        fourth,
    ]
}

#[inline]
#[target_feature(enable = "neon")]
fn complement_for<const TRANSFORM: Transform>(
    [a, b, c, fourth]: [uint8x16_t; 4],
) -> [uint8x16_t; 4] {
    if TRANSFORM == YCCK {
        [vmvnq_u8(a), vmvnq_u8(b), vmvnq_u8(c), fourth]
    } else {
        [a, b, c, fourth]
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn rearrange(bytes: [uint8x16_t; 4], sources: [u8; 64]) -> [uint8x16_t; 4] {
    let (table, [a, b, c, d]) = (lookup_table(bytes), cast::<_, [uint8x16_t; 4]>(sources));
    [vqtbl4q_u8(table, a), vqtbl4q_u8(table, b), vqtbl4q_u8(table, c), vqtbl4q_u8(table, d)]
}

kernel!(
    pub(in crate::dsp) fn merge<const TRANSFORM: Transform>(
        _proof: Neon,
        planes: [&[u8]; 3],
        black: Option<&[u8]>,
        order: Order,
        pixels: &mut [u8],
    ) {
        static SOURCES: [[u8; 64]; 6] = table!([[u8; 64]; 6], |order| {
            let size = Order::size_of(order);
            table!([u8; 64], |byte| (16 * Order::channel_at(order, byte % size) + byte / size)
                as u8)
        });
        let sources = SOURCES[order as usize];
        write_pixels::<16, 64>(
            pixels,
            order.size(),
            #[inline(always)]
            |x, window| {
                let fourth = black.map_or(vdupq_n_u8(255), |plane| load(plane, x));
                let mut channels =
                    [load(planes[0], x), load(planes[1], x), load(planes[2], x), fourth];
                if TRANSFORM != UNCHANGED {
                    channels = complement_for::<TRANSFORM>(by_halves(channels, |ycbcr| {
                        rgb_from_ycbcr(ycbcr)
                    }));
                }
                *window = cast(rearrange(channels, sources));
            },
        );
    }
);

kernel!(
    pub(in crate::dsp) fn split<const TRANSFORM: Transform>(
        _proof: Neon,
        pixels: &[u8],
        order: Order,
        planes: [&mut [u8]; 4],
    ) {
        static SOURCES: [[u8; 64]; 6] = table!([[u8; 64]; 6], |order| {
            table!([u8; 64], |byte| (byte % 16 * Order::size_of(order)
                + Order::PLACES[order][byte / 16]) as u8)
        });
        let (sources, mut planes) = (SOURCES[order as usize], planes);
        read_pixels::<16, 64>(
            pixels,
            order.size(),
            #[inline(always)]
            |x, window| {
                let mut channels = rearrange(cast(*window), sources);
                if TRANSFORM != UNCHANGED {
                    channels =
                        by_halves(complement_for::<TRANSFORM>(channels), |rgb| ycbcr_from_rgb(rgb));
                }
                for (plane, channel) in
                    planes.iter_mut().zip(channels).take(if TRANSFORM == LUMA { 1 } else { 4 })
                {
                    if !plane.is_empty() {
                        store(plane, x, channel);
                    }
                }
            },
        );
    }
);
