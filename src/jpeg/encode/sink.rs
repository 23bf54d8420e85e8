//! Bytes that the encoder has made and its caller has not yet taken.

use crate::buffer::{self, OutOfMemory};
use crate::dsp::{Tier, stuffing};

/// A failure to grow is remembered, so that writers need not check each byte.
#[derive(Default)]
pub(crate) struct Sink {
    /// Longer than the data, so that kernels have initialised room to write to.
    bytes: Vec<u8>,
    start: usize,
    end: usize,
    failure: Option<OutOfMemory>,
}

impl Sink {
    #[inline]
    pub(crate) fn pending(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    #[inline]
    #[cfg(feature = "capi")]
    pub(crate) fn is_empty(&self) -> bool {
        self.start == self.end
    }

    /// Says that the first `count` pending bytes have been taken.
    pub(crate) fn consume(&mut self, count: usize) {
        self.start += count;
        if self.start >= self.end {
            (self.start, self.end) = (0, 0);
        }
    }

    pub(crate) fn status(&self) -> Result<(), OutOfMemory> {
        self.failure.map_or(Ok(()), Err)
    }

    #[inline]
    fn room(&mut self, count: usize) -> Option<&mut [u8]> {
        if self.end + count > self.bytes.len() {
            self.grow(self.end + count);
        }
        self.bytes.get_mut(self.end..self.end + count)
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        let missing = needed.next_multiple_of(4096) - self.bytes.len();
        match buffer::reserve(&mut self.bytes, missing) {
            Ok(()) => self.bytes.resize(self.bytes.len() + missing, 0),
            Err(failure) => self.failure = Some(failure),
        }
    }

    #[inline]
    pub(crate) fn put(&mut self, bytes: &[u8]) {
        if let Some(room) = self.room(bytes.len()) {
            room.copy_from_slice(bytes);
            self.end += bytes.len();
        }
    }

    pub(crate) fn marker(&mut self, marker: u8) {
        self.put(&[0xFF, marker]);
    }

    /// A segment whose data, of at most 65533 bytes, is `parts` in turn.
    pub(crate) fn segment(&mut self, marker: u8, parts: &[&[u8]]) {
        self.marker(marker);
        self.put(&(parts.iter().fold(2, |length, part| length + part.len()) as u16).to_be_bytes());
        parts.iter().for_each(|part| self.put(part));
    }

    /// Entropy-coded data, with a zero after each 0xFF (T.81 B.1.1.5).
    pub(super) fn put_stuffed(&mut self, tier: Tier, mut data: &[u8]) {
        let Some(room) = self.room(2 * data.len() + stuffing::OVERRUN) else { return };
        let mut written = 0;
        loop {
            let copied = stuffing::copy_until_ff(tier, data, &mut room[written..]);
            written += copied;
            let Some(rest) = data.get(copied + 1..) else { break };
            room[written..][..2].copy_from_slice(&[0xFF, 0]);
            (written, data) = (written + 2, rest);
        }
        self.end += written;
    }
}
