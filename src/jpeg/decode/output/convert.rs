//! From full-size lines of the components to a row of pixels.

use crate::dsp::color::{self, Fourth, Order, UNCHANGED, YCBCR, YCCK};
use crate::dsp::{Sample, Tier};
use crate::jpeg::frame::Frame;
use crate::jpeg::{ColorSpace, Error, PixelFormat};

/// How RGB pixels are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Packing {
    /// A sample for each channel.
    #[default]
    Samples,
    /// 16 bits for each pixel, in the machine's byte order.
    Rgb565,
    /// The same with the low byte first, as libjpeg-turbo stores them on every machine.
    #[cfg(feature = "capi")]
    Rgb565LowFirst,
    /// That, with an ordered dither.
    #[cfg(feature = "capi")]
    Rgb565Dithered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Converter {
    /// The first so many components, as they are.
    Interleave(usize),
    GrayFromRgb,
    RgbFromGray(Order),
    RgbFromRgb(Order),
    RgbFromYCbCr(Order),
    CmykFromYcck,
    Rgb565 {
        space: ColorSpace,
        high_first: bool,
    },
}

impl Converter {
    pub(super) fn choose(
        frame: &Frame,
        space: ColorSpace,
        format: PixelFormat,
        packing: Packing,
    ) -> Result<Self, Error> {
        let components = frame.component_count;
        if space.components().is_some_and(|count| count != components) {
            return Err(Error::ColorSpaceComponents { space, components });
        }
        let converter = match (space, format, format.rgb_order()) {
            (ColorSpace::Gray | ColorSpace::Rgb | ColorSpace::YCbCr, ..)
                if packing != Packing::Samples =>
            {
                let high_first = cfg!(target_endian = "big") && packing == Packing::Rgb565;
                Self::Rgb565 { space, high_first }
            }
            (_, PixelFormat::Unconverted, _) | (ColorSpace::Cmyk, PixelFormat::Cmyk, _) => {
                Self::Interleave(components)
            }
            (ColorSpace::Gray | ColorSpace::YCbCr, PixelFormat::Gray, _) => Self::Interleave(1),
            (ColorSpace::Rgb, PixelFormat::Gray, _) => Self::GrayFromRgb,
            (ColorSpace::Gray, _, Some(order)) => Self::RgbFromGray(order),
            (ColorSpace::Rgb, _, Some(order)) => Self::RgbFromRgb(order),
            (ColorSpace::YCbCr, _, Some(order)) => Self::RgbFromYCbCr(order),
            (ColorSpace::Ycck, PixelFormat::Cmyk, _) => Self::CmykFromYcck,
            _ => return Err(Error::Conversion { space, format }),
        };
        // A lossless image is given back exactly, or not at all.
        if frame.is_lossless()
            && converter != Self::Interleave(components)
            && !matches!(converter, Self::RgbFromRgb(_))
        {
            return Err(Error::Conversion { space, format });
        }
        Ok(converter)
    }

    /// How many of the components it reads.
    pub(super) fn inputs(self) -> usize {
        match self {
            Self::Interleave(count) => count,
            Self::RgbFromGray(_) | Self::Rgb565 { space: ColorSpace::Gray, .. } => 1,
            Self::CmykFromYcck => 4,
            _ => 3,
        }
    }

    /// The samples in a pixel.
    pub(super) fn pixel_size<T: Sample>(self) -> usize {
        match self {
            Self::Interleave(count) => count,
            Self::GrayFromRgb => 1,
            Self::RgbFromGray(order) | Self::RgbFromRgb(order) | Self::RgbFromYCbCr(order) => {
                order.size()
            }
            Self::CmykFromYcck => 4,
            Self::Rgb565 { .. } => 2 / size_of::<T>(),
        }
    }

    /// Fills `row`, which holds whole pixels.
    #[inline]
    pub(super) fn run<T: Sample>(
        self,
        tier: Tier,
        lines: &[&[T]],
        opaque: T,
        dither: &mut Dither,
        row: &mut [T],
    ) {
        let three = || [lines[0], lines[1], lines[2]];
        let alpha = Fourth::Opaque(opaque);
        match self {
            Self::RgbFromYCbCr(order) => color::merge::<T, YCBCR>(tier, three(), alpha, order, row),
            Self::RgbFromRgb(order) => {
                color::merge::<T, UNCHANGED>(tier, three(), alpha, order, row)
            }
            Self::RgbFromGray(order) => {
                color::merge::<T, UNCHANGED>(tier, [lines[0]; 3], alpha, order, row)
            }
            Self::CmykFromYcck => {
                color::merge::<T, YCCK>(tier, three(), Fourth::Plane(lines[3]), Order::Rgbx, row)
            }
            Self::Interleave(1) => row.copy_from_slice(&lines[0][..row.len()]),
            Self::Interleave(3) => {
                color::merge::<T, UNCHANGED>(tier, three(), alpha, Order::Rgb, row)
            }
            Self::Interleave(4) => color::merge::<T, UNCHANGED>(
                tier,
                three(),
                Fourth::Plane(lines[3]),
                Order::Rgbx,
                row,
            ),
            Self::Interleave(count) => {
                for (x, pixel) in row.chunks_exact_mut(count).enumerate() {
                    pixel.iter_mut().zip(lines).for_each(|(sample, line)| *sample = line[x]);
                }
            }
            Self::GrayFromRgb => {
                for (((gray, r), g), b) in row.iter_mut().zip(lines[0]).zip(lines[1]).zip(lines[2])
                {
                    *gray = T::wrap(color::luma_from_rgb([r.widen(), g.widen(), b.widen()]));
                }
            }
            Self::Rgb565 { space, high_first } => {
                let row = bytemuck::cast_slice_mut(row);
                pack_565(tier, space, lines, dither, row);
                if high_first {
                    row.chunks_exact_mut(2).for_each(<[u8]>::reverse);
                }
            }
        }
    }
}

/// The next four amounts to add to pixels before they are cut to 16 bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Dither {
    pub(super) amounts: [u8; 4],
    /// Whether the pattern moves by whole pairs of pixels, counted from a 32-bit boundary.
    pub(super) by_pairs: bool,
}

#[inline(never)]
fn pack_565<T: Sample>(
    tier: Tier,
    space: ColorSpace,
    lines: &[&[T]],
    dither: &mut Dither,
    row: &mut [u8],
) {
    let held = usize::from(dither.by_pairs && !row.as_ptr().addr().is_multiple_of(4));
    let row = row.as_chunks_mut::<2>().0;
    let [a, b, c] = [0, 1, 2].map(|index| &lines[index % lines.len()][..row.len()]);
    let amounts = u32::from_le_bytes(dither.amounts);
    tier.compile_for(
        #[inline(always)]
        || {
            for (x, pixel) in row.iter_mut().enumerate() {
                let amount = (amounts >> (8 * (x.saturating_sub(held) as u32 % 4)) & 0xFF) as i32;
                let samples = [a[x].widen(), b[x].widen(), c[x].widen()];
                let [r, g, b] = if space == ColorSpace::YCbCr {
                    color::rgb_from_ycbcr::<T>(samples)
                } else {
                    samples
                };
                // Green keeps one bit more, so it takes half as much; grey stays grey.
                let green_amount = if space == ColorSpace::Gray { amount } else { amount >> 1 };
                let [r, g, b] = [r + amount, g + green_amount, b + amount]
                    .map(|value| value.clamp(0, T::DCT_MAX));
                *pixel = ((r << 8 & 0xF800 | g << 3 & 0x07E0 | b >> 3) as u16).to_le_bytes();
            }
        },
    );
    dither.amounts.rotate_left(row.len().saturating_sub(held) & 2);
}
