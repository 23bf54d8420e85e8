//! Reading a page of a TIFF file.

use tintype::colorimetry::Calibration;

use super::directory::{Container, Directory};
use super::storage::Storage;
use super::tags::*;
use super::{color, density, exif, jpeg_chunks, pages};
use crate::color::profile_fits;
use crate::failure::{Result, bail};
use crate::job::Job;
use crate::metadata::Metadata;
use crate::picture::{Alpha, Ink, Model, Picture, Samples, rescale};

/// With `to_srgb`, calibrated colours are converted. Otherwise they get an ICC profile.
pub fn read(file: &[u8], page: Option<u32>, to_srgb: bool, job: &Job) -> Result<Picture> {
    let Some(file) = Container::new(file) else { bail!("the TIFF header is damaged") };
    let fields = pages::select(file, page, job)?;
    let storage = Storage::new(file, &fields, job)?;
    let usual = match (storage.compression, storage.channels) {
        (CCITT_RLE | GROUP_3 | GROUP_4, _) => WHITE_IS_ZERO,
        (_, 1) if fields.has(COLOR_MAP) => PALETTE,
        (_, ..3) => BLACK_IS_ZERO,
        _ => RGB,
    };
    let photometric: u16 = fields.value(PHOTOMETRIC, Some(usual.into()))?;
    let model = model(photometric, &fields)?;
    let mut metadata = metadata(file, &fields, job)?;
    let shown = if photometric == PALETTE { Model::Rgb } else { model };
    metadata.icc.take_if(|icc| !profile_fits(icc, shown, job));
    let is_srgb = metadata.icc.is_none() && color::is_srgb(&fields);
    let has_colors = metadata.icc.is_none() && photometric != SEPARATED && !is_srgb;
    let calibration =
        match has_colors.then(|| color::calibration(&fields, photometric, storage.bits)) {
            Some(Err(cause)) => {
                job.warn(format_args!("the colorimetry is ignored: {}", cause.cause()));
                None
            }
            outcome => outcome.transpose()?.flatten(),
        };
    metadata.is_converted = to_srgb
        && (calibration.is_some() || is_srgb)
        && matches!(photometric, RGB | YCBCR | PALETTE);
    let coding = (photometric == YCBCR).then(|| color::ycbcr_coding(&fields)).transpose()?;
    // RGB of 8 bits would clip the light below black that TransferRange describes.
    let kept_coding = coding.filter(|_| {
        metadata.is_converted && fields.has(TRANSFER_RANGE) && storage.compression != OLD_JPEG
    });
    let samples = match coding {
        _ if storage.compression == OLD_JPEG => {
            Samples::Bytes(jpeg_chunks::read_old(file, &storage, &fields, job)?)
        }
        _ if storage.compression == JPEG => Samples::Bytes(jpeg_chunks::read(
            &storage,
            &fields,
            coding,
            kept_coding.is_none(),
            job,
        )?),
        Some(coding) => {
            let mut pixels = color::read_ycbcr(&storage, &fields, &coding, job)?;
            if kept_coding.is_none() {
                coding.decode_pixels(&mut pixels);
            }
            Samples::Bytes(pixels)
        }
        None => storage.samples(job)?,
    };
    let mut picture = Picture::new(storage.size[0], storage.size[1], model, samples);
    find_alpha(&mut picture, &fields, storage.channels.into(), job)?;
    match photometric {
        WHITE_IS_ZERO => picture.invert(job)?,
        PALETTE => apply_palette(&mut picture, &fields, storage.bits, job)?,
        _ => {}
    }
    let reference = match photometric {
        RGB => color::rgb_reference(&fields, storage.bits)?,
        _ => None,
    };
    match calibration {
        Some(mut calibration) if metadata.is_converted => {
            reference.map_or(Ok(()), |it| calibration.set_reference_black_white(it))?;
            color::convert_to_srgb(&mut picture, &calibration, kept_coding, job)?;
        }
        _ => {
            reference
                .map_or(Ok(()), |it| color::expand_range(&mut picture, it, storage.bits, job))?;
            let profile = if picture.model == Model::Gray {
                Calibration::gray_icc_profile
            } else {
                Calibration::icc_profile
            };
            metadata.icc = calibration.as_ref().map(profile).transpose()?.or(metadata.icc);
        }
    }
    picture.metadata = metadata;
    Ok(picture)
}

/// What the stored samples are: a palette's indexes count as grey.
fn model(photometric: u16, fields: &Directory) -> Result<Model> {
    let name = match photometric {
        WHITE_IS_ZERO | BLACK_IS_ZERO | PALETTE => return Ok(Model::Gray),
        RGB | YCBCR => return Ok(Model::Rgb),
        SEPARATED if fields.integer(INK_SET) != Some(2) => return Ok(Model::Cmyk(Ink::Direct)),
        SEPARATED => " with inks other than CMYK (InkSet 2)",
        8..=10 => " (L*a*b*)",
        32803 | 34892 => " (a camera's raw data)",
        _ => "",
    };
    bail!("PhotometricInterpretation {photometric}{name} is not supported")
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
    let dropped = channels - picture.channels();
    job.warn(format_args!(
        "extra channels that are not alpha are left out: {dropped} of {channels}"
    ));
    picture.samples.remap(&job.limits, [channels, picture.channels()], |pixel, out| {
        out[..colors].copy_from_slice(&pixel[..colors]);
        if let Some((place, _)) = alpha {
            out[colors] = pixel[place];
        }
    })?;
    Ok(())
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

fn metadata(file: Container, fields: &Directory, job: &Job) -> Result<Metadata> {
    let (icc, limit) = (fields.bytes(ICC_PROFILE), job.limits.max_metadata);
    if icc.is_some_and(|icc| icc.len() as u64 > limit) {
        bail!("the ICC profile is over the limit of {limit} bytes (--max-metadata)");
    }
    let mut metadata = Metadata {
        icc: icc.map(<[u8]>::to_vec),
        exif: exif::extract(file, fields, job.limits.max_metadata)?,
        density: density::read(fields),
        ..Metadata::default()
    };
    metadata.annotate([XMP, IPTC, PHOTOSHOP].map(|tag| fields.bytes(tag)), job)?;
    Ok(metadata)
}
