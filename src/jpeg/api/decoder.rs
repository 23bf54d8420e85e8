//! Decoding whole files, one after another, into the caller's memory.

use std::ops::Range;

use bytemuck::cast_slice;

use super::decoding::Decoding;
use super::pixels::Rows;
use super::planes::{Checked, copy_line};
use super::{DecodeOptions, Header, Info, Pixels, Planes};
use crate::Region;
use crate::dsp::Sample;
use crate::jpeg::decode::{Output, OutputOptions};
use crate::jpeg::{Error, Metadata, Warning};

/// Decodes files into the caller's memory. It keeps its buffers, so a file like the one before
/// allocates nothing, apart from any metadata that is kept.
///
/// ```
/// use tintype::jpeg::{self, Decoder, PixelFormat, Pixels};
///
/// # let frames = [10, 20].map(|v| jpeg::encode(&[v; 64 * 48], 64, 48, PixelFormat::Gray, 100).unwrap());
/// let (mut decoder, mut screen) = (Decoder::default(), vec![0; 64 * 48 * 4]);
/// for file in &frames {
///     decoder.decode_into(file, &mut Pixels::new(&mut screen, 64, 48, PixelFormat::Bgra))?;
///     assert!(decoder.warnings().is_empty());
/// }
/// assert_eq!(screen[..4], [20, 20, 20, 255]);
/// # Ok::<(), jpeg::Error>(())
/// ```
pub struct Decoder {
    /// They may change between files. The pixels' own format takes the place of theirs.
    pub options: DecodeOptions,
    decoding: Decoding,
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new(DecodeOptions::default())
    }
}

impl Decoder {
    /// It allocates nothing until it is used.
    pub fn new(options: DecodeOptions) -> Self {
        Self { options, decoding: Decoding::reusable() }
    }

    /// Reads the header of `file`, so that the caller can choose a scale and make room.
    ///
    /// ```
    /// use tintype::jpeg::{self, Decoder, PixelFormat, Pixels};
    ///
    /// # let file = jpeg::encode(&[0; 640 * 480], 640, 480, PixelFormat::Gray, 75)?;
    /// let mut decoder = Decoder::default();
    /// let mut open = decoder.open(&file)?;
    /// open.eighths = (1..8).find(|&n| open.header().scaled_size(n).0 >= 150).unwrap_or(8);
    /// let (width, height) = open.header().scaled_size(open.eighths);
    /// let mut thumbnail = vec![0; (width * height * 3) as usize];
    /// open.decode_into(&mut Pixels::new(&mut thumbnail, width, height, PixelFormat::Rgb))?;
    /// assert_eq!((width, height), (160, 120));
    /// # Ok::<(), jpeg::Error>(())
    /// ```
    pub fn open<'a>(&'a mut self, mut file: &'a [u8]) -> Result<OpenFile<'a>, Error> {
        let Self { options, decoding } = self;
        decoding.restart(options)?;
        decoding.complete(&mut file, Decoding::read_header)?;
        let (output, header) = (decoding.output_options()?, Header::of(&decoding.decoder.header));
        let DecodeOptions { eighths, region, libjpeg_rules: follows_libjpeg, .. } = *options;
        Ok(OpenFile { eighths, region, follows_libjpeg, header, output, decoding, input: file })
    }

    /// The header of `file` alone. A stream that holds only tables gives [`Error::NoImage`], and
    /// with [`DecodeOptions::keep_tables`] they serve the files that follow.
    pub fn read_header(&mut self, file: &[u8]) -> Result<Header, Error> {
        self.open(file).map(|open| open.header)
    }

    /// [`Decoder::open`], then [`OpenFile::decode_into`].
    pub fn decode_into(
        &mut self,
        file: &[u8],
        pixels: &mut Pixels<impl AsMut<[u8]>>,
    ) -> Result<Info, Error> {
        self.open(file)?.decode_into(pixels)
    }

    /// [`Decoder::open`], then [`OpenFile::decode_planes`].
    pub fn decode_planes(
        &mut self,
        file: &[u8],
        planes: &mut Planes<impl AsMut<[u8]>>,
    ) -> Result<(), Error> {
        self.open(file)?.decode_planes(planes)
    }

    /// The latest file's warnings, as in [`Image::warnings`](super::Image::warnings).
    pub fn warnings(&self) -> &[Warning] {
        &self.decoding.warnings
    }

    /// The latest file's segments, with [`DecodeOptions::keep_metadata`].
    pub fn metadata(&self) -> &[Metadata] {
        &self.decoding.metadata
    }

    /// Frees the buffers that it has kept.
    pub fn free_buffers(&mut self) {
        self.decoding.free_buffers();
    }
}

impl Header {
    /// Reads `file` up to its first scan. The start of a file is enough.
    pub fn read(file: &[u8]) -> Result<Self, Error> {
        Decoder::default().read_header(file)
    }
}

/// A file whose header a [`Decoder`] has read.
pub struct OpenFile<'a> {
    /// The scale, at first [`DecodeOptions::eighths`].
    pub eighths: u8,
    /// The part wanted, at first [`DecodeOptions::region`].
    pub region: Option<Region>,
    follows_libjpeg: bool,
    header: Header,
    output: OutputOptions,
    decoding: &'a mut Decoding,
    input: &'a [u8],
}

impl OpenFile<'_> {
    /// What the file says about itself.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The warnings that reading the header gave.
    pub fn warnings(&self) -> &[Warning] {
        &self.decoding.warnings
    }

    /// Decodes into `pixels`, which have the size of the region, or else of the scaled picture.
    ///
    /// They must be [wide](Pixels::wide) if the precision is above 8 bits. An 8-bit lossy image may
    /// go into wide pixels too, and then has 12 bits.
    ///
    /// ```
    /// use tintype::jpeg::{self, Decoder, PixelFormat, Pixels, Region};
    ///
    /// # let file = jpeg::encode(&[50; 640 * 480], 640, 480, PixelFormat::Gray, 100)?;
    /// let (mut decoder, mut face) = (Decoder::default(), [0; 30 * 40]);
    /// let mut open = decoder.open(&file)?;
    /// open.region = Some(Region { x: 123, y: 45, width: 30, height: 40 });
    /// open.decode_into(&mut Pixels::new(&mut face, 30, 40, PixelFormat::Gray))?;
    /// assert_eq!(face, [50; 30 * 40]);
    /// # Ok::<(), jpeg::Error>(())
    /// ```
    pub fn decode_into(self, pixels: &mut Pixels<impl AsMut<[u8]>>) -> Result<Info, Error> {
        self.decode_pixels(pixels.borrow_mut())
    }

    fn decode_pixels(mut self, Pixels { bytes, shape }: Pixels<&mut [u8]>) -> Result<Info, Error> {
        self.output.format = Some(shape.format);
        let info = self.start(shape.wide)?;
        shape.expect_size((info.width, info.height))?;
        shape.expect_precision(info.precision)?;
        let rows = shape.rows(bytes.len(), info.channels.into())?;
        let Self { decoding, mut input, .. } = self;
        let mut y = 0;
        while y < rows.count {
            let end = rows.count.min(y + decoding.complete(&mut input, Decoding::prepare_rows)?);
            (y..end).try_for_each(|y| decoding.write_row(&mut bytes[rows.at(y)]))?;
            y = end;
        }
        decoding.complete(&mut input, Decoding::finish)?;
        decoding.close();
        Ok(info)
    }

    /// Decodes the components into `planes` without converting or upsampling them. The planes have
    /// the file's [subsampling](Header::subsampling) and its scaled size. The region is ignored.
    /// [`Planes`] has an example.
    pub fn decode_planes(mut self, planes: &mut Planes<impl AsMut<[u8]>>) -> Result<(), Error> {
        let components = self.header.components.into();
        if self.header.frame.is_lossless() {
            return Err(Error::LosslessPlanes);
        }
        if components > 3 {
            return Err(Error::ComponentCount { count: components, most: 3 });
        }
        let (given, needed) = (planes.subsampling, self.header.subsampling());
        if Some(given) != needed {
            return Err(Error::Subsampling { given, needed });
        }
        (self.output.format, self.region) = (None, None);
        let info = self.start(planes.is_wide())?;
        let (given, needed) = ((planes.width, planes.height), (info.width, info.height));
        if given != needed {
            return Err(Error::PictureSize { given, needed });
        }
        let read =
            if info.precision > 8 { Self::read_planes::<u16> } else { Self::read_planes::<u8> };
        read(self, planes.checked_mut(info.precision)?)
    }

    fn start(&mut self, wide: bool) -> Result<Info, Error> {
        self.output.eighths = self.eighths.into();
        self.decoding.start_part(self.output, self.region, wide)
    }

    fn read_planes<T: Sample>(mut self, mut planes: Checked<&mut [u8]>) -> Result<(), Error> {
        let lines = usize::from(self.header.sampling()[0][1] * self.eighths);
        let (mut filled, mut top) = ([0; 3], 0);
        while self.decoding.complete(&mut self.input, Decoding::load_planes::<T>)? {
            let Some(output) = self.decoding.output() else { break };
            for (component, ((bytes, rows), y)) in planes.iter_mut().zip(&mut filled).enumerate() {
                let lines = (0..).map_while(|line| output.raw_line::<T>(component, line));
                for line in lines.take(rows.count - *y) {
                    copy_line(cast_slice(line), &mut bytes[rows.at(*y)], size_of::<T>());
                    *y += 1;
                }
            }
            // At some scales, a padded Y plane outgrows its blocks.
            let (luma, rows) = &mut planes[0];
            for y in filled[0]..rows.count.min(top + lines) {
                luma.copy_within(rows.at(y - 1), rows.at(y).start);
            }
            if self.follows_libjpeg && T::NARROW {
                pad_like_libjpeg(output, luma, *rows, top..top + lines);
            }
            top += lines;
        }
        self.decoding.complete(&mut self.input, Decoding::finish)?;
        self.decoding.close();
        Ok(())
    }
}

/// Fills what lies beyond the blocks of Y, in the `lines` of one row of MCUs, with what
/// libjpeg-turbo leaves there.
///
/// It copies each line out of one buffer, which holds those of Y and then the others. So a line that is
/// too short runs on into the next, and one that is missing still holds that of the row before.
fn pad_like_libjpeg(output: &Output, luma: &mut [u8], rows: Rows, lines: Range<usize>) {
    let own = |line| output.raw_line::<u8>(0, line);
    let width = own(0).map_or(1, <[u8]>::len);
    let lines_of = |component| (0..).map_while(move |line| output.raw_line::<u8>(component, line));
    for (line, y) in (lines.start..lines.end.min(rows.count)).enumerate() {
        for x in own(line).map_or(0, <[u8]>::len)..rows.bytes {
            let (from, column) = (line + x / width, x % width);
            let sample = match from.checked_sub(lines.len()) {
                Some(past) => (1..3).flat_map(lines_of).flatten().nth(past * width + column),
                None => own(from).map(|samples| &samples[column]).or_else(|| {
                    luma[rows.at((lines.start + from).checked_sub(lines.len())?)].get(column)
                }),
            };
            if let Some(&sample) = sample {
                luma[rows.at(y).start + x] = sample;
            }
        }
    }
}
