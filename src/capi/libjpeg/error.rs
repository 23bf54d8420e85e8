//! The default error manager.

use std::ffi::{CStr, c_char, c_int};
use std::ptr::{fn_addr_eq, null};

use super::abi::*;
use super::object::Enter;
use crate::capi::system;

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
        jpeg_message_table: MESSAGE_TABLE.0.as_ptr(),
        last_jpeg_message: JMSG_LASTMSGCODE - 1,
        addon_message_table: null(),
        first_addon_message: 0,
        last_addon_message: 0,
    };
    if !err.is_null() {
        // SAFETY: it is not null, so it is room for a manager. What it held is not read.
        unsafe { err.write(defaults) };
    }
    err
}

extern "C-unwind" fn error_exit(cinfo: j_common_ptr) {
    if let Some(mut object) = cinfo.open() {
        object.output_message();
        object.destroy();
    }
    // SAFETY: this frame owns nothing, and the object's memory has been freed.
    unsafe { libc::exit(libc::EXIT_FAILURE) }
}

extern "C-unwind" fn emit_message(cinfo: j_common_ptr, level: c_int) {
    let Some(mut object) = cinfo.open() else { return };
    let shown = object.common().errors().is_some_and(|err| match level {
        ..0 => err.num_warnings == 0 || err.trace_level >= LEVEL_FOR_ALL_WARNINGS,
        _ => err.trace_level >= level,
    });
    if shown {
        object.output_message();
    }
    if let (..0, Some(err)) = (level, object.common().errors()) {
        err.num_warnings = err.num_warnings.saturating_add(1);
    }
}

/// Counts so many `warnings`, if `err` would do nothing else with them. False if it would.
pub(super) fn count_quietly(err: &mut jpeg_error_mgr, warnings: u16) -> bool {
    let usual: unsafe extern "C-unwind" fn(_, _) = emit_message;
    let is_quiet = err.emit_message.is_some_and(|method| fn_addr_eq(method, usual))
        && err.num_warnings > 0
        && err.trace_level < LEVEL_FOR_ALL_WARNINGS;
    if is_quiet {
        err.num_warnings = err.num_warnings.saturating_add(warnings.into());
    }
    is_quiet
}

extern "C-unwind" fn output_message(cinfo: j_common_ptr) {
    let Some(mut object) = cinfo.open() else { return };
    let mut text = [0; JMSG_LENGTH_MAX];
    object.format_message(&mut text);
    let stderr = system::standard_error();
    // SAFETY: the format takes a length and a string, and reads no more of it than that.
    unsafe { libc::fprintf(stderr, c"%.*s\n".as_ptr(), JMSG_LENGTH_MAX as c_int, text.as_ptr()) };
}

/// The text of the current message, if a table has one.
///
/// # Safety
/// A table of the client's own covers the codes that the manager says it does.
unsafe fn look_up(err: &jpeg_error_mgr) -> Option<*const c_char> {
    let (code, table) = (err.msg_code, err.jpeg_message_table);
    let is_ours = [MESSAGE_TABLE.0.as_ptr(), jpeg_std_message_table.0.as_ptr()].contains(&table);
    let own = || MESSAGE_TABLE.0.get(usize::try_from(code).ok()?).copied();
    // SAFETY: it is called only with the client's tables, and a code in their range.
    let entry = |table: *const *const c_char, first: c_int| unsafe {
        (!table.is_null()).then(|| table.add(code.abs_diff(first) as usize).read())
    };
    let text = if (1..=err.last_jpeg_message).contains(&code) {
        if is_ours { own() } else { entry(table, 0) }
    } else if !err.addon_message_table.is_null()
        && (err.first_addon_message..=err.last_addon_message).contains(&code)
    {
        entry(err.addon_message_table, err.first_addon_message)
    } else {
        // The client's table may be older than the message.
        own().filter(|_| code > 0)
    };
    text.filter(|text| !text.is_null())
}

/// # Safety
/// `buffer` is null or holds `JMSG_LENGTH_MAX` bytes.
unsafe extern "C-unwind" fn format_message(cinfo: j_common_ptr, buffer: *mut c_char) {
    let Some(mut object) = cinfo.open().filter(|_| !buffer.is_null()) else { return };
    let Some(err) = object.common().errors() else { return };
    // SAFETY: a live object's texts are C strings that take the parameters given. Every bit pattern
    // of those is both numbers and characters, and the string gets a terminator.
    unsafe {
        let text = look_up(err).unwrap_or_else(|| {
            err.msg_parm.i[0] = err.msg_code;
            MESSAGE_TABLE.0[JMSG_NOMESSAGE as usize]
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

extern "C-unwind" fn reset_error_mgr(cinfo: j_common_ptr) {
    if let Some(err) = cinfo.open().as_mut().and_then(|object| object.common().errors()) {
        (err.num_warnings, err.msg_code) = (0, 0);
    }
}
