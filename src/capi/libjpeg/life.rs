//! The life of an object: creation, abort and destruction.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::abi::*;
use super::fields::{CodecStruct, Kind};
use super::memory;
use super::message::Message;
use super::object::{Enter, Object, Outcome};
use super::private::Private;

impl<T: CodecStruct> Object<T> {
    /// Checks the client's version and struct size, zeroes all but `err` and `client_data`, and
    /// gives the object its memory manager. `install` then gives it its codec.
    ///
    /// # Safety
    /// The struct has `size` writable bytes. Of its fields only `err` need be set.
    #[inline]
    pub(super) unsafe fn create(
        &mut self,
        version: c_int,
        size: usize,
        install: impl FnOnce(&mut Private) -> Result<(), Message>,
    ) -> Outcome<()> {
        // With no manager, `jpeg_destroy` is harmless after a failure below.
        self.common().mem = null_mut();
        if version != JPEG_LIB_VERSION {
            return Err(self.fail(Message::new(JERR_BAD_LIB_VERSION, &[JPEG_LIB_VERSION, version])));
        }
        if size != size_of::<T>() {
            return Err(
                self.fail(Message::new(JERR_BAD_STRUCT_SIZE, &[size_of::<T>() as _, size as _]))
            );
        }
        crate::capi::environment::prepare();
        let rest = std::mem::offset_of!(jpeg_common_struct, is_decompressor);
        // SAFETY: the struct has the size of a `T`, and zero is valid for every field of that.
        unsafe { self.as_ptr::<u8>().add(rest).write_bytes(0, size - rest) };
        let info = self.common();
        (info.progress, info.is_decompressor) =
            (null_mut(), (T::KIND == Kind::Decompressor).into());
        let private = Private::create(memory::methods()).map_err(|fault| self.fail(fault))?;
        self.common().mem = private.as_ptr().cast();
        self.with_private(install)
    }
}

/// Gives up the current image, if any, and frees its memory. Parameters, tables and managers stay,
/// so the object is ready for another image. Allowed at any time, after an error too.
///
/// # Safety
/// `cinfo` is NULL, or has been passed to a `jpeg_create_` macro.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_abort(cinfo: j_common_ptr) {
    cinfo.open().iter_mut().for_each(Object::abort)
}

/// Frees all that the object holds. Allowed at any time, after an error too, and more than once.
///
/// # Safety
/// `cinfo` is NULL, or has been zeroed or passed to a `jpeg_create_` macro.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_destroy(cinfo: j_common_ptr) {
    cinfo.open().iter_mut().for_each(Object::destroy)
}

/// `jpeg_abort` for a compression object.
///
/// # Safety
/// As for `jpeg_abort`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_abort_compress(cinfo: j_compress_ptr) {
    cinfo.open().iter_mut().for_each(Object::abort)
}

/// `jpeg_abort` for a decompression object.
///
/// # Safety
/// As for `jpeg_abort`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_abort_decompress(cinfo: j_decompress_ptr) {
    cinfo.open().iter_mut().for_each(Object::abort)
}

/// `jpeg_destroy` for a compression object.
///
/// # Safety
/// As for `jpeg_destroy`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_destroy_compress(cinfo: j_compress_ptr) {
    cinfo.open().iter_mut().for_each(Object::destroy)
}

/// `jpeg_destroy` for a decompression object.
///
/// # Safety
/// As for `jpeg_destroy`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_destroy_decompress(cinfo: j_decompress_ptr) {
    cinfo.open().iter_mut().for_each(Object::destroy)
}

/// Allocates a quantisation table that lasts as long as the object.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_alloc_quant_table(cinfo: j_common_ptr) -> *mut JQUANT_TBL {
    cinfo.enter(|object| Ok(object.allocate(JPOOL_PERMANENT, JQUANT_TBL::from([0; 64]))?.as_ptr()))
}

/// Allocates a Huffman table that lasts as long as the object.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_alloc_huff_table(cinfo: j_common_ptr) -> *mut JHUFF_TBL {
    let empty = JHUFF_TBL { bits: [0; _], huffval: [0; _], sent_table: FALSE };
    cinfo.enter(|object| Ok(object.allocate(JPOOL_PERMANENT, empty)?.as_ptr()))
}
