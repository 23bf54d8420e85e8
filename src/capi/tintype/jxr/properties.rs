//! What the decoder and the encoder both translate.

use std::ffi::c_int;

use super::enums::*;
use crate::capi::tintype::failure::{Failure, Result};
use crate::jxr::Chroma;

/// Its members are made from the codec's table, as `tintype.h` is generated.
pub type tintype_jxr_format = c_int;

pub(super) const CHROMA: [(u32, Chroma); 4] =
    [(444, Chroma::Full), (422, Chroma::Half), (420, Chroma::Quarter), (400, Chroma::None)];

/// The place of a kind of metadata among the three.
pub(super) fn metadata_index(kind: tintype_jxr_metadata) -> Result<usize> {
    let kinds = [TINTYPE_JXR_ICC_PROFILE, TINTYPE_JXR_EXIF, TINTYPE_JXR_XMP];
    let unknown = Failure::Argument("kind", kind.into(), "it must be a tintype_jxr_metadata");
    kinds.iter().position(|&known| known == kind).ok_or(unknown)
}
