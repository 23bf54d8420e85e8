//! Workers that decode stretches of a sequential Huffman scan before the serial decoder gets there.
//!
//! The serial decoder stays in charge. It takes the input, meets the restart markers and gives the
//! warnings exactly as it does alone. But where it stands at an MCU that a scout has decoded without
//! fault, from the very same bits, it takes that result. It never waits: a stretch that is not
//! ready, it decodes itself. So the scouts' schedule affects only the time.

mod code;
mod errand;
mod frontier;
mod party;
mod stretch;

use std::mem;

pub(in crate::jpeg::decode) use code::Line;
pub(in crate::jpeg::decode) use errand::Samples;
use errand::{Errand, Transforms};
use frontier::Frontier;
pub(super) use frontier::Sight;
use party::{Party, Stage};
use stretch::{Anchor, Predictions};

use super::window::{Target, Window};
use crate::buffer::Boxed;
use crate::jpeg::Process;
use crate::jpeg::decode::header::Header;
use crate::jpeg::layout::{MAX_MCU_UNITS, ScanOrder, Slot};
use crate::workers::{self, Crew, Shared, Task, job_size};

/// Less than this, in the scan or in the data at hand, does not repay waking a worker.
const LEAST_BLOCKS: usize = 6000;
const LEAST_BYTES: usize = 12 << 10;

/// A stretch should have a sixteenth of the scan, within these bounds. Its blocks then outweigh the
/// cost of a job and of falling into step.
const STRETCH_BLOCKS: [usize; 2] = [job_size(384, 24), job_size(1536, 96)];
/// Junk before a restart marker makes the frontier miscount. A file with much of it goes unaided.
const MOST_MISMATCHES: u8 = 8;

/// The first MCUs of the caller's strip that are still in the first stretch of the queue, as samples.
struct Loan {
    anchor: Anchor,
    count: usize,
}

pub(in crate::jpeg::decode) struct Scouts {
    header: Header,
    /// 1 once they have given up.
    threads: u32,
    stretch_mcus: usize,
    frontier: Frontier,
    /// The length of the input when the frontier last followed it.
    input_left: usize,
    party: Option<Party>,
    transforms: Option<Shared<Transforms>>,
    loan: Option<Loan>,
    mismatches: u8,
}

impl Scouts {
    /// None if they cannot help with this scan, whose blocks must be blank.
    pub(in crate::jpeg::decode) fn new(
        header: &Header,
        order: &ScanOrder,
        threads: u32,
    ) -> Option<Boxed<Self>> {
        let (frame, units) = (&header.frame, order.slots().len());
        let blocks = (order.mcus_across * order.mcus_down).saturating_mul(units);
        let suits = frame.process == Process::Sequential && !frame.arithmetic;
        if threads == 1
            || !suits
            || units > MAX_MCU_UNITS
            || !workers::is_worthwhile(blocks, LEAST_BLOCKS)
        {
            return None;
        }
        let make = || Self {
            header: header.clone(),
            threads,
            stretch_mcus: (blocks / 16).clamp(STRETCH_BLOCKS[0], STRETCH_BLOCKS[1]) / units,
            frontier: Frontier::default(),
            input_left: 0,
            party: None,
            transforms: None,
            loan: None,
            mismatches: 0,
        };
        Boxed::new(make).ok()
    }

    /// Lets them transform the blocks of an image's only scan. [`Scouts::settle`] must then follow
    /// each strip.
    pub(in crate::jpeg::decode) fn accept(
        &mut self,
        transforms: impl FnOnce() -> Option<Transforms>,
    ) {
        if self.transforms.is_none() {
            self.transforms = transforms().and_then(|transforms| Shared::new(transforms).ok());
        }
    }

    /// How many bytes after the input they would like to see.
    #[cfg(feature = "capi")]
    pub(in crate::jpeg::decode) fn preview_wanted(&self) -> usize {
        let workers = self.party.as_ref().map_or(1, |party| party.workers);
        if self.threads == 1 { 0 } else { (workers + 1) * 2 * party::STRETCH_BYTES[1] }
    }

    /// Says how long the input is as a call begins.
    pub(in crate::jpeg::decode) fn note_new_input(&mut self, len: usize) {
        self.input_left = len;
    }

    /// Says how much of that is left. This must be called before the call ends.
    pub(in crate::jpeg::decode) fn note_input_left(&mut self, len: usize) {
        self.frontier.pass(mem::replace(&mut self.input_left, len).saturating_sub(len));
    }

    /// Gives the workers more to do. Then deals with as many of the first MCUs of `target` as they
    /// have done, and takes those out of it.
    pub(super) fn assist(
        &mut self,
        window: &mut Window,
        sight: Sight,
        predictions: &mut Predictions,
        target: &mut Target<i16>,
    ) {
        if self.threads == 1 {
            return;
        }
        self.note_input_left(sight.input.len());
        self.frontier.follow(window, sight.stream);
        if self.party.is_none() {
            if !workers::is_worthwhile(self.frontier.room(window, sight), LEAST_BYTES) {
                return;
            }
            let start = |crew| Party::new(crew, &self.header, sight, self.stretch_mcus).ok();
            self.party = Crew::new(self.threads).and_then(start);
        }
        let Some(party) = &mut self.party else { return self.threads = 1 };
        party.manage(&mut self.frontier, window, sight, self.transforms.as_ref());
        if replay(party, &mut self.loan, window, predictions, target).is_none() {
            repay(party, &mut self.loan, target.units, target.slots);
            while party.retire() {}
            (self.frontier, self.mismatches) = (Frontier::default(), self.mismatches + 1);
            self.threads = if self.mismatches < MOST_MISMATCHES { self.threads } else { 1 };
        }
    }

    /// Ends a strip of `count` MCUs. Either its blocks are now in `units`, or one stretch has all
    /// its samples: then those are given, and `units` is still blank.
    pub(in crate::jpeg::decode) fn settle(
        &mut self,
        units: &mut [i16],
        slots: &[Slot],
        count: usize,
    ) -> Option<impl Iterator<Item = (Line, Samples<'_>)> + use<'_>> {
        let party = self.party.as_ref()?;
        let Some(Loan { anchor, .. }) = self.loan.take_if(|loan| loan.count == count) else {
            repay(party, &mut self.loan, units, slots);
            return None;
        };
        Some(lender(party)?.lend(anchor.mcu..anchor.mcu + count, self.transforms.as_ref()?))
    }
}

/// Takes MCUs for `target` from the front of the queue. None if that does not have the window's data.
fn replay(
    party: &mut Party,
    loan: &mut Option<Loan>,
    window: &mut Window,
    predictions: &mut Predictions,
    target: &mut Target<i16>,
) -> Option<()> {
    while !target.mcus.is_empty()
        && let Some(entry) = party.queue.front_mut()
        && window.place() >= 8 * entry.span.start
    {
        let errand = match &entry.stage {
            Stage::Back(errand) if !errand.stretch.ends_before(window.place()) => errand,
            Stage::Out(task) if !task.has_begun() => {
                entry.stage.bring_back(Task::withdraw);
                continue;
            }
            Stage::Out(_) if window.place() < 8 * entry.span.end => break,
            _ => {
                repay(party, loan, target.units, target.slots);
                party.retire();
                continue;
            }
        };
        let likely = entry.anchor.map_or(0, |anchor| anchor.mcu + target.mcus.len());
        let Some(mcu) = errand.stretch.find(window.place(), likely) else { break };
        let anchor = *entry.anchor.insert(Anchor { mcu, predictions: *predictions });
        let count = errand.stretch.replay(mcu, target.mcus.len(), window)?;
        let columns = target.mcus.start..target.mcus.start + count;
        target.mcus.start = columns.end;
        if count == 0 {
            break;
        }
        // A loan is one run of MCUs from the strip's start, for only a whole strip can be lent.
        let goes_on =
            |loan: &Loan| (loan.count, loan.anchor.mcu + loan.count) == (columns.start, mcu);
        let may_lend = loan.as_ref().map_or(columns.start == 0, goes_on);
        *predictions = match errand.has_samples(anchor, count).filter(|_| may_lend) {
            Some(after) => {
                loan.get_or_insert(Loan { anchor, count: 0 }).count = columns.end;
                after
            }
            None => {
                let part = Target { units: target.units, slots: target.slots, mcus: columns };
                errand.stretch.unpack(anchor, part)
            }
        };
    }
    Some(())
}

fn lender(party: &Party) -> Option<&Errand> {
    match &party.queue.front()?.stage {
        Stage::Back(errand) => Some(errand),
        _ => None,
    }
}

/// Puts the blocks of a loan in the strip after all.
fn repay(party: &Party, loan: &mut Option<Loan>, units: &mut [i16], slots: &[Slot]) {
    if let Some(Loan { anchor, count }) = loan.take()
        && let Some(errand) = lender(party)
    {
        errand.stretch.unpack_across_restarts(
            anchor,
            Target { units, slots, mcus: 0..count },
            |_| (),
        );
    }
}
