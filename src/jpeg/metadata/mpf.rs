//! The index of a file with several pictures (CIPA DC-007, the Multi-Picture Format).

use std::ops::Range;

use super::segment::Kind;
use crate::ifd::{self, Directory};
use crate::jpeg::Error;
use crate::jpeg::jfif::segments;
use crate::jpeg::marker::{APP2, SOS};

/// The name is followed by a TIFF structure, from whose start the offsets count.
pub(crate) const KIND: Kind = Kind(APP2, b"MPF\0");
const ENTRIES: u16 = 0xB002;
const ENTRY_BYTES: usize = 16;

/// What the index says of one picture.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    attributes: u32,
    pub(crate) size: usize,
    /// In the file. The first picture has 0.
    pub(crate) start: usize,
}

impl Entry {
    /// Whether it is a "large thumbnail".
    pub(crate) fn is_preview(self) -> bool {
        self.attributes >> 16 & 0xFF == 1
    }

    pub(crate) fn is_gain_map(self) -> bool {
        self.attributes >> 16 & 0xFF == 5
    }
}

/// A file's index.
pub(crate) struct Index {
    /// Where the TIFF structure and the entries are in the file.
    base: usize,
    entries: Range<usize>,
    big_endian: bool,
}

impl Index {
    pub(crate) fn find(file: &[u8]) -> Option<Self> {
        segments(file).take_while(|it| it.marker != SOS).find_map(|segment| {
            let tiff = KIND.body((segment.marker, segment.payload))?;
            let (base, directory) = (segment.end() - tiff.len(), Directory::first(tiff)?);
            let list = directory.find(ENTRIES)?;
            let Range { start, end } = directory.place(list);
            Some(Self { base, entries: base + start..base + end, big_endian: list.big_endian })
        })
    }

    pub(crate) fn entries(&self, file: &[u8]) -> impl Iterator<Item = Entry> {
        file[self.entries.clone()].chunks_exact(ENTRY_BYTES).map(|entry| {
            let [attributes, size, offset] =
                [0, 4, 8].map(|at| ifd::number(&entry[at..][..4], self.big_endian));
            let start = if offset == 0 { 0 } else { self.base.saturating_add(offset as usize) };
            Entry { attributes, size: size as usize, start }
        })
    }

    /// States where picture `number` is in `file`.
    pub(crate) fn set(
        &self,
        file: &mut [u8],
        number: usize,
        start: usize,
        size: usize,
    ) -> Result<(), Error> {
        let mut entries = file[self.entries.clone()].chunks_exact_mut(ENTRY_BYTES);
        let Some(entry) = entries.nth(number) else { return Ok(()) };
        for (at, bytes) in [(4, size), (8, start.saturating_sub(self.base))] {
            let (name, most) = ("a picture in an MPF index", u32::MAX as usize);
            let value = u32::try_from(bytes).or(Err(Error::MetadataSize { name, bytes, most }))?;
            entry[at..][..4].copy_from_slice(&ifd::long(value, self.big_endian));
        }
        Ok(())
    }
}

/// Mends the index of `new`, which is `old` with other segments before its first scan.
pub(crate) fn follow_headers(old: &[u8], new: &mut [u8]) -> Result<(), Error> {
    let Some((before, after)) = Index::find(old).zip(Index::find(new)) else { return Ok(()) };
    let growth = new.len() as isize - old.len() as isize;
    for (number, Entry { start, size, .. }) in before.entries(old).enumerate() {
        if number == 0 && size <= old.len() {
            after.set(new, 0, 0, size.saturating_add_signed(growth))?;
        } else if (1..old.len()).contains(&start) {
            after.set(new, number, start.saturating_add_signed(growth), size)?;
        }
    }
    Ok(())
}
