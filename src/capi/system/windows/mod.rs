//! Streams, file names and errors on Windows.

mod threads;

use std::ffi::{CStr, OsString, c_int, c_uint};
use std::io::{self, ErrorKind, Write};
use std::os::windows::ffi::OsStringExt;
use std::ptr::null_mut;

use libc::FILE;
pub(crate) use threads::HOST;
use windows_sys::Win32::Globalization::{CP_ACP, MultiByteToWideChar};

use crate::buffer;

pub(crate) fn standard_error() -> *mut FILE {
    unsafe extern "C" {
        /// What the C library's macro `stderr` calls.
        safe fn __acrt_iob_func(descriptor: c_uint) -> *mut FILE;
    }
    __acrt_iob_func(2)
}

/// Gives nothing, because Windows cannot read ahead in a file without moving its position.
///
/// # Safety
/// None here. Elsewhere the file must be open.
pub(crate) unsafe fn peek(_file: *mut FILE, _distance: usize, _bytes: &mut [u8]) -> usize {
    0
}

/// The file that `fopen` would take `name` for: it is in the process's code page.
pub(crate) fn path(name: &CStr) -> io::Result<OsString> {
    // SAFETY: `name` ends in a zero, as a length of -1 says. Each call below gives true room.
    let convert = |wide, room| unsafe {
        MultiByteToWideChar(CP_ACP, 0, name.as_ptr().cast(), -1, wide, room)
    };
    let length = convert(null_mut(), 0);
    let mut wide = buffer::zeroed(length as usize).or(Err(ErrorKind::OutOfMemory))?;
    convert(wide.as_mut_ptr(), length);
    let (_terminator, wide) = wide.split_last().ok_or(ErrorKind::InvalidInput)?;
    Ok(OsString::from_wide(wide))
}

/// The `errno` that stands for `cause`, whose own code is one of Windows's.
pub(crate) fn error_number(cause: &io::Error) -> c_int {
    match cause.kind() {
        ErrorKind::NotFound => libc::ENOENT,
        ErrorKind::PermissionDenied => libc::EACCES,
        ErrorKind::StorageFull => libc::ENOSPC,
        ErrorKind::OutOfMemory => libc::ENOMEM,
        ErrorKind::InvalidInput | ErrorKind::InvalidFilename => libc::EINVAL,
        _ => libc::EIO,
    }
}

/// Writes the C library's text for an `errno`.
pub(crate) fn write_error_text(number: c_int, out: &mut impl Write) -> io::Result<()> {
    // SAFETY: on Windows the string is the calling thread's own, and lasts until its next such call.
    out.write_all(unsafe { CStr::from_ptr(libc::strerror(number)) }.to_bytes())
}
