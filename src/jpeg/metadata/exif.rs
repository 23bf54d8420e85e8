//! Exif: a TIFF structure in one segment, or running on through several.

use std::ops::Range;

use super::fault::Fault;
use super::orientation::Orientation;
use super::segment::{Kind, Metadata};
use crate::buffer;
use crate::ifd::{self, Directory, ENTRY_BYTES, kind};
use crate::jpeg::Error;
use crate::jpeg::marker::APP1;

const NAME: &[u8] = b"Exif\0\0";
/// The last byte of the name is padding, for which some writers use 0xFF.
pub(crate) const KIND: Kind = Kind(APP1, b"Exif\0");
pub(crate) const PART_BYTES: usize = KIND.room() - 1;

pub(crate) const ORIENTATION: u16 = 0x0112;
pub(crate) const EXIF_DIRECTORY: u16 = 0x8769;
pub(crate) const INTEROPERABILITY_DIRECTORY: u16 = 0xA005;
pub(crate) const GPS_DIRECTORY: u16 = 0x8825;
/// PixelXDimension and PixelYDimension.
pub(crate) const SIZE: [u16; 2] = [0xA002, 0xA003];
pub(crate) const THUMBNAIL_OFFSET: u16 = 0x0201;
pub(crate) const THUMBNAIL_LENGTH: u16 = 0x0202;

/// A TIFF header, and a directory without entries.
const EMPTY: &[u8] = b"MM\0*\0\0\0\x08\0\0\0\0\0\0";

/// Exif data, kept as its bytes, so that nothing in it is lost or moved.
///
/// ```
/// use tintype::jpeg::Orientation;
/// use tintype::jpeg::metadata::Exif;
///
/// let mut exif = Exif::with_orientation(Orientation::Rotate90)?;
/// assert_eq!(exif.orientation(), Some(Orientation::Rotate90));
/// exif.set_orientation(Orientation::Upright)?;
/// assert_eq!(Exif::new(exif.into_bytes()).orientation(), Some(Orientation::Upright));
/// # Ok::<(), tintype::jpeg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exif(pub(crate) Vec<u8>);

impl Exif {
    /// Takes a TIFF structure, with or without the `Exif\0\0` that JPEG puts before it. The bytes
    /// are not checked, so that damaged data can still be carried along.
    pub fn new(mut bytes: Vec<u8>) -> Self {
        bytes.drain(..bytes.len() - without_name(&bytes).len());
        Self(bytes)
    }

    /// Exif that says nothing else.
    pub fn with_orientation(orientation: Orientation) -> Result<Self, Error> {
        let mut exif = Self(buffer::copy(EMPTY)?);
        exif.set_orientation(orientation)?;
        Ok(exif)
    }

    /// The TIFF structure, as PNG, WebP and JPEG XR take it.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// The same, as a vector.
    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    /// The orientation, if one of the eight is stated.
    pub fn orientation(&self) -> Option<Orientation> {
        orientation(&self.0)
    }

    /// States the orientation. Every other value stays where it is, so offsets remain true, even
    /// those inside a maker's note. It fails if the first directory cannot be read.
    pub fn set_orientation(&mut self, orientation: Orientation) -> Result<(), Error> {
        let main = Directory::first(&self.0).ok_or(Error::DamagedExif)?;
        let entry = main.entry(ORIENTATION, kind::USHORT, orientation.to_exif().into());
        if let Some(at) = main.position(ORIENTATION) {
            self.0[at..][..ENTRY_BYTES].copy_from_slice(&entry);
            return Ok(());
        }
        // There is no room for another entry, so a longer copy of the directory goes at the end.
        let longer = main.with_entry(entry)?.ok_or(Error::DamagedExif)?;
        let (bytes, most) = (self.0.len().next_multiple_of(2), u32::MAX as usize);
        let offset =
            u32::try_from(bytes).or(Err(Error::MetadataSize { name: "Exif", bytes, most }))?;
        let pointer = main.long(offset);
        buffer::reserve(&mut self.0, 1 + longer.len())?;
        self.0.resize(bytes, 0);
        self.0.extend(longer);
        self.0[4..8].copy_from_slice(&pointer);
        Ok(())
    }

    /// The thumbnail, if there is one that is a JPEG file.
    pub fn thumbnail(&self) -> Option<&[u8]> {
        self.0.get(thumbnail_place(&self.0)?)
    }
}

/// Where a TIFF structure says that its JPEG thumbnail is.
pub(crate) fn thumbnail_place(tiff: &[u8]) -> Option<Range<usize>> {
    let second = Directory::first(tiff)?.following()?;
    let start = second.value(THUMBNAIL_OFFSET)? as usize;
    Some(start..start.checked_add(second.value(THUMBNAIL_LENGTH)? as usize)?)
}

/// Whether `part` runs on from a part of `previous_bytes`, and starts no block of its own.
pub(crate) fn continues(previous_bytes: usize, part: &[u8]) -> bool {
    previous_bytes == PART_BYTES || !ifd::is_tiff(part)
}

/// Exif data without the name of JPEG's segment, if it has that.
pub(crate) fn without_name(exif: &[u8]) -> &[u8] {
    exif.strip_prefix(NAME).unwrap_or(exif)
}

/// Whether `segment` holds Exif data under its proper name.
pub(crate) fn is_segment(segment: &Metadata) -> bool {
    segment.marker == KIND.0 && segment.data.starts_with(NAME)
}

/// Changes the width and the height that an Exif segment states, if it states them.
pub(crate) fn restate_size(segment: &mut Metadata, size: [u32; 2]) {
    let tiff = segment.data.get_mut(NAME.len()..).unwrap_or_default();
    for (tag, side) in SIZE.into_iter().zip(size) {
        let Some(fields) = Directory::first(tiff).and_then(|it| it.child(EXIF_DIRECTORY)) else {
            return;
        };
        if let (Some(at), entry) = (fields.position(tag), fields.entry(tag, kind::ULONG, side)) {
            tiff[at..][..ENTRY_BYTES].copy_from_slice(&entry);
        }
    }
}

/// The orientation that a TIFF structure states.
pub(crate) fn orientation(tiff: &[u8]) -> Option<Orientation> {
    Orientation::from_exif(Directory::first(tiff)?.value(ORIENTATION)?.try_into().ok()?)
}

/// The first block of Exif that `bodies` hold.
pub(crate) fn join<'a>(
    bodies: impl Iterator<Item = &'a [u8]>,
    faults: &mut Vec<Fault>,
) -> Result<Option<Exif>, Error> {
    let mut parts = bodies.filter_map(|body| body.get(1..)).filter(|part| !part.is_empty());
    let Some(first) = parts.next() else { return Ok(None) };
    let (mut tiff, mut previous_bytes) = (buffer::copy(first)?, first.len());
    for part in parts {
        if continues(previous_bytes, part) {
            buffer::extend(&mut tiff, part)?;
        } else if part != first {
            buffer::push(faults, Fault::SecondExif)?;
            break;
        }
        previous_bytes = part.len();
    }
    Ok(Some(Exif(tiff)))
}

/// The standard allows one segment. Longer data runs on through more, as some cameras write it.
pub(crate) fn split(exif: &Exif, segments: &mut Vec<Metadata>) -> Result<(), Error> {
    exif.0.chunks(PART_BYTES).try_for_each(|part| KIND.append(&[&[0], part], segments))
}
