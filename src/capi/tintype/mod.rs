//! `tintype.h`: what Tintype offers beyond libjpeg.
//!
//! Each object has a file: an opaque struct, its `_new`, `_free` and `_message`, and functions whose
//! bodies run inside [`handle::Handle::call`]. Exports are written out, for cbindgen reads them from
//! the source. Their arguments are the checked types of [`handle`] and [`pointers`], so only an
//! export that takes a buffer and its size is `unsafe`.

#![allow(non_camel_case_types)]

mod codec;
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
mod kept;
mod libjpeg_objects;
mod pointers;
mod settings;
