//! From C's integers to the settings that several objects have.

use super::enums::*;
use super::failure::{Failure, Result};
use crate::Limits;
use crate::colorimetry::Positioning;

pub(super) fn set_limit(limits: &mut Limits, which: tintype_limit, value: u64) -> Result<()> {
    match which {
        TINTYPE_LIMIT_PIXELS => limits.max_pixels = value,
        TINTYPE_LIMIT_MEMORY => limits.max_memory = value,
        TINTYPE_LIMIT_SCANS => limits.max_scans = value.try_into().unwrap_or(u32::MAX),
        TINTYPE_LIMIT_METADATA => limits.max_metadata = value,
        TINTYPE_LIMIT_THREADS => limits.max_threads = value.try_into().unwrap_or(u32::MAX),
        _ => return Err(Failure::Argument("limit", which.into(), "it must be a tintype_limit")),
    }
    Ok(())
}

pub(super) fn positioning(value: tintype_positioning) -> Result<Positioning> {
    match value {
        TINTYPE_CENTERED => Ok(Positioning::Centered),
        TINTYPE_COSITED => Ok(Positioning::Cosited),
        _ => Err(Failure::Argument("YCbCrPositioning", value.into(), "it must be 1 or 2")),
    }
}
