//! The rules of T.81's interchange format (Annex B), applied one marker at a time. JFIF requires
//! them, and so does DCTDecode's Picky. Nothing here allocates.

use std::fmt::Arguments;

use super::segments::{Frame, Segment};
use crate::jpeg::layout::MAX_MCU_UNITS;
use crate::jpeg::marker::*;
use crate::jpeg::tables::HuffmanSpec;

/// The markers of the hierarchical process.
const DHP: u8 = 0xDE;
const EXP: u8 = 0xDF;

/// How a stream breaks the rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Breach {
    /// It goes beyond baseline JPEG in a way that Adobe's filter takes after SOF1.
    Extension,
    Syntax,
}

/// Receives each fault.
pub(crate) type Report<'a> = &'a mut dyn FnMut(Breach, Arguments);

macro_rules! require {
    ($report:ident, $holds:expr, $($fault:tt)+) => {
        if !$holds {
            $report(Breach::Syntax, format_args!($($fault)+));
        }
    };
}

/// What the markers so far have said.
#[derive(Default)]
pub(crate) struct Interchange {
    /// The frame header's height is not the true one, so the MCUs cannot be counted.
    pub(crate) ignores_height: bool,
    is_hierarchical: bool,
    frame: Option<OpenFrame>,
    /// A bit for each table that is defined, and for each quantisation table with 16-bit steps.
    quant_tables: u16,
    wide_quant_tables: u16,
    huffman_tables: u32,
    restart_interval: u16,
    /// The restart markers that the scan whose data is being read has had, and needs.
    restarts: Option<(u64, Option<u64>)>,
}

struct OpenFrame {
    /// Without its components.
    header: Frame<'static>,
    count: usize,
    components: [[u8; 3]; 255],
    scans: usize,
    has_scanned: [bool; 255],
    /// For each coefficient of a progressive frame, the lowest bit that has been coded.
    lowest_bits: [[Option<u8>; 64]; 4],
}

impl Frame<'_> {
    fn is_progressive(&self) -> bool {
        self.process & 3 == 2
    }

    pub(super) fn is_lossless(&self) -> bool {
        self.process & 3 == 3
    }

    fn is_differential(&self) -> bool {
        self.process & 4 != 0
    }
}

impl Interchange {
    /// Takes a marker that follows SOI, with what follows its length field.
    pub(crate) fn check(&mut self, marker: u8, payload: &[u8], report: Report) {
        if let (RST0..=RST7, Some((seen, _))) = (marker, &mut self.restarts) {
            let (found, due) = (marker - RST0, (*seen % 8) as u8);
            require!(report, found == due, "restart marker {found} stands where {due} should");
            *seen += 1;
            return;
        }
        let scan = self.restarts.take();
        if let Some((seen, Some(needed))) = scan {
            require!(report, seen == needed, "a scan has {seen} restart markers, not {needed}");
        }
        let (segment, length) = (Segment::detached(marker, payload), payload.len() + 2);
        let mut require_length = |needed: usize| {
            require!(
                report,
                length == needed,
                "marker {marker:#04x} has a length of {length}, not {needed}"
            );
        };
        match (marker, payload) {
            (SOS, _) => {
                require_length(6 + 2 * usize::from(*payload.first().unwrap_or(&1)));
                self.check_scan(payload, report);
            }
            _ if segment.is_frame() => {
                require_length(8 + 3 * usize::from(*payload.get(5).unwrap_or(&1)));
                segment.frame().inspect(|&frame| self.open_frame(frame, report));
            }
            (DQT, _) => self.define_quant_tables(&segment, report),
            (DHT, _) => self.define_huffman_tables(&segment, report),
            (DAC, _) => {
                require_length(length.next_multiple_of(2));
                payload.as_chunks().0.iter().for_each(|&pair| check_conditioning(pair, report));
            }
            (DRI, _) => {
                require_length(4);
                self.restart_interval = word(payload);
            }
            (DNL, _) => {
                require_length(4);
                let frame = self.frame.as_mut().filter(|it| scan.is_some() && it.scans == 1);
                require!(report, frame.is_some(), "a DNL segment does not follow the first scan");
                require!(report, word(payload) > 0, "a DNL segment gives no lines");
                frame.into_iter().for_each(|it| it.header.height = word(payload));
            }
            (DHP, _) if self.frame.is_none() => self.is_hierarchical = true,
            (EXP, _) if self.is_hierarchical => require_length(3),
            (EOI, _) => self.close_frame(report),
            (APP0..=APP15 | COM, _) => {}
            (RST0..=RST7, _) => {
                report(Breach::Syntax, format_args!("a restart marker stands outside its scan"))
            }
            _ => report(Breach::Syntax, format_args!("marker {marker:#04x} is out of place")),
        }
    }

    pub(super) fn is_arithmetic(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.header.process >= 8)
    }

    /// B.2.4.1.
    fn define_quant_tables(&mut self, segment: &Segment, report: Report) {
        let mut rest = segment.payload;
        for (number, steps) in segment.quant_tables() {
            let precision = rest[0] >> 4;
            rest = &rest[if precision == 0 { 65 } else { 129 }..];
            require!(
                report,
                number <= 3,
                "there is a quantisation table {number}; the numbers end at 3"
            );
            require!(
                report,
                precision <= 1,
                "quantisation table {number} has a precision of {precision}"
            );
            require!(report, !steps.contains(&0), "quantisation table {number} has a step of 0");
            self.quant_tables |= 1 << number;
            self.wide_quant_tables &= !(1 << number);
            self.wide_quant_tables |= u16::from(precision > 0) << number;
        }
        check_filled(segment, rest.len(), report);
    }

    /// B.2.4.2 and Annex C.
    fn define_huffman_tables(&mut self, segment: &Segment, report: Report) {
        let mut left = segment.payload.len();
        for (selector, table) in segment.huffman_tables() {
            left -= 1 + table.len();
            require!(report, selector & !0x13 == 0, "there is a Huffman table {selector:#04x}");
            let fits = table
                .first_chunk()
                .is_some_and(|&counts| HuffmanSpec::from_parts(counts, &[]).check(0).is_ok());
            require!(
                report,
                fits,
                "Huffman table {selector:#04x} has more codes than there is room for"
            );
            self.huffman_tables |= 1_u32.checked_shl(selector.into()).unwrap_or(0);
        }
        check_filled(segment, left, report);
    }

    /// B.2.1 and Table B.2.
    fn open_frame(&mut self, frame: Frame, report: Report) {
        let Frame { process, precision, width, components, .. } = frame;
        if self.is_hierarchical {
            self.close_frame(report);
        } else {
            require!(report, self.frame.is_none(), "there is a second frame header");
            require!(report, !frame.is_differential(), "SOF{process} has no DHP segment before it");
        }
        let has_precision = match frame.is_lossless() {
            true => (2..=16).contains(&precision),
            false => precision == 8 || precision == 12 && process != 0,
        };
        require!(report, has_precision, "SOF{process} cannot have samples of {precision} bits");
        require!(report, width > 0, "the image is empty: its width is 0");
        let (count, most) = (components.len(), if frame.is_progressive() { 4 } else { 255 });
        require!(
            report,
            (1..=most).contains(&count),
            "SOF{process} cannot have {count} components"
        );
        for (place, &[id, sampling, table]) in components.iter().enumerate() {
            let [across, down] = halves(sampling);
            let in_range = (1..=4).contains(&across) && (1..=4).contains(&down);
            require!(
                report,
                in_range,
                "component {id} is sampled {across}x{down}; each factor must be from 1 to 4"
            );
            let is_new = components[..place].iter().all(|other| other[0] != id);
            require!(report, is_new, "two components are named {id}");
            require!(
                report,
                table == 0 || !frame.is_lossless(),
                "a lossless frame names quantisation table {table}"
            );
        }
        let open = self.frame.insert(OpenFrame {
            header: Frame { process, precision, width, height: frame.height, components: &[] },
            count,
            components: [[0; 3]; _],
            scans: 0,
            has_scanned: [false; _],
            lowest_bits: [[None; _]; _],
        });
        open.components[..count].copy_from_slice(components);
    }

    fn close_frame(&mut self, report: Report) {
        let Some(frame) = self.frame.take().filter(|frame| frame.scans > 0) else {
            return require!(report, self.is_hierarchical, "there is no frame with a scan");
        };
        let has_height = frame.header.height > 0 || self.ignores_height;
        require!(
            report,
            has_height,
            "the image is empty: its height is 0, and no DNL segment follows"
        );
        for (&[id, ..], has_scanned) in frame.components().iter().zip(frame.has_scanned) {
            require!(report, has_scanned, "no scan holds component {id}");
        }
    }

    /// B.2.3.
    fn check_scan(&mut self, header: &[u8], report: Report) {
        self.restarts = Some((0, None));
        let count = usize::from(*header.first().unwrap_or(&0));
        let (Some(frame), Some([_, selectors @ .., start, end, bits])) =
            (&mut self.frame, header.get(..4 + 2 * count))
        else {
            return require!(
                report,
                false,
                "a scan has no whole header, or no frame header before it"
            );
        };
        frame.scans += 1;
        require!(report, (1..=4).contains(&count), "a scan has {count} components, not 1 to 4");
        let (coding, band) = (frame.header, Band::new(*start, *end, *bits));
        band.check(&coding, count, report);
        let huffman = coding.process < 8;
        let uses_dc = !coding.is_progressive() || band.start == 0 && band.high == 0;
        let uses_ac = !coding.is_lossless() && (!coding.is_progressive() || band.start > 0);
        let (mut blocks, mut next, mut sampling) = (0, 0, [1, 1]);
        for &[id, tables] in selectors.as_chunks().0 {
            let Some(index) = (next..frame.count).find(|&index| frame.components[index][0] == id)
            else {
                return require!(
                    report,
                    false,
                    "a scan names component {id}, which is absent, repeated or out of order"
                );
            };
            let [_, factors, quant] = frame.components[index];
            (next, sampling) = (index + 1, halves(factors));
            blocks += usize::from(sampling[0] * sampling[1]);
            frame.note_scan(index, band, report);
            let [dc, ac] = halves(tables);
            let has = |tables: u32, number: u8| number <= 3 && tables >> number & 1 == 1;
            let huffman_tables = if huffman { self.huffman_tables } else { u32::MAX };
            for (kind, number, is_used, defined) in [
                ("quantisation", quant, !coding.is_lossless(), self.quant_tables.into()),
                ("DC Huffman", dc, uses_dc, huffman_tables),
                ("AC Huffman", ac, uses_ac, huffman_tables >> 16),
            ] {
                require!(
                    report,
                    !is_used || has(defined, number),
                    "{kind} table {number} is used but not defined"
                );
            }
            if coding.process == 0 && dc.max(ac) > 1 {
                report(
                    Breach::Extension,
                    format_args!("a baseline scan uses Huffman table {}", dc.max(ac)),
                );
            }
            if coding.precision == 8
                && !coding.is_lossless()
                && has(self.wide_quant_tables.into(), quant)
            {
                report(
                    Breach::Extension,
                    format_args!("quantisation table {quant} has 16-bit steps for 8-bit samples"),
                );
            }
        }
        if count > 1 && blocks > MAX_MCU_UNITS {
            report(Breach::Extension, format_args!("a scan has {blocks} blocks in an MCU"));
        }
        let mcus = frame.mcus(if count > 1 { [1, 1] } else { sampling });
        let needed = match self.restart_interval {
            0 => Some(0),
            _ if mcus == 0 || self.ignores_height => None,
            interval => Some((mcus - 1) / u64::from(interval)),
        };
        self.restarts = Some((0, needed));
    }
}

impl OpenFrame {
    fn components(&self) -> &[[u8; 3]] {
        &self.components[..self.count]
    }

    /// The MCUs of a scan of one component with that sampling. An interleaved scan's is 1x1 (A.2).
    fn mcus(&self, sampling: [u8; 2]) -> u64 {
        let unit = if self.header.is_lossless() { 1 } else { 8 };
        let along = |axis: usize, length: u16| {
            let most = self.components().iter().fold(1, |most, it| halves(it[1])[axis].max(most));
            (u64::from(length) * u64::from(sampling[axis])).div_ceil(unit * u64::from(most))
        };
        along(0, self.header.width) * along(1, self.header.height)
    }

    /// A component has one scan, or in a progressive frame one for each bit of a band (G.1.1.1).
    fn note_scan(&mut self, index: usize, band: Band, report: Report) {
        let (id, is_again) =
            (self.components[index][0], std::mem::replace(&mut self.has_scanned[index], true));
        if !self.header.is_progressive() {
            return require!(report, !is_again, "component {id} has a second scan");
        }
        let Some(known) = self.lowest_bits.get_mut(index) else { return };
        let (has_dc, before) =
            (band.start == 0 || known[0].is_some(), (band.high > 0).then_some(band.high));
        let coefficients = known.get_mut(band.start.into()..=band.end.into()).unwrap_or_default();
        let follows = has_dc && coefficients.iter().all(|&bit| bit == before);
        require!(report, follows, "the scans of component {id} are out of order");
        coefficients.fill(Some(band.low));
    }
}

/// Ss, Se, Ah and Al.
#[derive(Clone, Copy)]
struct Band {
    start: u8,
    end: u8,
    high: u8,
    low: u8,
}

impl Band {
    fn new(start: u8, end: u8, bits: u8) -> Self {
        let [high, low] = halves(bits);
        Self { start, end, high, low }
    }

    /// Table B.3.
    fn check(self, frame: &Frame, components: usize, report: Report) {
        let Self { start, end, high, low } = self;
        let is_possible = if frame.is_progressive() {
            let is_band =
                if start == 0 { end == 0 } else { (start..64).contains(&end) && components == 1 };
            is_band && high.max(low) <= 13 && (high == 0 || high == low + 1)
        } else if frame.is_lossless() {
            let predictors = if frame.is_differential() { 0..=0 } else { 1..=7 };
            predictors.contains(&start) && [end, high] == [0, 0]
        } else {
            [start, end, high, low] == [0, 63, 0, 0]
        };
        let process = frame.process;
        require!(
            report,
            is_possible,
            "SOF{process} cannot have a scan with Ss={start} Se={end} Ah={high} Al={low}"
        );
    }
}

/// Table B.6.
fn check_conditioning([selector, value]: [u8; 2], report: Report) {
    let is_possible = match selector {
        0x00..=0x03 => value & 15 <= value >> 4,
        0x10..=0x13 => (1..=63).contains(&value),
        _ => false,
    };
    require!(report, is_possible, "conditioning table {selector:#04x} cannot be {value:#04x}");
}

/// A segment of tables holds at least one, and nothing else.
fn check_filled(&Segment { marker, payload, .. }: &Segment, left: usize, report: Report) {
    require!(report, !payload.is_empty(), "marker {marker:#04x} has no table");
    require!(report, left == 0, "marker {marker:#04x} has {left} bytes that are no whole table");
}

fn halves(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15]
}

fn word(bytes: &[u8]) -> u16 {
    bytes.first_chunk().map_or(0, |&bytes| u16::from_be_bytes(bytes))
}
