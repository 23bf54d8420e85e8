//! Why JFIF data is refused.

use std::fmt::Display;

use crate::buffer::{self, OutOfMemory};

/// Why JFIF data cannot be read or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data is no JPEG stream.
    #[error("not a JPEG stream: it does not start with an SOI marker")]
    NotJpeg,
    /// The data breaks the standard, or would.
    #[error(transparent)]
    Violation(#[from] Violation),
    /// The allocator refused a request.
    #[error("out of memory: {0} bytes were refused")]
    OutOfMemory(usize),
}

impl From<OutOfMemory> for Error {
    fn from(failure: OutOfMemory) -> Self {
        Self::OutOfMemory(failure.bytes)
    }
}

/// One way in which data breaks T.871.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("T.871 clause {clause}: {fault}")]
#[non_exhaustive]
pub struct Violation {
    /// The number of the clause, such as "6.3".
    pub clause: &'static str,
    /// What is wrong.
    pub fault: String,
}

/// A [`Violation`], unless there is no memory for its text.
pub(super) fn violation(clause: &'static str, fault: impl Display) -> Error {
    buffer::text(fault).map_or_else(Error::from, |fault| Violation { clause, fault }.into())
}
