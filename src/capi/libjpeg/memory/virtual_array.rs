//! Virtual arrays. All are wholly in memory, yet keep libjpeg's rules of access.

use std::ffi::c_int;
use std::ptr::null_mut;

use super::{
    Element, Shortage, allocate, manager, out_of_memory, point_rows, pool, row_stride, row_table,
};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::callback::{Outcome, common, fail, or_null};

/// What a `jvirt_sarray_ptr` or a `jvirt_barray_ptr` points at.
#[derive(Clone, Copy)]
pub(super) struct VirtualArray {
    element: Element,
    width: JDIMENSION,
    rows: JDIMENSION,
    max_access: JDIMENSION,
    pre_zero: bool,
    /// Rows from here on have never been written.
    written: JDIMENSION,
    /// Null until the array is realised.
    table: *mut *mut u8,
    next_planned: *mut VirtualArray,
}

/// The size of an array of blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BlockShape {
    pub(crate) blocks_per_row: JDIMENSION,
    pub(crate) rows: JDIMENSION,
    /// The most rows that one access may ask for.
    pub(crate) max_access: JDIMENSION,
}

impl VirtualArray {
    fn new(
        element: Element,
        pre_zero: boolean,
        [width, rows, max_access]: [JDIMENSION; 3],
    ) -> Self {
        let (table, next_planned, pre_zero) = (null_mut(), null_mut(), pre_zero != FALSE);
        Self { element, width, rows, max_access, pre_zero, written: 0, table, next_planned }
    }

    /// The rows from `first` on, if the rules allow this access.
    fn access(
        &mut self,
        first: JDIMENSION,
        count: JDIMENSION,
        writable: bool,
    ) -> Option<*mut *mut u8> {
        let end = first.checked_add(count).filter(|&end| end <= self.rows)?;
        let in_order = if writable { first <= self.written } else { self.pre_zero };
        if self.table.is_null() || count > self.max_access || (end > self.written && !in_order) {
            return None;
        }
        if writable {
            self.written = self.written.max(end);
        }
        Some(self.table.wrapping_add(first as usize))
    }
}

unsafe fn keep(cinfo: j_common_ptr, array: VirtualArray) -> Outcome<*mut VirtualArray> {
    // SAFETY: the rule of the parent module; the room has an array's size and alignment.
    unsafe {
        let room =
            allocate::<VirtualArray>(cinfo, JPOOL_IMAGE, size_of_val(&array), Shortage::Small)?;
        room.write(array);
        Ok(room)
    }
}

unsafe fn plan(cinfo: j_common_ptr, id: c_int, array: VirtualArray) -> Outcome<*mut VirtualArray> {
    // SAFETY: the rule of the parent module.
    unsafe {
        if id != JPOOL_IMAGE {
            return Err(fail(cinfo, JERR_BAD_POOL_ID, &[id]));
        }
        let manager = manager(cinfo)?;
        (*manager).planned =
            keep(cinfo, VirtualArray { next_planned: (*manager).planned, ..array })?;
        Ok((*manager).planned)
    }
}

pub(super) unsafe extern "C-unwind" fn request_samples(
    cinfo: j_common_ptr,
    id: c_int,
    pre_zero: boolean,
    width: JDIMENSION,
    rows: JDIMENSION,
    max_access: JDIMENSION,
) -> jvirt_sarray_ptr {
    let array = VirtualArray::new(Element::Sample, pre_zero, [width, rows, max_access]);
    // SAFETY: a method gets a live object.
    or_null(unsafe { plan(cinfo, id, array) }).cast()
}

pub(super) unsafe extern "C-unwind" fn request_blocks(
    cinfo: j_common_ptr,
    id: c_int,
    pre_zero: boolean,
    width: JDIMENSION,
    rows: JDIMENSION,
    max_access: JDIMENSION,
) -> jvirt_barray_ptr {
    let array = VirtualArray::new(Element::Block, pre_zero, [width, rows, max_access]);
    // SAFETY: a method gets a live object.
    or_null(unsafe { plan(cinfo, id, array) }).cast()
}

unsafe fn realize_planned(cinfo: j_common_ptr) -> Outcome<()> {
    // SAFETY: the rule of the parent module; the list holds arrays of the current image.
    unsafe {
        let manager = manager(cinfo)?;
        while !(*manager).planned.is_null() {
            let array = (*manager).planned;
            let VirtualArray { element, width, rows, max_access, next_planned, .. } = *array;
            let stride = row_stride(cinfo, element, width)?;
            let bytes = stride.saturating_mul(rows as usize);
            // An array that is accessed all at once is exempt from the limit.
            if rows > max_access && !(*manager).affords(bytes) {
                return Err(fail(cinfo, JERR_NO_BACKING_STORE, &[]));
            }
            let table = row_table(cinfo, JPOOL_IMAGE, rows)?;
            let Some(base) = (*pool(cinfo, JPOOL_IMAGE)?).allocate_zeroed(bytes) else {
                return Err(out_of_memory(cinfo, Shortage::Large));
            };
            point_rows(table, rows, base.as_ptr(), stride);
            (*array).table = table;
            (*manager).planned = next_planned;
        }
    }
    Ok(())
}

pub(super) unsafe extern "C-unwind" fn realize(cinfo: j_common_ptr) {
    // SAFETY: a method gets a live object. After a failure, access to the array is refused.
    let _ = unsafe { realize_planned(cinfo) };
}

unsafe fn access(
    cinfo: j_common_ptr,
    array: *mut VirtualArray,
    first: JDIMENSION,
    count: JDIMENSION,
    writable: boolean,
) -> *mut *mut u8 {
    // SAFETY: the rule of the parent module; `array` is null or was handed out for this image.
    unsafe {
        let rows = array.as_mut().and_then(|array| array.access(first, count, writable != FALSE));
        or_null(rows.ok_or_else(|| fail(cinfo, JERR_BAD_VIRTUAL_ACCESS, &[])))
    }
}

pub(super) unsafe extern "C-unwind" fn access_samples(
    cinfo: j_common_ptr,
    array: jvirt_sarray_ptr,
    first: JDIMENSION,
    count: JDIMENSION,
    writable: boolean,
) -> JSAMPARRAY {
    // SAFETY: a method gets a live object.
    unsafe { access(cinfo, array.cast(), first, count, writable) }
}

pub(super) unsafe extern "C-unwind" fn access_blocks(
    cinfo: j_common_ptr,
    array: jvirt_barray_ptr,
    first: JDIMENSION,
    count: JDIMENSION,
    writable: boolean,
) -> JBLOCKARRAY {
    // SAFETY: a method gets a live object.
    unsafe { access(cinfo, array.cast(), first, count, writable) }.cast()
}

/// A realised array, written throughout, over rows that the caller owns until the image ends.
pub(crate) unsafe fn lend_blocks<T: Object>(
    cinfo: *mut T,
    shape: BlockShape,
    row: impl Fn(usize) -> *mut JBLOCK,
) -> Outcome<jvirt_barray_ptr> {
    let BlockShape { blocks_per_row, rows, max_access } = shape;
    let array = VirtualArray::new(Element::Block, TRUE, [blocks_per_row, rows, max_access]);
    // SAFETY: the rule of the parent module; the table has `rows` entries.
    unsafe {
        let table = row_table(common(cinfo), JPOOL_IMAGE, rows)?;
        (0..rows as usize).for_each(|index| table.add(index).write(row(index).cast()));
        Ok(keep(common(cinfo), VirtualArray { table, written: rows, ..array })?.cast())
    }
}

/// The true size of `array`, which is null or a virtual array of a current image. `None` unless it
/// is an array of blocks.
pub(crate) unsafe fn block_shape(array: jvirt_barray_ptr) -> Option<BlockShape> {
    // SAFETY: the caller's promise.
    let array = unsafe { array.cast::<VirtualArray>().as_ref() }?;
    let &VirtualArray { element, width, rows, max_access, .. } = array;
    (element == Element::Block).then_some(BlockShape { blocks_per_row: width, rows, max_access })
}
