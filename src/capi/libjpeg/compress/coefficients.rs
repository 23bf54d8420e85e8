//! Reading the client's virtual arrays of coefficients.

use std::ptr::NonNull;

use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::call;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Compressor, Failed, Outcome};
use crate::capi::libjpeg::private::{Element, VirtualArray};
use crate::capi::libjpeg::rows::Rows;

impl Compressor {
    /// Gives the encoder row `row` of MCUs of those components.
    pub(super) fn fetch_blocks(
        &mut self,
        components: impl Iterator<Item = usize>,
        row: usize,
    ) -> Outcome<()> {
        for component in components {
            let (array, region) = self.attempt(|view| {
                let region = view.own.encoder.layout.regions()[component];
                // SAFETY: the image has this component's region. A handle is opaque, so one that is
                // not null came from a manager of ours.
                let (array, shape) = unsafe {
                    let array = view
                        .own
                        .arrays
                        .map_or(std::ptr::null_mut(), |arrays| arrays.get(component));
                    (array, array.cast::<VirtualArray>().as_ref().map(|array| array.shape))
                };
                let fits = shape.is_some_and(|it| {
                    it.element == Element::Block && it.width as usize >= region.units_wide
                });
                Message::plain(JERR_BAD_VIRTUAL_ACCESS).unless(fits).map(|()| (array, region))
            })?;
            let (first, count) = ((row * region.down) as JDIMENSION, region.down as JDIMENSION);
            let called = call!(self, self.memory(), access_virt_barray(array, first, count, FALSE));
            let lines = NonNull::new(self.needed(called)?).ok_or(Failed)?;
            // SAFETY: the access gave this many lines, and the array is this wide.
            let lines = unsafe { Rows::new(lines.as_ptr(), region.down, region.units_wide) };
            self.attempt(|view| {
                (0..region.lines_in(row)).try_for_each(|line| {
                    let blocks = lines.get(line, region.units_wide);
                    blocks.map(|blocks| view.own.encoder.put_blocks(component, line, blocks))
                })
            })?;
        }
        Ok(())
    }
}
