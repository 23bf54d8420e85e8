//! Tokens of lossless scans (T.81 H.1.2). Every component has one sample in an MCU.

use std::ops::Range;

use bytemuck::cast_slice;

use super::alphabet::Alphabet;
use super::batch::Batch;
use crate::buffer::{OutOfMemory, Spares, recycle};
use crate::dsp::Tier;
use crate::dsp::tokens::{self, HEAD, LIST_LEN, SLOT_SHIFT};
use crate::jpeg::frame::Frame;
use crate::jpeg::layout::Slot;
use crate::jpeg::predictor::{self, Above};
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS, ScanSpec};

pub(super) struct Lossless {
    band: Band,
    precision: u8,
    width: usize,
    heads: [u16; MAX_SCAN_COMPONENTS],
    /// The current line of one member, then each member's previous line and its differences.
    lines: Vec<u16>,
    has_line_above: bool,
}

recycle!(Lossless: lines);

impl Lossless {
    pub(super) fn new(
        frame: &Frame,
        scan: &ScanSpec,
        alphabet: &Alphabet,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        let width = frame.width as usize;
        let lines = spares.zeroed((1 + 2 * usize::from(scan.component_count)) * width)?;
        let heads = alphabet.slot_of_member.map(|slot| u16::from(slot) << SLOT_SHIFT | HEAD);
        Ok(Self {
            band: scan.band,
            precision: frame.precision,
            width,
            heads,
            lines,
            has_line_above: false,
        })
    }

    pub(super) fn fork(&self, spares: &mut Spares) -> Result<Self, OutOfMemory> {
        let mut lines = spares.vector(self.lines.len())?;
        lines.extend_from_slice(&self.lines);
        Ok(Self { lines, ..*self })
    }

    pub(super) fn restart(&mut self) {
        self.has_line_above = false;
    }

    pub(super) fn take(
        &mut self,
        tier: Tier,
        words: &[u16],
        slots: &[Slot],
        mcus: Range<usize>,
        batch: &mut Batch,
    ) -> usize {
        tier.compile_for(
            #[inline(always)]
            || {
                if mcus.start == 0 {
                    self.predict(words, slots);
                }
                let count = mcus.len().min((LIST_LEN - batch.len).div_ceil(slots.len()));
                let range = batch.len..batch.len + count * slots.len();
                let (symbols, extras) =
                    (&mut batch.symbols[range.clone()], &mut batch.extras[range.clone()]);
                match slots.len() {
                    1 => self.interleave::<1>(mcus.start, symbols, extras),
                    2 => self.interleave::<2>(mcus.start, symbols, extras),
                    3 => self.interleave::<3>(mcus.start, symbols, extras),
                    _ => self.interleave::<4>(mcus.start, symbols, extras),
                }
                for (symbol, extra) in symbols.iter_mut().zip(extras) {
                    let (size, bits) =
                        tokens::size_and_bits((*extra as i16).unsigned_abs(), (*extra as i16) < 0);
                    // Size 16 stands for 32768 by itself (H.1.2.2).
                    (*symbol, *extra) = (*symbol | size, if size == 16 { 0 } else { bits });
                }
                batch.len = range.end;
                mcus.start + count
            },
        )
    }

    /// Starts each token with its member's head and its difference.
    #[inline(always)]
    fn interleave<const MEMBERS: usize>(
        &self,
        first: usize,
        symbols: &mut [u16],
        extras: &mut [u16],
    ) {
        let (symbols, extras) =
            (symbols.as_chunks_mut::<MEMBERS>().0, extras.as_chunks_mut::<MEMBERS>().0);
        let differences: [_; MEMBERS] = std::array::from_fn(|member| {
            &self.lines[(2 + 2 * member) * self.width + first..][..extras.len()]
        });
        symbols.fill(std::array::from_fn(|member| self.heads[member]));
        for (x, extras) in extras.iter_mut().enumerate() {
            *extras = differences.map(|line| line[x]);
        }
    }

    #[inline(always)]
    fn predict(&mut self, words: &[u16], slots: &[Slot]) {
        let (line, members) = self.lines.split_at_mut(self.width);
        let shift = self.band.low_bit % 16;
        for (slot, member) in slots.iter().zip(members.chunks_exact_mut(2 * self.width)) {
            if self.precision <= 8 {
                let bytes: &[u8] = &cast_slice(words)[slot.index(0)..];
                line.iter_mut()
                    .zip(bytes)
                    .for_each(|(sample, &byte)| *sample = u16::from(byte) >> shift);
            } else {
                line.iter_mut()
                    .zip(&words[slot.index(0)..])
                    .for_each(|(sample, &word)| *sample = word >> shift);
            }
            let (previous, differences) = member.split_at_mut(self.width);
            let above = match self.has_line_above {
                true => Above::Line { samples: previous, selection: self.band.start },
                false => Above::Nothing { bits: self.precision - shift },
            };
            predictor::subtract(line, above, differences);
            previous.copy_from_slice(line);
        }
        self.has_line_above = true;
    }
}
