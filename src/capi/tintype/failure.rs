//! Every error that a call can end with, and its status.

use super::enums::*;
use crate::buffer::OutOfMemory;
use crate::colorimetry;

pub(super) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error("{0} is null")]
    Null(&'static str),
    /// An argument's name, its value, and what is required of it.
    #[error("{0} is {1}, but {2}")]
    Argument(&'static str, i128, &'static str),
    #[error("{0}")]
    State(&'static str),
    #[error("out of memory: {0} bytes were refused")]
    Memory(usize),
    #[error(transparent)]
    Colorimetry(#[from] colorimetry::Error),
}

impl Failure {
    pub(super) fn status(&self) -> tintype_status {
        match self {
            Self::Null(_) | Self::Argument(..) => TINTYPE_ERROR_ARGUMENT,
            Self::State(_) => TINTYPE_ERROR_STATE,
            Self::Memory(_) => TINTYPE_ERROR_MEMORY,
            Self::Colorimetry(error) => colorimetry_status(error),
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
