//! `jpeglib.h`: libjpeg's interface.
//!
//! Exports are written out as `#[unsafe(no_mangle)] pub unsafe extern "C-unwind" fn`, never by a
//! macro, for cbindgen reads their signatures and comments from the source. Each turns its pointers
//! into checked types, and the code below it is safe:
//!
//! | Type | Stands for |
//! |---|---|
//! | [`object::Object`] | The `cinfo` of a call. Only it can call the client |
//! | [`fields::Fields`] | Its public fields, and what they point at, while no callback can run |
//! | [`private::Private`] | What no client can write: which memory is live, and the codec's state |
//! | [`rows::Rows`], [`rows::Planes`], [`rows::Bytes`] | The client's samples and bytes, with their sizes |
//!
//! A *live object* in a safety note is one that `jpeg_create_compress` or `jpeg_create_decompress`
//! has set up, that no other thread is using, and whose pointer fields are null or valid.

#![allow(non_camel_case_types, non_snake_case, non_upper_case_globals)]
#![allow(clippy::upper_case_acronyms)]

mod abi;
mod callback;
mod compress;
mod decompress;
mod error;

mod fields;
mod helpers;
mod life;
mod memory;
pub(super) mod message;
mod object;
pub(super) mod opt_in;
mod private;
mod rows;
mod translate;
