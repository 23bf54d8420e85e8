//! The fields of sections 20 and 21: YCbCr, and calibrated RGB.

use tintype::colorimetry::{Calibration, Positioning, YCbCr};

use super::directory::Directory;
use super::storage::Storage;
use super::tags::*;
use crate::colorimetry::Gamut;
use crate::failure::{Result, bail};
use crate::job::Job;
use crate::picture::{Model, Picture};

pub fn ycbcr_coding(fields: &Directory) -> Result<YCbCr> {
    let positioning = match fields.integer(YCBCR_POSITIONING) {
        Some(2) => Positioning::Cosited,
        _ => Positioning::Centered,
    };
    let coefficients = fields.reals(YCBCR_COEFFICIENTS)?.unwrap_or(YCbCr::BT601);
    // The field is required, but a file without it means the full range.
    let reference = fields.reals(REFERENCE_BLACK_WHITE)?.unwrap_or(YCbCr::FULL_RANGE);
    Ok(YCbCr::new(coefficients, reference, positioning)?)
}

/// The Y, Cb and Cr of each pixel.
pub fn read_ycbcr(
    storage: &Storage,
    fields: &Directory,
    coding: &YCbCr,
    job: &Job,
) -> Result<Vec<u8>> {
    let Storage { channels, bits, size: [width, height], .. } = *storage;
    if (channels, bits) != (3, 8) {
        bail!("YCbCr has 3 samples of 8 bits, not {channels} of {bits}");
    }

    let factors = fields.reals(YCBCR_SUBSAMPLING)?.unwrap_or([2.0; 2]);
    if factors.iter().any(|factor| ![1.0, 2.0, 4.0].contains(factor)) {
        bail!("YCbCrSubSampling is {factors:?}, but each must be 1, 2 or 4");
    }
    let subsampling = factors.map(|factor| factor as u8);
    if subsampling == [1, 1] {
        return storage.read(job);
    }
    let planes = if storage.planar {
        let chroma = |channel| storage.plane(channel).grouped(subsampling, 1).read(job);
        [storage.plane(0).read(job)?, chroma(1)?, chroma(2)?]
    } else {
        read_units(storage, subsampling, job)?
    };
    job.check_memory(3 * u64::from(width) * u64::from(height))?;
    Ok(coding.interleave_planes(
        planes.each_ref().map(Vec::as_slice),
        width as usize,
        subsampling,
    )?)
}

/// Planes from units that each hold a block of Y, then its Cb and its Cr.
fn read_units(storage: &Storage, subsampling: [u8; 2], job: &Job) -> Result<[Vec<u8>; 3]> {
    if storage.predictor != 1 {
        bail!("Predictor {} is not supported with subsampled YCbCr", storage.predictor);
    }
    let ([across, down], [width, height]) =
        (subsampling.map(usize::from), storage.size.map(|side| side as usize));
    let unit = across * down + 2;
    let units: Vec<u8> = storage.clone().grouped(subsampling, unit as u32).read(job)?;
    let luma = (0..width * height).map(|index| {
        let (y, x) = (index / width, index % width);
        units[(y / down * width.div_ceil(across) + x / across) * unit
            + y % down * across
            + x % across]
    });
    let chroma = |place: usize| job.collect(units.chunks_exact(unit).map(|unit| unit[place]));
    Ok([job.collect(luma)?, chroma(unit - 2)?, chroma(unit - 1)?])
}

/// The ReferenceBlackWhite of an RGB image, if it has one other than the full range.
pub fn rgb_reference(fields: &Directory, bits: u16) -> Result<Option<[f64; 6]>> {
    let max = 2_f64.powi(bits.into()) - 1.0;
    let Some(reference) = fields.reals::<6>(REFERENCE_BLACK_WHITE)? else { return Ok(None) };
    let ends = reference.as_chunks().0;
    // libtiff leaves the values of YCbCr in files that it has converted to RGB.
    let left_from_ycbcr =
        ends[1][0] == ends[2][0] && ends[1][0] >= max / 2.0 && ends[0][0] < max / 2.0;
    if ends == [[0.0, max]; 3] || left_from_ycbcr || bits > 16 {
        return Ok(None);
    } else if !ends.iter().all(|[black, white]| (white - black).is_normal()) {
        bail!("ReferenceBlackWhite is {reference:?}, but each black and white must differ");
    }
    Ok(Some(reference))
}

/// Stretches the RGB codes between ReferenceBlackWhite's to the full range.
pub fn expand_range(
    picture: &mut Picture,
    reference: [f64; 6],
    bits: u16,
    job: &Job,
) -> Result<()> {
    let max = 2_f32.powi(bits.into()) - 1.0;
    let ends = [0, 2, 4].map(|black| [0, 1].map(|end| reference[black + end] as f32 / max));
    picture.map_colors(Model::Rgb, job, |pixel, out| {
        for ((out, code), [black, white]) in out.iter_mut().zip(pixel).zip(ends) {
            *out = (code - black) / (white - black);
        }
    })
}

/// Converts the codes as they stand in the file: those of `coding`, or else RGB.
pub fn convert_to_srgb(
    picture: &mut Picture,
    calibration: &Calibration,
    coding: Option<YCbCr>,
    job: &Job,
) -> Result<()> {
    let white = f64::from(calibration.max_code());
    picture.map_colors(Model::Rgb, job, |pixel, out| {
        let codes = [0, 1, 2].map(|channel| f64::from(pixel[channel]) * white);
        let srgb = calibration.to_srgb(coding.map_or(codes, |coding| coding.to_rgb(codes)));
        out.copy_from_slice(&srgb.map(|share| share as f32));
    })
}

/// ImageMagick and others state sRGB so, although the default TransferFunction is gamma 2.2.
pub fn is_srgb(fields: &Directory) -> bool {
    match (fields.reals(WHITE_POINT), fields.reals(PRIMARY_CHROMATICITIES)) {
        _ if fields.has(TRANSFER_FUNCTION) || fields.has(TRANSFER_RANGE) => false,
        (Ok(Some(white)), Ok(Some(primaries))) => Gamut { white, primaries }.is_srgb(),
        _ => false,
    }
}

/// The calibration of an image that has one.
pub fn calibration(fields: &Directory, photometric: u16, bits: u16) -> Result<Option<Calibration>> {
    let (Some(white), Some(primaries)) =
        (fields.reals(WHITE_POINT)?, fields.reals(PRIMARY_CHROMATICITIES)?)
    else {
        return Ok(None);
    };
    let mut calibration = Calibration::new(white, primaries, bits.min(16) as u8)?;
    if fields.has(TRANSFER_FUNCTION) {
        let values = fields.integers(TRANSFER_FUNCTION).take(4 << 16);
        let mut tables: Vec<u16> = values.map(|value| value as u16).collect();
        // The samples of such an image have been inverted.
        if photometric == WHITE_IS_ZERO {
            tables.reverse();
        }
        calibration.set_transfer_function(&tables)?;
    }
    if let (RGB | YCBCR, Some(range)) = (photometric, fields.reals(TRANSFER_RANGE)?) {
        calibration.set_transfer_range(range.map(|index| index as u16))?;
    }
    Ok(Some(calibration))
}
