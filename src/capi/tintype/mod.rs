//! `tintype.h`: what Tintype offers beyond libjpeg.
//!
//! Each object has a file: an opaque struct with a [`handle::Report`], its `_new`, `_free` and
//! `_message`, and functions whose bodies run inside [`handle::call`]. Exports are written out, for
//! cbindgen reads them from the source. A *live* object is one from its `_new` that has not been
//! freed and that no other thread is using.

#![allow(non_camel_case_types)]

mod arguments;
mod colorimetry;
mod dct_decoder;
mod dct_encoder;
mod dct_keys;
mod dct_run;
mod enums;
mod failure;
mod handle;
mod jfif;
#[cfg(feature = "jxr")]
mod jxr;
mod libjpeg_objects;
