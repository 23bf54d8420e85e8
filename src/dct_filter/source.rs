//! The input side of DCTDecode: which faults in a stream are errors.

use super::picky::Picky;
use super::{DecodeParameters, Error};
use crate::jpeg::api::decoding::Decoding;
use crate::jpeg::frame::MAX_SIDE;
use crate::jpeg::marker::EOI;
use crate::jpeg::{self, DecodeOptions, Warning};

/// The codec, with the filter's view of its input and its warnings.
pub(super) struct Source {
    pub(super) decoding: Decoding,
    pub(super) parameters: DecodeParameters,
    pub(super) picky: Option<Picky>,
    pub(super) consumed: u64,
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
        Ok(Self {
            decoding,
            parameters: *parameters,
            picky: parameters.picky.then(Picky::default),
            consumed: 0,
            damage: None,
            is_last: false,
            exhausted: false,
        })
    }

    pub(super) fn read_header(&mut self, input: &mut &[u8]) -> Result<bool, Error> {
        self.run(input, Decoding::read_header).map_err(|error| match error {
            Error::Codec(
                jpeg::Error::EmptyImage { height, .. } | jpeg::Error::TooLarge { height, .. },
            ) if !(1..=MAX_SIDE).contains(&height) => Error::UnknownHeight(height),
            other => other,
        })
    }

    pub(super) fn read_scans(&mut self, input: &mut &[u8]) -> Result<bool, Error> {
        match self.run(input, Decoding::finish) {
            // The cut may be inside a segment, which then makes no sense.
            Err(Error::Codec(_)) if self.exhausted => self.decoding.decoder.abandon(),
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
            Err(Error::Codec(_)) if self.picky.is_none() => self.decoding.decoder.abandon(),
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
        self.consumed += taken.len() as u64;
        if let Some(picky) = &mut self.picky {
            picky.check_bytes(taken)?;
        }
        self.take_warnings()?;
        while self.is_last && outcome == Ok(None) {
            let mut end = self.decoding.at_end()?;
            self.exhausted = true;
            outcome = step(&mut self.decoding, &mut end);
            self.take_warnings()?;
        }
        Ok(outcome?.is_some())
    }

    fn take_warnings(&mut self) -> Result<(), Error> {
        for warning in std::mem::take(&mut self.decoding.warnings) {
            match warning {
                _ if self.picky.is_some() => return Err(Error::Picky(warning.to_string())),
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
