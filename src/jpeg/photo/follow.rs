//! Making the other pictures of a file show what the first one now does.

use super::image::coded_data;
use super::note::{Note, Notes};
use super::view::{View, nearest, size_of, turned};
use crate::jpeg::{
    ColorSpace, DecodeOptions, EncodeOptions, Error, Header, Keep, Orientation, PartBlocks,
    PixelFormat, Process, TransformOptions, Warning,
};
use crate::{Limits, Region};

/// All the pictures of a file together may have this many times the pixels that one may.
const PICTURES_IN_THE_LIMIT: u64 = 8;
/// A picture whose blocks start within this many pixels of the right place is not encoded anew.
const NEAR_ENOUGH: f64 = 0.25;

/// A picture's bytes, and its width and height.
pub(super) type Bitmap = (Vec<u8>, [u32; 2]);

/// What all the steps of one edit share.
pub(super) struct Work {
    pub(super) limits: Limits,
    pub(super) notes: Notes,
    /// The first picture after a crop. Thumbnails are drawn from it, since a part of one would be
    /// tiny, and may have the black bars that cameras add.
    pub(super) cropped: Option<Vec<u8>>,
    pixels: u64,
}

/// A picture's tables and scans, after a change.
pub(super) struct Coded {
    pub(super) data: Vec<u8>,
    pub(super) size: [u32; 2],
    pub(super) is_lossless: bool,
}

/// The first of `warnings` that means that a part of the picture is missing or wrong.
pub(super) fn damage(header: &Header, warnings: &[Warning]) -> Option<Warning> {
    let is_lost = warnings.iter().copied().find(|it| it.loses_pixels());
    // Only a sequential Huffman scan shows by itself that no more than the EOI marker is missing.
    let may_be_lost = header.process == Process::Progressive || header.arithmetic;
    let is_cut = warnings.contains(&Warning::Truncated) && (is_lost.is_some() || may_be_lost);
    if is_cut { Some(Warning::Truncated) } else { is_lost }
}

impl Work {
    pub(super) fn new(limits: Limits) -> Self {
        Self { limits, notes: Notes::default(), cropped: None, pixels: 0 }
    }

    pub(super) fn note(&mut self, note: Note) -> Result<(), Error> {
        self.notes.add(note)
    }

    pub(super) fn decoding(&self, eighths: u8) -> DecodeOptions {
        DecodeOptions { limits: self.limits, eighths, ..DecodeOptions::default() }
    }

    /// A transform that codes a picture as it is coded now, with the best tables.
    pub(super) fn transform_of(&self, header: &Header) -> TransformOptions {
        TransformOptions {
            progressive: header.process == Process::Progressive,
            arithmetic: header.arithmetic,
            optimize: !header.arithmetic,
            keep: Keep::None,
            decoding: self.decoding(8),
            ..TransformOptions::default()
        }
    }

    /// Counts a picture that is about to be read.
    fn spend(&mut self, header: &Header) -> Result<(), Error> {
        self.pixels += u64::from(header.width) * u64::from(header.height);
        let (pixels, limit) = (self.pixels, self.limits.max_pixels);
        let is_over = pixels / PICTURES_IN_THE_LIMIT > limit;
        if is_over { Err(Error::PixelLimit { pixels, limit }) } else { Ok(()) }
    }

    /// The `view` of `picture`: by its blocks if they line up, and else by its pixels. A copy of
    /// the first picture is drawn anew after a crop. A result over `room` bytes is made smaller.
    pub(super) fn follow(
        &mut self,
        picture: &[u8],
        view: View,
        is_copy: bool,
        room: usize,
    ) -> Result<Coded, Error> {
        let header = Header::read(picture)?;
        self.spend(&header)?;
        let (region, error) = view.region(size_of(&header));
        let mut size = [region.width, region.height];
        let from_first = if is_copy { self.copy_of_first(&header)? } else { None };
        if from_first.is_none()
            && error <= NEAR_ENOUGH
            && let Some(transform) = self.exact_transform(&header, view, region)
        {
            let result = transform.transform(picture)?;
            damage(&header, &result.warnings).map_or(Ok(()), |it| Err(Error::Stopped(it)))?;
            let data = coded_data(&result.file)?;
            if data.len() <= room {
                return Ok(Coded { data, size, is_lossless: true });
            }
        }
        let pixels;
        (pixels, size) = match from_first {
            Some(drawn) => drawn,
            None if header.precision != 8 => return Err(Error::Precision(header.precision)),
            None => {
                let format = Some(format_of(&header));
                let image = DecodeOptions { format, ..self.decoding(8) }.decode(picture)?;
                damage(&header, &image.warnings).map_or(Ok(()), |it| Err(Error::Stopped(it)))?;
                (view.draw(&image.pixels, [image.info.width, image.info.height], size)?, size)
            }
        };
        let mut encoding = EncodeOptions {
            color_space: Some(header.color_space),
            optimize: true,
            limits: self.limits,
            ..EncodeOptions::default()
        };
        if !is_copy {
            encoding.sampling = [[1, 1]; 4];
        }
        let mut data = Vec::new();
        for quality in [header.quality().unwrap_or(100).max(if is_copy { 90 } else { 97 }), 75, 40]
        {
            encoding.quality = quality;
            data = coded_data(&encoding.encode(&pixels, size[0], size[1], format_of(&header))?)?;
            if data.len() <= room {
                break;
            }
        }
        Ok(Coded { data, size, is_lossless: false })
    }

    /// The lossless transform that gives exactly `region` of the turned picture, if there is one.
    fn exact_transform(
        &self,
        header: &Header,
        view: View,
        region: Region,
    ) -> Option<TransformOptions> {
        let mut transform = self.transform_of(header);
        (transform.turn, transform.part_blocks) = (view.turn, PartBlocks::Trim);
        let corner = transform.window(header).ok()??;
        let (x, y) = (region.x.checked_sub(corner.x)?, region.y.checked_sub(corner.y)?);
        transform.crop = Some(Region { x, y, ..region });
        (transform.window(header) == Ok(Some(region))).then_some(transform)
    }

    /// The pixels of the cropped picture, no larger than the copy that has this header.
    fn copy_of_first(&mut self, copy: &Header) -> Result<Option<Bitmap>, Error> {
        let Some(first) = self.cropped.as_deref().map(Header::read).transpose()? else {
            return Ok(None);
        };
        let is_plain = |it: &Header| it.precision == 8 && matches!(it.components, 1 | 3);
        if !is_plain(&first) || !is_plain(copy) {
            return Ok(None);
        }
        self.spend(&first)?;
        let is_tall = |it: &Header| it.height > it.width;
        let turn = if is_tall(&first) == is_tall(copy) {
            Orientation::Upright
        } else {
            Orientation::Transpose
        };
        let (sides, most) =
            (size_of(&first).map(f64::from), turned(size_of(copy), turn).map(f64::from));
        let scale = (most[0] / sides[0]).min(most[1] / sides[1]).min(1.0);
        let size = sides.map(|side| nearest(side * scale).max(1));
        let decoding = self.decoding(((16.0 * scale) as u8 + 1).min(8));
        let image = DecodeOptions { format: Some(format_of(copy)), ..decoding }
            .decode(self.cropped.as_deref().unwrap_or_default())?;
        Ok(Some((
            View::WHOLE.draw(&image.pixels, [image.info.width, image.info.height], size)?,
            size,
        )))
    }
}

fn format_of(header: &Header) -> PixelFormat {
    match header.color_space {
        ColorSpace::Gray => PixelFormat::Gray,
        ColorSpace::Cmyk | ColorSpace::Ycck => PixelFormat::Cmyk,
        _ => PixelFormat::Rgb,
    }
}
