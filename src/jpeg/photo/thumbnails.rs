//! Turning and cropping the thumbnails in Exif, JFIF and Photoshop's resources.

use std::mem::take;
use std::ops::Range;

use super::follow::{Bitmap, Work};
use super::image::{self, JFIF, JFIF_FIELDS, JFXX, Segments};
use super::note::Note;
use super::view::View;
use crate::buffer;
use crate::ifd::{Directory, ENTRY_BYTES, kind};
use crate::jpeg::Error;
use crate::jpeg::marker::MAX_PAYLOAD;
use crate::jpeg::metadata::exif::{self, THUMBNAIL_LENGTH, THUMBNAIL_OFFSET};

/// ImageWidth and ImageLength.
pub(super) const IMAGE_SIZE: [u16; 2] = [0x0100, 0x0101];
/// StripOffsets and StripByteCounts.
const STRIPS: [u16; 2] = [0x0111, 0x0117];
const ROWS_PER_STRIP: u16 = 0x0116;
/// Photoshop 4's thumbnail, which has red and blue exchanged, and that of later versions.
const OLD_RESOURCE: u16 = 0x0409;
const RESOURCE: u16 = 0x040C;
const RESOURCE_HEADER: usize = 28;
const PALETTE_BYTES: usize = 768;

/// Changes the whole number that `directory` states under `tag`, if it states one.
pub(super) fn restate(tiff: &mut [u8], directory: Directory, tag: u16, value: u32) {
    let (Some(at), Some(old)) = (directory.position(tag), directory.find(tag)) else { return };
    let is_short = old.kind == kind::USHORT && value <= u16::MAX.into();
    let entry = directory.entry(tag, if is_short { kind::USHORT } else { kind::ULONG }, value);
    tiff[at..][..ENTRY_BYTES].copy_from_slice(&entry);
}

/// The `view` of a JPEG thumbnail. None if it is damaged, or cannot be made to fit the `room`.
fn of_jpeg(old: &[u8], view: View, room: usize, work: &mut Work) -> Result<Option<Bitmap>, Error> {
    let mut make = || {
        let old = &old[..image::length(old).ok_or(Error::Truncated)?];
        let segments = Segments::read(old, &work.limits)?;
        let coded =
            work.follow(old, view, true, room.saturating_sub(segments.picture_length(&[])))?;
        Ok((segments.picture(&coded.data, 0)?, coded.size))
    };
    match make() {
        Err(refused @ Error::OutOfMemory(_)) => Err(refused),
        outcome => Ok(outcome.ok().filter(|(new, _)| new.len() <= room)),
    }
}

/// The `view` of bare pixels. They are only moved, so they may be a palette's indices.
fn of_pixels(
    old: &[u8],
    size: [u32; 2],
    channels: usize,
    view: View,
) -> Result<Option<Bitmap>, Error> {
    let bytes = (size[0] as usize).saturating_mul(size[1] as usize).saturating_mul(channels);
    let Some(old @ [_, ..]) = old.get(..bytes) else { return Ok(None) };
    let (region, _) = view.region(size);
    let wanted = [region.width, region.height];
    Ok(Some((View::new(size, view.turn, region).draw(old, size, wanted)?, wanted)))
}

pub(super) fn in_exif(tiff: &mut Vec<u8>, view: View, work: &mut Work) -> Result<(), Error> {
    let old = buffer::copy(tiff)?;
    let Some((main, second)) = Directory::first(&old).and_then(|it| Some((it, it.following()?)))
    else {
        return Ok(());
    };
    let strip = || {
        let [start, length] = STRIPS.map(|tag| second.value(tag).map(|it| it as usize));
        Some(start?..start?.checked_add(length?)?)
    };
    let (jpeg, tags) = (exif::thumbnail_place(&old), [THUMBNAIL_OFFSET, THUMBNAIL_LENGTH]);
    let Some(Range { start, end }) = jpeg.clone().or_else(strip).filter(|it| !it.is_empty()) else {
        return Ok(());
    };
    let place = start.min(old.len())..end.min(old.len());
    // A wrong offset or length must not cost the values that it happens to cover.
    let inner = main.child(exif::EXIF_DIRECTORY);
    let is_apart = start >= 8
        && [Some(main), Some(second), inner, main.child(exif::GPS_DIRECTORY)]
            .into_iter()
            .flatten()
            .all(|it| {
                let mut used = it.entries().map(|entry| it.place(entry)).chain([it.span()]);
                used.all(|used| used.end <= place.start || place.end <= used.start)
            });
    let is_last = is_apart && place.end == old.len();
    let at_end = if is_last { place.start } else { old.len().next_multiple_of(2) };
    // Exif that fits one segment stays so, for not every program reads more.
    let most = if old.len() <= exif::PART_BYTES { exif::PART_BYTES } else { u32::MAX as usize };
    let in_place = if is_apart { place.len() } else { 0 };
    let new = match (&jpeg, IMAGE_SIZE.map(|tag| second.value(tag))) {
        (Some(_), _) => {
            of_jpeg(&old[place.clone()], view, most.saturating_sub(at_end).max(in_place), work)?
        }
        (None, [Some(width), Some(height)]) if is_plain_rgb(second) && is_apart => {
            of_pixels(&old[place.clone()], [width, height], 3, view)?
        }
        _ => None,
    };
    tiff[place.start..][..in_place].fill(0);
    let Some((new, size)) = new else {
        tiff[main.span().end - 4..][..4].fill(0);
        return work.note(Note::ThumbnailRemoved);
    };
    let start = if new.len() <= in_place { place.start } else { at_end };
    if start == at_end {
        buffer::reserve(tiff, 1 + new.len())?;
        tiff.resize(start + new.len(), 0);
    }
    tiff[start..][..new.len()].copy_from_slice(&new);
    let tags = if jpeg.is_some() { tags } else { STRIPS };
    let values = [start as u32, new.len() as u32, size[0], size[1], size[1]];
    let tags = tags.into_iter().chain(IMAGE_SIZE).chain([ROWS_PER_STRIP]);
    tags.zip(values).for_each(|(tag, value)| restate(tiff, second, tag, value));
    Ok(())
}

/// Whether Compression, PhotometricInterpretation and PlanarConfiguration say so.
fn is_plain_rgb(fields: Directory) -> bool {
    [(0x0103, 1), (0x0106, 2), (0x011C, 1)]
        .iter()
        .all(|&(tag, plain)| fields.value(tag).unwrap_or(1) == plain)
}

/// Changes what follows the first `head` bytes of a segment: a width, a height, `table` bytes of
/// palette, and pixels. False if they are not all there.
fn in_app0(data: &mut Vec<u8>, head: usize, table: usize, view: View) -> Result<bool, Error> {
    let Some([width, height, rest @ ..]) = data.get(head..) else { return Ok(false) };
    let (size, channels) = ([*width, *height].map(u32::from), if table == 0 { 3 } else { 1 });
    let Some((new, size)) = of_pixels(rest.get(table..).unwrap_or_default(), size, channels, view)?
    else {
        return Ok(false);
    };
    data[head..][..2].copy_from_slice(&size.map(|side| side as u8));
    data.truncate(head + 2 + table);
    buffer::extend(data, &new)?;
    Ok(true)
}

pub(super) fn in_jfif(segments: &mut Segments, view: View, work: &mut Work) -> Result<(), Error> {
    for mut segment in take(&mut segments.0) {
        let head = JFXX.1.len() + 1;
        if JFIF.of(&segment).is_some() {
            in_app0(&mut segment.data, JFIF_FIELDS, 0, view)?;
        }
        let is_true = match JFXX.of(&segment) {
            Some([0x10, old @ ..]) => match of_jpeg(old, view, MAX_PAYLOAD - head, work)? {
                Some((new, _)) => {
                    segment.data = buffer::concat([&segment.data[..head], &new].into_iter())?;
                    true
                }
                None => false,
            },
            Some([0x11, ..]) => in_app0(&mut segment.data, head, PALETTE_BYTES, view)?,
            Some([0x13, ..]) => in_app0(&mut segment.data, head, 0, view)?,
            _ => true,
        };
        if is_true {
            buffer::push(&mut segments.0, segment)?;
        } else {
            work.note(Note::ThumbnailRemoved)?;
        }
    }
    Ok(())
}

pub(super) fn in_resources(
    segments: &mut Segments,
    view: View,
    work: &mut Work,
) -> Result<(), Error> {
    segments.edit_resources(|id, data| {
        let old = match id {
            RESOURCE => data.get(RESOURCE_HEADER..).unwrap_or_default(),
            OLD_RESOURCE => &[],
            _ => return Ok(true),
        };
        let Some((new, [width, height])) = of_jpeg(old, view, MAX_PAYLOAD, work)? else {
            return work.note(Note::ThumbnailRemoved).map(|()| false);
        };
        // After the format: the size, the bytes of a row and of all rows as RGB, and the JPEG's.
        let row = (3 * width).next_multiple_of(4);
        let fields = [width, height, row, row.saturating_mul(height), new.len() as u32];
        data[4..24].copy_from_slice(fields.map(u32::to_be_bytes).as_flattened());
        data.truncate(RESOURCE_HEADER);
        buffer::extend(data, &new)?;
        Ok(true)
    })
}
