//! Colour conversion with interleaving, 16 pixels at a time.
//!
//! T.871's sums need 25 bits, but each is [`Split`] into two that fit 16-bit lanes.

use fearless_simd::prelude::*;
use fearless_simd::u32x4;

use super::sampling::Doubler;
use super::{Octets, Primitives, Words, by_parity, widen};
use crate::dsp::common::color::{
    BLUE_FRACTION, CB_FROM_RGB, CR_FROM_RGB, G_FROM_CB, G_FROM_CR, LUMA, Order, RED_FRACTION,
    Transform, UNCHANGED, Y_FROM_RGB, YCCK,
};

const PIXELS: usize = 16;

/// Two weights, each as a multiple of `2^BITS` and a rest.
///
/// Rounding their sum drops more than `BITS` bits, so the rests' share may lose those first.
#[derive(Clone, Copy)]
struct Split<S: Simd, const BITS: u32> {
    coarse: [Words<S>; 2],
    fine: [Words<S>; 2],
}

impl<S: Primitives, const BITS: u32> Split<S, BITS> {
    #[inline(always)]
    fn new(simd: S, weights: [i32; 2]) -> Self {
        let coarse = each!(at < 2 => (weights[at] + (1 << (BITS - 1))) >> BITS);
        Self {
            coarse: each!(at < 2 => Words::splat(simd, coarse[at] as i16)),
            fine: each!(at < 2 => Words::splat(simd, (weights[at] - (coarse[at] << BITS)) as i16)),
        }
    }

    /// The weighted sum over 2^16, to the nearest.
    #[inline(always)]
    fn apply(self, a: Words<S>, b: Words<S>) -> Words<S> {
        let fine = (a * self.fine[0] + b * self.fine[1]) >> BITS;
        a.simd.round_shift(fine + a * self.coarse[0] + b * self.coarse[1], 16 - BITS)
    }
}

/// The factors from YCbCr for one order of channels. Where blue comes first, the two chrominances
/// and their factors change places, so that the loops need not know.
#[derive(Clone, Copy)]
struct Factors<S: Simd> {
    fractions: [Words<S>; 2],
    /// Its sums are at most 128 (91 + 44) and 128 (210 + 26).
    green: Split<S, 9>,
}

impl<S: Primitives> Factors<S> {
    #[inline(always)]
    fn new(simd: S, order: Order) -> Self {
        let fractions = order.arrange([RED_FRACTION, BLUE_FRACTION]);
        Self {
            fractions: each!(at < 2 => Words::splat(simd, fractions[at])),
            green: Split::new(simd, order.arrange([G_FROM_CR, G_FROM_CB])),
        }
    }

    /// The chrominances are centred on zero.
    #[inline(always)]
    fn channels(self, y: Words<S>, chroma: [Words<S>; 2]) -> [Words<S>; 3] {
        let [first, last] =
            each!(at < 2 => y + chroma[at] + y.simd.mul_round(chroma[at], self.fractions[at]));
        [first, y + self.green.apply(chroma[0], chroma[1]), last]
    }
}

/// Interleaves pixels of four bytes.
#[inline(always)]
fn store_four<S: Primitives>(simd: S, channels: [[Words<S>; 4]; 2], window: &mut [u8]) {
    let [even, odd]: [[u32x4<S>; 2]; 2] = each!(parity < 2 => {
        let [a, b, c, d] = channels[parity];
        let (ac, bd) = (simd.pack_unsigned(a, c), simd.pack_unsigned(b, d));
        let (ab, cd): (Words<S>, Words<S>) = (ac.zip_low(bd).bitcast(), ac.zip_high(bd).bitcast());
        [ab.zip_low(cd).bitcast(), ab.zip_high(cd).bitcast()]
    });
    each!(half < 2 => {
        let (low, high) = even[half].interleave(odd[half]);
        low.bitcast::<Octets<S>>().store_slice(&mut window[32 * half..][..16]);
        high.bitcast::<Octets<S>>().store_slice(&mut window[32 * half + 16..][..16]);
    });
}

/// Fills a row of `count` windows with the even and the odd pixels that `make` gives for each. The
/// last window may reach past the row, and is then staged.
#[inline(always)]
fn write_row<S: Primitives, const WINDOW: usize>(
    simd: S,
    order: Order,
    pixels: &mut [u8],
    count: usize,
    mut make: impl FnMut(usize) -> [[Words<S>; 4]; 2],
) {
    let ((windows, rest), mut staged) = (pixels.as_chunks_mut::<WINDOW>(), [0; WINDOW]);
    for index in 0..count {
        let window = windows.get_mut(index).unwrap_or(&mut staged).as_mut_slice();
        let [[a, b, c, x], [d, e, f, y]] = make(index);
        if let Ok(window) = window.try_into() {
            simd.store_pixels([[a, b, c], [d, e, f]], window);
        } else if matches!(order, Order::Xrgb | Order::Xbgr) {
            store_four(simd, [[x, a, b, c], [y, d, e, f]], window);
        } else {
            store_four(simd, [[a, b, c, x], [d, e, f, y]], window);
        }
    }
    if !rest.is_empty() {
        rest.copy_from_slice(&staged[..rest.len()]);
    }
}

/// How many windows a row of `bytes` has.
#[inline(always)]
fn window_count(bytes: usize, order: Order) -> usize {
    if order.size() == 3 { bytes.div_ceil(3 * PIXELS) } else { bytes.div_ceil(4 * PIXELS) }
}

macro_rules! write_row {
    ($simd:ident, $order:ident, $pixels:ident, $count:ident, |$index:ident| $make:expr) => {
        match $order.size() {
            3 => write_row::<S, 48>(
                $simd,
                $order,
                $pixels,
                $count,
                #[inline(always)]
                |$index| $make,
            ),
            _ => write_row::<S, 64>(
                $simd,
                $order,
                $pixels,
                $count,
                #[inline(always)]
                |$index| $make,
            ),
        }
    };
}

kernel!(
    fn merge<const TRANSFORM: Transform>(
        simd: S,
        planes: [&[u8]; 3],
        black: Option<&[u8]>,
        order: Order,
        pixels: &mut [u8],
    ) {
        let (factors, count) = (Factors::new(simd, order), window_count(pixels.len(), order));
        let ([first, last], middle) = match TRANSFORM {
            UNCHANGED => (order.arrange([planes[0], planes[2]]), planes[1]),
            _ => (order.arrange([planes[2], planes[1]]), planes[0]),
        };
        let planes = [first, middle, last, black.unwrap_or(middle)];
        let planes = each!(at < 4 => &planes[at].as_chunks().0[..count]);
        let opaque = Octets::splat(simd, if black.is_some() { 0 } else { u8::MAX });
        write_row!(simd, order, pixels, count, |index| {
            let [a, b, c, x] = each!(at < 4 => Octets::load_array_ref(simd, &planes[at][index]));
            let [a, b, c, x] = [by_parity(a), by_parity(b), by_parity(c), by_parity(x | opaque)];
            each!(parity < 2 => {
                let mut channels = [a[parity], b[parity], c[parity]];
                if TRANSFORM != UNCHANGED {
                    channels = factors.channels(b[parity], [a[parity] - 128, c[parity] - 128]);
                }
                if TRANSFORM == YCCK {
                    channels = each!(at < 3 => Words::splat(simd, 255) - channels[at]);
                }
                [channels[0], channels[1], channels[2], x[parity]]
            })
        });
    }
);

kernel!(
    fn merge_halved(
        simd: S,
        luma: &[u8],
        cb: [&[u8]; 2],
        cr: [&[u8]; 2],
        order: Order,
        pixels: &mut [u8],
    ) {
        // The filter's rounding, less the centre in sixteenths.
        const BIASES: [i16; 2] = [8 - 16 * 128, 7 - 16 * 128];
        let (factors, count) = (Factors::new(simd, order), window_count(pixels.len(), order));
        let (luma, lines) = (&luma.as_chunks().0[..count], order.arrange([cr, cb]));
        let mut doublers = each!(at < 2 => Doubler::new(simd, lines[at], count));
        write_row!(simd, order, pixels, count, |index| {
            let y = by_parity(Octets::load_array_ref(simd, &luma[index]));
            let [first, last] = each!(at < 2 => doublers[at].step(index, BIASES));
            each!(parity < 2 => {
                let [a, b, c] = factors.channels(y[parity], [first[parity] >> 4, last[parity] >> 4]);
                [a, b, c, Words::splat(simd, 255)]
            })
        });
    }
);

/// Every sum is taken over R - G and B - G, because the weights of Y add up to one and the others to
/// zero. In Cb and Cr, one of the two then has the weight of a half.
#[inline(always)]
fn ycbcr_from_rgb<S: Primitives>(simd: S, rgb: [Octets<S>; 3]) -> [Octets<S>; 3] {
    // The two differ by at most 255, so the sums are at most 255 (77 + 29) and 255 * 117.
    let luma = Split::<S, 8>::new(simd, [Y_FROM_RGB[0], Y_FROM_RGB[2]]);
    let [r, g, b] = each!(at < 3 => widen(rgb[at]));
    let [low, high] = each!(half < 2 => {
        let (r, b) = (r[half] - g[half], b[half] - g[half]);
        [
            g[half] + luma.apply(r, b),
            (b - simd.mul_high(r, Words::splat(simd, (-2 * CB_FROM_RGB[0]) as i16))) >> 1,
            (r - simd.mul_high(b, Words::splat(simd, (-2 * CR_FROM_RGB[2]) as i16))) >> 1,
        ]
    });
    let [cb, cr] = each!(at in [1 2] => low[at].relaxed_narrow(high[at]).cast_unsigned() ^ 128);
    [low[0].cast_unsigned().relaxed_narrow(high[0].cast_unsigned()), cb, cr]
}

#[inline(always)]
fn split_row<S: Primitives, const TRANSFORM: Transform, const WINDOW: usize>(
    simd: S,
    pixels: &[u8],
    order: Order,
    [first, second, third, fourth]: [&mut [u8]; 4],
) {
    let ((windows, rest), mut staged) = (pixels.as_chunks::<WINDOW>(), [0; WINDOW]);
    if !rest.is_empty() {
        staged[..rest.len()].copy_from_slice(rest);
    }
    let count = pixels.len().div_ceil(WINDOW);
    let colored = if TRANSFORM == LUMA { 0 } else { count };
    let first = &mut first.as_chunks_mut().0[..count];
    let second = &mut second.as_chunks_mut().0[..colored];
    let third = &mut third.as_chunks_mut().0[..colored];
    let fourth = fourth.as_chunks_mut().0;
    for index in 0..count {
        let [r, g, b, x] = simd.load_pixels(windows.get(index).unwrap_or(&staged), order);
        let channels = match TRANSFORM {
            UNCHANGED => [r, g, b],
            YCCK => ycbcr_from_rgb(simd, [!r, !g, !b]),
            _ => ycbcr_from_rgb(simd, [r, g, b]),
        };
        channels[0].store_array(&mut first[index]);
        if TRANSFORM != LUMA {
            channels[1].store_array(&mut second[index]);
            channels[2].store_array(&mut third[index]);
        }
        if WINDOW == 4 * PIXELS && matches!(TRANSFORM, UNCHANGED | YCCK) && !fourth.is_empty() {
            x.store_array(&mut fourth[index]);
        }
    }
}

kernel!(
    fn split<const TRANSFORM: Transform>(
        simd: S,
        pixels: &[u8],
        order: Order,
        planes: [&mut [u8]; 4],
    ) {
        match order.size() {
            3 => split_row::<S, TRANSFORM, 48>(simd, pixels, order, planes),
            _ => split_row::<S, TRANSFORM, 64>(simd, pixels, order, planes),
        }
    }
);
