//! Every error that a call can end with, and its status.

use super::enums::*;
use crate::buffer::OutOfMemory;
use crate::jpeg::{self, jfif};
use crate::{colorimetry, dct_filter, picture};

pub(super) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error("{0} is null")]
    Null(&'static str),
    #[error("{0} is not aligned for its type")]
    Misaligned(&'static str),
    /// An argument's name, its value, and what is required of it.
    #[error("{0} is {1}, but {2}")]
    Argument(&'static str, i128, &'static str),
    #[error("{0} is {1}, but {2}")]
    Number(&'static str, f64, &'static str),
    #[error("{0}")]
    State(&'static str),
    #[error("out of memory: {0} bytes were refused")]
    Memory(usize),
    #[error(transparent)]
    Colorimetry(#[from] colorimetry::Error),
    #[error(transparent)]
    Dct(#[from] dct_filter::Error),
    #[error(transparent)]
    Picture(#[from] picture::Error),
    #[error(transparent)]
    Damaged(jpeg::Warning),
    #[error(transparent)]
    Encoding(jpeg::Error),
    #[error(transparent)]
    Jfif(#[from] jfif::Error),
    #[error("T.871 clause 6.3: there is no JFIF APP0 segment")]
    NoJfif,
    /// A fault in a file, where [`Failure::Jfif`] has those in what is to be written.
    #[error(transparent)]
    Nonconforming(jfif::Violation),
    #[cfg(feature = "jxr")]
    #[error("the format is \"{}\", but Table A.6 of T.832 has no such name", .0.escape_ascii())]
    JxrFormat(Vec<u8>),
    #[cfg(feature = "jxr")]
    #[error(transparent)]
    Jxr(#[from] crate::jxr::Error),
}

impl Failure {
    pub(super) fn status(&self) -> tintype_status {
        match self {
            Self::Null(_) | Self::Misaligned(_) | Self::Argument(..) | Self::Number(..) => {
                TINTYPE_ERROR_ARGUMENT
            }
            Self::State(_) => TINTYPE_ERROR_STATE,
            Self::Memory(_) => TINTYPE_ERROR_MEMORY,
            Self::Colorimetry(error) => colorimetry_status(error),
            Self::Dct(error) => dct_status(error),
            Self::Picture(error) => picture_status(error),
            Self::Damaged(_) => TINTYPE_ERROR_DATA,
            // The encoder has no data but its arguments.
            Self::Encoding(error) => match jpeg_status(error) {
                TINTYPE_ERROR_DATA | TINTYPE_ERROR_UNSUPPORTED => TINTYPE_ERROR_ARGUMENT,
                status => status,
            },
            Self::Jfif(jfif::Error::NotJpeg) | Self::NoJfif | Self::Nonconforming(_) => {
                TINTYPE_ERROR_DATA
            }
            Self::Jfif(jfif::Error::Violation(_)) => TINTYPE_ERROR_ARGUMENT,
            Self::Jfif(jfif::Error::OutOfMemory(_)) => TINTYPE_ERROR_MEMORY,
            #[cfg(feature = "jxr")]
            Self::JxrFormat(_) => TINTYPE_ERROR_ARGUMENT,
            #[cfg(feature = "jxr")]
            Self::Jxr(error) => jxr_status(error),
        }
    }
}

impl From<OutOfMemory> for Failure {
    fn from(failure: OutOfMemory) -> Self {
        Self::Memory(failure.bytes)
    }
}

fn colorimetry_status(error: &colorimetry::Error) -> tintype_status {
    match error {
        colorimetry::Error::Field { .. } => TINTYPE_ERROR_ARGUMENT,
        colorimetry::Error::OutOfMemory(_) => TINTYPE_ERROR_MEMORY,
    }
}

fn jpeg_status(error: &jpeg::Error) -> tintype_status {
    use jpeg::Error::*;
    match error {
        BufferSize { .. } => TINTYPE_ERROR_ARGUMENT,
        UnsupportedProcess(_) | LosslessArithmetic | TooLarge { .. } | Conversion { .. } => {
            TINTYPE_ERROR_UNSUPPORTED
        }
        ScanLimit(_) | PixelLimit { .. } | MemoryLimit { .. } | MetadataLimit(_) => {
            TINTYPE_ERROR_LIMIT
        }
        OutOfMemory(_) => TINTYPE_ERROR_MEMORY,
        _ => TINTYPE_ERROR_DATA,
    }
}

fn dct_status(error: &dct_filter::Error) -> tintype_status {
    use dct_filter::Error::*;
    match error {
        Parameter { .. } => TINTYPE_ERROR_ARGUMENT,
        Unsupported { .. } => TINTYPE_ERROR_UNSUPPORTED,
        Picky(_) | Damaged(_) | UnknownHeight(_) => TINTYPE_ERROR_DATA,
        Codec(error) => jpeg_status(error),
    }
}

fn picture_status(error: &picture::Error) -> tintype_status {
    use picture::Error::*;
    match error {
        UnknownFormat(..) => TINTYPE_ERROR_DATA,
        Channels(_) => TINTYPE_ERROR_UNSUPPORTED,
        SampleCount(_) => TINTYPE_ERROR_ARGUMENT,
        MemoryLimit { .. } => TINTYPE_ERROR_LIMIT,
        OutOfMemory(_) => TINTYPE_ERROR_MEMORY,
        Jpeg(error) => jpeg_status(error),
        #[cfg(feature = "jxr")]
        Jxr(error) => jxr_status(error),
    }
}

#[cfg(feature = "jxr")]
fn jxr_status(error: &crate::jxr::Error) -> tintype_status {
    use crate::jxr::Error::*;
    match error {
        Argument { .. } => TINTYPE_ERROR_ARGUMENT,
        Limit { .. } => TINTYPE_ERROR_LIMIT,
        OutOfMemory { .. } => TINTYPE_ERROR_MEMORY,
        _ => TINTYPE_ERROR_DATA,
    }
}
