//! Tokens of sequential scans (T.81 F.1.2) and of first progressive scans (G.1.2.1, G.1.2.2).
//!
//! Every symbol is made to look like a coefficient. A zero listed 16 places after its predecessor
//! has run 15 and size 0, which is the symbol for sixteen zeros; one listed right after the last
//! coefficient has run 0 and size 0, which is the end of the block. The entry before the band, the
//! head, holds the DC difference or the count of empty blocks before this one.

use std::ops::Range;

use super::Batch;
use super::alphabet::Alphabet;
use crate::dsp::tokens::{self, CompactTask, Compactor, LIST_LEN, LIST_ROOM, List};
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
}

impl Coefficients {
    pub(super) fn new(band: Band, alphabet: &Alphabet) -> Self {
        Self {
            band,
            tags: alphabet.slot_of_member.map(|slot| slot << 6),
            predictions: [0; _],
            empty_bands: 0,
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
        let in_band = u64::MAX << band.start & u64::MAX >> (63 - band.end);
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

/// Adds every sixteenth zero of each run that has a coefficient after it. `mask` has the head, which
/// lies outside `within`.
#[inline(always)]
fn with_long_runs(mut mask: u64, within: u64) -> u64 {
    let mut starts = !mask & within & u64::MAX >> mask.leading_zeros();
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
        let mut difference = |slot: &Slot, value: i16| {
            let member = usize::from(slot.member % 4);
            (
                state.tags[member],
                value.wrapping_sub(std::mem::replace(&mut state.predictions[member], value)),
            )
        };
        if band == Band::SEQUENTIAL {
            while let Some(mcu) = (lists.len < LIST_LEN).then(|| mcus.next()).flatten() {
                for slot in slots {
                    let block = &blocks[slot.index(mcu)];
                    let coded = compactor.significant(block, 0) | 1;
                    let end_of_block = (u64::MAX >> coded.leading_zeros()).wrapping_add(1);
                    let mask = with_long_runs(coded, !1) | end_of_block;
                    let (tag, head) = difference(slot, block[0]);
                    lists.write(compactor, block, mask, tag, head);
                    lists.len += mask.count_ones() as usize;
                }
            }
        } else if band.start == 0 {
            while let Some(mcu) = (lists.len < LIST_LEN).then(|| mcus.next()).flatten() {
                for slot in slots {
                    let (tag, head) = difference(slot, blocks[slot.index(mcu)][0] >> band.low_bit);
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
