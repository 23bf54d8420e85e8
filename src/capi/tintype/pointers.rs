//! C's pointers as checked types.
//!
//! [`Out`], [`Array`] and [`Text`] are passed as plain pointers, and `tintype.h` declares them so.
//! Their fields are private and nothing makes one, so each is an argument of a running export, and
//! their methods are safe. A pointer whose size is another argument goes through [`slice`] or its
//! relatives, which are not.

use std::cell::Cell;
use std::ffi::c_char;

use super::failure::{Failure, Result};

/// The place for a result, or null to do without it. Two results may share a place.
#[repr(transparent)]
pub(super) struct Out<T>(*mut T);

impl<T> Out<T> {
    pub(super) fn is_wanted(&self) -> bool {
        !self.0.is_null()
    }

    pub(super) fn store(&self, value: T) {
        if self.is_wanted() {
            // SAFETY: an `Out` that is not null is room for a `T`, and no reference to it is made.
            unsafe { self.0.write_unaligned(value) };
        }
    }
}

/// Hands out bytes that an object keeps.
pub(super) fn lend(bytes: &[u8], data: Out<*const u8>, size: Out<usize>) {
    data.store(bytes.as_ptr());
    size.store(bytes.len());
}

/// `N` values, or null.
#[repr(transparent)]
pub(super) struct Array<T, const N: usize>(*const T);

impl<T: Copy, const N: usize> Array<T, N> {
    pub(super) fn optional(&self) -> Option<[T; N]> {
        // SAFETY: an `Array` that is not null is `N` values, and they are copied at once.
        (!self.0.is_null()).then(|| unsafe { self.0.cast::<[T; N]>().read_unaligned() })
    }

    pub(super) fn required(&self, name: &'static str) -> Result<[T; N]> {
        self.optional().ok_or(Failure::Null(name))
    }
}

/// A string, or null.
#[repr(transparent)]
#[cfg_attr(not(feature = "jxr"), expect(dead_code, reason = "only pixel formats have names"))]
pub(super) struct Text(*const c_char);

#[cfg(feature = "jxr")]
impl Text {
    pub(super) fn required(&self, name: &'static str) -> Result<&std::ffi::CStr> {
        // SAFETY: a `Text` that is not null ends in a zero, and the borrow ends with the export.
        (!self.0.is_null())
            .then(|| unsafe { std::ffi::CStr::from_ptr(self.0) })
            .ok_or(Failure::Null(name))
    }
}

/// The values as a slice, if one can be at that address. An empty one may be anywhere.
fn checked<T>(name: &'static str, data: *mut T, count: usize) -> Result<*mut [T]> {
    if count == 0 {
        Ok(std::ptr::slice_from_raw_parts_mut(std::ptr::dangling_mut(), 0))
    } else if data.is_null() {
        Err(Failure::Null(name))
    } else if !data.is_aligned() {
        Err(Failure::Misaligned(name))
    } else if count > isize::MAX as usize / size_of::<T>() {
        Err(Failure::Argument(name, count as i128, "no buffer can have that size"))
    } else {
        Ok(std::ptr::slice_from_raw_parts_mut(data, count))
    }
}

/// # Safety
/// `data` is null, or points to `count` values that stay as they are while the slice is in use.
/// They may be bytes that the object has handed out, so it must not free those until then.
pub(super) unsafe fn slice<'a, T>(
    name: &'static str,
    data: *const T,
    count: usize,
) -> Result<&'a [T]> {
    // SAFETY: `checked` rules out a null or misaligned address and an impossible size.
    checked(name, data.cast_mut(), count).map(|values| unsafe { &*values })
}

/// # Safety
/// `data` is null, or points to `count` values that nothing else uses while the slice is in use.
pub(super) unsafe fn slice_mut<'a, T>(
    name: &'static str,
    data: *mut T,
    count: usize,
) -> Result<&'a mut [T]> {
    // SAFETY: `checked` rules out a null or misaligned address and an impossible size.
    checked(name, data, count).map(|values| unsafe { &mut *values })
}

/// For buffers that may overlap.
///
/// # Safety
/// `data` is null or points to `count` values, which are writable if any is set.
pub(super) unsafe fn cells<'a, T>(
    name: &'static str,
    data: *const T,
    count: usize,
) -> Result<&'a [Cell<T>]> {
    // SAFETY: a `Cell<T>` is laid out as a `T`, and may change under a shared reference.
    unsafe { slice(name, data.cast(), count) }
}
