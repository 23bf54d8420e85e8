//! Taking rows: of pixels, or of the components' own samples.

use super::state::{Stage, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Compressor, Enter, Outcome};
use crate::capi::libjpeg::rows::{Planes, Rows, plane_shapes};
use crate::dsp::Sample;
use crate::jpeg::encode::Encoder;

impl Compressor {
    /// The checks before any rows are taken. Gives how many the image still has.
    #[inline(always)]
    fn begin_writing(&mut self, family: u8, stage: Stage) -> Outcome<JDIMENSION> {
        let (scanline, height, has_data) = self.attempt(|view| {
            if view.own.sample_family != family {
                return Err(Message::new(JERR_BAD_PRECISION, &[view.info.data_precision]));
            }
            let is_in_turn = view.stage()? == stage;
            view.info.require(is_in_turn)?;
            Ok((view.info.next_scanline, view.info.image_height, view.own.has_data))
        })?;
        if scanline >= height {
            self.warn(Message::plain(JWRN_TOO_MUCH_DATA))?;
            return Ok(0);
        }
        self.progress(scanline as usize, height as usize)?;
        if !has_data {
            self.write_headers(Encoder::start_data)?;
            self.with(|view| view.own.has_data = true)?;
        }
        Ok(height - scanline)
    }

    /// Has `take` give the encoder `count` rows, unless it has them already, and sends the bytes.
    /// False if the destination suspends.
    #[inline]
    fn offer(
        &mut self,
        count: JDIMENSION,
        take: impl FnOnce(&mut View) -> Result<(), Message>,
    ) -> Outcome<bool> {
        self.attempt(|view| {
            if view.own.held_back == 0 {
                take(view)?;
                view.own.held_back = count;
            }
            Ok(())
        })?;
        if !self.drain()? {
            return Ok(false);
        }
        self.with(|view| {
            (view.own.held_back, view.info.next_scanline) =
                (0, view.info.next_scanline.saturating_add(count));
            true
        })
    }

    /// Takes a single row in one visit to the object, if no callback is due before it. False if there
    /// is more to do, which [`Compressor::write_scanlines`] does.
    #[inline(always)]
    fn write_plain_row<T: Sample>(&mut self, family: u8, rows: &Rows<T>) -> Outcome<bool> {
        self.attempt(|View { info, own, .. }| {
            let is_plain = rows.count() == 1
                && (own.sample_family, own.stage, own.held_back) == (family, Stage::Scanning, 0)
                && (own.has_data && own.converted.is_none() && info.progress.is_null())
                && (info.global_state == CSTATE_SCANNING && info.next_scanline < info.image_height);
            if !is_plain {
                return Ok(false);
            }
            let encoder = &mut *own.encoder;
            encoder.write_row(rows.get(0, encoder.row_len())?)?;
            let is_done = encoder.out.is_empty();
            own.held_back = (!is_done).into();
            info.next_scanline += JDIMENSION::from(is_done);
            Ok(is_done)
        })
    }

    #[inline(never)]
    fn write_scanlines<T: Sample>(&mut self, family: u8, rows: Rows<T>) -> Outcome<JDIMENSION> {
        let count = rows.count().min(self.begin_writing(family, Stage::Scanning)? as usize);
        for index in 0..count {
            if self.with(|view| view.own.converted.is_some())? {
                self.convert_row(&rows, index)?;
            }
            let take = |view: &mut View| match view.own.converted {
                Some(planes) => view.write_converted_row(planes),
                None => {
                    let encoder = &mut view.own.encoder;
                    let row = rows.get(index, encoder.row_len())?;
                    Ok(encoder.write_row(row)?)
                }
            };
            if !self.offer(1, take)? {
                return Ok(index as JDIMENSION);
            }
        }
        Ok(count as JDIMENSION)
    }

    fn write_raw_data<T: Sample>(
        &mut self,
        family: u8,
        mut planes: Planes<T>,
        count: JDIMENSION,
    ) -> Outcome<JDIMENSION> {
        let lines = self.attempt(|view| {
            Message::plain(JERR_NOTIMPL).unless(!view.own.encoder.plan.frame.is_lossless())?;
            Ok((DCTSIZE * view.own.encoder.layout.down) as JDIMENSION)
        })?;
        if self.begin_writing(family, Stage::Raw)? == 0 {
            return Ok(0);
        }
        if count < lines {
            return Err(self.fail(Message::BUFFER));
        }
        let take = |view: &mut View| {
            let encoder = &mut view.own.encoder;
            for component in 0..encoder.plan.frame.component_count {
                let (rows, mut index) = (planes.rows(component)?, 0);
                while let Some(line) = encoder.plane_line::<T>(component, index) {
                    line.copy_from_slice(rows.get(index, line.len())?);
                    index += 1;
                }
            }
            Ok(encoder.take_planes::<T>()?)
        };
        Ok(if self.offer(lines, take)? { lines } else { 0 })
    }
}

/// # Safety
/// As for `jpeg_write_scanlines`.
#[inline(always)]
unsafe fn write_scanlines<T: Sample>(
    cinfo: j_compress_ptr,
    family: u8,
    scanlines: *mut *mut T,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    cinfo.enter(|object| {
        let width = object.with_fields(|info| {
            (info.image_width as usize).saturating_mul(info.input_components.max(0) as usize)
        })?;
        // SAFETY: the width comes from the fields by which the client sizes its rows. If it has
        // raised them since the start, no more than the encoder's own width is read.
        let rows = unsafe { Rows::new(scanlines, num_lines as usize, width) };
        if object.write_plain_row(family, &rows)? {
            Ok(1)
        } else {
            object.write_scanlines(family, rows)
        }
    })
}

/// # Safety
/// As for `jpeg_write_raw_data`.
unsafe fn write_raw_data<T: Sample>(
    cinfo: j_compress_ptr,
    family: u8,
    data: *mut *mut *mut T,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    cinfo.enter(|object| {
        let shapes = object.with_fields(|info| plane_shapes(info.components()))?;
        // SAFETY: the shapes come from the fields by which the client sizes its planes.
        object.write_raw_data(family, unsafe { Planes::new(data, shapes) }, num_lines)
    })
}

/// Writes `num_lines` rows of 2 to 8 bits a sample, and returns how many it took. Fewer means that
/// the image is complete, or that the destination suspended: then offer the rest again.
///
/// # Safety
/// `cinfo` is a live object, and each of the rows holds `image_width * input_components` samples.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_scanlines(
    cinfo: j_compress_ptr,
    scanlines: JSAMPARRAY,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the rows are passed on as they came.
    unsafe { write_scanlines(cinfo, 8, scanlines, num_lines) }
}

/// `jpeg_write_scanlines` for 9 to 12 bits a sample.
///
/// # Safety
/// As for `jpeg_write_scanlines`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_write_scanlines(
    cinfo: j_compress_ptr,
    scanlines: J12SAMPARRAY,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the rows are passed on as they came, and their samples have 16 bits.
    unsafe { write_scanlines::<u16>(cinfo, 12, scanlines.cast(), num_lines) }
}

/// `jpeg_write_scanlines` for 13 to 16 bits a sample.
///
/// # Safety
/// As for `jpeg_write_scanlines`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg16_write_scanlines(
    cinfo: j_compress_ptr,
    scanlines: J16SAMPARRAY,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the rows are passed on as they came.
    unsafe { write_scanlines(cinfo, 16, scanlines, num_lines) }
}

/// With `raw_data_in`, writes one row of MCUs from each component's own samples. Returns the rows of
/// the picture that it covers, which `num_lines` must reach, or 0 if the destination suspended.
///
/// # Safety
/// `cinfo` is a live object, and `data` has each component's rows, as wide as its blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_write_raw_data(
    cinfo: j_compress_ptr,
    data: JSAMPIMAGE,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: `data` is passed on as it came.
    unsafe { write_raw_data(cinfo, 8, data, num_lines) }
}

/// `jpeg_write_raw_data` for 12 bits a sample.
///
/// # Safety
/// As for `jpeg_write_raw_data`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_write_raw_data(
    cinfo: j_compress_ptr,
    data: J12SAMPIMAGE,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: `data` is passed on as it came, and its samples have 16 bits.
    unsafe { write_raw_data::<u16>(cinfo, 12, data.cast(), num_lines) }
}
