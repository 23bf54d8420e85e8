//! What Picky refuses (sections 6, 16, 18 and 19).

use super::error::{Error, picky, refusal, require};
use crate::buffer;
use crate::jpeg::decode::Header;
use crate::jpeg::jfif::Segment;
use crate::jpeg::jfif::interchange::{Breach, Interchange};
use crate::jpeg::marker::*;

macro_rules! refuse {
    ($($reason:tt)+) => {
        return Err(picky(format_args!($($reason)+)))
    };
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Outside,
    AfterFf,
    Segment,
}

/// Follows a stream's markers beside the codec, which passes over what is odd but harmless.
#[derive(Default)]
pub(super) struct Picky {
    state: State,
    /// The latest marker, or 0 before SOI.
    marker: u8,
    /// What has come of its segment, from the length field on.
    segment: Vec<u8>,
    rules: Interchange,
    /// SOF1 or Relax allows what baseline JPEG does not.
    is_extended: bool,
}

impl Picky {
    /// `has_rows` says that the caller gives the height.
    pub(super) fn new(relax: bool, has_rows: bool) -> Self {
        let mut picky = Self { is_extended: relax, ..Self::default() };
        picky.rules.ignores_height = has_rows;
        picky
    }

    pub(super) fn check_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        for &byte in bytes {
            self.state = match (self.state, byte) {
                (State::Outside, 0xFF) => State::AfterFf,
                (State::Outside, _) if self.marker == 0 => refuse!("{byte:#04x} stands before SOI"),
                (State::Outside, _) | (State::AfterFf, 0) => State::Outside,
                (State::AfterFf, _) => self.begin_marker(byte)?,
                (State::Segment, _) => self.extend_segment(byte)?,
            };
        }
        Ok(())
    }

    fn begin_marker(&mut self, marker: u8) -> Result<State, Error> {
        let is_first = std::mem::replace(&mut self.marker, marker) == 0;
        self.is_extended |= marker == SOF1;
        self.segment.clear();
        match marker {
            0xFF => refuse!("it has fill bytes before a marker"),
            SOI if is_first => Ok(State::Outside),
            _ if is_first => refuse!("marker {marker:#04x} stands before SOI"),
            SOF2 => refuse!("it is progressive (SOF2)"),
            DNL => refuse!("it has a DNL marker"),
            RST0..=EOI => self.end_marker(),
            SOF0 | SOF1 | DHT | SOS | DQT | DRI | APP0..=APP15 | COM => Ok(State::Segment),
            _ => refuse!("it has marker {marker:#04x}, which DCTDecode lacks"),
        }
    }

    fn extend_segment(&mut self, byte: u8) -> Result<State, Error> {
        buffer::push(&mut self.segment, byte)?;
        match self.segment.first_chunk().map(|&field| usize::from(u16::from_be_bytes(field))) {
            Some(length @ ..2) => refuse!("marker {:#04x} has a length of {length}", self.marker),
            Some(length) if length == self.segment.len() => self.end_marker(),
            _ => Ok(State::Segment),
        }
    }

    fn end_marker(&mut self) -> Result<State, Error> {
        let (payload, mut outcome) =
            (self.segment.get(2..).unwrap_or_default(), Ok(State::Outside));
        self.rules.check(self.marker, payload, &mut |breach, fault| match breach {
            _ if outcome.is_err() => {}
            Breach::Syntax => outcome = Err(picky(fault)),
            Breach::Extension if self.is_extended => {}
            Breach::Extension => {
                outcome = Err(picky(format_args!("{fault}, and such streams need SOF1 or Relax")));
            }
        });
        let state = outcome?;
        check_segment(Segment::detached(self.marker, payload)).map(|()| state)
    }
}

/// The note's own rules for a segment, beyond T.81's.
fn check_segment(segment: Segment) -> Result<(), Error> {
    if let Some(step) = segment.quant_tables().flat_map(|(_, steps)| steps).find(|&it| it > 255) {
        refuse!("it has a quantiser of {step}, and they end at 255");
    }
    match segment.payload.strip_prefix(b"Adobe").filter(|_| segment.marker == APP14) {
        None | Some([_, _, _, _, 0, 0, ..=2, ..]) => Ok(()),
        Some([_, _, _, _, 0, 0, code, ..]) => {
            refuse!("its Adobe marker has the unknown colour transform {code}")
        }
        Some([_, _, _, _, high, low, _, ..]) => {
            refuse!("its Adobe marker has the unknown flags1 0x{high:02x}{low:02x}")
        }
        Some(_) => {
            refuse!("its Adobe marker has a length of {}, below 14", segment.payload.len() + 2)
        }
    }
}

/// Checks the frame and its first scan.
pub(super) fn check_header(header: &Header) -> Result<(), Error> {
    match (header.frame.component_count, header.adobe_transform) {
        (colors, _) if usize::from(header.scan.component_count) < colors => {
            refuse!("it has more than one scan")
        }
        (colors @ 3, Some(code @ 2)) | (colors @ 4, Some(code @ 1)) => {
            refuse!(
                "its Adobe marker has colour transform {code}, which is not for {colors} colours"
            )
        }
        _ => Ok(()),
    }
}

/// Markers must be whole COM and APPn segments that a picky DCTDecode takes.
pub(super) fn check_markers(markers: &[u8]) -> Result<(), Error> {
    let mut rest = markers;
    while let [0xFF, marker @ (APP0..=APP15 | COM), high, low, ..] = *rest {
        let end = 2 + usize::from(u16::from_be_bytes([high, low]));
        let Some(payload) = rest.get(4..end) else { break };
        match check_segment(Segment::detached(marker, payload)) {
            Err(Error::Picky(fault)) => {
                return Err(refusal("Markers", "a segment that Picky refuses", fault));
            }
            outcome => outcome?,
        }
        rest = &rest[end..];
    }
    let (start, offset) = (&rest[..rest.len().min(4)], markers.len() - rest.len());
    let value = format_args!("{start:02x?} at byte {offset}");
    require(rest.is_empty(), "Markers", value, "Picky requires whole COM and APPn segments")
}
