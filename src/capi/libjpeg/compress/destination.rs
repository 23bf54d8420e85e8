//! The destinations that the library provides: a stdio stream, and a buffer that grows.

use std::ffi::{c_uchar, c_ulong};
use std::mem::MaybeUninit;
use std::ptr::{NonNull, fn_addr_eq, null_mut};

use libc::FILE;

use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::{Message, Shortage};
use crate::capi::libjpeg::object::{Compressor, Enter, Outcome};
use crate::capi::libjpeg::private::{OwnBuffer, STDIO_BUFFER};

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

impl Compressor {
    /// Gives the object a destination of type `D`, of which only the public part is set. One from an
    /// earlier call is reused; any other destination is refused, for its size is unknown.
    ///
    /// # Safety
    /// `D` begins with the public struct, and is the only type that `init` is installed in.
    unsafe fn install<D>(&mut self, init: Step, empty: Empty, term: Step) -> Outcome<*mut D> {
        let earlier =
            self.with_state(|view| match view.info.destination().map(|it| it.init_destination) {
                Some(known) if !known.is_some_and(|known| fn_addr_eq(known, init)) => {
                    Err(Message::BUFFER)
                }
                _ => {
                    view.private.own_buffer = OwnBuffer::default();
                    Ok(NonNull::new(view.info.dest))
                }
            })?;
        let destination = match earlier {
            Some(destination) => destination,
            None => self.alloc_small::<D>(JPOOL_PERMANENT, 1)?.cast(),
        };
        let public = jpeg_destination_mgr {
            next_output_byte: null_mut(),
            free_in_buffer: 0,
            init_destination: Some(init),
            empty_output_buffer: Some(empty),
            term_destination: Some(term),
        };
        // SAFETY: it is room for a `D`, whether from now or from before.
        unsafe { destination.write(public) };
        self.with_fields(|info| info.dest = destination.as_ptr())?;
        Ok(destination.as_ptr().cast())
    }

    /// Runs `work` on the object's destination, and gives TRUE.
    ///
    /// # Safety
    /// The destination is null or a `D`.
    unsafe fn with_destination<D>(
        &mut self,
        work: impl FnOnce(&mut D, &mut OwnBuffer) -> Result<(), Message>,
    ) -> Outcome<boolean> {
        self.with_state(|view| {
            // SAFETY: it is a `D`, and no callback runs while the reference lasts.
            let destination = unsafe { view.info.dest.cast::<D>().as_mut() };
            work(destination.ok_or_else(|| view.info.bad_state())?, &mut view.private.own_buffer)?;
            Ok(TRUE)
        })
    }
}

impl StdioDestination {
    fn rewind(&mut self, own: &mut OwnBuffer) -> Result<(), Message> {
        let start = self.buffer.as_mut_ptr().cast();
        (self.public.next_output_byte, self.public.free_in_buffer) = (start, STDIO_BUFFER);
        *own = OwnBuffer::new(&self.public, start, STDIO_BUFFER);
        Ok(())
    }

    /// Writes all but the last `unused` bytes of the buffer, and with `flush` flushes the stream.
    fn write(&mut self, unused: usize, flush: bool) -> Result<(), Message> {
        let (count, file) = (STDIO_BUFFER.saturating_sub(unused), self.file);
        // SAFETY: `jpeg_stdio_dest` was given an open stream, and `count` is within the buffer.
        Message::plain(JERR_FILE_WRITE).unless(unsafe {
            libc::fwrite(self.buffer.as_ptr().cast(), 1, count, file) == count
                && (!flush || libc::fflush(file) == 0 && libc::ferror(file) == 0)
        })
    }

    fn empty(&mut self, own: &mut OwnBuffer) -> Result<(), Message> {
        self.write(0, false)?;
        self.rewind(own)
    }

    fn finish(&mut self, _: &mut OwnBuffer) -> Result<(), Message> {
        self.write(self.public.free_in_buffer, true)
    }
}

impl MemoryDestination {
    /// Doubles the buffer, which is full.
    fn grow(&mut self, own: &mut OwnBuffer) -> Result<(), Message> {
        let Self { buffer: old, capacity: used, owned, .. } = *self;
        let capacity = if used == 0 { FIRST_CAPACITY } else { used.saturating_mul(2) };
        // The client gets the size as an `unsigned long`, which on Windows has only 32 bits.
        c_ulong::try_from(capacity).or(Err(Shortage::Destination))?;
        // SAFETY: only a buffer from `malloc` is reallocated, and any other has `used` bytes to copy.
        // `jpeg_mem_dest` was given a variable that stays valid.
        let buffer = unsafe {
            let grown = libc::realloc(if owned { old.cast() } else { null_mut() }, capacity);
            let buffer = NonNull::new(grown.cast::<u8>()).ok_or(Shortage::Destination)?.as_ptr();
            if !owned && used > 0 {
                buffer.copy_from_nonoverlapping(old, used);
            }
            // Told at once, so that the client frees the right buffer after an error.
            *self.client_buffer = buffer;
            buffer
        };
        (self.buffer, self.capacity, self.owned) = (buffer, capacity, true);
        (self.public.next_output_byte, self.public.free_in_buffer) =
            (buffer.wrapping_add(used), capacity - used);
        *own = OwnBuffer::new(&self.public, buffer, capacity);
        Ok(())
    }

    fn finish(&mut self, _: &mut OwnBuffer) -> Result<(), Message> {
        let used = self.capacity.saturating_sub(self.public.free_in_buffer);
        // SAFETY: `jpeg_mem_dest` was given variables that stay valid.
        unsafe { (*self.client_buffer, *self.client_size) = (self.buffer, used as c_ulong) };
        Ok(())
    }
}

/// Defines methods of the public struct, each for the type of destination that its work takes.
macro_rules! methods {
    ($($name:ident $(-> $result:ty)? = $work:path;)*) => {$(
        /// # Safety
        /// The object's destination is of the type that the work takes.
        // Never inlined, so that it has one address by which its kind of destination is known.
        #[inline(never)]
        unsafe extern "C-unwind" fn $name(cinfo: j_compress_ptr) $(-> $result)? {
            // SAFETY: the library installs the method only in a destination of that type.
            let _done = cinfo.enter(|object| unsafe { object.with_destination($work) });
            $(_done as $result)?
        }
    )*};
}

methods! {
    start_file = StdioDestination::rewind;
    empty_to_file -> boolean = StdioDestination::empty;
    finish_file = StdioDestination::finish;
    grow -> boolean = MemoryDestination::grow;
    finish_memory = MemoryDestination::finish;
}

#[inline(never)]
extern "C-unwind" fn do_nothing(_: j_compress_ptr) {}

/// Makes the object write to `outfile`, which you open in binary mode and close. An object that
/// has had another kind of destination refuses.
///
/// # Safety
/// `cinfo` is a live object, and `outfile` stays open while it writes.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_stdio_dest(cinfo: j_compress_ptr, outfile: *mut FILE) {
    cinfo.enter(|object| {
        let file = object.given(NonNull::new(outfile))?.as_ptr();
        // SAFETY: `start_file` is installed only here, and what comes back is room for this type.
        unsafe {
            (*object.install::<StdioDestination>(start_file, empty_to_file, finish_file)?).file =
                file
        };
        Ok(())
    })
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
    cinfo.enter(|object| {
        object.given(NonNull::new(outbuffer).zip(NonNull::new(outsize)))?;
        // SAFETY: `do_nothing` starts only this type of destination, which is written whole before
        // it is used. Neither variable is null, and the size is read only beside a buffer.
        unsafe {
            let destination =
                object.install::<MemoryDestination>(do_nothing, grow, finish_memory)?;
            let (buffer, mut public) =
                (*outbuffer, destination.cast::<jpeg_destination_mgr>().read());
            let capacity = if buffer.is_null() { 0 } else { *outsize as usize };
            (public.next_output_byte, public.free_in_buffer) = (buffer, capacity);
            let (client_buffer, client_size) = (outbuffer, outsize);
            destination.write(MemoryDestination {
                public,
                client_buffer,
                client_size,
                buffer,
                capacity,
                owned: false,
            });
            if capacity == 0 {
                object.with_destination(MemoryDestination::grow)?;
                *outsize = FIRST_CAPACITY as c_ulong;
            }
        }
        Ok(())
    })
}
