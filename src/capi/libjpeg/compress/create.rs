//! Creating a compression object.

use std::ffi::c_int;

use super::state::State;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::object::Enter;

/// Sets up a compression object. Call it through the macro `jpeg_create_compress`.
///
/// # Safety
/// `cinfo` has `structsize` writable bytes, and its `err` is set.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_CreateCompress(
    cinfo: j_compress_ptr,
    version: c_int,
    structsize: usize,
) {
    cinfo.enter(|object| {
        // SAFETY: `structsize` is the size of the caller's struct.
        unsafe { object.create(version, structsize, |private| private.install(State::default)) }?;
        object.with_fields(|info| {
            (info.input_gamma, info.data_precision, info.global_state) = (1.0, 8, CSTATE_START);
            #[cfg(feature = "abi8")]
            {
                (info.q_scale_factor, info.block_size) = ([100; _], DCTSIZE as c_int);
                info.natural_order = crate::capi::libjpeg::helpers::jpeg_natural_order.as_ptr();
                info.lim_Se = DCTSIZE2 as c_int - 1;
            }
        })
    })
}
