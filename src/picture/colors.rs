//! A decoded picture, and what its channels mean.

use super::error::Error;
use super::samples::Samples;
use crate::Limits;
use crate::alpha::Alpha;

/// What a pixel's channels are, apart from alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// One channel, in which 0 is black.
    Gray,
    /// Red, green and blue.
    Rgb,
    /// Cyan, magenta, yellow and black, in which 0 is no ink.
    Cmyk,
    /// That many channels with no stated meaning.
    Channels(usize),
}

impl Model {
    pub(super) fn channels(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb => 3,
            Self::Cmyk => 4,
            Self::Channels(count) => count,
        }
    }
}

/// A picture in plain samples: interleaved, with red before blue, alpha last and no padding.
///
/// Each buffer that its methods allocate is held to the limits that it was made with.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    pub(super) size: [u32; 2],
    pub(super) model: Model,
    pub(super) alpha: Alpha,
    pub(super) samples: Samples,
    pub(super) is_linear: bool,
    pub(super) limits: Limits,
}

impl Picture {
    /// The width and the height.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// What the colour channels mean.
    pub fn model(&self) -> Model {
        self.model
    }

    /// Whether an alpha channel follows them.
    pub fn alpha(&self) -> Alpha {
        self.alpha
    }

    /// Whether the samples are scRGB: floats in proportion to light, which may exceed white.
    pub fn is_linear(&self) -> bool {
        self.is_linear
    }

    /// The samples, at the depth that they have.
    pub fn into_samples(self) -> Samples {
        self.samples
    }

    pub(super) fn channels(&self) -> usize {
        self.model.channels() + usize::from(self.alpha != Alpha::None)
    }

    /// Divides premultiplied colours by their alpha.
    pub fn make_alpha_straight(&mut self) -> Result<(), Error> {
        if self.alpha != Alpha::Premultiplied {
            return Ok(());
        }
        let colors = self.model.channels();
        self.samples.remap(&self.limits, [colors + 1; 2], |pixel, out| {
            let divisor = if pixel[colors] > 0.0 { pixel[colors].min(1.0) } else { 1.0 };
            out.iter_mut().zip(pixel).for_each(|(out, color)| *out = color / divisor);
            out[colors] = pixel[colors];
        })?;
        self.alpha = Alpha::Straight;
        Ok(())
    }

    /// Converts to [`Model::Gray`] or [`Model::Rgb`], at the same depth and with straight alpha.
    ///
    /// CMYK is converted without a profile. Of channels with no stated meaning, one is taken for
    /// grey, three for RGB and the first four of more for CMYK, as T.832 C.2 recommends.
    pub fn make_gray_or_rgb(&mut self) -> Result<(), Error> {
        self.make_alpha_straight()?;
        match self.model.channels() {
            1 => self.model = Model::Gray,
            3 => self.model = Model::Rgb,
            4.. => self.map_colors(Model::Rgb, |ink, out| {
                out.copy_from_slice(&[0, 1, 2].map(|color| (1.0 - ink[color]) * (1.0 - ink[3])));
            })?,
            count => return Err(Error::Channels(count)),
        }
        Ok(())
    }

    /// Lays a grey or RGB picture with straight alpha on white.
    pub(super) fn make_opaque(&mut self) -> Result<(), Error> {
        let colors = self.model.channels();
        if std::mem::replace(&mut self.alpha, Alpha::None) == Alpha::None {
            return Ok(());
        }
        self.samples.remap(&self.limits, [colors + 1, colors], |pixel, out| {
            let cover = pixel[colors].clamp(0.0, 1.0);
            out.iter_mut().zip(pixel).for_each(|(out, color)| *out = 1.0 - cover * (1.0 - color));
        })
    }

    /// Takes the first three channels for JFIF's Y, Cb and Cr, and makes them R, G and B.
    pub(super) fn convert_from_ycbcr(&mut self) -> Result<(), Error> {
        let neutral = match self.samples {
            Samples::Bytes(_) => 128.0 / 255.0,
            Samples::Words(_, max) => f32::from(max.div_ceil(2)) / f32::from(max),
            Samples::Floats(_) => 0.0,
        };
        self.map_colors(self.model, |pixel, out| {
            let (y, cb, cr) = (pixel[0], pixel[1] - neutral, pixel[2] - neutral);
            out.copy_from_slice(pixel);
            out[..3].copy_from_slice(&[
                y + 1.402 * cr,
                y - 0.344_136 * cb - 0.714_136 * cr,
                y + 1.772 * cb,
            ]);
        })
    }

    /// Replaces each pixel's colours, and keeps its alpha.
    pub(super) fn map_colors(
        &mut self,
        model: Model,
        map: impl Fn(&[f32], &mut [f32]),
    ) -> Result<(), Error> {
        let (colors, extra) = (self.model.channels(), usize::from(self.alpha != Alpha::None));
        self.samples.remap(
            &self.limits,
            [colors + extra, model.channels() + extra],
            |pixel, out| {
                let (out, alpha) = out.split_at_mut(model.channels());
                map(&pixel[..colors], out);
                alpha.copy_from_slice(&pixel[colors..]);
            },
        )?;
        self.model = model;
        Ok(())
    }
}
