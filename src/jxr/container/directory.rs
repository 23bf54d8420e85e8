//! Writing image file directories (A.6, A.7).

use crate::buffer;
use crate::ifd::{ENTRY_BYTES, Entry, element_size, number};
use crate::jxr::error::{Error, Result};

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
