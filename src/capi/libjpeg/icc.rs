//! ICC profiles, which travel in numbered APP2 segments (ICC.1, Annex B).

use std::ffi::{c_int, c_uint};
use std::ptr::{null_mut, slice_from_raw_parts};
use std::slice;

use super::abi::*;
use super::callback::{Failed, Outcome, bad_state, fail, non_null, warn};
use super::compress::write_segment;
use super::memory::{Shortage, out_of_memory};

const MARKER: c_int = JPEG_APP0 + 2;
const SIGNATURE: &[u8] = b"ICC_PROFILE\0";
/// The signature, the segment's number from 1, and how many there are.
const HEADER: usize = SIGNATURE.len() + 2;
const MAX_SEGMENT: usize = 65533;
const MAX_PIECE: usize = MAX_SEGMENT - HEADER;

/// The pieces of a profile, by their number less one.
type Pieces<'a> = [Option<&'a [u8]>; 255];

/// The segments that are numbered wrongly, or are missing, or hold nothing.
struct Damaged;

/// Sorts the saved segments of a profile. They stay valid until the image ends.
unsafe fn collect<'a>(mut list: jpeg_saved_marker_ptr) -> Result<Option<Pieces<'a>>, Damaged> {
    let mut pieces: Pieces = [None; _];
    let mut expected = None;
    // SAFETY: the list is the object's own, and each entry has the data that it says.
    while let Some(saved) = unsafe { list.as_ref() } {
        list = saved.next;
        if c_int::from(saved.marker) != MARKER || saved.data.is_null() {
            continue;
        }
        // SAFETY: as above.
        let data = unsafe { slice::from_raw_parts(saved.data, saved.data_length as usize) };
        let Some(&[number, count, ref piece @ ..]) = data.strip_prefix(SIGNATURE) else { continue };
        if *expected.get_or_insert(count) != count
            || !(1..=count).contains(&number)
            || pieces[usize::from(number) - 1].replace(piece).is_some()
        {
            return Err(Damaged);
        }
    }
    let Some(count) = expected else { return Ok(None) };
    let whole = pieces.iter().flatten().count() == usize::from(count);
    if whole && length(&pieces) > 0 { Ok(Some(pieces)) } else { Err(Damaged) }
}

fn length(pieces: &Pieces) -> usize {
    pieces.iter().flatten().map(|piece| piece.len()).sum()
}

unsafe fn read(
    cinfo: j_decompress_ptr,
    profile: *mut *mut JOCTET,
    size: *mut c_uint,
) -> Outcome<bool> {
    // SAFETY: as for `jpeg_read_icc_profile`. The pieces are not used after a callback.
    unsafe {
        non_null(cinfo, profile)?;
        non_null(cinfo, size)?;
        if cinfo.is_null() {
            return Err(Failed);
        }
        if (*cinfo).global_state < DSTATE_READY {
            return Err(bad_state(cinfo));
        }
        (*profile, *size) = (null_mut(), 0);
        let pieces = match collect((*cinfo).marker_list) {
            Ok(Some(pieces)) => pieces,
            Ok(None) => return Ok(false),
            Err(Damaged) => return warn(cinfo, JWRN_BOGUS_ICC, &[]).map(|()| false),
        };
        let mut end = libc::malloc(length(&pieces)).cast::<JOCTET>();
        if end.is_null() {
            return Err(out_of_memory(cinfo, Shortage::Profile));
        }
        (*profile, *size) = (end, length(&pieces) as c_uint);
        for piece in pieces.iter().flatten() {
            end.copy_from_nonoverlapping(piece.as_ptr(), piece.len());
            end = end.add(piece.len());
        }
    }
    Ok(true)
}

/// Returns TRUE and the image's ICC profile, which you free with `free`, or FALSE if there is
/// none. Call `jpeg_save_markers(cinfo, JPEG_APP0 + 2, 0xFFFF)` before `jpeg_read_header`, and
/// this after it. A damaged profile gives a warning and FALSE.
///
/// # Safety
/// `cinfo` is a live object, and both variables are writable.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_read_icc_profile(
    cinfo: j_decompress_ptr,
    icc_data_ptr: *mut *mut JOCTET,
    icc_data_len: *mut c_uint,
) -> boolean {
    // SAFETY: the caller's promise.
    (unsafe { read(cinfo, icc_data_ptr, icc_data_len) } == Ok(true)).into()
}

unsafe fn write(cinfo: j_compress_ptr, profile: *const JOCTET, size: usize) -> Outcome<()> {
    if profile.is_null() || size == 0 {
        // SAFETY: as for `jpeg_write_icc_profile`.
        return Err(unsafe { fail(cinfo, JERR_BUFFER_SIZE, &[]) });
    }
    let mut head = [size.div_ceil(MAX_PIECE) as u8; HEADER];
    head[..SIGNATURE.len()].copy_from_slice(SIGNATURE);
    for (index, start) in (0..size).step_by(MAX_PIECE).enumerate() {
        head[SIGNATURE.len()] = (index + 1) as u8;
        let piece = slice_from_raw_parts(profile.wrapping_add(start), MAX_PIECE.min(size - start));
        // SAFETY: as for `jpeg_write_icc_profile`.
        unsafe { write_segment(cinfo, MARKER, &head, piece) }?;
    }
    Ok(())
}

/// Writes an ICC profile. Call it after `jpeg_start_compress` and before the first row.
///
/// # Safety
/// `cinfo` is a live object, and `icc_data_ptr` has `icc_data_len` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_icc_profile(
    cinfo: j_compress_ptr,
    icc_data_ptr: *const JOCTET,
    icc_data_len: c_uint,
) {
    // SAFETY: the caller's promise.
    let _ = unsafe { write(cinfo, icc_data_ptr, icc_data_len as usize) };
}
