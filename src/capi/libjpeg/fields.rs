//! An object's public fields, and what they point at.

use std::ffi::{c_int, c_long};
use std::ops::{Deref, DerefMut};

use super::abi::*;
use super::message::Message;
use crate::jpeg::tables::{HuffmanSpec, Tables};

/// One of libjpeg's three object structs.
///
/// # Safety
/// It starts with the fields of `jpeg_common_struct`, and all zeros is a valid value of it.
pub(crate) unsafe trait ObjectStruct {}

// SAFETY: `ctest/layout.c` holds all three to libjpeg's layout. Their fields are numbers and pointers.
unsafe impl ObjectStruct for jpeg_common_struct {}
// SAFETY: as above.
unsafe impl ObjectStruct for jpeg_compress_struct {}
// SAFETY: as above.
unsafe impl ObjectStruct for jpeg_decompress_struct {}

/// The struct of a live object, whose pointer fields are therefore null or valid.
///
/// Only `Object` lends one out, while no callback can run. Its numbers may hold anything. Store in
/// its pointer fields only what lasts as long as `jpeglib.h` says.
#[repr(transparent)]
pub(crate) struct Fields<T>(T);

impl<T> Deref for Fields<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Fields<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

impl<T: ObjectStruct> Fields<T> {
    #[inline]
    pub(crate) fn common(&mut self) -> &mut jpeg_common_struct {
        // SAFETY: an `ObjectStruct` starts with those fields.
        unsafe { &mut *(&raw mut self.0).cast() }
    }

    #[inline]
    pub(crate) fn errors(&mut self) -> Option<&mut jpeg_error_mgr> {
        // SAFETY: the field is null or valid, and `self` stays borrowed while the manager is.
        unsafe { self.common().err.as_mut() }
    }

    #[inline]
    pub(crate) fn monitor(&mut self) -> Option<&mut jpeg_progress_mgr> {
        // SAFETY: as in `errors`.
        unsafe { self.common().progress.as_mut() }
    }

    /// Tells the monitor that `counter` of `limit` is done in this pass. False if there is none.
    #[inline]
    pub(crate) fn note_progress(&mut self, counter: usize, limit: usize) -> bool {
        let note = |monitor: &mut jpeg_progress_mgr| {
            (monitor.pass_counter, monitor.pass_limit) = (counter as c_long, limit as c_long);
        };
        self.monitor().map(note).is_some()
    }

    /// The error for a call that the object's state does not allow.
    #[cold]
    pub(crate) fn bad_state(&mut self) -> Message {
        Message::new(JERR_BAD_STATE, &[self.common().global_state])
    }

    #[inline]
    pub(crate) fn require(&mut self, allowed: bool) -> Result<(), Message> {
        if allowed { Ok(()) } else { Err(self.bad_state()) }
    }
}

impl Fields<jpeg_decompress_struct> {
    #[inline]
    pub(crate) fn source(&mut self) -> Option<&mut jpeg_source_mgr> {
        // SAFETY: as in `errors`.
        unsafe { self.0.src.as_mut() }
    }
}

impl Fields<jpeg_compress_struct> {
    #[inline]
    pub(crate) fn destination(&mut self) -> Option<&mut jpeg_destination_mgr> {
        // SAFETY: as in `errors`.
        unsafe { self.0.dest.as_mut() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Its creation failed, or its permanent pool has been freed.
    Dead,
    Compressor,
    Decompressor,
}

/// An encoder's or a decoder's struct.
pub(crate) trait CodecStruct: ObjectStruct {
    const KIND: Kind;

    fn quant_slots(&mut self) -> &mut [*mut JQUANT_TBL; NUM_QUANT_TBLS];
    /// The DC tables' slots, and the AC tables'.
    fn huffman_slots(&mut self) -> [&mut [*mut JHUFF_TBL; NUM_HUFF_TBLS]; 2];
    fn component_array(&self) -> (*mut jpeg_component_info, c_int);
}

macro_rules! codec_struct {
    ($($name:ty: $kind:ident),*) => {$(
        impl CodecStruct for $name {
            const KIND: Kind = Kind::$kind;

            fn quant_slots(&mut self) -> &mut [*mut JQUANT_TBL; NUM_QUANT_TBLS] {
                &mut self.quant_tbl_ptrs
            }

            fn huffman_slots(&mut self) -> [&mut [*mut JHUFF_TBL; NUM_HUFF_TBLS]; 2] {
                [&mut self.dc_huff_tbl_ptrs, &mut self.ac_huff_tbl_ptrs]
            }

            fn component_array(&self) -> (*mut jpeg_component_info, c_int) {
                (self.comp_info, self.num_components)
            }
        }
    )*};
}

codec_struct!(jpeg_compress_struct: Compressor, jpeg_decompress_struct: Decompressor);

impl<T: CodecStruct> Fields<T> {
    pub(crate) fn quant_table(&mut self, number: usize) -> Option<&mut JQUANT_TBL> {
        // SAFETY: the slot is null or valid. `self` stays borrowed while the table is, so two slots
        // may share one.
        unsafe { self.0.quant_slots().get(number)?.as_mut() }
    }

    pub(crate) fn huffman_table(&mut self, class: usize, number: usize) -> Option<&mut JHUFF_TBL> {
        // SAFETY: as in `quant_table`.
        unsafe { self.0.huffman_slots().get(class)?.get(number)?.as_mut() }
    }

    /// As many components as `num_components` says, within reason.
    pub(crate) fn components(&mut self) -> &mut [jpeg_component_info] {
        let (first, count) = self.0.component_array();
        let count = count.clamp(0, MAX_COMPONENTS as c_int) as usize;
        // SAFETY: the library's own arrays have `MAX_COMPONENTS` entries, whatever the count says.
        // A client's has as many as it says.
        unsafe { std::ptr::slice_from_raw_parts_mut(first, count).as_mut() }.unwrap_or_default()
    }

    /// Copies the quantisation and Huffman tables to `tables`.
    pub(crate) fn import_tables(&mut self, tables: &mut Tables) {
        for (number, slot) in tables.quant.iter_mut().enumerate() {
            *slot = self.quant_table(number).map(|table| table.quantval);
        }
        for (class, number) in huffman_slots() {
            let slot = &mut tables.huffman[class][number];
            match self.huffman_table(class, number) {
                Some(JHUFF_TBL { bits: [_, counts @ ..], huffval, .. }) => {
                    // Filled in place, which spares two copies.
                    let spec = slot.get_or_insert(const { HuffmanSpec::from_parts([0; _], &[]) });
                    spec.counts.copy_from_slice(counts);
                    spec.symbols.copy_from_slice(huffval);
                }
                None => *slot = None,
            }
        }
    }
}

/// The class and the number of every slot for a Huffman table.
pub(crate) fn huffman_slots() -> impl Iterator<Item = (usize, usize)> {
    (0..2 * NUM_HUFF_TBLS).map(|index| (index / NUM_HUFF_TBLS, index % NUM_HUFF_TBLS))
}
