//! Those of libjpeg's private modules that programs are known to reach into, for `jpegint.h`.

use std::ffi::{c_int, c_uint};

use super::*;

/// What a decoder's `inputctl` points at.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct jpeg_input_controller {
    /// The same as `jpeg_consume_input`.
    pub consume_input: Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr) -> c_int>,
    /// Forgets the stream that is being read.
    pub reset_input_controller: Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr)>,
    /// NULL; keeps libjpeg's layout.
    pub start_input_pass: Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr)>,
    /// NULL; keeps libjpeg's layout.
    pub finish_input_pass: Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr)>,
    /// What `jpeg_has_multiple_scans` gives. Writing it has no effect.
    pub has_multiple_scans: boolean,
    /// What `jpeg_input_complete` gives. Writing it has no effect.
    pub eoi_reached: boolean,
}

/// What a decoder's `marker` points at.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct jpeg_marker_reader {
    /// Forgets the stream that is being read.
    pub reset_marker_reader: Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr)>,
    /// Reads the header as `jpeg_read_header` does, but neither calls `init_source` nor chooses
    /// parameters. Returns `JPEG_REACHED_SOS`, `JPEG_REACHED_EOI` or `JPEG_SUSPENDED`.
    pub read_markers: Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr) -> c_int>,
    /// NULL; keeps libjpeg's layout.
    pub read_restart_marker: jpeg_marker_parser_method,
    /// The start of the image has been read. Writing it has no effect.
    pub saw_SOI: boolean,
    /// The frame header has been read. Writing it has no effect.
    pub saw_SOF: boolean,
    /// Unused; keeps libjpeg's layout.
    pub next_restart_num: c_int,
    /// Unused; keeps libjpeg's layout.
    pub discarded_bytes: c_uint,
}

/// A program's own colour conversion for encoding 8-bit samples. If the program defines
/// `jinit_color_converter`, `jpeg_start_compress` calls that, and uses what it leaves in `cconvert`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct jpeg_color_converter {
    /// Called once before the first row.
    pub start_pass: Option<unsafe extern "C-unwind" fn(cinfo: j_compress_ptr)>,
    /// Turns `num_rows` rows of pixels into each component's rows, from `output_row` on.
    pub color_convert: Option<
        unsafe extern "C-unwind" fn(
            cinfo: j_compress_ptr,
            input_buf: JSAMPARRAY,
            output_buf: JSAMPIMAGE,
            output_row: JDIMENSION,
            num_rows: c_int,
        ),
    >,
}
