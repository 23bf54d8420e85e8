//! What a decompression object holds, and which call may come next.

use std::ffi::{c_int, c_void};
use std::mem::offset_of;
use std::ptr::{NonNull, null_mut};

use bytemuck::Zeroable;

use super::quantizer::Quantizer;
use crate::buffer::{self, Boxed};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::Processor;
use crate::capi::libjpeg::fields::Fields;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Outcome};
use crate::capi::libjpeg::private::{Codec, Private};
use crate::jpeg::decode::{Conduct, Decoder, Image, Output};
use crate::jpeg::frame::Frame;

/// How far the object has come. `global_state` mirrors it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(i32)]
pub(super) enum Stage {
    Start = DSTATE_START,
    InHeader = DSTATE_INHEADER,
    Ready = DSTATE_READY,
    Preloading = DSTATE_PRELOAD,
    CountingColors = DSTATE_PRESCAN,
    Scanning = DSTATE_SCANNING,
    Raw = DSTATE_RAW_OK,
    BetweenPasses = DSTATE_BUFIMAGE,
    AfterPass = DSTATE_BUFPOST,
    ReadingCoefficients = DSTATE_RDCOEFS,
    Stopping = DSTATE_STOPPING,
}

/// The memory that public pointers lead into, and so the client may write. It is in the permanent
/// pool, and `cinfo->master` points at it.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Shown {
    /// Some clients read libjpeg-turbo's `lossless` flag, which follows two methods and another flag.
    unused_methods: [*const c_void; 2],
    unused_flag: boolean,
    pub(super) lossless: boolean,
    pub(super) components: [jpeg_component_info; MAX_COMPONENTS],
    pub(super) quant_tables: [JQUANT_TBL; MAX_COMPONENTS],
    pub(super) arrays: [jvirt_barray_ptr; MAX_COMPONENTS],
    pub(super) input_controller: jpeg_input_controller,
    pub(super) marker_reader: jpeg_marker_reader,
}

// SAFETY: it holds only numbers, raw pointers and optional functions.
unsafe impl Zeroable for Shown {}

/// The address of an object's [`Shown`], for making the pointers that the client keeps.
#[derive(Clone, Copy)]
pub(super) struct Addresses(NonNull<Shown>);

impl Addresses {
    fn of<V>(self, offset: usize, index: usize) -> *mut V {
        self.0.as_ptr().wrapping_byte_add(offset).cast::<V>().wrapping_add(index)
    }

    pub(super) fn component(self, index: usize) -> *mut jpeg_component_info {
        self.of(offset_of!(Shown, components), index)
    }

    pub(super) fn quant_table(self, index: usize) -> *mut JQUANT_TBL {
        self.of(offset_of!(Shown, quant_tables), index)
    }

    pub(super) fn arrays(self) -> *mut jvirt_barray_ptr {
        self.of(offset_of!(Shown, arrays), 0)
    }

    pub(super) fn publish_modules(self, info: &mut jpeg_decompress_struct) {
        info.master = self.of(0, 0);
        info.inputctl = self.of(offset_of!(Shown, input_controller), 0);
        info.marker = self.of(offset_of!(Shown, marker_reader), 0);
    }
}

/// What no client sees.
pub(in crate::capi::libjpeg) struct State {
    pub(in crate::capi::libjpeg) decoder: Decoder,
    /// Set through `tintype.h`: upsample by Adobe's Table 2.
    pub(in crate::capi::libjpeg) adobe_upsampling: bool,
    stage: Stage,
    /// For APP0 to APP15, then COM.
    processors: [Processor; 17],
    picture: Picture,
    /// Images that the client left without an abort, while it had arrays of their coefficients.
    /// Those stay valid until the image pool is freed.
    left_behind: Vec<Boxed<Image>>,
    addresses: Addresses,
}

/// The part of the state that lasts for one image.
#[derive(Default)]
pub(super) struct Picture {
    /// The decoder has been made ready for this image's stream.
    pub(super) has_stream: bool,
    pub(super) has_header: bool,
    /// The output has been rewound for a pass.
    pub(super) has_pass: bool,
    pub(super) has_lent_arrays: bool,
    pub(super) output: Option<Boxed<Output>>,
    pub(super) quantizer: Option<Boxed<Quantizer>>,
    /// The family of functions that reads its samples: 8, 12 or 16.
    pub(super) sample_family: u8,
    /// The output was made for raw data, whatever `raw_data_out` says now.
    pub(super) is_raw: bool,
    /// libjpeg would upsample and convert in one step, which shows in a few details.
    pub(super) merged: bool,
    pub(super) passes_done: c_int,
    /// `coef_bits`, in the image pool.
    pub(super) known_bits: Option<NonNull<[[c_int; DCTSIZE2]; MAX_COMPONENTS]>>,
    /// The entries that the library has put in `marker_list`, in the image pool.
    pub(super) saved: Vec<SavedMarker>,
}

#[derive(Clone, Copy)]
pub(super) struct SavedMarker {
    pub(super) node: NonNull<jpeg_marker_struct>,
    /// The bytes of data that follow the node, whatever it says now.
    pub(super) length: usize,
}

// SAFETY: this is the decompression object's only codec.
unsafe impl Codec for State {
    type Info = jpeg_decompress_struct;

    fn end_image(&mut self, info: &mut Fields<Self::Info>) {
        (self.decoder.image, self.picture, self.stage) = (None, Picture::default(), Stage::Start);
        self.left_behind.clear();
        (info.marker_list, info.coef_bits) = (null_mut(), null_mut());
        // SAFETY: the permanent pool outlasts the codec, and no `View` exists.
        unsafe { self.addresses.0.as_mut() }.arrays = [null_mut(); _];
    }
}

impl State {
    /// Makes `private` a decoder's.
    #[inline]
    pub(super) fn install(private: &mut Private) -> Result<(), Message> {
        let addresses = Addresses(private.keep(JPOOL_PERMANENT, 1, |_| Shown::zeroed())?);
        private.install(|| Self {
            decoder: Decoder::new(Conduct {
                reports_everything: true,
                caller_skips: true,
                caller_resynchronizes: true,
                needs_height: true,
                needs_huffman_tables: true,
                needs_every_component: true,
                warns_by_read_ahead: true,
                waits_by_read_ahead: true,
                ..Conduct::default()
            }),
            adobe_upsampling: false,
            stage: Stage::Start,
            processors: Default::default(),
            picture: Picture::default(),
            left_behind: Vec::new(),
            addresses,
        })
    }

    /// The frame, from the end of the header until the end of the image.
    pub(in crate::capi::libjpeg) fn frame(&self) -> Option<&Frame> {
        self.picture.has_header.then_some(&self.decoder.header.frame)
    }

    pub(in crate::capi::libjpeg) fn is_before_image(
        &mut self,
        info: &mut Fields<jpeg_decompress_struct>,
    ) -> bool {
        self.stage <= Stage::Ready || info.global_state == DSTATE_START
    }
}

/// The whole object, while no callback can run.
pub(super) struct View<'a> {
    pub(super) info: &'a mut Fields<jpeg_decompress_struct>,
    pub(super) private: &'a mut Private,
    pub(super) shown: &'a mut Shown,
    pub(super) addresses: Addresses,
    pub(super) decoder: &'a mut Decoder,
    pub(super) processors: &'a mut [Processor; 17],
    pub(super) picture: &'a mut Picture,
    pub(super) adobe_upsampling: bool,
    stage: &'a mut Stage,
    left_behind: &'a mut Vec<Boxed<Image>>,
}

impl<'a> View<'a> {
    #[inline(always)]
    pub(super) fn new(
        info: &'a mut Fields<jpeg_decompress_struct>,
        state: &'a mut State,
        private: &'a mut Private,
    ) -> Self {
        let State { decoder, adobe_upsampling, stage, processors, picture, left_behind, addresses } =
            state;
        // SAFETY: the permanent pool outlasts the codec, which is borrowed for as long.
        let shown = unsafe { addresses.0.as_mut() };
        let (addresses, adobe_upsampling) = (*addresses, *adobe_upsampling);
        Self {
            info,
            private,
            shown,
            addresses,
            decoder,
            processors,
            picture,
            adobe_upsampling,
            stage,
            left_behind,
        }
    }

    /// The stage, after following a change to `global_state`. One that cannot be served is an error.
    #[inline]
    pub(super) fn stage(&mut self) -> Result<Stage, Message> {
        if self.info.global_state != *self.stage as c_int {
            let served = servable(self.info.global_state, self.decoder, self.picture);
            *self.stage = served.ok_or_else(|| self.info.bad_state())?;
        }
        Ok(*self.stage)
    }

    /// Whether the object is at `stage`, and the client has not said otherwise.
    #[inline]
    pub(super) fn is_at(&self, stage: Stage) -> bool {
        *self.stage == stage && self.info.global_state == stage as c_int
    }

    pub(super) fn set_stage(&mut self, stage: Stage) {
        (*self.stage, self.info.global_state) = (stage, stage as c_int);
    }

    /// The stage, if it is one of those `allowed`.
    #[inline]
    pub(super) fn require(&mut self, allowed: &[Stage]) -> Result<Stage, Message> {
        let stage = self.stage()?;
        self.info.require(allowed.contains(&stage)).map(|()| stage)
    }

    pub(super) fn require_header(&mut self) -> Result<(), Message> {
        let stage = self.stage()?;
        self.info.require(stage >= Stage::Ready && self.picture.has_header)
    }

    pub(super) fn is_lossless(&self) -> bool {
        self.picture.has_header && self.decoder.header.frame.is_lossless()
    }

    /// Makes the decoder ready for another stream, whether or not the last image was ended.
    pub(super) fn start_stream(&mut self) -> Result<(), Message> {
        if self.picture.has_lent_arrays {
            buffer::reserve(self.left_behind, 1)?;
            self.left_behind.extend(self.decoder.image.take());
        }
        self.private.next_generation();
        self.decoder.reset();
        *self.picture = Picture { has_stream: true, ..Picture::default() };
        let info = &mut **self.info;
        (info.comp_info, info.coef_bits, info.marker_list) = (null_mut(), null_mut(), null_mut());
        (info.input_scan_number, info.unread_marker) = (0, 0);
        let Shown { input_controller: input, marker_reader: markers, .. } = self.shown;
        [input.has_multiple_scans, input.eoi_reached, markers.saw_SOI, markers.saw_SOF] =
            [FALSE; 4];
        self.set_stage(Stage::Start);
        Ok(())
    }
}

/// The stage with that code, if all that its calls need is there.
#[cold]
fn servable(code: c_int, decoder: &mut Decoder, picture: &Picture) -> Option<Stage> {
    let is_started = decoder.image.is_some();
    let is_stored = decoder.image.as_mut().is_some_and(|image| image.whole().is_some());
    let has_output = is_started && picture.output.is_some();
    let stages = [
        (Stage::Start, true),
        (Stage::InHeader, picture.has_stream && !picture.has_header),
        (Stage::Ready, picture.has_header && !is_started),
        (Stage::Preloading, has_output && (is_stored || !picture.has_pass)),
        (Stage::CountingColors, picture.has_pass),
        (Stage::Scanning, picture.has_pass && !picture.is_raw),
        (Stage::Raw, picture.has_pass && picture.is_raw),
        (Stage::BetweenPasses, has_output && is_stored),
        (Stage::AfterPass, has_output && is_stored),
        (Stage::ReadingCoefficients, is_stored),
        (Stage::Stopping, is_started),
    ];
    stages.into_iter().find_map(|(stage, can)| (can && stage as c_int == code).then_some(stage))
}

impl Decompressor {
    /// Runs `work` on the object, and raises its fault.
    #[inline(always)]
    pub(super) fn attempt<R: Copy>(
        &mut self,
        work: impl FnOnce(&mut View) -> Result<R, Message>,
    ) -> Outcome<R> {
        self.with_parts(|info, state, private| work(&mut View::new(info, state, private)))
    }

    /// [`Decompressor::attempt`], for work that cannot fail.
    #[inline(always)]
    pub(super) fn with<R: Copy>(&mut self, work: impl FnOnce(&mut View) -> R) -> Outcome<R> {
        self.attempt(|view| Ok(work(view)))
    }

    pub(super) fn stage(&mut self) -> Outcome<Stage> {
        self.attempt(|view| view.stage())
    }

    pub(super) fn set_stage(&mut self, stage: Stage) -> Outcome<Stage> {
        self.with(|view| view.set_stage(stage)).map(|()| stage)
    }

    pub(super) fn require(&mut self, allowed: &[Stage]) -> Outcome<Stage> {
        self.attempt(|view| view.require(allowed))
    }
}
