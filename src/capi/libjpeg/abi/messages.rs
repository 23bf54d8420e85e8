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

/// The texts of the first `LEN - 1` codes, and a null pointer after them.
#[repr(transparent)]
pub(crate) struct MessageTable<const LEN: usize>(pub(crate) [*const c_char; LEN]);

// SAFETY: the pointers lead to constant strings, and nothing writes them.
unsafe impl<const LEN: usize> Sync for MessageTable<LEN> {}

impl<const LEN: usize> MessageTable<LEN> {
    const fn new() -> Self {
        let mut table = [std::ptr::null(); LEN];
        let (mut index, mut code) = (0, 0);
        while code < LEN - 1 {
            if let (_, true, text) = ENTRIES[index] {
                table[code] = text.as_ptr();
                code += 1;
            }
            index += 1;
        }
        Self(table)
    }
}

pub(crate) static MESSAGE_TABLE: MessageTable<{ JMSG_LASTMSGCODE as usize + 1 }> =
    MessageTable::new();

/// The messages of libjpeg-turbo 2.1, which exported them. Programs have a copy of that size, and
/// the loader complains if the library's is larger.
#[unsafe(no_mangle)]
pub(crate) static jpeg_std_message_table: MessageTable<{ JERR_BAD_RESTART as usize + 1 }> =
    MessageTable::new();
