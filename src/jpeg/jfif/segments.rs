//! A walk over the marker segments of a whole file, for looking at it without decoding it.

use crate::dsp::ZIGZAG;
use crate::jpeg::marker::*;
use crate::jpeg::tables::{STANDARD_QUANT, quality_percentage, scale_step};

pub(super) const JFIF: &[u8] = b"JFIF\0";
pub(super) const JFXX: &[u8] = b"JFXX\0";

/// A marker and its parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Segment<'a> {
    /// The byte after 0xFF.
    pub marker: u8,
    /// Where that 0xFF is in the file.
    pub offset: usize,
    /// What follows the length field, as far as the file has it.
    pub payload: &'a [u8],
    /// The length field, if the marker has one. It is 0 where the file ends first.
    pub(super) length: Option<u16>,
    /// The bytes before the marker that are neither fill nor coded data.
    pub(super) stray_bytes: usize,
    end: usize,
}

/// A frame header (T.81 B.2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame<'a> {
    /// The n of SOFn.
    pub process: u8,
    /// Bits in a sample.
    pub precision: u8,
    /// Samples in a line.
    pub width: u16,
    /// Lines, or 0 if a DNL segment gives them.
    pub height: u16,
    /// Each one's identifier, sampling factors (horizontal times 16, plus vertical) and
    /// quantisation table.
    pub components: &'a [[u8; 3]],
}

/// The markers of `file` up to the end of its first image, without the restart markers in scans.
pub fn segments(file: &[u8]) -> impl Iterator<Item = Segment<'_>> + Clone {
    let (mut position, mut in_scan, mut has_scan) = (0, false, false);
    std::iter::from_fn(move || {
        let rest = file.get(position..)?;
        let gap = rest.windows(2).position(|pair| match *pair {
            [0xFF, RST0..=RST7] => !in_scan,
            [first, second] => first == 0xFF && !matches!(second, 0 | 0xFF),
            _ => false,
        })?;
        let (marker, after) = (rest[gap + 1], &rest[gap + 2..]);
        let length = (!matches!(marker, TEM | RST0..=EOI))
            .then(|| after.first_chunk().map_or(0, |&field| u16::from_be_bytes(field)));
        let body = &after[..length.map_or(0, |length| usize::from(length).max(2)).min(after.len())];
        let before = if in_scan { &[] } else { &rest[..gap] };
        let segment = Segment {
            marker,
            offset: position + gap,
            payload: body.get(2..).unwrap_or_default(),
            length,
            stray_bytes: before.iter().rposition(|&byte| byte != 0xFF).map_or(0, |last| last + 1),
            end: position + gap + 2 + body.len(),
        };
        (in_scan, has_scan) = (marker == SOS, has_scan || marker == SOS);
        position = if marker == EOI && has_scan { usize::MAX } else { segment.end };
        Some(segment)
    })
}

impl<'a> Segment<'a> {
    /// One that is not known by its place in a file.
    pub(crate) fn detached(marker: u8, payload: &'a [u8]) -> Self {
        Self { marker, offset: 0, payload, length: None, stray_bytes: 0, end: 0 }
    }

    /// The header that an SOFn segment holds.
    pub fn frame(&self) -> Option<Frame<'a>> {
        let (&[precision, y1, y0, x1, x0, count], rest) = self.payload.split_first_chunk()?;
        self.is_frame().then_some(Frame {
            process: self.marker & 15,
            precision,
            width: u16::from_be_bytes([x1, x0]),
            height: u16::from_be_bytes([y1, y0]),
            components: rest.as_chunks().0.get(..count.into())?,
        })
    }

    /// The tables that a DQT segment holds: each one's number, and its steps in row order.
    pub fn quant_tables(&self) -> impl Iterator<Item = (u8, [u16; 64])> + use<'a> {
        let mut rest = if self.marker == DQT { self.payload } else { &[] };
        std::iter::from_fn(move || {
            let head = *rest.split_off_first()?;
            let size = if head < 16 { 1 } else { 2 };
            let mut steps = [0; 64];
            for (bytes, place) in rest.split_off(..64 * size)?.chunks(size).zip(ZIGZAG) {
                steps[usize::from(place)] =
                    bytes.iter().fold(0, |step, &b| step << 8 | u16::from(b));
            }
            Some((head & 15, steps))
        })
    }

    /// The tables that a DHT segment holds: each one's number (plus 16 for AC), and its 16 counts
    /// followed by its symbols.
    pub fn huffman_tables(&self) -> impl Iterator<Item = (u8, &'a [u8])> + use<'a> {
        let mut rest = if self.marker == DHT { self.payload } else { &[] };
        std::iter::from_fn(move || {
            let head = *rest.split_off_first()?;
            let symbols: usize = rest.get(..16)?.iter().map(|&count| usize::from(count)).sum();
            Some((head, rest.split_off(..16 + symbols)?))
        })
    }

    pub(crate) fn end(&self) -> usize {
        self.end
    }

    pub(super) fn is_frame(&self) -> bool {
        matches!(self.marker, SOF0..=SOF15) && !matches!(self.marker, DHT | 0xC8 | DAC)
    }

    /// What follows `identifier`, in an APP0 segment that starts with it.
    pub(super) fn app0(&self, identifier: &[u8]) -> Option<&'a [u8]> {
        self.payload.strip_prefix(identifier).filter(|_| self.marker == APP0)
    }

    /// The colour transform, in Adobe's segment.
    pub(crate) fn adobe_transform(&self) -> Option<u8> {
        self.payload.strip_prefix(b"Adobe").filter(|_| self.marker == APP14)?.get(6).copied()
    }

    /// Whether this is a JFIF or a JFXX segment.
    pub(super) fn is_jfif(&self) -> bool {
        self.app0(JFIF).or(self.app0(JFXX)).is_some()
    }
}

/// The libjpeg quality whose luminance table is nearest to `steps`, and whether it is the same.
pub fn estimate_quality(steps: &[u16; 64]) -> (u8, bool) {
    let baseline = steps.iter().all(|&step| step <= 255);
    let distance = |quality: u8| -> f64 {
        let percentage = quality_percentage(quality.into());
        let standard = STANDARD_QUANT[0].map(|step| scale_step(step.into(), percentage, baseline));
        let ratios = steps.iter().zip(standard).map(|(&a, b)| f64::from(a.max(1)) / f64::from(b));
        ratios.map(|ratio| ratio.ln().powi(2)).sum()
    };
    let best = (1..=100).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(100);
    (best, distance(best) == 0.0)
}
