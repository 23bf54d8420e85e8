//! What the older calls of both directions share.

use std::ffi::c_int;

use crate::capi::turbojpeg::enums::*;
use crate::capi::turbojpeg::failure::require;
use crate::capi::turbojpeg::instance::{Instance, enter};
use crate::capi::turbojpeg::types::*;

/// The pixel format that version 1.0 means by a size in bytes and its flags.
pub(super) fn format_of(pixel_size: c_int, flags: c_int) -> TJPF {
    match (pixel_size, flags & TJ_BGR != 0, flags & TJ_ALPHAFIRST != 0) {
        (1, ..) => TJPF_GRAY,
        (3, false, _) => TJPF_RGB,
        (3, true, _) => TJPF_BGR,
        (4, false, false) => TJPF_RGBX,
        (4, true, false) => TJPF_BGRX,
        (4, false, true) => TJPF_XRGB,
        (4, true, true) => TJPF_XBGR,
        _ => TJPF_UNKNOWN,
    }
}

/// Sets the parameters for a conversion between pixels and planes, and then calls `newer`.
///
/// # Safety
/// The handle is live.
pub(super) unsafe fn convert(
    handle: tjhandle,
    function: &'static str,
    kind: TJINIT,
    (subsampling, flags): (c_int, c_int),
    newer: impl FnOnce() -> c_int,
) -> c_int {
    let prepare = |Instance { settings, .. }: &mut Instance| {
        require(settings.known_subsampling(subsampling).is_some())?;
        settings[TJPARAM_SUBSAMP] = subsampling;
        settings.take_flags(flags, kind);
        Ok(())
    };
    // SAFETY: the handle is live, and the work is the library's own.
    unsafe { enter(handle, function, prepare) }.map_or(-1, |()| newer())
}
