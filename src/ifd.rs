//! Image file directories: TIFF's lists of tagged fields, which Exif and JPEG XR both use.

#![forbid(unsafe_code)]

use std::ops::Range;

use crate::buffer::{self, OutOfMemory};

pub(crate) const ENTRY_BYTES: usize = 12;

/// The types of elements (T.832 Table A.5).
pub(crate) mod kind {
    #[cfg(feature = "jxr")]
    pub const BYTE: u16 = 1;
    pub const USHORT: u16 = 3;
    pub const ULONG: u16 = 4;
    pub const UNDEFINED: u16 = 7;
    #[cfg(feature = "jxr")]
    pub const FLOAT: u16 = 11;
}

/// The bytes of an element, and of the words in it.
pub(crate) fn element_size(kind: u16) -> Option<(usize, usize)> {
    match kind {
        1 | 2 | 6 | 7 => Some((1, 1)),
        3 | 8 => Some((2, 2)),
        4 | 9 | 11 | 13 => Some((4, 4)),
        5 | 10 => Some((8, 4)),
        12 => Some((8, 8)),
        _ => None,
    }
}

/// A field, with its elements.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub(crate) tag: u16,
    pub(crate) kind: u16,
    pub(crate) bytes: &'a [u8],
    pub(crate) big_endian: bool,
}

impl Entry<'_> {
    /// The bits of the first element, if it has at most 32.
    pub(crate) fn value(&self) -> Option<u32> {
        let (size, _) = element_size(self.kind).filter(|&(size, _)| size <= 4)?;
        Some(number(self.bytes.get(..size)?, self.big_endian))
    }
}

pub(crate) fn number(bytes: &[u8], big_endian: bool) -> u32 {
    let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
    if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}

fn short(value: u16, big_endian: bool) -> [u8; 2] {
    if big_endian { value.to_be_bytes() } else { value.to_le_bytes() }
}

pub(crate) fn long(value: u32, big_endian: bool) -> [u8; 4] {
    if big_endian { value.to_be_bytes() } else { value.to_le_bytes() }
}

/// Takes the entries of `tag` out of the directory at `offset`. No value moves.
pub(crate) fn remove(file: &mut [u8], offset: usize, tag: u16) {
    let Some(directory) = Directory::at(file, offset as u32) else { return };
    let (big_endian, count, end) =
        (directory.big_endian, directory.entries.len(), directory.span().end);
    let (at, mut kept) = (|index: usize| offset + 2 + index * ENTRY_BYTES, 0);
    for index in 0..count {
        if file[at(index)..][..2] != short(tag, big_endian) {
            file.copy_within(at(index)..at(index + 1), at(kept));
            kept += 1;
        }
    }
    file.copy_within(at(count)..end, at(kept));
    file[end - (count - kept) * ENTRY_BYTES..end].fill(0);
    file[offset..][..2].copy_from_slice(&short(kept as u16, big_endian));
}

/// Appends a directory of a few short `entries`, and then their values. Gives its offset.
pub(crate) fn append<'a>(
    file: &mut Vec<u8>,
    big_endian: bool,
    entries: impl Iterator<Item = Entry<'a>> + Clone,
) -> Result<u32, OutOfMemory> {
    let (offset, count, mut values) = (file.len(), entries.clone().count(), Vec::new());
    buffer::extend(file, &short(count as u16, big_endian))?;
    for Entry { tag, kind, bytes, .. } in entries {
        let mut value = [0; 4];
        if bytes.len() <= 4 {
            value[..bytes.len()].copy_from_slice(bytes);
        } else {
            value = long((offset + 6 + count * ENTRY_BYTES + values.len()) as u32, big_endian);
            buffer::extend(&mut values, bytes)?;
            buffer::extend(&mut values, &[0][..bytes.len() % 2])?;
        }
        let elements = bytes.len() / element_size(kind).map_or(1, |(size, _)| size);
        let head = bytemuck::cast([tag, kind].map(|it| short(it, big_endian)));
        buffer::extend(file, [head, long(elements as u32, big_endian), value].as_flattened())?;
    }
    buffer::extend(file, &[0; 4])?;
    buffer::extend(file, &values)?;
    Ok(offset as u32)
}

pub(crate) fn is_tiff(data: &[u8]) -> bool {
    data.starts_with(b"II*\0") || data.starts_with(b"MM\0*")
}

#[derive(Clone, Copy)]
pub(crate) struct Directory<'a> {
    file: &'a [u8],
    big_endian: bool,
    offset: usize,
    entries: &'a [[u8; ENTRY_BYTES]],
    /// Where the next directory is, or 0.
    pub(crate) next: u32,
}

impl<'a> Directory<'a> {
    /// Where the first directory of a file that starts with "II" or "MM" is.
    pub(crate) fn first_offset(file: &[u8]) -> Option<u32> {
        Some(number(file.get(4..8)?, file.starts_with(b"MM")))
    }

    /// The first directory of a TIFF structure.
    pub(crate) fn first(tiff: &'a [u8]) -> Option<Self> {
        Self::at(tiff, Self::first_offset(tiff).filter(|&offset| is_tiff(tiff) && offset >= 8)?)
    }

    /// The directory at `offset`, if the file holds all its entries.
    pub(crate) fn at(file: &'a [u8], offset: u32) -> Option<Self> {
        let big_endian = file.starts_with(b"MM");
        let (count, rest) = file.get(offset as usize..)?.split_at_checked(2)?;
        let (entries, rest) =
            rest.split_at_checked(number(count, big_endian) as usize * ENTRY_BYTES)?;
        let next = rest.get(..4).map_or(0, |bytes| number(bytes, big_endian));
        Some(Self {
            file,
            big_endian,
            offset: offset as usize,
            entries: entries.as_chunks().0,
            next,
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        6 + self.entries.len() * ENTRY_BYTES
    }

    /// Where it is in the file, which may end before its pointer to the next one does.
    pub(crate) fn span(self) -> Range<usize> {
        self.offset..(self.offset + self.bytes()).min(self.file.len())
    }

    /// Where the elements of one of its entries are in the file.
    pub(crate) fn place(self, entry: Entry) -> Range<usize> {
        let start = entry.bytes.as_ptr().addr() - self.file.as_ptr().addr();
        start..start + entry.bytes.len()
    }

    pub(crate) fn following(self) -> Option<Self> {
        Self::at(self.file, self.next).filter(|_| self.next != 0)
    }

    /// The entries of known types whose elements lie inside the file.
    pub(crate) fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        self.entries.iter().filter_map(move |entry| {
            let field = |range| number(&entry[range], self.big_endian);
            let (tag, kind) = (field(0..2) as u16, field(2..4) as u16);
            let length = (field(4..8) as usize).checked_mul(element_size(kind)?.0)?;
            let start =
                if length <= 4 { &entry[8..] } else { self.file.get(field(8..12) as usize..)? };
            Some(Entry { tag, kind, bytes: start.get(..length)?, big_endian: self.big_endian })
        })
    }

    pub(crate) fn find(self, tag: u16) -> Option<Entry<'a>> {
        self.entries().find(|entry| entry.tag == tag)
    }

    pub(crate) fn value(self, tag: u16) -> Option<u32> {
        self.find(tag)?.value()
    }

    /// The directory that the entry `tag` points to.
    pub(crate) fn child(self, tag: u16) -> Option<Self> {
        // The pointer is a ULONG, but some writers give the directory's length as a count of bytes.
        let offset = number(&self.file[self.position(tag)? + 8..][..4], self.big_endian);
        Self::at(self.file, offset).filter(|_| offset >= 8)
    }

    fn tag_of(self, entry: &[u8; ENTRY_BYTES]) -> u16 {
        number(&entry[..2], self.big_endian) as u16
    }

    /// Where the first entry of `tag` is in the file, whatever its type.
    pub(crate) fn position(self, tag: u16) -> Option<usize> {
        let index = self.entries.iter().position(|entry| self.tag_of(entry) == tag)?;
        Some(self.offset + 2 + index * ENTRY_BYTES)
    }

    pub(crate) fn short(self, value: u16) -> [u8; 2] {
        short(value, self.big_endian)
    }

    /// `value` in the file's byte order.
    pub(crate) fn long(self, value: u32) -> [u8; 4] {
        long(value, self.big_endian)
    }

    /// An entry for this directory, of one USHORT or ULONG.
    pub(crate) fn entry(self, tag: u16, kind: u16, value: u32) -> [u8; ENTRY_BYTES] {
        let shift = if kind == kind::USHORT && self.big_endian { 16 } else { 0 };
        let head = bytemuck::cast([self.short(tag), self.short(kind)]);
        bytemuck::cast([head, self.long(1), self.long(value << shift)])
    }

    /// The bytes of this directory with one more entry. None if it has as many as it can count.
    pub(crate) fn with_entry(
        self,
        entry: [u8; ENTRY_BYTES],
    ) -> Result<Option<Vec<u8>>, OutOfMemory> {
        let Ok(count) = u16::try_from(self.entries.len() + 1) else { return Ok(None) };
        let earlier = self.entries.iter().take_while(|it| self.tag_of(it) < self.tag_of(&entry));
        let (before, after) = self.entries.split_at(earlier.count());
        let (count, next) = (self.short(count), self.long(self.next));
        let parts = [&count, before.as_flattened(), &entry, after.as_flattened(), &next];
        buffer::concat(parts.into_iter()).map(Some)
    }
}
