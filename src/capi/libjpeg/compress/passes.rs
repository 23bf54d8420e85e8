//! Starting an image, and the passes that finish it.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::{Handle, Job, View};
use crate::buffer::Boxed;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::{self, Outcome};
use crate::capi::libjpeg::tables::{jpeg_suppress_tables, store_table};
use crate::capi::libjpeg::{memory, object, parameters, translate};
use crate::dsp::{Block, DctMethod};
use crate::jpeg::encode::{Encoder, Input, Replay, headers};
use crate::jpeg::frame::{Frame, JfifFields};
use crate::jpeg::marker::SOI;
use crate::jpeg::script::ScanSpec;
use crate::jpeg::{Error, Process};

impl Handle {
    /// Starts an image of samples, or with `arrays` one of coefficients.
    fn start(self, write_all_tables: bool, arrays: Option<*mut jvirt_barray_ptr>) -> Outcome<()> {
        self.require(self.state() == CSTATE_START)?;
        // SAFETY: the rule of the type.
        unsafe {
            if write_all_tables {
                jpeg_suppress_tables(self.cinfo, FALSE);
            }
            callback::reset_error_mgr(self.cinfo)?;
            callback::init_destination(self.cinfo)?;
        }
        let process = self.settle_process()?;
        if process == Process::Lossless && arrays.is_some() {
            return Err(self.fail(JERR_NOTIMPL, &[]));
        }
        self.make_encoder(process, arrays)?;
        let (held_bytes, skips_softening) = self.with(|view| {
            (
                view.encoder.held_bytes(),
                view.info.smoothing_factor != 0 && view.encoder.skips_softening(),
            )
        })?;
        if skips_softening {
            self.trace(0, JTRC_SMOOTH_NOTIMPL)?;
        }
        // SAFETY: the rule of the type.
        unsafe {
            memory::charge(self.cinfo, held_bytes)?;
            callback::realize_virt_arrays(self.cinfo)?;
        }
        self.with(|view| view.start_file())?;
        self.forbid_suspension(self.drain()?)?;
        self.with(|view| {
            view.info.next_scanline = 0;
            view.info.global_state = match (arrays, view.info.raw_data_in) {
                (Some(_), _) => CSTATE_WRCOEFS,
                (None, FALSE) => CSTATE_SCANNING,
                (None, _) => CSTATE_RAW_OK,
            };
            if arrays.is_none() {
                view.announce_pass(0, 0);
            }
        })
    }

    /// Lossless coding takes the samples as they are, whatever the parameters say.
    fn settle_process(self) -> Outcome<Process> {
        // SAFETY: the rule of the type.
        unsafe {
            let lossless = (*self.private).lossless;
            let process = self.with_fields(|info| info.process(lossless))?;
            (*self.private).lossless = process == Process::Lossless;
            if process == Process::Lossless {
                self.with_fields(|info| (info.raw_data_in, info.smoothing_factor) = (FALSE, 0))?;
                parameters::default_colorspace(self.cinfo)?;
                self.with_fields(|info| info.disable_downsampling())?;
            }
            Ok(process)
        }
    }

    fn choose_input(self, has_coefficients: bool) -> Outcome<(Input, DctMethod)> {
        let (method, is_raw, is_cosited, pixels) = self.with_fields(|info| {
            (
                translate::dct_method(info.dct_method),
                info.raw_data_in != FALSE,
                info.CCIR601_sampling != FALSE,
                info.pixels(),
            )
        })?;
        let input = match pixels {
            _ if has_coefficients => return Ok((Input::Coefficients, DctMethod::Accurate)),
            _ if is_raw => Input::Planes,
            None => return Err(self.fail(JERR_BAD_IN_COLORSPACE, &[])),
            Some(Err(error)) => return Err(self.report(error)),
            Some(Ok(_)) if is_cosited => return Err(self.fail(JERR_CCIR601_NOTIMPL, &[])),
            Some(Ok(mut pixels)) => {
                // SAFETY: the object is live.
                let chosen = unsafe { (*self.private).downsampling };
                pixels.downsampling = chosen.unwrap_or(pixels.downsampling);
                Input::Pixels(pixels)
            }
        };
        Ok((input, method.ok_or_else(|| self.fail(JERR_NOT_COMPILED, &[]))?))
    }

    fn make_encoder(self, process: Process, arrays: Option<*mut jvirt_barray_ptr>) -> Outcome<()> {
        let job = Job {
            encoder: None,
            owner: self.private,
            sample_family: 0,
            has_data: false,
            held_back: 0,
            arrays: arrays.unwrap_or(null_mut()),
        };
        // SAFETY: the rule of the type. The job is taken away before an error can be reported.
        unsafe { (*self.private).state = memory::adopt(self.cinfo, JPOOL_IMAGE, job)?.cast() };
        let planned = self.with_fields(|info| {
            let (Frame { width, height, precision, .. }, _) = info.frame_and_script(process)?;
            let has_input = arrays.is_some() || info.input_components > 0;
            if has_input {
                Ok(precision)
            } else {
                Err(Error::EmptyImage { width, height, components: 0 })
            }
        })?;
        let precision = planned.map_err(|error| self.report(error))?;
        let (input, method) = self.choose_input(arrays.is_some())?;
        let made = self.with_fields(|info| {
            // SAFETY: the job was just made, and nothing else refers to it.
            let job =
                unsafe { (*self.private).state.cast::<Job>().as_mut() }.ok_or(Error::NoImage)?;
            let encoder = Encoder::new(info.plan(process, method)?, input)?;
            (job.encoder, job.sample_family) =
                (Some(Boxed::new(|| encoder)?), translate::sample_family(precision));
            Ok(())
        })?;
        made.map_err(|error| self.report(error))?;
        self.with(|view| view.publish_frame())
    }

    /// Runs a step that may write tables, and sends its bytes.
    pub(super) fn write_headers(self, step: fn(&mut Encoder) -> Result<(), Error>) -> Outcome<()> {
        let too_coarse = self.attempt(|view| {
            view.encoder.headers.sent = view.info.sent();
            step(view.encoder)?;
            Ok(std::mem::take(&mut view.encoder.headers.too_coarse_for_baseline))
        })?;
        if too_coarse {
            self.trace(0, JTRC_16BIT_TABLES)?;
        }
        if self.peek(|view| view.encoder.plan.optimize)? {
            self.publish_optimal_tables()?;
        }
        self.with(|view| view.info.mark_sent(view.encoder.headers.sent))?;
        self.forbid_suspension(self.drain()?)
    }

    /// libjpeg leaves the tables that it made in the object, where the next image finds them.
    fn publish_optimal_tables(self) -> Outcome<()> {
        for (class, number) in (0..8).map(|index| (index / 4, index % 4)) {
            if let Some(table) =
                self.peek(|view| view.encoder.plan.tables.huffman[class][number])?
            {
                // SAFETY: the rule of the type.
                unsafe {
                    let slots = [
                        &raw mut (*self.cinfo).dc_huff_tbl_ptrs,
                        &raw mut (*self.cinfo).ac_huff_tbl_ptrs,
                    ][class];
                    store_table(self.cinfo, &raw mut (*slots)[number], (&table).into())?;
                }
            }
        }
        Ok(())
    }

    fn finish(self) -> Outcome<()> {
        self.require(matches!(self.state(), CSTATE_SCANNING | CSTATE_RAW_OK | CSTATE_WRCOEFS))?;
        let has_coefficients = self.state() == CSTATE_WRCOEFS;
        if !has_coefficients
            && self.with(|view| view.info.next_scanline < view.info.image_height)?
        {
            return Err(self.fail(JERR_TOO_LITTLE_DATA, &[]));
        }
        let (rows, optimize, everything) = self.with(|view| {
            (
                view.encoder.layout.rows,
                view.encoder.plan.optimize,
                0..view.encoder.plan.frame.component_count,
            )
        })?;
        while let Some(row) =
            self.with(|view| view.encoder.wanted_row())?.filter(|_| has_coefficients)
        {
            self.report_row(0, 0, row, rows)?;
            self.fetch_blocks(everything.clone(), row)?;
            self.attempt(|view| view.encoder.take_blocks())?;
        }
        while let Some(Replay { scan, row, needs_blocks }) =
            self.with(|view| view.encoder.next_replay())?
        {
            // The first pass has gathered the statistics of every scan. Monitors expect a pass each.
            if optimize && scan > 0 && row == 0 {
                (0..rows).try_for_each(|row| self.report_row(scan, 2 * scan, row, rows))?;
            }
            if optimize || scan > 0 || has_coefficients {
                self.report_row(scan, if optimize { 2 * scan + 1 } else { scan }, row, rows)?;
            }
            if needs_blocks {
                self.fetch_blocks(
                    self.with(|view| ScanSpec::members(&view.encoder.plan.script[scan]))?,
                    row,
                )?;
            }
            if row == 0 {
                self.write_headers(Encoder::start_scan)?;
            }
            self.attempt(|view| view.encoder.replay())?;
            self.forbid_suspension(self.drain()?)?;
        }
        // SAFETY: the rule of the type.
        unsafe {
            callback::term_destination(self.cinfo);
            object::jpeg_abort_compress(self.cinfo);
        }
        Ok(())
    }

    fn report_row(self, scan: usize, pass: usize, row: usize, rows: usize) -> Outcome<()> {
        if row == 0 {
            self.with(|view| view.announce_pass(scan, pass))?;
        }
        self.progress(row, rows)
    }

    /// Gives the encoder row `row` of the client's arrays.
    fn fetch_blocks(self, components: impl Iterator<Item = usize>, row: usize) -> Outcome<()> {
        for component in components {
            let (arrays, region) =
                self.with(|view| (view.arrays, view.encoder.layout.regions()[component]))?;
            // SAFETY: the client gave an array for each component; the rule of the type.
            let lines = unsafe {
                let array = if arrays.is_null() { null_mut() } else { *arrays.add(component) };
                if memory::block_shape(array)
                    .is_none_or(|shape| (shape.blocks_per_row as usize) < region.units_wide)
                {
                    return Err(self.fail(JERR_BAD_VIRTUAL_ACCESS, &[]));
                }
                callback::access_virt_barray(
                    self.cinfo,
                    array,
                    (row * region.down) as JDIMENSION,
                    region.down as JDIMENSION,
                    false,
                )?
            };
            self.with(|view| {
                for line in 0..region.lines_in(row) {
                    // SAFETY: the access gave this many lines, and the array is this wide.
                    let blocks: &[Block] =
                        unsafe { std::slice::from_raw_parts(*lines.add(line), region.units_wide) };
                    view.encoder.put_blocks(component, line, blocks);
                }
            })?;
        }
        Ok(())
    }
}

impl View<'_> {
    fn start_file(&mut self) {
        let (info, out) = (&*self.info, &mut self.encoder.out);
        out.marker(SOI);
        if info.write_JFIF_header != FALSE {
            let (version, density) = (
                [info.JFIF_major_version, info.JFIF_minor_version],
                [info.X_density, info.Y_density],
            );
            headers::jfif(out, JfifFields { version, unit: info.density_unit, density });
        }
        if info.write_Adobe_marker != FALSE {
            headers::adobe(out, translate::color_space(info.jpeg_color_space));
        }
    }

    fn announce_pass(&mut self, scan: usize, pass: usize) {
        self.publish_scan(scan);
        let total = self.encoder.plan.script.len() * (1 + usize::from(self.encoder.plan.optimize));
        // SAFETY: a live object's progress monitor is null or valid.
        if let Some(monitor) = unsafe { self.info.progress.as_mut() } {
            (monitor.completed_passes, monitor.total_passes) = (pass as c_int, total as c_int);
        }
    }
}

/// Starts an image with the current parameters, and writes the start of the file. Without
/// `write_all_tables`, tables whose `sent_table` is set are left out.
///
/// # Safety
/// `cinfo` is a live object with a destination.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_start_compress(
    cinfo: j_compress_ptr,
    write_all_tables: boolean,
) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), |handle| handle.start(write_all_tables != FALSE, None)) }
}

/// In place of `jpeg_start_compress`, starts an image of quantised coefficients. They are read by
/// `jpeg_finish_compress`, and arrays requested from this object are realised here.
///
/// # Safety
/// `cinfo` is a live object with a destination. `coef_arrays` has a virtual array for each
/// component, and both last until the image is finished.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_coefficients(
    cinfo: j_compress_ptr,
    coef_arrays: *mut jvirt_barray_ptr,
) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), |handle| handle.start(true, Some(coef_arrays))) }
}

/// Writes the rest of the file and frees the image's memory; the object can then write another.
/// The destination must not suspend here.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_finish_compress(cinfo: j_compress_ptr) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), Handle::finish) }
}
