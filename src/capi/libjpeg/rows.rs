//! The client's samples and bytes, with the sizes that `jpeglib.h` makes it answer for.
//!
//! They may lie in the image pool, which a callback can free. So each keeps pointers, and lends a
//! slice only for work that runs with no callback, in a call whose image has not ended.

use std::ptr::{NonNull, slice_from_raw_parts, slice_from_raw_parts_mut};

use super::abi::*;
use super::message::Message;

/// Rows of samples.
pub(crate) struct Rows<T> {
    pointers: *mut *mut T,
    count: usize,
    width: usize,
}

impl<T> Rows<T> {
    /// # Safety
    /// `pointers` is null or has `count` entries. Each is null or leads to `width` samples that
    /// overlap no part of the object. They last for the call, or until its image ends.
    #[inline]
    pub(crate) unsafe fn new(pointers: *mut *mut T, count: usize, width: usize) -> Self {
        Self { pointers, count, width }
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// The start of row `index`, if there is such a row and it has `len` samples.
    #[inline]
    pub(crate) fn start(&self, index: usize, len: usize) -> Result<NonNull<T>, Message> {
        Message::BUFFER
            .unless(!self.pointers.is_null() && index < self.count && len <= self.width)?;
        // SAFETY: the array is not null, and `index` is below its count.
        NonNull::new(unsafe { self.pointers.add(index).read() }).ok_or(Message::BUFFER)
    }

    /// The first `len` samples of row `index`.
    #[inline]
    pub(crate) fn get(&self, index: usize, len: usize) -> Result<&[T], Message> {
        let start = self.start(index, len)?;
        // SAFETY: `start` saw that the row is there, and is that long.
        Ok(unsafe { &*slice_from_raw_parts(start.as_ptr(), len) })
    }

    /// The same, to be written. Rows may be one and the same, so only one is lent at a time.
    #[inline]
    pub(crate) fn get_mut(&mut self, index: usize, len: usize) -> Result<&mut [T], Message> {
        let start = self.start(index, len)?;
        // SAFETY: as in `get`; and `self` stays borrowed while the row is.
        Ok(unsafe { &mut *slice_from_raw_parts_mut(start.as_ptr(), len) })
    }
}

/// Each component's own samples for one row of MCUs.
pub(crate) struct Planes<T> {
    planes: *mut *mut *mut T,
    /// The rows of each component, and their width.
    shapes: [[usize; 2]; MAX_COMPONENTS],
}

/// The shapes of the planes of `components`.
pub(crate) fn plane_shapes(components: &[jpeg_component_info]) -> [[usize; 2]; MAX_COMPONENTS] {
    std::array::from_fn(|index| {
        components.get(index).map_or([0; 2], |component| {
            let blocks =
                [component.v_samp_factor.max(0) as usize, component.width_in_blocks as usize];
            blocks.map(|count| count.saturating_mul(component.scaled_size().max(0) as usize))
        })
    })
}

impl<T> Planes<T> {
    /// # Safety
    /// `planes` is null, or has an entry for each shape that has rows, as [`Rows::new`] needs it.
    pub(crate) unsafe fn new(
        planes: *mut *mut *mut T,
        shapes: [[usize; 2]; MAX_COMPONENTS],
    ) -> Self {
        Self { planes, shapes }
    }

    pub(crate) fn rows(&mut self, component: usize) -> Result<Rows<T>, Message> {
        match self.shapes.get(component) {
            // SAFETY: the shape has rows, so the array has this entry, and that has the shape.
            Some(&[count, width]) if count > 0 && !self.planes.is_null() => unsafe {
                Ok(Rows::new(self.planes.add(component).read(), count, width))
            },
            _ => Err(Message::BUFFER),
        }
    }
}

/// Bytes to be written to the file.
#[derive(Clone, Copy)]
pub(crate) struct Bytes<'a> {
    bytes: NonNull<[u8]>,
    lifetime: std::marker::PhantomData<&'a [u8]>,
}

impl<'a> From<&'a [u8]> for Bytes<'a> {
    fn from(bytes: &'a [u8]) -> Self {
        Self { bytes: bytes.into(), lifetime: std::marker::PhantomData }
    }
}

impl Bytes<'_> {
    /// None for a null pointer to some bytes.
    ///
    /// # Safety
    /// `start` is null or leads to `len` bytes that last for the call, or until its image ends.
    pub(crate) unsafe fn new(start: *const u8, len: usize) -> Option<Self> {
        let start = if len == 0 { NonNull::dangling() } else { NonNull::new(start.cast_mut())? };
        let bytes = NonNull::slice_from_raw_parts(start, len);
        Some(Self { bytes, lifetime: std::marker::PhantomData })
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn get(&self) -> &[u8] {
        // SAFETY: both constructors were given that many bytes.
        unsafe { self.bytes.as_ref() }
    }

    /// Takes up to `count` bytes off the front.
    pub(crate) fn split_off(&mut self, count: usize) -> Self {
        let (front, rest) = self.get().split_at(count.min(self.len()));
        let (front, rest) = (front.into(), rest.into());
        self.bytes = rest;
        Self { bytes: front, ..*self }
    }
}
