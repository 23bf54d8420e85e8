//! The methods of the memory manager.

use std::ffi::{CStr, c_int, c_long, c_void};

use super::abi::*;
use super::fields::Kind;
use super::message::{Message, Shortage};
use super::object::{Common, Enter, Outcome};
use super::private::{ALIGNMENT, Element, MAX_REQUEST, Shape, VirtualArray};

pub(super) fn methods() -> jpeg_memory_mgr {
    // SAFETY: `getenv` gives null or a C string, which is read before the environment can change.
    let limit =
        unsafe { libc::getenv(c"JPEGMEM".as_ptr()).as_ref().map(|text| CStr::from_ptr(text)) };
    jpeg_memory_mgr {
        alloc_small: Some(alloc_small),
        alloc_large: Some(alloc_large),
        alloc_sarray: Some(alloc_sarray),
        alloc_barray: Some(alloc_barray),
        request_virt_sarray: Some(request_virt_sarray),
        request_virt_barray: Some(request_virt_barray),
        realize_virt_arrays: Some(realize_virt_arrays),
        access_virt_sarray: Some(access_virt_sarray),
        access_virt_barray: Some(access_virt_barray),
        free_pool: Some(free_pool),
        self_destruct: Some(self_destruct),
        max_memory_to_use: limit.map_or(0, parse_limit),
        max_alloc_chunk: MAX_REQUEST as c_long,
    }
}

/// Reads `JPEGMEM`: thousands of bytes, or millions if an M follows the digits.
fn parse_limit(text: &CStr) -> c_long {
    let text = text.to_bytes().trim_ascii_start();
    let text = text.strip_prefix(b"+").unwrap_or(text);
    let (digits, rest) = text.split_at(text.iter().take_while(|c| c.is_ascii_digit()).count());
    let unit = if matches!(rest, [b'm' | b'M', ..]) { 1_000_000 } else { 1000 };
    let append = |sum: c_long, c: &u8| sum.saturating_mul(10).saturating_add((c - b'0').into());
    digits.iter().fold(0, append).saturating_mul(unit)
}

/// Bytes from one row to the next. Rows of samples are padded to two vectors, as libjpeg-turbo's.
fn row_stride(element: Element, width: JDIMENSION, precision: c_int) -> Result<usize, Message> {
    let size = match element {
        Element::Block => size_of::<JBLOCK>(),
        Element::Sample if width as usize > MAX_REQUEST => return Err(Shortage::RowTooBig.into()),
        Element::Sample if precision > 8 => size_of::<J16SAMPLE>(),
        Element::Sample => size_of::<JSAMPLE>(),
    };
    match (width as usize).saturating_mul(size) {
        bytes @ ..MAX_REQUEST => Ok(bytes.next_multiple_of(2 * ALIGNMENT)),
        _ => Err(Message::plain(JERR_WIDTH_OVERFLOW)),
    }
}

impl Common {
    fn data_precision(&mut self) -> c_int {
        let kind = self.private().map(|private| private.kind());
        // SAFETY: the private state says which struct this is.
        unsafe {
            match kind {
                Some(Kind::Compressor) => (*self.as_ptr::<jpeg_compress_struct>()).data_precision,
                Some(Kind::Decompressor) => {
                    (*self.as_ptr::<jpeg_decompress_struct>()).data_precision
                }
                _ => 8,
            }
        }
    }

    fn serve(
        &mut self,
        id: c_int,
        bytes: usize,
        [too_big, refused]: [Shortage; 2],
    ) -> Outcome<*mut c_void> {
        self.with_private(|private| {
            Message::from(too_big).unless(bytes <= MAX_REQUEST)?;
            Ok(private.pool(id)?.allocate(bytes).ok_or(refused)?.as_ptr().cast())
        })
    }

    fn serve_rows<V>(
        &mut self,
        id: c_int,
        element: Element,
        width: JDIMENSION,
        rows: JDIMENSION,
    ) -> Outcome<*mut *mut V> {
        let precision = self.data_precision();
        self.with_private(|private| {
            let stride = row_stride(element, width, precision)?;
            let bytes = stride.saturating_mul(rows as usize);
            let base = private.pool(id)?.allocate(bytes).ok_or(Shortage::Large)?;
            Ok(private.row_table(id, base, stride, rows)?.as_ptr().cast())
        })
    }

    fn plan<V>(&mut self, id: c_int, shape: Shape, pre_zero: boolean) -> Outcome<*mut V> {
        self.with_private(|private| {
            Message::new(JERR_BAD_POOL_ID, &[id]).unless(id == JPOOL_IMAGE)?;
            Ok(private.plan(VirtualArray::new(shape, pre_zero != FALSE))?.as_ptr().cast())
        })
    }

    /// The rows that an access to a virtual array gave, or else the error.
    fn accessed<V>(&mut self, rows: Option<*mut *mut u8>) -> Outcome<*mut *mut V> {
        rows.map(<*mut _>::cast).ok_or_else(|| self.fail(Message::plain(JERR_BAD_VIRTUAL_ACCESS)))
    }

    fn free_pool(&mut self, id: c_int) -> Outcome<()> {
        let (cinfo, for_good) = (self.as_ptr(), id == JPOOL_PERMANENT);
        self.with_private(|private| {
            private.pool(id)?;
            // SAFETY: this is the object's own state, and the closure borrows nothing else of it.
            unsafe { private.free(cinfo, for_good) };
            Ok(())
        })?;
        if for_good {
            self.common().global_state = 0;
        }
        Ok(())
    }
}

extern "C-unwind" fn alloc_small(cinfo: j_common_ptr, id: c_int, bytes: usize) -> *mut c_void {
    cinfo.enter(|object| object.serve(id, bytes, [Shortage::SmallRequestTooBig, Shortage::Small]))
}

extern "C-unwind" fn alloc_large(cinfo: j_common_ptr, id: c_int, bytes: usize) -> *mut c_void {
    cinfo.enter(|object| object.serve(id, bytes, [Shortage::LargeRequestTooBig, Shortage::Large]))
}

extern "C-unwind" fn alloc_sarray(
    cinfo: j_common_ptr,
    id: c_int,
    width: JDIMENSION,
    rows: JDIMENSION,
) -> JSAMPARRAY {
    cinfo.enter(|object| object.serve_rows(id, Element::Sample, width, rows))
}

extern "C-unwind" fn alloc_barray(
    cinfo: j_common_ptr,
    id: c_int,
    width: JDIMENSION,
    rows: JDIMENSION,
) -> JBLOCKARRAY {
    cinfo.enter(|object| object.serve_rows(id, Element::Block, width, rows))
}

extern "C-unwind" fn request_virt_sarray(
    cinfo: j_common_ptr,
    id: c_int,
    pre_zero: boolean,
    width: JDIMENSION,
    rows: JDIMENSION,
    max_access: JDIMENSION,
) -> jvirt_sarray_ptr {
    let shape = Shape { element: Element::Sample, width, rows, max_access };
    cinfo.enter(|object| object.plan(id, shape, pre_zero))
}

extern "C-unwind" fn request_virt_barray(
    cinfo: j_common_ptr,
    id: c_int,
    pre_zero: boolean,
    width: JDIMENSION,
    rows: JDIMENSION,
    max_access: JDIMENSION,
) -> jvirt_barray_ptr {
    let shape = Shape { element: Element::Block, width, rows, max_access };
    cinfo.enter(|object| object.plan(id, shape, pre_zero))
}

extern "C-unwind" fn realize_virt_arrays(cinfo: j_common_ptr) {
    cinfo.enter(|object| {
        let precision = object.data_precision();
        object.with_private(|private| {
            private.realize(|element, width| row_stride(element, width, precision))
        })
    })
}

unsafe extern "C-unwind" fn access_virt_sarray(
    cinfo: j_common_ptr,
    array: jvirt_sarray_ptr,
    first: JDIMENSION,
    count: JDIMENSION,
    writable: boolean,
) -> JSAMPARRAY {
    // SAFETY: the handle is opaque, so one that is not null came from a manager of ours.
    let array = unsafe { array.cast::<VirtualArray>().as_mut() };
    let rows = array.and_then(|array| array.access(first, count, writable != FALSE));
    cinfo.enter(|object| object.accessed(rows))
}

unsafe extern "C-unwind" fn access_virt_barray(
    cinfo: j_common_ptr,
    array: jvirt_barray_ptr,
    first: JDIMENSION,
    count: JDIMENSION,
    writable: boolean,
) -> JBLOCKARRAY {
    // SAFETY: the handle is opaque, so one that is not null came from a manager of ours.
    let array = unsafe { array.cast::<VirtualArray>().as_mut() };
    let rows = array.and_then(|array| array.access(first, count, writable != FALSE));
    cinfo.enter(|object| object.accessed(rows))
}

extern "C-unwind" fn free_pool(cinfo: j_common_ptr, id: c_int) {
    cinfo.enter(|object| object.free_pool(id))
}

extern "C-unwind" fn self_destruct(cinfo: j_common_ptr) {
    cinfo.enter(|object| {
        object.free_pool(JPOOL_PERMANENT)?;
        let manager = std::mem::take(&mut object.common().mem);
        // SAFETY: `free_pool` has found that the manager is ours, so it came from `malloc`.
        unsafe { libc::free(manager.cast()) };
        Ok(())
    })
}
