//! Reading markers up to the next scan or the end of the image (T.81 Annex B).
//!
//! The input may end at any byte. The bytes of the item being read, a header or one table, collect
//! in [`Item`]; its parser starts over at each call and changes nothing until it has enough.

use super::flow::{Halt, Notice, Step};
use super::header::Header;
use super::item::Item;
use super::metadata::Metadata;
use super::segments;
use super::stream::Stream;
use crate::jpeg::Error;
use crate::jpeg::marker::*;
use crate::jpeg::tables::Conditioning;

/// Where reading markers stops.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Landmark {
    Scan,
    End,
}

pub(super) struct MarkerReader {
    pub(super) metadata: Metadata,
    item: Item,
    saw_start: bool,
    pub(super) saw_frame: bool,
    /// Bytes of an unwanted segment that are still to come.
    to_skip: usize,
}

impl MarkerReader {
    #[inline(always)]
    pub(super) fn new() -> Self {
        let item = Item::new();
        Self { metadata: Metadata::default(), item, saw_start: false, saw_frame: false, to_skip: 0 }
    }

    /// One that begins after the frame header.
    pub(super) fn in_frame() -> Self {
        Self { saw_start: true, saw_frame: true, ..Self::new() }
    }

    pub(super) fn reset(&mut self) {
        self.item.clear();
        self.metadata.reset();
        (self.saw_start, self.saw_frame, self.to_skip) = (false, false, 0);
    }

    pub(super) fn is_untouched(&self) -> bool {
        !self.saw_start && self.item.is_empty()
    }

    pub(super) fn read(
        &mut self,
        stream: &mut Stream,
        header: &mut Header,
        input: &mut &[u8],
    ) -> Step<Landmark> {
        loop {
            stream.notices.flush()?;
            self.skip(stream, input)?;
            let outcome = self.read_one(stream, header, input);
            if matches!(outcome, Ok(_) | Err(Halt::Failed(_))) {
                self.item.clear();
            }
            let landmark = outcome?;
            stream.unread_marker = 0;
            if let Some(landmark) = landmark {
                return Ok(landmark);
            }
        }
    }

    fn skip(&mut self, stream: &Stream, input: &mut &[u8]) -> Step {
        if self.to_skip > 0 && stream.conduct.caller_skips {
            return Err(Halt::Skip(std::mem::take(&mut self.to_skip)));
        }
        let count = self.to_skip.min(input.len());
        *input = &input[count..];
        self.to_skip -= count;
        if self.to_skip == 0 { Ok(()) } else { Err(Halt::NeedInput) }
    }

    fn read_one(
        &mut self,
        stream: &mut Stream,
        header: &mut Header,
        input: &mut &[u8],
    ) -> Step<Option<Landmark>> {
        if !self.saw_start && stream.unread_marker == 0 {
            match self.item.array(input)? {
                [0xFF, SOI] => stream.unread_marker = SOI,
                [first, second] => return Err(Error::NotJpeg(first, second).into()),
            }
        }
        let marker = stream.marker(input)?;
        let (item, conduct, notices) = (&mut self.item, stream.conduct, &mut stream.notices);
        notices.flush()?;
        match marker {
            SOI => {
                notices.push(Notice::ImageStart);
                if std::mem::replace(&mut self.saw_start, true) {
                    return Err(Error::SecondImageStart.into());
                }
                header.tables.conditioning = Conditioning::default();
                (header.restart_interval, header.jfif, header.adobe_transform) = (0, None, None);
            }
            EOI => {
                notices.push(Notice::ImageEnd);
                return Ok(Some(Landmark::End));
            }
            SOS if !self.saw_frame => return Err(Error::ScanBeforeFrame.into()),
            SOS => {
                segments::scan_header(item, input, header, conduct, notices)?;
                return Ok(Some(Landmark::Scan));
            }
            SOF0..=SOF3 | SOF9..=SOF11 if self.saw_frame => return Err(Error::SecondFrame.into()),
            SOF0..=SOF3 | SOF9..=SOF11 => {
                segments::frame_header(marker, item, input, &mut header.frame, conduct, notices)?;
                self.saw_frame = true;
            }
            DQT | DHT | DAC => {
                segments::tables(marker, item, input, &mut header.tables, conduct, notices)?
            }
            DRI => {
                header.restart_interval = segments::restart_interval(item, input, conduct)?;
                notices.push(Notice::RestartInterval);
            }
            APP0..=APP15 | COM | DNL => {
                self.to_skip = self.metadata.read(marker, item, input, header, notices)?
            }
            RST0..=RST7 | TEM => notices.push(Notice::Stray(marker)),
            _ if (SOF0..=SOF15).contains(&marker) => {
                return Err(Error::UnsupportedProcess(marker).into());
            }
            _ => return Err(Error::UnknownMarker(marker).into()),
        }
        Ok(None)
    }
}
