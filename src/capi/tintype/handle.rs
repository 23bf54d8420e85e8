//! What all objects share: their life on the heap, their message, and the containment of panics.

use std::alloc::{Layout, alloc};
use std::ffi::c_char;
use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

use super::enums::*;
use super::failure::Result;
use crate::capi::environment;

/// The outcome of an object's last call. It never allocates, so it can report a lack of memory.
struct Report {
    /// The latest failure's message. A call that succeeds leaves it, for C may still be reading it.
    text: [u8; 320],
    failed: bool,
    /// A panic may have left the object half changed.
    broken: bool,
}

impl Report {
    fn fail(&mut self, message: impl Display) {
        self.text.fill(0);
        let [room @ .., _terminator] = &mut self.text;
        // A message that does not fit is cut.
        let _ = write!(&mut room[..], "{message}");
        self.failed = true;
    }
}

/// The state comes first, so C's pointer to the object is also one to a `T`.
#[repr(C)]
struct Object<T> {
    state: T,
    report: Report,
}

/// C's pointer to an object: null, or from [`Handle::create`], not freed, and in use by no other
/// thread. It is passed as a `T *`. Every method uses it up, so none can follow [`Handle::free`].
#[repr(transparent)]
pub(super) struct Handle<T>(*mut T);

impl<T: Default> Handle<T> {
    /// A new object, or null if there is no memory.
    pub(super) fn create() -> Self {
        let make = || {
            environment::prepare();
            T::default()
        };
        let Ok(state) = catch_unwind(make) else { return Self(null_mut()) };
        let report = Report { text: [0; _], failed: false, broken: false };
        // SAFETY: the report keeps the size above zero, and the new block is written only if there
        // is one.
        unsafe {
            let object = alloc(Layout::new::<Object<T>>()).cast::<Object<T>>();
            if !object.is_null() {
                object.write(Object { state, report });
            }
            Self(object.cast())
        }
    }

    pub(super) fn free(self) {
        if !self.0.is_null() {
            // SAFETY: `create` allocated an `Object` as a box would.
            let object = unsafe { Box::from_raw(self.0.cast::<Object<T>>()) };
            // What a panic leaves undropped is leaked.
            let _ = catch_unwind(AssertUnwindSafe(|| drop(object)));
        }
    }

    pub(super) fn message(self) -> *const c_char {
        // SAFETY: a handle that is not null is an `Object`, and no call is running on it.
        match unsafe { self.0.cast::<Object<T>>().as_ref() } {
            Some(Object { report, .. }) if report.failed => report.text.as_ptr().cast(),
            Some(_) => c"".as_ptr(),
            None => c"the object is null".as_ptr(),
        }
    }

    /// Runs work that either completes or fails.
    pub(super) fn call(self, work: impl FnOnce(&mut T) -> Result<()>) -> tintype_status {
        self.step(|state| work(state).map(|()| TINTYPE_OK))
    }

    /// Runs work that may stop for input or for room. Errors and panics become a status and a message.
    pub(super) fn step(
        self,
        work: impl FnOnce(&mut T) -> Result<tintype_status>,
    ) -> tintype_status {
        let object = self.0.cast::<Object<T>>();
        if object.is_null() {
            return TINTYPE_ERROR_ARGUMENT;
        }
        // SAFETY: the handle is an `Object` that only this call uses. The report is not borrowed
        // yet, because the work's input may be the object's own message.
        let (state, broken) = unsafe { (&mut (*object).state, (*object).report.broken) };
        if broken {
            return TINTYPE_ERROR_INTERNAL;
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| work(state)));
        // SAFETY: the work is over, and with it every borrow of its input.
        let report = unsafe { &mut (*object).report };
        match outcome {
            Ok(Ok(status)) => {
                report.failed = false;
                status
            }
            Ok(Err(failure)) => {
                report.fail(&failure);
                failure.status()
            }
            Err(panic) => {
                let formatted = panic.downcast_ref::<String>().map(String::as_str);
                let cause = formatted.or(panic.downcast_ref().copied()).unwrap_or("a panic");
                report.fail(format_args!("internal error: {cause}"));
                report.broken = true;
                TINTYPE_ERROR_INTERNAL
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    #[test]
    fn a_panic_breaks_the_object_and_not_the_process() {
        let object = Handle::<u8>::create();
        let handle = || Handle(object.0);
        assert_eq!(handle().call(|_| panic!("{}", "x".repeat(999))), TINTYPE_ERROR_INTERNAL);
        assert_eq!(handle().call(|_| Ok(())), TINTYPE_ERROR_INTERNAL);
        // SAFETY: a message ends in a zero, and the object is freed only after it has been read.
        let text = unsafe { CStr::from_ptr(handle().message()) }.to_str().unwrap();
        assert!(text.starts_with("internal error: xxx") && text.len() == 319);
        object.free();
    }

    #[test]
    fn making_and_freeing_contain_a_panic_too() {
        struct Unmade;
        impl Default for Unmade {
            fn default() -> Self {
                panic!("making")
            }
        }
        #[derive(Default)]
        struct Unfreed;
        impl Drop for Unfreed {
            fn drop(&mut self) {
                panic!("freeing")
            }
        }
        assert!(Handle::<Unmade>::create().0.is_null());
        assert!(catch_unwind(|| Handle::<Unfreed>::create().free()).is_ok());
    }
}
