//! Why an image file cannot be read or written.

use crate::buffer::OutOfMemory;

/// Why an image file cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields are")]
pub enum Error {
    #[error("the file is no BMP, PNG or Netpbm image")]
    UnknownFormat,
    #[error("the file is cut short: {0} is missing")]
    Missing(&'static str),
    #[error("the file is cut short: its pixels need {needed} bytes, and it has {actual}")]
    Truncated { needed: usize, actual: usize },
    #[error("{name} is `{word}`, not a number from {least} to {most}")]
    Number { name: &'static str, word: String, least: u32, most: u32 },
    #[error("`{0}` is no PAM keyword")]
    PamKeyword(String),
    #[error("the PAM header lacks one of WIDTH, HEIGHT, DEPTH and MAXVAL")]
    PamHeader,
    #[error("a BMP header cannot be {0} bytes long, or end where its pixels start")]
    BmpHeader(u32),
    #[error("the BMP image is {0}x{1}")]
    BmpSize(i32, i32),
    #[error("the BMP image has {0} planes, not 1")]
    BmpPlanes(u16),
    #[error("the BMP image has {0} bits a pixel, not 8, 24 or 32")]
    BmpDepth(u16),
    #[error("BMP compression {0} is not supported")]
    BmpCompression(u32),
    #[error("the BMP image has a palette of {0} colours, more than 256")]
    BmpPalette(u32),
    #[error("the BMP image uses colour {0}, which its palette lacks")]
    BmpIndex(u8),
    #[error("{0}")]
    Png(String),
    #[error("a picture of {width}x{height} with {channels} channels does not suit the format")]
    Shape { width: u32, height: u32, channels: usize },
    #[error("the image has {pixels} pixels, more than the limit of {limit}")]
    PixelLimit { pixels: u64, limit: u64 },
    #[error("the image needs {bytes} bytes of memory, more than the limit of {limit}")]
    MemoryLimit { bytes: u64, limit: u64 },
    #[error("out of memory: {0} bytes were refused")]
    OutOfMemory(usize),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl From<OutOfMemory> for Error {
    fn from(failure: OutOfMemory) -> Self {
        Self::OutOfMemory(failure.bytes)
    }
}
