//! The choices in decoding, and the pixels that follow from them.

use crate::jpeg::{ColorSpace, PixelFormat, Process};
use crate::{Limits, Region};

/// How to decode.
///
/// ```
/// use tintype::jpeg::{self, DecodeOptions, PixelFormat};
///
/// # let file = jpeg::encode(&[0; 64 * 48], 64, 48, PixelFormat::Gray, 75)?;
/// let mut options = DecodeOptions::default();
/// options.format = Some(PixelFormat::Bgra);
/// options.eighths = 4;
/// assert_eq!(options.decode(&file)?.pixels.len(), 32 * 24 * 4);
/// # Ok::<(), jpeg::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DecodeOptions {
    /// The pixels wanted. By default grey, RGB or CMYK, as suits the file.
    pub format: Option<PixelFormat>,
    /// The scale in eighths, from 1 to 16; 8 by default. Lossless images are not scaled.
    pub eighths: u8,
    /// Interpolate subsampled components, rather than repeat their samples. On by default.
    pub smooth_upsampling: bool,
    /// The part of the scaled picture to decode. Its pixels are those that the whole would have.
    pub region: Option<Region>,
    /// Use libjpeg's `JDCT_IFAST`, which is less accurate. Only programs that need its very pixels
    /// gain from it.
    pub fast_dct: bool,
    /// End at the first warning, with [`Error::Stopped`](crate::jpeg::Error::Stopped).
    pub stop_on_warning: bool,
    /// Let a [`Decoder`](super::Decoder) use the tables of earlier streams where a file lacks its
    /// own, as in TIFF. Off by default.
    pub keep_tables: bool,
    /// Refuse and warn exactly as libjpeg-turbo does, which reads fewer odd files. Also give its
    /// samples at the sides of a region and in the padding of planes. Off by default.
    pub libjpeg_rules: bool,
    /// Keep the application and comment segments. Off by default.
    pub keep_metadata: bool,
    /// What an image may cost.
    pub limits: Limits,
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self {
            format: None,
            eighths: 8,
            smooth_upsampling: true,
            region: None,
            fast_dct: false,
            stop_on_warning: false,
            keep_tables: false,
            libjpeg_rules: false,
            keep_metadata: false,
            limits: Limits::default(),
        }
    }
}

/// What a file holds, and the pixels that it decodes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// In pixels, after scaling: the region's, if there is one.
    pub width: u32,
    /// In pixels, after scaling: the region's, if there is one.
    pub height: u32,
    /// The pixels' channels.
    pub format: PixelFormat,
    /// How many those are.
    pub channels: u8,
    /// The bits in a sample. Above 8, a sample takes two bytes.
    pub precision: u8,
    /// What the file's components mean.
    pub color_space: ColorSpace,
    /// How they are coded.
    pub process: Process,
}

impl Info {
    /// The bytes in a row of pixels.
    pub fn row_bytes(&self) -> usize {
        self.width as usize * usize::from(self.channels) * usize::from(self.precision.div_ceil(8))
    }
}
