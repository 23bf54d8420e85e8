//! From a row of pixels to full-size lines of the components.

use crate::dsp::color::{self, LUMA, Order, UNCHANGED, YCBCR, YCCK};
use crate::dsp::{Sample, Tier};
use crate::jpeg::frame::Frame;
use crate::jpeg::{ColorSpace, Error, PixelFormat};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Converter {
    /// Pixels of so many samples, of which the components are the first.
    Separate(usize),
    GrayFromRgb(Order),
    RgbFromRgb(Order),
    YCbCrFromRgb(Order),
    YcckFromCmyk,
}

impl Converter {
    /// `channels` is the size of an unconverted pixel.
    pub(super) fn choose(
        frame: &Frame,
        space: ColorSpace,
        format: PixelFormat,
        channels: usize,
    ) -> Result<Self, Error> {
        let components = frame.component_count;
        if space.components().is_some_and(|count| count != components) {
            return Err(Error::ColorSpaceComponents { space, components });
        }
        let lossy = !frame.is_lossless();
        Ok(match (space, format, format.rgb_order()) {
            (_, PixelFormat::Unconverted, _) if channels >= components => Self::Separate(channels),
            (ColorSpace::Gray, PixelFormat::Gray, _) | (ColorSpace::Cmyk, PixelFormat::Cmyk, _) => {
                Self::Separate(components)
            }
            (ColorSpace::Rgb, _, Some(order)) => Self::RgbFromRgb(order),
            (ColorSpace::Gray, _, Some(order)) if lossy => Self::GrayFromRgb(order),
            (ColorSpace::YCbCr, _, Some(order)) if lossy => Self::YCbCrFromRgb(order),
            (ColorSpace::Ycck, PixelFormat::Cmyk, _) if lossy => Self::YcckFromCmyk,
            _ => return Err(Error::Conversion { space, format }),
        })
    }

    /// The samples in a pixel.
    pub(super) fn pixel_size(self) -> usize {
        match self {
            Self::Separate(channels) => channels,
            Self::GrayFromRgb(order) | Self::RgbFromRgb(order) | Self::YCbCrFromRgb(order) => {
                order.size()
            }
            Self::YcckFromCmyk => 4,
        }
    }

    /// Fills a padded line for each of four components from `first` on. Those that do not exist
    /// have an empty one.
    #[inline(always)]
    pub(super) fn run<T: Sample>(
        self,
        tier: Tier,
        pixels: &[T],
        first: usize,
        lines: [&mut [T]; 4],
    ) {
        match self {
            Self::YCbCrFromRgb(order) => color::split::<T, YCBCR>(tier, pixels, order, lines),
            Self::GrayFromRgb(order) => color::split::<T, LUMA>(tier, pixels, order, lines),
            Self::RgbFromRgb(order) => color::split::<T, UNCHANGED>(tier, pixels, order, lines),
            Self::YcckFromCmyk => color::split::<T, YCCK>(tier, pixels, Order::Rgbx, lines),
            Self::Separate(1) => lines[0][..pixels.len()].copy_from_slice(pixels),
            Self::Separate(3) if !lines[2].is_empty() => {
                color::split::<T, UNCHANGED>(tier, pixels, Order::Rgb, lines)
            }
            Self::Separate(4) if !lines[2].is_empty() => {
                color::split::<T, UNCHANGED>(tier, pixels, Order::Rgbx, lines)
            }
            Self::Separate(channels) => {
                for (channel, line) in (first..channels).zip(lines) {
                    line.iter_mut()
                        .zip(pixels.chunks_exact(channels))
                        .for_each(|(sample, pixel)| *sample = pixel[channel]);
                }
            }
        }
    }
}
