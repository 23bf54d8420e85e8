//! A stretch of a scan, decoded from a guess at where an MCU begins.
//!
//! A wrong guess gives nonsense for a few MCUs. Then the decoder happens to end an MCU where the
//! true one does, and is right from there on, but for a constant error in each component's DC.

use std::ops::Range;

use bytemuck::cast_slice_mut;
use fearless_simd::Simd;

use super::code::Code;
use super::frontier::Piece;
use crate::buffer::{self, OutOfMemory};
use crate::dsp::{Block, compact, on_tier};
use crate::jpeg::decode::entropy::window::{self, Bits, Target, Window};
use crate::jpeg::layout::MAX_MCU_UNITS;
use crate::jpeg::script::MAX_SCAN_COMPONENTS;
use crate::workers::Shared;

pub(super) type Predictions = [i16; MAX_SCAN_COMPONENTS];

const MOST_MCU_BYTES: usize = MAX_MCU_UNITS * compact::MOST_BYTES;

/// An MCU that was found.
#[derive(Clone, Copy)]
struct Mark {
    /// In bits of the stretch. The end is [`Mark::FAULTY`] if the serial decoder must see for itself.
    start: u32,
    end: u32,
    /// Where its blocks are.
    packed_at: u32,
    /// The predictions that it was decoded with.
    before: Predictions,
    follows_restart: bool,
}

impl Mark {
    const FAULTY: u32 = u32::MAX;
}

/// An MCU of a stretch that is in step, with the true predictions before it.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) mcu: usize,
    pub(super) predictions: Predictions,
}

/// Where decoding goes on.
#[derive(Clone, Copy, Default)]
struct Cursor {
    position: usize,
    packed_at: usize,
    predictions: Predictions,
    /// The restarts that it has passed, and whether one was the last thing.
    restarts: usize,
    follows_restart: bool,
    is_exhausted: bool,
}

pub(super) struct Stretch {
    pub(super) code: Shared<Code>,
    /// Its data, and where that starts in the scan's. MCUs begin in its first `own_bytes`.
    pub(super) piece: Piece,
    origin: u64,
    own_bytes: usize,
    cursor: Cursor,
    marks: Vec<Mark>,
    /// Its capacity is enough for any blocks, but it grows only as they come.
    packed: Vec<u8>,
}

impl Stretch {
    pub(super) fn new(code: &Shared<Code>) -> Result<Self, OutOfMemory> {
        let (mut marks, mut packed) = (Vec::new(), Vec::new());
        buffer::reserve(&mut marks, code.capacity)?;
        let blocks = code.capacity * code.order.slots().len();
        buffer::reserve(&mut packed, blocks * compact::MOST_BYTES + MOST_MCU_BYTES)?;
        let (code, piece, cursor) = (code.clone(), Piece::default(), Cursor::default());
        Ok(Self { code, piece, origin: 0, own_bytes: 0, cursor, marks, packed })
    }

    /// Makes room for a piece of so many bytes.
    pub(super) fn make_room(&mut self, bytes: usize) -> Result<(), OutOfMemory> {
        let missing = (bytes + size_of::<window::Bytes>()).saturating_sub(self.piece.bytes.len());
        buffer::reserve(&mut self.piece.bytes, missing)?;
        self.piece.bytes.resize(self.piece.bytes.len() + missing, 0);
        Ok(())
    }

    /// Says that the piece is new, and where it lies in the scan. It may go on past `span`.
    pub(super) fn begin(&mut self, span: &Range<u64>) {
        (self.origin, self.own_bytes) = (span.start, (span.end - span.start) as usize);
        self.cursor = Cursor::default();
        self.marks.clear();
    }

    /// The bytes and the MCUs that have been decoded.
    pub(super) fn progress(&self) -> [usize; 2] {
        [self.cursor.position / 8, self.marks.len()]
    }

    pub(super) fn decode(&mut self) {
        self.decode_to(8 * self.own_bytes);
    }

    /// Decodes the MCUs that begin before bit `end`, as far as there is room.
    fn decode_to(&mut self, end: usize) {
        let mut blocks = [[0; 64]; MAX_MCU_UNITS];
        while self.cursor.position < end
            && self.marks.len() < self.code.capacity
            && !self.cursor.is_exhausted
        {
            let Self { piece, cursor, packed, .. } = self;
            let restart = piece.restarts.get(cursor.restarts);
            let limit = 8 * restart.unwrap_or(&piece.len);
            if has_only_padding(&piece.bytes, cursor.position, limit) {
                (cursor.position, cursor.is_exhausted) = (limit, restart.is_none());
                (cursor.predictions, cursor.follows_restart) = ([0; _], true);
                cursor.restarts += 1;
                continue;
            }
            if packed.len() < cursor.packed_at + MOST_MCU_BYTES {
                packed.resize(packed.capacity().min(packed.len() + 4 * MOST_MCU_BYTES), 0);
            }
            on_tier!(self.code.tier, simd => self.decode_some(simd, end, limit, &mut blocks));
        }
    }

    /// Decodes at least one MCU, and stops at the latest at bit `end`, near the `limit` of the
    /// restart interval, at a fault, or where the room ends. `blocks` are blank, and stay so.
    #[inline(always)]
    fn decode_some<S: Simd>(&mut self, simd: S, end: usize, limit: usize, blocks: &mut [Block]) {
        let Self { code, piece, cursor, marks, packed, .. } = self;
        let (base, slots) = (cursor.position / 8, code.order.slots());
        let (Some(reader), Some(bytes)) =
            (code.decoder.block_reader(), piece.bytes[base..].first_chunk())
        else {
            return cursor.is_exhausted = true;
        };
        let mut bits = Bits::new(bytes, cursor.position % 8);
        let end = end.min(limit - 7).min(8 * (base + window::CAPACITY));
        let mut predictions = cursor.predictions;
        loop {
            let before = predictions;
            for (slot, block) in slots.iter().zip(&mut *blocks) {
                reader.read::<true>(&mut bits, &mut predictions, slot.member.into(), block);
            }
            let position = 8 * base + bits.position();
            let is_faulty = position > limit || bits.has_bad_code();
            marks.push(Mark {
                start: cursor.position as u32,
                end: if is_faulty { Mark::FAULTY } else { position as u32 },
                packed_at: cursor.packed_at as u32,
                before,
                follows_restart: std::mem::take(&mut cursor.follows_restart),
            });
            let mut at = cursor.packed_at;
            for block in &mut blocks[..slots.len()] {
                at += compact::pack(simd, block, &mut packed[at..].as_chunks_mut().0[0]);
            }
            (cursor.position, cursor.packed_at) = (position.min(limit), at);
            let is_full = marks.len() == code.capacity || packed.len() < at + MOST_MCU_BYTES;
            if is_faulty || position >= end || is_full {
                return cursor.predictions = predictions;
            }
        }
    }

    /// The MCU that begins at `place`, in bits of the scan's data. It is probably the `likely` one.
    pub(super) fn find(&self, place: u64, likely: usize) -> Option<usize> {
        let position = u32::try_from(place.checked_sub(8 * self.origin)?).ok()?;
        let is_there = |mcu: &usize| self.marks.get(*mcu).is_some_and(|it| it.start == position);
        let search = || Some(self.marks.partition_point(|it| it.start < position)).filter(is_there);
        Some(likely).filter(is_there).or_else(search)
    }

    /// Whether no MCU begins at `place` or after it.
    pub(super) fn ends_before(&self, place: u64) -> bool {
        self.marks.last().is_none_or(|mark| 8 * self.origin + u64::from(mark.start) < place)
    }

    /// The true predictions before `mcu`, if these are those after the one before.
    pub(super) fn predictions_at(&self, mcu: usize, predictions: Predictions) -> Predictions {
        if self.marks[mcu].follows_restart { [0; _] } else { predictions }
    }

    /// What the DC values lack from `anchor` up to the next restart.
    fn error(&self, anchor: Anchor) -> Predictions {
        let before = self.marks[anchor.mcu].before;
        std::array::from_fn(|member| anchor.predictions[member].wrapping_sub(before[member]))
    }

    /// Decodes on past its own bytes until it meets `next`, and passes the truth of `anchor` on.
    pub(super) fn link(&mut self, anchor: Anchor, next: &Self) -> Option<Anchor> {
        loop {
            let position = self.cursor.position;
            if let Some(mcu) = next.find(8 * self.origin + position as u64, 0) {
                let mut predictions = self.cursor.predictions;
                let has_restart = |marks: &[Mark]| marks.iter().any(|mark| mark.follows_restart);
                if self.cursor.restarts == 0 || !has_restart(&self.marks[anchor.mcu + 1..]) {
                    let errors = predictions.iter_mut().zip(self.error(anchor));
                    errors.for_each(|(value, error)| *value = value.wrapping_add(error));
                }
                return Some(Anchor { mcu, predictions: next.predictions_at(mcu, predictions) });
            }
            self.decode_to(position + 1);
            if self.cursor.position == position {
                return None;
            }
        }
    }

    /// Moves the window past up to `most` MCUs from `first`, as the serial decoder would, and counts
    /// them. None if the window's data is not what was decoded.
    ///
    /// An MCU's differences and coefficients follow from its bits alone, so this rests on no guess.
    pub(super) fn replay(&self, first: usize, most: usize, window: &mut Window) -> Option<usize> {
        let (start, ahead) = (self.marks[first].start, window.unread());
        let limit = start / 8 * 8 + 8 * ahead.len() as u32;
        let (mut end, mut count) = (start, 0);
        for mark in self.marks[first..].iter().take(most) {
            if mark.start != end || mark.end > limit || count > 0 && mark.follows_restart {
                break;
            }
            (end, count) = (mark.end, count + 1);
        }
        let bytes = &self.piece.bytes[start as usize / 8..end.div_ceil(8) as usize];
        (count == 0 || ahead.starts_with(bytes)).then(|| {
            window.skip((end - start) as usize);
            count
        })
    }

    /// Fills `target` with MCUs from `anchor` on, among which is no restart. Gives the predictions
    /// after them.
    pub(super) fn unpack(&self, anchor: Anchor, target: Target<i16>) -> Predictions {
        let (error, mut predictions) = (self.error(anchor), anchor.predictions);
        let mut rest = &self.packed[self.marks[anchor.mcu].packed_at as usize..];
        let blocks: &mut [Block] = cast_slice_mut(target.units);
        on_tier!(self.code.tier, simd => for mcu in target.mcus.clone() {
            for slot in target.slots {
                let member = usize::from(slot.member) % MAX_SCAN_COMPONENTS;
                let block = &mut blocks[slot.index(mcu)];
                rest = &rest[compact::unpack(simd, &rest.as_chunks().0[0], error[member], block)..];
                predictions[member] = block[0];
            }
        });
        predictions
    }

    /// The same for any MCUs. `note` is given the predictions before and after each.
    pub(super) fn unpack_across_restarts(
        &self,
        anchor: Anchor,
        target: Target<i16>,
        mut note: impl FnMut([Predictions; 2]),
    ) {
        let (Target { units, slots, mcus }, mut after) = (target, None);
        for (mcu, column) in (anchor.mcu..).zip(mcus) {
            let predictions = after.map_or(anchor.predictions, |it| self.predictions_at(mcu, it));
            let one = Target { units, slots, mcus: column..column + 1 };
            note([predictions, *after.insert(self.unpack(Anchor { mcu, predictions }, one))]);
        }
    }
}

/// Whether the bits from `position` to `limit` are none, or the ones that fill a byte.
fn has_only_padding(bytes: &[u8], position: usize, limit: usize) -> bool {
    let left = limit.saturating_sub(position);
    left == 0 || left < 8 && bytes[position / 8].trailing_ones() as usize >= left
}
