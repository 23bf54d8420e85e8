//! ICC, Exif, density and the rest in JPEG's application segments.

use tintype::jpeg::Error;
use tintype::jpeg::jfif::{self, Jfif, Thumbnail, segments};
use tintype::jpeg::metadata::{Embedded, Exif, Fault, Xmp};

use super::marker::{APP14, COM, SOS};
use crate::failure::{Failure, Result};
use crate::formats::tiff::exif;
use crate::job::Job;
use crate::metadata::{Density, Metadata};

/// The flags0 and the colour transform of Adobe's segment.
pub fn adobe(file: &[u8]) -> Option<(u16, u8)> {
    let headers = segments(file).take_while(|segment| segment.marker != SOS);
    let bodies =
        headers.filter(|it| it.marker == APP14).filter_map(|it| it.payload.strip_prefix(b"Adobe"));
    let &[_, _, high, low, _, _, transform] = bodies.last()?.first_chunk()?;
    Some((u16::from_be_bytes([high, low]), transform))
}

/// The error, with the option that raises a limit that it speaks of.
pub fn failure(error: Error) -> Failure {
    let option = match error {
        Error::MetadataLimit(_) => " (--max-metadata)",
        Error::PixelLimit { .. } => " (--max-pixels)",
        Error::MemoryLimit { .. } => " (--max-memory)",
        Error::ScanLimit(_) => " (--max-scans)",
        _ => "",
    };
    Failure::File(format!("{error}{option}"))
}

pub fn embedded(file: &[u8], job: &Job) -> Result<Embedded> {
    Embedded::read(file, &job.limits).map_err(failure)
}

/// Whether a part of the ICC profile is lost.
pub fn is_of_profile(fault: Fault) -> bool {
    matches!(fault, Fault::IccIncomplete | Fault::SecondIcc)
}

/// What decides the picture's look.
pub fn read(file: &[u8], job: &Job) -> Result<Metadata> {
    let Embedded { icc_profile, exif, faults, .. } = embedded(file, job)?;
    faults.into_iter().filter(|&fault| is_of_profile(fault)).for_each(|fault| job.warn(fault));
    let exif = exif.map(Exif::into_bytes);
    let stated = Jfif::read(file)
        .ok()
        .flatten()
        .and_then(|it| Density::new(it.unit, it.density.map(f64::from)));
    let density = stated.or_else(|| exif::density(exif.as_ref()?));
    Ok(Metadata { icc: icc_profile, exif, density, ..Metadata::default() })
}

/// JFIF's thumbnails and then Exif's, each with the name of its segment.
pub fn thumbnails<'a>(
    file: &'a [u8],
    embedded: &'a Embedded,
) -> Result<Vec<(&'static str, Thumbnail<'a>)>> {
    let own = Jfif::read(file)?.map(|jfif| jfif.thumbnails).unwrap_or_default();
    let own =
        own.into_iter().map(|it| (if it.form() == jfif::Form::Rgb { "JFIF" } else { "JFXX" }, it));
    let in_exif = embedded.exif.as_ref().and_then(Exif::thumbnail);
    Ok(own.chain(in_exif.and_then(|it| Some(("Exif", Thumbnail::jpeg(it).ok()?)))).collect())
}

/// `file`, which is an encoder's, with the comments after its application segments.
fn with_comments(mut file: Vec<u8>, metadata: &Metadata) -> Vec<u8> {
    let mut comments = Vec::new();
    for text in metadata.plain_comments() {
        for part in text.chunks(usize::from(u16::MAX) - 2) {
            comments.extend([[0xFF, COM], (part.len() as u16 + 2).to_be_bytes()].as_flattened());
            comments.extend(part);
        }
    }
    let at = segments(&file).skip(1).find(|it| it.marker < 0xE0).map_or(2, |it| it.offset);
    file.splice(at..at, comments);
    file
}

/// `file` with the metadata in it. `fits_jfif` says that its colours are grey or JFIF's YCbCr;
/// otherwise only Exif can hold the density.
pub fn insert(file: Vec<u8>, metadata: Metadata, fits_jfif: bool, job: &Job) -> Result<Vec<u8>> {
    let file = with_comments(file, &metadata);
    let exif = match (metadata.exif, metadata.density) {
        (None, Some(density)) if !fits_jfif => Some(exif::from_density(density)?),
        (exif, _) => exif,
    };
    let mut embedded = Embedded::default();
    (embedded.exif, embedded.icc_profile) = (exif.map(Exif::new), metadata.icc);
    (embedded.xmp, embedded.photoshop) = (metadata.xmp.map(Xmp::new), metadata.photoshop);
    let file = match embedded.insert_into(&file) {
        Err(too_long @ Error::MetadataSize { .. }) => {
            job.warn(too_long);
            embedded.icc_profile = None;
            embedded.insert_into(&file)
        }
        outcome => outcome,
    }?;
    let Some((unit, density)) = metadata.density.filter(|_| fits_jfif).map(Density::to_16_bits)
    else {
        return Ok(file);
    };
    let mut jfif = Jfif::read(&file)?.unwrap_or_default();
    (jfif.unit, jfif.density) = (unit, density);
    Ok(jfif.insert_into(&file)?)
}
