//! What a compression object holds, and which call may come next.

use std::ffi::c_int;
use std::ptr::NonNull;

use crate::buffer::Boxed;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::fields::Fields;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Compressor, Outcome};
use crate::capi::libjpeg::private::{Codec, Private};
use crate::jpeg::encode::{Downsampling, Encoder};

/// How far the object has come. `global_state` mirrors it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(i32)]
pub(super) enum Stage {
    #[default]
    Start = CSTATE_START,
    Scanning = CSTATE_SCANNING,
    Raw = CSTATE_RAW_OK,
    Coefficients = CSTATE_WRCOEFS,
}

/// The usual progression has up to six scans of each component.
pub(super) type Script = [jpeg_scan_info; 6 * MAX_COMPONENTS];

/// Whether an object writes compact files.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Compact {
    Off,
    /// The sampling factors are kept, for 2x2 may be the default or the program's own choice.
    On,
    AnySampling,
}

/// What no client sees.
#[derive(Default)]
pub(in crate::capi::libjpeg) struct State {
    /// Set through `tintype.h`, in place of libjpeg's.
    pub(in crate::capi::libjpeg) downsampling: Option<Downsampling>,
    /// Likewise, in place of `TINTYPE_THREADS`.
    pub(in crate::capi::libjpeg) threads: Option<u32>,
    /// Likewise, in place of `TINTYPE_COMPACT`.
    pub(in crate::capi::libjpeg) compact: Option<Compact>,
    /// The last stream was compact, so its reader no longer has the object's tables.
    pub(super) has_replaced_tables: bool,
    /// Set by `jpeg_enable_lossless`, which leaves its arguments in `Ss` and `Al`.
    pub(super) lossless: bool,
    /// Where `jpeg_simple_progression` keeps its script, in the permanent pool.
    pub(super) script: Option<NonNull<Script>>,
    pub(super) job: Option<Job>,
}

/// The image being written.
pub(super) struct Job {
    pub(super) encoder: Boxed<Encoder>,
    /// The calls that give it its data. It is `Start` until the start of the file has been sent.
    pub(super) stage: Stage,
    /// The family of functions that gives its samples: 8, 12 or 16.
    pub(super) sample_family: u8,
    /// The first rows have come, and the time for markers is over.
    pub(super) has_data: bool,
    /// Rows that the encoder has taken but the client must offer again, because their bytes did
    /// not fit. So no suspension is left for `jpeg_finish_compress`, which cannot suspend.
    pub(super) held_back: JDIMENSION,
    pub(super) arrays: Option<Arrays>,
    /// Where the client's own colour converter puts a row of each component, in the image pool.
    pub(super) converted: Option<NonNull<JSAMPARRAY>>,
}

/// The client's virtual arrays of coefficients.
#[derive(Clone, Copy)]
pub(super) struct Arrays(*mut jvirt_barray_ptr);

impl Arrays {
    /// # Safety
    /// `arrays` is null, or has a handle for each component. All last until the image ends.
    pub(super) unsafe fn new(arrays: *mut jvirt_barray_ptr) -> Self {
        Self(arrays)
    }

    /// # Safety
    /// The image has that component.
    pub(super) unsafe fn get(self, component: usize) -> jvirt_barray_ptr {
        if self.0.is_null() {
            return std::ptr::null_mut();
        }
        // SAFETY: the list is not null, so it has a handle for the component.
        unsafe { self.0.add(component).read() }
    }
}

// SAFETY: this is the compression object's only codec.
unsafe impl Codec for State {
    type Info = jpeg_compress_struct;

    fn end_image(&mut self, info: &mut Fields<Self::Info>) {
        (self.job, info.cconvert) = (None, std::ptr::null_mut());
    }
}

impl State {
    /// A client may go back to the start whenever it likes: the next image replaces this one.
    pub(in crate::capi::libjpeg) fn is_between_images(
        &mut self,
        info: &mut Fields<jpeg_compress_struct>,
    ) -> bool {
        info.global_state == CSTATE_START
    }
}

/// The whole object, while no callback can run. `Codec` is its [`State`], or its [`Job`].
pub(super) struct View<'a, Codec = Job> {
    pub(super) info: &'a mut Fields<jpeg_compress_struct>,
    pub(super) own: &'a mut Codec,
    pub(super) private: &'a mut Private,
}

impl View<'_> {
    /// The image's stage. `global_state` must agree, for an image cannot change its kind of data.
    #[inline]
    pub(super) fn stage(&mut self) -> Result<Stage, Message> {
        let stage = self.own.stage;
        self.info.require(stage != Stage::Start && self.info.global_state == stage as c_int)?;
        Ok(stage)
    }
}

impl Compressor {
    /// Runs `work` on the object, and raises its fault.
    #[inline]
    pub(super) fn with_state<R: Copy>(
        &mut self,
        work: impl FnOnce(&mut View<State>) -> Result<R, Message>,
    ) -> Outcome<R> {
        self.with_parts(|info, own, private| work(&mut View { info, own, private }))
    }

    /// The same, for calls that are allowed only between images.
    #[inline]
    pub(super) fn between_images<R: Copy>(
        &mut self,
        work: impl FnOnce(&mut View<State>) -> Result<R, Message>,
    ) -> Outcome<R> {
        self.with_state(|view| {
            let is_allowed = view.own.is_between_images(view.info);
            view.info.require(is_allowed)?;
            work(view)
        })
    }

    /// The same, on the current image. It is an error if there is none.
    #[inline(always)]
    pub(super) fn attempt<R: Copy>(
        &mut self,
        work: impl FnOnce(&mut View) -> Result<R, Message>,
    ) -> Outcome<R> {
        self.with_parts(|info, state: &mut State, private| match &mut state.job {
            Some(own) => work(&mut View { info, own, private }),
            None => Err(info.bad_state()),
        })
    }

    /// [`Compressor::attempt`], for work that cannot fail.
    #[inline(always)]
    pub(super) fn with<R: Copy>(&mut self, work: impl FnOnce(&mut View) -> R) -> Outcome<R> {
        self.attempt(|view| Ok(work(view)))
    }
}
