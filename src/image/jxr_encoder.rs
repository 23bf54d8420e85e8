//! `image`'s encoder interface, for JPEG XR.

use std::borrow::Cow;
use std::io::Write;

use image::error::UnsupportedError;
use image::{ExtendedColorType, ImageEncoder, ImageResult};

use super::failure::{Codec, check_length};
use super::samples::allocate;
use crate::jxr::{self, EncodeOptions, PixelFormat};

/// Encodes grey, RGB, BGR or CMYK pixels, of bytes, words or floats, with their alpha.
///
/// Samples keep their size, and floats stand for linear light. The format has no grey with alpha,
/// so that is stored as RGBA.
///
/// ```
/// use image::DynamicImage;
/// use tintype::image::{JxrDecoder, JxrEncoder};
///
/// let picture = DynamicImage::new_rgba16(64, 48);
/// let mut file = Vec::new();
/// picture.write_with_encoder(JxrEncoder::new(&mut file))?;
/// assert_eq!(DynamicImage::from_decoder(JxrDecoder::new(file.as_slice())?)?, picture);
/// # Ok::<(), image::ImageError>(())
/// ```
pub struct JxrEncoder<W> {
    /// The quality, the tiles and every other choice.
    pub options: EncodeOptions<'static>,
    icc_profile: Vec<u8>,
    exif: Vec<u8>,
    xmp: Vec<u8>,
    writer: W,
}

impl<W: Write> JxrEncoder<W> {
    /// For a lossless file.
    pub fn new(writer: W) -> Self {
        let [icc_profile, exif, xmp] = Default::default();
        Self { options: EncodeOptions::default(), icc_profile, exif, xmp, writer }
    }

    /// With a quality from 1 to 100 for the colours. Alpha stays lossless.
    pub fn new_with_quality(writer: W, quality: u8) -> Self {
        let mut encoder = Self::new(writer);
        encoder.options.quality = quality;
        encoder
    }

    /// Adds an XMP packet.
    pub fn set_xmp_metadata(&mut self, packet: Vec<u8>) {
        self.xmp = packet;
    }
}

/// `pixels` in the nearest format that a file can have.
fn convert(pixels: &[u8], color: ExtendedColorType) -> ImageResult<(Cow<'_, [u8]>, PixelFormat)> {
    use ExtendedColorType::*;
    // The format's name, and for each of its channels the one that it comes from.
    let (name, channels): (_, &[usize]) = match color {
        L8 => ("8bppGray", &[0]),
        L16 => ("16bppGray", &[0]),
        La8 => ("32bppBGRA", &[0, 0, 0, 1]),
        La16 => ("64bppRGBA", &[0, 0, 0, 1]),
        Rgb8 => ("24bppRGB", &[0, 1, 2]),
        Bgr8 => ("24bppBGR", &[0, 1, 2]),
        Rgb16 => ("48bppRGB", &[0, 1, 2]),
        // The fourth is padding.
        Rgb32F => ("128bppRGBFloat", &[0, 1, 2, 2]),
        Rgba8 => ("32bppBGRA", &[2, 1, 0, 3]),
        Bgra8 => ("32bppBGRA", &[0, 1, 2, 3]),
        Rgba16 => ("64bppRGBA", &[0, 1, 2, 3]),
        Rgba32F => ("128bppRGBAFloat", &[0, 1, 2, 3]),
        Cmyk8 => ("32bppCMYK", &[0, 1, 2, 3]),
        Cmyk16 => ("64bppCMYK", &[0, 1, 2, 3]),
        _ => return Err(Codec::Jxr.unsupported(color)),
    };
    let format = PixelFormat::from_name(name).ok_or_else(|| Codec::Jxr.unsupported(color))?;
    let pixel_bytes = usize::from(color.bits_per_pixel() / 8);
    let size = pixel_bytes / usize::from(color.channel_count());
    let swaps = cfg!(target_endian = "big") && size > 1;
    if !swaps && channels.iter().copied().eq(0..channels.len()) {
        return Ok((pixels.into(), format));
    }
    // For each byte of a pixel, the one that it comes from.
    let sources: [usize; 16] = std::array::from_fn(|index| {
        let byte = if swaps { size - 1 - index % size } else { index % size };
        channels.get(index / size).map_or(0, |channel| channel * size + byte)
    });
    let mut converted = allocate(pixels.len() / pixel_bytes, channels.len() * size)?;
    for (to, from) in
        converted.chunks_exact_mut(channels.len() * size).zip(pixels.chunks_exact(pixel_bytes))
    {
        to.iter_mut().zip(sources).for_each(|(byte, source)| *byte = from[source]);
    }
    Ok((converted.into(), format))
}

impl<W: Write> ImageEncoder for JxrEncoder<W> {
    fn write_image(
        mut self,
        buf: &[u8],
        width: u32,
        height: u32,
        color_type: ExtendedColorType,
    ) -> ImageResult<()> {
        check_length(buf, (width, height), color_type)?;
        let (pixels, format) = convert(buf, color_type)?;
        let [icc_profile, exif, xmp] = [&self.icc_profile, &self.exif, &self.xmp]
            .map(|bytes| Some(&bytes[..]).filter(|it| !it.is_empty()));
        let options = EncodeOptions {
            icc_profile: icc_profile.or(self.options.icc_profile),
            exif: exif.or(self.options.exif),
            xmp: xmp.or(self.options.xmp),
            ..self.options
        };
        let file = jxr::encode(&pixels, format, width, height, &options)
            .map_err(|it| Codec::Jxr.encoding(it))?;
        self.writer.write_all(&file)?;
        Ok(self.writer.flush()?)
    }

    fn set_icc_profile(&mut self, icc_profile: Vec<u8>) -> Result<(), UnsupportedError> {
        self.icc_profile = icc_profile;
        Ok(())
    }

    fn set_exif_metadata(&mut self, exif: Vec<u8>) -> Result<(), UnsupportedError> {
        self.exif = exif;
        Ok(())
    }
}
