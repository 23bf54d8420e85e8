//! The client's own marker segments, and streams of tables alone.

use std::ffi::{c_int, c_uint};

use super::{Handle, copy_out};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::{self, Outcome};
use crate::jpeg::Error;
use crate::jpeg::encode::Sink;
use crate::jpeg::encode::headers::HeaderWriter;
use crate::jpeg::marker::MAX_PAYLOAD;

/// Two markers, four quantisation tables of 16 bits, and eight full Huffman tables.
const LONGEST_TABLE_STREAM: usize = 4 + 4 * 133 + 8 * 277;

impl Handle {
    /// `bytes` must not lie in the object, and must last through callbacks.
    fn send(self, mut bytes: &[u8]) -> Outcome<()> {
        let done = bytes.is_empty()
            || self.pour(|| {
                bytes = &bytes[self.with_fields(|info| copy_out(info, bytes))?..];
                Ok(!bytes.is_empty())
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
            callback::reset_error_mgr(self.cinfo);
            callback::init_destination(self.cinfo);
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
    // SAFETY: the caller's promise.
    unsafe {
        Handle::enter(cinfo, (), |handle| {
            if datalen == 0 {
                return handle.write_marker_header(marker, 0);
            }
            callback::non_null(cinfo, dataptr)?;
            handle.write_marker_header(marker, datalen)?;
            handle.send(std::slice::from_raw_parts(dataptr, datalen as usize))
        });
    }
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
