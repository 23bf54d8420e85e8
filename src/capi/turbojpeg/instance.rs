//! What is behind a handle, and how a call enters and leaves it.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::null_mut;

use super::destination::Lent;
use super::enums::*;
use super::failure::{self, Failure, NO_MEMORY, Result, Text, alone, caught, require};
use super::settings::Settings;
use super::types::tjhandle;
use crate::jpeg::{Decoder, Encoder, Error, Warning};

/// After a picture of more pixels, a handle does not keep its buffers.
pub(super) const MOST_PIXELS_KEPT: u64 = 1 << 24;

pub(super) struct Instance {
    pub(super) settings: Settings,
    pub(super) decoder: Decoder,
    pub(super) encoder: Encoder,
    /// The ICC profile to write, and the one that was read.
    pub(super) profile: Vec<u8>,
    pub(super) found_profile: Vec<u8>,
    pub(super) lent: Lent,
    pub(super) report: Report,
}

/// How the current call is going.
pub(super) struct Report {
    /// Whose name a failure's text starts with.
    pub(super) function: &'static str,
    /// The first warning. The call goes on, and fails at its end.
    pub(super) warning: Option<Warning>,
    pub(super) code: TJERR,
    /// Until the client has asked for it.
    has_text: bool,
    text: Text,
}

impl Report {
    fn close<R>(&mut self, outcome: Result<R>) -> Option<R> {
        let failure = match (outcome, self.warning) {
            (Ok(value), None) => return Some(value),
            (Ok(_), Some(warning)) => Failure::Warning(warning),
            (Err(failure), _) => failure,
        };
        // Clients expect a warning's code even where the file then proves unreadable.
        match failure {
            Failure::Codec(Error::ScanLimit(_) | Error::Stride { .. }) => {}
            Failure::Warning(_) => self.code = TJERR_WARNING,
            _ if self.warning.is_some() => self.code = TJERR_WARNING,
            _ => {}
        }
        (self.text, self.has_text) = (failure.publish(self.function), true);
        None
    }
}

/// The body of a `function` that takes a handle. None if it failed.
///
/// # Safety
/// The handle is live, and `work` calls no client code.
pub(super) unsafe fn enter<R>(
    handle: tjhandle,
    function: &'static str,
    work: impl FnOnce(&mut Instance) -> Result<R>,
) -> Option<R> {
    // SAFETY: a live handle points at an instance, and no other call is inside it.
    let Some(instance) = (unsafe { handle.cast::<Instance>().as_mut() }) else {
        Failure::Said("Invalid handle").publish(function);
        return None;
    };
    let report = &mut instance.report;
    (report.function, report.warning, report.code, report.has_text) =
        (function, None, TJERR_FATAL, false);
    let outcome = caught(|| work(instance));
    instance.report.close(outcome)
}

/// [`enter`] for a function that returns 0 or -1.
///
/// # Safety
/// As for [`enter`].
pub(super) unsafe fn call(
    handle: tjhandle,
    function: &'static str,
    work: impl FnOnce(&mut Instance) -> Result,
) -> c_int {
    // SAFETY: the conditions are the same.
    unsafe { enter(handle, function, work) }.map_or(-1, |()| 0)
}

impl Instance {
    pub(super) fn new(kind: TJINIT, version: c_int) -> Self {
        Self {
            settings: Settings::new(kind, version),
            decoder: Decoder::default(),
            encoder: Encoder::default(),
            profile: Vec::new(),
            found_profile: Vec::new(),
            lent: Lent::default(),
            report: Report {
                function: "",
                warning: None,
                code: TJERR_FATAL,
                has_text: false,
                text: Text::NO_ERROR,
            },
        }
    }
}

fn create(function: &str, kind: TJINIT, version: c_int) -> tjhandle {
    alone(function, null_mut(), || {
        require((TJINIT_COMPRESS..=TJINIT_TRANSFORM).contains(&kind))?;
        require((1_000_000..=999_999_999).contains(&version))?;
        crate::capi::environment::prepare();
        let mut room = Vec::new();
        room.try_reserve_exact(1).or(Err(NO_MEMORY))?;
        room.push(Instance::new(kind, version));
        Ok(Box::into_raw(room.into_boxed_slice()).cast())
    })
}

/// Makes a handle of a kind in `TJINIT`, or returns NULL. `apiVersion` is the
/// `TURBOJPEG_VERSION_NUMBER` that the program was written for.
#[unsafe(no_mangle)]
pub extern "C" fn tj3InitVersion(initType: c_int, apiVersion: c_int) -> tjhandle {
    create("tj3InitVersion", initType, apiVersion)
}

/// `tj3InitVersion` for version 3.1. A macro of this name calls that with the header's version.
#[unsafe(no_mangle)]
pub extern "C" fn tj3Init(initType: c_int) -> tjhandle {
    create("tj3Init", initType, 3_001_000)
}

/// Frees a handle. NULL is ignored.
///
/// # Safety
/// The handle is live, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Destroy(handle: tjhandle) {
    if !handle.is_null() {
        // SAFETY: `create` made the handle from a boxed slice of one instance.
        drop(unsafe { Box::from_raw(handle.cast::<[Instance; 1]>()) });
    }
}

/// Why the handle's latest call failed. For NULL, or when asked again, it is the latest failure of
/// the calling thread. The text lasts until the next failure.
///
/// # Safety
/// The handle is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3GetErrorStr(handle: tjhandle) -> *mut c_char {
    // SAFETY: a live handle is null or points at an instance.
    match unsafe { handle.cast::<Instance>().as_mut() } {
        Some(Instance { report, .. }) if report.has_text => {
            report.has_text = false;
            report.text.as_ptr()
        }
        _ => failure::latest_text(),
    }
}

/// How badly the handle's latest call failed: a `TJERR`.
///
/// # Safety
/// The handle is live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3GetErrorCode(handle: tjhandle) -> c_int {
    // SAFETY: a live handle is null or points at an instance.
    unsafe { handle.cast::<Instance>().as_ref() }.map_or(TJERR_FATAL, |it| it.report.code)
}

/// Allocates a buffer that the library may later replace with a larger one, or returns NULL.
#[unsafe(no_mangle)]
pub extern "C" fn tj3Alloc(bytes: usize) -> *mut c_void {
    // SAFETY: `malloc` takes any size.
    unsafe { libc::malloc(bytes) }
}

/// Frees a buffer that the library allocated. NULL is ignored.
///
/// # Safety
/// The buffer is such a one, and is not used again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tj3Free(buffer: *mut c_void) {
    // SAFETY: every buffer that the library hands out comes from `malloc`.
    unsafe { libc::free(buffer) }
}
