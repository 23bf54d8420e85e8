//! The life of an object: creation, abort and destruction.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use super::abi::*;
use super::callback::{self, Failed, Outcome, bad_state, common, fail};
use super::memory;
use crate::jpeg::encode::Downsampling;

/// What a compression object's `master` points at.
#[repr(C)]
pub(crate) struct CompressPrivate {
    /// Set by `jpeg_enable_lossless`, which leaves its arguments in `Ss` and `Al`.
    pub(crate) lossless: bool,
    /// Set through `tintype.h`, in place of libjpeg's.
    pub(crate) downsampling: Option<Downsampling>,
    /// The encoder of the current image.
    pub(crate) state: *mut c_void,
}

/// Checks the client's version and struct size, zeroes all but `err` and `client_data`, and
/// installs the memory manager. `cinfo` is null or has `size` writable bytes, with `err` set.
unsafe fn init_object<T: Object>(cinfo: *mut T, version: c_int, size: usize) -> Outcome<()> {
    let cinfo = common(cinfo);
    if cinfo.is_null() {
        return Err(Failed);
    }
    // SAFETY: every version of the struct starts with the common fields, and the rest is written
    // only once its size is known. Zero is valid for every field. `client_data` may be
    // uninitialised, so it is stepped over and not read.
    unsafe {
        // With no manager, `jpeg_destroy` is harmless after a failure below.
        (*cinfo).mem = null_mut();
        if version != JPEG_LIB_VERSION {
            return Err(fail(cinfo, JERR_BAD_LIB_VERSION, &[JPEG_LIB_VERSION, version]));
        }
        if size != size_of::<T>() {
            return Err(fail(cinfo, JERR_BAD_STRUCT_SIZE, &[size_of::<T>() as _, size as _]));
        }
        (*cinfo).progress = null_mut();
        let rest = std::mem::offset_of!(jpeg_common_struct, is_decompressor);
        cinfo.cast::<u8>().add(rest).write_bytes(0, size - rest);
        memory::install(cinfo)
    }
}

/// All of `jpeg_CreateCompress`: see [`init_object`].
pub(crate) unsafe fn init_compress(
    cinfo: j_compress_ptr,
    version: c_int,
    size: usize,
) -> Outcome<()> {
    // SAFETY: the object is live once `init_object` has succeeded.
    unsafe {
        init_object(cinfo, version, size)?;
        let private = CompressPrivate { lossless: false, downsampling: None, state: null_mut() };
        (*cinfo).master = memory::adopt(cinfo, JPOOL_PERMANENT, private)?.cast();
        (*cinfo).input_gamma = 1.0;
        (*cinfo).data_precision = 8;
        #[cfg(feature = "abi8")]
        {
            (*cinfo).q_scale_factor = [100; _];
            (*cinfo).block_size = DCTSIZE as c_int;
            (*cinfo).natural_order = super::helpers::jpeg_natural_order.as_ptr();
            (*cinfo).lim_Se = DCTSIZE2 as c_int - 1;
        }
        (*cinfo).global_state = CSTATE_START;
    }
    Ok(())
}

/// The start of `jpeg_CreateDecompress`: see [`init_object`]. The caller goes on to set `master`,
/// and then `global_state`.
pub(crate) unsafe fn init_decompress(
    cinfo: j_decompress_ptr,
    version: c_int,
    size: usize,
) -> Outcome<()> {
    // SAFETY: the object is live once `init_object` has succeeded.
    unsafe {
        init_object(cinfo, version, size)?;
        (*cinfo).is_decompressor = TRUE;
        (*cinfo).data_precision = 8;
    }
    Ok(())
}

/// The private part of `cinfo`, which is null, live or destroyed. Only a live one has it.
pub(crate) unsafe fn compress_private(cinfo: j_compress_ptr) -> Outcome<*mut CompressPrivate> {
    if cinfo.is_null() {
        return Err(Failed);
    }
    // SAFETY: the common fields are readable, and they tell whether the rest is a live encoder's.
    unsafe {
        if (*cinfo).mem.is_null() || (*cinfo).is_decompressor != FALSE || (*cinfo).master.is_null()
        {
            return Err(bad_state(cinfo));
        }
        Ok((*cinfo).master.cast())
    }
}

/// Like [`compress_private`], for calls that are allowed only between images.
pub(crate) unsafe fn between_images(cinfo: j_compress_ptr) -> Outcome<*mut CompressPrivate> {
    // SAFETY: the object is live once `compress_private` has succeeded.
    unsafe {
        let private = compress_private(cinfo)?;
        if (*cinfo).global_state == CSTATE_START { Ok(private) } else { Err(bad_state(cinfo)) }
    }
}

/// Gives up the current image, if any, and frees its memory. Parameters, tables and managers stay,
/// so the object is ready for another image. Allowed at any time, after an error too.
///
/// # Safety
/// `cinfo` is NULL, or has been passed to a `jpeg_create_` macro.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_abort(cinfo: j_common_ptr) {
    // SAFETY: an object that has a memory manager is live; `is_decompressor` tells its struct.
    unsafe {
        if cinfo.is_null() || (*cinfo).mem.is_null() {
            return;
        }
        callback::free_pool(cinfo, JPOOL_IMAGE);
        if (*cinfo).is_decompressor == FALSE {
            (*cinfo).global_state = CSTATE_START;
        } else {
            (*cinfo).global_state = DSTATE_START;
            (*cinfo.cast::<jpeg_decompress_struct>()).marker_list = null_mut();
        }
    }
}

/// Frees all that the object holds. Allowed at any time, after an error too, and more than once.
///
/// # Safety
/// `cinfo` is NULL, or has been zeroed or passed to a `jpeg_create_` macro.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_destroy(cinfo: j_common_ptr) {
    if !cinfo.is_null() {
        // SAFETY: the caller's promise; this frame holds nothing.
        unsafe {
            callback::self_destruct(cinfo);
            (*cinfo).mem = null_mut();
            (*cinfo).global_state = 0;
        }
    }
}

/// `jpeg_abort` for a compression object.
///
/// # Safety
/// As for `jpeg_abort`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_abort_compress(cinfo: j_compress_ptr) {
    // SAFETY: the caller's promise.
    unsafe { jpeg_abort(common(cinfo)) }
}

/// `jpeg_abort` for a decompression object.
///
/// # Safety
/// As for `jpeg_abort`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_abort_decompress(cinfo: j_decompress_ptr) {
    // SAFETY: the caller's promise.
    unsafe { jpeg_abort(common(cinfo)) }
}

/// `jpeg_destroy` for a compression object.
///
/// # Safety
/// As for `jpeg_destroy`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_destroy_compress(cinfo: j_compress_ptr) {
    // SAFETY: the caller's promise.
    unsafe { jpeg_destroy(common(cinfo)) }
}

/// `jpeg_destroy` for a decompression object.
///
/// # Safety
/// As for `jpeg_destroy`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_destroy_decompress(cinfo: j_decompress_ptr) {
    // SAFETY: the caller's promise.
    unsafe { jpeg_destroy(common(cinfo)) }
}
