//! The client's own marker segments, and streams of tables alone.

use std::ffi::{c_int, c_uint};

use super::{Handle, copy_out};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::{self, Outcome};
use crate::capi::libjpeg::object::compress_private;
use crate::jpeg::Error;
use crate::jpeg::encode::Sink;
use crate::jpeg::encode::headers::HeaderWriter;
use crate::jpeg::marker::MAX_PAYLOAD;

/// Two markers, four quantisation tables of 16 bits, and eight full Huffman tables.
const LONGEST_TABLE_STREAM: usize = 4 + 4 * 133 + 8 * 277;

impl Handle {
    /// Sends bytes of the caller's own.
    fn send(self, bytes: &[u8]) -> Outcome<()> {
        // SAFETY: they outlive the call.
        unsafe { self.send_foreign(bytes) }
    }

    /// `bytes` last as long as the image does. They may lie in its pool, which a callback can free,
    /// so no reference to them is held across one.
    unsafe fn send_foreign(self, bytes: *const [u8]) -> Outcome<()> {
        let mut sent = 0;
        let done = bytes.is_empty()
            || self.pour(|| {
                // SAFETY: the caller's promise.
                sent += self.with_fields(|info| copy_out(info, &unsafe { &*bytes }[sent..]))?;
                Ok(sent < bytes.len())
            })?;
        self.forbid_suspension(done)
    }

    fn write_marker_header(self, marker: c_int, length: c_uint) -> Outcome<()> {
        let in_image = matches!(self.state(), CSTATE_SCANNING | CSTATE_RAW_OK | CSTATE_WRCOEFS);
        self.require(in_image && self.with_fields(|info| info.next_scanline == 0)?)?;
        if length as usize > MAX_PAYLOAD {
            return Err(self.fail(JERR_BAD_LENGTH, &[]));
        }
        let [high, low] = (length as u16 + 2).to_be_bytes();
        self.send(&[0xFF, marker as u8, high, low])
    }

    fn write_tables(self) -> Outcome<()> {
        self.require(self.state() == CSTATE_START)?;
        // SAFETY: the rule of the type.
        unsafe {
            callback::reset_error_mgr(self.cinfo)?;
            callback::init_destination(self.cinfo)?;
        }
        // The stream is sent from the stack, where no jump out of a callback can leak it.
        let mut stream = [0; LONGEST_TABLE_STREAM];
        let written = self.with_fields(|info| {
            let (mut out, mut headers) = (Sink::default(), HeaderWriter::default());
            headers.sent = info.sent();
            headers.tables_only(&mut out, &info.tables(), info.arith_code == FALSE)?;
            info.mark_sent(headers.sent);
            stream[..out.pending().len()].copy_from_slice(out.pending());
            Ok(out.pending().len())
        })?;
        self.send(&stream[..written.map_err(|error: Error| self.report(error))?])?;
        // SAFETY: the rule of the type.
        unsafe { callback::term_destination(self.cinfo) };
        Ok(())
    }
}

/// Writes a segment of `head` and then `data`, which is as for [`Handle::send_foreign`]. `cinfo` is
/// null, live or destroyed.
pub(crate) unsafe fn write_segment(
    cinfo: j_compress_ptr,
    marker: c_int,
    head: &[u8],
    data: *const [u8],
) -> Outcome<()> {
    // SAFETY: the caller's promise.
    unsafe {
        let handle = Handle { cinfo, private: compress_private(cinfo)? };
        if !data.is_empty() {
            callback::non_null(cinfo, data.cast::<u8>())?;
        }
        handle.write_marker_header(marker, (head.len() + data.len()) as c_uint)?;
        handle.send(head)?;
        handle.send_foreign(data)
    }
}

/// After the image has been started and before its first row, writes a segment such as `JPEG_COM`
/// or `JPEG_APP0 + n`, with up to 65533 bytes of data.
///
/// # Safety
/// `cinfo` is a live object, and `dataptr` has `datalen` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_marker(
    cinfo: j_compress_ptr,
    marker: c_int,
    dataptr: *const JOCTET,
    datalen: c_uint,
) {
    let data = std::ptr::slice_from_raw_parts(dataptr, datalen as usize);
    // SAFETY: the caller's promise.
    let _ = unsafe { write_segment(cinfo, marker, &[], data) };
}

/// Like `jpeg_write_marker`, but the `datalen` bytes follow by `jpeg_write_m_byte`.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_m_header(
    cinfo: j_compress_ptr,
    marker: c_int,
    datalen: c_uint,
) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), |handle| handle.write_marker_header(marker, datalen)) }
}

/// Writes one byte of the segment that `jpeg_write_m_header` began.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_m_byte(cinfo: j_compress_ptr, val: c_int) {
    let write = |handle: Handle| {
        handle.require(handle.state() != CSTATE_START)?;
        handle.send(&[val as u8])
    };
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), write) }
}

/// Between images, writes a stream of the tables whose `sent_table` is clear, and sets it in them.
/// Images that are started without `write_all_tables` then leave those out.
///
/// # Safety
/// `cinfo` is a live object with a destination.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_tables(cinfo: j_compress_ptr) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), Handle::write_tables) }
}
