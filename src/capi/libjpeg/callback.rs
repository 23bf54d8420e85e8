//! Every call from the library to its client.
//!
//! A callback may `longjmp`, throw, exit or return, and may read or write the object meanwhile.
//! Hence the rule: **call the functions here only from frames that own nothing with a destructor
//! and hold no reference into the object, with the core's state whole.** That is the safety
//! condition of each, along with `cinfo` being a live object; [`fail`] and [`non_null`] accept null.
//!
//! A callback may also abort or destroy the object and return. Each function here that the work goes
//! on after then gives [`Failed`], so that nothing of the lost image is touched.
//!
//! A manager or method that is null is never called. Where the work cannot go on without it, that
//! is reported as `JERR_BAD_STATE`.

use std::ffi::{c_char, c_int, c_long, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;

use super::abi::*;
use super::memory::generation;

/// `error_exit` returned, or a callback ended the image. The object may be gone: unwind by returning, and touch nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Failed;

pub(crate) type Outcome<T> = Result<T, Failed>;

/// A copy of `cinfo->manager->method`, if neither is null.
macro_rules! method {
    ($cinfo:ident.$manager:ident.$method:ident) => {{
        let manager = (*$cinfo).$manager;
        if manager.is_null() { None } else { (*manager).$method }
    }};
}

/// Calls a method, if there is one, after which no work goes on.
macro_rules! conclude {
    ($cinfo:ident.$manager:ident.$method:ident($($argument:expr),*)) => {
        // SAFETY: the rule of this module.
        unsafe {
            if let Some(method) = method!($cinfo.$manager.$method) {
                method($cinfo $(, $argument)*);
            }
        }
    };
}

/// Calls a method that the work can do without.
macro_rules! notify {
    ($cinfo:ident.$manager:ident.$method:ident($($argument:expr),*)) => {
        // SAFETY: the rule of this module.
        unsafe {
            method!($cinfo.$manager.$method)
                .map_or(Ok(()), |method| survive($cinfo, || method($cinfo $(, $argument)*)))
        }
    };
}

/// Calls a method that the work needs.
macro_rules! require {
    ($cinfo:ident.$manager:ident.$method:ident($($argument:expr),*)) => {
        // SAFETY: the rule of this module.
        unsafe {
            match method!($cinfo.$manager.$method) {
                Some(method) => survive($cinfo, || method($cinfo $(, $argument)*)),
                None => Err(bad_state($cinfo)),
            }
        }
    };
}

/// The common fields of any object.
pub(crate) fn common<T: Object>(cinfo: *mut T) -> j_common_ptr {
    cinfo.cast()
}

/// What `call` gives, unless it has aborted or destroyed the object.
#[inline]
unsafe fn survive<T: Object, R>(cinfo: *mut T, call: impl FnOnce() -> R) -> Outcome<R> {
    // SAFETY: the struct is the client's, so it outlives even a `jpeg_destroy`.
    let now = || unsafe { generation(common(cinfo)) };
    let (before, result) = (now(), call());
    if now() == before { Ok(result) } else { Err(Failed) }
}

unsafe fn set_message(cinfo: j_common_ptr, code: c_int, parameters: &[c_int]) {
    // SAFETY: the object is live, and the reference ends here.
    if let Some(err) = unsafe { (*cinfo).err.as_mut() } {
        err.msg_code = code;
        // SAFETY: every bit pattern is a number.
        let slots = unsafe { &mut err.msg_parm.i };
        slots.iter_mut().zip(parameters).for_each(|(slot, &value)| *slot = value);
    }
}

/// Reports a fatal error.
#[cold]
pub(crate) unsafe fn fail<T: Object>(cinfo: *mut T, code: c_int, parameters: &[c_int]) -> Failed {
    let cinfo = common(cinfo);
    if !cinfo.is_null() {
        // SAFETY: the object is live.
        unsafe { set_message(cinfo, code, parameters) };
        conclude!(cinfo.err.error_exit());
    }
    Failed
}

/// Reports a call that the object's state does not allow.
#[cold]
pub(crate) unsafe fn bad_state<T: Object>(cinfo: *mut T) -> Failed {
    // SAFETY: the rule of this module.
    unsafe { fail(cinfo, JERR_BAD_STATE, &[(*common(cinfo)).global_state]) }
}

/// Refuses a null argument, as `JERR_BUFFER_SIZE`.
pub(crate) unsafe fn non_null<T: Object, P>(cinfo: *mut T, argument: *const P) -> Outcome<()> {
    // SAFETY: the rule of this module.
    if argument.is_null() { Err(unsafe { fail(cinfo, JERR_BUFFER_SIZE, &[]) }) } else { Ok(()) }
}

/// Reports damage that the work survives.
pub(crate) unsafe fn warn<T: Object>(
    cinfo: *mut T,
    code: c_int,
    parameters: &[c_int],
) -> Outcome<()> {
    // SAFETY: the rule of this module.
    unsafe { trace(cinfo, -1, code, parameters) }
}

/// Emits a message at `level`.
pub(crate) unsafe fn trace<T: Object>(
    cinfo: *mut T,
    level: c_int,
    code: c_int,
    parameters: &[c_int],
) -> Outcome<()> {
    let cinfo = common(cinfo);
    // SAFETY: the object is live.
    unsafe { set_message(cinfo, code, parameters) };
    notify!(cinfo.err.emit_message(level))
}

/// Runs a call into the core, which must make no callback, and reports a panic by `error_exit`.
#[inline]
pub(crate) unsafe fn contain<T: Object, R>(cinfo: *mut T, work: impl FnOnce() -> R) -> Outcome<R> {
    let Ok(result) = catch_unwind(AssertUnwindSafe(work)).map_err(drop) else {
        // SAFETY: the rule of this module; the payload is gone. The code is the only one that
        // libjpeg has for a bug of its own.
        return Err(unsafe { fail(cinfo, JERR_VIRTUAL_BUG, &[]) });
    };
    Ok(result)
}

pub(crate) unsafe fn reset_error_mgr<T: Object>(cinfo: *mut T) -> Outcome<()> {
    let cinfo = common(cinfo);
    notify!(cinfo.err.reset_error_mgr())
}

pub(crate) unsafe fn output_message(cinfo: j_common_ptr) {
    conclude!(cinfo.err.output_message());
}

pub(crate) unsafe fn format_message(cinfo: j_common_ptr, buffer: *mut c_char) {
    conclude!(cinfo.err.format_message(buffer));
}

/// Tells the progress monitor, if there is one, that `counter` of `limit` is done in this pass.
#[inline]
pub(crate) unsafe fn progress<T: Object>(
    cinfo: *mut T,
    counter: c_long,
    limit: c_long,
) -> Outcome<()> {
    let cinfo = common(cinfo);
    // SAFETY: the object is live, and the reference ends before the call.
    let Some(progress) = (unsafe { (*cinfo).progress.as_mut() }) else { return Ok(()) };
    (progress.pass_counter, progress.pass_limit) = (counter, limit);
    notify!(cinfo.progress.progress_monitor())
}

pub(crate) unsafe fn init_source(cinfo: j_decompress_ptr) -> Outcome<()> {
    notify!(cinfo.src.init_source())
}

/// False if the source suspends.
pub(crate) unsafe fn fill_input_buffer(cinfo: j_decompress_ptr) -> Outcome<bool> {
    require!(cinfo.src.fill_input_buffer()).map(is_true)
}

pub(crate) unsafe fn skip_input_data(cinfo: j_decompress_ptr, count: c_long) -> Outcome<()> {
    require!(cinfo.src.skip_input_data(count))
}

/// False if the source suspends.
pub(crate) unsafe fn resync_to_restart(cinfo: j_decompress_ptr, desired: c_int) -> Outcome<bool> {
    require!(cinfo.src.resync_to_restart(desired)).map(is_true)
}

pub(crate) unsafe fn term_source(cinfo: j_decompress_ptr) {
    conclude!(cinfo.src.term_source());
}

/// Runs a marker processor. False if it suspends.
pub(crate) unsafe fn process_marker(
    cinfo: j_decompress_ptr,
    processor: jpeg_marker_parser_method,
) -> Outcome<bool> {
    // SAFETY: the rule of this module.
    unsafe {
        let processor = processor.ok_or_else(|| bad_state(cinfo))?;
        survive(cinfo, || is_true(processor(cinfo)))
    }
}

pub(crate) unsafe fn init_destination(cinfo: j_compress_ptr) -> Outcome<()> {
    notify!(cinfo.dest.init_destination())
}

/// False if the destination suspends.
pub(crate) unsafe fn empty_output_buffer(cinfo: j_compress_ptr) -> Outcome<bool> {
    require!(cinfo.dest.empty_output_buffer()).map(is_true)
}

pub(crate) unsafe fn term_destination(cinfo: j_compress_ptr) {
    conclude!(cinfo.dest.term_destination());
}

/// `count` values of plain C data, uninitialised.
pub(crate) unsafe fn alloc_small<T: Object, V>(
    cinfo: *mut T,
    pool: c_int,
    count: usize,
) -> Outcome<*mut V> {
    let cinfo = common(cinfo);
    allocated(require!(cinfo.mem.alloc_small(pool, count.saturating_mul(size_of::<V>())))?)
}

/// `bytes` uninitialised bytes.
pub(crate) unsafe fn alloc_large<T: Object>(
    cinfo: *mut T,
    pool: c_int,
    bytes: usize,
) -> Outcome<*mut c_void> {
    let cinfo = common(cinfo);
    allocated(require!(cinfo.mem.alloc_large(pool, bytes))?)
}

pub(crate) unsafe fn alloc_sarray<T: Object>(
    cinfo: *mut T,
    pool: c_int,
    samples_per_row: JDIMENSION,
    rows: JDIMENSION,
) -> Outcome<JSAMPARRAY> {
    let cinfo = common(cinfo);
    allocated(require!(cinfo.mem.alloc_sarray(pool, samples_per_row, rows))?)
}

/// Allocates the virtual arrays that the client has requested, as the start of an image must.
pub(crate) unsafe fn realize_virt_arrays<T: Object>(cinfo: *mut T) -> Outcome<()> {
    let cinfo = common(cinfo);
    require!(cinfo.mem.realize_virt_arrays())
}

pub(crate) unsafe fn access_virt_barray<T: Object>(
    cinfo: *mut T,
    array: jvirt_barray_ptr,
    first_row: JDIMENSION,
    rows: JDIMENSION,
    writable: bool,
) -> Outcome<JBLOCKARRAY> {
    let cinfo = common(cinfo);
    allocated(require!(cinfo.mem.access_virt_barray(array, first_row, rows, writable.into()))?)
}

pub(crate) unsafe fn free_pool(cinfo: j_common_ptr, pool: c_int) {
    conclude!(cinfo.mem.free_pool(pool));
}

pub(crate) unsafe fn self_destruct(cinfo: j_common_ptr) {
    conclude!(cinfo.mem.self_destruct());
}

/// What an export that returns a pointer gives for `outcome`.
pub(crate) fn or_null<V>(outcome: Outcome<*mut V>) -> *mut V {
    outcome.unwrap_or(null_mut())
}

/// A memory method returns null only after `error_exit` has returned.
fn allocated<P, V>(pointer: *mut P) -> Outcome<*mut V> {
    if pointer.is_null() { Err(Failed) } else { Ok(pointer.cast()) }
}

fn is_true(value: boolean) -> bool {
    value != FALSE
}
