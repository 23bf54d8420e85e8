//! One application or comment segment.

use crate::buffer;
use crate::jpeg::Error;
use crate::jpeg::marker::{APP0, APP15, COM, MAX_PAYLOAD};

/// An application or comment segment, such as Exif data or part of an ICC profile.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// 0xE0 to 0xEF for APP0 to APP15, or 0xFE for a comment.
    pub marker: u8,
    /// What follows the segment's length.
    pub data: Vec<u8>,
}

impl Metadata {
    /// A segment of up to 65533 bytes.
    ///
    /// ```
    /// use tintype::jpeg::Metadata;
    ///
    /// let comment = Metadata::new(0xFE, b"Taken at dawn".to_vec())?;
    /// assert!(Metadata::new(0xDB, comment.data).is_err());
    /// # Ok::<(), tintype::jpeg::Error>(())
    /// ```
    pub fn new(marker: u8, data: Vec<u8>) -> Result<Self, Error> {
        Self::check(marker, &data)?;
        Ok(Self { marker, data })
    }

    pub(crate) fn try_clone(&self) -> Result<Self, Error> {
        Ok(Self { marker: self.marker, data: buffer::copy(&self.data)? })
    }

    /// Appends the whole segment to `file`.
    pub(crate) fn write(&self, file: &mut Vec<u8>) -> Result<(), Error> {
        Self::check(self.marker, &self.data)?;
        let [high, low] = (self.data.len() as u16 + 2).to_be_bytes();
        buffer::extend(file, &[0xFF, self.marker, high, low])?;
        Ok(buffer::extend(file, &self.data)?)
    }

    /// Refuses what a file cannot hold as metadata.
    pub(crate) fn check(marker: u8, data: &[u8]) -> Result<(), Error> {
        let (name, value, least, most) = match marker {
            _ if data.len() > MAX_PAYLOAD => {
                ("the length of a segment", data.len(), 0, MAX_PAYLOAD)
            }
            APP0..=APP15 | COM => return Ok(()),
            _ => ("an application marker", marker.into(), APP0.into(), APP15.into()),
        };
        Err(Error::Setting { name, value: value as u64, least: least as u64, most: most as u64 })
    }
}

/// A kind of segment: its marker, and the name that its data starts with.
#[derive(Clone, Copy)]
pub(crate) struct Kind(pub(crate) u8, pub(crate) &'static [u8]);

impl Kind {
    /// What follows the name, if the segment is of this kind.
    pub(crate) fn body(self, (marker, data): (u8, &[u8])) -> Option<&[u8]> {
        data.strip_prefix(self.1).filter(|_| marker == self.0)
    }

    /// The same, for a segment that has been kept.
    pub(crate) fn of(self, segment: &Metadata) -> Option<&[u8]> {
        self.body((segment.marker, &segment.data))
    }

    /// The most bytes that fit after the name.
    pub(crate) const fn room(self) -> usize {
        MAX_PAYLOAD - self.1.len()
    }

    /// Adds a segment of this kind, whose body is `parts` in turn.
    pub(crate) fn append(self, parts: &[&[u8]], segments: &mut Vec<Metadata>) -> Result<(), Error> {
        let data = buffer::concat(std::iter::once(self.1).chain(parts.iter().copied()))?;
        Ok(buffer::push(segments, Metadata::new(self.0, data)?)?)
    }
}
