//! Handing out the components' own samples, a row of MCUs at a time.

use super::state::{Stage, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::capi::libjpeg::rows::{Planes, plane_shapes};
use crate::dsp::Sample;
use crate::jpeg::decode::Step;

impl Decompressor {
    fn read_raw_data<T: Sample>(
        &mut self,
        family: u8,
        mut planes: Planes<T>,
        room: JDIMENSION,
    ) -> Outcome<JDIMENSION> {
        self.attempt(|view| view.check_dct_family(family))?;
        if !self.begin_reading(family, Stage::Raw)? {
            return Ok(0);
        }
        let (lines, loaded) = self.attempt(|view| {
            let output = view.picture.output.as_ref().ok_or_else(|| view.info.bad_state())?;
            let lines = output.row_height() as JDIMENSION;
            Message::BUFFER.unless(room >= lines).map(|()| (lines, output.rows_loaded()))
        })?;
        if self.drive(|view, input| view.load_row::<T>(loaded, input))?.is_none() {
            return Ok(0);
        }
        self.attempt(|view| {
            view.copy_raw_lines(&mut planes)?;
            view.info.output_scanline = view.info.output_scanline.saturating_add(lines);
            Ok(lines)
        })
    }
}

impl View<'_> {
    /// Loads row `row` of MCUs, unless an earlier attempt has.
    fn load_row<T: Sample>(&mut self, row: usize, input: &mut &[u8]) -> Step {
        let scan = self.shown_scan();
        let output = self.picture.output.as_mut().filter(|output| output.rows_loaded() == row);
        output.map_or(Ok(()), |output| self.decoder.load_row::<T>(output, scan, input))
    }

    fn copy_raw_lines<T: Sample>(&self, planes: &mut Planes<T>) -> Result<(), Message> {
        let Some(output) = &self.picture.output else { return Ok(()) };
        let is_needed = |&index: &usize| self.shown.components[index].component_needed != FALSE;
        for component in (0..output.components_read()).filter(is_needed) {
            let mut rows = planes.rows(component)?;
            for (line, index) in
                (0..).map_while(|index| output.raw_line::<T>(component, index)).zip(0..)
            {
                // The client may have narrowed the component, and sized its rows by that.
                let len = line.len().min(rows.width());
                rows.get_mut(index, len)?.copy_from_slice(&line[..len]);
            }
        }
        Ok(())
    }
}

/// # Safety
/// As for `jpeg_read_raw_data`.
unsafe fn read_raw_data<T: Sample>(
    cinfo: j_decompress_ptr,
    family: u8,
    data: *mut *mut *mut T,
    max_lines: JDIMENSION,
) -> JDIMENSION {
    cinfo.enter(|object| {
        let shapes = object.with_fields(|info| plane_shapes(info.components()))?;
        // SAFETY: the shapes come from the fields by which the client sizes its planes.
        object.read_raw_data(family, unsafe { Planes::new(data, shapes) }, max_lines)
    })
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
    // SAFETY: `data` is passed on as it came.
    unsafe { read_raw_data(cinfo, 8, data, max_lines) }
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
    // SAFETY: `data` is passed on as it came, and its samples have 16 bits.
    unsafe { read_raw_data::<u16>(cinfo, 12, data.cast(), max_lines) }
}
