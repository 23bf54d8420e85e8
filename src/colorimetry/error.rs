//! Refusing fields that cannot be used.

use crate::buffer::{self, OutOfMemory};

/// Why a set of fields cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field has an impossible value.
    #[error("{field} is {value}, but {rule}")]
    #[non_exhaustive]
    Field {
        /// Its name in TIFF 6.0.
        field: &'static str,
        /// What was given.
        value: String,
        /// What is required.
        rule: &'static str,
    },
    /// The allocator refused a request.
    #[error("out of memory: {0} bytes were refused")]
    OutOfMemory(usize),
}

impl From<OutOfMemory> for Error {
    fn from(failure: OutOfMemory) -> Self {
        Self::OutOfMemory(failure.bytes)
    }
}

pub(super) fn require(
    holds: bool,
    field: &'static str,
    value: impl std::fmt::Debug,
    rule: &'static str,
) -> Result<(), Error> {
    if holds {
        return Ok(());
    }
    Err(Error::Field { field, value: buffer::text(format_args!("{value:?}"))?, rule })
}

/// ReferenceBlackWhite as each component's black, and the codes from there to its white.
pub(super) fn reference_spans(reference: [f64; 6]) -> Result<[(f64, f64); 3], Error> {
    let spans = [0, 2, 4].map(|black| (reference[black], reference[black + 1] - reference[black]));
    let usable = spans.iter().all(|&(black, span)| {
        black.abs() <= 65536.0 && (1.0 / 256.0..=65536.0).contains(&span.abs())
    });
    let rule = "each black and white must be two different codes";
    require(usable, "ReferenceBlackWhite", reference, rule).map(|()| spans)
}
