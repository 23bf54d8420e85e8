//! What all objects share: their life on the heap, their message, and the containment of panics.

use std::alloc::{Layout, alloc};
use std::ffi::c_char;
use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::enums::*;
use super::failure::Result;

/// The outcome of an object's last call. It never allocates, so it can report a lack of memory.
pub(super) struct Report {
    text: [u8; 320],
    /// A panic may have left the object half changed.
    broken: bool,
}

impl Default for Report {
    fn default() -> Self {
        Self { text: [0; _], broken: false }
    }
}

impl Report {
    fn set(&mut self, message: impl Display) {
        self.text.fill(0);
        let [room @ .., _terminator] = &mut self.text;
        // A message that does not fit is cut.
        let _ = write!(&mut room[..], "{message}");
    }
}

/// An object that C holds by an opaque pointer.
pub(super) trait Handle: Default {
    fn report(&mut self) -> &mut Report;
}

/// A new object, or null if there is no memory.
pub(super) fn create<H: Handle>() -> *mut H {
    const { assert!(size_of::<H>() > 0) };
    // SAFETY: the size is not zero.
    let handle = unsafe { alloc(Layout::new::<H>()) }.cast::<H>();
    if !handle.is_null() {
        // SAFETY: the memory was just allocated for an `H`.
        unsafe { handle.write(H::default()) };
    }
    handle
}

/// # Safety
/// `handle` is null, or is from [`create`] and not used again.
pub(super) unsafe fn destroy<H: Handle>(handle: *mut H) {
    if !handle.is_null() {
        // SAFETY: `create` allocated it as a box would.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// # Safety
/// `handle` is null or live.
pub(super) unsafe fn message<H: Handle>(handle: *mut H) -> *const c_char {
    // SAFETY: the caller's promise.
    match unsafe { handle.as_mut() } {
        Some(object) => object.report().text.as_ptr().cast(),
        None => c"the object is null".as_ptr(),
    }
}

/// Runs work that either completes or fails.
///
/// # Safety
/// `handle` is null or live.
pub(super) unsafe fn call<H: Handle>(
    handle: *mut H,
    work: impl FnOnce(&mut H) -> Result<()>,
) -> tintype_status {
    // SAFETY: the caller's promise.
    unsafe { step(handle, |object| work(object).map(|()| TINTYPE_OK)) }
}

/// Runs work that may stop for input or for room. Errors and panics become a status and a message.
///
/// # Safety
/// `handle` is null or live.
pub(super) unsafe fn step<H: Handle>(
    handle: *mut H,
    work: impl FnOnce(&mut H) -> Result<tintype_status>,
) -> tintype_status {
    // SAFETY: the caller's promise.
    let Some(object) = (unsafe { handle.as_mut() }) else { return TINTYPE_ERROR_ARGUMENT };
    if object.report().broken {
        return TINTYPE_ERROR_INTERNAL;
    }
    let outcome = catch_unwind(AssertUnwindSafe(|| work(object)));
    let report = object.report();
    match outcome {
        Ok(Ok(status)) => {
            report.text[0] = 0;
            status
        }
        Ok(Err(failure)) => {
            report.set(&failure);
            failure.status()
        }
        Err(panic) => {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let cause = formatted.or(panic.downcast_ref().copied()).unwrap_or("a panic");
            report.set(format_args!("internal error: {cause}"));
            report.broken = true;
            TINTYPE_ERROR_INTERNAL
        }
    }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    impl Handle for Report {
        fn report(&mut self) -> &mut Report {
            self
        }
    }

    #[test]
    fn a_panic_breaks_the_object_and_not_the_process() {
        let handle = create::<Report>();
        // SAFETY: the handle is live until the last line.
        unsafe {
            assert_eq!(call(handle, |_| panic!("{}", "x".repeat(999))), TINTYPE_ERROR_INTERNAL);
            assert_eq!(call(handle, |_| Ok(())), TINTYPE_ERROR_INTERNAL);
            let text = CStr::from_ptr(message(handle)).to_str().unwrap();
            assert!(text.starts_with("internal error: xxx") && text.len() == 319);
            destroy(handle);
        }
    }
}
