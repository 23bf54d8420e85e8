//! Tokens of refinement scans (T.81 G.1.2.1 and G.1.2.3).
//!
//! The count of a run of empty bands comes before their correction bits. So a run opens with a
//! token that is filled in when it closes, and until then everything from there on is held back.
//!
//! The loop visits only the coefficients that become nonzero. The correction bits of a block are
//! gathered into one word first. Counting the bits of its history between two such coefficients then
//! tells how many corrections go with the symbol, and the other places between them are its zeros.

use std::ops::Range;

use super::alphabet::{BARE_BITS, EMPTY_BANDS, SIXTEEN_ZEROS};
use super::batch::Batch;
use super::coefficients::LONGEST_EMPTY_RUN;
use crate::buffer::{self, OutOfMemory, Spares, recycle};
use crate::dsp::bits::{BitMover, BitTask};
use crate::dsp::blocks::{self, Refinement};
use crate::dsp::{Block, Tier};
use crate::jpeg::layout::Slot;
use crate::jpeg::script::Band;

/// libjpeg closes a run once it holds more correction bits than this: its buffer has room for 1,000,
/// and the next block may bring 63.
const MOST_HELD_BITS: u32 = 937;
/// Blocks whose masks are found together.
const GROUP: usize = 64;

#[derive(Clone, Copy, Default)]
struct Run {
    /// Where its first token is in the batch.
    start: usize,
    bands: u16,
    held_bits: u32,
}

impl Run {
    #[inline(always)]
    fn close(&mut self, batch: &mut Batch) {
        if self.bands > 0 {
            (batch.symbols[self.start], batch.extras[self.start]) =
                (EMPTY_BANDS << 4 | self.bands.ilog2() as u16, self.bands);
        }
        *self = Self::default();
    }
}

pub(super) struct Refiner {
    band: Band,
    run: Run,
    /// The symbols of the open run, and then their further bits, between batches.
    held: Vec<u16>,
}

recycle!(Refiner: held);

impl Refiner {
    pub(super) fn new(band: Band, spares: &mut Spares) -> Result<Self, OutOfMemory> {
        // A token holds at least one bit, and a block adds at most 64 to a run that is still open.
        let held = spares.vector(2 * (MOST_HELD_BITS as usize + 64))?;
        Ok(Self { band, run: Run::default(), held })
    }

    pub(super) fn fork(&self, spares: &mut Spares) -> Result<Self, OutOfMemory> {
        let mut held = Self::new(self.band, spares)?.held;
        buffer::extend(&mut held, &self.held)?;
        Ok(Self { held, ..*self })
    }

    /// Starts a batch with the open run.
    pub(super) fn resume(&mut self, batch: &mut Batch) {
        let (symbols, extras) = self.held.split_at(self.held.len() / 2);
        (self.run.start, batch.len) = (0, symbols.len());
        batch.symbols[..batch.len].copy_from_slice(symbols);
        batch.extras[..batch.len].copy_from_slice(extras);
    }

    /// Closes the open run, or takes it out of the batch.
    pub(super) fn complete(&mut self, batch: &mut Batch, closing: bool) -> Result<(), OutOfMemory> {
        self.held.clear();
        if closing {
            self.run.close(batch);
        } else if self.run.bands > 0 {
            buffer::extend(&mut self.held, &batch.symbols[self.run.start..batch.len])?;
            buffer::extend(&mut self.held, &batch.extras[self.run.start..batch.len])?;
            batch.len = self.run.start;
        }
        Ok(())
    }

    pub(super) fn take(
        &mut self,
        tier: Tier,
        blocks: &[Block],
        slots: &[Slot],
        mut mcus: Range<usize>,
        batch: &mut Batch,
    ) -> usize {
        if !self.band.has_ac() {
            while let Some(mcu) = (!batch.is_full()).then(|| mcus.next()).flatten() {
                let bits = slots.iter().fold(0, |bits, slot| {
                    bits << 1 | blocks[slot.index(mcu)][0] >> self.band.low_bit & 1
                });
                batch.push(BARE_BITS << 4 | slots.len() as u16, bits as u16);
            }
            return mcus.start;
        }
        let refinements = &mut [Refinement::default(); GROUP][..mcus.len().min(GROUP)];
        blocks::find_refinements(
            tier,
            &blocks[slots[0].index(mcus.start)..],
            1 << self.band.low_bit,
            refinements,
        );
        mcus.start
            + tier.move_bits(Group { band: self.band, run: &mut self.run, refinements, batch })
    }
}

struct Group<'a> {
    band: Band,
    run: &'a mut Run,
    refinements: &'a [Refinement],
    batch: &'a mut Batch,
}

impl BitTask for Group<'_> {
    /// How many blocks fitted.
    type Output = usize;

    #[inline(always)]
    fn run(self, mover: impl BitMover) -> usize {
        let Self { band, run: open, refinements, batch } = self;
        let (in_band, mut run, mut done) = (blocks::band_mask(band.start, band.end), *open, 0);
        while let Some(refinement) = refinements.get(done).filter(|_| !batch.is_full()) {
            let (history, mut fresh) = (refinement.history & in_band, refinement.fresh & in_band);
            let mut left = history.count_ones();
            // The correction bits still to be sent, from the top of the word.
            let mut corrections = mover.extract(refinement.corrected, history) << 1 << (63 - left);
            let mut k = u32::from(band.start);
            if fresh != 0 {
                run.close(batch);
            }
            while fresh != 0 {
                let position = fresh.leading_zeros();
                fresh ^= 1 << 63 >> position;
                let after = (history << position).count_ones();
                let mut passed = left - after;
                let mut zeros = position - k - passed;
                while zeros > 15 {
                    let rest = !history & in_band & u64::MAX >> k;
                    let next =
                        mover.select_from_top(rest, rest.count_ones(), 15).leading_zeros() + 1;
                    let among = next - k - 16;
                    put(batch, SIXTEEN_ZEROS, corrections, among);
                    (corrections, passed, zeros, k) =
                        (corrections << among, passed - among, zeros - 16, next);
                }
                let sign = refinement.positive << position & 1 << 63;
                put(batch, zeros as u16, sign | corrections >> 1, passed + 1);
                (corrections, left, k) = (corrections << passed, after, position + 1);
            }
            if k <= band.end.into() {
                if run.bands == 0 {
                    run.start = batch.len;
                    batch.len += 1;
                }
                put(batch, BARE_BITS, corrections, left);
                batch.len -= usize::from(left == 0);
                (run.bands, run.held_bits) = (run.bands + 1, run.held_bits + left);
                if run.bands == LONGEST_EMPTY_RUN as u16 || run.held_bits > MOST_HELD_BITS {
                    run.close(batch);
                }
            }
            done += 1;
        }
        *open = run;
        done
    }
}

/// A token of `class`, followed by the top `count` of `bits`.
#[inline(always)]
fn put(batch: &mut Batch, mut class: u16, mut bits: u64, mut count: u32) {
    while count > 15 {
        batch.push(class << 4 | 15, (bits >> 49) as u16);
        (class, bits, count) = (BARE_BITS, bits << 15, count - 15);
    }
    batch.push(class << 4 | count as u16, (bits >> 48 >> (16 - count)) as u16);
}
