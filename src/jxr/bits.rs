//! Reading and writing bits, the most significant first.

use super::error::Result;
use crate::buffer;

/// The bits that a refill provides, and that one write may hold.
const WINDOW_BITS: u32 = 56;

/// Reads bits. Past the end of the data it reads zeros, and [`Reader::overran`] says so.
#[derive(Clone, Copy, Default)]
pub(super) struct Reader<'a> {
    data: &'a [u8],
    next_byte: usize,
    window: u64,
    available: u32,
}

impl<'a> Reader<'a> {
    pub(super) fn new(data: &'a [u8]) -> Self {
        Self { data, ..Self::default() }
    }

    /// Makes 56 bits available to `peek`, `skip` and `take`.
    ///
    /// The next eight bytes are put right under the bits that are left, and the position advances by
    /// as many whole bytes as fitted. The rest of the last byte is put in again next time.
    #[inline(always)]
    pub(super) fn refill(&mut self) {
        let word = match self.data.get(self.next_byte..).and_then(<[u8]>::first_chunk) {
            Some(&bytes) => u64::from_be_bytes(bytes),
            None => last_word(self.data, self.next_byte),
        };
        self.window |= word >> self.available;
        self.next_byte += ((63 - self.available) / 8) as usize;
        self.available |= WINDOW_BITS;
    }

    /// The coming bits, from the top of the word down.
    #[inline(always)]
    pub(super) fn window(&self) -> u64 {
        self.window
    }

    /// The next `count` bits, from 1 to 32.
    #[inline(always)]
    pub(super) fn peek(&self, count: u32) -> usize {
        (self.window >> (64 - count)) as usize
    }

    #[inline(always)]
    pub(super) fn skip(&mut self, count: u32) {
        self.window <<= count;
        self.available -= count;
    }

    /// Consumes `count` bits, from 0 to 32, that a refill has made available.
    #[inline(always)]
    pub(super) fn take(&mut self, count: u32) -> u32 {
        let value = (self.window >> 1 >> (63 - count)) as u32;
        self.skip(count);
        value
    }

    /// Refills, and consumes `count` bits.
    #[inline(always)]
    pub(super) fn read(&mut self, count: u32) -> u32 {
        self.refill();
        self.take(count)
    }

    pub(super) fn flag(&mut self) -> bool {
        self.read(1) == 1
    }

    pub(super) fn byte(&mut self) -> u8 {
        self.read(8) as u8
    }

    pub(super) fn align(&mut self) {
        self.skip(self.available % 8);
    }

    /// The bytes consumed, in whole or in part.
    pub(super) fn position(&self) -> usize {
        self.next_byte - (self.available / 8) as usize
    }

    pub(super) fn overran(&self) -> bool {
        self.position() > self.data.len()
    }
}

#[cold]
fn last_word(data: &[u8], at: usize) -> u64 {
    let mut bytes = [0; 8];
    for (byte, source) in bytes.iter_mut().zip(data.get(at..).unwrap_or_default()) {
        *byte = *source;
    }
    u64::from_be_bytes(bytes)
}

/// Where a [`Writer`] stands.
#[derive(Clone, Copy, Default)]
struct Cursor {
    whole_bytes: usize,
    pending: u64,
    pending_bits: u32,
}

/// A growing string of bits.
#[derive(Default)]
pub(super) struct Stream {
    bytes: Vec<u8>,
    cursor: Cursor,
}

impl Stream {
    /// A writer with room for `bytes` more bytes.
    #[inline]
    pub(super) fn writer(&mut self, bytes: usize) -> Result<Writer<'_>> {
        let needed = self.cursor.whole_bytes + bytes + 16;
        if let Some(missing @ 1..) = needed.checked_sub(self.bytes.len()) {
            buffer::reserve(&mut self.bytes, missing + bytes)?;
            self.bytes.resize(needed + bytes, 0);
        }
        Ok(Writer { bytes: &mut self.bytes, cursor: self.cursor, home: &mut self.cursor })
    }

    /// The bits, padded with zeros to a whole byte.
    pub(super) fn into_bytes(mut self) -> Vec<u8> {
        self.bytes.truncate(self.cursor.whole_bytes + usize::from(self.cursor.pending_bits > 0));
        self.bytes
    }
}

/// Appends to a [`Stream`], with a copy of its cursor that can stay in registers.
pub(super) struct Writer<'a> {
    bytes: &'a mut [u8],
    cursor: Cursor,
    home: &'a mut Cursor,
}

impl Writer<'_> {
    /// Appends `value`, which fits in `count` bits, at most 56.
    #[inline(always)]
    pub(super) fn put(&mut self, value: impl Into<u64>, count: u32) {
        let Cursor { whole_bytes, pending, pending_bits } = self.cursor;
        let (pending, pending_bits) = (pending << count | value.into(), pending_bits + count);
        let word = pending.wrapping_shl(pending_bits.wrapping_neg());
        self.bytes[whole_bytes..whole_bytes + 8].copy_from_slice(&word.to_be_bytes());
        let whole_bytes = whole_bytes + (pending_bits / 8) as usize;
        self.cursor = Cursor { whole_bytes, pending, pending_bits: pending_bits % 8 };
    }

    pub(super) fn align(&mut self) {
        self.put(0_u8, self.cursor.pending_bits.wrapping_neg() % 8);
    }
}

impl Drop for Writer<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.home = self.cursor;
    }
}
