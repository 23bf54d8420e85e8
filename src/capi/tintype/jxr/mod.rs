//! JPEG XR: a decoder and an encoder, which share their names for properties and metadata.

mod decoder;
mod encoder;
mod enums;

use self::enums::*;
use super::enums::*;
use super::failure::{Failure, Result};
use crate::jxr::{self, Chroma};

const CHROMA: [(u32, Chroma); 4] =
    [(444, Chroma::Full), (422, Chroma::Half), (420, Chroma::Quarter), (400, Chroma::None)];

pub(super) fn status(error: &jxr::Error) -> tintype_status {
    match error {
        jxr::Error::Argument { .. } => TINTYPE_ERROR_ARGUMENT,
        jxr::Error::Limit { .. } => TINTYPE_ERROR_LIMIT,
        jxr::Error::OutOfMemory { .. } => TINTYPE_ERROR_MEMORY,
        _ => TINTYPE_ERROR_DATA,
    }
}

/// The place of a kind of metadata among the three.
fn metadata_index(kind: tintype_jxr_metadata) -> Result<usize> {
    let kinds = [TINTYPE_JXR_ICC_PROFILE, TINTYPE_JXR_EXIF, TINTYPE_JXR_XMP];
    let unknown = Failure::Argument("kind", kind.into(), "it must be a tintype_jxr_metadata");
    kinds.iter().position(|&known| known == kind).ok_or(unknown)
}
