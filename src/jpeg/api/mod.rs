//! The Rust interface, over the decoder and encoder that the C interfaces use too.

pub(crate) mod decoding;
pub(crate) mod encode_options;
mod late_height;
mod reader;
mod writer;

pub use decoding::{DecodeOptions, Info, Metadata};
pub use encode_options::{EncodeOptions, HuffmanTable};
pub use reader::{Image, Reader, decode};
pub use writer::{Writer, encode};

use super::Error;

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
