//! The compression object: libjpeg's calls and public fields over the core's encoder.

mod markers;
mod passes;
mod plan;
mod rows;

use std::ffi::c_int;
use std::ptr::null_mut;

pub(super) use markers::write_segment;

use super::abi::*;
use super::callback::{self, Failed, Outcome};
use super::object::{self, CompressPrivate};
use super::translate;
use crate::buffer::Boxed;
use crate::jpeg::Error;
use crate::jpeg::encode::Encoder;

/// The image being written. It lives in the image pool.
struct Job {
    encoder: Option<Boxed<Encoder>>,
    owner: *mut CompressPrivate,
    /// The family of functions that gives its samples: 8, 12 or 16.
    sample_family: u8,
    /// The first rows have come, and the time for markers is over.
    has_data: bool,
    /// Rows that the encoder has taken but the client must offer again, because their bytes did
    /// not fit. So no suspension is left for `jpeg_finish_compress`, which cannot suspend.
    held_back: JDIMENSION,
    /// The client's coefficients, by component.
    arrays: *mut jvirt_barray_ptr,
}

impl Drop for Job {
    fn drop(&mut self) {
        // SAFETY: the owner is in the permanent pool, which is freed later.
        unsafe { (*self.owner).state = null_mut() };
    }
}

/// A live compression object.
///
/// Its methods make callbacks, so the rule of [`callback`] binds every frame that holds one. The
/// handle itself has no destructor and no reference; references exist only inside the closures
/// that its methods run, which must not use any handle.
#[derive(Clone, Copy)]
struct Handle {
    cinfo: j_compress_ptr,
    private: *mut CompressPrivate,
}

/// The object and its image, while no callback can run.
struct View<'a> {
    info: &'a mut jpeg_compress_struct,
    encoder: &'a mut Encoder,
    sample_family: u8,
    has_data: &'a mut bool,
    held_back: &'a mut JDIMENSION,
    arrays: *mut jvirt_barray_ptr,
}

impl Handle {
    /// Runs `call`, and gives `otherwise` if `error_exit` returns. `cinfo` is null, live or destroyed.
    #[inline]
    unsafe fn enter<R>(
        cinfo: j_compress_ptr,
        otherwise: R,
        call: impl FnOnce(Self) -> Outcome<R>,
    ) -> R {
        // SAFETY: the caller's promise.
        unsafe { object::compress_private(cinfo) }
            .and_then(|private| call(Self { cinfo, private }))
            .unwrap_or(otherwise)
    }

    #[inline]
    fn with_fields<R>(self, work: impl FnOnce(&mut jpeg_compress_struct) -> R) -> Outcome<R> {
        // SAFETY: the object is live. No callback runs, and so no other reference arises, until
        // `work` has ended.
        unsafe { callback::contain(self.cinfo, || work(&mut *self.cinfo)) }
    }

    /// Runs `work` on the current image. It is an error if there is none.
    #[inline]
    fn with<R>(self, work: impl FnOnce(&mut View) -> R) -> Outcome<R> {
        // SAFETY: the rule of the type.
        unsafe { callback::contain(self.cinfo, || self.view(work)) }?
            .ok_or_else(|| self.bad_state())
    }

    /// [`Handle::with`] for work that cannot panic, on paths that run for every row.
    #[inline]
    fn peek<R>(self, work: impl FnOnce(&mut View) -> R) -> Outcome<R> {
        self.view(work).ok_or_else(|| self.bad_state())
    }

    #[inline]
    fn view<R>(self, work: impl FnOnce(&mut View) -> R) -> Option<R> {
        // SAFETY: as in `with_fields`; a job clears the pointer to it when it is dropped.
        let (info, job) =
            unsafe { (&mut *self.cinfo, (*self.private).state.cast::<Job>().as_mut()?) };
        let Job { encoder, sample_family, has_data, held_back, arrays, .. } = job;
        Some(work(&mut View {
            info,
            encoder: encoder.as_mut()?,
            sample_family: *sample_family,
            has_data,
            held_back,
            arrays: *arrays,
        }))
    }

    fn bad_state(self) -> Failed {
        self.fail(JERR_BAD_STATE, &[self.state()])
    }

    /// [`Handle::with`], for work that can fail.
    #[inline]
    fn attempt<R>(self, work: impl FnOnce(&mut View) -> Result<R, Error>) -> Outcome<R> {
        self.with(work)?.map_err(|error| self.report(error))
    }

    #[inline]
    fn state(self) -> c_int {
        // SAFETY: the object is live.
        unsafe { (*self.cinfo).global_state }
    }

    #[inline]
    fn require(self, allowed: bool) -> Outcome<()> {
        if allowed { Ok(()) } else { Err(self.bad_state()) }
    }

    fn fail(self, code: c_int, parameters: &[c_int]) -> Failed {
        // SAFETY: the rule of the type.
        unsafe { callback::fail(self.cinfo, code, parameters) }
    }

    fn report(self, error: Error) -> Failed {
        // SAFETY: the rule of the type.
        unsafe { translate::report(self.cinfo, error) }
    }

    /// A level of -1 is a warning.
    fn trace(self, level: c_int, code: c_int) -> Outcome<()> {
        // SAFETY: the rule of the type.
        unsafe { callback::trace(self.cinfo, level, code, &[]) }
    }

    #[inline]
    fn progress(self, counter: usize, limit: usize) -> Outcome<()> {
        // SAFETY: the rule of the type.
        unsafe { callback::progress(self.cinfo, counter as _, limit as _) }
    }

    /// Repeats `copy`, which moves bytes to the destination and says whether any are left, and
    /// empties the buffer as soon as it is full, as libjpeg does. False if the destination suspends.
    fn pour(self, mut copy: impl FnMut() -> Outcome<bool>) -> Outcome<bool> {
        let is_full = || {
            // SAFETY: a live object's destination is null or valid.
            unsafe { (*self.cinfo).dest.as_ref() }
                .is_none_or(|dest| dest.free_in_buffer == 0 || dest.next_output_byte.is_null())
        };
        loop {
            let more = copy()?;
            if is_full() {
                // SAFETY: the rule of the type.
                if !unsafe { callback::empty_output_buffer(self.cinfo) }? {
                    return Ok(false);
                }
                // Asking again might never end.
                if more && is_full() {
                    return Err(self.fail(JERR_BUFFER_SIZE, &[]));
                }
            }
            if !more {
                return Ok(true);
            }
        }
    }

    /// Sends what the encoder has made. False if the destination suspends.
    #[inline]
    fn drain(self) -> Outcome<bool> {
        if self.peek(|view| view.encoder.out.is_empty())? { Ok(true) } else { self.send_pending() }
    }

    #[inline(never)]
    fn send_pending(self) -> Outcome<bool> {
        self.pour(|| {
            self.with(|view| {
                let copied = copy_out(view.info, view.encoder.out.pending());
                view.encoder.out.consume(copied);
                !view.encoder.out.is_empty()
            })
        })
    }

    fn forbid_suspension(self, done: bool) -> Outcome<()> {
        if done { Ok(()) } else { Err(self.fail(JERR_CANT_SUSPEND, &[])) }
    }
}

/// Copies as many of `bytes` as the destination's buffer takes, and counts them.
fn copy_out(info: &mut jpeg_compress_struct, bytes: &[u8]) -> usize {
    // SAFETY: a live object's destination is null or valid, and has the room that it says.
    unsafe {
        let Some(dest) = info.dest.as_mut().filter(|dest| !dest.next_output_byte.is_null()) else {
            return 0;
        };
        let count = bytes.len().min(dest.free_in_buffer);
        dest.next_output_byte.copy_from(bytes.as_ptr(), count);
        (dest.next_output_byte, dest.free_in_buffer) =
            (dest.next_output_byte.add(count), dest.free_in_buffer - count);
        count
    }
}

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
    // SAFETY: the caller's promise.
    let _ = unsafe { object::init_compress(cinfo, version, structsize) };
}
