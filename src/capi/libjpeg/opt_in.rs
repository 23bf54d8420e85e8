//! The choices that `tintype.h` makes on a libjpeg object. A refusal never reaches `error_exit`.

use super::abi::*;
pub(crate) use super::abi::{j_compress_ptr, j_decompress_ptr};
pub(crate) use super::compress::Compact;
use super::fields::Fields;
use super::object::Enter;
use super::private::Codec;
use super::{compress, decompress};
use crate::jpeg::encode::Downsampling;

#[derive(Clone, Copy)]
pub(crate) enum Refusal {
    /// It is null, destroyed, of the other kind, or another library's.
    NotAnObject,
    /// Its image has begun.
    TooLate,
}

fn choose<C: Codec>(
    cinfo: impl ObjectPointer<Struct = C::Info>,
    is_in_time: impl FnOnce(&mut C, &mut Fields<C::Info>) -> bool,
    change: impl FnOnce(&mut C),
) -> Result<(), Refusal> {
    let mut object = cinfo.open().ok_or(Refusal::NotAnObject)?;
    let changed =
        object.try_parts(|info, codec, _| Ok(is_in_time(codec, info).then(|| change(codec))));
    changed.and_then(Result::ok).ok_or(Refusal::NotAnObject)?.ok_or(Refusal::TooLate)
}

pub(crate) fn set_downsampling(
    cinfo: j_compress_ptr,
    method: Option<Downsampling>,
) -> Result<(), Refusal> {
    choose(cinfo, compress::State::is_between_images, |state| state.downsampling = method)
}

pub(crate) fn set_compact(cinfo: j_compress_ptr, compact: Compact) -> Result<(), Refusal> {
    choose(cinfo, compress::State::is_between_images, |state| state.compact = Some(compact))
}

pub(crate) fn set_adobe_upsampling(cinfo: j_decompress_ptr, wanted: bool) -> Result<(), Refusal> {
    choose(cinfo, decompress::State::is_before_image, |state| state.adobe_upsampling = wanted)
}

pub(crate) fn set_max_scans(cinfo: j_decompress_ptr, scans: u32) -> Result<(), Refusal> {
    choose(cinfo, decompress::State::is_before_image, |state| state.decoder.max_scans = scans)
}

pub(crate) fn set_compress_threads(cinfo: j_compress_ptr, threads: u32) -> Result<(), Refusal> {
    choose(cinfo, compress::State::is_between_images, |state| state.threads = Some(threads))
}

pub(crate) fn set_decompress_threads(cinfo: j_decompress_ptr, threads: u32) -> Result<(), Refusal> {
    choose(cinfo, decompress::State::is_before_image, |state| state.decoder.threads = threads)
}
