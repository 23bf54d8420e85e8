//! Image file directories, which hold the fields of TIFF and of Exif alike.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use crate::failure::{Result, bail};

/// A field's number and name.
#[derive(Clone, Copy)]
pub struct Tag(pub u16, pub &'static str);

pub const BYTE: u16 = 1;
const ASCII: u16 = 2;
const SHORT: u16 = 3;
const LONG: u16 = 4;
const RATIONAL: u16 = 5;
pub const UNDEFINED: u16 = 7;
const SIGNED_RATIONAL: u16 = 10;
const FLOAT: u16 = 11;
const DOUBLE: u16 = 12;
/// The types from here on are BigTIFF's.
const LONG8: u16 = 16;

/// The bytes in each number of a type, and the numbers in each value.
fn shape(kind: u16) -> Option<(usize, usize)> {
    match kind {
        BYTE | ASCII | 6 | UNDEFINED => Some((1, 1)),
        SHORT | 8 => Some((2, 1)),
        LONG | 9 | FLOAT | 13 => Some((4, 1)),
        RATIONAL | SIGNED_RATIONAL => Some((4, 2)),
        DOUBLE | LONG8..=18 => Some((8, 1)),
        _ => None,
    }
}

fn number(bytes: &[u8], big_endian: bool) -> u64 {
    let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
}

fn put(out: &mut Vec<u8>, number: u64, size: usize, big_endian: bool) {
    match big_endian {
        true => out.extend(&number.to_be_bytes()[8 - size..]),
        false => out.extend(&number.to_le_bytes()[..size]),
    }
}

#[derive(Clone)]
struct Field<'a> {
    kind: u16,
    big_endian: bool,
    bytes: Cow<'a, [u8]>,
}

impl Field<'_> {
    fn shape(&self) -> (usize, usize) {
        shape(self.kind).unwrap_or((1, 1))
    }

    fn numbers(&self) -> impl ExactSizeIterator<Item = u64> {
        self.bytes.chunks_exact(self.shape().0).map(|bytes| number(bytes, self.big_endian))
    }
}

/// A TIFF structure in memory.
#[derive(Clone, Copy)]
pub struct Container<'a> {
    pub bytes: &'a [u8],
    pub big_endian: bool,
    /// The size of an offset: 4, or 8 in BigTIFF.
    word: usize,
}

impl<'a> Container<'a> {
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let (big_endian, word) = match bytes.first_chunk()? {
            b"II*\0" => (false, 4),
            b"MM\0*" => (true, 4),
            b"II+\0" => (false, 8),
            b"MM\0+" => (true, 8),
            _ => return None,
        };
        Some(Self { bytes, big_endian, word })
    }

    pub fn slice(self, offset: u64, length: u64) -> Option<&'a [u8]> {
        self.bytes.get(usize::try_from(offset).ok()?..)?.get(..usize::try_from(length).ok()?)
    }

    fn number_at(self, offset: u64, size: usize) -> Option<u64> {
        Some(number(self.slice(offset, size as u64)?, self.big_endian))
    }

    fn first_offset(self) -> Option<u64> {
        self.number_at(self.word as u64, self.word)
    }

    pub fn first_directory(self) -> Option<Directory<'a>> {
        self.directory(self.first_offset()?)
    }

    /// The chain of directories. It ends where it comes back on itself, or has more entries than
    /// the file could hold without that.
    pub fn directories(self) -> impl Iterator<Item = Directory<'a>> {
        let (mut next, mut seen, mut room) =
            (self.first_offset(), BTreeSet::from([0]), self.bytes.len());
        std::iter::from_fn(move || {
            let offset = next.filter(|&offset| seen.insert(offset))?;
            let length: usize = self.entries(offset)?.map(<[u8]>::len).sum();
            room = room.checked_sub(length).filter(|_| length > 0)?;
            let count_size = if self.word == 4 { 2 } else { 8 };
            next = self.number_at(offset + count_size + length as u64, self.word);
            self.directory(offset)
        })
    }

    /// Leaves out the fields that have an unknown type or lie outside the file.
    pub fn directory(self, offset: u64) -> Option<Directory<'a>> {
        Some(Directory(self.entries(offset)?.filter_map(|entry| self.field(entry)).collect()))
    }

    fn entries(self, offset: u64) -> Option<impl Iterator<Item = &'a [u8]>> {
        let (count_size, entry_size) = if self.word == 4 { (2, 12) } else { (8, 20) };
        let length = self.number_at(offset, count_size)?.checked_mul(entry_size as u64)?;
        let start = offset + count_size as u64;
        Some(self.slice(start, length)?.chunks_exact(entry_size))
    }

    fn field(self, entry: &'a [u8]) -> Option<(u16, Field<'a>)> {
        let read = |bytes| number(bytes, self.big_endian);
        let (tag, kind) = (read(&entry[..2]) as u16, read(&entry[2..4]) as u16);
        let (count, value) = entry[4..].split_at(self.word);
        let (size, parts) = shape(kind)?;
        let length = read(count).checked_mul((size * parts) as u64)?;
        let inline = value.get(..usize::try_from(length).ok()?);
        let bytes = inline.or_else(|| self.slice(read(value), length))?;
        Some((tag, Field { kind, big_endian: self.big_endian, bytes: bytes.into() }))
    }
}

#[derive(Clone, Default)]
pub struct Directory<'a>(BTreeMap<u16, Field<'a>>);

impl<'a> Directory<'a> {
    pub fn has(&self, tag: Tag) -> bool {
        self.0.contains_key(&tag.0)
    }

    pub fn bytes(&self, tag: Tag) -> Option<&[u8]> {
        Some(&self.0.get(&tag.0)?.bytes)
    }

    /// Nothing, if the field is missing.
    pub fn integers(&self, tag: Tag) -> impl Iterator<Item = u64> {
        self.0.get(&tag.0).into_iter().flat_map(Field::numbers)
    }

    pub fn integer(&self, tag: Tag) -> Option<u64> {
        self.integers(tag).next()
    }

    /// A field's first value, as a `T`. Without a `default` the field is required.
    pub fn value<T: TryFrom<u64>>(&self, tag: Tag, default: Option<u64>) -> Result<T> {
        let Some(value) = self.integer(tag).or(default) else { bail!("{} is missing", tag.1) };
        T::try_from(value).or_else(|_| bail!("{} is {value}, which is too large", tag.1))
    }

    /// A field of exactly `N` numbers, of any type.
    pub fn reals<const N: usize>(&self, tag: Tag) -> Result<Option<[f64; N]>> {
        let Some(field) = self.0.get(&tag.0) else { return Ok(None) };
        let count = field.numbers().len() / field.shape().1;
        if count != N {
            bail!("{} has {count} values instead of {N}", tag.1);
        }
        let mut numbers = field.numbers();
        let mut next = || numbers.next().unwrap_or_default();
        Ok(Some([(); N].map(|()| match field.kind {
            RATIONAL => next() as f64 / next() as f64,
            SIGNED_RATIONAL => f64::from(next() as i32) / f64::from(next() as i32),
            FLOAT => f32::from_bits(next() as u32).into(),
            DOUBLE => f64::from_bits(next()),
            _ => next() as f64,
        })))
    }

    /// The fields with the wanted numbers, of the types that plain TIFF has.
    pub fn select(&self, wanted: impl Fn(u16) -> bool) -> Self {
        let fields = self.0.iter().filter(|(tag, field)| wanted(**tag) && field.kind < LONG8);
        Self(fields.map(|(&tag, field)| (tag, field.clone())).collect())
    }

    pub fn tags(&self) -> impl Iterator<Item = u16> {
        self.0.keys().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn set_bytes(&mut self, tag: Tag, kind: u16, bytes: &'a [u8]) {
        self.0.insert(tag.0, Field { kind, big_endian: false, bytes: bytes.into() });
    }

    pub fn set_text(&mut self, tag: Tag, text: &[u8]) {
        self.set(tag, ASCII, [text, &[0]].concat());
    }

    pub fn set_shorts(&mut self, tag: Tag, values: impl IntoIterator<Item = u16>) {
        self.set(tag, SHORT, values.into_iter().flat_map(u16::to_le_bytes).collect());
    }

    pub fn set_longs(&mut self, tag: Tag, values: impl IntoIterator<Item = u32>) {
        self.set(tag, LONG, values.into_iter().flat_map(u32::to_le_bytes).collect());
    }

    pub fn set_rational(&mut self, tag: Tag, value: f64) {
        let denominator = if value.fract() == 0.0 || value > 400_000.0 { 1 } else { 10_000 };
        let numerator = (value * f64::from(denominator)).round() as u32;
        self.set(tag, RATIONAL, [numerator, denominator].map(u32::to_le_bytes).concat());
    }

    fn set(&mut self, tag: Tag, kind: u16, bytes: Vec<u8>) {
        self.0.insert(tag.0, Field { kind, big_endian: false, bytes: bytes.into() });
    }
}

/// Builds a TIFF structure.
pub struct Writer {
    pub bytes: Vec<u8>,
    big_endian: bool,
}

impl Writer {
    pub fn new(big_endian: bool) -> Self {
        Self {
            bytes: if big_endian { b"MM\0*\0\0\0\0" } else { b"II*\0\0\0\0\0" }.to_vec(),
            big_endian,
        }
    }

    /// The offset of what is appended next, which TIFF wants even.
    pub fn align(&mut self) -> Result<u32> {
        self.bytes.resize(self.bytes.len().next_multiple_of(2), 0);
        u32::try_from(self.bytes.len()).or_else(|_| bail!("TIFF holds at most 4 GiB"))
    }

    /// Appends a directory whose values take at most `limit` bytes, and returns its offset.
    pub fn append(&mut self, directory: &Directory, limit: u64) -> Result<u32> {
        let size: u64 = directory.0.values().map(|field| field.bytes.len() as u64).sum();
        if size > limit {
            bail!("{size} bytes of TIFF fields are over the limit of {limit}");
        }
        self.bytes.try_reserve_exact(size as usize + 14 * directory.0.len() + 8)?;
        let big_endian = self.big_endian;
        let mut entries = Vec::new();
        put(&mut entries, directory.0.len() as u64, 2, big_endian);
        for (&tag, field) in &directory.0 {
            let (size, parts) = field.shape();
            put(&mut entries, tag.into(), 2, big_endian);
            put(&mut entries, field.kind.into(), 2, big_endian);
            put(&mut entries, (field.numbers().len() / parts) as u64, 4, big_endian);
            let end = entries.len() + 4;
            let out = if field.bytes.len() <= 4 {
                &mut entries
            } else {
                put(&mut entries, self.align()?.into(), 4, big_endian);
                &mut self.bytes
            };
            field.numbers().for_each(|number| put(out, number, size, big_endian));
            entries.resize(end, 0);
        }
        let offset = self.align()?;
        self.bytes.extend(entries.into_iter().chain([0; 4]));
        Ok(offset)
    }

    /// The whole structure, with `first` as its first directory.
    pub fn finish(mut self, first: &Directory, limit: u64) -> Result<Vec<u8>> {
        let offset = self.append(first, limit)?;
        let offset = if self.big_endian { offset.to_be_bytes() } else { offset.to_le_bytes() };
        self.bytes[4..8].copy_from_slice(&offset);
        Ok(self.bytes)
    }
}
