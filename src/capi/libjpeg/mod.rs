//! `jpeglib.h`: libjpeg's interface.
//!
//! Exports are written out as `#[unsafe(no_mangle)] pub unsafe extern "C-unwind" fn`, never by a
//! macro, for cbindgen reads their signatures and comments from the source. They hold raw pointers
//! only, and reach the client through [`callback`] alone.
//!
//! A *live object* in a safety note is one that `jpeg_create_compress` or `jpeg_create_decompress`
//! has set up, that no other thread is using, and whose pointer fields are null or valid.

#![allow(non_camel_case_types, non_snake_case, non_upper_case_globals)]
#![allow(clippy::upper_case_acronyms)]

mod abi;
mod callback;
mod compress;
mod decompress;
mod destination;
mod error;
mod helpers;
mod icc;
mod memory;
pub(super) mod message;
mod object;
pub(super) mod opt_in;
mod parameters;
mod source;
mod tables;
mod translate;
