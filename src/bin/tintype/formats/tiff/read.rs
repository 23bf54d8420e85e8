//! Reading the first image of a TIFF file.

use super::directory::{Container, Directory};
use super::storage::Storage;
use super::tags::*;
use super::{color, density, exif, jpeg_chunks};
use crate::failure::{Result, bail};
use crate::job::Job;
use crate::metadata::Metadata;
use crate::picture::{Alpha, Ink, Model, Picture, Samples, rescale};

pub fn read(file: &[u8], job: &Job) -> Result<Picture> {
    let opened = Container::new(file).and_then(|file| Some((file, file.first_directory()?)));
    let Some((file, fields)) = opened else {
        bail!("the file is cut short: its TIFF directory is missing");
    };
    let storage = Storage::new(file, &fields, job)?;
    let usual = if storage.channels < 3 { BLACK_IS_ZERO } else { RGB };
    let photometric: u16 = fields.value(PHOTOMETRIC, Some(usual.into()))?;
    let model = match photometric {
        WHITE_IS_ZERO | BLACK_IS_ZERO | PALETTE => Model::Gray,
        RGB | YCBCR => Model::Rgb,
        SEPARATED => Model::Cmyk(Ink::Direct),
        other => bail!("PhotometricInterpretation {other} is not supported"),
    };
    let samples = match photometric {
        _ if storage.compression == JPEG => {
            let coding =
                (photometric == YCBCR).then(|| color::ycbcr_coding(&fields)).transpose()?;
            Samples::Bytes(jpeg_chunks::read(&storage, &fields, coding, job)?)
        }
        YCBCR => Samples::Bytes(color::read_ycbcr(&storage, &fields, job)?),
        _ => storage.samples(job)?,
    };
    let mut picture = Picture::new(storage.size[0], storage.size[1], model, samples);
    find_alpha(&mut picture, &fields, storage.channels.into(), job)?;
    match photometric {
        WHITE_IS_ZERO => picture.invert(job)?,
        PALETTE => apply_palette(&mut picture, &fields, storage.bits, job)?,
        RGB => color::expand_range(&mut picture, &fields, storage.bits, job)?,
        _ => {}
    }
    picture.metadata = metadata(file, &fields, picture.model, storage.bits, job)?;
    Ok(picture)
}

/// Keeps the first extra channel that is alpha, and drops the others.
fn find_alpha(picture: &mut Picture, fields: &Directory, channels: usize, job: &Job) -> Result<()> {
    let colors = picture.model.channels();
    let Some(extras) = channels.checked_sub(colors) else {
        bail!("SamplesPerPixel is {channels}, but the colours need {colors}");
    };
    // An extra channel that the file does not declare is alpha by custom.
    let undeclared = (!fields.has(EXTRA_SAMPLES)).then_some(UNASSOCIATED_ALPHA.into());
    let kinds = fields.integers(EXTRA_SAMPLES).chain(undeclared).take(extras);
    let alpha = kinds.enumerate().find_map(|(extra, kind)| match kind as u16 {
        ASSOCIATED_ALPHA => Some((colors + extra, Alpha::Premultiplied)),
        UNASSOCIATED_ALPHA => Some((colors + extra, Alpha::Straight)),
        _ => None,
    });
    picture.alpha = alpha.map_or(Alpha::None, |(_, alpha)| alpha);
    if picture.channels() == channels {
        return Ok(());
    }
    picture.samples.remap(job, [channels, picture.channels()], |pixel, out| {
        out[..colors].copy_from_slice(&pixel[..colors]);
        if let Some((place, _)) = alpha {
            out[colors] = pixel[place];
        }
    })
}

fn apply_palette(picture: &mut Picture, fields: &Directory, bits: u16, job: &Job) -> Result<()> {
    let count = 1 << bits.min(16);
    let map: Vec<u16> = fields.integers(COLOR_MAP).take(3 * count).map(|v| v as u16).collect();
    if map.len() < 3 * count {
        bail!("ColorMap has {} values instead of {}", map.len(), 3 * count);
    }
    // Old writers stored 8-bit colours, and others shift them up without filling the low bits.
    let max = match map.iter().fold(0, |all, value| all | value).to_be_bytes() {
        [0, _] => 0xFF,
        [_, 0] => 0xFF00,
        _ => 0xFFFF,
    };
    picture.map_colors(Model::Rgb, job, |index, out| {
        let index = ((index[0] * (count - 1) as f32 + 0.5) as usize).min(count - 1);
        for (out, table) in out.iter_mut().zip(map.chunks(count)) {
            *out = f32::from(rescale(table[index], max, u16::MAX)) / 65535.0;
        }
    })
}

fn metadata(
    file: Container,
    fields: &Directory,
    model: Model,
    bits: u16,
    job: &Job,
) -> Result<Metadata> {
    let mut metadata = Metadata {
        icc: fields.bytes(ICC_PROFILE).map(<[u8]>::to_vec),
        exif: exif::extract(file, fields, job.limits.max_metadata)?,
        density: density::read(fields),
        calibration: None,
    };
    if metadata.icc.is_none() && matches!(model, Model::Gray | Model::Rgb) {
        match color::calibration(fields, bits) {
            Ok(None) => {}
            Ok(Some(gray)) if model == Model::Gray => metadata.icc = Some(gray.gray_icc_profile()?),
            Ok(Some(rgb)) => {
                (metadata.icc, metadata.calibration) = (Some(rgb.icc_profile()?), Some(rgb))
            }
            Err(cause) => job.warn(format_args!("the colorimetry is ignored: {}", cause.cause())),
        }
    }
    Ok(metadata)
}
