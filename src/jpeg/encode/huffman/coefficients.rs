//! Tokens of sequential scans (T.81 F.1.2) and of first progressive scans (G.1.2.1, G.1.2.2).
//!
//! Every symbol is made to look like a coefficient. A zero listed 16 places after its predecessor
//! has run 15 and size 0, which is the symbol for sixteen zeros; one listed right after the last
//! coefficient has run 0 and size 0, which is the end of the block. The entry before the band, the
//! head, holds the DC difference or the count of empty blocks before this one.

use std::ops::Range;

use super::alphabet::Alphabet;
use super::batch::Batch;
use crate::dsp::tokens::{
    self, CompactTask, Compactor, GROUP_BLOCKS, HEAD, LIST_LEN, LIST_ROOM, List,
};
use crate::dsp::{Block, Tier};
use crate::jpeg::layout::Slot;
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS};

pub(super) const LONGEST_EMPTY_RUN: i16 = i16::MAX;

#[derive(Clone, Copy)]
pub(super) struct Coefficients {
    band: Band,
    tags: [u8; MAX_SCAN_COMPONENTS],
    predictions: [i16; MAX_SCAN_COMPONENTS],
    empty_bands: i16,
    /// Whether a value of 15 bits, less the point transform, may have a code.
    codes_largest_values: bool,
}

impl Coefficients {
    pub(super) fn new(band: Band, alphabet: &Alphabet) -> Self {
        Self {
            band,
            tags: alphabet.slot_of_member.map(|slot| slot << 6),
            predictions: [0; _],
            empty_bands: 0,
            codes_largest_values: alphabet.largest_ac() + 1 + u16::from(band.low_bit) >= 15,
        }
    }

    fn head_position(&self) -> u8 {
        self.band.start.saturating_sub(1)
    }

    pub(super) fn take(
        &mut self,
        tier: Tier,
        blocks: &[Block],
        slots: &[Slot],
        mcus: Range<usize>,
        batch: &mut Batch,
    ) -> usize {
        let lists = Lists { values: &mut batch.values, tags: &mut batch.tags, len: batch.len };
        let next;
        (next, batch.len) = tier.compact(Listing { state: self, blocks, slots, mcus, lists });
        next
    }

    /// The tag of a block in `slot`, and the difference of its DC `value` from the one before.
    #[inline(always)]
    fn head(&mut self, slot: &Slot, value: i16) -> (u8, i16) {
        let member = usize::from(slot.member % 4);
        let before = std::mem::replace(&mut self.predictions[member], value);
        (self.tags[member], value.wrapping_sub(before))
    }

    /// Lists up to 64 blocks of an AC scan, until the list is full, and counts them.
    ///
    /// Most blocks are empty, and a branch on that would often be mispredicted. So one loop notes
    /// the others in the bits of a word, and a second visits only those.
    #[inline(always)]
    fn list_bands(
        &mut self,
        compactor: impl Compactor,
        blocks: &[Block],
        lists: &mut Lists,
    ) -> usize {
        let (band, head_position) = (self.band, self.head_position());
        let in_band = in_band(band);
        let (mut masks, mut occupied) = ([0; 64], 0_u64);
        for (mask, block) in masks.iter_mut().zip(blocks).rev() {
            *mask = compactor.significant(block, band.low_bit) & in_band;
            occupied = 2 * occupied + u64::from(*mask != 0);
        }
        let (mut empty_bands, mut done) = (self.empty_bands as usize, 0);
        loop {
            let next = blocks.len().min(occupied.trailing_zeros() as usize);
            (empty_bands, done) = (empty_bands + next - done, next);
            if let Some(rest) = empty_bands.checked_sub(LONGEST_EMPTY_RUN as usize) {
                lists.push_head(head_position, LONGEST_EMPTY_RUN);
                empty_bands = rest;
            }
            let Some(block) = blocks.get(next).filter(|_| lists.len < LIST_LEN) else { break };
            let coded = masks[next % 64];
            let mask = with_long_runs(coded | 1 << head_position, in_band);
            lists.write(compactor, block, mask, 0, empty_bands as i16);
            lists.len += mask.count_ones() as usize;
            (empty_bands, done) = (usize::from(coded >> band.end == 0), next + 1);
            occupied &= occupied - 1;
        }
        self.empty_bands = empty_bands as i16;
        done
    }

    /// Turns the list into tokens. `closing` first ends the run of empty blocks, and all prediction.
    pub(super) fn complete(&mut self, tier: Tier, batch: &mut Batch, closing: bool) {
        let mut lists = Lists { values: &mut batch.values, tags: &mut batch.tags, len: batch.len };
        if closing {
            if self.empty_bands > 0 {
                lists.push_head(self.head_position(), self.empty_bands);
            }
            (self.predictions, self.empty_bands, batch.len) = ([0; _], 0, lists.len);
        }
        let list = List {
            values: &batch.values,
            tags: &batch.tags,
            len: batch.len,
            head_position: self.head_position(),
            shift: self.band.low_bit,
        };
        tokens::form(tier, &list, &mut batch.symbols, &mut batch.extras);
        if self.codes_largest_values && batch.values[..batch.len].contains(&i16::MIN) {
            restore_least_values(batch, self.band.low_bit);
        }
    }
}

/// [`tokens::form`] takes -32768 for -32767, which has one bit fewer and so may pass for a good value.
#[cold]
fn restore_least_values(batch: &mut Batch, shift: u8) {
    for index in (0..batch.len).filter(|&index| batch.values[index] == i16::MIN) {
        // An AC symbol has no room for a size of 16, and 15 is already too large for it.
        if shift > 0 || batch.symbols[index] & HEAD != 0 {
            batch.symbols[index] += 1;
            (_, batch.extras[index]) = tokens::size_and_bits(0x8000 >> shift, true);
        }
    }
}

struct Lists<'a> {
    values: &'a mut [i16; LIST_ROOM],
    tags: &'a mut [u8; LIST_ROOM],
    len: usize,
}

impl Lists<'_> {
    #[inline(always)]
    fn push_head(&mut self, tag: u8, value: i16) {
        (self.values[self.len], self.tags[self.len + 1]) = (value, tag);
        self.len += 1;
    }

    /// Writes the coefficients in `mask`, with `head` in place of the first, and does not count them.
    #[inline(always)]
    fn write(&mut self, compactor: impl Compactor, block: &Block, mask: u64, tag: u8, head: i16) {
        let at = self.len.min(LIST_ROOM - 65);
        if let (Some(values), Some(tags)) =
            (self.values[at..].first_chunk_mut(), self.tags[at + 1..].first_chunk_mut())
        {
            compactor.compact(block, mask, tag, values, tags);
            values[0] = head;
        }
    }
}

/// The mask of a band's coefficients.
#[inline(always)]
pub(super) fn in_band(band: Band) -> u64 {
    u64::MAX << band.start & u64::MAX >> (63 - band.end)
}

/// Adds every sixteenth zero of each run that has a coefficient after it. `mask` has the head, which
/// lies outside `within`.
#[inline(always)]
fn with_long_runs(mut mask: u64, within: u64) -> u64 {
    let mut starts = !mask & within & u64::MAX >> mask.leading_zeros();
    // Each step doubles the zeros that a bit needs from itself on, up to sixteen.
    // No run can go round, past the head, and unlike a shift a rotation keeps its operand.
    for shift in [1, 2, 4, 8] {
        starts &= starts.rotate_right(shift);
    }
    while starts != 0 {
        let sixteenth = (starts & starts.wrapping_neg()) << 15;
        mask |= sixteenth;
        starts &= !(sixteenth | (sixteenth - 1));
    }
    mask
}

/// A few MCUs of a sequential scan.
///
/// A block's mask takes long to find, and copying its coefficients branches on it. So the masks of
/// the whole group are found first: a wrong guess at a branch is then noticed at once. It also lets
/// vectors find where the blocks end.
struct Group<'a> {
    blocks: [&'a Block; GROUP_BLOCKS],
    masks: [u64; GROUP_BLOCKS],
    tags: [u8; GROUP_BLOCKS],
    heads: [i16; GROUP_BLOCKS],
    len: usize,
}

impl<'a> Group<'a> {
    #[inline(always)]
    fn push(&mut self, block: &'a Block, mask: u64, (tag, head): (u8, i16)) {
        (self.blocks[self.len], self.masks[self.len]) = (block, mask);
        (self.tags[self.len], self.heads[self.len]) = (tag, head);
        self.len += 1;
    }

    #[inline(always)]
    fn list(&mut self, compactor: impl Compactor, lists: &mut Lists) {
        let mut gaps = [0; GROUP_BLOCKS];
        for (mask, gaps) in self.masks.iter_mut().zip(&mut gaps) {
            // Each coefficient covers the 15 places before it, and then all of them. What only the
            // second covers is part of a long run, and the place after that is the end of the block.
            let spread = |mask: u64, shift: u32| mask | mask >> shift;
            let near = [1, 2, 4, 8].into_iter().fold(*mask | 1, spread);
            let all = spread(spread(near, 16), 32);
            (*mask, *gaps) = (*mask | 1 | all.wrapping_add(1), all ^ near);
        }
        for (index, &gaps) in gaps[..self.len.min(GROUP_BLOCKS)].iter().enumerate() {
            let (mut mask, tag, head) = (self.masks[index], self.tags[index], self.heads[index]);
            if gaps != 0 {
                mask = with_long_runs(mask, !1);
            }
            lists.write(compactor, self.blocks[index], mask, tag, head);
            lists.len += mask.count_ones() as usize;
        }
    }
}

struct Listing<'a> {
    state: &'a mut Coefficients,
    blocks: &'a [Block],
    slots: &'a [Slot],
    mcus: Range<usize>,
    lists: Lists<'a>,
}

impl CompactTask for Listing<'_> {
    /// The next MCU, and the length of the list.
    type Output = (usize, usize);

    #[inline(always)]
    fn run(self, compactor: impl Compactor) -> Self::Output {
        let Self { state, blocks, slots, mut mcus, mut lists } = self;
        let band = state.band;
        if band == Band::SEQUENTIAL {
            let Some(filler) = blocks.first() else { return (mcus.end, lists.len) };
            let mut group =
                Group { blocks: [filler; _], masks: [0; _], tags: [0; _], heads: [0; _], len: 0 };
            let most = GROUP_BLOCKS / slots.len();
            while lists.len < LIST_LEN && !mcus.is_empty() {
                let taken = mcus.start..mcus.end.min(mcus.start + most);
                (mcus.start, group.len) = (taken.end, 0);
                for mcu in taken {
                    for slot in slots {
                        let block = &blocks[slot.index(mcu)];
                        group.push(block, compactor.nonzero(block), state.head(slot, block[0]));
                    }
                }
                group.list(compactor, &mut lists);
            }
        } else if band.start == 0 {
            while let Some(mcu) = (lists.len < LIST_LEN).then(|| mcus.next()).flatten() {
                for slot in slots {
                    let (tag, head) = state.head(slot, blocks[slot.index(mcu)][0] >> band.low_bit);
                    lists.push_head(tag, head);
                }
            }
        } else {
            while lists.len < LIST_LEN && !mcus.is_empty() {
                let blocks = &blocks[slots[0].index(mcus.start)..][..mcus.len().min(64)];
                mcus.start += state.list_bands(compactor, blocks, &mut lists);
            }
        }
        (mcus.start, lists.len)
    }
}
