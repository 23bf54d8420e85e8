//! Entropy-coded data without its stuffing, and the reader of its bits.
//!
//! Bytes are copied here ahead of use, never past a marker. So the decoding loops test for neither
//! 0xFF nor the end: they read zeros there, and an MCU that turns out to have done so is taken back.

use std::ops::Range;

use crate::buffer::{OutOfMemory, Spares, recycle};
use crate::dsp::prefetch::Prefetcher;
use crate::dsp::{Tier, stuffing};
use crate::jpeg::decode::stream::Stream;
use crate::jpeg::layout::{MAX_MCU_UNITS, Slot};

/// A power of two, so that a mask takes the place of a bounds check, and small enough to leave
/// the tables in the first-level cache.
const SIZE: usize = 1 << 13;
/// Data ends here at the latest. The zeros after it outlast the longest Huffman-coded MCU.
pub(super) const CAPACITY: usize = SIZE - 3072;

/// The most input that is taken before it is needed: a window of stuffed bytes, and a marker.
pub(crate) const MOST_READ_AHEAD: usize = 2 * CAPACITY + 2;

const LOW_WATER: usize = 512;

/// What the pixels of an ordinary MCU take at most.
const MCU_CACHE_LINES: usize = 16;

/// The smallest page of memory.
const PAGE: usize = 4096;

pub(super) type Bytes = [u8; SIZE + 8];

pub(in crate::jpeg::decode) struct Window {
    /// Zero from `end` on.
    bytes: Box<Bytes>,
    end: usize,
    /// The bytes of the scan that it has dropped.
    pub(super) origin: u64,
    /// In bits.
    position: usize,
    /// Where the first MCU that it still holds starts. None if that is the segment's first.
    first_mcu: Option<u8>,
    /// The fill bytes that have been dropped.
    fill: usize,
    /// A marker follows the data.
    closed: bool,
    /// The latest MCU needed more data than there is.
    short: bool,
    /// What was wrong with the latest MCU.
    pub(super) faults: Faults,
    /// Decoding waits on its own lookups and leaves the memory idle, so it fetches for the output.
    pub(in crate::jpeg::decode) prefetcher: Prefetcher,
}

recycle!(Window: bytes);

#[derive(Clone, Copy, Default)]
pub(super) struct Faults {
    pub(super) bad_codes: u32,
    /// It read past the marker.
    pub(super) overran: bool,
    /// It did so before its first bad code was complete.
    pub(super) overran_first: bool,
    /// The bytes that the window held from its start on.
    pub(super) bytes_ahead: usize,
}

/// The MCUs that have been read and that a window still holds.
pub(super) struct Past<'a> {
    pub(super) bits: Bits<'a>,
    /// They start the segment.
    pub(super) is_whole: bool,
    /// Where they end in `data`.
    pub(super) bit_count: usize,
    pub(super) data: &'a [u8],
}

impl Window {
    pub(in crate::jpeg::decode) fn new(spares: &mut Spares) -> Result<Self, OutOfMemory> {
        let bytes = spares.zeroed_box()?;
        Ok(Self {
            bytes,
            end: 0,
            origin: 0,
            position: 0,
            first_mcu: None,
            fill: 0,
            closed: false,
            short: false,
            faults: Faults::default(),
            prefetcher: Prefetcher::default(),
        })
    }

    pub(super) fn data(&self) -> &[u8] {
        &self.bytes[..self.end]
    }

    /// The data from the byte that has the next bit.
    pub(super) fn unread(&self) -> &[u8] {
        self.data().get(self.position / 8..).unwrap_or_default()
    }

    /// The next bit, counted from where `origin` is.
    pub(super) fn place(&self) -> u64 {
        8 * self.origin + self.position as u64
    }

    pub(super) fn skip(&mut self, bits: usize) {
        self.position += bits;
    }

    /// The bytes of input that have been taken, but that no bit has been read from.
    pub(super) fn unused_input(&self, stream: &Stream) -> usize {
        let unused = self.bytes.get(self.position.div_ceil(8)..self.end).unwrap_or_default();
        let stuffed = unused.iter().filter(|&&byte| byte == 0xFF).count();
        let marker = if stream.unread_marker != 0 { 2 } else { usize::from(stream.after_ff) };
        unused.len() + stuffed + self.fill + marker
    }

    /// Empties the window for the next segment, and returns how many bits were left in it.
    pub(super) fn clear(&mut self) -> isize {
        let unused = (8 * self.end) as isize - self.position as isize;
        self.bytes[..self.end].fill(0);
        self.first_mcu = None;
        (self.fill, self.origin) = (0, self.origin + self.end as u64);
        (self.end, self.position, self.closed, self.short) = (0, 0, false, false);
        unused
    }

    pub(super) fn past(&self) -> Past<'_> {
        Past {
            bits: Bits::new(&self.bytes, self.first_mcu.unwrap_or(0).into()),
            is_whole: self.first_mcu.is_none(),
            bit_count: self.position,
            data: &self.bytes[..self.end],
        }
    }

    /// Whether the segment's data is used up, so that only zeros can follow.
    pub(super) fn is_dry(&self) -> bool {
        self.closed && self.position >= 8 * self.end
    }

    /// Copies more of `input` in if little is left. False if an MCU is waiting for data in vain.
    pub(super) fn top_up(&mut self, tier: Tier, stream: &mut Stream, input: &mut &[u8]) -> bool {
        self.closed |= stream.unread_marker != 0;
        let start = (self.position / 8).min(self.end);
        if self.closed || !self.short && self.end - start >= LOW_WATER {
            return true;
        }
        if input.is_empty() {
            return !self.short;
        }
        self.bytes.copy_within(start..self.end, 0);
        if self.position > 0 {
            self.first_mcu = Some((self.position % 8) as u8);
        }
        self.origin += start as u64;
        let (dirty, kept) = (self.end, self.end - start);
        (self.end, self.position, self.short) = (kept, self.position - 8 * start, false);
        self.unstuff(tier, stream, input);
        self.bytes[self.end..dirty.max(self.end + stuffing::OVERRUN)].fill(0);
        // Only damaged arithmetic-coded data can fill the window with less than one MCU.
        self.closed = stream.unread_marker != 0 || kept == CAPACITY;
        true
    }

    fn unstuff(&mut self, tier: Tier, stream: &mut Stream, input: &mut &[u8]) {
        while self.end < CAPACITY && stream.unread_marker == 0 {
            if !stream.after_ff {
                let source = within_page(&input[..input.len().min(CAPACITY - self.end)]);
                let copied = stuffing::copy_until_ff(tier, source, &mut self.bytes[self.end..]);
                self.end += copied;
                *input = &input[copied..];
                if copied == source.len() {
                    if input.is_empty() {
                        return;
                    }
                    continue;
                }
            }
            let Some(&byte) = input.split_off_first() else { return };
            self.fill += usize::from(stream.after_ff && byte == 0xFF);
            stream.after_ff = byte == 0xFF;
            if byte == 0 {
                self.bytes[self.end] = 0xFF;
                self.end += 1;
            } else if byte != 0xFF {
                stream.unread_marker = byte;
            }
        }
    }

    /// Decodes MCUs until the data runs short or one is faulty, and returns the index of the next.
    ///
    /// `decode` changes only `state` and the units of its MCU, and reads at most `longest_unit`
    /// bits for each. It returns how many MCUs it has dealt with: one, or else a run of them that
    /// takes no bits.
    #[inline(always)]
    pub(super) fn run<State: Clone, Unit: Copy>(
        &mut self,
        state: &mut State,
        target: Target<Unit>,
        longest_unit: usize,
        decode: impl FnMut(&mut Bits, &mut State, &mut [Unit], usize) -> usize,
    ) -> usize {
        self.run_on(None, state, target, longest_unit, decode)
    }

    /// [`Window::run`]. If every unit starts as `blank`, taking an MCU back needs no copy of them.
    #[inline(always)]
    pub(super) fn run_on<State: Clone, Unit: Copy>(
        &mut self,
        blank: Option<Unit>,
        state: &mut State,
        target: Target<Unit>,
        longest_unit: usize,
        mut decode: impl FnMut(&mut Bits, &mut State, &mut [Unit], usize) -> usize,
    ) -> usize {
        let Target { units, slots, mcus } = target;
        let limit = 8 * self.end;
        let sure =
            if self.closed { usize::MAX } else { limit.saturating_sub(longest_unit * slots.len()) };
        let mut bits = Bits::new(&self.bytes, self.position);
        let mut backup = None;
        let (mut start, mut mcu) = (self.position, mcus.start);
        while mcu < mcus.end {
            let earlier = blank.map(|blank| (state.clone(), blank));
            if blank.is_none() && start >= sure {
                save(&mut backup, state, units, slots, mcu);
            }
            if blank.is_some() {
                self.prefetcher.advance(MCU_CACHE_LINES);
            }
            let next = mcu + decode(&mut bits, state, units, mcu);
            let position = bits.position();
            if position > limit && !self.closed {
                if let Some((earlier, blank)) = earlier {
                    *state = earlier;
                    slots.iter().for_each(|slot| units[slot.index(mcu)] = blank);
                } else if let Some((saved_state, saved_units)) = backup {
                    *state = saved_state;
                    slots
                        .iter()
                        .zip(saved_units)
                        .for_each(|(slot, unit)| units[slot.index(mcu)] = unit);
                }
                (self.position, self.short) = (start, true);
                return mcu;
            }
            if position > limit || bits.bad_codes != 0 {
                self.faults = Faults {
                    bad_codes: bits.bad_codes,
                    overran: position > limit,
                    overran_first: bits.first_bad_end > limit,
                    bytes_ahead: self.end.saturating_sub(start / 8),
                };
                self.position = position.min(limit + 32);
                return next;
            }
            (start, mcu) = (position, next);
        }
        self.position = start;
        mcus.end
    }
}

/// The start of `input`. Some programs overstate that, and its last marker may end a page. So no
/// vector is loaded across the end of one.
#[inline]
pub(super) fn within_page(input: &[u8]) -> &[u8] {
    &input[..input.len().min(PAGE - input.as_ptr().addr() % PAGE)]
}

#[inline(never)]
fn save<State: Clone, Unit: Copy>(
    backup: &mut Option<(State, [Unit; MAX_MCU_UNITS])>,
    state: &State,
    units: &[Unit],
    slots: &[Slot],
    mcu: usize,
) {
    let (saved_state, saved_units) = backup.get_or_insert_with(|| (state.clone(), [units[0]; _]));
    saved_state.clone_from(state);
    slots.iter().zip(saved_units).for_each(|(slot, unit)| *unit = units[slot.index(mcu)]);
}

/// Where a run of MCUs goes.
pub(super) struct Target<'a, Unit> {
    pub(super) units: &'a mut [Unit],
    pub(super) slots: &'a [Slot],
    pub(super) mcus: Range<usize>,
}

/// Reads bits from the top of a word. After [`Bits::refill`] all 64 are valid, and 56 may be used.
#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    bytes: &'a Bytes,
    pub(super) word: u64,
    /// The bits of `word` that come from before byte `next`.
    count: u32,
    next: usize,
    bad_codes: u32,
    first_bad_end: usize,
}

impl<'a> Bits<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a Bytes, position: usize) -> Self {
        let mut bits =
            Self { bytes, word: 0, count: 0, next: position / 8, bad_codes: 0, first_bad_end: 0 };
        bits.refill();
        bits.skip(position as u32 % 8);
        bits
    }

    #[inline(always)]
    pub(super) fn position(&self) -> usize {
        8 * self.next - self.count as usize
    }

    #[inline(always)]
    pub(super) fn has_bad_code(&self) -> bool {
        self.bad_codes != 0
    }

    /// It has no branch. The next eight bytes are put right under the bits that are left, and the
    /// position advances by as many whole bytes as fitted. That leaves 56 to 63 bits, whose count has
    /// the same low three bits as before. The rest of the last byte is put in again next time.
    #[inline(always)]
    pub(super) fn refill(&mut self) {
        let at = self.next % SIZE;
        let bytes = std::array::from_fn(|index| self.bytes[at + index]);
        self.word |= u64::from_be_bytes(bytes).wrapping_shr(self.count);
        self.next += (self.count as usize ^ 63) / 8;
        self.count |= 56;
    }

    #[inline(always)]
    pub(super) fn skip(&mut self, count: u32) {
        self.word = self.word.wrapping_shl(count);
        self.count -= count;
    }

    /// Takes up to 56 bits that a refill has made ready.
    #[inline(always)]
    pub(super) fn take(&mut self, count: u32) -> u64 {
        let value = top_bits(self.word, count);
        self.skip(count);
        value
    }

    /// [`Bits::take`], for a count that is not 0.
    #[inline(always)]
    pub(super) fn take_some(&mut self, count: u32) -> u64 {
        let value = self.word.wrapping_shr(count.wrapping_neg());
        self.skip(count);
        value
    }

    /// Undoes taking `count` bits from `word`, with no refill since.
    #[inline(always)]
    pub(super) fn give_back(&mut self, word: u64, count: u32) {
        (self.word, self.count) = (word, self.count + count);
    }

    /// Notes a code of `length` bits, from here on, that means nothing.
    #[inline(always)]
    pub(super) fn note_bad_code(&mut self, length: u32) {
        if self.bad_codes == 0 {
            self.first_bad_end = self.position() + length as usize;
        }
        self.bad_codes += 1;
    }
}

/// The top `count` bits of `word`, for 0 to 63.
#[inline(always)]
pub(super) fn top_bits(word: u64, count: u32) -> u64 {
    (word >> 1).wrapping_shr(!count)
}
