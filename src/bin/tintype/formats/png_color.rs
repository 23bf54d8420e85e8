//! The chunks of a PNG file that say what its colours are.

use fdeflate::BoundedDecompressionError;
use png::ScaledFloat;

use crate::color::profile_fits;
use crate::colorimetry::{Colorimetry, Curve, Gamut};
use crate::failure::{Result, bail};
use crate::job::Job;
use crate::picture::{Model, Picture};

/// The gAMA values that writers use to mean sRGB.
const ABOUT_SRGB: std::ops::RangeInclusive<u32> = 45_000..=46_000;

/// The type and the body of each chunk, as far as they are whole.
pub fn chunks(file: &[u8]) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    let mut rest = file.get(8..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (length, after) = rest.split_first_chunk()?;
        let (kind, after) = after.split_first_chunk()?;
        let (body, after) = after.split_at_checked(u32::from_be_bytes(*length) as usize)?;
        rest = after.get(4..)?;
        Some((kind, body))
    })
    .take_while(|(kind, _)| *kind != b"IEND")
}

/// Names the faults that the `png` crate would panic on, or report without their cause.
pub fn check(file: &[u8]) -> Result<()> {
    for (kind, body) in chunks(file) {
        match (kind, body) {
            (b"PLTE", _) if body.len() % 3 != 0 || body.len() > 3 * 256 => {
                bail!("the palette (PLTE) has {} bytes, not 3 for each of up to 256", body.len())
            }
            (b"cICP", [_, _, 0, 0 | 1]) => {}
            (b"cICP", _) => {
                bail!("the cICP chunk is damaged: it holds {:?}", &body[..body.len().min(8)])
            }
            _ => {}
        }
    }
    Ok(())
}

/// Heeds the first of cICP, iCCP, sRGB, and gAMA with cHRM that can be used, as PNG ranks them.
pub fn read(picture: &mut Picture, file: &[u8], info: &png::Info, job: &Job) -> Result<()> {
    let icc = profile(file, job)?.filter(|icc| profile_fits(icc, picture.model, job));
    let stated = match by_code_points(picture, info, job)? {
        None if icc.is_none() && info.srgb.is_none() => by_gamma(picture.model, info, job),
        stated => stated,
    };
    // Beside HDR's code points, a profile serves the viewers that do not know them.
    picture.metadata.icc = icc.filter(|_| stated.is_none_or(|it| it.curve.is_hdr()));
    picture.metadata.colorimetry = stated.filter(|it| !it.is_srgb());
    Ok(())
}

fn profile(file: &[u8], job: &Job) -> Result<Option<Vec<u8>>> {
    let Some((_, body)) = chunks(file).find(|(kind, _)| *kind == b"iCCP") else { return Ok(None) };
    // A name, its terminator and the compression method come first.
    let stream = body.iter().position(|&byte| byte == 0).and_then(|end| body.get(end + 2..));
    let limit = job.limits.max_metadata;
    let most = limit.min(job.limits.max_memory).try_into().unwrap_or(usize::MAX);
    match fdeflate::decompress_to_vec_bounded(stream.unwrap_or_default(), most) {
        Ok(icc) => Ok(Some(icc)),
        Err(BoundedDecompressionError::OutputTooLarge { .. }) => {
            bail!("the ICC profile is over the limit of {most} bytes (--max-metadata)")
        }
        Err(BoundedDecompressionError::DecompressionError { .. }) => {
            job.warn("the ICC profile (iCCP) is damaged, and is left out");
            Ok(None)
        }
    }
}

/// Also stretches samples of video's narrow range.
fn by_code_points(
    picture: &mut Picture,
    info: &png::Info,
    job: &Job,
) -> Result<Option<Colorimetry>> {
    let Some(points) = info.coding_independent_code_points else { return Ok(None) };
    let (primaries, transfer) = (points.color_primaries, points.transfer_function);
    let Some(stated) = Colorimetry::from_code_points([primaries, transfer]) else {
        job.warn(format_args!(
            "cICP is ignored: primaries {primaries} with transfer function {transfer} are not supported"
        ));
        return Ok(None);
    };
    if !points.is_video_full_range_image {
        let full = if info.bit_depth == png::BitDepth::Sixteen { 65535.0 / 256.0 } else { 255.0 };
        picture.map_colors(picture.model, job, |pixel, out| {
            out.iter_mut().zip(pixel).for_each(|(out, share)| *out = (share * full - 16.0) / 219.0);
        })?;
    }
    Ok(Some(stated))
}

fn by_gamma(model: Model, info: &png::Info, job: &Job) -> Option<Colorimetry> {
    let real = |number: ScaledFloat| f64::from(number.into_scaled()) / 100_000.0;
    let gamut = info.chrm_chunk.filter(|_| model == Model::Rgb).map_or(Gamut::SRGB, |it| {
        let [white, red, green, blue] =
            [it.white, it.red, it.green, it.blue].map(|(x, y)| [x, y].map(real));
        Gamut { white, primaries: [red[0], red[1], green[0], green[1], blue[0], blue[1]] }
    });
    let curve = match info.gama_chunk.filter(|gamma| gamma.into_scaled() != 0) {
        Some(gamma) if !gamut.is_srgb() || !ABOUT_SRGB.contains(&gamma.into_scaled()) => {
            Curve::Power(1.0 / real(gamma))
        }
        _ => Curve::Srgb,
    };
    let stated = Colorimetry { gamut, curve, code_points: None };
    match stated.profile(false) {
        Ok(_) => Some(stated),
        Err(impossible) => {
            job.warn(format_args!("cHRM is ignored: {}", impossible.cause()));
            Some(Colorimetry { gamut: Gamut::SRGB, ..stated })
        }
    }
}
