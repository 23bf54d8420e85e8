//! The fields that both objects share, and the managers through which they call their client.

use std::ffi::{c_char, c_int, c_long, c_void};

use super::*;

/// Either kind of object.
#[repr(transparent)]
pub struct j_common_ptr(pub(super) *mut jpeg_common_struct);
/// A virtual array of samples.
pub type jvirt_sarray_ptr = *mut jvirt_sarray_control;
/// A virtual array of blocks.
pub type jvirt_barray_ptr = *mut jvirt_barray_control;

/// Private to the library.
pub struct jvirt_sarray_control(());
/// Private to the library.
pub struct jvirt_barray_control(());

/// The fields with which both kinds of object begin.
#[repr(C)]
pub struct jpeg_common_struct {
    /// The error manager. Set it before creating the object.
    pub err: *mut jpeg_error_mgr,
    /// The memory manager. You may replace its methods, but not the manager.
    pub mem: *mut jpeg_memory_mgr,
    /// A progress monitor, or NULL.
    pub progress: *mut jpeg_progress_mgr,
    /// Yours; the library never touches it.
    pub client_data: *mut c_void,
    /// Which kind of object this is.
    pub is_decompressor: boolean,
    /// Which calls the object accepts now. Do not write it: the library keeps its own record, and
    /// follows a change only where that is safe.
    pub global_state: c_int,
}

/// The parameters of a message: numbers, or one string.
#[repr(C)]
#[derive(Clone, Copy)]
pub union jpeg_message_parameters {
    /// For a text whose first conversion is not `%s`.
    pub i: [c_int; 8],
    /// For a text whose first conversion is `%s`.
    pub s: [c_char; JMSG_STR_PARM_MAX],
}

/// Receives errors, warnings and traces. Fill it with `jpeg_std_error`, then replace what you wish.
///
/// Any method of any manager may leave by `longjmp` or by a C++ exception.
#[repr(C)]
pub struct jpeg_error_mgr {
    /// Handles a fatal error. The default prints it and exits the process. If yours returns, the
    /// call that met the error fails.
    pub error_exit: Option<unsafe extern "C-unwind" fn(cinfo: j_common_ptr)>,
    /// Handles a warning (level -1) or a trace (0 and up).
    pub emit_message: Option<unsafe extern "C-unwind" fn(cinfo: j_common_ptr, msg_level: c_int)>,
    /// Shows the current message. The default prints it to stderr.
    pub output_message: Option<unsafe extern "C-unwind" fn(cinfo: j_common_ptr)>,
    /// Writes the current message into `JMSG_LENGTH_MAX` bytes.
    pub format_message:
        Option<unsafe extern "C-unwind" fn(cinfo: j_common_ptr, buffer: *mut c_char)>,
    /// Forgets the warnings, at the start of each image.
    pub reset_error_mgr: Option<unsafe extern "C-unwind" fn(cinfo: j_common_ptr)>,
    /// The current message: a code from `jerror.h`, or one of yours.
    pub msg_code: c_int,
    /// Its parameters.
    pub msg_parm: jpeg_message_parameters,
    /// The highest level of trace to show.
    pub trace_level: c_int,
    /// How many warnings this image has had.
    pub num_warnings: c_long,
    /// The library's texts, by code.
    pub jpeg_message_table: *const *const c_char,
    /// The last code in that table.
    pub last_jpeg_message: c_int,
    /// Your own texts, or NULL.
    pub addon_message_table: *const *const c_char,
    /// The code of the first of them.
    pub first_addon_message: c_int,
    /// The code of the last of them.
    pub last_addon_message: c_int,
}

/// Is told how far the work has come.
#[repr(C)]
pub struct jpeg_progress_mgr {
    /// Called now and then, after the other fields are set.
    pub progress_monitor: Option<unsafe extern "C-unwind" fn(cinfo: j_common_ptr)>,
    /// Work done in this pass.
    pub pass_counter: c_long,
    /// Work in this pass altogether.
    pub pass_limit: c_long,
    /// Passes done.
    pub completed_passes: c_int,
    /// Passes expected.
    pub total_passes: c_int,
}

/// Takes compressed bytes.
#[repr(C)]
pub struct jpeg_destination_mgr {
    /// Where the next byte goes.
    pub next_output_byte: *mut JOCTET,
    /// How many bytes fit there.
    pub free_in_buffer: usize,
    /// Provides the first buffer.
    pub init_destination: Option<unsafe extern "C-unwind" fn(cinfo: j_compress_ptr)>,
    /// Takes the whole buffer and provides another, or returns FALSE to suspend.
    pub empty_output_buffer: Option<unsafe extern "C-unwind" fn(cinfo: j_compress_ptr) -> boolean>,
    /// Takes the used part of the last buffer. Not called on abort.
    pub term_destination: Option<unsafe extern "C-unwind" fn(cinfo: j_compress_ptr)>,
}

/// Supplies compressed bytes.
#[repr(C)]
pub struct jpeg_source_mgr {
    /// The next byte to read.
    pub next_input_byte: *const JOCTET,
    /// How many bytes are there.
    pub bytes_in_buffer: usize,
    /// Called before each stream.
    pub init_source: Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr)>,
    /// Provides at least one new byte, or returns FALSE to suspend.
    pub fill_input_buffer: Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr) -> boolean>,
    /// Passes over bytes, perhaps more than the buffer holds.
    pub skip_input_data:
        Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr, num_bytes: c_long)>,
    /// Recovers from a wrong restart marker: usually `jpeg_resync_to_restart`.
    pub resync_to_restart:
        Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr, desired: c_int) -> boolean>,
    /// Called after the image. Not called on abort.
    pub term_source: Option<unsafe extern "C-unwind" fn(cinfo: j_decompress_ptr)>,
}

/// Hands out memory that is freed with its pool. Failures go to `error_exit`.
#[repr(C)]
pub struct jpeg_memory_mgr {
    /// Allocates bytes.
    pub alloc_small: Option<
        unsafe extern "C-unwind" fn(
            cinfo: j_common_ptr,
            pool_id: c_int,
            sizeofobject: usize,
        ) -> *mut c_void,
    >,
    /// Allocates many bytes.
    pub alloc_large: Option<
        unsafe extern "C-unwind" fn(
            cinfo: j_common_ptr,
            pool_id: c_int,
            sizeofobject: usize,
        ) -> *mut c_void,
    >,
    /// Allocates rows of samples, which take two bytes each if `data_precision` is above 8.
    pub alloc_sarray: Option<
        unsafe extern "C-unwind" fn(
            cinfo: j_common_ptr,
            pool_id: c_int,
            samplesperrow: JDIMENSION,
            numrows: JDIMENSION,
        ) -> JSAMPARRAY,
    >,
    /// Allocates rows of blocks.
    pub alloc_barray: Option<
        unsafe extern "C-unwind" fn(
            cinfo: j_common_ptr,
            pool_id: c_int,
            blocksperrow: JDIMENSION,
            numrows: JDIMENSION,
        ) -> JBLOCKARRAY,
    >,
    /// Plans an array of samples in `JPOOL_IMAGE`, used `maxaccess` rows at a time.
    pub request_virt_sarray: Option<
        unsafe extern "C-unwind" fn(
            cinfo: j_common_ptr,
            pool_id: c_int,
            pre_zero: boolean,
            samplesperrow: JDIMENSION,
            numrows: JDIMENSION,
            maxaccess: JDIMENSION,
        ) -> jvirt_sarray_ptr,
    >,
    /// Plans an array of blocks, likewise.
    pub request_virt_barray: Option<
        unsafe extern "C-unwind" fn(
            cinfo: j_common_ptr,
            pool_id: c_int,
            pre_zero: boolean,
            blocksperrow: JDIMENSION,
            numrows: JDIMENSION,
            maxaccess: JDIMENSION,
        ) -> jvirt_barray_ptr,
    >,
    /// Allocates the planned arrays. Starting an image does this.
    pub realize_virt_arrays: Option<unsafe extern "C-unwind" fn(cinfo: j_common_ptr)>,
    /// Gives rows of samples. Write them in order; unwritten rows can be read only if `pre_zero`
    /// was set.
    pub access_virt_sarray: Option<
        unsafe extern "C-unwind" fn(
            cinfo: j_common_ptr,
            ptr: jvirt_sarray_ptr,
            start_row: JDIMENSION,
            num_rows: JDIMENSION,
            writable: boolean,
        ) -> JSAMPARRAY,
    >,
    /// Gives rows of blocks, likewise.
    pub access_virt_barray: Option<
        unsafe extern "C-unwind" fn(
            cinfo: j_common_ptr,
            ptr: jvirt_barray_ptr,
            start_row: JDIMENSION,
            num_rows: JDIMENSION,
            writable: boolean,
        ) -> JBLOCKARRAY,
    >,
    /// Frees a pool. Call `jpeg_abort` instead.
    pub free_pool: Option<unsafe extern "C-unwind" fn(cinfo: j_common_ptr, pool_id: c_int)>,
    /// Frees everything. Call `jpeg_destroy` instead.
    pub self_destruct: Option<unsafe extern "C-unwind" fn(cinfo: j_common_ptr)>,
    /// Whole-image arrays that would pass this many bytes are refused; 0 is no limit. The
    /// environment variable `JPEGMEM` sets it, in thousands or, with an M, millions.
    pub max_memory_to_use: c_long,
    /// The most bytes that `alloc_small` or `alloc_large` gives at once.
    pub max_alloc_chunk: c_long,
}
