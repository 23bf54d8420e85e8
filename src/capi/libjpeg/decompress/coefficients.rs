//! The image's blocks as virtual arrays. The core owns them, and the arrays point into its store.

use super::state::{Stage, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Decompressor, Enter, Outcome};
use crate::capi::libjpeg::private::{Element, Shape, VirtualArray};

impl Decompressor {
    fn read_coefficients(&mut self) -> Outcome<*mut jvirt_barray_ptr> {
        let mut stage = self.attempt(|view| view.refuse_lossless().and_then(|()| view.stage()))?;
        if stage == Stage::Ready {
            self.attempt(|view| {
                view.info.buffered_image = TRUE;
                view.import_size();
                view.decoder.header.frame.check()?;
                // The client walks the arrays by these fields, and may have changed the image's size.
                view.publish_layout();
                Ok(())
            })?;
            self.start_image()?;
            self.with(|view| view.announce_input_pass(1))?;
            stage = self.set_stage(Stage::ReadingCoefficients)?;
        }
        if stage == Stage::ReadingCoefficients {
            if !self.consume_all()? {
                return Ok(std::ptr::null_mut());
            }
            self.set_stage(Stage::Stopping)?;
        }
        self.attempt(|view| view.lend_arrays())
    }
}

impl View<'_> {
    fn lend_arrays(&mut self) -> Result<*mut jvirt_barray_ptr, Message> {
        self.require(&[Stage::Stopping, Stage::BetweenPasses])?;
        let image = self.decoder.image.as_mut().filter(|_| self.info.buffered_image != FALSE);
        let whole = image.and_then(|image| Some((image.layout, image.whole()?)));
        let (layout, store) = whole.ok_or_else(|| self.info.bad_state())?;
        // The store never moves, and from now on lasts as long as the image pool.
        let blocks = store.reach(layout.rows).as_mut_ptr().cast::<JBLOCK>();
        self.picture.has_lent_arrays = true;
        for (array, region) in self.shown.arrays.iter_mut().zip(layout.regions()) {
            let lines = layout.rows * region.down;
            let table = self.private.keep(JPOOL_IMAGE, lines, |y| {
                let start = y / region.down * layout.row_units + y % region.down * region.stride;
                blocks.wrapping_add(start + region.offset).cast()
            })?;
            let (width, rows) = (region.stride as JDIMENSION, lines as JDIMENSION);
            let shape = Shape { element: Element::Block, width, rows, max_access: rows };
            let kept = self.private.keep(JPOOL_IMAGE, 1, |_| VirtualArray::over(shape, table))?;
            *array = kept.as_ptr().cast();
        }
        Ok(self.addresses.arrays())
    }
}

/// In place of `jpeg_start_decompress`, reads the whole image's quantised coefficients, and returns
/// a virtual array for each component. They last until `jpeg_finish_decompress`. NULL if the source
/// suspends: call again. Between passes of buffered-image mode it gives the coefficients so far.
///
/// # Safety
/// `cinfo` is a live object that has read a header.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_read_coefficients(
    cinfo: j_decompress_ptr,
) -> *mut jvirt_barray_ptr {
    cinfo.enter(Decompressor::read_coefficients)
}
