//! ITU-T T.81: JPEG.

#![forbid(unsafe_code)]

pub mod jfif;
pub(crate) mod palette;
pub(crate) mod script;
pub(crate) mod tables;
