//! Virtual arrays. All are wholly in memory, yet keep libjpeg's rules of access.

use std::ptr::NonNull;

use crate::capi::libjpeg::abi::*;

/// What the rows of an array hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Element {
    Sample,
    Block,
}

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) element: Element,
    pub(crate) width: JDIMENSION,
    pub(crate) rows: JDIMENSION,
    /// The most rows that one access may ask for.
    pub(crate) max_access: JDIMENSION,
}

/// What a `jvirt_sarray_ptr` or a `jvirt_barray_ptr` points at.
#[derive(Clone, Copy)]
pub(crate) struct VirtualArray {
    pub(crate) shape: Shape,
    pub(super) pre_zero: bool,
    /// Rows from here on have never been written.
    pub(super) written: JDIMENSION,
    /// A pointer to each row, once the array is realised.
    pub(super) table: Option<NonNull<*mut u8>>,
    pub(super) next_planned: Option<NonNull<VirtualArray>>,
}

impl VirtualArray {
    pub(crate) fn new(shape: Shape, pre_zero: bool) -> Self {
        Self { shape, pre_zero, written: 0, table: None, next_planned: None }
    }

    /// An array, written throughout, over rows that are already there.
    pub(crate) fn over(shape: Shape, table: NonNull<*mut u8>) -> Self {
        Self { written: shape.rows, table: Some(table), ..Self::new(shape, true) }
    }

    /// The rows from `first` on, if the rules allow this access.
    pub(crate) fn access(
        &mut self,
        first: JDIMENSION,
        count: JDIMENSION,
        writable: bool,
    ) -> Option<*mut *mut u8> {
        let (table, end) = (self.table?, first.checked_add(count)?);
        let in_order = if writable { first <= self.written } else { self.pre_zero };
        if end > self.shape.rows || count > self.shape.max_access || end > self.written && !in_order
        {
            return None;
        }
        if writable {
            self.written = self.written.max(end);
        }
        Some(table.as_ptr().wrapping_add(first as usize))
    }
}
