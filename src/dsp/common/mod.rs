//! What the versions of a kernel have in common: their types, constants and shared steps.
//!
//! These stand apart from the files that dispatch, so that no version imports its own caller.

pub(super) mod blocks;
pub(super) mod color;
pub(super) mod dct;
pub(super) mod masks;
pub(super) mod packing;
pub(super) mod tokens;
