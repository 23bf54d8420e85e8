//! The client's own marker segments, and streams of tables alone.

use std::ffi::{c_int, c_uint};

use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Compressor, Enter, Outcome};
use crate::capi::libjpeg::rows::Bytes;
use crate::capi::libjpeg::translate::ICC_SIGNATURE;
use crate::jpeg::encode::Sink;
use crate::jpeg::encode::headers::HeaderWriter;
use crate::jpeg::marker::MAX_PAYLOAD;

/// Two markers, four quantisation tables of 16 bits, and eight full Huffman tables.
const LONGEST_TABLE_STREAM: usize = 4 + 4 * 133 + 8 * 277;

impl Compressor {
    fn write_marker_header(&mut self, marker: c_int, length: usize) -> Outcome<()> {
        self.attempt(|view| {
            view.stage()?;
            view.info.require(view.info.next_scanline == 0)?;
            Message::plain(JERR_BAD_LENGTH).unless(length <= MAX_PAYLOAD)
        })?;
        let [high, low] = (length as u16 + 2).to_be_bytes();
        self.send([0xFF, marker as u8, high, low].as_slice())
    }

    fn write_segment(&mut self, marker: c_int, head: &[u8], data: Bytes) -> Outcome<()> {
        self.write_marker_header(marker, head.len().saturating_add(data.len()))?;
        self.send(head)?;
        self.send(data)
    }

    /// Each APP2 segment has the signature, its number from 1, and how many there are (ICC.1, Annex B).
    fn write_profile(&mut self, mut profile: Bytes) -> Outcome<()> {
        const HEAD: usize = ICC_SIGNATURE.len() + 2;
        let count = profile.len().div_ceil(MAX_PAYLOAD - HEAD);
        (1..=count).try_for_each(|number| {
            let mut head = [0; HEAD];
            let fields = ICC_SIGNATURE.iter().copied().chain([number as u8, count as u8]);
            head.iter_mut().zip(fields).for_each(|(byte, field)| *byte = field);
            self.write_segment(JPEG_APP0 + 2, &head, profile.split_off(MAX_PAYLOAD - HEAD))
        })
    }

    fn write_tables(&mut self) -> Outcome<()> {
        self.between_images(|_| Ok(()))?;
        self.reset_error_mgr()?;
        self.init_destination()?;
        // The stream is sent from the stack, where no jump out of a callback can leak it.
        let mut stream = [0; LONGEST_TABLE_STREAM];
        let length = self.with_state(|view| {
            let (mut out, mut headers) = (Sink::default(), HeaderWriter::default());
            headers.sent = view.info.sent();
            headers.tables_only(&mut out, &view.info.tables(), view.info.arith_code == FALSE)?;
            view.info.mark_sent(headers.sent);
            view.own.has_replaced_tables = false;
            stream[..out.pending().len()].copy_from_slice(out.pending());
            Ok(out.pending().len())
        })?;
        self.send(Bytes::from(stream.as_slice()).split_off(length))?;
        self.term_destination();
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
    // SAFETY: `datalen` is the length of the caller's data.
    let data = unsafe { Bytes::new(dataptr, datalen as usize) };
    cinfo.enter(|object| {
        let data = object.given(data)?;
        object.write_segment(marker, &[], data)
    })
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
    cinfo.enter(|object| object.write_marker_header(marker, datalen as usize))
}

/// Writes one byte of the segment that `jpeg_write_m_header` began.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_m_byte(cinfo: j_compress_ptr, val: c_int) {
    cinfo.enter(|object| {
        object.attempt(|view| view.stage())?;
        object.send([val as u8].as_slice())
    })
}

/// Writes an ICC profile. Call it after `jpeg_start_compress` and before the first row.
///
/// # Safety
/// `cinfo` is a live object, and `icc_data_ptr` has `icc_data_len` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_icc_profile(
    cinfo: j_compress_ptr,
    icc_data_ptr: *const JOCTET,
    icc_data_len: c_uint,
) {
    // SAFETY: `icc_data_len` is the length of the caller's profile.
    let profile = unsafe { Bytes::new(icc_data_ptr, icc_data_len as usize) };
    cinfo.enter(|object| {
        let profile = object.given(profile.filter(|profile| profile.len() > 0))?;
        object.write_profile(profile)
    })
}

/// Between images, writes a stream of the tables whose `sent_table` is clear, and sets it in them.
/// Images that are started without `write_all_tables` then leave those out.
///
/// # Safety
/// `cinfo` is a live object with a destination.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_tables(cinfo: j_compress_ptr) {
    cinfo.enter(Compressor::write_tables)
}
