//! One scan's entropy-coded data: its restart intervals, its damage, and its decoder.

mod arithmetic;
mod carry;
mod codes;
mod forerunners;
mod huffman;
mod pair_table;
mod pairs;
mod read_ahead;
mod refinement;
mod scouts;
mod source;
mod window;

use arithmetic::ArithmeticDecoder;
pub(super) use forerunners::Forerunners;
use huffman::HuffmanDecoder;
use read_ahead::AMPLE_FOR_A_BLOCK;
use scouts::Sight;
pub(super) use scouts::{Line, Samples, Scouts};
pub(super) use source::Source;
pub(crate) use window::MOST_READ_AHEAD;
use window::Target;
pub(super) use window::Window;

use super::flow::{Halt, Step};
use super::header::Header;
use super::known_zeros::KnownZeros;
use crate::buffer::{Boxed, Recycle, Spares, recycle};
use crate::jpeg::layout::{MAX_MCU_UNITS, Slot};
use crate::jpeg::{Error, Process, Warning};

enum Coding {
    Huffman(HuffmanDecoder),
    Arithmetic(Boxed<ArithmeticDecoder>),
}

impl Recycle for Coding {
    fn return_to(self, spares: &mut Spares) {
        match self {
            Self::Huffman(decoder) => decoder.return_to(spares),
            Self::Arithmetic(decoder) => decoder.return_to(spares),
        }
    }
}

recycle!(ArithmeticDecoder);
recycle!(EntropyDecoder: coding);

pub(super) struct EntropyDecoder {
    coding: Coding,
    pub(super) scouts: Option<Boxed<Scouts>>,
    process: Process,
    restart_interval: usize,
    until_restart: usize,
    /// The units of a large MCU that are done.
    units_done: usize,
    /// The current interval's data has been dropped, and its marker is being looked for.
    between_intervals: bool,
    /// A marker came too early. MCUs stay as they are up to the next restart.
    starved: bool,
    /// `starved` as the latest MCU left it, before any restart.
    ended_starved: bool,
    /// See [`EntropyDecoder::take_fed`].
    fed: bool,
    /// A lossless line that ran out of data goes on with zero bits, and so needs this told apart.
    /// A line that had none is not written.
    pub(super) line_had_data: bool,
    /// The line being decoded starts a restart interval, or has no data.
    pub(super) prediction_reset: bool,
}

impl EntropyDecoder {
    /// `blank` says that no earlier scan has touched the coefficients of this one.
    pub(super) fn new(header: &Header, blank: bool, spares: &mut Spares) -> Result<Self, Error> {
        let coding = match header.frame.arithmetic {
            true => Coding::Arithmetic(Boxed::within(spares.room(), || {
                ArithmeticDecoder::new(header, blank)
            })?),
            false => Coding::Huffman(HuffmanDecoder::new(header, blank, spares)?),
        };
        let restart_interval = header.restart_interval.into();
        Ok(Self {
            coding,
            scouts: None,
            process: header.frame.process,
            restart_interval,
            until_restart: restart_interval,
            units_done: 0,
            between_intervals: false,
            starved: false,
            ended_starved: false,
            fed: false,
            line_had_data: true,
            prediction_reset: true,
        })
    }

    /// Whether, since the last call, an MCU was begun after one that did not run out of data. That
    /// is how libjpeg-turbo tells which rows a scan has reached.
    pub(super) fn take_fed(&mut self) -> bool {
        std::mem::take(&mut self.fed)
    }

    /// Whether damage may have put coefficients outside the scan's band.
    pub(super) fn strayed(&self) -> bool {
        matches!(&self.coding, Coding::Huffman(decoder) if decoder.carry.strayed)
    }

    /// Decodes MCUs into `values` from `*next` up to `end`, and leaves `*next` where it stopped.
    pub(super) fn decode(
        &mut self,
        source: &mut Source,
        values: &mut [i16],
        zeros: &mut KnownZeros,
        slots: &[Slot],
        next: &mut usize,
        end: usize,
    ) -> Step {
        let lossless = self.process == Process::Lossless;
        while *next < end {
            self.fed |= !self.ended_starved;
            source.stream.notices.make_room()?;
            let mut stop = end;
            if self.restart_interval != 0 {
                if self.until_restart == 0 {
                    self.restart(source, end - *next)?;
                }
                stop = end.min(*next + self.until_restart);
            }
            if *next == 0 {
                self.line_had_data = !self.starved;
            }
            let was_starved = self.starved;
            let reached = if was_starved && !(lossless && self.line_had_data) {
                self.prediction_reset = true;
                stop
            } else if slots.len() > MAX_MCU_UNITS {
                self.run_part(source, values, slots, *next)?
            } else {
                self.run(source, Target { units: values, slots, mcus: *next..stop }, zeros)?
            };
            if reached > *next {
                self.fed |= !was_starved && reached > *next + 1;
                self.ended_starved = self.starved;
            }
            self.until_restart = self.until_restart.saturating_sub(reached - *next);
            *next = reached;
        }
        Ok(())
    }

    /// Decodes the next part of a large MCU, and returns the MCU that the part after it is in.
    #[cold]
    fn run_part(
        &mut self,
        source: &mut Source,
        units: &mut [i16],
        slots: &[Slot],
        mcu: usize,
    ) -> Step<usize> {
        let end = slots.len().min(self.units_done + MAX_MCU_UNITS);
        let part = Target { units, slots: &slots[self.units_done..end], mcus: mcu..mcu + 1 };
        if self.run(source, part, &mut KnownZeros::none())? == mcu {
            return Ok(mcu);
        }
        self.units_done = if self.starved { 0 } else { end % slots.len() };
        Ok(mcu + usize::from(self.units_done == 0))
    }

    fn run(
        &mut self,
        source: &mut Source,
        mut target: Target<i16>,
        zeros: &mut KnownZeros,
    ) -> Step<usize> {
        let Source { tier, stream, window, input } = source;
        if !window.top_up(*tier, stream, input) {
            return Err(Halt::NeedInput);
        }
        let blocks = target.slots.len();
        let reached = match &mut self.coding {
            Coding::Huffman(decoder) => {
                if let Some(scouts) = &mut self.scouts {
                    let sight = Sight { tier: *tier, stream, input };
                    scouts.assist(window, sight, &mut decoder.carry.predictions, &mut target);
                }
                decoder.decode(*tier, window, target, zeros)
            }
            Coding::Arithmetic(decoder) => decoder.decode(*tier, window, target, zeros),
        };
        let faults = std::mem::take(&mut window.faults);
        if let Coding::Arithmetic(_) = self.coding {
            // An arithmetic encoder may leave out its last zeros, so reading past the end is no fault.
            if faults.bad_codes > 0 {
                stream.notices.warn(Warning::ArithmeticCode);
            }
            return Ok(reached);
        }
        let newly_starved = faults.overran && !std::mem::replace(&mut self.starved, true);
        // libjpeg-turbo's fast decoder passes bad codes in silence. It runs while much data is at hand.
        let silent = stream.conduct.warns_by_read_ahead
            && self.process == Process::Sequential
            && self.restart_interval == 0
            && !faults.overran
            && faults.bytes_ahead + input.len() >= AMPLE_FOR_A_BLOCK * blocks;
        if newly_starved && faults.overran_first {
            stream.notices.warn(Warning::ScanCutShort);
        }
        for _ in 0..if silent { 0 } else { faults.bad_codes } {
            stream.notices.warn(Warning::HuffmanCode);
        }
        if newly_starved && !faults.overran_first {
            stream.notices.warn(Warning::ScanCutShort);
        }
        Ok(reached)
    }

    /// Begins the next restart interval, `mcus` before the end of the line.
    fn restart(&mut self, source: &mut Source, mcus: usize) -> Step {
        if !std::mem::replace(&mut self.between_intervals, true) {
            self.end_segment(source);
        }
        let idle = if self.starved { (mcus - 1) / self.restart_interval } else { 0 };
        let intervals = 1 + usize::from(source.stream.read_restart(source.input, idle as u16)?);
        match &mut self.coding {
            Coding::Huffman(decoder) => decoder.restart(),
            Coding::Arithmetic(decoder) => decoder.restart(),
        }
        // If the marker is left for later, this interval has no data, and a starved scan stays so.
        self.starved &= source.stream.unread_marker != 0;
        (self.until_restart, self.between_intervals, self.prediction_reset) =
            (intervals * self.restart_interval, false, true);
        Ok(())
    }

    /// Whether a decoder that reads ahead would have run out of input, now that the scan is read.
    pub(super) fn reads_past_input(&self, source: &Source, slots: &[Slot]) -> bool {
        if !source.input.is_empty() || source.stream.unread_marker != 0 || self.starved {
            return false;
        }
        let Coding::Huffman(decoder) = &self.coding else { return true };
        let Some(codes) = decoder.sequential_codes() else { return true };
        let ample = AMPLE_FOR_A_BLOCK * slots.len() - usize::from(source.stream.after_ff);
        let ample = (self.restart_interval == 0).then_some(ample);
        read_ahead::passes_the_end(source.window.past(), slots, &codes, ample)
    }

    pub(super) fn end_scan(&mut self, source: &mut Source) {
        let unused = source.window.unused_input(source.stream);
        source.stream.after_scan = Some(unused + source.input.len());
        self.end_segment(source);
    }

    /// Drops what is left of the data before the next marker.
    fn end_segment(&mut self, source: &mut Source) {
        // Up to seven bytes vanish unremarked in the bit buffer of libjpeg's Huffman decoders.
        let (read_ahead, tolerated) = match &self.coding {
            Coding::Huffman(_) if source.stream.conduct.minds_every_stray_byte => (0, 0),
            Coding::Huffman(_) => (0, 7),
            Coding::Arithmetic(decoder) => (decoder.read_ahead(), 0),
        };
        let unused_bits = source.window.clear() + read_ahead as isize;
        source.stream.note_unused(unused_bits.max(0) as usize / 8, tolerated);
    }
}
