//! Image file directories (A.6, A.7), which Exif shares with JPEG XR.

use crate::buffer;
use crate::jxr::error::{Error, Result};

const ENTRY_BYTES: usize = 12;

/// Table A.5.
pub(super) mod kind {
    pub const BYTE: u16 = 1;
    pub const ULONG: u16 = 4;
    pub const UNDEFINED: u16 = 7;
    pub const FLOAT: u16 = 11;
}

/// The bytes of an element, and of the words in it.
fn element_size(kind: u16) -> Option<(usize, usize)> {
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
pub(super) struct Entry<'a> {
    pub(super) tag: u16,
    pub(super) kind: u16,
    pub(super) bytes: &'a [u8],
    pub(super) big_endian: bool,
}

impl Entry<'_> {
    /// The bits of the first element, if it has at most 32.
    pub(super) fn value(&self) -> Option<u32> {
        let (size, _) = element_size(self.kind).filter(|&(size, _)| size <= 4)?;
        Some(number(self.bytes.get(..size)?, self.big_endian))
    }
}

fn number(bytes: &[u8], big_endian: bool) -> u32 {
    let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
    if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}

#[derive(Clone, Copy)]
pub(super) struct Directory<'a> {
    file: &'a [u8],
    big_endian: bool,
    entries: &'a [[u8; ENTRY_BYTES]],
    /// Where the next directory is, or 0.
    pub(super) next: u32,
}

impl<'a> Directory<'a> {
    /// Where the first directory of a file that starts with "II" or "MM" is.
    pub(super) fn first_offset(file: &[u8]) -> Option<u32> {
        Some(number(file.get(4..8)?, file.starts_with(b"MM")))
    }

    /// The directory at `offset`, if the file holds all its entries.
    pub(super) fn at(file: &'a [u8], offset: u32) -> Option<Self> {
        let big_endian = file.starts_with(b"MM");
        let (count, rest) = file.get(offset as usize..)?.split_at_checked(2)?;
        let (entries, rest) =
            rest.split_at_checked(number(count, big_endian) as usize * ENTRY_BYTES)?;
        let next = rest.get(..4).map_or(0, |bytes| number(bytes, big_endian));
        Some(Self { file, big_endian, entries: entries.as_chunks().0, next })
    }

    pub(super) fn bytes(&self) -> usize {
        6 + self.entries.len() * ENTRY_BYTES
    }

    /// The entries of known types whose elements lie inside the file.
    pub(super) fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        self.entries.iter().filter_map(move |entry| {
            let field = |range| number(&entry[range], self.big_endian);
            let (tag, kind) = (field(0..2) as u16, field(2..4) as u16);
            let length = (field(4..8) as usize).checked_mul(element_size(kind)?.0)?;
            let start =
                if length <= 4 { &entry[8..] } else { self.file.get(field(8..12) as usize..)? };
            Some(Entry { tag, kind, bytes: start.get(..length)?, big_endian: self.big_endian })
        })
    }

    pub(super) fn find(self, tag: u16) -> Option<Entry<'a>> {
        self.entries().find(|entry| entry.tag == tag)
    }

    pub(super) fn value(self, tag: u16) -> Option<u32> {
        self.find(tag)?.value()
    }

    /// The directory that the entry `tag` points to.
    pub(super) fn child(self, tag: u16) -> Option<Self> {
        // The pointer is a ULONG, but some writers give the directory's length as a count of bytes.
        let field = |entry: &[u8; ENTRY_BYTES], range| number(&entry[range], self.big_endian);
        let entry = self.entries.iter().find(|entry| field(entry, 0..2) == u32::from(tag))?;
        Self::at(self.file, Some(field(entry, 8..12)).filter(|&offset| offset >= 8)?)
    }
}

/// Writes a little-endian directory. Elements that do not fit in it go before it in the file.
#[derive(Default)]
pub(super) struct Builder {
    entries: Vec<[u8; ENTRY_BYTES]>,
}

impl Builder {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Adds a field whose one element fits in its entry.
    pub(super) fn add_value(&mut self, tag: u16, kind: u16, value: u32) -> Result<()> {
        self.push(tag, kind, 1, value.to_le_bytes())
    }

    pub(super) fn add_bytes(
        &mut self,
        file: &mut Vec<u8>,
        tag: u16,
        kind: u16,
        bytes: &[u8],
    ) -> Result<()> {
        self.add(file, Entry { tag, kind, bytes, big_endian: false })
    }

    pub(super) fn add(&mut self, file: &mut Vec<u8>, entry: Entry) -> Result<()> {
        let (size, word) = element_size(entry.kind).unwrap_or((1, 1));
        let mut field = [0; 4];
        let elements = if let Some(inline) = field.get_mut(..entry.bytes.len()) {
            inline.copy_from_slice(entry.bytes);
            inline
        } else {
            let offset = append(file, entry.bytes)?;
            field = offset.to_le_bytes();
            &mut file[offset as usize..]
        };
        if entry.big_endian {
            elements.chunks_exact_mut(word).for_each(<[u8]>::reverse);
        }
        self.push(entry.tag, entry.kind, (entry.bytes.len() / size) as u32, field)
    }

    fn push(&mut self, tag: u16, kind: u16, count: u32, field: [u8; 4]) -> Result<()> {
        let head = u32::from(tag) | u32::from(kind) << 16;
        let words = [head.to_le_bytes(), count.to_le_bytes(), field];
        Ok(buffer::push(&mut self.entries, bytemuck::cast(words))?)
    }

    /// Where the directory would end if it followed `file`, with `more` entries.
    pub(super) fn end(&mut self, file: &[u8], more: usize) -> usize {
        self.sort();
        file.len().next_multiple_of(2) + 6 + (self.entries.len() + more) * ENTRY_BYTES
    }

    fn sort(&mut self) {
        let tag = |entry: &[u8; ENTRY_BYTES]| number(&entry[..2], false);
        self.entries.sort_unstable_by_key(tag);
        self.entries.dedup_by_key(|entry| tag(entry));
    }

    /// Appends the directory to `file`, and says where it is.
    pub(super) fn finish(mut self, file: &mut Vec<u8>) -> Result<u32> {
        self.sort();
        let offset = append(file, &(self.entries.len() as u16).to_le_bytes())?;
        buffer::extend(file, self.entries.as_flattened())?;
        buffer::extend(file, &[0; 4])?;
        Ok(offset)
    }
}

/// Appends `bytes` at an even offset, and gives that.
fn append(file: &mut Vec<u8>, bytes: &[u8]) -> Result<u32> {
    let offset = file.len().next_multiple_of(2);
    check_file_size(offset + bytes.len())?;
    buffer::extend(file, &[0][..offset - file.len()])?;
    buffer::extend(file, bytes)?;
    Ok(offset as u32)
}

pub(super) fn check_file_size(bytes: usize) -> Result<u32> {
    let (needed, allowed) = (bytes as u64, u32::MAX.into());
    u32::try_from(bytes).map_err(|_| Error::Limit { unit: "bytes of file", needed, allowed })
}
