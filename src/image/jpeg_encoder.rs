//! `image`'s encoder interface, for JPEG.

use std::borrow::Cow;
use std::io::Write;

use image::error::UnsupportedError;
use image::{ExtendedColorType, ImageEncoder, ImageResult};

use super::failure::{Codec, check_length};
use super::samples::allocate;
use crate::jpeg::metadata::{Embedded, Exif, Xmp};
use crate::jpeg::{EncodeOptions, PixelFormat};

/// Encodes grey, RGB, BGR or CMYK pixels, of bytes, words or floats.
///
/// Samples are scaled to the [precision](EncodeOptions::precision) of the options, which is 8 bits
/// by default. JPEG has no alpha channel, so that is left out, as it is by `image`'s own encoder.
///
/// ```
/// use image::{DynamicImage, ImageEncoder};
/// use tintype::image::JpegEncoder;
/// use tintype::jpeg::{Header, Process};
///
/// # let (picture, profile) = (DynamicImage::new_rgb8(64, 48), vec![0; 128]);
/// let mut file = Vec::new();
/// let mut encoder = JpegEncoder::new_with_quality(&mut file, 90);
/// encoder.options.process = Process::Progressive;
/// encoder.set_icc_profile(profile)?;
/// picture.write_with_encoder(encoder)?;
/// assert_eq!(Header::read(&file)?.quality(), Some(90));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct JpegEncoder<W> {
    /// The quality, the subsampling, the process and every other choice.
    pub options: EncodeOptions,
    embedded: Embedded,
    writer: W,
}

impl<W: Write> JpegEncoder<W> {
    /// With libjpeg's defaults, whose quality is 75.
    pub fn new(writer: W) -> Self {
        Self { options: EncodeOptions::default(), embedded: Embedded::default(), writer }
    }

    /// With a quality from 1 to 100.
    pub fn new_with_quality(writer: W, quality: u8) -> Self {
        let mut encoder = Self::new(writer);
        encoder.options.quality = quality;
        encoder
    }

    /// Adds an XMP packet. One that is too long for a segment is written as extended XMP.
    pub fn set_xmp_metadata(&mut self, packet: Vec<u8>) {
        self.embedded.xmp = Some(Xmp::new(packet));
    }
}

/// `pixels` at `precision` bits, in a format that the codec takes.
fn convert(
    pixels: &[u8],
    color: ExtendedColorType,
    precision: u8,
) -> ImageResult<(Cow<'_, [u8]>, PixelFormat)> {
    use ExtendedColorType::*;
    let (format, kept) = match color {
        L8 | L16 | La8 | La16 => (PixelFormat::Gray, 1),
        Rgb8 | Rgb16 | Rgb32F => (PixelFormat::Rgb, 3),
        Rgba8 | Rgba16 | Rgba32F => (PixelFormat::Rgba, 4),
        Bgr8 => (PixelFormat::Bgr, 3),
        Bgra8 => (PixelFormat::Bgra, 4),
        Cmyk8 | Cmyk16 => (PixelFormat::Cmyk, 4),
        _ => return Err(Codec::Jpeg.unsupported(color)),
    };
    if precision == 8 && matches!(color, L8 | Rgb8 | Rgba8 | Bgr8 | Bgra8) {
        return Ok((pixels.into(), format));
    }
    let pixel_bytes = usize::from(color.bits_per_pixel() / 8);
    let from_bytes = pixel_bytes / usize::from(color.channel_count());
    let (to_bytes, to_white) = (if precision > 8 { 2 } else { 1 }, white(precision));
    let scale = to_white / if from_bytes == 4 { 1.0 } else { white(8 * from_bytes as u8) };
    let mut converted = allocate(pixels.len() / pixel_bytes, kept * to_bytes)?;
    for (to, from) in
        converted.chunks_exact_mut(kept * to_bytes).zip(pixels.chunks_exact(pixel_bytes))
    {
        for (to, from) in to.chunks_exact_mut(to_bytes).zip(from.chunks_exact(from_bytes)) {
            let value = (scale * load(from)).clamp(0.0, to_white);
            // The file gets Adobe's marker, which says that its inks are inverted.
            store(to, if format == PixelFormat::Cmyk { to_white - value } else { value });
        }
    }
    Ok((converted.into(), format))
}

/// The largest sample of so many bits.
fn white(bits: u8) -> f64 {
    f64::from((1_u32 << bits.min(16)) - 1)
}

/// A byte, a word or a float, by its length.
#[inline]
fn load(sample: &[u8]) -> f64 {
    match *sample {
        [a, b, c, d] => f32::from_ne_bytes([a, b, c, d]).into(),
        [a, b] => u16::from_ne_bytes([a, b]).into(),
        _ => sample[0].into(),
    }
}

/// Rounds `value` to a byte or a word.
#[inline]
fn store(sample: &mut [u8], value: f64) {
    match sample {
        [a, b] => [*a, *b] = ((value + 0.5) as u16).to_ne_bytes(),
        _ => sample[0] = (value + 0.5) as u8,
    }
}

impl<W: Write> ImageEncoder for JpegEncoder<W> {
    fn write_image(
        mut self,
        buf: &[u8],
        width: u32,
        height: u32,
        color_type: ExtendedColorType,
    ) -> ImageResult<()> {
        check_length(buf, (width, height), color_type)?;
        let (pixels, format) = convert(buf, color_type, self.options.precision)?;
        // Exif must come before any segments of the caller's.
        let segments = self.embedded.to_segments().map_err(|it| Codec::Jpeg.encoding(it))?;
        self.options.metadata.splice(..0, segments);
        let file = self
            .options
            .encode(&pixels, width, height, format)
            .map_err(|it| Codec::Jpeg.encoding(it))?;
        self.writer.write_all(&file)?;
        Ok(self.writer.flush()?)
    }

    fn set_icc_profile(&mut self, icc_profile: Vec<u8>) -> Result<(), UnsupportedError> {
        self.embedded.icc_profile = Some(icc_profile).filter(|it| !it.is_empty());
        Ok(())
    }

    fn set_exif_metadata(&mut self, exif: Vec<u8>) -> Result<(), UnsupportedError> {
        self.embedded.exif = Some(exif).filter(|it| !it.is_empty()).map(Exif::new);
        Ok(())
    }
}
