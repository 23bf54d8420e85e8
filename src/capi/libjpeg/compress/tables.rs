//! An encoder's quantisation and Huffman tables: making, scaling and suppressing them.

use std::ffi::{c_int, c_uint};

use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::fields::{Fields, huffman_slots};
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Compressor, Enter, Outcome};
use crate::jpeg::encode::headers::Sent;
use crate::jpeg::tables::{
    Conditioning, STANDARD_QUANT, Tables, quality_percentage, scale_standard, scale_step,
};

impl Compressor {
    /// Puts the standard quantisation tables, each scaled by its percentage, in the first two slots.
    pub(super) fn store_standard_quant(
        &mut self,
        percentages: [c_int; 2],
        baseline: boolean,
    ) -> Outcome<()> {
        for ((steps, percentage), number) in STANDARD_QUANT.iter().zip(percentages).zip(0..) {
            let scaled =
                self.between_images(|_| Ok(scale_standard(steps, percentage, baseline != FALSE)))?;
            self.store_quant_table(number, &scaled)?;
        }
        Ok(())
    }
}

impl Fields<jpeg_compress_struct> {
    pub(super) fn tables(&mut self) -> Tables {
        let conditioning =
            Conditioning { lower: self.arith_dc_L, upper: self.arith_dc_U, split: self.arith_ac_K };
        let mut tables = Tables { conditioning, ..Tables::default() };
        self.import_tables(&mut tables);
        tables
    }

    /// Runs `visit` on each table's `sent_table`, with the table's flag in `sent`.
    fn for_each_flag(&mut self, sent: &mut Sent, visit: impl Fn(&mut boolean, &mut bool)) {
        for (number, flag) in sent.quant.iter_mut().enumerate() {
            if let Some(table) = self.quant_table(number) {
                visit(&mut table.sent_table, flag);
            }
        }
        for (class, number) in huffman_slots() {
            if let Some(table) = self.huffman_table(class, number) {
                visit(&mut table.sent_table, &mut sent.huffman[class][number]);
            }
        }
    }

    pub(super) fn sent(&mut self) -> Sent {
        let mut sent = Sent::default();
        self.for_each_flag(&mut sent, |public, flag| *flag = *public != FALSE);
        sent
    }

    pub(super) fn mark_sent(&mut self, mut sent: Sent) {
        self.for_each_flag(&mut sent, |public, flag| *public = if *flag { TRUE } else { *public });
    }

    pub(super) fn suppress_tables(&mut self, suppress: boolean) {
        self.for_each_flag(&mut Sent::default(), |public, _| *public = suppress);
    }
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
    cinfo.enter(|object| {
        object.store_standard_quant([quality_percentage(quality); 2], force_baseline)
    })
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
    cinfo.enter(|object| object.store_standard_quant([scale_factor; 2], force_baseline))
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
    cinfo.enter(|object| {
        let [luminance, chrominance, ..] = object.with_fields(|info| info.q_scale_factor)?;
        object.store_standard_quant([luminance, chrominance], force_baseline)
    })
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
    // SAFETY: a table that is not null has 64 steps. They are copied before any callback can run.
    let read = || unsafe { basic_table.cast::<[c_uint; DCTSIZE2]>().as_ref().copied() };
    cinfo.enter(|object| {
        let scaled = object.between_images(|_| {
            let is_slot = (0..NUM_QUANT_TBLS as c_int).contains(&which_tbl);
            Message::new(JERR_DQT_INDEX, &[which_tbl]).unless(is_slot)?;
            let steps = read().ok_or(Message::BUFFER)?;
            Ok(steps.map(|step| scale_step(step, scale_factor, force_baseline != FALSE)))
        })?;
        object.store_quant_table(which_tbl as usize, &scaled)
    })
}

/// Sets `sent_table` in every table to `suppress`: TRUE leaves them out of the next image that is
/// started without `write_all_tables`, FALSE puts them in.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_suppress_tables(cinfo: j_compress_ptr, suppress: boolean) {
    cinfo.enter(|object| object.with_fields(|info| info.suppress_tables(suppress)))
}
