//! The default error manager.

use std::ffi::{CStr, c_char, c_int};
use std::ptr::null;

use super::abi::*;
use super::callback;
use super::object::jpeg_destroy;

unsafe extern "C" {
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stderrp")]
    static stderr: *mut libc::FILE;
}

/// From this trace level on, every warning is shown and not just an image's first.
const LEVEL_FOR_ALL_WARNINGS: c_int = 3;

/// Fills `err` with the default methods, which print to stderr and exit on an error. Returns `err`.
///
/// # Safety
/// `err` is NULL or writable.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_std_error(err: *mut jpeg_error_mgr) -> *mut jpeg_error_mgr {
    let defaults = jpeg_error_mgr {
        error_exit: Some(error_exit),
        emit_message: Some(emit_message),
        output_message: Some(output_message),
        format_message: Some(format_message),
        reset_error_mgr: Some(reset_error_mgr),
        msg_code: 0,
        msg_parm: jpeg_message_parameters { s: [0; JMSG_STR_PARM_MAX] },
        trace_level: 0,
        num_warnings: 0,
        jpeg_message_table: MESSAGE_TABLE.as_ptr(),
        last_jpeg_message: JMSG_LASTMSGCODE - 1,
        addon_message_table: null(),
        first_addon_message: 0,
        last_addon_message: 0,
    };
    if !err.is_null() {
        // SAFETY: the caller's promise.
        unsafe { err.write(defaults) };
    }
    err
}

/// The error manager of a live object, if neither is null. Drop it before any callback.
unsafe fn manager<'a>(cinfo: j_common_ptr) -> Option<&'a mut jpeg_error_mgr> {
    // SAFETY: the object is live.
    unsafe { if cinfo.is_null() { None } else { (*cinfo).err.as_mut() } }
}

unsafe extern "C-unwind" fn error_exit(cinfo: j_common_ptr) {
    // SAFETY: a method gets a live object, and this frame holds nothing.
    unsafe {
        if !cinfo.is_null() {
            callback::output_message(cinfo);
        }
        jpeg_destroy(cinfo);
        libc::exit(libc::EXIT_FAILURE);
    }
}

unsafe extern "C-unwind" fn emit_message(cinfo: j_common_ptr, level: c_int) {
    // SAFETY: a method gets a live object; the manager is looked up afresh after the callback.
    unsafe {
        let shown = manager(cinfo).is_some_and(|err| match level {
            ..0 => err.num_warnings == 0 || err.trace_level >= LEVEL_FOR_ALL_WARNINGS,
            _ => err.trace_level >= level,
        });
        if shown {
            callback::output_message(cinfo);
        }
        if let (..0, Some(err)) = (level, manager(cinfo)) {
            err.num_warnings = err.num_warnings.saturating_add(1);
        }
    }
}

unsafe extern "C-unwind" fn output_message(cinfo: j_common_ptr) {
    let mut text = [0; JMSG_LENGTH_MAX];
    if !cinfo.is_null() {
        // SAFETY: a method gets a live object, and the buffer has the size that is promised.
        unsafe {
            callback::format_message(cinfo, text.as_mut_ptr());
            libc::fprintf(stderr, c"%.*s\n".as_ptr(), JMSG_LENGTH_MAX as c_int, text.as_ptr());
        }
    }
}

/// The text of the current message, if a table has one.
unsafe fn look_up(err: &jpeg_error_mgr) -> Option<*const c_char> {
    let code = err.msg_code;
    let (table, first) = if (1..=err.last_jpeg_message).contains(&code) {
        (err.jpeg_message_table, 0)
    } else if (err.first_addon_message..=err.last_addon_message).contains(&code) {
        (err.addon_message_table, err.first_addon_message)
    } else {
        return None;
    };
    // SAFETY: a table covers the codes that the manager says it does.
    let text = (!table.is_null()).then(|| unsafe { *table.add(code.abs_diff(first) as usize) });
    text.filter(|text| !text.is_null())
}

unsafe extern "C-unwind" fn format_message(cinfo: j_common_ptr, buffer: *mut c_char) {
    // SAFETY: a method gets a live object, whose texts are C strings that take the parameters
    // given; the buffer holds `JMSG_LENGTH_MAX` bytes.
    unsafe {
        let (Some(err), false) = (manager(cinfo), buffer.is_null()) else { return };
        let text = look_up(err).unwrap_or_else(|| {
            err.msg_parm.i[0] = err.msg_code;
            MESSAGE_TABLE[JMSG_NOMESSAGE as usize]
        });
        let mut conversion = CStr::from_ptr(text).to_bytes().iter().skip_while(|&&c| c != b'%');
        if conversion.nth(1) == Some(&b's') {
            let mut string = [0; JMSG_STR_PARM_MAX + 1];
            string[..JMSG_STR_PARM_MAX].copy_from_slice(&err.msg_parm.s);
            libc::snprintf(buffer, JMSG_LENGTH_MAX, text, string.as_ptr());
        } else {
            let [a, b, c, d, e, f, g, h] = err.msg_parm.i;
            libc::snprintf(buffer, JMSG_LENGTH_MAX, text, a, b, c, d, e, f, g, h);
        }
    }
}

unsafe extern "C-unwind" fn reset_error_mgr(cinfo: j_common_ptr) {
    // SAFETY: a method gets a live object.
    if let Some(err) = unsafe { manager(cinfo) } {
        (err.num_warnings, err.msg_code) = (0, 0);
    }
}
