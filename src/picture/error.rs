//! What can go wrong.

use crate::buffer::OutOfMemory;
use crate::jpeg;

/// Why a file cannot be decoded, or a picture converted.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file is of another format. These are its first two bytes.
    #[error("neither JPEG nor JPEG XR: the file starts with {0:#04x} {1:#04x}")]
    UnknownFormat(u8, u8),
    /// Nothing says what colours this many channels stand for.
    #[error("the image has {0} channels of unknown meaning, which cannot be shown as RGB")]
    Channels(usize),
    /// This many samples are not one for each channel of each pixel.
    #[error("{0} samples do not fit the picture's size and channels")]
    SampleCount(usize),
    /// One buffer would be larger than [`Limits::max_memory`](crate::Limits::max_memory).
    #[error("the picture needs {bytes} bytes of memory, more than the limit of {limit}")]
    #[non_exhaustive]
    MemoryLimit {
        /// The buffer's size.
        bytes: u64,
        /// The limit.
        limit: u64,
    },
    /// The allocator refused a request.
    #[error("out of memory: {0} bytes were refused")]
    OutOfMemory(usize),
    /// The JPEG codec's reason.
    #[error(transparent)]
    Jpeg(#[from] jpeg::Error),
    /// The JPEG XR codec's reason.
    #[cfg(feature = "jxr")]
    #[error(transparent)]
    Jxr(#[from] crate::jxr::Error),
}

impl From<OutOfMemory> for Error {
    fn from(failure: OutOfMemory) -> Self {
        Self::OutOfMemory(failure.bytes)
    }
}
