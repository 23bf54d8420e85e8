//! Exif is a block of its own in JPEG and PNG, and part of the image's directory in TIFF.

use super::density;
use super::directory::{Container, Directory, Tag, Writer};
use super::tags::*;
use crate::failure::Result;
use crate::metadata::Density;

/// ImageDescription, Make, Model, DateTime, Artist and Copyright.
const DESCRIPTIVE: [u16; 6] = [270, 271, 272, 306, 315, 33432];
const SOFTWARE: u16 = 305;

/// The fields of `main` that say nothing about how pixels are stored. The directories that they
/// point to are appended to `writer`.
pub(super) fn transplant<'a>(
    source: Container<'a>,
    main: &Directory<'a>,
    writer: &mut Writer,
    limit: u64,
) -> Result<Directory<'a>> {
    let follow = |parent: &Directory, tag: Tag| source.directory(parent.integer(tag)?);
    let mut kept =
        main.select(|tag| DESCRIPTIVE.contains(&tag) || tag == SOFTWARE || tag == ORIENTATION.0);
    for pointer in [EXIF_IFD, GPS_IFD] {
        let Some(original) = follow(main, pointer) else { continue };
        let mut copy = original.select(|tag| tag != INTEROPERABILITY_IFD.0);
        if let Some(inner) = follow(&original, INTEROPERABILITY_IFD) {
            copy.set_longs(INTEROPERABILITY_IFD, [writer.append(&inner.select(|_| true), limit)?]);
        }
        kept.set_longs(pointer, [writer.append(&copy, limit)?]);
    }
    Ok(kept)
}

/// A TIFF's Exif block, if it has more to say than which program wrote it.
pub(super) fn extract(source: Container, main: &Directory, limit: u64) -> Result<Option<Vec<u8>>> {
    let mut writer = Writer::new(source.big_endian);
    let kept = transplant(source, main, &mut writer, limit)?;
    let upright = matches!(main.integer(ORIENTATION), None | Some(1));
    if upright && kept.select(|tag| tag != SOFTWARE && tag != ORIENTATION.0).is_empty() {
        return Ok(None);
    }
    writer.finish(&kept, limit).map(Some)
}

pub fn density(exif: &[u8]) -> Option<Density> {
    density::read(&Container::new(exif)?.first_directory()?)
}

/// A block that says nothing else.
pub fn from_density(density: Density) -> Result<Vec<u8>> {
    let mut fields = Directory::default();
    density::write(&mut fields, Some(density));
    Writer::new(false).finish(&fields, u64::MAX)
}
