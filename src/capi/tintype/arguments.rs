//! From C's pointers and integers to checked values. Each takes the argument's name for the error.

use super::enums::*;
use super::failure::{Failure, Result};
use crate::Limits;
use crate::colorimetry::Positioning;

fn check<T>(name: &'static str, data: *const T, count: usize) -> Result<()> {
    if data.is_null() {
        Err(Failure::Null(name))
    } else if count > isize::MAX as usize / size_of::<T>() {
        Err(Failure::Argument(name, count as i128, "no buffer can have that size"))
    } else {
        Ok(())
    }
}

/// An empty slice may be null.
///
/// # Safety
/// `data` is null, or points to `count` values that do not change during `'a`.
pub(super) unsafe fn slice<'a, T>(
    name: &'static str,
    data: *const T,
    count: usize,
) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(name, data, count)?;
    // SAFETY: the caller's promise, and the check.
    Ok(unsafe { std::slice::from_raw_parts(data, count) })
}

/// An empty slice may be null.
///
/// # Safety
/// `data` is null, or points to `count` values that nothing else uses during `'a`.
pub(super) unsafe fn slice_mut<'a, T>(
    name: &'static str,
    data: *mut T,
    count: usize,
) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check(name, data, count)?;
    // SAFETY: the caller's promise, and the check.
    Ok(unsafe { std::slice::from_raw_parts_mut(data, count) })
}

/// # Safety
/// `data` is null, or points to `N` values.
pub(super) unsafe fn optional_array<T: Copy, const N: usize>(data: *const T) -> Option<[T; N]> {
    // SAFETY: the caller's promise.
    unsafe { data.cast::<[T; N]>().as_ref() }.copied()
}

/// # Safety
/// `data` is null, or points to `N` values.
pub(super) unsafe fn array<T: Copy, const N: usize>(
    name: &'static str,
    data: *const T,
) -> Result<[T; N]> {
    // SAFETY: the caller's promise.
    unsafe { optional_array(data) }.ok_or(Failure::Null(name))
}

/// Stores a result, unless the caller passed null to do without it.
///
/// # Safety
/// `place` is null or writable.
pub(super) unsafe fn store<T>(place: *mut T, value: T) {
    if !place.is_null() {
        // SAFETY: the caller's promise.
        unsafe { place.write(value) };
    }
}

/// Hands out bytes that an object keeps.
///
/// # Safety
/// `data` and `size` are null or writable.
pub(super) unsafe fn lend(bytes: &[u8], data: *mut *const u8, size: *mut usize) {
    // SAFETY: the caller's promise.
    unsafe {
        store(data, bytes.as_ptr());
        store(size, bytes.len());
    }
}

pub(super) fn set_limit(limits: &mut Limits, which: tintype_limit, value: u64) -> Result<()> {
    match which {
        TINTYPE_LIMIT_PIXELS => limits.max_pixels = value,
        TINTYPE_LIMIT_MEMORY => limits.max_memory = value,
        TINTYPE_LIMIT_SCANS => limits.max_scans = value.try_into().unwrap_or(u32::MAX),
        TINTYPE_LIMIT_METADATA => limits.max_metadata = value,
        _ => return Err(Failure::Argument("limit", which.into(), "it must be a tintype_limit")),
    }
    Ok(())
}

pub(super) fn positioning(value: tintype_positioning) -> Result<Positioning> {
    match value {
        TINTYPE_CENTERED => Ok(Positioning::Centered),
        TINTYPE_COSITED => Ok(Positioning::Cosited),
        _ => Err(Failure::Argument("YCbCrPositioning", value.into(), "it must be 1 or 2")),
    }
}
