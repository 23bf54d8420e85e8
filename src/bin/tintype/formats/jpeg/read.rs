//! Decoding JPEG.

use tintype::dct_filter::{self, DecodeParameters, Decoder, Error, Status, Upsampling};
use tintype::jpeg::jfif::{Jfif, segments};
use tintype::jpeg::{self, Warning};

use super::marker::DNL;
use super::metadata;
use super::options::{Options, Upsample};
use crate::failure::{Result, bail};
use crate::job::Job;
use crate::picture::{Ink, Model, Picture, Samples, rescale};

/// How much input is decoded between reports of progress.
const PIECE: usize = 1 << 16;

pub fn read(file: &[u8], options: &Options, job: &Job) -> Result<Picture> {
    let frame = segments(file).find_map(|segment| segment.frame());
    let color_transform = options.color_transform.or_else(|| settle_conflict(file, job));
    let options = &Options { color_transform, ..options.clone() };
    let is_deep = frame.is_some_and(|it| it.precision != 8 || it.components.len() > 4);
    let mut picture = match is_deep && !options.picky {
        true => read_deep(file, options, job)?,
        false => read_by_filter(file, options, job)?,
    };
    if let Model::Cmyk(ink) = &mut picture.model {
        *ink = if metadata::adobe(file).is_some() { Ink::Inverted } else { Ink::Direct };
    }
    picture.metadata = metadata::read(file, job)?;
    Ok(picture)
}

/// Whether the samples are YCbCr, where a JFIF segment says so and the components' names say RGB.
fn settle_conflict(file: &[u8], job: &Job) -> Option<bool> {
    let frame = segments(file).find_map(|segment| segment.frame())?;
    let named_rgb = frame.components.iter().map(|component| component[0]).eq(*b"RGB");
    if !named_rgb || metadata::adobe(file).is_some() || !matches!(Jfif::read(file), Ok(Some(_))) {
        return None;
    }
    // A colour transform would lose what a lossless file is meant to keep.
    let is_ycbcr = frame.process % 4 != 3;
    let (taken, other) = if is_ycbcr { ("YCbCr", 0) } else { ("RGB", 1) };
    job.warn(format_args!(
        "JFIF says YCbCr, but the components are named R, G and B: they are read as {taken}; \
         --color-transform {other} reads them the other way"
    ));
    Some(is_ycbcr)
}

fn parameters(file: &[u8], options: &Options, job: &Job) -> DecodeParameters {
    let mut parameters = DecodeParameters::default();
    (parameters.picky, parameters.relax) = (options.picky, options.relax);
    (parameters.color_transform, parameters.salvage) = (options.color_transform, options.salvage);
    (parameters.rows, parameters.limits) =
        (options.rows.or_else(|| lowered_height(file)), job.limits);
    parameters.upsampling = match options.upsample {
        Some(Upsample::Smooth) | None => Upsampling::Smooth,
        Some(Upsample::Adobe) => Upsampling::Adobe,
    };
    parameters
}

/// A scanner may state the longest page it can take, and the true length in a DNL segment.
fn lowered_height(file: &[u8]) -> Option<u32> {
    let stated = segments(file).find_map(|segment| segment.frame())?.height;
    let dnl = segments(file).find(|segment| segment.marker == DNL)?;
    Some(u16::from_be_bytes(*dnl.payload.first_chunk()?).into())
        .filter(|&it| 0 < it && it < stated.into())
}

fn read_by_filter(file: &[u8], options: &Options, job: &Job) -> Result<Picture> {
    let parameters = parameters(file, options, job);
    let mut decoder = Decoder::new(&parameters)?;
    let mut rest = file;
    decoder.process(&mut rest, true, &mut &mut [][..])?;
    let Some(info) = decoder.info() else { bail!("the JPEG file holds no image") };
    let row = info.columns as usize * info.colors as usize;
    let mut samples = job.allocate(row, info.rows as usize)?;

    job.begin("Decoding", rest.len());
    let mut room = &mut samples[..];
    let outcome = loop {
        let (mut piece, is_last) = (&rest[..rest.len().min(PIECE)], rest.len() <= PIECE);
        rest = &rest[piece.len()..];
        job.advance(piece.len());
        match decoder.process(&mut piece, is_last, &mut room) {
            Ok(Status::NeedInput) => {}
            outcome => break outcome,
        }
    };
    // Rows come a little after their MCUs, whose height is a multiple of 8.
    let rows_read = (info.rows - (room.len() / row) as u32).next_multiple_of(8);
    match (outcome, decoder.damage()) {
        (Err(Error::Damaged(Warning::ScanCutShort)), _)
            if ends_cleanly(file, parameters, rows_read) =>
        {
            job.warn(format_args!(
                "the data ends after {rows_read} of {} rows; --rows crops it",
                info.rows
            ));
            let mut filled = parameters;
            filled.salvage = true;
            samples = dct_filter::decode(file, &filled)?.samples;
        }
        (Err(Error::Damaged(damage)), _) => return refuse(damage),
        (Err(error), _) => return Err(error.into()),
        (Ok(_), Some(damage)) => job.warn(damage),
        (Ok(_), None) => {}
    }
    Ok(Picture::new(
        info.columns,
        info.rows,
        Model::of(info.colors as usize),
        Samples::Bytes(samples),
    ))
}

/// Whether the file is flawless at that height: then its height is wrong, and nothing is lost.
fn ends_cleanly(file: &[u8], mut parameters: DecodeParameters, rows: u32) -> bool {
    (parameters.rows, parameters.picky, parameters.relax) = (Some(rows), true, true);
    dct_filter::decode(file, &parameters).is_ok()
}

fn refuse<T>(damage: Warning) -> Result<T> {
    bail!("{damage}; --salvage converts what there is")
}

/// The images that DCTDecode does not take.
fn read_deep(file: &[u8], options: &Options, job: &Job) -> Result<Picture> {
    let mut settings = jpeg::DecodeOptions::default();
    (settings.smooth_upsampling, settings.limits) =
        (options.upsample != Some(Upsample::Adobe), job.limits);
    if options.color_transform == Some(false) && metadata::adobe(file).is_none() {
        settings.format = Some(jpeg::PixelFormat::Unconverted);
    }
    job.begin("Decoding", 0);
    let jpeg::Image { info, pixels, warnings, .. } = settings.decode(file)?;
    match warnings.into_iter().find(|it| it.loses_pixels() || *it == Warning::Truncated) {
        Some(damage) if options.salvage => job.warn(damage),
        Some(damage) => return refuse(damage),
        None => {}
    }
    let max = u16::MAX >> (16 - info.precision);
    let samples = if info.precision > 8 {
        Samples::Words(
            job.collect(pixels.as_chunks().0.iter().map(|&pair| u16::from_ne_bytes(pair)))?,
            max,
        )
    } else {
        Samples::Bytes(
            job.collect(pixels.iter().map(|&sample| rescale(sample.into(), max, 255) as u8))?,
        )
    };
    Ok(Picture::new(info.width, info.height, Model::of(info.channels.into()), samples))
}
