//! Visiting a scan's MCUs in runs that restart markers separate.

use std::ops::Range;

use crate::jpeg::Error;
use crate::jpeg::layout::{MAX_MCU_UNITS, ScanOrder, Slot};

pub(super) enum Stage<'a> {
    /// MCUs of one line, and the units that each has.
    Run(&'a [Slot], Range<usize>),
    Restart,
}

#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub(super) order: ScanOrder,
    pub(super) restart_interval: u32,
    until_restart: usize,
}

impl Walk {
    pub(super) fn new(order: ScanOrder, restart_interval: u32) -> Self {
        Self {
            order,
            restart_interval,
            until_restart: if restart_interval == 0 {
                usize::MAX
            } else {
                restart_interval as usize
            },
        }
    }

    pub(super) fn row(
        &mut self,
        row: usize,
        mut visit: impl FnMut(Stage) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for line in 0..self.order.lines_in(row) {
            let (slots, mcus_across) = (self.order.slots_at(line), self.order.mcus_across);
            let mut next = 0;
            while next < mcus_across {
                if self.until_restart == 0 {
                    visit(Stage::Restart)?;
                    self.until_restart = self.restart_interval as usize;
                }
                let count = self.until_restart.min(mcus_across - next);
                if slots.len() <= MAX_MCU_UNITS {
                    visit(Stage::Run(slots, next..next + count))?;
                } else {
                    for mcu in next..next + count {
                        let mut parts = slots.chunks(MAX_MCU_UNITS);
                        parts.try_for_each(|part| visit(Stage::Run(part, mcu..mcu + 1)))?;
                    }
                }
                (next, self.until_restart) = (next + count, self.until_restart - count);
            }
        }
        Ok(())
    }
}
