//! The orders of channels in a pixel, and the factors of JFIF's colour transform.

/// Where a pixel keeps its channels. X is alpha, padding or black.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Rgb,
    Bgr,
    Rgbx,
    Bgrx,
    Xrgb,
    Xbgr,
}

impl Order {
    /// For each order, the places of R, G, B and X.
    pub(in crate::dsp) const PLACES: [[usize; 4]; 6] =
        [[0, 1, 2, 3], [2, 1, 0, 3], [0, 1, 2, 3], [2, 1, 0, 3], [1, 2, 3, 0], [3, 2, 1, 0]];

    pub(in crate::dsp) const fn size_of(index: usize) -> usize {
        if index < Self::Rgbx as usize { 3 } else { 4 }
    }

    /// Which of R, G, B and X the order at `index` keeps at `place`.
    pub(in crate::dsp) const fn channel_at(index: usize, place: usize) -> usize {
        let mut channel = 0;
        while Self::PLACES[index][channel] != place {
            channel += 1;
        }
        channel
    }

    pub(crate) const fn size(self) -> usize {
        Self::size_of(self as usize)
    }

    /// Puts what gives red and what gives blue in the order of the pixel.
    #[inline(always)]
    pub(in crate::dsp) fn arrange<T>(self, [red, blue]: [T; 2]) -> [T; 2] {
        if matches!(self, Self::Rgb | Self::Rgbx | Self::Xrgb) { [red, blue] } else { [blue, red] }
    }
}

/// What the first three planes hold. Kernels take it as a constant.
pub(crate) type Transform = u8;
/// The pixels' own channels.
pub(crate) const UNCHANGED: Transform = 0;
/// YCbCr of the pixels' RGB.
pub(crate) const YCBCR: Transform = 1;
/// YCbCr of the complement of the pixels' CMY.
pub(crate) const YCCK: Transform = 2;
/// Y alone, which only the kernels that fill planes take.
pub(crate) const LUMA: Transform = 3;

// T.871 clause 7, times 2^16 and rounded. Y is 0.299 R + 0.587 G + 0.114 B. Cb is (B - Y) / 1.772 and
// Cr is (R - Y) / 1.402, where each divisor makes the largest weight a half. Solving those for R, G
// and B gives the other four: 1.402, -0.34414, -0.71414 and 1.772, in libjpeg's five decimals.
pub(in crate::dsp) const Y_FROM_RGB: [i32; 3] = [19595, 38470, 7471];
pub(in crate::dsp) const CB_FROM_RGB: [i32; 3] = [-11059, -21709, 32768];
pub(in crate::dsp) const CR_FROM_RGB: [i32; 3] = [32768, -27439, -5329];
pub(in crate::dsp) const R_FROM_CR: i32 = 91881;
pub(in crate::dsp) const G_FROM_CB: i32 = -22554;
pub(in crate::dsp) const G_FROM_CR: i32 = -46802;
pub(in crate::dsp) const B_FROM_CB: i32 = 116130;
pub(in crate::dsp) const HALF: i32 = 1 << 15;

// For 16-bit lanes: what the factors exceed 1 by, times 2^15. Red's is rounded; no sample shows it.
pub(in crate::dsp) const RED_FRACTION: i16 = ((R_FROM_CR - 65536) / 2) as i16;
pub(in crate::dsp) const BLUE_FRACTION: i16 = ((B_FROM_CB - 65536) / 2) as i16;
/// The centre of 128, and just under a half: pure blue and pure red would round up to 256.
pub(in crate::dsp) const CHROMA_OFFSET: i32 = (128 << 16) + HALF - 1;

/// Runs `$body` with `$places` and `$size` constant, so that each order vectorises.
macro_rules! for_order {
    ($order:expr, |$places:ident, $size:ident| $body:block) => {
        for_order!(@arms $order, $places, $size, $body, Rgb Bgr Rgbx Bgrx Xrgb Xbgr)
    };
    (@arms $order:expr, $places:ident, $size:ident, $body:block, $($name:ident)+) => {
        match $order {
            $(Order::$name => {
                const $places: [usize; 4] = Order::PLACES[Order::$name as usize];
                const $size: usize = Order::$name.size();
                $body
            })+
        }
    };
}
pub(in crate::dsp) use for_order;

/// Fills planes from pixels, for a kernel that makes a vector of each channel from `PIXELS` pixels, which are
/// `WINDOW` bytes.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline(always)]
pub(in crate::dsp) fn split_row<
    const TRANSFORM: Transform,
    const PIXELS: usize,
    const WINDOW: usize,
    V: bytemuck::Pod,
>(
    pixels: &[u8],
    [first, second, third, fourth]: [&mut [u8]; 4],
    convert: impl Fn(&[u8; WINDOW]) -> [V; 4],
) {
    use crate::dsp::vector::{read_pixels, store};
    let has_fourth = WINDOW == 4 * PIXELS && matches!(TRANSFORM, UNCHANGED | YCCK);
    read_pixels::<PIXELS, WINDOW>(
        pixels,
        WINDOW / PIXELS,
        #[inline(always)]
        |x, window| {
            let channels = convert(window);
            store(first, x, channels[0]);
            if TRANSFORM != LUMA {
                store(second, x, channels[1]);
                store(third, x, channels[2]);
            }
            if has_fourth && !fourth.is_empty() {
                store(fourth, x, channels[3]);
            }
        },
    );
}
