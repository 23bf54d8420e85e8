//! From any JPEG file to a picture.

use super::colors::{Model, Picture};
use super::error::Error;
use super::samples::{Samples, allocate, to_byte};
use crate::Limits;
use crate::alpha::Alpha;
use crate::jpeg::api::check_memory;
use crate::jpeg::api::decoding::Decoding;
use crate::jpeg::decode::Upsampling;
use crate::jpeg::{self, ColorSpace, DecodeOptions, Info, PixelFormat, Warning};

impl Picture {
    /// Decodes any JPEG file at its own depth, and gives the first damage that has cost it pixels.
    /// YCbCr becomes RGB, and YCCK becomes CMYK.
    ///
    /// ```
    /// use tintype::jpeg::{self, PixelFormat};
    /// use tintype::picture::{Model, Picture};
    ///
    /// let file = jpeg::encode(&[255; 4], 1, 1, PixelFormat::Cmyk, 100)?;
    /// let (picture, damage) = Picture::from_jpeg(&file, &tintype::Limits::default())?;
    /// assert_eq!((picture.model(), damage), (Model::Cmyk, None));
    /// # Ok::<(), tintype::picture::Error>(())
    /// ```
    pub fn from_jpeg(file: &[u8], limits: &Limits) -> Result<(Self, Option<Warning>), Error> {
        decode(file, None, limits)
    }
}

/// [`Picture::from_jpeg`], but where the codec can, it gives the RGB format that is `wanted` at once.
pub(super) fn decode(
    mut file: &[u8],
    wanted: Option<PixelFormat>,
    limits: &Limits,
) -> Result<(Picture, Option<Warning>), Error> {
    let (mut decoding, input) =
        (Decoding::new(&DecodeOptions { limits: *limits, ..DecodeOptions::default() })?, &mut file);
    decoding.decoder.stream.conduct.skips_padding = true;
    decoding.complete(input, Decoding::read_header).map_err(|error| match error {
        jpeg::Error::NotJpeg(first, second) => Error::UnknownFormat(first, second),
        other => other.into(),
    })?;
    decoding.decoder.header.frame.large_mcus = true;
    let (frame, mut options) = (decoding.decoder.header.frame, decoding.output_options()?);
    options.upsampling = Upsampling::SmoothOrAdobe;
    let has_rgb = matches!(options.space, ColorSpace::Gray | ColorSpace::Rgb | ColorSpace::YCbCr);
    if frame.is_lossless() {
        options.format = Some(PixelFormat::Unconverted);
    } else if has_rgb {
        options.format = wanted.or(options.format);
    }
    let info = decoding.start(options)?;
    let samples = read_samples(&mut decoding, input, &info, limits)?;

    let model = match info.color_space {
        ColorSpace::Gray if info.channels == 1 => Model::Gray,
        _ if has_rgb => Model::Rgb,
        ColorSpace::Cmyk | ColorSpace::Ycck => Model::Cmyk,
        _ => Model::Channels(info.channels.into()),
    };
    let alpha = if info.format == PixelFormat::Rgba { Alpha::Straight } else { Alpha::None };
    let mut picture = Picture {
        size: [info.width, info.height],
        model,
        alpha,
        samples,
        is_linear: false,
        limits: *limits,
    };
    let is_ycc =
        frame.is_lossless() && matches!(info.color_space, ColorSpace::YCbCr | ColorSpace::Ycck);
    if is_ycc {
        picture.convert_from_ycbcr()?;
    }
    if model == Model::Cmyk {
        // Adobe's programs store the complement of each ink, and YCCK codes the complement of three.
        let is_adobe = decoding.decoder.header.adobe_transform.is_some();
        let inverts = [is_adobe != is_ycc, is_adobe != is_ycc, is_adobe != is_ycc, is_adobe];
        picture.map_colors(model, |stored, ink| {
            ink.copy_from_slice(
                &[0, 1, 2, 3].map(|at| if inverts[at] { 1.0 - stored[at] } else { stored[at] }),
            );
        })?;
    }
    Ok((picture, damage(&decoding)))
}

fn read_samples(
    decoding: &mut Decoding,
    input: &mut &[u8],
    info: &Info,
    limits: &Limits,
) -> Result<Samples, Error> {
    let (rows, row_bytes) = (info.height as usize, info.row_bytes());
    check_memory(limits, rows as u64 * row_bytes as u64 + decoding.decoder.stored_bytes())?;
    let mut read = |bytes: &mut [u8]| {
        let mut rows = bytes.chunks_exact_mut(row_bytes);
        rows.try_for_each(|row| {
            decoding.complete(input, |decoding, input| decoding.read_row(input, row))
        })
    };
    let max = u16::MAX >> (16 - info.precision);
    if info.precision > 8 {
        let mut words = allocate(limits, rows, row_bytes / 2)?;
        read(bytemuck::cast_slice_mut(&mut words))?;
        return Ok(Samples::Words(words, max));
    }
    let mut bytes = allocate(limits, rows, row_bytes)?;
    read(&mut bytes)?;
    if max < 255 {
        bytes.iter_mut().for_each(|sample| *sample = to_byte((*sample).into(), max));
    }
    Ok(Samples::Bytes(bytes))
}

/// A file that lacks only its EOI marker has none.
fn damage(decoding: &Decoding) -> Option<Warning> {
    let (decoder, warnings) = (&decoding.decoder, &decoding.warnings);
    let first_loss = warnings.iter().copied().find(|warning| warning.loses_pixels());
    // An arithmetic decoder takes any end of its data for the right one.
    let may_lack_data =
        first_loss.is_some() || !decoder.has_every_scan() || decoder.header.frame.arithmetic;
    (may_lack_data && warnings.contains(&Warning::Truncated))
        .then_some(Warning::Truncated)
        .or(first_loss)
}
