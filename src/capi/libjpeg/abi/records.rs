//! Rows, tables, components, scans and saved markers.

use std::ffi::{c_int, c_uint, c_void};

use super::*;

/// A row of `JSAMPLE`.
pub type JSAMPROW = *mut JSAMPLE;
/// Pointers to rows of `JSAMPLE`.
pub type JSAMPARRAY = *mut JSAMPROW;
/// A `JSAMPARRAY` for each component.
pub type JSAMPIMAGE = *mut JSAMPARRAY;
/// A row of `J12SAMPLE`.
pub type J12SAMPROW = *mut J12SAMPLE;
/// Pointers to rows of `J12SAMPLE`.
pub type J12SAMPARRAY = *mut J12SAMPROW;
/// A `J12SAMPARRAY` for each component.
pub type J12SAMPIMAGE = *mut J12SAMPARRAY;
/// A row of `J16SAMPLE`.
pub type J16SAMPROW = *mut J16SAMPLE;
/// Pointers to rows of `J16SAMPLE`.
pub type J16SAMPARRAY = *mut J16SAMPROW;
/// A `J16SAMPARRAY` for each component.
pub type J16SAMPIMAGE = *mut J16SAMPARRAY;
/// The coefficients of a block, in row order.
pub type JBLOCK = [JCOEF; DCTSIZE2];
/// A row of blocks.
pub type JBLOCKROW = *mut JBLOCK;
/// Pointers to rows of blocks.
pub type JBLOCKARRAY = *mut JBLOCKROW;
/// A `JBLOCKARRAY` for each component.
pub type JBLOCKIMAGE = *mut JBLOCKARRAY;
/// Points at coefficients.
pub type JCOEFPTR = *mut JCOEF;
/// A saved marker segment.
pub type jpeg_saved_marker_ptr = *mut jpeg_marker_struct;

/// A quantisation table.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct JQUANT_TBL {
    /// The steps, in row order.
    pub quantval: [UINT16; DCTSIZE2],
    /// The encoder writes the table only while this is FALSE, and then sets it.
    pub sent_table: boolean,
}

/// A Huffman table.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct JHUFF_TBL {
    /// `bits[n]` codes are n bits long; `bits[0]` is unused.
    pub bits: [UINT8; 17],
    /// The symbols, in the order of their codes.
    pub huffval: [UINT8; 256],
    /// The encoder writes the table only while this is FALSE, and then sets it.
    pub sent_table: boolean,
}

/// One component of an image. When encoding you may set its identifier, sampling and tables.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct jpeg_component_info {
    /// Its identifier in the file, from 0 to 255.
    pub component_id: c_int,
    /// Its index in `comp_info`.
    pub component_index: c_int,
    /// Its resolution across, from 1 to 4. The component with the largest factor has the image's
    /// full resolution, and the others have that in proportion.
    pub h_samp_factor: c_int,
    /// The same down.
    pub v_samp_factor: c_int,
    /// The slot of its quantisation table.
    pub quant_tbl_no: c_int,
    /// The slot of its DC entropy table.
    pub dc_tbl_no: c_int,
    /// The slot of its AC entropy table.
    pub ac_tbl_no: c_int,
    /// Its width in blocks, without those that only fill an MCU.
    pub width_in_blocks: JDIMENSION,
    /// Its height in blocks, likewise.
    pub height_in_blocks: JDIMENSION,
    /// The width of a block after scaling.
    #[cfg(feature = "abi8")]
    pub DCT_h_scaled_size: c_int,
    /// The height of a block after scaling.
    #[cfg(feature = "abi8")]
    pub DCT_v_scaled_size: c_int,
    /// The side of a block after scaling.
    #[cfg(not(feature = "abi8"))]
    pub DCT_scaled_size: c_int,
    /// Its width in samples.
    pub downsampled_width: JDIMENSION,
    /// Its height in samples.
    pub downsampled_height: JDIMENSION,
    /// The output depends on it.
    pub component_needed: boolean,
    /// Its blocks across an MCU of the current scan.
    pub MCU_width: c_int,
    /// Its blocks down such an MCU.
    pub MCU_height: c_int,
    /// Its blocks in such an MCU.
    pub MCU_blocks: c_int,
    /// Its samples across such an MCU.
    pub MCU_sample_width: c_int,
    /// Its real blocks across the last MCU of a row.
    pub last_col_width: c_int,
    /// Its real blocks down the last row of MCUs.
    pub last_row_height: c_int,
    /// Decoding: the table in force at its first scan, or NULL before that.
    pub quant_table: *mut JQUANT_TBL,
    /// Unused; keeps libjpeg's layout.
    pub dct_table: *mut c_void,
}

/// One entry of a scan script.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct jpeg_scan_info {
    /// How many components the scan has.
    pub comps_in_scan: c_int,
    /// Their indices in `comp_info`, rising.
    pub component_index: [c_int; MAX_COMPS_IN_SCAN],
    /// The first coefficient in zigzag order, or the lossless predictor.
    pub Ss: c_int,
    /// The last coefficient.
    pub Se: c_int,
    /// `Al` of the previous scan of these coefficients, or 0 in their first.
    pub Ah: c_int,
    /// The lowest bit that the scan carries.
    pub Al: c_int,
}

// SAFETY: it holds only numbers and raw pointers.
unsafe impl bytemuck::Zeroable for jpeg_component_info {}
// SAFETY: it holds only numbers.
unsafe impl bytemuck::Zeroable for jpeg_scan_info {}

/// An APPn or COM segment that the decoder has saved. It lasts as long as the image.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct jpeg_marker_struct {
    /// The next one, or NULL.
    pub next: jpeg_saved_marker_ptr,
    /// `JPEG_COM`, or `JPEG_APP0` plus n.
    pub marker: UINT8,
    /// Bytes of data in the file, without the length field.
    pub original_length: c_uint,
    /// Bytes of data saved.
    pub data_length: c_uint,
    /// Those bytes.
    pub data: *mut JOCTET,
}
