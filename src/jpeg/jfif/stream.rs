//! What T.871 requires of a JPEG stream, be it the image or a thumbnail (clauses 6.1 and 6.2).

use std::fmt::Arguments;

use super::error::{Error, violation};
use super::interchange::Interchange;
use super::segments::{JFIF, Segment, segments};
use crate::jpeg::marker::*;

/// Receives each fault, with its clause.
pub(super) type Report<'a> = &'a mut dyn FnMut(&'static str, Arguments);

/// The first fault that `check` reports, as an error. `clause` may take the place of its own.
pub(super) fn first_fault(
    clause: Option<&'static str>,
    check: impl FnOnce(Report),
) -> Result<(), Error> {
    let mut first = None;
    check(&mut |own, fault| {
        first.get_or_insert_with(|| violation(clause.unwrap_or(own), fault));
    });
    first.map_or(Ok(()), Err)
}

/// The markers after the first SOI.
pub(super) fn after_soi(stream: &[u8]) -> impl Iterator<Item = Segment<'_>> + Clone {
    segments(stream).skip_while(|segment| segment.marker != SOI).skip(1)
}

/// The stream is in T.81's interchange format. Its coded data is not decoded.
pub(super) fn check_syntax(stream: &[u8], report: Report) {
    if !stream.starts_with(&[0xFF, SOI]) {
        report("6.1", format_args!("the file does not start with an SOI marker"));
    }
    let mut report = |fault: Arguments| report("6.1", fault);
    let (mut rules, mut previous) = (Interchange::default(), None::<Segment>);
    for segment in after_soi(stream) {
        let Segment { marker, offset, payload, stray_bytes, .. } = segment;
        let at = format_args!("marker {marker:#04x} at byte {offset}");
        if let Some(scan) = previous.replace(segment).filter(|it| it.marker == SOS) {
            let data = &stream[scan.end()..offset];
            for pair in data.windows(2).filter(|pair| matches!(pair, [0xFF, RST0..=RST7])) {
                rules.check(pair[1], &[], &mut |_, fault| report(fault));
            }
            if data.is_empty() && !rules.is_arithmetic() {
                report(format_args!("the scan at byte {} has no data", scan.offset));
            }
        }
        if stray_bytes > 0 {
            report(format_args!("{stray_bytes} stray bytes stand before {at}"));
        }
        match segment.length.filter(|&length| usize::from(length) != payload.len() + 2) {
            Some(length) => report(format_args!("{at} has a length of {length}, which cannot be")),
            None => rules.check(marker, payload, &mut |_, fault| report(fault)),
        }
    }
    if previous.is_none_or(|last| last.marker != EOI) {
        report(format_args!("the file ends without an EOI marker"));
    }
}

/// The components are Y, or Y, Cb and Cr, of 8 bits, as far as the headers tell.
pub(super) fn check_colors(stream: &[u8], report: Report) {
    let headers = after_soi(stream).take_while(|segment| segment.marker != SOS);
    let Some(frame) = headers.clone().find_map(|segment| segment.frame()) else { return };
    let (count, precision) = (frame.components.len(), frame.precision);
    if !matches!(count, 1 | 3) {
        report("6.1", format_args!("the image has {count} components, not 1 or 3"));
    }
    if precision != 8 {
        report("6.1", format_args!("samples have {precision} bits, not 8"));
    }
    let is_labelled = headers.clone().any(|segment| segment.app0(JFIF).is_some());
    let transform = headers.filter_map(|segment| segment.adobe_transform()).last();
    let fault = match transform {
        _ if count != 3 => return,
        Some(0) => "the Adobe segment says that the components are RGB, not YCbCr",
        Some(2..) => "the Adobe segment has a colour transform other than YCbCr",
        _ if frame.components.iter().map(|component| component[0]).eq(*b"RGB") => {
            "the components are named R, G and B, not Y, Cb and Cr"
        }
        None if frame.is_lossless() && !is_labelled => {
            "a lossless image with neither a JFIF nor an Adobe segment is RGB, not YCbCr"
        }
        _ => return,
    };
    report("6.2", format_args!("{fault}"));
}
