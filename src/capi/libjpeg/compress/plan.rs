//! From the client's parameters to the core's plan, and the public fields that follow from it.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::state::{Script, State, View};
use crate::buffer;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::fields::Fields;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::translate::{self, byte};
use crate::dsp::DctMethod;
use crate::jpeg::encode::{Downsampling, Pixels, Plan, Restarts, check_script, process_of};
use crate::jpeg::frame::{Component, Frame};
use crate::jpeg::layout::ScanOrder;
use crate::jpeg::script::{Band, ScanSpec};
use crate::jpeg::{ColorSpace, Error, PixelFormat, Process};

impl View<'_, State> {
    /// The entries of `scan_info` that exist. The library's own array may have fewer than
    /// `num_scans` says.
    fn script(&self) -> Option<&[jpeg_scan_info]> {
        let (first, mut count) = (self.info.scan_info, self.info.num_scans.max(0) as usize);
        if let Some(own) = self.own.script
            && let Some(left) =
                size_of::<Script>().checked_sub(first.addr().wrapping_sub(own.addr().get()))
        {
            count = count.min(left / size_of::<jpeg_scan_info>());
        }
        // SAFETY: the count is held to our own array, and a client's has the entries that it says.
        unsafe { std::ptr::slice_from_raw_parts(first, count).as_ref() }
    }

    /// A script decides the process; without one, `jpeg_enable_lossless` does.
    pub(super) fn process(&self) -> Process {
        match self.script().and_then(<[_]>::first) {
            Some(scan) => process_of(ScanSpec::from(scan).band),
            None if self.own.lossless => Process::Lossless,
            None => Process::Sequential,
        }
    }

    /// The frame and its scans, checked.
    pub(super) fn frame_and_script(
        &mut self,
        process: Process,
    ) -> Result<(Frame, Vec<ScanSpec>), Error> {
        let (frame, mut script) = (self.info.frame(process), Vec::new());
        if let Some(entries) = self.script() {
            buffer::reserve(&mut script, entries.len())?;
            script.extend(entries.iter().map(ScanSpec::from));
            if script.is_empty() {
                return Err(Error::ScriptComponents(0));
            }
            check_script(&frame, &script)?;
            if script.len() < self.info.num_scans as usize {
                return Err(Error::ScriptComponents((script.len() + 1) as _));
            }
        }
        frame.check()?;
        if script.is_empty() {
            let info = &**self.info;
            let lossless = Band::new(byte(info.Ss), byte(info.Se), byte(info.Ah), byte(info.Al));
            script = Plan::single_scan(
                &frame,
                if frame.is_lossless() { lossless } else { Band::SEQUENTIAL },
            )?;
        }
        Ok((frame, script))
    }

    /// How rows of pixels become components. With `converted`, the program has done that already.
    pub(super) fn pixels(&mut self, converted: bool) -> Result<Pixels, Message> {
        let components = self.info.components().len();
        let info = &**self.info;
        let (space, given) = (translate::color_space(info.jpeg_color_space), info.in_color_space);
        let (mut format, mut channels) =
            (translate::pixel_format(given), info.input_components as usize);
        let suits = converted || translate::channels(given).is_none_or(|count| count == channels);
        Message::plain(JERR_BAD_IN_COLORSPACE).unless(suits)?;
        if space.components().is_some_and(|count| count != components) {
            return Err(Error::ColorSpaceComponents { space, components }.into());
        }
        if converted || given == info.jpeg_color_space && channels == components {
            (format, channels) = (PixelFormat::Unconverted, components);
        } else if format == PixelFormat::Unconverted
            && (given, space) != (JCS_YCbCr, ColorSpace::Gray)
        {
            return Err(Error::Conversion { space, format }.into());
        }
        Message::plain(JERR_CCIR601_NOTIMPL).unless(info.CCIR601_sampling == FALSE)?;
        let downsampling = self.own.downsampling.unwrap_or(match info.smoothing_factor {
            0 => Downsampling::Average,
            factor => Downsampling::Soften(factor),
        });
        Ok(Pixels { format, channels, space, downsampling })
    }
}

impl Fields<jpeg_compress_struct> {
    fn frame(&mut self, process: Process) -> Frame {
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
        frame
    }

    pub(super) fn plan(
        &mut self,
        frame: Frame,
        script: Vec<ScanSpec>,
        method: DctMethod,
        threads: Option<u32>,
    ) -> Result<Plan, Error> {
        let tables = buffer::Boxed::new(|| self.tables())?;
        let optimize =
            self.optimize_coding != FALSE || frame.precision == 12 && !tables.has_own_huffman();
        let restarts = match self.restart_in_rows {
            lines @ 1.. => Restarts::Lines(lines as u32),
            _ => Restarts::Mcus(self.restart_interval),
        };
        let threads = threads.unwrap_or_else(crate::workers::default_threads);
        Ok(Plan { frame, tables, script, optimize, strict: false, method, restarts, threads })
    }
}

impl View<'_> {
    pub(super) fn publish_frame(&mut self) {
        let (info, plan, layout) =
            (&mut *self.info, &self.own.encoder.plan, &self.own.encoder.layout);
        info.progressive_mode = (plan.frame.process == Process::Progressive).into();
        // These two are parameters of the next image as well.
        if !self.own.encoder.is_compact {
            (info.optimize_coding, info.num_scans) =
                (plan.optimize.into(), plan.script.len() as c_int);
        }
        (info.max_h_samp_factor, info.max_v_samp_factor) =
            (layout.across as c_int, layout.down as c_int);
        info.total_iMCU_rows = layout.rows as JDIMENSION;
        translate::describe_components(info.components(), &plan.frame, layout);
        #[cfg(feature = "abi8")]
        info.publish_jpeg_size(layout.unit_side as c_int);
    }

    pub(super) fn publish_scan(&mut self, index: usize) {
        let (info, plan, layout) =
            (&mut *self.info, &self.own.encoder.plan, &self.own.encoder.layout);
        let Some((scan, Ok(order))) =
            plan.script.get(index).map(|scan| (scan, ScanOrder::new(layout, scan)))
        else {
            return;
        };
        (info.comps_in_scan, info.cur_comp_info) = (scan.component_count.into(), [null_mut(); _]);
        let components = info.comp_info;
        for (pointer, index) in info.cur_comp_info.iter_mut().zip(scan.members()) {
            *pointer = components.wrapping_add(index);
        }
        [info.Ss, info.Se, info.Ah, info.Al] =
            [scan.band.start, scan.band.end, scan.band.high_bit, scan.band.low_bit]
                .map(c_int::from);
        (info.MCUs_per_row, info.MCU_rows_in_scan) = (order.mcus_across as _, order.mcus_down as _);
        (info.blocks_in_MCU, info.restart_interval) =
            (order.slots().len() as _, plan.restarts.interval(&order));
        let mut membership = info.MCU_membership;
        translate::describe_mcu(info.components(), layout, scan, &order, &mut membership);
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
    use crate::capi::libjpeg::object::Enter;

    cinfo.enter(|object| {
        object.with_state(|view| {
            view.info.publish_jpeg_size(if view.own.lossless { 1 } else { DCTSIZE as c_int });
            Ok(())
        })
    })
}
