//! The filters' errors. Where there is no memory for an error's text, that lack is the error.

use std::fmt::Display;

use crate::buffer::{self, OutOfMemory};
use crate::jpeg;

/// Why a filter cannot go on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range, or contradicts another.
    #[error("{key} is {value}, but {rule}")]
    #[non_exhaustive]
    Parameter {
        /// Its name in the technical note.
        key: &'static str,
        /// What was given.
        value: String,
        /// What is required.
        rule: String,
    },
    /// The stream would be decoded without Picky.
    #[error("Picky refuses the stream: {0}")]
    Picky(String),
    /// Part of the picture is lost. [`salvage`](super::DecodeParameters::salvage) gives the rest.
    #[error("{0}")]
    Damaged(jpeg::Warning),
    /// The frame header leaves the height open, and nothing supplies it.
    #[error("the height is {0}, and neither a DNL marker nor Rows corrects it")]
    UnknownHeight(u32),
    /// The filters take only 1 to 4 colours of 8 bits.
    #[error("the image has {colors} colours of {bits} bits; the filter takes 1 to 4 of 8")]
    #[non_exhaustive]
    Unsupported {
        /// The number of components.
        colors: usize,
        /// Their precision.
        bits: u8,
    },
    /// The codec's own reason.
    #[error(transparent)]
    Codec(#[from] jpeg::Error),
}

impl From<OutOfMemory> for Error {
    fn from(failure: OutOfMemory) -> Self {
        Self::Codec(failure.into())
    }
}

impl Error {
    /// What `clone` gives.
    pub(super) fn copy(&self) -> Self {
        match self {
            Self::Parameter { key, value, rule } => refusal(key, value, rule),
            Self::Picky(fault) => picky(fault),
            without_text => without_text.clone(),
        }
    }
}

pub(super) fn refusal(key: &'static str, value: impl Display, rule: impl Display) -> Error {
    let make = || {
        Ok::<_, OutOfMemory>(Error::Parameter {
            key,
            value: buffer::text(value)?,
            rule: buffer::text(rule)?,
        })
    };
    make().unwrap_or_else(Error::from)
}

pub(super) fn require(
    holds: bool,
    key: &'static str,
    value: impl Display,
    rule: impl Display,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(refusal(key, value, rule)) }
}

pub(super) fn picky(fault: impl Display) -> Error {
    buffer::text(fault).map_or_else(Error::from, Error::Picky)
}
