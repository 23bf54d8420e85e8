//! `turbojpeg.h`: the TurboJPEG interface, on the Rust interface of [`crate::jpeg`].
//!
//! Exports are written out, never by a macro, for cbindgen reads their signatures and comments from
//! the source. Each turns its pointers into checked types, in [`memory`] and [`destination`], and
//! the rest is safe.
//!
//! In a safety note, a *live handle* is null, or one from `tj3Init` that has not been destroyed and
//! that no other thread is using. A *valid* pointer is null, or points at as much memory as the
//! other arguments say, which no other argument overlaps.

#![allow(non_camel_case_types, non_snake_case, non_upper_case_globals)]
#![allow(clippy::upper_case_acronyms, clippy::too_many_arguments)]

mod compress;
mod decompress;
mod destination;
mod enums;
mod failure;
mod files;
mod instance;
mod legacy;
mod memory;
mod parameters;
mod rasters;
mod settings;
mod sizes;
mod transform;
mod types;
mod yuv;
