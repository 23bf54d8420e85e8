//! Huffman coding, in three steps that meet in a stream of tokens.
//!
//! A token is an index into the scan's [`Alphabet`] and up to 15 further bits. A [`Tokenizer`]
//! makes tokens of a row; [`Counts`] makes optimal tables of them; an [`Emitter`] makes bytes.

mod alphabet;
mod batch;
mod codebook;
mod coefficients;
mod emit;
mod lossless;
mod optimal;
mod refinement;

use std::ops::Range;

pub(super) use alphabet::Alphabet;
use alphabet::RESTART;
pub(super) use batch::{Batch, Tokens};
pub(super) use codebook::Codebook;
use coefficients::{Coefficients, in_band};
pub(super) use emit::{Draft, Emitter};
use lossless::Lossless;
pub(super) use optimal::Counts;
use refinement::Refiner;

use super::plan::Plan;
use super::row::as_blocks;
use super::walk::{Stage, WHOLE, Walk};
use crate::buffer::{OutOfMemory, Recycle, Spares};
use crate::dsp::Tier;
use crate::dsp::tokens::{CompactTask, Compactor};
use crate::jpeg::Error;
use crate::jpeg::layout::Slot;
use crate::jpeg::script::{Band, ScanSpec};

/// A row of MCUs to make tokens of.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) tier: Tier,
    pub(super) row: usize,
    pub(super) words: &'a [u16],
}

/// Where tokens go, a batch at a time.
pub(super) type Consumer<'a> = &'a mut dyn FnMut(Tokens) -> Result<(), Error>;

enum Kind {
    Coefficients(Coefficients),
    Refiner(Refiner),
    Lossless(Lossless),
}

/// Turns the rows of one scan into tokens.
pub(super) struct Tokenizer {
    walk: Walk,
    band: Band,
    kind: Kind,
}

impl Recycle for Tokenizer {
    fn return_to(self, spares: &mut Spares) {
        match self.kind {
            Kind::Coefficients(_) => {}
            Kind::Refiner(refiner) => refiner.return_to(spares),
            Kind::Lossless(lossless) => lossless.return_to(spares),
        }
    }
}

impl Tokenizer {
    pub(super) fn new(
        plan: &Plan,
        scan: &ScanSpec,
        alphabet: &Alphabet,
        walk: Walk,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        let kind = if plan.frame.is_lossless() {
            Kind::Lossless(Lossless::new(&plan.frame, scan, alphabet, spares)?)
        } else if scan.band.is_refinement() {
            Kind::Refiner(Refiner::new(scan.band, spares)?)
        } else {
            Kind::Coefficients(Coefficients::new(scan.band, alphabet))
        };
        Ok(Self { walk, band: scan.band, kind })
    }

    /// Another that goes on from the same place.
    pub(super) fn fork(&self, spares: &mut Spares) -> Result<Self, OutOfMemory> {
        let kind = match &self.kind {
            Kind::Coefficients(coefficients) => Kind::Coefficients(*coefficients),
            Kind::Refiner(refiner) => Kind::Refiner(refiner.fork(spares)?),
            Kind::Lossless(lossless) => Kind::Lossless(lossless.fork(spares)?),
        };
        Ok(Self { kind, ..*self })
    }

    pub(super) fn row(
        &mut self,
        source: Source,
        batch: &mut Batch,
        consume: Consumer,
    ) -> Result<(), Error> {
        self.mcus(source, WHOLE, self.is_last(source), batch, consume)
    }

    fn is_last(&self, source: Source) -> bool {
        self.walk.order.lines_in(source.row + 1) == 0
    }

    /// Takes a row of a DCT scan without knowing the rows above, from its `seam` on: the first MCU
    /// whose tokens they do not decide. It must have no run of empty blocks open.
    ///
    /// Where DC values are predicted that is the second MCU. In the other scans it is the first
    /// block with a coefficient to send, which ends any run of empty blocks. There may be none.
    pub(super) fn after_seam(
        &mut self,
        source: Source,
        batch: &mut Batch,
        seam: &mut Option<usize>,
        consume: Consumer,
    ) -> Result<(), Error> {
        *seam = if self.band.start == 0 {
            Some(1)
        } else {
            source.tier.compact(FirstToSend(self, source))
        };
        let Some(seam) = *seam else { return Ok(()) };
        if self.band.start == 0 {
            self.mcus(source, 0..seam, false, batch, &mut |_| Ok(()))?;
        }
        self.mcus(source, seam..WHOLE.end, self.is_last(source), batch, consume)
    }

    /// Takes the MCUs that `ahead` left in [`Tokenizer::after_seam`], and then changes places with it.
    pub(super) fn up_to_seam(
        &mut self,
        source: Source,
        batch: &mut Batch,
        (ahead, seam): (&mut Self, Option<usize>),
        consume: Consumer,
    ) -> Result<(), Error> {
        let Some(seam) = seam else { return self.row(source, batch, consume) };
        self.mcus(source, 0..seam, true, batch, consume)?;
        std::mem::swap(&mut self.kind, &mut ahead.kind);
        Ok(())
    }

    /// Takes the row's MCUs `within` a range. `closing` then ends any run of empty blocks.
    fn mcus(
        &mut self,
        Source { tier, row, words }: Source,
        within: Range<usize>,
        closing: bool,
        batch: &mut Batch,
        consume: Consumer,
    ) -> Result<(), Error> {
        let kind = &mut self.kind;
        kind.begin(batch);
        self.walk.row(row, within, |stage| match stage {
            Stage::Restart => kind.deliver(tier, batch, Ending::Restart, consume),
            Stage::Run(slots, mut mcus) => {
                while !mcus.is_empty() {
                    if batch.is_full() {
                        kind.deliver(tier, batch, Ending::Pause, consume)?;
                    }
                    mcus.start = kind.take(tier, words, slots, mcus.clone(), batch);
                }
                Ok(())
            }
        })?;
        kind.deliver(tier, batch, if closing { Ending::Close } else { Ending::Pause }, consume)
    }
}

/// Finds the first block of an AC scan's row in which a coefficient becomes nonzero.
struct FirstToSend<'a>(&'a Tokenizer, Source<'a>);

impl CompactTask for FirstToSend<'_> {
    type Output = Option<usize>;

    #[inline(always)]
    fn run(self, compactor: impl Compactor) -> Option<usize> {
        let Self(Tokenizer { band, walk: Walk { order, .. }, .. }, Source { row, words, .. }) =
            self;
        for line in 0..order.lines_in(row) {
            let blocks = &as_blocks(words)[order.slots_at(line)[0].index(0)..];
            for (x, block) in blocks[..order.mcus_across].iter().enumerate() {
                let mut fresh = compactor.significant(block, band.low_bit) & in_band(*band);
                if fresh != 0 && band.is_refinement() {
                    fresh &= !compactor.significant(block, band.high_bit);
                }
                if fresh != 0 {
                    return Some(line * order.mcus_across + x);
                }
            }
        }
        None
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Pause,
    Restart,
    Close,
}

impl Kind {
    fn begin(&mut self, batch: &mut Batch) {
        batch.len = 0;
        if let Self::Refiner(refiner) = self {
            refiner.resume(batch);
        }
    }

    /// Takes MCUs until the batch is full, and returns the index of the next.
    fn take(
        &mut self,
        tier: Tier,
        words: &[u16],
        slots: &[Slot],
        mcus: Range<usize>,
        batch: &mut Batch,
    ) -> usize {
        match self {
            Self::Coefficients(coefficients) => {
                coefficients.take(tier, as_blocks(words), slots, mcus, batch)
            }
            Self::Refiner(refiner) => refiner.take(tier, as_blocks(words), slots, mcus, batch),
            Self::Lossless(lossless) => lossless.take(tier, words, slots, mcus, batch),
        }
    }

    fn deliver(
        &mut self,
        tier: Tier,
        batch: &mut Batch,
        ending: Ending,
        consume: Consumer,
    ) -> Result<(), Error> {
        let closing = ending != Ending::Pause;
        match self {
            Self::Coefficients(coefficients) => coefficients.complete(tier, batch, closing),
            Self::Refiner(refiner) => refiner.complete(batch, closing)?,
            Self::Lossless(lossless) if closing => lossless.restart(),
            Self::Lossless(_) => {}
        }
        if ending == Ending::Restart {
            batch.push(RESTART, 0);
        }
        if batch.len > 0 {
            consume(Tokens {
                symbols: &batch.symbols[..batch.len],
                extras: &batch.extras[..batch.len],
            })?;
        }
        self.begin(batch);
        Ok(())
    }
}
