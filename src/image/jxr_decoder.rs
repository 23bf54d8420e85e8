//! `image`'s decoder interface, for JPEG XR.

use std::io::Read;

use image::metadata::Orientation;
use image::{ColorType, ExtendedColorType, ImageDecoder, ImageResult};

use super::failure::{Codec, check_length};
use super::samples;
use super::source::Source;
use crate::jxr::{Alpha, Color, Decoder, Info, PixelFormat, Sample};
use crate::picture::{self, Picture};

/// Decodes the first image of any JPEG XR file to grey or RGB, with straight alpha if it has any.
///
/// Samples of up to 8 bits become bytes, and those of 10 or 16 bits become words. HDR becomes floats
/// of linear light, as `image` gives it for OpenEXR; [`RgbOptions`](picture::RgbOptions) tone-maps
/// it. CMYK becomes RGB without regard to its ICC profile, which is then withheld.
///
/// ```
/// use image::{ColorType, DynamicImage, ImageDecoder};
/// use tintype::image::JxrDecoder;
///
/// # let format = tintype::jxr::PixelFormat::from_name("64bppRGBAHalf").unwrap();
/// # let screenshot = tintype::jxr::encode(&[0; 64 * 48 * 8], format, 64, 48, &Default::default())?;
/// let decoder = JxrDecoder::new(screenshot.as_slice())?;
/// assert_eq!(decoder.color_type(), ColorType::Rgba32F);
/// assert_eq!(DynamicImage::from_decoder(decoder)?.width(), 64);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct JxrDecoder {
    source: Source,
    info: Info,
}

impl JxrDecoder {
    /// Reads all of `reader`, and the headers in it.
    pub fn new(reader: impl Read) -> ImageResult<Self> {
        let source = Source::read(reader)?;
        let info = Decoder::new(&source.file).map_err(|it| Codec::Jxr.decoding(it))?.info().clone();
        Ok(Self { source, info })
    }

    fn open(&self) -> ImageResult<Decoder<'_>> {
        let mut decoder = Decoder::new(&self.source.file).map_err(|it| Codec::Jxr.decoding(it))?;
        decoder.set_limits(self.source.limits);
        Ok(decoder)
    }

    fn is_cmyk(&self) -> bool {
        matches!(self.info.format.color(), Color::Cmyk | Color::CmykDirect | Color::Channels(4..))
    }

    /// Whether the decoder's own pixels are laid out as `image`'s are.
    fn is_direct(&self) -> bool {
        let format = self.info.format;
        let (color, sample) = (format.color(), format.sample());
        let is_native = cfg!(target_endian = "little");
        let has_type = match (color, sample) {
            (Color::Gray | Color::Rgb, Sample::U8) => true,
            (Color::Gray | Color::Rgb, Sample::U16) | (Color::Rgb, Sample::Float) => is_native,
            _ => false,
        };
        let plain = [Alpha::None, Alpha::Straight].map(|it| PixelFormat::new(color, sample, it));
        has_type && plain.contains(&format)
    }

    fn decode(&self, mut decoder: Decoder, out: &mut [u8]) -> Result<(), picture::Error> {
        if self.is_direct() {
            return Ok(decoder.decode_into(out)?);
        }
        let Info { format, width, height, .. } = self.info;
        let picture =
            Picture::from_jxr(decoder.decode()?, format, width, height, &self.source.limits)?;
        samples::write(picture, self.color_type(), out)
    }
}

impl ImageDecoder for JxrDecoder {
    fn dimensions(&self) -> (u32, u32) {
        (self.info.width, self.info.height)
    }

    fn color_type(&self) -> ColorType {
        use ColorType::*;
        let format = self.info.format;
        let floats = [Rgb32F, Rgba32F, Rgb32F, Rgba32F];
        let types = match format.sample() {
            _ if format.color() == Color::Rgbe => floats,
            Sample::Fixed16 | Sample::Fixed32 | Sample::Half | Sample::Float => floats,
            Sample::U10 | Sample::U16 => [L16, La16, Rgb16, Rgba16],
            Sample::WhiteBit | Sample::BlackBit | Sample::U5 | Sample::U565 | Sample::U8 => {
                [L8, La8, Rgb8, Rgba8]
            }
        };
        let has_color = !matches!(format.color(), Color::Gray | Color::Channels(1));
        types[2 * usize::from(has_color) + usize::from(format.alpha() != Alpha::None)]
    }

    fn original_color_type(&self) -> ExtendedColorType {
        match (self.color_type(), self.info.format.sample()) {
            (ColorType::Rgb8, _) if self.is_cmyk() => ExtendedColorType::Cmyk8,
            (ColorType::Rgb16, _) if self.is_cmyk() => ExtendedColorType::Cmyk16,
            (ColorType::L8, Sample::WhiteBit | Sample::BlackBit) => ExtendedColorType::L1,
            (color, _) => color.into(),
        }
    }

    fn icc_profile(&mut self) -> ImageResult<Option<Vec<u8>>> {
        self.source.copy(self.open()?.icc_profile().filter(|_| !self.is_cmyk()))
    }

    /// The orientation is not in it, for JPEG XR keeps that apart.
    fn exif_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        self.open()?.exif().map_err(|it| Codec::Jxr.decoding(it))
    }

    fn xmp_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        self.source.copy(self.open()?.xmp())
    }

    fn orientation(&mut self) -> ImageResult<Orientation> {
        Ok(Orientation::from_exif(self.info.orientation).unwrap_or(Orientation::NoTransforms))
    }

    fn set_limits(&mut self, limits: image::Limits) -> ImageResult<()> {
        self.source.set_limits(&limits, self.dimensions())
    }

    fn read_image(self, buf: &mut [u8]) -> ImageResult<()> {
        check_length(buf, self.dimensions(), self.color_type().into())?;
        self.decode(self.open()?, buf).map_err(|it| Codec::Jxr.decoding(it))
    }

    fn read_image_boxed(self: Box<Self>, buf: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(buf)
    }
}
