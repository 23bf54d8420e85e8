//! Reading `TINTYPE_SIMD` in place, where Rust's own way would abort if memory had run out.

use std::ffi::CStr;

use crate::dsp::Tier;

/// Every interface calls this as it makes an object, so that the core never reads the variable.
pub(super) fn choose_tier() {
    Tier::choose_once(|| {
        // SAFETY: `getenv` gives null or a string, which is used up before this thread goes on.
        unsafe {
            let cap = libc::getenv(c"TINTYPE_SIMD".as_ptr());
            Tier::capped_at(if cap.is_null() { &[] } else { CStr::from_ptr(cap).to_bytes() })
        }
    });
}
