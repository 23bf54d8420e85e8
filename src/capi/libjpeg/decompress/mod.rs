//! The decompression object: libjpeg's calls and public fields over the core's decoder.

mod coefficients;
mod dimensions;
mod header;
mod input;
mod notices;
mod palette;
mod passes;
mod raw;
mod region;
mod rows;

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use bytemuck::Zeroable;
pub(super) use input::jpeg_resync_to_restart;
use palette::Palette;

use super::abi::*;
use super::callback::{self, Failed, Outcome};
use super::{memory, object, translate};
use crate::buffer::Boxed;
use crate::jpeg::Error;
use crate::jpeg::decode::{Conduct, Decoder, Output};

/// What `cinfo->master` points at: the memory that public pointers lead into.
#[repr(C)]
struct Master {
    /// Some clients read libjpeg-turbo's `lossless` flag, which follows two methods and another flag.
    unused_methods: [*const c_void; 2],
    unused_flag: boolean,
    lossless: boolean,
    components: [jpeg_component_info; MAX_COMPONENTS],
    quant_tables: [JQUANT_TBL; MAX_COMPONENTS],
    arrays: [jvirt_barray_ptr; MAX_COMPONENTS],
    state: *mut State,
    /// Set through `tintype.h`: upsample by Adobe's Table 2.
    adobe_upsampling: bool,
}

// SAFETY: it holds only numbers, flags and raw pointers.
unsafe impl Zeroable for Master {}

/// What no client sees.
struct State {
    decoder: Decoder,
    /// For APP0 to APP15, then COM.
    processors: [jpeg_marker_parser_method; 17],
    picture: Picture,
}

/// The part of the state that lasts for one image.
struct Picture {
    output: Option<Boxed<Output>>,
    palette: Option<Boxed<Palette>>,
    /// The family of functions that reads its samples: 8, 12 or 16.
    sample_family: u8,
    /// The output was made for raw data, whatever `raw_data_out` says now.
    is_raw: bool,
    /// libjpeg would upsample and convert in one step, which shows in a few details.
    merged: bool,
    passes_done: c_int,
    /// `coef_bits`, in the image pool.
    known_bits: *mut [c_int; DCTSIZE2],
    last_marker: jpeg_saved_marker_ptr,
}

impl Picture {
    const NONE: Self = Self {
        output: None,
        palette: None,
        sample_family: 0,
        is_raw: false,
        merged: false,
        passes_done: 0,
        known_bits: null_mut(),
        last_marker: null_mut(),
    };
}

/// Lives in the image pool, so that the image's memory goes whenever that pool does.
struct ImageGuard(*mut State);

impl Drop for ImageGuard {
    fn drop(&mut self) {
        // SAFETY: the state is in the permanent pool, which is freed later. Pools are freed only
        // from frames that hold no reference to it.
        let state = unsafe { &mut *self.0 };
        state.decoder.image = None;
        state.picture = Picture::NONE;
    }
}

/// A live decompression object.
///
/// Its methods make callbacks, so the rule of [`callback`] binds every frame that holds one. The
/// handle itself has no destructor and no reference; references exist only inside [`Handle::with`].
#[derive(Clone, Copy)]
struct Handle {
    cinfo: j_decompress_ptr,
    master: *mut Master,
}

/// The whole object, while no callback can run.
struct View<'a> {
    info: &'a mut jpeg_decompress_struct,
    master: &'a mut Master,
    /// The same, for making the pointers that the client keeps.
    address: *mut Master,
    decoder: &'a mut Decoder,
    processors: &'a mut [jpeg_marker_parser_method; 17],
    picture: &'a mut Picture,
}

impl Handle {
    /// Runs `call`, and gives `otherwise` if `error_exit` returns. `cinfo` is null, live or destroyed.
    #[inline]
    unsafe fn enter<R>(
        cinfo: j_decompress_ptr,
        otherwise: R,
        call: impl FnOnce(Self) -> Outcome<R>,
    ) -> R {
        if cinfo.is_null() {
            return otherwise;
        }
        // SAFETY: the common fields are readable, and they tell whether the rest is a live decoder's.
        let master = unsafe {
            if (*cinfo).mem.is_null()
                || (*cinfo).is_decompressor == FALSE
                || (*cinfo).master.is_null()
            {
                callback::bad_state(cinfo);
                return otherwise;
            }
            (*cinfo).master.cast()
        };
        call(Self { cinfo, master }).unwrap_or(otherwise)
    }

    /// Runs `work`, which must not use any handle, on the object.
    #[inline]
    fn with<R>(self, work: impl FnOnce(&mut View) -> R) -> Outcome<R> {
        // SAFETY: the rule of the type.
        unsafe { callback::contain(self.cinfo, || self.peek(work)) }
    }

    /// [`Handle::with`] for work that cannot panic, on paths that run for every row.
    #[inline]
    fn peek<R>(self, work: impl FnOnce(&mut View) -> R) -> R {
        // SAFETY: the object is live, and its three parts are distinct. No callback runs, and so
        // no other reference arises, until `work` has ended.
        let (info, master, State { decoder, processors, picture }) =
            unsafe { (&mut *self.cinfo, &mut *self.master, &mut *(*self.master).state) };
        work(&mut View { info, master, address: self.master, decoder, processors, picture })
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

    fn set_state(self, state: c_int) {
        // SAFETY: the object is live.
        unsafe { (*self.cinfo).global_state = state };
    }

    #[inline]
    fn require(self, allowed: bool) -> Outcome<()> {
        if allowed { Ok(()) } else { Err(self.fail(JERR_BAD_STATE, &[self.state()])) }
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
    fn trace(self, level: c_int, code: c_int, parameters: &[c_int]) -> Outcome<()> {
        // SAFETY: the rule of the type.
        unsafe { callback::trace(self.cinfo, level, code, parameters) }
    }

    #[inline]
    fn progress(self, counter: JDIMENSION, limit: JDIMENSION) -> Outcome<()> {
        // SAFETY: the rule of the type.
        unsafe { callback::progress(self.cinfo, counter as _, limit as _) }
    }

    fn abort(self) {
        // SAFETY: the rule of the type.
        unsafe { object::jpeg_abort_decompress(self.cinfo) }
    }
}

impl View<'_> {
    fn monitor(&mut self) -> Option<&mut jpeg_progress_mgr> {
        // SAFETY: a live object's progress monitor is null or valid.
        unsafe { self.info.progress.as_mut() }
    }
}

/// Whether `cinfo`, which is live, has read the header of a lossless image.
pub(super) unsafe fn is_lossless(cinfo: j_decompress_ptr) -> bool {
    // SAFETY: the caller's promise.
    unsafe {
        Handle::enter(cinfo, false, |handle| {
            handle.with(|view| view.decoder.header.frame.is_lossless())
        })
    }
}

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
    // SAFETY: the object is live once `init_decompress` has succeeded. `adopt` takes each value
    // away before it can report an error.
    let create = || unsafe {
        object::init_decompress(cinfo, version, structsize)?;
        let state = State {
            decoder: Decoder::new(Conduct {
                reports_everything: true,
                caller_skips: true,
                caller_resynchronizes: true,
                needs_height: true,
                needs_huffman_tables: true,
                needs_every_component: true,
                warns_by_read_ahead: true,
                ..Conduct::default()
            }),
            processors: [None; _],
            picture: Picture::NONE,
        };
        let state = memory::adopt(cinfo, JPOOL_PERMANENT, state)?;
        (*cinfo).master =
            memory::adopt(cinfo, JPOOL_PERMANENT, Master { state, ..Master::zeroed() })?.cast();
        (*cinfo).global_state = DSTATE_START;
        Ok(())
    };
    let _: Outcome<()> = create();
}

/// Chooses Adobe's Table 2 or libjpeg's own upsampling.
///
/// # Safety
/// `cinfo` is a live decompression object.
pub(super) unsafe fn set_adobe_upsampling(cinfo: j_decompress_ptr, wanted: bool) {
    // SAFETY: the caller's promise.
    unsafe { (*(*cinfo).master.cast::<Master>()).adobe_upsampling = wanted };
}

/// # Safety
/// `cinfo` is a live decompression object.
pub(super) unsafe fn set_max_scans(cinfo: j_decompress_ptr, scans: u32) {
    // SAFETY: the caller's promise.
    unsafe { (*(*(*cinfo).master.cast::<Master>()).state).decoder.max_scans = scans };
}
