//! Coefficients as values, and the changes to a picture that need no decoding to pixels.
//!
//! A transform moves whole blocks, and within each block transposes coefficients or changes their
//! signs. [`geometry`] says which block goes where. [`mod@write`] fetches each one, turned and in zigzag
//! order, straight into the encoder's row, so the turned picture never exists in memory.

mod coefficients;
mod geometry;
mod head;
mod one_call;
mod options;
mod packed;
mod picture;
mod read;
mod write;

pub use coefficients::{Coefficients, ComponentInfo};
pub use one_call::Transformed;
pub use options::{Keep, PartBlocks, TransformOptions};
