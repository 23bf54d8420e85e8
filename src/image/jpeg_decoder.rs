//! `image`'s decoder interface, for JPEG.

use std::io::Read;

use image::metadata::Orientation;
use image::{ColorType, ExtendedColorType, ImageDecoder, ImageResult};

use super::failure::{Codec, check_length};
use super::samples;
use super::source::Source;
use crate::jpeg::metadata::{Embedded, Exif, Photoshop};
use crate::jpeg::{Decoder, Error, Header, Info, PixelFormat, Pixels, Process, Warning};
use crate::picture::{self, Picture};

const EOI: u8 = 0xD9;

/// Decodes any JPEG file to grey or RGB.
///
/// Samples are stretched to fill 8 bits, or 16 if the file has more than 8. CMYK becomes RGB
/// without regard to its ICC profile, which is then withheld. `image` has no place for warnings, so
/// a file that has lost pixels is an error unless you ask to [`salvage`](Self::salvage) it.
///
/// ```
/// use image::{DynamicImage, ImageDecoder};
/// use tintype::image::JpegDecoder;
///
/// # let file = tintype::jpeg::encode(&[9; 64 * 48], 64, 48, tintype::jpeg::PixelFormat::Gray, 90)?;
/// let mut decoder = JpegDecoder::new(file.as_slice())?;
/// let (orientation, profile) = (decoder.orientation()?, decoder.icc_profile()?);
/// let mut picture = DynamicImage::from_decoder(decoder)?;
/// picture.apply_orientation(orientation);
/// assert_eq!((picture.width(), profile), (64, None));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct JpegDecoder {
    source: Source,
    header: Header,
    salvages: bool,
}

impl JpegDecoder {
    /// Reads all of `reader`, and the header in it.
    pub fn new(reader: impl Read) -> ImageResult<Self> {
        let source = Source::read(reader)?;
        let header = Header::read(&source.file).map_err(|it| Codec::Jpeg.decoding(it))?;
        Ok(Self { source, header, salvages: false })
    }

    /// Shows what there is of a file that is cut short or damaged.
    ///
    /// ```
    /// use image::DynamicImage;
    /// use tintype::image::JpegDecoder;
    ///
    /// # let file = tintype::jpeg::encode(&[9; 640 * 480], 640, 480, tintype::jpeg::PixelFormat::Gray, 90)?;
    /// let half = &file[..file.len() / 2];
    /// assert!(DynamicImage::from_decoder(JpegDecoder::new(half)?).is_err());
    /// assert!(DynamicImage::from_decoder(JpegDecoder::new(half)?.salvage()).is_ok());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn salvage(mut self) -> Self {
        self.salvages = true;
        self
    }

    fn is_cmyk(&self) -> bool {
        self.header.components >= 4
    }

    fn sample_bytes(&self) -> usize {
        self.header.precision.div_ceil(8).into()
    }

    fn embedded(&self) -> ImageResult<Embedded> {
        Embedded::read(&self.source.file, &self.source.limits)
            .map_err(|it| Codec::Jpeg.decoding(it))
    }

    /// Decodes a flawless file of the usual kind straight into `out`.
    fn decode_directly(&self, out: &mut [u8]) -> Result<Info, Error> {
        let Header { width, height, components, .. } = self.header;
        let format = if components == 1 { PixelFormat::Gray } else { PixelFormat::Rgb };
        let mut decoder = Decoder::default();
        (decoder.options.limits, decoder.options.stop_on_warning) = (self.source.limits, true);
        decoder.decode_into(&self.source.file, &mut Pixels::new(out, width, height, format))
    }

    fn decode(&self, out: &mut [u8]) -> Result<(), picture::Error> {
        if self.header.precision == 8 && !self.is_cmyk() && self.decode_directly(out).is_ok() {
            return Ok(());
        }
        let (picture, damage) = Picture::from_jpeg(&self.source.file, &self.source.limits)?;
        // A scanner may state more rows than it then writes. Its file still ends properly.
        let is_short_page = self.header.process == Process::Sequential
            && match damage {
                Some(Warning::ScanCutShort) => self.header.restart_interval == 0,
                other => matches!(other, Some(Warning::WrongRestart { marker: EOI, .. })),
            };
        match damage {
            Some(damage) if !self.salvages && !is_short_page => Err(Error::Stopped(damage).into()),
            _ => samples::write(picture, self.color_type(), out),
        }
    }
}

impl ImageDecoder for JpegDecoder {
    fn dimensions(&self) -> (u32, u32) {
        (self.header.width, self.header.height)
    }

    fn color_type(&self) -> ColorType {
        match (self.header.components, self.sample_bytes()) {
            (1, 1) => ColorType::L8,
            (1, _) => ColorType::L16,
            (_, 1) => ColorType::Rgb8,
            _ => ColorType::Rgb16,
        }
    }

    fn original_color_type(&self) -> ExtendedColorType {
        match (self.is_cmyk(), self.sample_bytes()) {
            (true, 1) => ExtendedColorType::Cmyk8,
            (true, _) => ExtendedColorType::Cmyk16,
            _ => self.color_type().into(),
        }
    }

    fn icc_profile(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.embedded()?.icc_profile.filter(|_| !self.is_cmyk()))
    }

    fn exif_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.embedded()?.exif.map(Exif::into_bytes))
    }

    /// The standard packet. [`Embedded`] gives the extended part too.
    fn xmp_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        Ok(self.embedded()?.xmp.map(|xmp| xmp.packet))
    }

    /// Photoshop's resource blocks, which hold it.
    fn iptc_metadata(&mut self) -> ImageResult<Option<Vec<u8>>> {
        self.source.copy(self.embedded()?.photoshop.as_ref().map(Photoshop::as_bytes))
    }

    fn orientation(&mut self) -> ImageResult<Orientation> {
        let number = self.embedded()?.orientation().to_exif();
        Ok(Orientation::from_exif(number).unwrap_or(Orientation::NoTransforms))
    }

    fn set_limits(&mut self, limits: image::Limits) -> ImageResult<()> {
        self.source.set_limits(&limits, self.dimensions())
    }

    fn read_image(self, buf: &mut [u8]) -> ImageResult<()> {
        check_length(buf, self.dimensions(), self.color_type().into())?;
        self.decode(buf).map_err(|it| Codec::Jpeg.decoding(it))
    }

    fn read_image_boxed(self: Box<Self>, buf: &mut [u8]) -> ImageResult<()> {
        (*self).read_image(buf)
    }
}
