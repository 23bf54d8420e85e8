//! The memory manager, which owns everything that an object holds.
//!
//! Every unsafe function here takes a live object and may report an error, so the rule of
//! [`callback`](super::callback) binds its caller.

mod pool;
mod virtual_array;

use std::ffi::{CStr, c_int, c_long, c_void};
use std::ptr::{NonNull, null_mut};

use self::pool::{ALIGNMENT, Pool};
use self::virtual_array::VirtualArray;
pub(crate) use self::virtual_array::{BlockShape, block_shape, lend_blocks};
use super::abi::*;
use super::callback::{Failed, Outcome, bad_state, common, fail, or_null};

/// The largest single request that a client may make.
const MAX_REQUEST: usize = 1_000_000_000;

/// The "case" that `JERR_OUT_OF_MEMORY` names, numbered as in libjpeg.
#[derive(Clone, Copy)]
pub(crate) enum Shortage {
    Manager = 0,
    Small = 2,
    Large = 4,
    SmallRequestTooBig = 7,
    LargeRequestTooBig = 8,
    RowTooBig = 9,
    Destination = 10,
    Profile = 11,
}

/// Reports that memory has run out.
pub(crate) unsafe fn out_of_memory<T: Object>(cinfo: *mut T, shortage: Shortage) -> Failed {
    // SAFETY: the rule of this module.
    unsafe { fail(cinfo, JERR_OUT_OF_MEMORY, &[shortage as c_int]) }
}

/// What `cinfo->mem` points at.
#[repr(C)]
struct Manager {
    public: jpeg_memory_mgr,
    signature: [u8; 16],
    pools: [Pool; JPOOL_NUMPOOLS],
    /// The virtual arrays that have been requested and not yet realised.
    planned: *mut VirtualArray,
    /// How often a pool has been freed.
    generation: u32,
}

impl Manager {
    /// Whether `bytes` more stay within `max_memory_to_use`.
    fn affords(&self, bytes: usize) -> bool {
        let total = self.pools.iter().fold(bytes, |sum, pool| sum.saturating_add(pool.used));
        usize::try_from(self.public.max_memory_to_use).is_ok_and(|max| max == 0 || total <= max)
    }
}

/// Gives an object its memory manager.
pub(super) unsafe fn install(cinfo: j_common_ptr) -> Outcome<()> {
    // SAFETY: the rule of this module; the block has a manager's size and alignment.
    unsafe {
        let manager = libc::malloc(size_of::<Manager>()).cast::<Manager>();
        if manager.is_null() {
            return Err(out_of_memory(cinfo, Shortage::Manager));
        }
        crate::capi::environment::choose_tier();
        let limit = libc::getenv(c"JPEGMEM".as_ptr());
        let public = jpeg_memory_mgr {
            alloc_small: Some(alloc_small),
            alloc_large: Some(alloc_large),
            alloc_sarray: Some(alloc_sarray),
            alloc_barray: Some(alloc_barray),
            request_virt_sarray: Some(virtual_array::request_samples),
            request_virt_barray: Some(virtual_array::request_blocks),
            realize_virt_arrays: Some(virtual_array::realize),
            access_virt_sarray: Some(virtual_array::access_samples),
            access_virt_barray: Some(virtual_array::access_blocks),
            free_pool: Some(free_pool),
            self_destruct: Some(self_destruct),
            max_memory_to_use: if limit.is_null() { 0 } else { parse_limit(CStr::from_ptr(limit)) },
            max_alloc_chunk: MAX_REQUEST as c_long,
        };
        manager.write(Manager {
            public,
            signature: signature(),
            pools: [Pool::EMPTY; _],
            planned: null_mut(),
            generation: 0,
        });
        (*cinfo).mem = manager.cast();
    }
    Ok(())
}

/// Tells this version's objects from those of another libjpeg in the same process.
fn signature() -> [u8; 16] {
    let text = concat!("tintype ", env!("CARGO_PKG_VERSION")).as_bytes();
    std::array::from_fn(|index| text.get(index).copied().unwrap_or(0))
}

/// `manager` is null or any libjpeg's. They all have private fields where ours has its signature.
pub(super) unsafe fn is_ours(manager: *mut jpeg_memory_mgr) -> bool {
    // SAFETY: the caller's promise.
    !manager.is_null() && unsafe { (*manager.cast::<Manager>()).signature } == signature()
}

/// A value that changes when `cinfo`, which is live or destroyed, loses its image or is destroyed.
#[inline]
pub(super) unsafe fn generation(cinfo: j_common_ptr) -> Option<u32> {
    // SAFETY: the caller's promise.
    unsafe { (*cinfo).mem.cast::<Manager>().as_ref() }.map(|manager| manager.generation)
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

unsafe fn manager(cinfo: j_common_ptr) -> Outcome<*mut Manager> {
    // SAFETY: the rule of this module.
    unsafe {
        if cinfo.is_null() {
            return Err(Failed);
        }
        if (*cinfo).mem.is_null() { Err(bad_state(cinfo)) } else { Ok((*cinfo).mem.cast()) }
    }
}

unsafe fn pool(cinfo: j_common_ptr, id: c_int) -> Outcome<*mut Pool> {
    // SAFETY: the rule of this module.
    unsafe {
        let manager = manager(cinfo)?;
        match id {
            JPOOL_PERMANENT | JPOOL_IMAGE => Ok(&raw mut (*manager).pools[id as usize]),
            _ => Err(fail(cinfo, JERR_BAD_POOL_ID, &[id])),
        }
    }
}

/// Keeps `value` in `JPOOL_PERMANENT` or `JPOOL_IMAGE`, and drops it when that pool is freed.
/// On failure the value is dropped before the error is reported.
#[inline]
pub(crate) unsafe fn adopt<T: Object, V>(cinfo: *mut T, pool: c_int, value: V) -> Outcome<*mut V> {
    // SAFETY: the rule of this module; `value` has been moved away when `error_exit` runs.
    unsafe {
        let manager = (*common(cinfo)).mem.cast::<Manager>().as_mut();
        let pool = manager.and_then(|manager| manager.pools.get_mut(pool as usize));
        let kept = pool.and_then(|pool| pool.adopt(value));
        kept.ok_or_else(|| out_of_memory(cinfo, Shortage::Small))
    }
}

/// Counts `bytes` of whole-image storage, which the core owns, against `max_memory_to_use` until
/// the image ends. Past the limit it reports `JERR_NO_BACKING_STORE`.
pub(crate) unsafe fn charge<T: Object>(cinfo: *mut T, bytes: usize) -> Outcome<()> {
    // SAFETY: the rule of this module.
    unsafe {
        let manager = manager(common(cinfo))?;
        if !(*manager).affords(bytes) {
            return Err(fail(cinfo, JERR_NO_BACKING_STORE, &[]));
        }
        let used = &mut (*manager).pools[JPOOL_IMAGE as usize].used;
        *used = used.saturating_add(bytes);
    }
    Ok(())
}

unsafe fn allocate<V>(
    cinfo: j_common_ptr,
    id: c_int,
    bytes: usize,
    shortage: Shortage,
) -> Outcome<*mut V> {
    // SAFETY: the rule of this module.
    unsafe {
        let start = (*pool(cinfo, id)?).allocate(bytes, align_of::<V>());
        start.map(|start| start.as_ptr().cast()).ok_or_else(|| out_of_memory(cinfo, shortage))
    }
}

unsafe fn serve(
    cinfo: j_common_ptr,
    id: c_int,
    bytes: usize,
    [too_big, refused]: [Shortage; 2],
) -> *mut c_void {
    // SAFETY: the rule of this module.
    or_null(unsafe {
        if bytes > MAX_REQUEST {
            Err(out_of_memory(cinfo, too_big))
        } else {
            allocate(cinfo, id, bytes, refused)
        }
    })
}

unsafe extern "C-unwind" fn alloc_small(
    cinfo: j_common_ptr,
    id: c_int,
    bytes: usize,
) -> *mut c_void {
    // SAFETY: a method gets a live object.
    unsafe { serve(cinfo, id, bytes, [Shortage::SmallRequestTooBig, Shortage::Small]) }
}

unsafe extern "C-unwind" fn alloc_large(
    cinfo: j_common_ptr,
    id: c_int,
    bytes: usize,
) -> *mut c_void {
    // SAFETY: a method gets a live object.
    unsafe { serve(cinfo, id, bytes, [Shortage::LargeRequestTooBig, Shortage::Large]) }
}

/// What the rows of an array hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Element {
    Sample,
    Block,
}

/// Bytes from one row to the next. Rows of samples are padded to two vectors, as libjpeg-turbo's.
unsafe fn row_stride(cinfo: j_common_ptr, element: Element, width: JDIMENSION) -> Outcome<usize> {
    // SAFETY: the rule of this module; `is_decompressor` tells which struct this is.
    unsafe {
        manager(cinfo)?;
        let precision = match (*cinfo).is_decompressor {
            FALSE => (*cinfo.cast::<jpeg_compress_struct>()).data_precision,
            _ => (*cinfo.cast::<jpeg_decompress_struct>()).data_precision,
        };
        let size = match element {
            Element::Block => size_of::<JBLOCK>(),
            Element::Sample if width as usize > MAX_REQUEST => {
                return Err(out_of_memory(cinfo, Shortage::RowTooBig));
            }
            Element::Sample if precision > 8 => size_of::<J16SAMPLE>(),
            Element::Sample => size_of::<JSAMPLE>(),
        };
        match (width as usize).saturating_mul(size) {
            bytes @ ..MAX_REQUEST => Ok(bytes.next_multiple_of(2 * ALIGNMENT)),
            _ => Err(fail(cinfo, JERR_WIDTH_OVERFLOW, &[])),
        }
    }
}

/// Room for pointers to `rows` rows.
unsafe fn row_table(cinfo: j_common_ptr, id: c_int, rows: JDIMENSION) -> Outcome<*mut *mut u8> {
    let bytes = (rows as usize).saturating_mul(size_of::<*mut u8>());
    // SAFETY: the rule of this module.
    NonNull::new(unsafe { alloc_small(cinfo, id, bytes) }.cast()).map(NonNull::as_ptr).ok_or(Failed)
}

/// Points the `rows` entries of `table` at rows that begin at `base`.
unsafe fn point_rows(table: *mut *mut u8, rows: JDIMENSION, base: *mut u8, stride: usize) {
    for row in 0..rows as usize {
        // SAFETY: the table has `rows` entries.
        unsafe { table.add(row).write(base.wrapping_add(row.wrapping_mul(stride))) };
    }
}

unsafe fn allocate_rows(
    cinfo: j_common_ptr,
    id: c_int,
    element: Element,
    width: JDIMENSION,
    rows: JDIMENSION,
) -> Outcome<*mut *mut u8> {
    // SAFETY: the rule of this module.
    unsafe {
        let stride = row_stride(cinfo, element, width)?;
        let table = row_table(cinfo, id, rows)?;
        let base = allocate(cinfo, id, stride.saturating_mul(rows as usize), Shortage::Large)?;
        point_rows(table, rows, base, stride);
        Ok(table)
    }
}

unsafe extern "C-unwind" fn alloc_sarray(
    cinfo: j_common_ptr,
    id: c_int,
    width: JDIMENSION,
    rows: JDIMENSION,
) -> JSAMPARRAY {
    // SAFETY: a method gets a live object.
    or_null(unsafe { allocate_rows(cinfo, id, Element::Sample, width, rows) })
}

unsafe extern "C-unwind" fn alloc_barray(
    cinfo: j_common_ptr,
    id: c_int,
    width: JDIMENSION,
    rows: JDIMENSION,
) -> JBLOCKARRAY {
    // SAFETY: a method gets a live object.
    or_null(unsafe { allocate_rows(cinfo, id, Element::Block, width, rows) }).cast()
}

unsafe extern "C-unwind" fn free_pool(cinfo: j_common_ptr, id: c_int) {
    // SAFETY: a method gets a live object, and dropping a pool makes no callback.
    unsafe {
        if pool(cinfo, id).is_err() {
            return;
        }
        let manager = &mut *(*cinfo).mem.cast::<Manager>();
        (manager.planned, manager.generation) = (null_mut(), manager.generation.wrapping_add(1));
        // The image points into the permanent pool, so it always goes, and goes first.
        manager.pools[JPOOL_IMAGE as usize] = Pool::EMPTY;
        if id == JPOOL_PERMANENT {
            manager.pools[JPOOL_PERMANENT as usize] = Pool::EMPTY;
            (*cinfo).global_state = 0;
            match (*cinfo).is_decompressor {
                FALSE => (*cinfo.cast::<jpeg_compress_struct>()).master = null_mut(),
                _ => (*cinfo.cast::<jpeg_decompress_struct>()).master = null_mut(),
            }
        }
    }
}

unsafe extern "C-unwind" fn self_destruct(cinfo: j_common_ptr) {
    // SAFETY: a method gets a live object, whose manager came from `malloc`.
    unsafe {
        let Ok(manager) = manager(cinfo) else { return };
        free_pool(cinfo, JPOOL_PERMANENT);
        libc::free(manager.cast());
        (*cinfo).mem = null_mut();
    }
}
