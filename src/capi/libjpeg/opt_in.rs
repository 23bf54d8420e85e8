//! The choices that `tintype.h` makes on a libjpeg object. A refusal never reaches `error_exit`.

use super::abi::*;
pub(crate) use super::abi::{j_compress_ptr, j_decompress_ptr};
use super::decompress;
use super::object::CompressPrivate;
use crate::jpeg::encode::Downsampling;

pub(crate) enum Refusal {
    /// It is null, destroyed, of the other kind, or another library's.
    NotAnObject,
    /// Its image has begun.
    TooLate,
}

/// `cinfo` is null, live or destroyed.
unsafe fn require(cinfo: j_common_ptr, is_decompressor: bool) -> Result<(), Refusal> {
    // SAFETY: the caller's promise.
    let info = unsafe { cinfo.as_ref() }.ok_or(Refusal::NotAnObject)?;
    // SAFETY: likewise.
    if !unsafe { super::memory::is_ours(info.mem) }
        || (info.is_decompressor != FALSE) != is_decompressor
    {
        return Err(Refusal::NotAnObject);
    }
    let before_image = matches!(info.global_state, CSTATE_START | DSTATE_START..=DSTATE_READY);
    if before_image { Ok(()) } else { Err(Refusal::TooLate) }
}

/// `cinfo` is null, live or destroyed.
pub(crate) unsafe fn set_downsampling(
    cinfo: j_compress_ptr,
    method: Option<Downsampling>,
) -> Result<(), Refusal> {
    // SAFETY: the object is a live encoder once `require` has passed.
    unsafe {
        require(cinfo.cast(), false)?;
        (*(*cinfo).master.cast::<CompressPrivate>()).downsampling = method;
    }
    Ok(())
}

/// `cinfo` is null, live or destroyed.
pub(crate) unsafe fn set_adobe_upsampling(
    cinfo: j_decompress_ptr,
    wanted: bool,
) -> Result<(), Refusal> {
    // SAFETY: the object is a live decoder once `require` has passed.
    unsafe { require(cinfo.cast(), true).map(|()| decompress::set_adobe_upsampling(cinfo, wanted)) }
}

/// `cinfo` is null, live or destroyed.
pub(crate) unsafe fn set_max_scans(cinfo: j_decompress_ptr, scans: u32) -> Result<(), Refusal> {
    // SAFETY: the object is a live decoder once `require` has passed.
    unsafe { require(cinfo.cast(), true).map(|()| decompress::set_max_scans(cinfo, scans)) }
}
