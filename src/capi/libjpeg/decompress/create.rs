//! Creating a decompression object, with the private modules that programs reach into.

use std::ffi::c_int;

use super::header::jpeg_consume_input;
use super::state::{Stage, State};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::object::Enter;

/// Sets up a decompression object. Call it through the macro `jpeg_create_decompress`.
///
/// # Safety
/// `cinfo` has `structsize` writable bytes, and its `err` is set.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_CreateDecompress(
    cinfo: j_decompress_ptr,
    version: c_int,
    structsize: usize,
) {
    cinfo.enter(|object| {
        // SAFETY: `structsize` is the size of the caller's struct.
        unsafe { object.create(version, structsize, State::install) }?;
        object.with(|view| {
            view.addresses.publish_modules(view.info);
            let (input, markers) =
                (&mut view.shown.input_controller, &mut view.shown.marker_reader);
            input.consume_input = Some(jpeg_consume_input);
            input.reset_input_controller = Some(forget_stream);
            markers.read_markers = Some(read_markers);
            markers.reset_marker_reader = Some(forget_stream);
            view.info.data_precision = 8;
            view.set_stage(Stage::Start);
        })
    })
}

extern "C-unwind" fn forget_stream(cinfo: j_decompress_ptr) {
    cinfo.enter(|object| object.attempt(|view| view.start_stream()))
}

/// LVGL calls this in place of `jpeg_read_header`, to find Exif. As in libjpeg, the stage stays.
extern "C-unwind" fn read_markers(cinfo: j_decompress_ptr) -> c_int {
    cinfo.enter(|object| {
        let stage = object.stage()?;
        if !object.with(|view| view.picture.has_stream)? {
            object.attempt(|view| view.start_stream())?;
        }
        if stage == Stage::Start { object.consume() } else { object.consume_input() }
    })
}
