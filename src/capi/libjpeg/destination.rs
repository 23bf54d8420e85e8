//! The destinations that the library provides: a stdio stream, and a buffer that grows.

use std::ffi::{c_uchar, c_ulong};
use std::mem::MaybeUninit;
use std::ptr::{fn_addr_eq, null_mut};

use libc::FILE;

use super::abi::*;
use super::callback::{self, Outcome, fail, non_null};
use super::memory::{Shortage, out_of_memory};
use super::object::compress_private;
use super::source::STDIO_BUFFER;

/// The size of the first buffer that `jpeg_mem_dest` allocates.
const FIRST_CAPACITY: usize = 4096;

type Step = unsafe extern "C-unwind" fn(j_compress_ptr);
type Empty = unsafe extern "C-unwind" fn(j_compress_ptr) -> boolean;

#[repr(C)]
struct StdioDestination {
    public: jpeg_destination_mgr,
    file: *mut FILE,
    buffer: [MaybeUninit<JOCTET>; STDIO_BUFFER],
}

#[repr(C)]
struct MemoryDestination {
    public: jpeg_destination_mgr,
    client_buffer: *mut *mut c_uchar,
    client_size: *mut c_ulong,
    buffer: *mut JOCTET,
    capacity: usize,
    /// The buffer came from `malloc` here, not from the client.
    owned: bool,
}

/// Gives `cinfo` a destination of type `D`, which begins with the public struct, and no buffer.
/// One from an earlier call is reused; any other destination is refused, for its size is unknown.
unsafe fn install<D>(
    cinfo: j_compress_ptr,
    init: Step,
    empty: Empty,
    term: Step,
) -> Outcome<*mut D> {
    // SAFETY: the object is live once `compress_private` has succeeded. A destination whose
    // `init_destination` is `init` was allocated here, as a `D`.
    unsafe {
        compress_private(cinfo)?;
        if (*cinfo).dest.is_null() {
            (*cinfo).dest = callback::alloc_small::<_, D>(cinfo, JPOOL_PERMANENT, 1)?.cast();
        } else if !(*(*cinfo).dest).init_destination.is_some_and(|known| fn_addr_eq(known, init)) {
            return Err(fail(cinfo, JERR_BUFFER_SIZE, &[]));
        }
        (*cinfo).dest.write(jpeg_destination_mgr {
            next_output_byte: null_mut(),
            free_in_buffer: 0,
            init_destination: Some(init),
            empty_output_buffer: Some(empty),
            term_destination: Some(term),
        });
        Ok((*cinfo).dest.cast())
    }
}

/// Makes the object write to `outfile`, which you open in binary mode and close. An object that
/// has had another kind of destination refuses.
///
/// # Safety
/// `cinfo` is a live object, and `outfile` stays open while it writes.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_stdio_dest(cinfo: j_compress_ptr, outfile: *mut FILE) {
    // SAFETY: the caller's promise.
    unsafe {
        let installed = non_null(cinfo, outfile).and_then(|()| {
            install::<StdioDestination>(cinfo, rewind_buffer, write_full_buffer, finish_file)
        });
        if let Ok(destination) = installed {
            (*destination).file = outfile;
        }
    }
}

// Never inlined, so that it has one address by which this kind of destination is known.
#[inline(never)]
unsafe extern "C-unwind" fn rewind_buffer(cinfo: j_compress_ptr) {
    // SAFETY: this method is installed only in a `StdioDestination`.
    unsafe {
        let destination = (*cinfo).dest.cast::<StdioDestination>();
        (*destination).public.next_output_byte = (&raw mut (*destination).buffer).cast();
        (*destination).public.free_in_buffer = STDIO_BUFFER;
    }
}

/// Whether the stream took the first `count` bytes of the buffer.
unsafe fn write_buffer(destination: *mut StdioDestination, count: usize) -> bool {
    // SAFETY: the stream is open, and `count` is within the buffer.
    unsafe {
        libc::fwrite((&raw const (*destination).buffer).cast(), 1, count, (*destination).file)
            == count
    }
}

unsafe extern "C-unwind" fn write_full_buffer(cinfo: j_compress_ptr) -> boolean {
    // SAFETY: this method is installed only in a `StdioDestination`.
    unsafe {
        if !write_buffer((*cinfo).dest.cast(), STDIO_BUFFER) {
            fail(cinfo, JERR_FILE_WRITE, &[]);
            return FALSE;
        }
        rewind_buffer(cinfo);
    }
    TRUE
}

unsafe extern "C-unwind" fn finish_file(cinfo: j_compress_ptr) {
    // SAFETY: this method is installed only in a `StdioDestination`.
    unsafe {
        let destination = (*cinfo).dest.cast::<StdioDestination>();
        let file = (*destination).file;
        let used = STDIO_BUFFER.saturating_sub((*destination).public.free_in_buffer);
        if !write_buffer(destination, used) || libc::fflush(file) != 0 || libc::ferror(file) != 0 {
            fail(cinfo, JERR_FILE_WRITE, &[]);
        }
    }
}

/// Makes the object write to memory: to the `*outsize` bytes at `*outbuffer` while they suffice,
/// and to a buffer from `malloc` if they do not or `*outbuffer` is NULL. After
/// `jpeg_finish_compress` the two give the file and its length. If `*outbuffer` has changed, free
/// it with `free`, after an error too; a buffer of your own is never freed for you. An object that
/// has had another kind of destination refuses.
///
/// # Safety
/// `cinfo` is a live object, and both variables and your buffer stay valid while it writes.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_mem_dest(
    cinfo: j_compress_ptr,
    outbuffer: *mut *mut c_uchar,
    outsize: *mut c_ulong,
) {
    // SAFETY: the caller's promise.
    let _ = unsafe { install_memory(cinfo, outbuffer, outsize) };
}

unsafe fn install_memory(
    cinfo: j_compress_ptr,
    client_buffer: *mut *mut c_uchar,
    client_size: *mut c_ulong,
) -> Outcome<()> {
    // SAFETY: as for `jpeg_mem_dest`.
    unsafe {
        non_null(cinfo, client_buffer)?;
        non_null(cinfo, client_size)?;
        let destination = install::<MemoryDestination>(cinfo, do_nothing, grow, finish_memory)?;
        let buffer = *client_buffer;
        let capacity = if buffer.is_null() { 0 } else { *client_size as usize };
        let mut public = (*cinfo).dest.read();
        (public.next_output_byte, public.free_in_buffer) = (buffer, capacity);
        destination.write(MemoryDestination {
            public,
            client_buffer,
            client_size,
            buffer,
            capacity,
            owned: false,
        });
        if capacity == 0 && grow(cinfo) != FALSE {
            *client_size = FIRST_CAPACITY as c_ulong;
        }
    }
    Ok(())
}

#[inline(never)]
unsafe extern "C-unwind" fn do_nothing(_: j_compress_ptr) {}

unsafe extern "C-unwind" fn grow(cinfo: j_compress_ptr) -> boolean {
    // SAFETY: this method is installed only in a `MemoryDestination`, whose buffer is full. The
    // reference is not used once `error_exit` may have run.
    unsafe {
        let destination = &mut *(*cinfo).dest.cast::<MemoryDestination>();
        let MemoryDestination { buffer: old, capacity: used, owned, .. } = *destination;
        let capacity = if used == 0 { FIRST_CAPACITY } else { used.saturating_mul(2) };
        let buffer =
            libc::realloc(if owned { old.cast() } else { null_mut() }, capacity).cast::<u8>();
        if buffer.is_null() {
            out_of_memory(cinfo, Shortage::Destination);
            return FALSE;
        }
        if !owned && used > 0 {
            buffer.copy_from_nonoverlapping(old, used);
        }
        (destination.buffer, destination.capacity, destination.owned) = (buffer, capacity, true);
        destination.public.next_output_byte = buffer.add(used);
        destination.public.free_in_buffer = capacity - used;
        // Told at once, so that the client frees the right buffer after an error.
        *destination.client_buffer = buffer;
    }
    TRUE
}

unsafe extern "C-unwind" fn finish_memory(cinfo: j_compress_ptr) {
    // SAFETY: this method is installed only in a `MemoryDestination`.
    unsafe {
        let destination = &*(*cinfo).dest.cast::<MemoryDestination>();
        let used = destination.capacity.saturating_sub(destination.public.free_in_buffer);
        (*destination.client_buffer, *destination.client_size) =
            (destination.buffer, used as c_ulong);
    }
}
