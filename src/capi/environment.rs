//! Reading the library's variables in place, where Rust's own way would abort if memory had run out.

use std::ffi::CStr;

use super::system;
use crate::dsp::Tier;
use crate::workers;

/// Gives `take` the value of a variable, which is empty if it is not set.
fn with_variable<R>(name: &CStr, take: fn(&[u8]) -> R) -> R {
    // SAFETY: `getenv` gives null or a string, which is used up before this thread goes on.
    unsafe {
        let value = libc::getenv(name.as_ptr());
        take(if value.is_null() { &[] } else { CStr::from_ptr(value).to_bytes() })
    }
}

/// Whether `TINTYPE_COMPACT` asks for compact files.
pub(super) fn wants_compact() -> bool {
    with_variable(c"TINTYPE_COMPACT", |value| value.trim_ascii() == b"1")
}

/// Every interface calls this as it makes an object, so that the core never reads a variable.
pub(super) fn prepare() {
    Tier::choose_once(|| with_variable(c"TINTYPE_SIMD", Tier::capped_at));
    with_variable(c"TINTYPE_THREADS", workers::set_default_threads);
    system::HOST.install();
}
