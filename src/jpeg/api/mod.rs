//! The Rust interface, over the decoder and encoder that the C interfaces use too.

mod conversion;
mod decode_options;
mod decoder;
pub(crate) mod decoding;
pub(crate) mod encode_options;
mod encoder;
mod header;
mod late_height;
mod pixels;
mod planes;
mod reader;
mod writer;

pub use decode_options::{DecodeOptions, Info};
pub use decoder::{Decoder, OpenFile};
pub use encoder::Encoder;
pub use header::Header;
pub use pixels::Pixels;
pub use planes::Planes;

pub use encode_options::{EncodeOptions, HuffmanTable};
pub use reader::{Image, Reader, decode};
pub use writer::{Writer, encode};

use super::{Error, Subsampling};
use crate::limits::{Limits, exceeded};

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
    exceeded(bytes, limits.max_memory)
        .map_or(Ok(()), |limit| Err(Error::MemoryLimit { bytes, limit }))
}
