//! What can go wrong.

use crate::buffer::OutOfMemory;

/// Why an image could not be decoded or encoded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data starts with neither the file's signature nor the codestream's.
    #[error("not JPEG XR: the data starts with neither \"II\\xBC\" nor \"WMPHOTO\"")]
    NotJpegXr,
    /// The data ends too soon.
    #[error("the JPEG XR data ends inside {structure}")]
    Truncated {
        /// The unfinished syntax structure, as T.832 names it.
        structure: &'static str,
    },
    /// A field that the image cannot do without is absent.
    #[error("the JPEG XR file has no {field}")]
    Missing {
        /// The field, as T.832 names it.
        field: &'static str,
    },
    /// A field of the file has an impossible value.
    #[error("bad JPEG XR data: {field} is {value}, but must be {expected}")]
    Field {
        /// The field, as T.832 names it.
        field: &'static str,
        /// What the file holds.
        value: u64,
        /// What it may hold.
        expected: &'static str,
    },
    /// The caller passed an impossible value.
    #[error("{name} is {value}, but must be {expected}")]
    Argument {
        /// The argument or option.
        name: &'static str,
        /// What was passed.
        value: u64,
        /// What may be passed.
        expected: &'static str,
    },
    /// The image needs more than a limit allows.
    #[error("the image needs {needed} {unit}, and the limit is {allowed}")]
    Limit {
        /// What the limit counts.
        unit: &'static str,
        /// What the image needs.
        needed: u64,
        /// The limit.
        allowed: u64,
    },
    /// The allocator refused a request.
    #[error("out of memory: could not allocate {bytes} bytes")]
    OutOfMemory {
        /// The size of the request.
        bytes: usize,
    },
}

pub(super) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(super) fn field(
        field: &'static str,
        value: impl TryInto<u64>,
        expected: &'static str,
    ) -> Self {
        Self::Field { field, value: value.try_into().unwrap_or(u64::MAX), expected }
    }

    pub(super) fn argument(
        name: &'static str,
        value: impl TryInto<u64>,
        expected: &'static str,
    ) -> Self {
        Self::Argument { name, value: value.try_into().unwrap_or(u64::MAX), expected }
    }
}

impl From<OutOfMemory> for Error {
    fn from(failure: OutOfMemory) -> Self {
        Self::OutOfMemory { bytes: failure.bytes }
    }
}

/// `count` items from `make`, in a vector whose allocation may fail.
pub(super) fn try_collect<T>(
    count: usize,
    mut make: impl FnMut(usize) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = Vec::new();
    crate::buffer::reserve(&mut items, count)?;
    for index in 0..count {
        items.push(make(index)?);
    }
    Ok(items)
}
