//! Holding an image to the limits.

use super::error::{Error, Result};
use crate::Limits;

pub(super) fn check_pixels(limits: &Limits, width: u32, height: u32) -> Result<()> {
    check(u64::from(width) * u64::from(height), limits.max_pixels, "pixels")
}

pub(super) fn check_memory(limits: &Limits, bytes: u64) -> Result<()> {
    // What passes this check can be counted in a `usize`.
    check(bytes, limits.max_memory.min(isize::MAX as u64), "bytes of memory")
}

pub(super) fn check_metadata(limits: &Limits, bytes: u64) -> Result<()> {
    check(bytes, limits.max_metadata, "bytes of metadata")
}

fn check(needed: u64, allowed: u64, unit: &'static str) -> Result<()> {
    if needed > allowed { Err(Error::Limit { unit, needed, allowed }) } else { Ok(()) }
}
