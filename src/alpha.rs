//! Transparency.

#![forbid(unsafe_code)]

/// Whether an alpha channel follows the colour channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Alpha {
    /// No alpha channel.
    None,
    /// The colours are independent of alpha.
    Straight,
    /// The colours have been multiplied by alpha.
    Premultiplied,
}
