//! Handing out the components' own samples, a row of MCUs at a time.

use super::{Handle, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::Outcome;
use crate::dsp::Sample;
use crate::jpeg::decode::Step;

impl Handle {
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
}

impl View<'_> {
    /// Loads row `row` of MCUs, unless an earlier attempt has.
    fn load_row<T: Sample>(&mut self, row: usize, input: &mut &[u8]) -> Step {
        let scan = self.shown_scan();
        let output = self.picture.output.as_mut().filter(|output| output.rows_loaded() == row);
        output.map_or(Ok(()), |output| self.decoder.load_row::<T>(output, scan, input))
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
