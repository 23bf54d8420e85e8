//! Making a picture's metadata true of it again, after a turn or a crop.

use super::follow::Work;
use super::image::{JFIF, JFIF_FIELDS, Segments};
use super::note::Note;
use super::thumbnails::{self, IMAGE_SIZE, restate};
use super::view::{View, turned};
use crate::buffer;
use crate::ifd::{self, Directory, ENTRY_BYTES, kind};
use crate::jpeg::metadata::Exif;
use crate::jpeg::metadata::exif::{EXIF_DIRECTORY, INTEROPERABILITY_DIRECTORY, ORIENTATION, SIZE};
use crate::jpeg::metadata::properties::{self, EXIF, PANORAMA, TIFF};
use crate::jpeg::metadata::xml::{Document, Patch, Space};
use crate::jpeg::{Error, Orientation};

pub(super) const RESOLUTION: [u16; 2] = [0x011A, 0x011B];
const FOCAL_PLANE_RESOLUTION: [u16; 2] = [0xA20E, 0xA20F];
const RELATED_IMAGE_SIZE: [u16; 2] = [0x1001, 0x1002];
/// SubjectArea and SubjectLocation: a point, and perhaps a diameter or a width and a height.
const SUBJECT: [u16; 2] = [0x9214, 0xA214];

const BASIC: Space = Space("http://ns.adobe.com/xap/1.0/", "xmp");
/// The namespaces whose properties hold places in the picture, or pictures that lie over it.
const PLACES: [Space; 5] = [
    Space("http://www.metadataworkinggroup.com/schemas/regions", "mwg-rs"),
    Space("http://ns.microsoft.com/photo/1.2", "MP"),
    Space("http://ns.google.com/photos/1.0/depthmap", "GDepth"),
    Space("http://ns.google.com/photos/1.0/image", "GImage"),
    PANORAMA,
];

/// What has been done to a picture.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) view: View,
    pub(super) old_size: [u32; 2],
    pub(super) size: [u32; 2],
    /// What is now left for a viewer to do.
    pub(super) orientation: Orientation,
}

impl Change {
    /// With `must_orient`, Exif states the orientation even if it did not before.
    pub(super) fn restate(
        self,
        segments: &mut Segments,
        must_orient: bool,
        work: &mut Work,
    ) -> Result<(), Error> {
        let (view, mut is_oriented) = (self.view, !must_orient);
        segments.edit_exif(|exif| {
            if Directory::first(&exif.0).is_none() {
                return if is_oriented {
                    work.note(Note::Unreadable("Exif"))
                } else {
                    Err(Error::DamagedExif)
                };
            }
            if !std::mem::replace(&mut is_oriented, true) {
                exif.set_orientation(self.orientation)?;
            }
            self.in_exif(&mut exif.0)?;
            if view == View::WHOLE { Ok(()) } else { thumbnails::in_exif(&mut exif.0, view, work) }
        })?;
        if !is_oriented {
            segments.set_exif(Some(Exif::with_orientation(self.orientation)?))?;
        }
        if !segments.edit_xmp(|document, patch| self.in_xmp(document, patch, work))? {
            work.note(Note::Unreadable("XMP"))?;
        }
        if view == View::WHOLE {
            return Ok(());
        }
        for jfif in
            segments.0.iter_mut().filter(|it| JFIF.of(it).is_some() && view.turn.swaps_sides())
        {
            if let Some(density) = jfif.data.get_mut(JFIF_FIELDS - 4..JFIF_FIELDS) {
                density.rotate_left(2);
            }
        }
        thumbnails::in_jfif(segments, view, work)?;
        thumbnails::in_resources(segments, view, work)
    }

    fn in_exif(self, tiff: &mut [u8]) -> Result<(), Error> {
        let old = buffer::copy(tiff)?;
        let Some(main) = Directory::first(&old) else { return Ok(()) };
        let (second, inner) = (main.following(), main.child(EXIF_DIRECTORY));
        for directory in [Some(main), second].into_iter().flatten() {
            restate(tiff, directory, ORIENTATION, self.orientation.to_exif().into());
        }
        let related = inner.and_then(|it| it.child(INTEROPERABILITY_DIRECTORY));
        // Some writers put the Exif directory's size into the main one.
        let sizes = [
            (Some(main), IMAGE_SIZE),
            (Some(main), SIZE),
            (inner, SIZE),
            (related, RELATED_IMAGE_SIZE),
        ];
        for (directory, tags) in sizes {
            for (tag, side) in tags.into_iter().zip(self.size) {
                directory.into_iter().for_each(|it| restate(tiff, it, tag, side));
            }
        }
        let densities =
            [(Some(main), RESOLUTION), (second, RESOLUTION), (inner, FOCAL_PLANE_RESOLUTION)];
        for (directory, tags) in densities.into_iter().filter(|_| self.view.turn.swaps_sides()) {
            if let [Some(x), Some(y)] = tags.map(|tag| directory?.position(tag)) {
                for (from, to) in [(x, y), (y, x)] {
                    tiff[to..][2..ENTRY_BYTES].copy_from_slice(&old[from..][2..ENTRY_BYTES]);
                }
            }
        }
        if let Some(inner) = inner.filter(|_| self.view != View::WHOLE) {
            let is_lost = SUBJECT.map(|tag| self.move_subject(tiff, inner, tag).is_none());
            for (tag, _) in SUBJECT.into_iter().zip(is_lost).filter(|&(_, is_lost)| is_lost) {
                ifd::remove(tiff, inner.span().start, tag);
            }
        }
        Ok(())
    }

    /// None if the subject is no longer in the picture.
    fn move_subject(self, tiff: &mut [u8], inner: Directory, tag: u16) -> Option<()> {
        let is_sound = |it: &ifd::Entry| it.kind == kind::USHORT && it.bytes.len() >= 4;
        let Some(entry) = inner.find(tag).filter(is_sound) else { return Some(()) };
        let point = [0, 2].map(|at| ifd::number(&entry.bytes[at..][..2], entry.big_endian));
        let point = self.view.point(self.old_size, point)?.map(|it| inner.short(it as u16));
        let (middle, sides) = tiff[inner.place(entry)].split_at_mut(4);
        middle.copy_from_slice(point.as_flattened());
        if sides.len() == 4 && self.view.turn.swaps_sides() {
            sides.rotate_left(2);
        }
        Some(())
    }

    fn in_xmp(self, document: &Document, patch: &mut Patch, work: &mut Work) -> Result<(), Error> {
        properties::restate_orientation(document, patch, self.orientation)?;
        for (space, names) in
            [(TIFF, ["ImageWidth", "ImageLength"]), (EXIF, ["PixelXDimension", "PixelYDimension"])]
        {
            for (name, side) in names.into_iter().zip(self.size) {
                document.property(space, name).map_or(Ok(()), |it| patch.set(it, side))?;
            }
        }
        if let [Some(x), Some(y)] =
            ["XResolution", "YResolution"].map(|it| document.property(TIFF, it))
        {
            for (node, source) in [x, y].into_iter().zip(turned([x, y], self.view.turn)) {
                str::from_utf8(source.value()).map_or(Ok(()), |value| patch.set(node, value))?;
            }
        }
        for property in document.properties().filter(|_| self.view != View::WHOLE) {
            if property.is(BASIC, "Thumbnails") {
                patch.remove(property)?;
                work.note(Note::ThumbnailRemoved)?;
            } else if PLACES.into_iter().any(|space| property.is_in(space)) {
                work.note(Note::UnmovedXmp)?;
            }
        }
        Ok(())
    }
}
