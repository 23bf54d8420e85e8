//! Streams, file names and errors on Linux, macOS and the BSDs.

mod threads;

use std::ffi::{CStr, OsStr, c_int};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;

use libc::FILE;
pub(crate) use threads::HOST;

pub(crate) fn standard_error() -> *mut FILE {
    unsafe extern "C" {
        #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stderrp")]
        static stderr: *mut FILE;
    }
    // SAFETY: the C library defines it, and sets it before any program runs.
    unsafe { stderr }
}

/// Reads what lies `distance` after the position of `file`, and leaves that as it is. Only a stream
/// that can seek gives anything.
///
/// # Safety
/// `file` is open.
pub(crate) unsafe fn peek(file: *mut FILE, distance: usize, bytes: &mut [u8]) -> usize {
    // SAFETY: the stream is open, and `pread` is given the true length of `bytes`.
    let count = unsafe {
        let position = Some(libc::ftello(file)).filter(|&position| position >= 0);
        let Some(offset) = position.and_then(|it| it.checked_add(distance as _)) else { return 0 };
        libc::pread(libc::fileno(file), bytes.as_mut_ptr().cast(), bytes.len(), offset)
    };
    count.max(0) as usize
}

/// The file that `fopen` would take `name` for.
pub(crate) fn path(name: &CStr) -> io::Result<&OsStr> {
    Ok(OsStr::from_bytes(name.to_bytes()))
}

/// The `errno` that stands for `cause`.
pub(crate) fn error_number(cause: &io::Error) -> c_int {
    cause.raw_os_error().unwrap_or(libc::ENOMEM)
}

/// Writes the C library's text for an `errno`.
pub(crate) fn write_error_text(number: c_int, out: &mut impl Write) -> io::Result<()> {
    let mut text = [0_u8; 128];
    // SAFETY: the buffer is longer than the length given.
    unsafe { libc::strerror_r(number, text.as_mut_ptr().cast(), text.len() - 1) };
    out.write_all(CStr::from_bytes_until_nul(&text).unwrap_or_default().to_bytes())
}
