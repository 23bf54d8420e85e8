//! What Picky refuses (sections 6, 18 and 19).

use super::parameters::MAX_BASELINE_BLOCKS;
use super::tables::MAX_BASELINE_TABLES;
use super::{Error, require};
use crate::jpeg::decode::Header;
use crate::jpeg::marker::*;

macro_rules! refuse {
    ($($reason:tt)+) => {
        return Err(Error::Picky(format!($($reason)+)))
    };
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Outside,
    AfterFf,
    /// With the bytes read of the segment, its length field among them, and that field.
    Segment(u16, u16),
}

/// Follows a stream's markers beside the codec, which passes over what is odd but harmless.
#[derive(Default)]
pub(super) struct Picky {
    state: State,
    /// The latest marker, or 0 before SOI.
    marker: u8,
    /// The latest 16 bytes.
    recent: u128,
    is_extended: bool,
}

impl Picky {
    pub(super) fn check_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        for &byte in bytes {
            self.recent = self.recent << 8 | u128::from(byte);
            self.state = match (self.state, byte) {
                (State::Outside, 0xFF) => State::AfterFf,
                (State::Outside, _) if self.marker == 0 => refuse!("{byte:#04x} stands before SOI"),
                (State::Outside, _) | (State::AfterFf, 0) => State::Outside,
                (State::AfterFf, _) => self.check_marker(byte)?,
                (State::Segment(0, _), _) => State::Segment(1, 0),
                (State::Segment(1, _), _) => self.check_segment(2, self.recent as u16)?,
                (State::Segment(read, length), _) => self.check_segment(read + 1, length)?,
            };
        }
        Ok(())
    }

    fn check_marker(&mut self, marker: u8) -> Result<State, Error> {
        let in_scan = matches!(std::mem::replace(&mut self.marker, marker), SOS | RST0..=RST7);
        self.is_extended |= marker == SOF1;
        Ok(match marker {
            0xFF => refuse!("it has fill bytes before a marker"),
            SOF2 => refuse!("it is progressive (SOF2)"),
            DNL => refuse!("it has a DNL marker"),
            RST0..=RST7 if !in_scan => refuse!("it has a restart marker outside its scan"),
            RST0..=EOI => State::Outside,
            SOF0 | SOF1 | DHT | SOS | DQT | DRI | APP0..=APP15 | COM => State::Segment(0, 0),
            _ => refuse!("it has marker {marker:#04x}, which DCTDecode lacks"),
        })
    }

    fn check_segment(&self, read: u16, length: u16) -> Result<State, Error> {
        let [_, _, _, _, name @ .., _, _, _, _, high, low, code] = self.recent.to_be_bytes();
        match (self.marker, read, u16::from_be_bytes([high, low])) {
            (marker, ..) if length < 2 => refuse!("marker {marker:#04x} has a length of {length}"),
            (APP14, 14, flags @ 1..) if &name == b"Adobe" => {
                refuse!("its Adobe marker has the unknown flags1 {flags:#06x}")
            }
            (APP14, 14, _) if &name == b"Adobe" && code > 2 => {
                refuse!("its Adobe marker has the unknown colour transform {code}")
            }
            _ => Ok(if read == length { State::Outside } else { State::Segment(read, length) }),
        }
    }

    /// Checks the frame and its first scan.
    pub(super) fn check_header(&self, header: &Header, relax: bool) -> Result<(), Error> {
        let (components, baseline) = (header.frame.components(), !self.is_extended && !relax);
        let blocks: usize = components.iter().map(|it| usize::from(it.across * it.down)).sum();
        if usize::from(header.scan.component_count) < components.len() {
            refuse!("it has more than one scan");
        } else if baseline && components.len() > 1 && blocks > MAX_BASELINE_BLOCKS {
            refuse!("its sampling factors add up to {blocks}; over 10 need SOF1 or Relax");
        }
        for component in components {
            for (class, number) in [component.dc_table, component.ac_table].into_iter().enumerate()
            {
                header.tables.huffman(class, number)?;
                if baseline && number >= MAX_BASELINE_TABLES {
                    refuse!("it uses Huffman table {number}; over two need SOF1 or Relax");
                }
            }
        }
        Ok(())
    }
}

/// Markers must be whole COM and APPn segments.
pub(super) fn check_markers(markers: &[u8]) -> Result<(), Error> {
    let mut rest = markers;
    while let [0xFF, APP0..=APP15 | COM, high, low, ..] = *rest {
        let length = usize::from(u16::from_be_bytes([high, low]));
        let Some(after) = rest.get(2 + length..).filter(|_| length >= 2) else { break };
        rest = after;
    }
    let (start, offset) = (&rest[..rest.len().min(4)], markers.len() - rest.len());
    let value = format_args!("{start:02x?} at byte {offset}");
    require(rest.is_empty(), "Markers", value, "Picky requires whole COM and APPn segments")
}
