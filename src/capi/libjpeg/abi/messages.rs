//! The message codes of `jerror.h`, and the table of their texts.

use std::ffi::{CStr, c_char, c_int};

macro_rules! messages {
    ($($name:ident $(@$version:tt)? = $text:expr,)*) => {
        const ENTRIES: &[(&str, bool, &CStr)] =
            &[$((stringify!($name), true $(&& $version == super::JPEG_LIB_VERSION)?, $text)),*];
        $(code!($name $($version)?);)*
    };
}

/// Defines a message's code, if this version has the entry.
macro_rules! code {
    ($name:ident 62) => {
        #[cfg(not(feature = "abi8"))]
        code!($name);
    };
    ($name:ident 80) => {
        #[cfg(feature = "abi8")]
        code!($name);
    };
    ($name:ident) => {
        pub(crate) const $name: c_int = entries_before(stringify!($name)) as c_int;
    };
}

include!("message_list.rs");

/// How many entries of this version come before the one called `name`.
const fn entries_before(name: &str) -> usize {
    let (mut index, mut count) = (0, 0);
    while index < ENTRIES.len() {
        let (entry, present, _) = ENTRIES[index];
        if present && entry.eq_ignore_ascii_case(name) {
            break;
        }
        count += present as usize;
        index += 1;
    }
    count
}

/// One more than the last code.
pub(crate) const JMSG_LASTMSGCODE: c_int = entries_before("") as c_int;

/// The text of each code, and a null pointer after the last.
pub(crate) const MESSAGE_TABLE: &[*const c_char] = &{
    let mut table = [std::ptr::null(); JMSG_LASTMSGCODE as usize + 1];
    let (mut index, mut code) = (0, 0);
    while index < ENTRIES.len() {
        if let (_, true, text) = ENTRIES[index] {
            table[code] = text.as_ptr();
            code += 1;
        }
        index += 1;
    }
    table
};
