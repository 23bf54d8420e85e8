//! Collecting a header or one table, whose bytes may come in any pieces.

use super::flow::{Halt, Step};

/// The bytes read so far of one item of a segment.
pub(super) struct Item {
    /// The longest item is a frame header with 255 components.
    bytes: [u8; 8 + 3 * 255],
    len: usize,
    /// The bytes of padding that have been dropped after those.
    passed: usize,
    /// The item's first notice has been given.
    announced: bool,
    /// What is left of a segment of tables, once its length has been read. Faults make it negative.
    pub(super) remaining: Option<i32>,
    pub(super) segment_length: u16,
}

impl Item {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            bytes: [0; _],
            len: 0,
            passed: 0,
            announced: false,
            remaining: None,
            segment_length: 0,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The item's first `count` bytes.
    pub(super) fn need(&mut self, input: &mut &[u8], count: usize) -> Step<&[u8]> {
        let (taken, rest) = input.split_at(count.saturating_sub(self.len).min(input.len()));
        self.bytes[self.len..][..taken.len()].copy_from_slice(taken);
        self.len += taken.len();
        *input = rest;
        self.bytes[..self.len].get(..count).ok_or(Halt::NeedInput)
    }

    /// The item's first `N` bytes.
    pub(super) fn array<const N: usize>(&mut self, input: &mut &[u8]) -> Step<[u8; N]> {
        // With its length constant, the usual case needs no call to copy.
        if let (0, Some((&bytes, rest))) = (self.len, input.split_first_chunk::<N>()) {
            self.bytes[..N].copy_from_slice(&bytes);
            (self.len, *input) = (N, rest);
            return Ok(bytes);
        }
        let bytes = self.need(input, N)?;
        Ok(std::array::from_fn(|index| bytes[index]))
    }

    /// Drops input until the item has `length` bytes, of which no more are needed.
    pub(super) fn pad_to(&mut self, input: &mut &[u8], length: usize) -> Step {
        let missing = length.saturating_sub(self.len + self.passed);
        let count = missing.min(input.len());
        (*input, self.passed) = (&input[count..], self.passed + count);
        if count == missing { Ok(()) } else { Err(Halt::NeedInput) }
    }

    /// True the first time for each item.
    pub(super) fn announce(&mut self) -> bool {
        !std::mem::replace(&mut self.announced, true)
    }

    /// Moves on to the segment's next item.
    pub(super) fn next(&mut self) {
        self.remaining = self.remaining.map(|remaining| remaining - self.len as i32);
        (self.len, self.passed, self.announced) = (0, 0, false);
    }

    pub(super) fn clear(&mut self) {
        self.next();
        self.remaining = None;
    }
}
