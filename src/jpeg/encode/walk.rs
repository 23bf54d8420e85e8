//! Visiting a scan's MCUs in runs that restart markers separate.

use std::ops::Range;

use crate::jpeg::Error;
use crate::jpeg::layout::{MAX_MCU_UNITS, ScanOrder, Slot};

pub(super) enum Stage<'a> {
    /// MCUs of one line, and the units that each has.
    Run(&'a [Slot], Range<usize>),
    Restart,
}

/// Every MCU of a row.
pub(super) const WHOLE: Range<usize> = 0..usize::MAX;

#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub(super) order: ScanOrder,
    pub(super) restart_interval: u32,
}

impl Walk {
    /// Visits the MCUs of row `row` that lie `within` a range, counted from the row's first.
    pub(super) fn row(
        &self,
        row: usize,
        within: Range<usize>,
        mut visit: impl FnMut(Stage) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (across, interval) = (self.order.mcus_across, self.restart_interval as usize);
        let above = row * self.order.lines_in(0) * across;
        for line in 0..self.order.lines_in(row) {
            let (slots, first) = (self.order.slots_at(line), line * across);
            let mut next = within.start.saturating_sub(first);
            let end = within.end.saturating_sub(first).min(across);
            // The first MCU of the line that a marker precedes.
            let mut restart = match interval {
                0 => usize::MAX,
                _ => (above + first + next).max(1).next_multiple_of(interval) - above - first,
            };
            while next < end {
                if next == restart {
                    visit(Stage::Restart)?;
                    restart += interval;
                }
                let mcus = next..end.min(restart);
                next = mcus.end;
                if slots.len() <= MAX_MCU_UNITS {
                    visit(Stage::Run(slots, mcus))?;
                } else {
                    for mcu in mcus {
                        let mut parts = slots.chunks(MAX_MCU_UNITS);
                        parts.try_for_each(|part| visit(Stage::Run(part, mcu..mcu + 1)))?;
                    }
                }
            }
        }
        Ok(())
    }
}
