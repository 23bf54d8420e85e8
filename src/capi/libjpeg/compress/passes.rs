//! Starting an image, and the passes that finish it.

use std::ffi::c_int;

use super::converter;
use super::state::{Arrays, Compact, Job, Stage, State, View};
use crate::buffer::{Boxed, Spares};
use crate::capi::environment;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::fields::huffman_slots;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Compressor, Enter, Outcome};
use crate::capi::libjpeg::translate;
use crate::dsp::DctMethod;
use crate::jpeg::encode::{Encoder, Input, Open, Plan, Replay, headers};
use crate::jpeg::frame::{Frame, JfifFields};
use crate::jpeg::marker::SOI;
use crate::jpeg::{Error, Process};

impl Compressor {
    /// Starts an image of samples, or with `arrays` one of coefficients.
    fn start(&mut self, write_all_tables: bool, arrays: Option<Arrays>) -> Outcome<()> {
        self.between_images(|view| {
            // The client may have left an image without an abort.
            view.own.job = None;
            view.private.next_generation();
            if write_all_tables || view.own.has_replaced_tables {
                view.info.suppress_tables(FALSE);
            }
            Ok(())
        })?;
        self.reset_error_mgr()?;
        self.init_destination()?;
        let process = self.settle_process()?;
        let (stage, converts) =
            self.with_state(|view| view.make_job(process, arrays, write_all_tables))?;
        let (held_bytes, skips_softening) = self.with(|view| {
            view.publish_frame();
            let encoder = &view.own.encoder;
            (encoder.held_bytes(), view.info.smoothing_factor != 0 && encoder.skips_softening())
        })?;
        if converts {
            self.start_converter()?;
        }
        if skips_softening {
            self.trace(0, JTRC_SMOOTH_NOTIMPL, &[])?;
        }
        self.with_private(|private| private.charge(held_bytes.try_into().unwrap_or(usize::MAX)))?;
        self.realize_virt_arrays()?;
        self.with(|view| view.start_file())?;
        self.flush()?;
        self.with(|view| {
            (view.own.stage, view.info.global_state, view.info.next_scanline) =
                (stage, stage as c_int, 0);
            if arrays.is_none() {
                view.announce_pass(0, 0);
            }
        })
    }

    /// Lossless coding takes the samples as they are, whatever the parameters say.
    fn settle_process(&mut self) -> Outcome<Process> {
        let process = self.with_state(|view| {
            let process = view.process();
            view.own.lossless = process == Process::Lossless;
            Ok(process)
        })?;
        if process == Process::Lossless {
            self.default_colorspace()?;
            self.with_fields(|info| {
                (info.raw_data_in, info.smoothing_factor) = (FALSE, 0);
                for component in info.components() {
                    (component.h_samp_factor, component.v_samp_factor) = (1, 1);
                }
            })?;
        }
        Ok(process)
    }

    /// Runs a step that may write tables, and sends its bytes.
    pub(super) fn write_headers(
        &mut self,
        step: fn(&mut Encoder) -> Result<(), Error>,
    ) -> Outcome<()> {
        let (too_coarse, optimize, is_compact) = self.attempt(|view| {
            let encoder = &mut *view.own.encoder;
            encoder.headers.sent = view.info.sent();
            step(encoder)?;
            Ok((
                std::mem::take(&mut encoder.headers.too_coarse_for_baseline),
                encoder.plan.optimize,
                encoder.is_compact,
            ))
        })?;
        if too_coarse {
            self.trace(0, JTRC_16BIT_TABLES, &[])?;
        }
        // The tables of a compact file are not the object's, so a later image cannot rely on them.
        if !is_compact {
            if optimize {
                self.publish_optimal_tables()?;
            }
            self.with(|view| view.info.mark_sent(view.own.encoder.headers.sent))?;
        }
        self.flush()
    }

    /// libjpeg leaves the tables that it made in the object, where the next image finds them.
    fn publish_optimal_tables(&mut self) -> Outcome<()> {
        for (class, number) in huffman_slots() {
            if let Some(table) =
                self.with(|view| view.own.encoder.plan.tables.huffman[class][number])?
            {
                self.store_huffman_table((class, number), &table)?;
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Outcome<()> {
        let (has_coefficients, rows, optimize, components) = self.attempt(|view| {
            let has_coefficients = view.stage()? == Stage::Coefficients;
            let is_whole = has_coefficients || view.info.next_scanline >= view.info.image_height;
            Message::plain(JERR_TOO_LITTLE_DATA).unless(is_whole)?;
            let Encoder { layout, plan, .. } = &*view.own.encoder;
            Ok((has_coefficients, layout.rows, plan.optimize, plan.frame.component_count))
        })?;
        while let Some(row) =
            self.with(|view| view.own.encoder.wanted_row())?.filter(|_| has_coefficients)
        {
            self.report_row(0, 0, row, rows)?;
            self.fetch_blocks(0..components, row)?;
            self.attempt(|view| Ok(view.own.encoder.take_blocks()?))?;
        }
        while let Some(Replay { scan, row, needs_blocks }) =
            self.with(|view| view.own.encoder.next_replay())?
        {
            // The first pass has gathered the statistics of every scan. Monitors expect a pass each.
            if optimize && scan > 0 && row == 0 {
                (0..rows).try_for_each(|row| self.report_row(scan, 2 * scan, row, rows))?;
            }
            if optimize || scan > 0 || has_coefficients {
                self.report_row(scan, if optimize { 2 * scan + 1 } else { scan }, row, rows)?;
            }
            if needs_blocks {
                let scan = self.with(|view| view.own.encoder.plan.script[scan])?;
                self.fetch_blocks(scan.members(), row)?;
            }
            if row == 0 {
                self.write_headers(Encoder::start_scan)?;
            }
            self.attempt(|view| Ok(view.own.encoder.replay()?))?;
            self.flush()?;
        }
        self.term_destination();
        self.abort();
        Ok(())
    }

    fn report_row(&mut self, scan: usize, pass: usize, row: usize, rows: usize) -> Outcome<()> {
        if row == 0 {
            self.with(|view| view.announce_pass(scan, pass))?;
        }
        self.progress(row, rows)
    }
}

impl View<'_, State> {
    /// Gives the stage that takes the image's data, and whether the program converts its pixels.
    fn make_job(
        &mut self,
        process: Process,
        arrays: Option<Arrays>,
        stands_alone: bool,
    ) -> Result<(Stage, bool), Message> {
        Message::plain(JERR_NOTIMPL).unless(process != Process::Lossless || arrays.is_none())?;
        let (frame, script) = self.frame_and_script(process)?;
        let Frame { width, height, precision, .. } = frame;
        if arrays.is_none() && self.info.input_components <= 0 {
            return Err(Error::EmptyImage { width, height, components: 0 }.into());
        }
        let stage = match (arrays, self.info.raw_data_in) {
            (Some(_), _) => Stage::Coefficients,
            (None, FALSE) => Stage::Scanning,
            (None, _) => Stage::Raw,
        };
        let converts = stage == Stage::Scanning && precision <= 8 && converter::is_defined();
        let input = match stage {
            Stage::Coefficients => Input::Coefficients,
            Stage::Raw => Input::Planes,
            _ => Input::Pixels(self.pixels(converts)?),
        };
        let method = match stage {
            Stage::Coefficients => DctMethod::Accurate,
            _ => translate::dct_method(self.info.dct_method)
                .ok_or(Message::plain(JERR_NOT_COMPILED))?,
        };
        let plan = self.info.plan(frame, script, method, self.own.threads)?;
        let encoder = match self.left_open(&plan, stands_alone) {
            Some(open) => Encoder::compact(plan, input, open, Spares::default())?,
            None => Encoder::new(plan, input)?,
        };
        self.own.has_replaced_tables = encoder.is_compact;
        self.own.job = Some(Job {
            encoder: Boxed::new(|| encoder)?,
            stage: Stage::Start,
            sample_family: translate::sample_family(precision),
            has_data: false,
            held_back: 0,
            arrays,
            converted: None,
        });
        Ok((stage, converts))
    }

    /// What a compact file may choose. None if the image is to be written as usual.
    fn left_open(&mut self, plan: &Plan, stands_alone: bool) -> Option<Open> {
        let by_default = || if environment::wants_compact() { Compact::On } else { Compact::Off };
        let compact =
            Some(self.own.compact.unwrap_or_else(by_default)).filter(|&it| it != Compact::Off)?;
        // The reader of an abbreviated stream has its tables from elsewhere.
        let sent = self.info.sent();
        let has_sent = sent.quant.iter().chain(sent.huffman.as_flattened()).any(|&is_sent| is_sent);
        // A stream that need not stand alone is part of a TIFF file or the like, which fixes its shape.
        (!has_sent).then_some(Open {
            steps: true,
            sampling: stands_alone && compact == Compact::AnySampling,
            scans: stands_alone && (self.info.scan_info.is_null() || plan.script.len() > 1),
        })
    }
}

impl View<'_> {
    fn start_file(&mut self) {
        let (info, out) = (&**self.info, &mut self.own.encoder.out);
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
        let plan = &self.own.encoder.plan;
        let total = plan.script.len() * (1 + usize::from(plan.optimize));
        if let Some(monitor) = self.info.monitor() {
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
    cinfo.enter(|object| object.start(write_all_tables != FALSE, None))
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
    // SAFETY: the caller keeps the arrays until the image is finished, and the job goes with that.
    let arrays = unsafe { Arrays::new(coef_arrays) };
    cinfo.enter(|object| object.start(true, Some(arrays)))
}

/// Writes the rest of the file and frees the image's memory; the object can then write another.
/// The destination must not suspend here.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_finish_compress(cinfo: j_compress_ptr) {
    cinfo.enter(Compressor::finish)
}
