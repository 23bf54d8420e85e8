//! A picture as image files hold it.

use super::Error;
use crate::buffer;
use crate::limits::{Limits, exceeded};

/// A grey or RGB picture, with or without alpha.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Raster {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// 1 for grey or 3 for RGB, and one more with alpha, which comes last.
    pub channels: usize,
    /// The value of white.
    pub max: u16,
    /// The rows from the top, without padding.
    pub samples: Vec<u16>,
    /// Across and down. BMP and PNG have it.
    pub pixels_per_meter: Option<[u32; 2]>,
    /// PNG has it.
    pub icc_profile: Option<Vec<u8>>,
}

impl Raster {
    /// A black picture, if `limits` allow it.
    pub fn new(
        width: u32,
        height: u32,
        channels: usize,
        max: u16,
        limits: &Limits,
    ) -> Result<Self, Error> {
        let pixels = u64::from(width) * u64::from(height);
        if pixels == 0 || max == 0 || !(1..=4).contains(&channels) {
            return Err(Error::Shape { width, height, channels });
        }
        if pixels > limits.max_pixels {
            return Err(Error::PixelLimit { pixels, limit: limits.max_pixels });
        }
        let bytes = pixels.saturating_mul(2 * channels as u64);
        if let Some(limit) = exceeded(bytes, limits.max_memory) {
            return Err(Error::MemoryLimit { bytes, limit });
        }
        let samples = buffer::zeroed(bytes as usize / 2)?;
        Ok(Self {
            width,
            height,
            channels,
            max,
            samples,
            pixels_per_meter: None,
            icc_profile: None,
        })
    }

    pub(super) fn wrong_shape(&self) -> Error {
        Error::Shape { width: self.width, height: self.height, channels: self.channels }
    }

    /// The channels without alpha.
    pub(super) fn colors(&self) -> usize {
        if self.channels < 3 { 1 } else { 3 }
    }

    pub(super) fn rows(&self) -> std::slice::ChunksExact<'_, u16> {
        self.samples.chunks_exact(self.width as usize * self.channels)
    }

    /// Replaces `bytes` with the first `channels` of each pixel in `row`, on a scale up to `max`.
    /// Above 255, a sample takes two bytes, the high one first.
    pub(super) fn pack(
        &self,
        row: &[u16],
        channels: usize,
        max: u16,
        bytes: &mut Vec<u8>,
    ) -> Result<(), Error> {
        bytes.clear();
        buffer::reserve(bytes, 2 * row.len())?;
        for &sample in row.chunks_exact(self.channels).flat_map(|pixel| &pixel[..channels]) {
            let pair = rescale(sample, self.max, max).to_be_bytes();
            bytes.extend(&pair[usize::from(max <= 255)..]);
        }
        Ok(())
    }
}

/// The nearest to `sample` on a scale up to `to`, from one up to `from`. Going to a finer scale and
/// back gives the same sample.
///
/// ```
/// assert_eq!(tintype::files::rescale(2048, 4095, 255), 128);
/// ```
#[inline]
pub fn rescale(sample: u16, from: u16, to: u16) -> u16 {
    let (sample, scale) = (sample.min(from), u32::from(from.max(1)));
    if from == to {
        sample
    } else {
        ((u32::from(sample) * u32::from(to) + scale / 2) / scale) as u16
    }
}
