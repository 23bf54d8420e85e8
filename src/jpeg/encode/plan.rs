//! Everything that decides the bytes of a file, apart from its picture and its metadata.

use crate::buffer::{self, Boxed, recycle};
use crate::dsp::DctMethod;
use crate::jpeg::frame::{Frame, MAX_COMPONENTS};
use crate::jpeg::layout::ScanOrder;
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS, ScanSpec};
use crate::jpeg::tables::{AC, DC, Tables};
use crate::jpeg::{Error, Process};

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
    #[allow(dead_code)]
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

/// The process that a script's first scan stands for.
pub(crate) fn process_of(band: Band) -> Process {
    match (band.start, band.end) {
        (0, 63) => Process::Sequential,
        (1.., 0) => Process::Lossless,
        _ => Process::Progressive,
    }
}

/// Checks that `script` sends each component, and each bit at most once and in order (G.1.1.1).
pub(crate) fn check_script(frame: &Frame, script: &[ScanSpec]) -> Result<(), Error> {
    // For each coefficient, the lowest bit sent so far.
    let mut sent = [[None; 64]; MAX_COMPONENTS];
    let count = frame.components().len();
    for (entry, scan) in (1..).zip(script) {
        let (band, members) = (scan.band, usize::from(scan.component_count));
        if !(1..=MAX_SCAN_COMPONENTS).contains(&members) {
            return Err(Error::ComponentCount { count: members, most: MAX_SCAN_COMPONENTS });
        }
        if scan.members().any(|index| index >= count) || !scan.members().is_sorted_by(|a, b| a < b)
        {
            return Err(Error::ScriptComponents(entry));
        }
        let possible = match frame.process {
            Process::Sequential => band == Band::SEQUENTIAL,
            Process::Lossless => band.suits_lossless(frame.precision),
            Process::Progressive => {
                band.is_progressive(members)
                    && band.high_bit.max(band.low_bit)
                        <= if frame.precision == 12 { 13 } else { 10 }
            }
        };
        if !possible {
            return Err(Error::ScriptParameters(entry));
        }
        for index in scan.members() {
            let sent = &mut sent[index];
            if frame.process != Process::Progressive {
                if sent[0].replace(0).is_some() {
                    return Err(Error::ScriptComponents(entry));
                }
                continue;
            }
            let (dc_missing, expected) =
                (band.has_ac() && sent[0].is_none(), band.is_refinement().then_some(band.high_bit));
            let in_band = &mut sent[band.start.into()..=band.end.into()];
            if dc_missing || in_band.iter_mut().any(|bit| bit.replace(band.low_bit) != expected) {
                return Err(Error::ScriptParameters(entry));
            }
        }
    }
    sent[..count]
        .iter()
        .position(|sent| sent[0].is_none())
        .map_or(Ok(()), |index| Err(Error::ScriptIncomplete(index)))
}
