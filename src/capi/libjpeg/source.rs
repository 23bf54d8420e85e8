//! The sources that the library provides: a stdio stream, and bytes in memory.

use std::ffi::{c_long, c_uchar, c_ulong};
use std::mem::MaybeUninit;
use std::ptr::{fn_addr_eq, null};

use libc::FILE;

use super::abi::*;
use super::callback::{self, Failed, Outcome, fail, non_null, warn};

use super::decompress::jpeg_resync_to_restart;

/// libjpeg's size, which shows in how far a stream has been read when an image ends.
pub(super) const STDIO_BUFFER: usize = 4096;

type Init = unsafe extern "C-unwind" fn(j_decompress_ptr);
type Fill = unsafe extern "C-unwind" fn(j_decompress_ptr) -> boolean;

#[repr(C)]
struct StdioSource {
    public: jpeg_source_mgr,
    file: *mut FILE,
    nothing_read: bool,
    buffer: [MaybeUninit<JOCTET>; STDIO_BUFFER],
}

/// Gives a live or null `cinfo` an empty source of type `S`, which begins with the public struct.
/// One from an earlier call is reused; any other source is refused, for its size is unknown.
unsafe fn install<S>(cinfo: j_decompress_ptr, init: Init, fill: Fill) -> Outcome<*mut S> {
    // SAFETY: a source whose `init_source` is `init` was allocated here, as an `S`.
    unsafe {
        if cinfo.is_null() {
            return Err(Failed);
        }
        if (*cinfo).mem.is_null() || (*cinfo).is_decompressor == FALSE {
            return Err(callback::bad_state(cinfo));
        }
        if (*cinfo).src.is_null() {
            (*cinfo).src = callback::alloc_small::<_, S>(cinfo, JPOOL_PERMANENT, 1)?.cast();
        } else if !(*(*cinfo).src).init_source.is_some_and(|known| fn_addr_eq(known, init)) {
            return Err(fail(cinfo, JERR_BUFFER_SIZE, &[]));
        }
        (*cinfo).src.write(jpeg_source_mgr {
            next_input_byte: null(),
            bytes_in_buffer: 0,
            init_source: Some(init),
            fill_input_buffer: Some(fill),
            skip_input_data: Some(skip),
            resync_to_restart: Some(jpeg_resync_to_restart),
            term_source: Some(do_nothing),
        });
        Ok((*cinfo).src.cast())
    }
}

/// Makes the object read from `infile`, which you open in binary mode and close. Several images
/// can follow each other in the stream. An object that has had another kind of source refuses.
///
/// # Safety
/// `cinfo` is a live object, and `infile` stays open while it reads.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_stdio_src(cinfo: j_decompress_ptr, infile: *mut FILE) {
    // SAFETY: the caller's promise.
    unsafe {
        let source = non_null(cinfo, infile)
            .and_then(|()| install::<StdioSource>(cinfo, start_file, read_file));
        if let Ok(source) = source {
            ((*source).file, (*source).nothing_read) = (infile, true);
        }
    }
}

/// Makes the object read the `insize` bytes at `inbuffer`, which are not copied. An object that
/// has had another kind of source refuses.
///
/// # Safety
/// `cinfo` is a live object, and the bytes stay valid while it reads.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_mem_src(
    cinfo: j_decompress_ptr,
    inbuffer: *const c_uchar,
    insize: c_ulong,
) {
    // SAFETY: the caller's promise.
    unsafe {
        if inbuffer.is_null() || insize == 0 {
            fail(cinfo, JERR_INPUT_EMPTY, &[]);
        } else if let Ok(source) = install::<jpeg_source_mgr>(cinfo, do_nothing, end_early) {
            ((*source).next_input_byte, (*source).bytes_in_buffer) = (inbuffer, insize as usize);
        }
    }
}

// Never inlined, so that it has one address by which a memory source is known.
#[inline(never)]
unsafe extern "C-unwind" fn do_nothing(_: j_decompress_ptr) {}

#[inline(never)]
unsafe extern "C-unwind" fn start_file(cinfo: j_decompress_ptr) {
    // SAFETY: this method is installed only in a `StdioSource`.
    unsafe { (*(*cinfo).src.cast::<StdioSource>()).nothing_read = true };
}

unsafe extern "C-unwind" fn read_file(cinfo: j_decompress_ptr) -> boolean {
    // SAFETY: this method is installed only in a `StdioSource`, whose stream is open.
    unsafe {
        let source = (*cinfo).src.cast::<StdioSource>();
        let buffer = (&raw mut (*source).buffer).cast::<JOCTET>();
        let count = libc::fread(buffer.cast(), 1, STDIO_BUFFER, (*source).file);
        if count > 0 {
            ((*source).public.next_input_byte, (*source).public.bytes_in_buffer) = (buffer, count);
            (*source).nothing_read = false;
            TRUE
        } else if (*source).nothing_read {
            fail(cinfo, JERR_INPUT_EMPTY, &[]);
            FALSE
        } else {
            end_early(cinfo)
        }
    }
}

/// Warns that the data has run out, and supplies the marker that ends an image.
unsafe extern "C-unwind" fn end_early(cinfo: j_decompress_ptr) -> boolean {
    static END: [JOCTET; 2] = [0xFF, JPEG_EOI as JOCTET];
    // SAFETY: a method gets a live object; the source is looked up after the callback.
    unsafe {
        if warn(cinfo, JWRN_JPEG_EOF, &[]).is_err() {
            return FALSE;
        }
        let Some(source) = (*cinfo).src.as_mut() else { return FALSE };
        (source.next_input_byte, source.bytes_in_buffer) = (END.as_ptr(), END.len());
    }
    TRUE
}

unsafe extern "C-unwind" fn skip(cinfo: j_decompress_ptr, count: c_long) {
    let mut left = usize::try_from(count).unwrap_or(0);
    // SAFETY: a method gets a live object; the reference ends before the callback.
    unsafe {
        while let Some(source) = (*cinfo).src.as_mut() {
            let step = left.min(source.bytes_in_buffer);
            source.next_input_byte = source.next_input_byte.wrapping_add(step);
            source.bytes_in_buffer -= step;
            left -= step;
            if left == 0 || callback::fill_input_buffer(cinfo) != Ok(true) {
                break;
            }
        }
    }
}
