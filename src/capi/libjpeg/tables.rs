//! Making, scaling and suppressing quantisation and Huffman tables.

use std::ffi::{c_int, c_uint};

use super::abi::*;
use super::callback::{self, Failed, Outcome, fail, non_null, or_null};
use super::object::{between_images, compress_private};
use crate::jpeg::tables::{
    HuffmanSpec, QuantTable, STANDARD_AC, STANDARD_DC, STANDARD_QUANT, quality_percentage,
    scale_standard, scale_step,
};

impl From<&HuffmanSpec> for JHUFF_TBL {
    fn from(spec: &HuffmanSpec) -> Self {
        let mut bits = [0; 17];
        bits[1..].copy_from_slice(&spec.counts);
        Self { bits, huffval: spec.symbols, sent_table: FALSE }
    }
}

impl From<QuantTable> for JQUANT_TBL {
    fn from(quantval: QuantTable) -> Self {
        Self { quantval, sent_table: FALSE }
    }
}

/// Writes `table` where `slot`, a field of the live `cinfo`, points, allocating if it is null.
pub(crate) unsafe fn store_table<T: Object, V: Copy>(
    cinfo: *mut T,
    slot: *mut *mut V,
    table: V,
) -> Outcome<()> {
    // SAFETY: the caller's promise; a slot that is not null points at a table.
    unsafe {
        if (*slot).is_null() {
            *slot = callback::alloc_small(cinfo, JPOOL_PERMANENT, 1)?;
        }
        (*slot).write(table);
    }
    Ok(())
}

/// Puts the standard Huffman tables in the first two slots of a live `cinfo`.
pub(super) unsafe fn store_standard_huffman(cinfo: j_compress_ptr) -> Outcome<()> {
    for (slot, (dc, ac)) in STANDARD_DC.iter().zip(&STANDARD_AC).enumerate() {
        // SAFETY: the object is live.
        unsafe {
            store_table(cinfo, &raw mut (*cinfo).dc_huff_tbl_ptrs[slot], dc.into())?;
            store_table(cinfo, &raw mut (*cinfo).ac_huff_tbl_ptrs[slot], ac.into())?;
        }
    }
    Ok(())
}

/// Puts the standard quantisation tables, each scaled by its percentage, in the first two slots.
pub(super) unsafe fn store_standard_quant(
    cinfo: j_compress_ptr,
    percentages: [c_int; 2],
    baseline: boolean,
) -> Outcome<()> {
    // SAFETY: the object is live once `between_images` has succeeded.
    unsafe {
        between_images(cinfo)?;
        for (slot, steps) in STANDARD_QUANT.iter().enumerate() {
            let scaled = scale_standard(steps, percentages[slot], baseline != FALSE);
            store_table(cinfo, &raw mut (*cinfo).quant_tbl_ptrs[slot], scaled.into())?;
        }
    }
    Ok(())
}

/// A zeroed table of plain numbers, for a live or null `cinfo`.
unsafe fn new_table<V>(cinfo: j_common_ptr) -> Outcome<*mut V> {
    if cinfo.is_null() {
        return Err(Failed);
    }
    // SAFETY: the object is live, and the room has a table's size.
    unsafe {
        callback::alloc_small::<_, V>(cinfo, JPOOL_PERMANENT, 1)
            .inspect(|new| new.write_bytes(0, 1))
    }
}

/// Allocates a quantisation table that lasts as long as the object.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_alloc_quant_table(cinfo: j_common_ptr) -> *mut JQUANT_TBL {
    // SAFETY: the caller's promise.
    or_null(unsafe { new_table(cinfo) })
}

/// Allocates a Huffman table that lasts as long as the object.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_alloc_huff_table(cinfo: j_common_ptr) -> *mut JHUFF_TBL {
    // SAFETY: the caller's promise.
    or_null(unsafe { new_table(cinfo) })
}

/// Turns a quality from 1 to 100 into a percentage for `jpeg_set_linear_quality`.
#[unsafe(no_mangle)]
pub extern "C-unwind" fn jpeg_quality_scaling(quality: c_int) -> c_int {
    quality_percentage(quality)
}

/// Sets the standard quantisation tables for a quality from 1 (smallest) to 100 (best).
/// `force_baseline` holds each step to 255, which all decoders read.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_set_quality(
    cinfo: j_compress_ptr,
    quality: c_int,
    force_baseline: boolean,
) {
    // SAFETY: the caller's promise.
    unsafe { jpeg_set_linear_quality(cinfo, quality_percentage(quality), force_baseline) }
}

/// Sets the standard quantisation tables, scaled to `scale_factor` percent.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_set_linear_quality(
    cinfo: j_compress_ptr,
    scale_factor: c_int,
    force_baseline: boolean,
) {
    // SAFETY: the caller's promise.
    let _ = unsafe { store_standard_quant(cinfo, [scale_factor; 2], force_baseline) };
}

/// Sets the standard quantisation tables, each scaled by its entry in `q_scale_factor`.
///
/// # Safety
/// `cinfo` is a live object.
#[cfg(feature = "abi8")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_default_qtables(
    cinfo: j_compress_ptr,
    force_baseline: boolean,
) {
    // SAFETY: the caller's promise.
    let _ = unsafe {
        between_images(cinfo).and_then(|_| {
            let [luminance, chrominance, ..] = (*cinfo).q_scale_factor;
            store_standard_quant(cinfo, [luminance, chrominance], force_baseline)
        })
    };
}

/// Sets quantisation table `which_tbl` to `basic_table`, scaled to `scale_factor` percent.
///
/// # Safety
/// `cinfo` is a live object, and `basic_table` has 64 steps, in row order.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_add_quant_table(
    cinfo: j_compress_ptr,
    which_tbl: c_int,
    basic_table: *const c_uint,
    scale_factor: c_int,
    force_baseline: boolean,
) {
    // SAFETY: the caller's promise.
    let add = || unsafe {
        between_images(cinfo)?;
        let Ok(slot @ ..NUM_QUANT_TBLS) = usize::try_from(which_tbl) else {
            return Err(fail(cinfo, JERR_DQT_INDEX, &[which_tbl]));
        };
        non_null(cinfo, basic_table)?;
        let steps = basic_table.cast::<[c_uint; DCTSIZE2]>().read();
        let scaled = steps.map(|step| scale_step(step, scale_factor, force_baseline != FALSE));
        store_table(cinfo, &raw mut (*cinfo).quant_tbl_ptrs[slot], scaled.into())
    };
    let _ = add();
}

/// Sets `sent_table` in every table to `suppress`: TRUE leaves them out of the next image that is
/// started without `write_all_tables`, FALSE puts them in.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_suppress_tables(cinfo: j_compress_ptr, suppress: boolean) {
    // SAFETY: the caller's promise; a slot that is not null points at a table.
    unsafe {
        if compress_private(cinfo).is_err() {
            return;
        }
        for table in (*cinfo).quant_tbl_ptrs.into_iter().filter(|table| !table.is_null()) {
            (*table).sent_table = suppress;
        }
        let huffman = (*cinfo).dc_huff_tbl_ptrs.into_iter().chain((*cinfo).ac_huff_tbl_ptrs);
        for table in huffman.filter(|table| !table.is_null()) {
            (*table).sent_table = suppress;
        }
    }
}
