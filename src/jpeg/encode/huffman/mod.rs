//! Huffman coding, in three steps that meet in a stream of tokens.
//!
//! A token is an index into the scan's [`Alphabet`] and up to 15 further bits. A [`Tokenizer`]
//! makes tokens of a row; [`Counts`] makes optimal tables of them; an [`Emitter`] makes bytes.

mod alphabet;
mod codebook;
mod coefficients;
mod emit;
mod lossless;
mod optimal;
mod refinement;

use std::ops::Range;

pub(super) use alphabet::Alphabet;
use alphabet::RESTART;
pub(super) use codebook::Codebook;
use coefficients::Coefficients;
pub(super) use emit::Emitter;
use lossless::Lossless;
pub(super) use optimal::Counts;
use refinement::Refiner;

use super::plan::Plan;
use super::row::as_blocks;
use super::walk::{Stage, Walk};
use crate::buffer::{OutOfMemory, Recycle, Spares, recycle};
use crate::dsp::Tier;
use crate::dsp::tokens::{LIST_LEN, LIST_ROOM};
use crate::jpeg::Error;
use crate::jpeg::layout::Slot;
use crate::jpeg::script::ScanSpec;

#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub(super) symbols: &'a [u16],
    pub(super) extras: &'a [u16],
}

/// Where tokens go, a batch at a time.
pub(super) type Consumer<'a> = &'a mut dyn FnMut(Tokens) -> Result<(), Error>;

/// The batch of tokens being made. All scans share it.
pub(super) struct Batch {
    values: Box<[i16; LIST_ROOM]>,
    tags: Box<[u8; LIST_ROOM]>,
    symbols: Box<[u16; LIST_ROOM]>,
    extras: Box<[u16; LIST_ROOM]>,
    len: usize,
}

recycle!(Batch: values, tags, symbols, extras);

impl Batch {
    pub(super) fn new(spares: &mut Spares) -> Result<Self, OutOfMemory> {
        Ok(Self {
            values: spares.zeroed_box()?,
            tags: spares.zeroed_box()?,
            symbols: spares.zeroed_box()?,
            extras: spares.zeroed_box()?,
            len: 0,
        })
    }

    fn is_full(&self) -> bool {
        self.len >= LIST_LEN
    }

    #[inline(always)]
    fn push(&mut self, symbol: u16, extra: u16) {
        (self.symbols[self.len], self.extras[self.len]) = (symbol, extra);
        self.len += 1;
    }
}

enum Kind {
    Coefficients(Coefficients),
    Refiner(Refiner),
    Lossless(Lossless),
}

/// Turns the rows of one scan into tokens.
pub(super) struct Tokenizer {
    walk: Walk,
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
        Ok(Self { walk, kind })
    }

    /// Another that goes on from the same place.
    pub(super) fn fork(&self, spares: &mut Spares) -> Result<Self, OutOfMemory> {
        let kind = match &self.kind {
            Kind::Coefficients(coefficients) => Kind::Coefficients(*coefficients),
            Kind::Refiner(refiner) => Kind::Refiner(refiner.fork(spares)?),
            Kind::Lossless(lossless) => Kind::Lossless(lossless.fork(spares)?),
        };
        Ok(Self { walk: self.walk, kind })
    }

    /// Tokenizes row `row`. The scan's `last` row also ends any run of empty blocks.
    pub(super) fn row(
        &mut self,
        tier: Tier,
        row: usize,
        last: bool,
        words: &[u16],
        batch: &mut Batch,
        consume: Consumer,
    ) -> Result<(), Error> {
        let kind = &mut self.kind;
        kind.begin(batch);
        self.walk.row(row, |stage| match stage {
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
        kind.deliver(tier, batch, if last { Ending::Scan } else { Ending::Pause }, consume)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Pause,
    Restart,
    Scan,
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
