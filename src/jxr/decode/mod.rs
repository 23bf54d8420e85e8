//! The decoder.
//!
//! Rows are pulled: [`output`] asks a [`stream`] for a row of each component, and a [`pass`] has
//! a row of macroblocks parsed from each [`tile`] only when a transform needs it.

mod bands;
mod block;
mod codestream;
mod info;
mod output;
mod parser;
mod pass;
mod plan;
mod slices;
mod stream;
mod tile;

use std::iter;

use self::codestream::Codestream;
pub use self::info::Info;
use self::pass::{Pass, Request};
use self::plan::Plan;
use super::container;
use super::error::{Error, Result};
use super::format::{Alpha, PixelFormat};
use super::layout::MACROBLOCK;
use super::{header, limits};
use crate::Limits;
pub use crate::Region;
use crate::buffer;

/// The headers of one image.
struct Image<'a> {
    directory: Option<container::Image<'a>>,
    codestream: Codestream<'a>,
    separate_alpha: Option<Codestream<'a>>,
    info: Info,
}

impl<'a> Image<'a> {
    fn read(data: &'a [u8], directory: Option<container::Image<'a>>) -> Result<Self> {
        let codestream = Codestream::read(directory.map_or(Ok(data), |image| image.codestream())?)?;
        let header = &codestream.header;
        let declared = info::declared_format(header, directory.as_ref());
        let with_alpha = PixelFormat::nearest(header.color, header.sample, Alpha::Straight);
        let separate_alpha = match directory {
            Some(image)
                if declared.unwrap_or(with_alpha).has_alpha() && header.planes.len() == 1 =>
            {
                image.alpha_codestream()?.map(Codestream::read).transpose()?
            }
            _ => None,
        };
        if let Some(Codestream { header: alpha, .. }) = &separate_alpha {
            for (axis, field) in ["WIDTH_MINUS1", "HEIGHT_MINUS1"].into_iter().enumerate() {
                if alpha.size[axis] != header.size[axis] {
                    let expected = "the same for alpha as for the image";
                    return Err(Error::field(field, alpha.size[axis] - 1, expected));
                }
            }
            if alpha.sample != header.sample {
                let expected = "the same for alpha as for the image";
                return Err(Error::field("OUTPUT_BITDEPTH", alpha.sample.code(), expected));
            }
        }
        let alpha_header = separate_alpha.as_ref().map(|alpha| &*alpha.header);
        let format = declared.unwrap_or_else(|| info::coded_format(header, alpha_header));
        let info = Info::new(&codestream, directory.as_ref(), format, separate_alpha.is_some());
        Ok(Self { directory, codestream, separate_alpha, info })
    }
}

/// Decodes a JPEG XR file or a bare codestream that is in memory.
///
/// Besides the pixels, it needs memory only in proportion to the width of the image.
pub struct Decoder<'a> {
    data: &'a [u8],
    /// Empty for a bare codestream.
    directories: Vec<container::Image<'a>>,
    image: Image<'a>,
    limits: Limits,
    reduction: u32,
    region: Region,
    /// The pass in progress, and its next row.
    pass: Option<(Pass<'a>, u32)>,
}

impl<'a> Decoder<'a> {
    /// Reads the headers of the first image.
    pub fn new(data: &'a [u8]) -> Result<Self> {
        let is_bare = data.starts_with(header::SIGNATURE);
        let directories = if is_bare { Vec::new() } else { container::images(data)? };
        let image = Image::read(data, directories.first().copied())?;
        let region = Region { x: 0, y: 0, width: image.info.width, height: image.info.height };
        let limits = Limits::default();
        Ok(Self { data, directories, image, limits, reduction: 1, region, pass: None })
    }

    /// The number of images in the file, counting previews.
    pub fn image_count(&self) -> usize {
        self.directories.len().max(1)
    }

    /// Moves to the image with this index, whole and at full size.
    pub fn select_image(&mut self, index: usize) -> Result<()> {
        if index >= self.image_count() {
            return Err(Error::argument("the image's index", index, "below the number of images"));
        }
        self.image = Image::read(self.data, self.directories.get(index).copied())?;
        self.set_reduction(1)
    }

    /// The properties of the image.
    pub fn info(&self) -> &Info {
        &self.image.info
    }

    /// The image's ICC profile.
    pub fn icc_profile(&self) -> Option<&'a [u8]> {
        self.image.directory?.icc_profile()
    }

    /// The image's XMP packet.
    pub fn xmp(&self) -> Option<&'a [u8]> {
        self.image.directory?.xmp()
    }

    /// The image's IPTC records.
    pub fn iptc(&self) -> Option<&'a [u8]> {
        self.image.directory?.iptc()
    }

    /// The image's resources from Photoshop.
    pub fn photoshop(&self) -> Option<&'a [u8]> {
        self.image.directory?.photoshop()
    }

    /// The image's Exif, GPS and descriptive fields, as the TIFF structure that JPEG and PNG embed.
    /// The orientation is not among them: see [`Info::orientation`].
    pub fn exif(&self) -> Result<Option<Vec<u8>>> {
        self.image.directory.map_or(Ok(None), |image| image.exif(&self.limits))
    }

    /// Sets the limits. For a region, the pixels that count are those of the tiles that it needs.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Divides the width and the height by 1, 4 or 16, rounding up, and selects the whole of that.
    ///
    /// A quarter needs only the DC and low-pass bands, and a sixteenth only DC.
    pub fn set_reduction(&mut self, reduction: u32) -> Result<()> {
        if !matches!(reduction, 1 | 4 | 16) {
            return Err(Error::argument("the reduction", reduction, "1, 4 or 16"));
        }
        self.reduction = reduction;
        let [width, height] = self.reduced_size();
        self.set_region(Region { x: 0, y: 0, width, height })
    }

    /// Selects a part of the image, in the pixels that the reduction leaves.
    ///
    /// Only the tiles that the region depends on are decoded.
    pub fn set_region(&mut self, region: Region) -> Result<()> {
        let spans = [(region.x, region.width), (region.y, region.height)];
        let names = [
            ["the region's width", "the region's right edge"],
            ["the region's height", "the region's bottom edge"],
        ];
        for (((start, length), size), names) in
            spans.into_iter().zip(self.reduced_size()).zip(names)
        {
            let end = u64::from(start) + u64::from(length);
            if length == 0 {
                return Err(Error::argument(names[0], 0, "at least 1"));
            } else if end > size.into() {
                return Err(Error::argument(names[1], end, "inside the image"));
            }
        }
        (self.region, self.pass) = (region, None);
        Ok(())
    }

    /// What will be decoded: by default the whole image.
    pub fn region(&self) -> Region {
        self.region
    }

    /// Decodes the region.
    pub fn decode(&mut self) -> Result<Vec<u8>> {
        let bytes = self.image_bytes();
        let pass = self.start(bytes)?;
        let mut pixels = buffer::zeroed(bytes as usize)?;
        self.decode_with(pass, &mut pixels)?;
        Ok(pixels)
    }

    /// Decodes the region into exactly [`image_bytes`](super::PixelFormat::image_bytes) bytes.
    pub fn decode_into(&mut self, pixels: &mut [u8]) -> Result<()> {
        if pixels.len() as u64 != self.image_bytes() {
            return Err(Error::argument("the buffer's length", pixels.len(), "the image's bytes"));
        }
        let pass = self.start(0)?;
        self.decode_with(pass, pixels)
    }

    /// Decodes as many of the next rows as fit, and counts them; 0 means that all have been read.
    ///
    /// A row has [`row_bytes`](super::PixelFormat::row_bytes) bytes. In a planar format it is one row
    /// of each plane in turn, and in 4:2:0 each row of chroma comes twice. After an error, or a
    /// change of image, reduction or region, the rows start again from the top.
    pub fn read_rows(&mut self, rows: &mut [u8]) -> Result<usize> {
        let row_bytes = self.image.info.format.row_bytes(self.region.width);
        if (rows.len() as u64) < row_bytes {
            return Err(Error::argument("the buffer's length", rows.len(), "at least one row"));
        }
        let (mut pass, first) = match self.pass.take() {
            Some(pass) => pass,
            None => (self.start(0)?, 0),
        };
        let mut count = 0;
        for (y, row) in (first..self.region.height).zip(rows.chunks_exact_mut(row_bytes as usize)) {
            pass.write_row(self.request(), y as usize, row)?;
            count += 1;
        }
        self.pass = Some((pass, first + count));
        Ok(count as usize)
    }

    fn reduced_size(&self) -> [u32; 2] {
        self.image.codestream.header.size.map(|length| length.div_ceil(self.reduction))
    }

    fn image_bytes(&self) -> u64 {
        self.image.info.format.image_bytes(self.region.width, self.region.height)
    }

    /// Checks the limits, with `other_memory` more in use, and then the data; and only then
    /// allocates for the image.
    fn start(&mut self, other_memory: u64) -> Result<Pass<'a>> {
        let (info, mut memory) = (&self.image.info, 0_u64);
        for (plan, codestream) in self.request().plans() {
            let parsed = plan.parsed(&codestream.header).map(|span| span.len());
            let [width, height] = parsed.map(|macroblocks| (macroblocks * MACROBLOCK) as u32);
            limits::check_pixels(&self.limits, width.min(info.width), height.min(info.height))?;
            limits::check_work(&self.limits, parsed, codestream.header.components())?;
            memory =
                memory.saturating_add(plan.memory(&codestream.header) + codestream.index_memory());
        }
        limits::check_memory(&self.limits, memory.saturating_add(other_memory))?;
        for codestream in
            iter::once(&mut self.image.codestream).chain(&mut self.image.separate_alpha)
        {
            codestream.load_index()?;
            Plan::new(&codestream.header, self.region, self.reduction as usize)
                .check_data(codestream)?;
        }
        // A reduced picture is nearly all parsing, which does not divide.
        let size = [self.region.width, self.region.height];
        let macroblocks = size.map(|side| (side as usize).div_ceil(MACROBLOCK));
        let crew = || limits::crew(&self.limits, macroblocks, memory, other_memory);
        Pass::new(self.request(), if self.reduction == 1 { crew() } else { None })
    }

    fn request(&self) -> Request<'_, 'a> {
        Request {
            primary: &self.image.codestream,
            separate_alpha: self.image.separate_alpha.as_ref(),
            format: self.image.info.format,
            region: self.region,
            reduction: self.reduction as usize,
        }
    }

    fn decode_with(&self, mut pass: Pass<'a>, pixels: &mut [u8]) -> Result<()> {
        let format = self.image.info.format;
        let row_bytes = format.row_bytes(self.region.width) as usize;
        if !format.is_planar() {
            let mut rows = pixels.chunks_exact_mut(row_bytes).enumerate();
            return rows.try_for_each(|(y, row)| pass.write_row(self.request(), y, row));
        }
        let (size, mut row) = ([self.region.width, self.region.height], buffer::zeroed(row_bytes)?);
        for y in 0..size[1] as usize {
            pass.write_row(self.request(), y, &mut row)?;
            let mut rest = &row[..];
            for (span, is_first) in format.plane_rows(size, y) {
                let part;
                (part, rest) = rest.split_at(span.len());
                if is_first {
                    pixels[span].copy_from_slice(part);
                }
            }
        }
        Ok(())
    }
}
