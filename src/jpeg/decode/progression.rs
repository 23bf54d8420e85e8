//! Which bits of which coefficients the scans so far have carried (T.81 G.1.1.1).

use super::flow::Notices;
use super::header::Header;
use crate::jpeg::frame::MAX_COMPONENTS;
use crate::jpeg::script::Band;
use crate::jpeg::{Error, Process, Warning};

/// For each coefficient in zigzag order, its lowest known bit, or [`UNKNOWN`].
pub(crate) type KnownBits = [i8; 64];
pub(super) const UNKNOWN: i8 = -1;

pub(crate) struct Progression {
    pub(crate) now: [KnownBits; MAX_COMPONENTS],
    /// As they were before each component's latest scan.
    pub(crate) before: [KnownBits; MAX_COMPONENTS],
    /// Damage may have put coefficients where `now` knows of none.
    pub(super) strayed: bool,
}

impl Progression {
    pub(super) fn new() -> Self {
        Self { now: [[UNKNOWN; 64]; _], before: [[0; 64]; _], strayed: false }
    }

    /// Checks and records the current scan. True if its coefficients were untouched until now.
    pub(super) fn start_scan(
        &mut self,
        header: &Header,
        is_first: bool,
        notices: &mut Notices,
    ) -> Result<bool, Error> {
        let (frame, scan) = (&header.frame, &header.scan);
        let band = scan.band;
        match frame.process {
            Process::Lossless if scan.band.suits_lossless(frame.precision) => {}
            Process::Progressive if scan.band.is_progressive(scan.component_count.into()) => {}
            Process::Lossless | Process::Progressive => return Err(scan.band.impossible()),
            Process::Sequential => {
                let end = if frame.arithmetic { scan.band.end.min(63) } else { scan.band.end };
                if (Band { end, ..scan.band }) != Band::SEQUENTIAL {
                    notices.warn(Warning::NotSequential);
                }
            }
        }
        let mut blank = !self.strayed;
        for index in scan.members() {
            let bits = &mut self.now[index];
            self.before[index] = if is_first { [0; 64] } else { *bits };
            if frame.process != Process::Progressive {
                blank &= bits[0] == UNKNOWN;
                *bits = [0; 64];
                continue;
            }
            let mut out_of_order = |coefficient| {
                notices.warn(Warning::Progression { component: index as u8, coefficient })
            };
            if band.start > 0 && bits[0] == UNKNOWN {
                out_of_order(0);
            }
            for k in band.start..=band.end {
                let known = std::mem::replace(&mut bits[usize::from(k)], band.low_bit as i8);
                blank &= known == UNKNOWN;
                if known.max(0) as u8 != band.high_bit {
                    out_of_order(k);
                }
            }
        }
        Ok(blank)
    }
}
