//! Handing out rows: of pixels, cropped or skipped, or of the components' own samples.

use std::ffi::c_int;

use super::{Handle, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::Outcome;
use crate::dsp::Sample;
use crate::jpeg::decode::Step;

/// Where the client's rows stand.
#[derive(Clone, Copy)]
struct Position {
    scanline: JDIMENSION,
    height: JDIMENSION,
}

impl Handle {
    /// Checks that the image's samples are those of the functions for `family` bits.
    #[inline]
    fn check_family(self, family: u8) -> Outcome<Position> {
        let (own, precision, position) = self.peek(|view| {
            let position =
                Position { scanline: view.info.output_scanline, height: view.info.output_height };
            (view.picture.sample_family, view.info.data_precision, position)
        });
        match own {
            0 => self.require(false).map(|()| position),
            _ if own != family => Err(self.fail(JERR_BAD_PRECISION, &[precision])),
            _ => Ok(position),
        }
    }

    /// The checks before any rows are read. False if none are left.
    #[inline]
    fn begin_reading(self, family: u8, state: c_int) -> Outcome<bool> {
        let Position { scanline, height } = self.check_family(family)?;
        self.require(self.state() == state)?;
        if scanline >= height {
            self.trace(-1, JWRN_TOO_MUCH_DATA, &[])?;
            return Ok(false);
        }
        self.progress(scanline, height)?;
        Ok(true)
    }

    /// Decodes as far as the next row of pixels needs. False if the source suspends or none is left.
    #[inline]
    pub(super) fn prepare<T: Sample>(self) -> Outcome<bool> {
        let is_ready = || self.peek(|view| view.rows_ready() > 0);
        Ok(is_ready() || self.drive(View::prepare::<T>)?.is_some() && is_ready())
    }

    /// `rows` is null or has `wanted` pointers, each null or to a row of the output's width.
    unsafe fn read_scanlines<T: Sample>(
        self,
        family: u8,
        rows: *mut *mut T,
        wanted: JDIMENSION,
    ) -> Outcome<JDIMENSION> {
        let mut done = 0;
        let mut more = self.begin_reading(family, DSTATE_SCANNING)? && wanted > 0;
        while more && self.prepare::<T>()? {
            // The result stays outside the closure's own, which is slow to pass through `catch_unwind`.
            let mut written = None;
            // SAFETY: the caller's promise.
            self.with(|view| written = unsafe { view.write_group(rows, done, wanted as usize) })?;
            let (count, postponed) = written.ok_or_else(|| self.fail(JERR_BUFFER_SIZE, &[]))?;
            done += count;
            // libjpeg gives one group of rows a call, and the next with one that had to wait.
            more = postponed && done < wanted as usize;
        }
        Ok(done as JDIMENSION)
    }

    /// `planes` is null or has each needed component's rows, as wide as its blocks.
    unsafe fn read_raw_data<T: Sample>(
        self,
        family: u8,
        planes: *mut *mut *mut T,
        room: JDIMENSION,
    ) -> Outcome<JDIMENSION> {
        self.check_dct_family(family)?;
        if !self.begin_reading(family, DSTATE_RAW_OK)? {
            return Ok(0);
        }
        // The client can write `global_state`, and rows of pixels would not fit its planes.
        self.require(self.with(|view| view.picture.is_raw)?)?;
        let (lines, loaded) = self.with(|view| {
            view.picture
                .output
                .as_ref()
                .map_or((0, 0), |output| (output.row_height(), output.rows_loaded()))
        })?;
        if (room as usize) < lines {
            return Err(self.fail(JERR_BUFFER_SIZE, &[]));
        }
        if self.drive(|view, input| view.load_row::<T>(loaded, input))?.is_none() {
            return Ok(0);
        }
        // SAFETY: the caller's promise.
        self.with(|view| unsafe { view.copy_raw_lines(planes) })?
            .ok_or_else(|| self.fail(JERR_BUFFER_SIZE, &[]))?;
        self.with(|view| {
            view.info.output_scanline =
                view.info.output_scanline.saturating_add(lines as JDIMENSION)
        })?;
        Ok(lines as JDIMENSION)
    }

    /// [`Handle::check_family`], for the calls that only the DCT processes have.
    fn check_dct_family(self, family: u8) -> Outcome<Position> {
        let (position, precision) =
            (self.check_family(family)?, self.with(|view| view.info.data_precision)?);
        if precision != family.into() {
            return Err(self.fail(JERR_BAD_PRECISION, &[precision]));
        }
        self.refuse_lossless().map(|()| position)
    }

    pub(super) fn refuse_lossless(self) -> Outcome<()> {
        if self.with(|view| view.master.lossless != FALSE)? {
            Err(self.fail(JERR_NOTIMPL, &[]))
        } else {
            Ok(())
        }
    }

    fn skip_scanlines<T: Sample>(self, family: u8, wanted: JDIMENSION) -> Outcome<JDIMENSION> {
        let Position { scanline, height } = self.check_dct_family(family)?;
        if self.with(|view| {
            view.info.quantize_colors != FALSE && view.info.two_pass_quantize != FALSE
        })? {
            return Err(self.fail(JERR_NOTIMPL, &[]));
        }
        self.require(self.state() == DSTATE_SCANNING)?;
        let count = wanted.min(height.saturating_sub(scanline));
        let reaches_end = scanline + count >= height;
        self.with(|view| {
            view.info.output_scanline = scanline + count;
            if let Some(output) = &mut view.picture.output {
                output.skip(count as usize);
            }
            if reaches_end && view.info.buffered_image == FALSE {
                view.decoder.abandon();
            }
        })?;
        // Where the source suspends, the next read catches up.
        if !reaches_end {
            self.drive(View::catch_up::<T>)?;
        }
        Ok(count)
    }

    /// `left` and `width` are null or valid.
    unsafe fn crop_scanline(
        self,
        family: u8,
        left: *mut JDIMENSION,
        width: *mut JDIMENSION,
    ) -> Outcome<()> {
        let Position { scanline, .. } = self.check_dct_family(family)?;
        self.require(matches!(self.state(), DSTATE_SCANNING | DSTATE_BUFIMAGE) && scanline == 0)?;
        if left.is_null() || width.is_null() {
            return Err(self.fail(JERR_BAD_CROP_SPEC, &[]));
        }
        // SAFETY: the caller's promise.
        let (start, count) = unsafe { (*left as usize, *width as usize) };
        let (start, count) = self
            .with(|view| view.crop(start, count))?
            .ok_or_else(|| self.fail(JERR_WIDTH_OVERFLOW, &[]))?;
        // SAFETY: the caller's promise.
        unsafe { (*left, *width) = (start as JDIMENSION, count as JDIMENSION) };
        Ok(())
    }
}

impl View<'_> {
    #[inline]
    fn rows_ready(&self) -> usize {
        let stored = self.picture.palette.as_ref().and_then(|palette| palette.stored_rows_ready());
        stored.or(self.picture.output.as_ref().map(|output| output.rows_ready())).unwrap_or(0)
    }

    fn shown_scan(&self) -> u32 {
        self.info.output_scan_number.max(0) as u32
    }

    fn prepare<T: Sample>(view: &mut View, input: &mut &[u8]) -> Step {
        let scan = view.shown_scan();
        view.picture
            .output
            .as_mut()
            .map_or(Ok(()), |output| view.decoder.prepare::<T>(output, scan, input))
    }

    /// Passes the rows of MCUs that lie wholly above the next row of pixels.
    fn catch_up<T: Sample>(view: &mut View, input: &mut &[u8]) -> Step {
        let scan = view.shown_scan();
        while let Some(output) = view.picture.output.as_mut().filter(|output| output.is_behind()) {
            view.decoder.load_row::<T>(output, scan, input)?;
        }
        Ok(())
    }

    /// Loads row `row` of MCUs, unless an earlier attempt has.
    fn load_row<T: Sample>(&mut self, row: usize, input: &mut &[u8]) -> Step {
        let scan = self.shown_scan();
        let output = self.picture.output.as_mut().filter(|output| output.rows_loaded() == row);
        output.map_or(Ok(()), |output| self.decoder.load_row::<T>(output, scan, input))
    }

    /// Writes the ready rows of one group to `rows[first..end]`. Gives their count, and whether
    /// they had waited for the next row of MCUs; or None for a null pointer.
    #[inline]
    unsafe fn write_group<T: Sample>(
        &mut self,
        rows: *mut *mut T,
        first: usize,
        end: usize,
    ) -> Option<(usize, bool)> {
        let (Some(output), false) = (&mut self.picture.output, rows.is_null()) else { return None };
        let palette = &mut self.picture.palette;
        let stored = palette.as_ref().and_then(|palette| palette.stored_rows_ready());
        let count = if end - first == 1 {
            1
        } else {
            stored.unwrap_or(output.group_ready()).min(end - first)
        };
        let postponed = count < end - first && stored.is_none() && output.is_postponed();
        // The client may have narrowed `output_width`, and sized its rows by that.
        let width = output.geometry.width.min(self.info.output_width as usize);
        let len = if palette.is_some() { width } else { width * output.pixel_size::<T>() };
        let scanline = self.info.output_scanline as usize;
        output.start_dither(scanline - first.min(scanline), !self.picture.merged);
        for index in 0..count {
            // SAFETY: the promise of `Handle::read_scanlines`.
            let row = unsafe {
                std::ptr::slice_from_raw_parts_mut(*rows.add(first + index), len).as_mut()
            }?;
            if self.picture.merged {
                output.start_dither(scanline + index, false);
            }
            match palette {
                Some(palette) => palette.write_row(output, row),
                None => output.write_row(row),
            }
            self.info.output_scanline = self.info.output_scanline.wrapping_add(1);
        }
        Some((count, postponed))
    }

    /// None for a null pointer.
    unsafe fn copy_raw_lines<T: Sample>(&self, planes: *mut *mut *mut T) -> Option<()> {
        let (Some(output), false) = (&self.picture.output, planes.is_null()) else { return None };
        for component in (0..output.components_read())
            .filter(|&index| self.master.components[index].component_needed != FALSE)
        {
            // The client sized its rows by these fields, which it may have changed.
            let public = &self.master.components[component];
            let room = (public.width_in_blocks as usize)
                .saturating_mul(public.scaled_size().max(0) as usize);
            for (index, line) in
                (0..).map_while(|index| Some((index, output.raw_line::<T>(component, index)?)))
            {
                // SAFETY: the promise of `Handle::read_raw_data`.
                unsafe {
                    let lines = std::ptr::NonNull::new(*planes.add(component))?;
                    std::ptr::NonNull::new(lines.add(index).read())?
                        .as_ptr()
                        .copy_from_nonoverlapping(line.as_ptr(), line.len().min(room));
                }
            }
        }
        Some(())
    }

    /// Gives the crop as it came out, or None if it is not inside the picture.
    fn crop(&mut self, left: usize, width: usize) -> Option<(usize, usize)> {
        let output = self.picture.output.as_mut()?;
        if width == 0 || left.checked_add(width)? > output.geometry.width {
            return None;
        }
        if width == output.geometry.width {
            return Some((left, width));
        }
        let (left, geometry) = (output.crop(left, width), output.geometry);
        self.info.output_width = geometry.width as JDIMENSION;
        self.publish_component_sizes(&geometry);
        Some((left, geometry.width))
    }
}

/// Reads up to `max_lines` rows of 2 to 8 bits a sample, and returns how many it read: fewer is
/// normal, and 0 means that the source suspended.
///
/// # Safety
/// `cinfo` is a live object, and each of the rows holds `output_width * output_components` samples.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_read_scanlines(
    cinfo: j_decompress_ptr,
    scanlines: JSAMPARRAY,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.read_scanlines(8, scanlines, max_lines)) }
}

/// `jpeg_read_scanlines` for 9 to 12 bits a sample.
///
/// # Safety
/// As for `jpeg_read_scanlines`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_read_scanlines(
    cinfo: j_decompress_ptr,
    scanlines: J12SAMPARRAY,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe {
        Handle::enter(cinfo, 0, |handle| {
            handle.read_scanlines::<u16>(12, scanlines.cast(), max_lines)
        })
    }
}

/// `jpeg_read_scanlines` for 13 to 16 bits a sample.
///
/// # Safety
/// As for `jpeg_read_scanlines`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg16_read_scanlines(
    cinfo: j_decompress_ptr,
    scanlines: J16SAMPARRAY,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.read_scanlines(16, scanlines, max_lines)) }
}

/// With `raw_data_out`, reads one row of MCUs as each component's own samples. Returns the rows of
/// the picture that it covers, for which `max_lines` must allow, or 0 if the source suspended.
///
/// # Safety
/// `cinfo` is a live object, and `data` has each component's rows, as wide as its blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_read_raw_data(
    cinfo: j_decompress_ptr,
    data: JSAMPIMAGE,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.read_raw_data(8, data, max_lines)) }
}

/// `jpeg_read_raw_data` for 12 bits a sample.
///
/// # Safety
/// As for `jpeg_read_raw_data`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_read_raw_data(
    cinfo: j_decompress_ptr,
    data: J12SAMPIMAGE,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe {
        Handle::enter(cinfo, 0, |handle| handle.read_raw_data::<u16>(12, data.cast(), max_lines))
    }
}

/// Passes over `num_lines` rows, faster than reading them, and returns how many there were.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_skip_scanlines(
    cinfo: j_decompress_ptr,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.skip_scanlines::<u8>(8, num_lines)) }
}

/// `jpeg_skip_scanlines` for 12 bits a sample.
///
/// # Safety
/// `cinfo` is a live object.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_skip_scanlines(
    cinfo: j_decompress_ptr,
    num_lines: JDIMENSION,
) -> JDIMENSION {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, 0, |handle| handle.skip_scanlines::<u16>(12, num_lines)) }
}

/// Before the first row, narrows the output to `*width` pixels from `*xoffset`. It moves the left
/// edge back to the start of an MCU, and stores the crop that results there and in `output_width`.
///
/// # Safety
/// `cinfo` is a live object, and the other two point at numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_crop_scanline(
    cinfo: j_decompress_ptr,
    xoffset: *mut JDIMENSION,
    width: *mut JDIMENSION,
) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), |handle| handle.crop_scanline(8, xoffset, width)) }
}

/// `jpeg_crop_scanline` for 12 bits a sample.
///
/// # Safety
/// As for `jpeg_crop_scanline`.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg12_crop_scanline(
    cinfo: j_decompress_ptr,
    xoffset: *mut JDIMENSION,
    width: *mut JDIMENSION,
) {
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, (), |handle| handle.crop_scanline(12, xoffset, width)) }
}
