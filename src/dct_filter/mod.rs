//! The DCTEncode and DCTDecode filters of PostScript and PDF (Adobe Technical Note 5116).
//!
//! ```
//! use tintype::dct_filter::{self, DecodeParameters, EncodeParameters};
//!
//! let mut parameters = EncodeParameters::new(16, 16, 3);
//! (parameters.h_samples, parameters.v_samples) = ([2, 1, 1, 1], [2, 1, 1, 1]);
//! (parameters.q_factor, parameters.blend) = (0.5, true);
//! let stream = dct_filter::encode(&[128; 16 * 16 * 3], &parameters)?;
//!
//! let image = dct_filter::decode(&stream, &DecodeParameters::default())?;
//! assert_eq!(image.samples, [128; 16 * 16 * 3]);
//! assert_eq!(image.consumed, stream.len());
//! # Ok::<(), dct_filter::Error>(())
//! ```

#![forbid(unsafe_code)]

#[cfg(test)]
mod accuracy;
mod decoder;
mod defaults;
mod encoder;
mod parameters;
mod picky;
mod source;
mod tables;

use std::fmt::Display;

pub use decoder::{Decoded, Decoder, Info, decode};
pub use encoder::{Encoder, encode};
pub use parameters::{DecodeParameters, EncodeParameters, Upsampling};

use crate::buffer::OutOfMemory;
use crate::jpeg;

#[cfg(doctest)]
#[doc = include_str!("../../docs/dct-filters.md")]
struct Manual;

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
    /// Part of the picture is lost. [`DecodeParameters::salvage`] gives the rest.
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

/// Why a call to a filter returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The image is complete, and all its output is delivered.
    Done,
    /// All the input is taken.
    NeedInput,
    /// The output is full.
    NeedOutput,
}

fn require(
    holds: bool,
    key: &'static str,
    value: impl Display,
    rule: impl Display,
) -> Result<(), Error> {
    let refusal = || Error::Parameter { key, value: value.to_string(), rule: rule.to_string() };
    holds.then_some(()).ok_or_else(refusal)
}

/// Moves as much of `from` as fits to the front of `to`, and advances both.
fn transfer(from: &mut &[u8], to: &mut &mut [u8]) -> usize {
    let count = from.len().min(to.len());
    let (filled, rest) = std::mem::take(to).split_at_mut(count);
    filled.copy_from_slice(&from[..count]);
    (*from, *to) = (&from[count..], rest);
    count
}
