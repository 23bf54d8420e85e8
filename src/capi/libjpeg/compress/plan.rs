//! From the client's parameters to the core's plan, and the public fields that follow from it.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::View;
use crate::buffer;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::translate::{self, byte};
use crate::dsp::DctMethod;
use crate::jpeg::encode::headers::Sent;
use crate::jpeg::encode::{Downsampling, Pixels, Plan, Restarts, check_script, process_of};
use crate::jpeg::frame::{Component, Frame};
use crate::jpeg::layout::ScanOrder;
use crate::jpeg::script::{Band, ScanSpec};
use crate::jpeg::tables::{Conditioning, Tables};
use crate::jpeg::{ColorSpace, Error, PixelFormat, Process};

impl jpeg_compress_struct {
    fn components(&self) -> &[jpeg_component_info] {
        let count = if self.comp_info.is_null() {
            0
        } else {
            self.num_components.clamp(0, MAX_COMPONENTS as c_int)
        };
        // SAFETY: a live object has the components that it says.
        unsafe { std::ptr::slice_from_raw_parts(self.comp_info, count as usize).as_ref() }
            .unwrap_or_default()
    }

    fn components_mut(&mut self) -> &mut [jpeg_component_info] {
        // SAFETY: as above.
        unsafe {
            std::ptr::slice_from_raw_parts_mut(self.comp_info, self.components().len()).as_mut()
        }
        .unwrap_or_default()
    }

    fn script(&self) -> Option<&[jpeg_scan_info]> {
        // SAFETY: a live object's script is null or has the entries that it says.
        unsafe {
            std::ptr::slice_from_raw_parts(self.scan_info, self.num_scans.max(0) as usize).as_ref()
        }
    }

    /// A script decides the process; without one, `jpeg_enable_lossless` does.
    pub(super) fn process(&self, lossless: bool) -> Process {
        match self.script().and_then(<[_]>::first) {
            Some(scan) => process_of(ScanSpec::from(scan).band),
            None if lossless => Process::Lossless,
            None => Process::Sequential,
        }
    }

    /// Lossless coding keeps every sample.
    pub(super) fn disable_downsampling(&mut self) {
        self.components_mut()
            .iter_mut()
            .for_each(|component| (component.h_samp_factor, component.v_samp_factor) = (1, 1));
    }

    pub(super) fn tables(&self) -> Tables {
        let conditioning =
            Conditioning { lower: self.arith_dc_L, upper: self.arith_dc_U, split: self.arith_ac_K };
        let mut tables = Tables { conditioning, ..Tables::default() };
        // SAFETY: a live object's table pointers are null or valid.
        unsafe {
            translate::import_tables(
                &mut tables,
                self.quant_tbl_ptrs,
                [self.dc_huff_tbl_ptrs, self.ac_huff_tbl_ptrs],
            )
        };
        tables
    }

    pub(super) fn sent(&self) -> Sent {
        // SAFETY: a live object's table pointers are null or valid.
        unsafe {
            let huffman = |tables: [*mut JHUFF_TBL; 4]| {
                tables.map(|table| table.as_ref().is_some_and(|table| table.sent_table != FALSE))
            };
            let quant = self
                .quant_tbl_ptrs
                .map(|table| table.as_ref().is_some_and(|table| table.sent_table != FALSE));
            Sent { quant, huffman: [self.dc_huff_tbl_ptrs, self.ac_huff_tbl_ptrs].map(huffman) }
        }
    }

    pub(super) fn mark_sent(&mut self, sent: Sent) {
        let huffman = [self.dc_huff_tbl_ptrs, self.ac_huff_tbl_ptrs];
        // SAFETY: a live object's table pointers are null or valid.
        unsafe {
            for (table, _) in self
                .quant_tbl_ptrs
                .iter()
                .zip(sent.quant)
                .filter(|&(table, sent)| sent && !table.is_null())
            {
                (**table).sent_table = TRUE;
            }
            for (table, _) in huffman
                .as_flattened()
                .iter()
                .zip(sent.huffman.as_flattened())
                .filter(|&(table, &sent)| sent && !table.is_null())
            {
                (**table).sent_table = TRUE;
            }
        }
    }

    /// The frame and its scans, checked.
    pub(super) fn frame_and_script(
        &self,
        process: Process,
    ) -> Result<(Frame, Vec<ScanSpec>), Error> {
        let mut frame = Frame {
            process,
            arithmetic: self.arith_code != FALSE,
            precision: byte(self.data_precision),
            width: self.image_width,
            height: self.image_height,
            component_count: if self.comp_info.is_null() {
                0
            } else {
                self.num_components.max(0) as usize
            },
            ..Frame::default()
        };
        for (slot, public) in frame.slots.iter_mut().zip(self.components()) {
            let [across, down, quant_table, dc_table, ac_table] = [
                public.h_samp_factor,
                public.v_samp_factor,
                public.quant_tbl_no,
                public.dc_tbl_no,
                public.ac_tbl_no,
            ]
            .map(byte);
            *slot = Component {
                id: public.component_id as u8,
                across,
                down,
                quant_table,
                dc_table,
                ac_table,
            };
        }
        let mut script = Vec::new();
        if let Some(entries) = self.script() {
            buffer::reserve(&mut script, entries.len())?;
            script.extend(entries.iter().map(ScanSpec::from));
            if script.is_empty() {
                return Err(Error::ScriptComponents(0));
            }
            check_script(&frame, &script)?;
        }
        frame.check()?;
        if script.is_empty() {
            let lossless = Band::new(byte(self.Ss), byte(self.Se), byte(self.Ah), byte(self.Al));
            script = Plan::single_scan(
                &frame,
                if frame.is_lossless() { lossless } else { Band::SEQUENTIAL },
            )?;
        }
        Ok((frame, script))
    }

    pub(super) fn plan(&self, process: Process, method: DctMethod) -> Result<Plan, Error> {
        let (frame, script) = self.frame_and_script(process)?;
        let tables = buffer::Boxed::new(|| self.tables())?;
        let optimize =
            self.optimize_coding != FALSE || frame.precision == 12 && !tables.has_own_huffman();
        let restarts = match self.restart_in_rows {
            lines @ 1.. => Restarts::Lines(lines as u32),
            _ => Restarts::Mcus(self.restart_interval),
        };
        Ok(Plan { frame, tables, script, optimize, strict: false, method, restarts })
    }

    /// None if `input_components` does not suit `in_color_space`.
    pub(super) fn pixels(&self) -> Option<Result<Pixels, Error>> {
        let channels = usize::try_from(self.input_components).ok()?;
        if translate::channels(self.in_color_space).is_some_and(|count| count != channels) {
            return None;
        }
        let (space, format) = (
            translate::color_space(self.jpeg_color_space),
            translate::pixel_format(self.in_color_space),
        );
        let components = self.components().len();
        let is_copy = self.in_color_space == self.jpeg_color_space && channels == components;
        let is_luma = (self.in_color_space, space) == (JCS_YCbCr, ColorSpace::Gray);
        let downsampling = if self.smoothing_factor == 0 {
            Downsampling::Average
        } else {
            Downsampling::Soften(self.smoothing_factor)
        };
        Some(match format {
            _ if space.components().is_some_and(|count| count != components) => {
                Err(Error::ColorSpaceComponents { space, components })
            }
            _ if is_copy || is_luma => {
                Ok(Pixels { format: PixelFormat::Unconverted, channels, space, downsampling })
            }
            PixelFormat::Unconverted => Err(Error::Conversion { space, format }),
            _ => Ok(Pixels { format, channels, space, downsampling }),
        })
    }
}

impl From<&jpeg_scan_info> for ScanSpec {
    fn from(scan: &jpeg_scan_info) -> Self {
        let band = Band::new(byte(scan.Ss), byte(scan.Se), byte(scan.Ah), byte(scan.Al));
        Self {
            components: scan.component_index.map(byte),
            component_count: byte(scan.comps_in_scan),
            band,
        }
    }
}

impl View<'_> {
    pub(super) fn publish_frame(&mut self) {
        let (info, plan, layout) = (&mut *self.info, &self.encoder.plan, &self.encoder.layout);
        (info.progressive_mode, info.optimize_coding) =
            ((plan.frame.process == Process::Progressive).into(), plan.optimize.into());
        (info.max_h_samp_factor, info.max_v_samp_factor) =
            (layout.across as c_int, layout.down as c_int);
        (info.total_iMCU_rows, info.num_scans) =
            (layout.rows as JDIMENSION, plan.script.len() as c_int);
        translate::describe_components(info.components_mut(), &plan.frame, layout);
        #[cfg(feature = "abi8")]
        info.publish_jpeg_size(layout.unit_side as c_int);
    }

    pub(super) fn publish_scan(&mut self, index: usize) {
        let (info, plan, layout) = (&mut *self.info, &self.encoder.plan, &self.encoder.layout);
        let Some((scan, Ok(order))) =
            plan.script.get(index).map(|scan| (scan, ScanOrder::new(layout, scan)))
        else {
            return;
        };
        (info.comps_in_scan, info.cur_comp_info) = (scan.component_count.into(), [null_mut(); _]);
        for (pointer, index) in info.cur_comp_info.iter_mut().zip(scan.members()) {
            *pointer = info.comp_info.wrapping_add(index);
        }
        [info.Ss, info.Se, info.Ah, info.Al] =
            [scan.band.start, scan.band.end, scan.band.high_bit, scan.band.low_bit]
                .map(c_int::from);
        (info.MCUs_per_row, info.MCU_rows_in_scan) = (order.mcus_across as _, order.mcus_down as _);
        (info.blocks_in_MCU, info.restart_interval) =
            (order.slots().len() as _, plan.restarts.interval(&order));
        let mut membership = info.MCU_membership;
        translate::describe_mcu(info.components_mut(), layout, scan, &order, &mut membership);
        info.MCU_membership = membership;
    }
}

#[cfg(feature = "abi8")]
impl jpeg_compress_struct {
    fn publish_jpeg_size(&mut self, unit_size: c_int) {
        (self.jpeg_width, self.jpeg_height) = (self.image_width, self.image_height);
        (self.min_DCT_h_scaled_size, self.min_DCT_v_scaled_size) = (unit_size, unit_size);
    }
}

/// Sets `jpeg_width` and `jpeg_height` to the size of the picture: encoding does not scale.
///
/// # Safety
/// `cinfo` is a live object.
#[cfg(feature = "abi8")]
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_calc_jpeg_dimensions(cinfo: j_compress_ptr) {
    // SAFETY: the caller's promise.
    unsafe {
        super::Handle::enter(cinfo, (), |handle| {
            let unit_size = if (*handle.private).lossless { 1 } else { DCTSIZE as c_int };
            handle.with_fields(|info| info.publish_jpeg_size(unit_size))
        });
    }
}
