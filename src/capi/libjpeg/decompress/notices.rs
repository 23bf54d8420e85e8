//! Passing on what the core has read: as public fields, tables, saved markers and messages.

use std::ffi::c_int;
use std::ptr::null_mut;

use bytemuck::Zeroable;

use super::state::{SavedMarker, Shown, View};
use crate::buffer;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::object::{Decompressor, Outcome};
use crate::capi::libjpeg::translate;
use crate::jpeg::Process;
use crate::jpeg::decode::Notice;
use crate::jpeg::frame::{Frame, JfifFields};
use crate::jpeg::marker::APP0;
use crate::jpeg::tables::Conditioning;

impl Decompressor {
    #[inline]
    pub(super) fn deliver_notices(&mut self) -> Outcome<()> {
        loop {
            let mut notice = None;
            self.with(|view| notice = view.decoder.stream.take_notice())?;
            let Some(notice) = &notice else { return Ok(()) };
            self.deliver(notice)?;
        }
    }

    #[inline(never)]
    fn deliver(&mut self, notice: &Notice) -> Outcome<()> {
        let int = c_int::from;
        match *notice {
            Notice::Warning(warning) => self.warn(warning)?,
            Notice::Saved => self.append_saved_marker()?,
            Notice::ImageStart => {
                self.trace(1, JTRC_SOI, &[])?;
                self.with(|view| view.publish_image_start())?;
            }
            Notice::ImageEnd => {
                self.trace(1, JTRC_EOI, &[])?;
                self.with(|view| {
                    view.info.output_scan_number =
                        view.info.output_scan_number.min(view.info.input_scan_number)
                })?;
            }
            Notice::FrameSize { marker } => {
                let size = self.with(|view| view.publish_frame_size(marker))?;
                self.trace(1, JTRC_SOF, &size)?
            }
            Notice::FrameComponents => {
                for component in self.with(|view| view.publish_components())?.components() {
                    self.trace(
                        1,
                        JTRC_SOF_COMPONENT,
                        &[component.id, component.across, component.down, component.quant_table]
                            .map(int),
                    )?;
                }
            }
            Notice::ScanStart { components } => self.trace(1, JTRC_SOS, &[int(components)])?,
            Notice::ScanComponent { index } => {
                let component =
                    self.with(|view| view.decoder.header.frame.slots[usize::from(index)])?;
                self.trace(
                    1,
                    JTRC_SOS_COMPONENT,
                    &[component.id, component.dc_table, component.ac_table].map(int),
                )?;
            }
            Notice::ScanHeader => {
                let band = self.with(|view| view.publish_scan_header())?;
                self.trace(1, JTRC_SOS_PARAMS, &band)?;
                self.with(|view| view.import_for_scan())?;
            }
            Notice::ScanData => self.with(|view| view.publish_scan_data())?,
            Notice::QuantStart(selector) => {
                self.trace(1, JTRC_DQT, &[selector & 15, selector >> 4].map(int))?
            }
            Notice::QuantTable(number) => self.publish_quant_table(number.into())?,
            Notice::HuffmanStart { selector, counts } => {
                self.trace(1, JTRC_DHT, &[int(selector)])?;
                for half in counts.as_chunks::<8>().0 {
                    self.trace(2, JTRC_HUFFBITS, &half.map(int))?;
                }
            }
            Notice::HuffmanTable { class, number } => {
                let (class, number) = (usize::from(class), usize::from(number));
                self.make_huffman_table((class, number))?;
                self.with(|view| {
                    let spec = view.decoder.header.tables.huffman[class][number].as_ref();
                    if let Some((table, spec)) = view.info.huffman_table(class, number).zip(spec) {
                        table.set(spec);
                    }
                })?;
            }
            Notice::Conditioning { selector, value } => {
                self.trace(1, JTRC_DAC, &[selector, value].map(int))?;
                self.with(|view| {
                    view.publish_conditioning(view.decoder.header.tables.conditioning)
                })?;
            }
            Notice::RestartInterval => {
                let interval = self.with(|view| view.decoder.header.restart_interval)?;
                self.trace(1, JTRC_DRI, &[interval.into()])?;
                self.with(|view| view.info.restart_interval = interval.into())?;
            }
            Notice::Jfif { length, thumbnail } => self.publish_jfif(length, thumbnail)?,
            Notice::JfifExtension { length, code } => match code {
                0x10 => self.trace(1, JTRC_THUMB_JPEG, &[length.into()])?,
                0x11 => self.trace(1, JTRC_THUMB_PALETTE, &[length.into()])?,
                0x13 => self.trace(1, JTRC_THUMB_RGB, &[length.into()])?,
                _ => self.trace(1, JTRC_JFIF_EXTENSION, &[code.into(), length.into()])?,
            },
            Notice::Adobe { version, flags, transform } => {
                self.trace(
                    1,
                    JTRC_ADOBE,
                    &[version.into(), flags[0].into(), flags[1].into(), transform.into()],
                )?;
                self.with(|view| {
                    (view.info.saw_Adobe_marker, view.info.Adobe_transform) = (TRUE, transform)
                })?;
            }
            Notice::Foreign { marker, length } => self.trace(
                1,
                if marker == APP0 { JTRC_APP0 } else { JTRC_APP14 },
                &[length.into()],
            )?,
            Notice::Other { marker, length } => {
                self.trace(1, JTRC_MISC_MARKER, &[marker.into(), length])?
            }
            Notice::Stray(marker) => self.trace(1, JTRC_PARMLESS_MARKER, &[int(marker)])?,
            Notice::Restart(number) => self.trace(3, JTRC_RST, &[int(number)])?,
            Notice::Recovery { marker, action } => {
                self.trace(4, JTRC_RECOVERY_ACTION, &[marker, action].map(int))?
            }
        }
        Ok(())
    }

    fn publish_quant_table(&mut self, number: usize) -> Outcome<()> {
        let Some(steps) = self.with(|view| view.decoder.header.tables.quant[number])? else {
            return Ok(());
        };
        self.store_quant_table(number, &steps)?;
        let verbose =
            self.with_fields(|info| info.errors().is_some_and(|err| err.trace_level >= 2))?;
        for line in steps.as_chunks::<8>().0.iter().filter(|_| verbose) {
            self.trace(2, JTRC_QUANTVALS, &line.map(c_int::from))?;
        }
        Ok(())
    }

    fn publish_jfif(&mut self, length: u16, thumbnail: [u8; 2]) -> Outcome<()> {
        let Some(fields) = self.with(|view| {
            view.decoder.header.jfif.inspect(|&fields| view.publish_jfif(TRUE, fields))
        })?
        else {
            return Ok(());
        };
        let ([major, minor], [across, down]) =
            (fields.version.map(c_int::from), fields.density.map(c_int::from));
        self.trace(1, JTRC_JFIF, &[major, minor, across, down, fields.unit.into()])?;
        let ([width, height], rest) = (thumbnail.map(c_int::from), c_int::from(length) - 14);
        if thumbnail != [0, 0] {
            self.trace(1, JTRC_JFIF_THUMBNAIL, &[width, height])?;
        }
        if rest != 3 * width * height {
            self.trace(1, JTRC_JFIF_BADTHUMBNAILSIZE, &[rest])?;
        }
        Ok(())
    }

    fn append_saved_marker(&mut self) -> Outcome<()> {
        let room = self.with(|view| view.decoder.metadata().saved.data.len())?;
        let node = self.alloc_large(JPOOL_IMAGE, size_of::<jpeg_marker_struct>() + room)?;
        self.attempt(|view| {
            let (node, saved) = (node.cast::<jpeg_marker_struct>(), &view.decoder.metadata().saved);
            let (length, last) = (room.min(saved.data.len()), view.picture.saved.last().copied());
            buffer::push(&mut view.picture.saved, SavedMarker { node, length })?;
            // SAFETY: the node has `room` bytes after it. The last one is in the image pool too, and
            // `saved` is emptied when that is freed.
            unsafe {
                let data = node.add(1).cast::<JOCTET>().as_ptr();
                data.copy_from_nonoverlapping(saved.data.as_ptr(), length);
                node.write(jpeg_marker_struct {
                    next: null_mut(),
                    marker: saved.marker,
                    original_length: saved.length.into(),
                    data_length: length as _,
                    data,
                });
                match last.filter(|_| !view.info.marker_list.is_null()) {
                    Some(mut last) => last.node.as_mut().next = node.as_ptr(),
                    None => view.info.marker_list = node.as_ptr(),
                }
            }
            Ok(())
        })
    }
}

impl View<'_> {
    fn publish_image_start(&mut self) {
        self.publish_conditioning(Conditioning::default());
        self.publish_jfif(FALSE, JfifFields { version: [1, 1], unit: 0, density: [1, 1] });
        self.shown.marker_reader.saw_SOI = TRUE;
        let info = &mut **self.info;
        (info.restart_interval, info.jpeg_color_space, info.CCIR601_sampling) =
            (0, JCS_UNKNOWN, FALSE);
        (info.saw_Adobe_marker, info.Adobe_transform) = (FALSE, 0);
    }

    fn publish_conditioning(&mut self, Conditioning { lower, upper, split }: Conditioning) {
        (self.info.arith_dc_L, self.info.arith_dc_U, self.info.arith_ac_K) = (lower, upper, split);
    }

    fn publish_jfif(&mut self, seen: boolean, fields: JfifFields) {
        let info = &mut **self.info;
        (info.saw_JFIF_marker, info.density_unit) = (seen, fields.unit);
        [info.JFIF_major_version, info.JFIF_minor_version] = fields.version;
        [info.X_density, info.Y_density] = fields.density;
    }

    /// Gives the parameters of the trace message.
    fn publish_frame_size(&mut self, marker: u8) -> [c_int; 4] {
        let (info, frame) = (&mut **self.info, &self.decoder.header.frame);
        (info.image_width, info.image_height, info.data_precision) =
            (frame.width, frame.height, frame.precision.into());
        // More components than there is room for are refused at the first scan.
        info.num_components = frame.components().len() as c_int;
        (info.progressive_mode, info.arith_code) =
            ((frame.process == Process::Progressive).into(), frame.arithmetic.into());
        self.shown.lossless = frame.is_lossless().into();
        #[cfg(feature = "abi8")]
        {
            info.is_baseline = (marker == crate::jpeg::marker::SOF0).into();
        }
        [marker.into(), frame.width as c_int, frame.height as c_int, frame.component_count as c_int]
    }

    fn publish_components(&mut self) -> Frame {
        let frame = self.decoder.header.frame;
        self.shown.components = Shown::zeroed().components;
        for ((public, component), index) in
            self.shown.components.iter_mut().zip(frame.components()).zip(0..)
        {
            (public.component_index, public.component_id, public.quant_tbl_no) =
                (index, component.id.into(), component.quant_table.into());
            (public.h_samp_factor, public.v_samp_factor) =
                (component.across.into(), component.down.into());
        }
        self.shown.marker_reader.saw_SOF = TRUE;
        self.info.comp_info = self.addresses.component(0);
        frame
    }

    /// Gives the parameters of the trace message.
    fn publish_scan_header(&mut self) -> [c_int; 4] {
        let scan = self.decoder.header.scan;
        (self.info.comps_in_scan, self.info.cur_comp_info) =
            (scan.component_count.into(), [null_mut(); _]);
        for (place, index) in scan.members().enumerate() {
            let (public, component) =
                (&mut self.shown.components[index], self.decoder.header.frame.slots[index]);
            (public.dc_tbl_no, public.ac_tbl_no) =
                (component.dc_table.into(), component.ac_table.into());
            self.info.cur_comp_info[place] = self.addresses.component(index);
        }
        let parameters = [scan.band.start, scan.band.end, scan.band.high_bit, scan.band.low_bit]
            .map(c_int::from);
        [self.info.Ss, self.info.Se, self.info.Ah, self.info.Al] = parameters;
        parameters
    }

    pub(super) fn import_size(&mut self) {
        let frame = &mut self.decoder.header.frame;
        (frame.width, frame.height) = (self.info.image_width, self.info.image_height);
    }

    /// Takes over what the client may have changed, where libjpeg reads it: as a scan starts.
    pub(super) fn import_for_scan(&mut self) {
        if !self.picture.has_header {
            self.import_size();
        }
        let (info, header) = (&**self.info, &mut self.decoder.header);
        header.restart_interval = info.restart_interval as u16;
        header.tables.conditioning =
            Conditioning { lower: info.arith_dc_L, upper: info.arith_dc_U, split: info.arith_ac_K };
        for (component, public) in header.frame.slots.iter_mut().zip(&self.shown.components) {
            [component.quant_table, component.dc_table, component.ac_table] =
                [public.quant_tbl_no, public.dc_tbl_no, public.ac_tbl_no].map(translate::byte);
        }
        self.info.import_tables(&mut header.tables);
    }

    fn publish_scan_data(&mut self) {
        let (info, scan) = (&mut **self.info, &self.decoder.header.scan);
        let Some((image, order)) =
            self.decoder.image.as_ref().and_then(|image| Some((image, image.scan_order()?)))
        else {
            return;
        };
        translate::describe_mcu(
            &mut self.shown.components,
            &image.layout,
            scan,
            order,
            &mut info.MCU_membership,
        );
        (info.MCUs_per_row, info.MCU_rows_in_scan) = (order.mcus_across as _, order.mcus_down as _);
        (info.blocks_in_MCU, info.input_iMCU_row) = (order.slots().len() as _, 0);
        for index in scan.members() {
            if let Some(steps) = image.quant[index] {
                let table = &mut self.shown.components[index].quant_table;
                if table.is_null() {
                    self.shown.quant_tables[index] = steps.into();
                    *table = self.addresses.quant_table(index);
                }
            }
            if let Some(known_bits) = &mut self.picture.known_bits {
                // SAFETY: the array is in the image pool, and `picture` is emptied when that is freed.
                let known_bits = unsafe { known_bits.as_mut() };
                known_bits[index] = image.progression.now[index].map(c_int::from);
            }
        }
    }
}
