//! ICC, Exif and density in JPEG's application segments.

use tintype::jpeg::jfif::{self, Jfif, Thumbnail, segments};

use super::{APP1, APP2, APP14, SOS};
use crate::failure::{Result, bail};
use crate::formats::tiff::exif;
use crate::job::Job;
use crate::metadata::{Density, Metadata};

const EXIF: &[u8] = b"Exif\0\0";
const ICC: &[u8] = b"ICC_PROFILE\0";
const MAX_PAYLOAD: usize = 65533;

/// What follows `name` in each segment of `marker` before the first scan.
fn bodies<'a>(file: &'a [u8], marker: u8, name: &[u8]) -> impl Iterator<Item = &'a [u8]> {
    let headers = segments(file).take_while(|segment| segment.marker != SOS);
    headers
        .filter(move |it| it.marker == marker)
        .filter_map(move |it| it.payload.strip_prefix(name))
}

/// The flags0 and the colour transform of Adobe's segment.
pub fn adobe(file: &[u8]) -> Option<(u16, u8)> {
    let &[_, _, high, low, _, _, transform] =
        bodies(file, APP14, b"Adobe").last()?.first_chunk()?;
    Some((u16::from_be_bytes([high, low]), transform))
}

pub fn read(file: &[u8], job: &Job) -> Result<Metadata> {
    let exif = bodies(file, APP1, EXIF).next();
    let stated = Jfif::read(file)
        .ok()
        .flatten()
        .and_then(|it| Density::new(it.unit, it.density.map(f64::from)));
    let density = stated.or_else(|| exif::density(exif?));
    Ok(Metadata {
        icc: read_icc(file, job)?,
        exif: exif.map(<[u8]>::to_vec),
        density,
        calibration: None,
    })
}

/// A profile is cut into numbered parts, which may stand in any order (ICC.1, Annex B).
fn read_icc(file: &[u8], job: &Job) -> Result<Option<Vec<u8>>> {
    let mut parts: Vec<_> =
        bodies(file, APP2, ICC).filter_map(<[u8]>::split_first_chunk).take(256).collect();
    parts.sort_by_key(|&(&[number, _], _)| number);
    let in_order = parts.iter().map(|&(&[number, _], _)| usize::from(number)).eq(1..=parts.len());
    if parts.is_empty() {
        return Ok(None);
    } else if !in_order || usize::from(parts[0].0[1]) > parts.len() {
        job.warn("the ICC profile is ignored: some of its parts are missing");
        return Ok(None);
    }
    let profile: Vec<u8> = parts.into_iter().flat_map(|(_, part)| part).copied().collect();
    if profile.len() as u64 > job.limits.max_metadata {
        let (size, limit) = (profile.len(), job.limits.max_metadata);
        bail!("the ICC profile of {size} bytes is over the limit of {limit} (--max-metadata)");
    }
    Ok(Some(profile))
}

/// JFIF's thumbnails and then Exif's, each with the name of its segment.
pub fn thumbnails(file: &[u8]) -> Result<Vec<(&'static str, Thumbnail<'_>)>> {
    let own = Jfif::read(file)?.map(|jfif| jfif.thumbnails).unwrap_or_default();
    let own =
        own.into_iter().map(|it| (if it.form() == jfif::Form::Rgb { "JFIF" } else { "JFXX" }, it));
    let in_exif = bodies(file, APP1, EXIF).next().and_then(exif::thumbnail);
    Ok(own.chain(in_exif.and_then(|it| Some(("Exif", Thumbnail::jpeg(it).ok()?)))).collect())
}

/// `file` with the metadata in it. `fits_jfif` says that its colours are grey or JFIF's YCbCr;
/// otherwise only Exif can hold the density.
pub fn insert(
    mut file: Vec<u8>,
    metadata: Metadata,
    fits_jfif: bool,
    job: &Job,
) -> Result<Vec<u8>> {
    let exif = match (metadata.exif, metadata.density) {
        (None, Some(density)) if !fits_jfif => Some(exif::from_density(density)?),
        (exif, _) => exif,
    };
    let mut added = Vec::new();
    let mut add = |marker: u8, parts: &[&[u8]]| {
        let payload = parts.concat();
        added.extend([[0xFF, marker], (payload.len() as u16 + 2).to_be_bytes()].as_flattened());
        added.extend(payload);
    };
    match exif {
        Some(exif) if EXIF.len() + exif.len() <= MAX_PAYLOAD => add(APP1, &[EXIF, &exif]),
        Some(exif) => {
            job.warn(format_args!("{} bytes of Exif do not fit a JPEG segment", exif.len()))
        }
        None => {}
    }
    let icc = metadata.icc.unwrap_or_default();
    let parts = icc.chunks(MAX_PAYLOAD - ICC.len() - 2);
    match u8::try_from(parts.len()) {
        Ok(count) => {
            (1..=count).zip(parts).for_each(|(n, part)| add(APP2, &[ICC, &[n, count], part]))
        }
        Err(_) => job.warn(format_args!("an ICC profile of {} bytes does not fit JPEG", icc.len())),
    }

    let first_other = segments(&file).skip(1).find(|it| !it.payload.starts_with(b"JFIF\0"));
    let place = first_other.map_or(2, |segment| segment.offset);
    file.try_reserve_exact(added.len())?;
    file.splice(place..place, added);
    let Some((unit, density)) = metadata.density.filter(|_| fits_jfif).map(Density::to_16_bits)
    else {
        return Ok(file);
    };
    let mut jfif = Jfif::read(&file)?.unwrap_or_default();
    (jfif.unit, jfif.density) = (unit, density);
    Ok(jfif.insert_into(&file)?)
}
