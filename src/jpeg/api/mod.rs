//! The Rust interface, over the decoder and encoder that the C interfaces use too.

pub(crate) mod decoding;
pub(crate) mod encode_options;
mod late_height;
mod reader;
mod writer;

pub use decoding::{DecodeOptions, Info};
pub use encode_options::{EncodeOptions, HuffmanTable};
pub use reader::{Image, Reader, decode};
pub use writer::{Writer, encode};

use super::Error;
use crate::Limits;

/// Refuses a setting outside `range`.
pub(crate) fn within(
    name: &'static str,
    value: impl Into<u64>,
    range: std::ops::RangeInclusive<u64>,
) -> Result<(), Error> {
    let value = value.into();
    if range.contains(&value) {
        Ok(())
    } else {
        Err(Error::Setting { name, value, least: *range.start(), most: *range.end() })
    }
}

pub(crate) fn check_pixels(limits: &Limits, width: u32, height: u32) -> Result<(), Error> {
    let (pixels, limit) = (u64::from(width) * u64::from(height), limits.max_pixels);
    if pixels > limit { Err(Error::PixelLimit { pixels, limit }) } else { Ok(()) }
}

pub(crate) fn check_memory(limits: &Limits, bytes: u64) -> Result<(), Error> {
    let limit = limits.max_memory;
    if bytes > limit { Err(Error::MemoryLimit { bytes, limit }) } else { Ok(()) }
}
