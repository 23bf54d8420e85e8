//! Reading markers up to the next scan or the end of the image (T.81 Annex B).
//!
//! The input may end at any byte. The bytes of the item being read, a header or one table, collect
//! in [`Item`]; its parser starts over at each call and changes nothing until it has enough.

use super::flow::{Halt, Notice, Step};
use super::header::Header;
use super::metadata::Metadata;
use super::segments;
use super::stream::Stream;
use crate::jpeg::Error;
use crate::jpeg::marker::*;
use crate::jpeg::tables::Conditioning;

/// The bytes read so far of one item of a segment.
pub(super) struct Item {
    /// The longest item is a frame header with 255 components.
    bytes: [u8; 8 + 3 * 255],
    len: usize,
    /// The bytes of padding that have been dropped after those.
    passed: usize,
    /// The item's first notice has been given.
    announced: bool,
    /// What is left of a segment of tables, once its length has been read. Faults make it negative.
    pub(super) remaining: Option<i32>,
    pub(super) segment_length: u16,
}

impl Item {
    /// The item's first `count` bytes.
    pub(super) fn need(&mut self, input: &mut &[u8], count: usize) -> Step<&[u8]> {
        let (taken, rest) = input.split_at(count.saturating_sub(self.len).min(input.len()));
        self.bytes[self.len..][..taken.len()].copy_from_slice(taken);
        self.len += taken.len();
        *input = rest;
        self.bytes[..self.len].get(..count).ok_or(Halt::NeedInput)
    }

    /// The item's first `N` bytes.
    pub(super) fn array<const N: usize>(&mut self, input: &mut &[u8]) -> Step<[u8; N]> {
        // With its length constant, the usual case needs no call to copy.
        if let (0, Some((&bytes, rest))) = (self.len, input.split_first_chunk::<N>()) {
            self.bytes[..N].copy_from_slice(&bytes);
            (self.len, *input) = (N, rest);
            return Ok(bytes);
        }
        let bytes = self.need(input, N)?;
        Ok(std::array::from_fn(|index| bytes[index]))
    }

    /// Drops input until the item has `length` bytes, of which no more are needed.
    pub(super) fn pad_to(&mut self, input: &mut &[u8], length: usize) -> Step {
        let missing = length.saturating_sub(self.len + self.passed);
        let count = missing.min(input.len());
        (*input, self.passed) = (&input[count..], self.passed + count);
        if count == missing { Ok(()) } else { Err(Halt::NeedInput) }
    }

    /// True the first time for each item.
    pub(super) fn announce(&mut self) -> bool {
        !std::mem::replace(&mut self.announced, true)
    }

    /// Moves on to the segment's next item.
    pub(super) fn next(&mut self) {
        self.remaining = self.remaining.map(|remaining| remaining - self.len as i32);
        (self.len, self.passed, self.announced) = (0, 0, false);
    }

    fn clear(&mut self) {
        self.next();
        self.remaining = None;
    }
}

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
        let item = Item {
            bytes: [0; _],
            len: 0,
            passed: 0,
            announced: false,
            remaining: None,
            segment_length: 0,
        };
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
        !self.saw_start && self.item.len == 0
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
