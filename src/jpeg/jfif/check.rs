//! Which clauses of T.871 a file breaks.

use std::fmt::Display;

use super::{Fields, Form, Frame, JFIF, JFXX, Segment, Thumbnail, segments};
use crate::jpeg::marker::*;

/// A file with more faults than this has nothing more to tell.
const MAX_VIOLATIONS: usize = 32;

/// One way in which data breaks T.871.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("T.871 clause {clause}: {fault}")]
#[non_exhaustive]
pub struct Violation {
    /// The number of the clause, such as "6.3".
    pub clause: &'static str,
    /// What is wrong.
    pub fault: String,
}

impl Violation {
    pub(crate) fn new(clause: &'static str, fault: impl Display) -> Self {
        Self { clause, fault: fault.to_string() }
    }
}

/// The faults in a file's marker segments, or nothing if they conform. The coded data is not
/// decoded.
pub fn check(file: &[u8]) -> Vec<Violation> {
    let mut checker = Checker::default();
    if !file.starts_with(&[0xFF, SOI]) {
        checker.note("6.1", "the file does not start with an SOI marker");
    }
    let mut from_soi = segments(file).skip_while(|segment| segment.marker != SOI);
    let Some(mut previous) = from_soi.next() else { return checker.violations };
    for segment in from_soi {
        if checker.violations.len() >= MAX_VIOLATIONS {
            return checker.violations;
        }
        checker.check_syntax(&segment);
        checker.check_order(&previous, &segment);
        previous = segment;
    }
    checker.finish(&previous)
}

#[derive(Default)]
struct Checker<'a> {
    violations: Vec<Violation>,
    has_jfif: bool,
    version: Option<[u8; 2]>,
    frame: Option<Frame<'a>>,
    adobe_transform: Option<u8>,
    has_scan: bool,
    has_dnl: bool,
    /// A bit for each table that has been defined.
    quant_tables: u16,
    huffman_tables: u32,
}

impl<'a> Checker<'a> {
    fn note(&mut self, clause: &'static str, fault: impl Display) {
        self.add(Violation::new(clause, fault));
    }

    fn add(&mut self, violation: Violation) {
        if !self.violations.contains(&violation) {
            self.violations.push(violation);
        }
    }

    /// Clause 6.1 requires T.81's interchange format.
    fn check_syntax(&mut self, segment: &Segment<'a>) {
        let Segment { marker, offset, payload, stray_bytes, .. } = *segment;
        let at = format_args!("marker {marker:#04x} at byte {offset}");
        if stray_bytes > 0 {
            self.note("6.1", format_args!("{stray_bytes} stray bytes stand before {at}"));
        }
        if let Some(length) = segment.length.filter(|&it| usize::from(it) != payload.len() + 2) {
            self.note("6.1", format_args!("{at} has a length of {length}, which cannot be"));
        }
        segment.quant_tables().for_each(|(slot, _)| self.quant_tables |= 1 << slot);
        segment.huffman_tables().for_each(|(slot, _)| self.huffman_tables |= 1 << (slot & 31));
        match (marker, payload) {
            (SOS, _) => self.check_scan(payload),
            (DNL, _) => self.has_dnl = true,
            (APP14, [b'A', b'd', b'o', b'b', b'e', _, _, _, _, _, _, transform, ..]) => {
                self.adobe_transform = Some(*transform);
            }
            (..SOF0 | RST0..=SOI, _) => self.note("6.1", format_args!("{at} is out of place")),
            _ if segment.is_frame() => self.frame = segment.frame(),
            _ => {}
        }
    }

    fn check_scan(&mut self, header: &[u8]) {
        self.has_scan = true;
        let (Some(frame), [count, selectors @ .., start, _end, approximation]) =
            (self.frame, header)
        else {
            return self.note("6.1", "a scan has no whole header, or no frame header before it");
        };
        if selectors.len() != 2 * usize::from(*count) {
            self.note(
                "6.1",
                format_args!("a scan header is not as long as {count} components need"),
            );
        }
        let (progressive, lossless) = (frame.process & 3 == 2, frame.process & 3 == 3);
        let huffman = frame.process < 8;
        let uses_dc = huffman && (!progressive || *start == 0 && *approximation < 16);
        let uses_ac = huffman && !lossless && (!progressive || *start > 0);
        for &[id, tables] in selectors.as_chunks().0 {
            let Some(&[.., quant]) = frame.components.iter().find(|known| known[0] == id) else {
                return self
                    .note("6.1", format_args!("a scan has component {id}, and the frame has not"));
            };
            let (dc, ac) = (tables >> 4, tables & 15);
            for (kind, slot, used, defined) in [
                ("quantisation", quant, !lossless, u32::from(self.quant_tables)),
                ("DC Huffman", dc, uses_dc, self.huffman_tables),
                ("AC Huffman", ac, uses_ac, self.huffman_tables >> 16),
            ] {
                if used && (slot > 3 || defined >> slot & 1 == 0) {
                    self.note("6.1", format_args!("{kind} table {slot} is used but not defined"));
                }
            }
        }
    }

    fn check_order(&mut self, previous: &Segment, segment: &Segment) {
        let offset = segment.offset;
        if let Some(body) = segment.app0(JFIF) {
            if std::mem::replace(&mut self.has_jfif, true) {
                self.note("6.3", format_args!("there is a second JFIF segment, at byte {offset}"));
            } else if previous.marker != SOI {
                self.note(
                    "6.3",
                    format_args!("the JFIF segment is at byte {offset}, not right after SOI"),
                );
            }
            self.check_fields(body);
        } else if let Some(body) = segment.app0(JFXX) {
            if !previous.is_jfif() {
                let fault = "does not immediately follow the JFIF segment";
                self.note("6.4", format_args!("the JFXX segment at byte {offset} {fault}"));
            }
            if let Some([1, minor @ ..2]) = self.version {
                self.note("6.4", format_args!("JFXX segments need version 1.02, not 1.0{minor}"));
            }
            Thumbnail::check_extension(body).unwrap_or_else(|violation| self.add(violation));
        } else if segment.marker == APP0 && !segment.payload.contains(&0) {
            let fault = "does not start with a zero-terminated name";
            self.note("6.5", format_args!("the APP0 segment at byte {offset} {fault}"));
        }
    }

    fn check_fields(&mut self, body: &[u8]) {
        let Some(fields) = Fields::parse(body) else {
            let length = 2 + JFIF.len() + body.len();
            return self
                .note("10.1", format_args!("the JFIF segment's length is {length}, below 16"));
        };
        self.version = Some(fields.version);
        let length = Form::Rgb.check_length(fields.thumbnail_size, fields.thumbnail.len());
        fields.violations().chain(length.err()).for_each(|violation| self.add(violation));
    }

    fn finish(mut self, last: &Segment) -> Vec<Violation> {
        if !self.has_jfif {
            self.note("6.3", "there is no JFIF APP0 segment");
        }
        match self.frame {
            Some(frame) if self.has_scan => self.check_frame(frame),
            _ => self.note("6.1", "there is no frame with a scan"),
        }
        if last.marker != EOI {
            self.note("6.1", "the file ends without an EOI marker");
        }
        self.violations
    }

    fn check_frame(&mut self, Frame { precision, width, height, components, .. }: Frame) {
        let count = components.len();
        if !matches!(count, 1 | 3) {
            self.note("6.1", format_args!("the image has {count} components, not 1 or 3"));
        }
        if precision != 8 {
            self.note("6.1", format_args!("samples have {precision} bits, not 8"));
        }
        if width == 0 || height == 0 && !self.has_dnl {
            self.note("6.1", format_args!("the image is empty: {width}x{height}"));
        }
        if count == 3 && self.adobe_transform == Some(0) {
            self.note("6.2", "the Adobe segment says that the components are RGB, not YCbCr");
        } else if components.iter().map(|component| component[0]).eq(*b"RGB") {
            self.note("6.2", "the components are named R, G and B, not Y, Cb and Cr");
        }
    }
}
