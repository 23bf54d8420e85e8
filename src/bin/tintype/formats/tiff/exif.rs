//! Exif is a block of its own in JPEG and PNG, and part of the image's directory in TIFF.

use tintype::jpeg::metadata::Exif;

use super::density;
use super::directory::{Container, Directory, Tag, Writer};
use super::tags::*;
use crate::failure::Result;
use crate::job::Job;
use crate::metadata::{Density, Metadata, without_final_zeros};

/// DocumentName, ImageDescription, Make, Model, PageName, DateTime, Artist, HostComputer and
/// Copyright, and Windows' ratings and texts.
const DESCRIPTIVE: [u16; 16] = [
    269, 270, 271, 272, 285, 306, 315, 316, 33432, 18246, 18249, 40091, 40092, 40093, 40094, 40095,
];
/// TIFF 6.0's own fields. Those that do not describe the picture say how it is stored.
const BASIC: std::ops::RangeInclusive<u16> = 254..=532;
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

/// The block for a format that spreads Exif over its own directory, and that has no place for
/// comments but ImageDescription. Names what is lost on the way.
pub fn for_directory(metadata: &Metadata, job: &Job) -> Result<Option<Vec<u8>>> {
    let (mut writer, limit) = (Writer::new(false), job.limits.max_metadata);
    let source = metadata.exif.as_deref().and_then(Container::new);
    let mut fields = match source.and_then(|it| Some((it, it.first_directory()?))) {
        Some((source, main)) => {
            name_losses(source, &main, job);
            transplant(source, &main, &mut writer, limit)?
        }
        None => {
            metadata
                .exif
                .iter()
                .for_each(|_| job.warn("the Exif data is damaged, and is left out"));
            Directory::default()
        }
    };
    let comments = metadata.plain_comments().map(|it| without_final_zeros(&it).to_vec());
    let text = comments.collect::<Vec<_>>().join(&b'\n');
    let described =
        without_final_zeros(fields.bytes(IMAGE_DESCRIPTION).unwrap_or_default()).trim_ascii();
    if text.contains(&0) {
        job.warn_of_loss("comments that are not text");
    } else if !text.is_empty() && described != text.trim_ascii() {
        let both = if described.is_empty() { text } else { [described, &text].join(&b'\n') };
        fields.set_text(IMAGE_DESCRIPTION, &both);
    }
    if fields.is_empty() { Ok(None) } else { writer.finish(&fields, limit).map(Some) }
}

fn name_losses(source: Container, main: &Directory, job: &Job) {
    if Exif::new(source.bytes.into()).thumbnail().is_some() {
        job.warn_of_loss("Exif's thumbnail");
    }
    let is_known = |tag: &u16| {
        BASIC.contains(tag) || DESCRIPTIVE.contains(tag) || [EXIF_IFD.0, GPS_IFD.0].contains(tag)
    };
    let others = Vec::from_iter(
        main.tags().filter(|tag| !is_known(tag)).take(20).map(|it| format!("{it:#06x}")),
    );
    if !others.is_empty() {
        job.warn_of_loss(format_args!("Exif's fields {}", others.join(", ")));
    }
    if main
        .integer(EXIF_IFD)
        .and_then(|at| source.directory(at))
        .is_some_and(|it| it.has(MAKER_NOTE))
    {
        job.warn("the maker's note in Exif has moved, and not every program can read it there");
    }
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
