//! From any file to 8-bit RGB.

use super::colors::Picture;
use super::error::Error;
use super::from_jpeg;
use super::samples::collect;
use crate::Limits;
use crate::jpeg::metadata::Embedded;
use crate::jpeg::{Orientation, PixelFormat, Warning};

/// How to decode a JPEG or JPEG XR file to 8-bit RGB or RGBA.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RgbOptions {
    /// Give RGBA, with straight alpha. By default the result is RGB, and what is transparent lies on
    /// white.
    pub alpha: bool,
    /// Turn the picture as the file's orientation says. On by default.
    pub upright: bool,
    /// What the image may cost.
    pub limits: Limits,
}

impl Default for RgbOptions {
    fn default() -> Self {
        Self { alpha: false, upright: true, limits: Limits::default() }
    }
}

/// An image of 8-bit RGB or RGBA.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rgb {
    /// In pixels, after any turn.
    pub width: u32,
    /// In pixels, after any turn.
    pub height: u32,
    /// Three or four bytes for each pixel, in rows from the top without padding.
    pub pixels: Vec<u8>,
    /// Why part of a JPEG image is missing or wrong, if it is.
    pub damage: Option<Warning>,
}

impl RgbOptions {
    /// Decodes the first image of `file`, whatever its depth and colours. HDR is tone-mapped. An ICC
    /// profile is not applied.
    pub fn decode(&self, file: &[u8]) -> Result<Rgb, Error> {
        let (mut picture, orientation, damage) = self.decode_as_stored(file)?;
        picture.tone_map()?;
        picture.make_gray_or_rgb()?;
        if !self.alpha {
            picture.make_opaque()?;
        }
        picture.turn(orientation)?;
        let ([width, height], channels, limits) = (picture.size, picture.channels(), &self.limits);
        let bytes = picture.samples.into_bytes(limits)?;
        let pixels = match (channels, self.alpha) {
            (1, false) => widen(&bytes, limits, |[gray]| [gray; 3]),
            (1, true) => widen(&bytes, limits, |[gray]| [gray, gray, gray, 255]),
            (2, _) => widen(&bytes, limits, |[gray, alpha]| [gray, gray, gray, alpha]),
            (3, true) => widen(&bytes, limits, |[red, green, blue]| [red, green, blue, 255]),
            _ => Ok(bytes),
        }?;
        Ok(Rgb { width, height, pixels, damage })
    }

    fn decode_as_stored(
        &self,
        file: &[u8],
    ) -> Result<(Picture, Orientation, Option<Warning>), Error> {
        #[cfg(feature = "jxr")]
        if crate::jxr::has_signature(file) {
            let mut decoder = crate::jxr::Decoder::new(file)?;
            decoder.set_limits(self.limits);
            let (pixels, info) = (decoder.decode()?, decoder.info());
            let picture =
                Picture::from_jxr(pixels, info.format, info.width, info.height, &self.limits)?;
            let orientation = Orientation::from_exif(info.orientation).filter(|_| self.upright);
            return Ok((picture, orientation.unwrap_or_default(), None));
        }
        let format = if self.alpha { PixelFormat::Rgba } else { PixelFormat::Rgb };
        let (picture, damage) = from_jpeg::decode(file, Some(format), &self.limits)?;
        let embedded = self.upright.then(|| Embedded::read(file, &self.limits)).transpose()?;
        Ok((picture, embedded.map_or(Orientation::Upright, |it| it.orientation()), damage))
    }
}

fn widen<const FROM: usize, const TO: usize>(
    bytes: &[u8],
    limits: &Limits,
    make: impl Fn([u8; FROM]) -> [u8; TO],
) -> Result<Vec<u8>, Error> {
    Ok(collect(limits, bytes.as_chunks().0.iter().copied().map(make))?.into_flattened())
}
