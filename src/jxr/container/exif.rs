//! Moving Exif fields between a JPEG XR file and the TIFF structure that other formats embed.

use super::directory::Builder;
use crate::Limits;
use crate::buffer;
use crate::ifd::{Directory, kind};
use crate::jpeg::metadata::exif::{
    EXIF_DIRECTORY, GPS_DIRECTORY, INTEROPERABILITY_DIRECTORY, without_name,
};
use crate::jxr::error::{Error, Result};
use crate::jxr::limits;

/// The descriptive fields of the main directory: those of Table A.4, and Windows' rating and texts.
const DESCRIPTIVE: [u16; 18] = [
    0x010D, 0x010E, 0x010F, 0x0110, 0x011D, 0x0129, 0x0131, 0x0132, 0x013B, 0x013C, 0x4746, 0x4749,
    0x8298, 0x9C9B, 0x9C9C, 0x9C9D, 0x9C9E, 0x9C9F,
];

/// The Exif fields of an image's directory, as a TIFF structure.
pub(super) fn extract(source: Directory, limits: &Limits) -> Result<Option<Vec<u8>>> {
    let (mut tiff, mut main) = (Vec::new(), Builder::default());
    buffer::extend(&mut tiff, b"II*\0\0\0\0\0")?;
    copy(source, None, &mut tiff, &mut main, limits)?;
    if main.is_empty() {
        return Ok(None);
    }
    let offset = main.finish(&mut tiff)?;
    tiff[4..8].copy_from_slice(&offset.to_le_bytes());
    Ok(Some(tiff))
}

/// Adds the Exif fields of a TIFF structure to an image's directory.
pub(super) fn embed(
    tiff: &[u8],
    file: &mut Vec<u8>,
    main: &mut Builder,
    limits: &Limits,
) -> Result<()> {
    let source = Directory::first(without_name(tiff)).ok_or(Error::argument(
        "the Exif data's length",
        tiff.len(),
        "that of a TIFF structure",
    ))?;
    copy(source, None, file, main, limits)
}

/// Copies the directory that `pointer` led to, or else the main one, with those below it.
fn copy(
    source: Directory,
    pointer: Option<u16>,
    file: &mut Vec<u8>,
    target: &mut Builder,
    limits: &Limits,
) -> Result<()> {
    let children: &[u16] = match pointer {
        None => &[EXIF_DIRECTORY, GPS_DIRECTORY],
        Some(EXIF_DIRECTORY) => &[INTEROPERABILITY_DIRECTORY],
        Some(_) => &[],
    };
    for entry in source.entries() {
        let is_pointer =
            matches!(entry.tag, EXIF_DIRECTORY | GPS_DIRECTORY | INTEROPERABILITY_DIRECTORY);
        if !is_pointer && (pointer.is_some() || DESCRIPTIVE.contains(&entry.tag)) {
            // Entries may share their elements, so the copy can be far larger than the source.
            limits::check_metadata(limits, (file.len() + entry.bytes.len()) as u64)?;
            target.add(file, entry)?;
        }
    }
    for &tag in children {
        let mut child = Builder::default();
        if let Some(directory) = source.child(tag) {
            copy(directory, Some(tag), file, &mut child, limits)?;
        }
        if !child.is_empty() {
            target.add_value(tag, kind::ULONG, child.finish(file)?)?;
        }
    }
    Ok(())
}
