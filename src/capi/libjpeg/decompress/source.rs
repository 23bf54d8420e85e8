//! The sources that the library provides: a stdio stream, and bytes in memory.

use std::ffi::{c_long, c_uchar, c_ulong};
use std::mem::MaybeUninit;
use std::ptr::{NonNull, fn_addr_eq, null};

use libc::FILE;

use super::input::jpeg_resync_to_restart;
use super::state::View;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::capi::libjpeg::private::{OwnBuffer, STDIO_BUFFER};

type Init = unsafe extern "C-unwind" fn(j_decompress_ptr);
use crate::capi::system::peek;

type Fill = unsafe extern "C-unwind" fn(j_decompress_ptr) -> boolean;

#[repr(C)]
struct StdioSource {
    public: jpeg_source_mgr,
    file: *mut FILE,
    nothing_read: bool,
    buffer: [MaybeUninit<JOCTET>; STDIO_BUFFER],
}

impl Decompressor {
    /// Gives the object an empty source of type `S`, of which only the public part is set. One from
    /// an earlier call is reused; any other source is refused, for its size is unknown.
    ///
    /// # Safety
    /// `S` begins with the public struct, and is the only type that `init` is installed in.
    unsafe fn install_source<S>(&mut self, init: Init, fill: Fill) -> Outcome<*mut S> {
        let earlier =
            self.attempt(|view| match view.info.source().map(|source| source.init_source) {
                Some(known) if !known.is_some_and(|known| fn_addr_eq(known, init)) => {
                    Err(Message::BUFFER)
                }
                _ => Ok(NonNull::new(view.info.src)),
            })?;
        let source = match earlier {
            Some(source) => source,
            None => self.alloc_small::<S>(JPOOL_PERMANENT, 1)?.cast(),
        };
        let public = jpeg_source_mgr {
            next_input_byte: null(),
            bytes_in_buffer: 0,
            init_source: Some(init),
            fill_input_buffer: Some(fill),
            skip_input_data: Some(skip),
            resync_to_restart: Some(jpeg_resync_to_restart),
            term_source: Some(do_nothing),
        };
        // SAFETY: it is room for an `S`, whether from now or from before.
        unsafe { source.write(public) };
        self.with(|view| view.info.src = source.as_ptr())?;
        Ok(source.as_ptr().cast())
    }

    /// Warns that the data has run out, and supplies the marker that ends an image.
    fn end_early(&mut self) -> Outcome<boolean> {
        static END: [JOCTET; 2] = [0xFF, JPEG_EOI as JOCTET];
        self.warn(Message::plain(JWRN_JPEG_EOF))?;
        self.with(|view| view.supply(END.as_ptr(), END.len()))
    }
}

impl View<'_> {
    /// Points the source at bytes of the library's own. FALSE if there is no source.
    fn supply(&mut self, bytes: *const JOCTET, count: usize) -> boolean {
        let Some(source) = self.info.source() else { return FALSE };
        (source.next_input_byte, source.bytes_in_buffer) = (bytes, count);
        self.private.own_buffer = OwnBuffer::new(source, bytes, count);
        TRUE
    }
}

/// Makes the object read from `infile`, which you open in binary mode and close. Several images
/// can follow each other in the stream. An object that has had another kind of source refuses.
///
/// # Safety
/// `cinfo` is a live object, and `infile` stays open while it reads.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_stdio_src(cinfo: j_decompress_ptr, infile: *mut FILE) {
    cinfo.enter(|object| {
        let file = object.given(NonNull::new(infile))?.as_ptr();
        // SAFETY: `start_file` is installed only here, and what comes back is room for this type.
        unsafe {
            let source = object.install_source::<StdioSource>(start_file, read_file)?;
            ((*source).file, (*source).nothing_read) = (file, true);
        }
        Ok(())
    })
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
    cinfo.enter(|object| {
        if inbuffer.is_null() || insize == 0 {
            return Err(object.fail(Message::plain(JERR_INPUT_EMPTY)));
        }
        // SAFETY: `do_nothing` starts only this kind of source, which is the public struct alone.
        unsafe {
            let source = object.install_source::<jpeg_source_mgr>(do_nothing, end_early)?;
            ((*source).next_input_byte, (*source).bytes_in_buffer) = (inbuffer, insize as usize);
        }
        Ok(())
    })
}

// Never inlined, so that it has one address by which a memory source is known.
#[inline(never)]
extern "C-unwind" fn do_nothing(_: j_decompress_ptr) {}

/// # Safety
/// The object's source is a `StdioSource`.
#[inline(never)]
unsafe extern "C-unwind" fn start_file(cinfo: j_decompress_ptr) {
    // SAFETY: the library installs this method only in a `StdioSource`.
    let start =
        |view: &mut View| unsafe { (*view.info.src.cast::<StdioSource>()).nothing_read = true };
    cinfo.enter(|object| object.with(start))
}

/// # Safety
/// The object's source is a `StdioSource`, whose stream is open.
unsafe extern "C-unwind" fn read_file(cinfo: j_decompress_ptr) -> boolean {
    let read = |view: &mut View| {
        let source = view.info.src.cast::<StdioSource>();
        // SAFETY: the library installs this method only in a `StdioSource`. Its buffer has that size.
        let (buffer, count, nothing_read) = unsafe {
            let buffer = (&raw mut (*source).buffer).cast::<JOCTET>();
            let count = libc::fread(buffer.cast(), 1, STDIO_BUFFER, (*source).file);
            (*source).nothing_read &= count == 0;
            (buffer, count, (*source).nothing_read)
        };
        Message::plain(JERR_INPUT_EMPTY).unless(!nothing_read)?;
        let wanted = view.decoder.preview_wanted();
        // SAFETY: as above, and the source's stream is open.
        let peek = |distance, bytes: &mut [u8]| unsafe { peek((*source).file, distance, bytes) };
        view.decoder.stream.preview.advance(count, wanted, peek);
        Ok((count > 0).then(|| view.supply(buffer, count)))
    };
    cinfo.enter(|object| object.attempt(read)?.map_or_else(|| object.end_early(), Ok))
}

extern "C-unwind" fn end_early(cinfo: j_decompress_ptr) -> boolean {
    cinfo.enter(Decompressor::end_early)
}

extern "C-unwind" fn skip(cinfo: j_decompress_ptr, count: c_long) {
    let mut left = usize::try_from(count).unwrap_or(0);
    cinfo.enter(|object| {
        loop {
            object.with(|view| {
                let step = left.min(view.available());
                view.advance(step);
                left -= step;
            })?;
            if left == 0 || !object.fill()? {
                return Ok(());
            }
        }
    })
}
