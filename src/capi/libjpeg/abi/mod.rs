//! libjpeg's types and constants under their C names, at version 62 or, with `abi8`, 80.
//!
//! `include/` is generated from these files, so their comments speak to a C programmer.

// Much of this exists for C alone.
#![allow(dead_code)]

mod compress;
mod config;
mod constants;
mod decompress;
mod enums;
mod internals;
mod managers;
mod messages;
mod records;
mod states;

use std::ffi::c_int;

pub(crate) use self::{
    compress::*, config::*, constants::*, decompress::*, enums::*, internals::*, managers::*,
    messages::*, records::*, states::*,
};

/// The version of the layout that this build has.
pub(crate) const JPEG_LIB_VERSION: c_int = if cfg!(feature = "abi8") { 80 } else { 62 };

/// The `cinfo` argument of an export or a method. Nothing else makes one, so it is what `jpeglib.h`
/// asks of a caller: null, or a struct that lasts for the call, that no other thread uses, and
/// whose pointer fields are null or valid.
pub(crate) trait ObjectPointer {
    type Struct;

    /// # Safety
    /// `address` is as described above, and the result goes straight to a callback.
    unsafe fn new(address: *mut Self::Struct) -> Self;
    fn address(self) -> *mut Self::Struct;
}

macro_rules! object_pointer {
    ($($name:ident: $target:ty),*) => {$(
        impl ObjectPointer for $name {
            type Struct = $target;

            unsafe fn new(address: *mut $target) -> Self {
                Self(address)
            }

            fn address(self) -> *mut $target {
                self.0
            }
        }
    )*};
}

object_pointer!(
    j_common_ptr: jpeg_common_struct,
    j_compress_ptr: jpeg_compress_struct,
    j_decompress_ptr: jpeg_decompress_struct
);

/// Gives a struct a getter and a setter for a block size that version 80 splits in two.
macro_rules! scaled_size {
    ($owner:ty, $get:ident, $set:ident, $both:ident, $across:ident, $down:ident) => {
        impl $owner {
            pub(crate) fn $get(&self) -> c_int {
                #[cfg(feature = "abi8")]
                return self.$across;
                #[cfg(not(feature = "abi8"))]
                return self.$both;
            }

            pub(crate) fn $set(&mut self, size: c_int) {
                #[cfg(feature = "abi8")]
                {
                    (self.$across, self.$down) = (size, size);
                }
                #[cfg(not(feature = "abi8"))]
                {
                    self.$both = size;
                }
            }
        }
    };
}

scaled_size!(
    jpeg_component_info,
    scaled_size,
    set_scaled_size,
    DCT_scaled_size,
    DCT_h_scaled_size,
    DCT_v_scaled_size
);
scaled_size!(
    jpeg_decompress_struct,
    min_scaled_size,
    set_min_scaled_size,
    min_DCT_scaled_size,
    min_DCT_h_scaled_size,
    min_DCT_v_scaled_size
);
