//! How large buffers and planes are.

use std::ffi::c_int;

use super::enums::*;
use super::failure::{Failure, INVALID, Result, TOO_LARGE, alone, require};
use super::settings::{self, mcu_size};
use crate::jpeg::Subsampling;

/// A plane's size. Luminance is padded to whole groups of the pixels that share chrominance.
pub(super) fn plane_size(plane: usize, size: (u32, u32), subsampling: Subsampling) -> (u32, u32) {
    let [across, down] = subsampling.factors().map(u32::from);
    subsampling.plane_size(plane, size.0.next_multiple_of(across), size.1.next_multiple_of(down))
}

pub(super) fn padded_row(width: u32, align: usize) -> u64 {
    u64::from(width).next_multiple_of(align as u64)
}

/// The room for a picture of whole `mcu`s, at so many bytes a pixel, and for its headers.
pub(super) fn room(size: [c_int; 2], mcu: [c_int; 2], bytes: c_int) -> Result<usize> {
    require(size[0] > 0 && size[1] > 0)?;
    let [width, height] =
        [0, 1].map(|side| (size[side] as u128).next_multiple_of(mcu[side] as u128));
    usize::try_from(width * height * bytes as u128 + 2048).or(Err(TOO_LARGE))
}

pub(super) fn jpeg_room(size: [c_int; 2], subsampling: Option<Subsampling>) -> Result<usize> {
    let subsampling = subsampling.unwrap_or(Subsampling::Yuv444);
    let mcu = mcu_size(subsampling);
    let chrominance = if subsampling == Subsampling::Gray { 0 } else { 4 * 64 / (mcu[0] * mcu[1]) };
    room(size, mcu, 2 + chrominance)
}

/// The most bytes that a JPEG image of this size can take, without its metadata. 0 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tj3JPEGBufSize(width: c_int, height: c_int, jpegSubsamp: c_int) -> usize {
    alone("tj3JPEGBufSize", 0, || {
        let known = (jpegSubsamp != TJSAMP_UNKNOWN).then(|| settings::subsampling(jpegSubsamp));
        jpeg_room([width, height], known.transpose()?)
    })
}

/// Side 0 (across) or 1 (down) of a plane.
fn plane_side(side: usize, plane: c_int, pixels: c_int, subsampling: TJSAMP) -> Result<c_int> {
    let subsampling = settings::subsampling(subsampling)?;
    let plane = usize::try_from(plane).or(Err(INVALID))?;
    require(pixels > 0 && plane < subsampling.plane_count())?;
    let size: [u32; 2] = plane_size(plane, (pixels as u32, pixels as u32), subsampling).into();
    let too_large = ["Width is too large", "Height is too large"][side];
    c_int::try_from(size[side]).or(Err(Failure::Said(too_large)))
}

/// The samples across plane 0 (Y), 1 (U) or 2 (V) of a picture so wide. 0 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tj3YUVPlaneWidth(componentID: c_int, width: c_int, subsamp: c_int) -> c_int {
    alone("tj3YUVPlaneWidth", 0, || plane_side(0, componentID, width, subsamp))
}

/// The rows in plane 0 (Y), 1 (U) or 2 (V) of a picture so high. 0 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tj3YUVPlaneHeight(componentID: c_int, height: c_int, subsamp: c_int) -> c_int {
    alone("tj3YUVPlaneHeight", 0, || plane_side(1, componentID, height, subsamp))
}

/// Both sides of a plane. A failure is reported as that of the side's own function.
fn sides(plane: c_int, width: c_int, height: c_int, subsampling: TJSAMP) -> Option<(u32, u64)> {
    let sides = (
        tj3YUVPlaneWidth(plane, width, subsampling),
        tj3YUVPlaneHeight(plane, height, subsampling),
    );
    (sides.0 > 0 && sides.1 > 0).then_some((sides.0 as u32, sides.1 as u64))
}

/// The bytes from the start of a plane's first row to the end of its last. A `stride` of 0 is the
/// plane's width. 0 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tj3YUVPlaneSize(
    componentID: c_int,
    width: c_int,
    stride: c_int,
    height: c_int,
    subsamp: c_int,
) -> usize {
    alone("tj3YUVPlaneSize", 0, || {
        require(width > 0 && height > 0 && settings::subsampling(subsamp).is_ok())?;
        let Some((width, height)) = sides(componentID, width, height, subsamp) else {
            return Ok(0);
        };
        let stride = if stride == 0 { width } else { stride.unsigned_abs() };
        usize::try_from(u64::from(stride) * (height - 1) + u64::from(width)).or(Err(TOO_LARGE))
    })
}

/// The bytes of a picture's planes, one after the other, with each row padded to a multiple of
/// `align`, which is a power of two. 0 on failure.
#[unsafe(no_mangle)]
pub extern "C" fn tj3YUVBufSize(
    width: c_int,
    align: c_int,
    height: c_int,
    subsamp: c_int,
) -> usize {
    alone("tj3YUVBufSize", 0, || {
        require(align > 0 && align.count_ones() == 1)?;
        let mut total = 0;
        for plane in 0..settings::subsampling(subsamp)?.plane_count() as c_int {
            let Some((width, height)) = sides(plane, width, height, subsamp) else { return Ok(0) };
            total += padded_row(width, align as usize) * height;
        }
        usize::try_from(total).or(Err(TOO_LARGE))
    })
}
