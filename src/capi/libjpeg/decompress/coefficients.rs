//! The image's blocks as virtual arrays. The core owns them, and the arrays point into its store.

use std::ptr::null_mut;

use super::Handle;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::Outcome;
use crate::capi::libjpeg::memory::{self, BlockShape};

impl Handle {
    fn read_coefficients(self) -> Outcome<*mut jvirt_barray_ptr> {
        self.refuse_lossless()?;
        if self.state() == DSTATE_READY {
            self.attempt(|view| {
                view.info.buffered_image = TRUE;
                view.import_size();
                view.decoder.header.frame.check()
            })?;
            // The client walks the arrays by these fields, and may have changed the image's size.
            self.with(|view| view.publish_layout())?;
            self.start_image()?;
            self.with(|view| view.announce_input_pass(1))?;
            self.set_state(DSTATE_RDCOEFS);
        }
        if self.state() == DSTATE_RDCOEFS {
            if !self.consume_all()? {
                return Ok(null_mut());
            }
            self.set_state(DSTATE_STOPPING);
        }
        self.require(matches!(self.state(), DSTATE_STOPPING | DSTATE_BUFIMAGE))?;
        self.lend_arrays()?;
        // SAFETY: this only computes an address inside the master.
        Ok(unsafe { &raw mut (*self.master).arrays }.cast())
    }

    fn lend_arrays(self) -> Outcome<()> {
        let whole = self.with(|view| {
            let image =
                view.decoder.image.as_mut().filter(|_| view.info.buffered_image != FALSE)?;
            let layout = image.layout;
            Some((layout, image.whole()?.reach(layout.rows).as_mut_ptr().cast::<JBLOCK>()))
        })?;
        let Some((layout, blocks)) = whole else { return self.require(false) };
        for (index, region) in layout.regions().iter().enumerate() {
            let rows = (layout.rows * region.down) as JDIMENSION;
            let shape =
                BlockShape { blocks_per_row: region.stride as JDIMENSION, rows, max_access: rows };
            let line = |y: usize| {
                blocks.wrapping_add(
                    y / region.down * layout.row_units
                        + region.offset
                        + y % region.down * region.stride,
                )
            };
            // SAFETY: the rule of the type. The store never moves, and goes with the image pool.
            let array = unsafe { memory::lend_blocks(self.cinfo, shape, line) }?;
            self.with(|view| view.master.arrays[index] = array)?;
        }
        Ok(())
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
    // SAFETY: the caller's promise.
    unsafe { Handle::enter(cinfo, null_mut(), Handle::read_coefficients) }
}
