//! The input side of DCTDecode: which faults in a stream are errors.

use super::error::{self, Error};
use super::parameters::DecodeParameters;
use super::picky::Picky;
use crate::jpeg::api::decoding::Decoding;
use crate::jpeg::decode::MOST_READ_AHEAD;
use crate::jpeg::frame::MAX_SIDE;
use crate::jpeg::marker::EOI;
use crate::jpeg::{self, DecodeOptions, Warning};

/// The codec, with the filter's view of its input and its warnings.
pub(super) struct Source {
    pub(super) decoding: Decoding,
    pub(super) parameters: DecodeParameters,
    picky: Option<Picky>,
    /// The bytes that the codec has read, which may go past the image.
    pub(super) seen: u64,
    /// Where the header or the latest scan has ended.
    last_end: u64,
    /// The image has no EOI marker, and so ends with its last scan.
    lacks_eoi: bool,
    pub(super) damage: Option<Warning>,
    /// The caller has no more input than the current call's.
    pub(super) is_last: bool,
    /// The input has ended before the image.
    exhausted: bool,
}

/// Its steps give false when they need more input.
impl Source {
    pub(super) fn new(parameters: &DecodeParameters) -> Result<Self, Error> {
        let options = DecodeOptions { limits: parameters.limits, ..DecodeOptions::default() };
        let mut decoding = Decoding::new(&options)?;
        decoding.decoder.true_height = parameters.rows;
        let conduct = &mut decoding.decoder.stream.conduct;
        (conduct.skips_padding, conduct.minds_every_stray_byte) = (true, parameters.picky);
        Ok(Self {
            decoding,
            parameters: *parameters,
            picky: parameters
                .picky
                .then(|| Picky::new(parameters.relax, parameters.rows.is_some())),
            seen: 0,
            last_end: 0,
            lacks_eoi: false,
            damage: None,
            is_last: false,
            exhausted: false,
        })
    }

    /// The bytes that the image has, once its end has been read.
    pub(super) fn length(&self) -> Option<u64> {
        let length = if self.lacks_eoi { self.last_end } else { self.seen };
        self.decoding.decoder.is_finished().then_some(length)
    }

    /// How many of the bytes that have been read are sure to be the image's.
    pub(super) fn within_image(&self) -> u64 {
        let decoded = self.seen.saturating_sub(MOST_READ_AHEAD as u64);
        self.length().unwrap_or(self.last_end.max(decoded))
    }

    fn abandon(&mut self) {
        self.decoding.decoder.abandon();
        self.lacks_eoi = true;
    }

    pub(super) fn read_header(&mut self, input: &mut &[u8]) -> Result<bool, Error> {
        let outcome = self.run(input, Decoding::read_header);
        self.last_end = self.seen;
        outcome.map_err(|error| match error {
            Error::Codec(
                jpeg::Error::EmptyImage { height, .. } | jpeg::Error::TooLarge { height, .. },
            ) if !(1..=MAX_SIDE).contains(&height) => Error::UnknownHeight(height),
            other => other,
        })
    }

    pub(super) fn read_scans(&mut self, input: &mut &[u8]) -> Result<bool, Error> {
        use jpeg::Error::{SecondFrame, SecondImageStart, UnknownMarker, UnsupportedProcess};
        match self.run(input, Decoding::finish) {
            // The cut may be inside a segment, which then makes no sense.
            Err(Error::Codec(_)) if self.exhausted => self.abandon(),
            // What follows a whole image that lacks only EOI may be anything.
            Err(Error::Codec(
                SecondImageStart | SecondFrame | UnknownMarker(_) | UnsupportedProcess(_),
            )) if self.decoding.decoder.has_every_scan() => self.abandon(),
            outcome @ (Err(_) | Ok(false)) => return outcome,
            Ok(true) => {}
        }
        if self.exhausted && !self.decoding.decoder.has_every_scan() {
            self.note_damage(Warning::Truncated)?;
        }
        Ok(true)
    }

    /// The picture is whole by now, so only Picky minds what is wrong on the way to EOI.
    pub(super) fn read_trailer(&mut self, input: &mut &[u8]) -> Result<bool, Error> {
        match self.run(input, Decoding::finish) {
            Err(Error::Codec(_)) if self.picky.is_none() => self.abandon(),
            outcome => return outcome,
        }
        Ok(true)
    }

    pub(super) fn run(
        &mut self,
        input: &mut &[u8],
        mut step: impl FnMut(&mut Decoding, &mut &[u8]) -> Result<Option<()>, jpeg::Error>,
    ) -> Result<bool, Error> {
        let offered = *input;
        let mut outcome = step(&mut self.decoding, input);
        let taken = &offered[..offered.len() - input.len()];
        self.note_scan_end(offered.len());
        self.seen += taken.len() as u64;
        if let Some(picky) = &mut self.picky {
            picky.check_bytes(taken)?;
        }
        self.take_warnings()?;
        while self.is_last && outcome == Ok(None) {
            let mut end = self.decoding.at_end()?;
            (self.exhausted, self.lacks_eoi) = (true, true);
            let offered = end.len();
            outcome = step(&mut self.decoding, &mut end);
            self.note_scan_end(offered);
            self.last_end = self.last_end.min(self.seen);
            self.take_warnings()?;
        }
        Ok(outcome?.is_some())
    }

    /// Follows a step that was `offered` so many bytes after those that it had seen.
    fn note_scan_end(&mut self, offered: usize) {
        if let Some(after) = self.decoding.decoder.stream.after_scan.take() {
            self.last_end = (self.seen + offered as u64).saturating_sub(after as u64);
        }
    }

    fn take_warnings(&mut self) -> Result<(), Error> {
        for warning in std::mem::take(&mut self.decoding.warnings) {
            match warning {
                // Section 6: no application's segment but Adobe's is looked at.
                Warning::JfifVersion(..) => {}
                _ if self.picky.is_some() => return Err(error::picky(warning)),
                Warning::WrongRestart { marker: EOI, .. } => {
                    self.note_damage(Warning::ScanCutShort)?
                }
                _ if warning.loses_pixels() => self.note_damage(warning)?,
                // An arithmetic decoder takes any end of its data for the right one.
                Warning::Truncated if self.decoding.decoder.header.frame.arithmetic => {
                    self.note_damage(warning)?
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Fails, unless the caller wants whatever there is.
    fn note_damage(&mut self, warning: Warning) -> Result<(), Error> {
        let cause = if self.exhausted { Warning::Truncated } else { warning };
        let damage = *self.damage.get_or_insert(cause);
        if self.parameters.salvage { Ok(()) } else { Err(Error::Damaged(damage)) }
    }
}
