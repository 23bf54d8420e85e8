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

    /// Fills one padded line for each component.
    #[inline]
    pub(super) fn run<T: Sample>(self, tier: Tier, pixels: &[T], lines: &mut [&mut [T]]) {
        fn four<'a, T>(lines: &mut [&'a mut [T]]) -> [&'a mut [T]; 4] {
            std::array::from_fn(|index| {
                lines.get_mut(index).map(std::mem::take).unwrap_or_default()
            })
        }
        match (self, lines.len()) {
            (Self::YCbCrFromRgb(order), _) => {
                color::split::<T, YCBCR>(tier, pixels, order, four(lines))
            }
            (Self::GrayFromRgb(order), _) => {
                color::split::<T, LUMA>(tier, pixels, order, four(lines))
            }
            (Self::RgbFromRgb(order), _) => {
                color::split::<T, UNCHANGED>(tier, pixels, order, four(lines))
            }
            (Self::YcckFromCmyk, _) => {
                color::split::<T, YCCK>(tier, pixels, Order::Rgbx, four(lines))
            }
            (Self::Separate(1), _) => lines[0][..pixels.len()].copy_from_slice(pixels),
            (Self::Separate(3), 3) => {
                color::split::<T, UNCHANGED>(tier, pixels, Order::Rgb, four(lines))
            }
            (Self::Separate(4), 4) => {
                color::split::<T, UNCHANGED>(tier, pixels, Order::Rgbx, four(lines))
            }
            (Self::Separate(channels), _) => {
                for (channel, line) in lines.iter_mut().enumerate() {
                    line.iter_mut()
                        .zip(pixels.chunks_exact(channels))
                        .for_each(|(sample, pixel)| *sample = pixel[channel]);
                }
            }
        }
    }
}
