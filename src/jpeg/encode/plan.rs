//! Everything that decides the bytes of a file, apart from its picture and its metadata.

use crate::buffer::{self, Boxed, recycle};
use crate::dsp::DctMethod;
use crate::jpeg::Error;
use crate::jpeg::frame::Frame;
use crate::jpeg::layout::ScanOrder;
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS, ScanSpec};
use crate::jpeg::tables::{AC, DC, Tables};

/// The distance between restart markers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Restarts {
    /// 0 for none.
    Mcus(u32),
    /// In lines of MCUs, which differ from scan to scan.
    Lines(u32),
}

impl Restarts {
    /// Every so many `lines` of MCUs, or if that is 0 every so many `mcus`.
    pub(crate) fn new(mcus: u16, lines: u16) -> Self {
        if lines == 0 { Self::Mcus(mcus.into()) } else { Self::Lines(lines.into()) }
    }

    pub(crate) fn interval(self, order: &ScanOrder) -> u32 {
        match self {
            Self::Mcus(count) => count,
            Self::Lines(count) => count.saturating_mul(order.mcus_across as u32).min(0xFFFF),
        }
    }
}

pub(crate) struct Plan {
    pub(crate) frame: Frame,
    pub(crate) tables: Boxed<Tables>,
    pub(crate) script: Vec<ScanSpec>,
    /// Make each scan's Huffman tables from its own statistics.
    pub(crate) optimize: bool,
    /// Refuse a symbol that the given Huffman tables lack. libjpeg writes a damaged file instead.
    pub(crate) strict: bool,
    pub(crate) method: DctMethod,
    pub(crate) restarts: Restarts,
    /// As in [`Limits`](crate::Limits).
    pub(crate) threads: u32,
}

recycle!(Plan: tables, script);
recycle!(Tables);
recycle!(ScanSpec);

impl Plan {
    /// One scan of every component, with the parameters in `band`.
    pub(crate) fn single_scan(frame: &Frame, band: Band) -> Result<Vec<ScanSpec>, Error> {
        let count = frame.component_count;
        if count > MAX_SCAN_COMPONENTS {
            return Err(Error::ComponentCount { count, most: MAX_SCAN_COMPONENTS });
        }
        if frame.is_lossless() && !band.suits_lossless(frame.precision) {
            return Err(band.impossible());
        }
        let mut script = Vec::new();
        buffer::push(&mut script, ScanSpec::new(0, count as u8, band))?;
        Ok(script)
    }

    /// The entropy tables that `scan` uses, as class and number, in libjpeg's order. Some repeat.
    pub(super) fn tables_of(
        &self,
        scan: &ScanSpec,
    ) -> impl Iterator<Item = (usize, u8)> + Clone + use<> {
        let uses = [scan.band.has_dc_differences() || self.frame.is_lossless(), scan.band.has_ac()];
        let components = self.frame.slots;
        let both = scan.members().flat_map(move |index| {
            [(DC, components[index].dc_table), (AC, components[index].ac_table)]
        });
        both.filter(move |&(class, _)| uses[class])
    }
}
