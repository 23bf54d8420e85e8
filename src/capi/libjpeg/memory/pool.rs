//! An arena over `malloc`: cheap to allocate from, and freed all at once.

use std::ptr::{NonNull, null_mut};

/// libjpeg-turbo aligns everything for AVX2, and clients' own vector code relies on it.
pub(super) const ALIGNMENT: usize = 32;

/// Requests up to half this size share a chunk of this size.
const SHARED_CHUNK: usize = 8192;

/// The head of each block from `malloc`.
struct Chunk {
    older: *mut Chunk,
}

/// A Rust value in the pool, with the way to drop it.
#[repr(C)]
struct Tenant<T> {
    older: *mut Tenant<()>,
    evict: unsafe fn(*mut Tenant<()>),
    value: T,
}

pub(super) struct Pool {
    newest_chunk: *mut Chunk,
    newest_tenant: *mut Tenant<()>,
    /// The unused end of the latest shared chunk.
    spare: *mut u8,
    spare_len: usize,
    /// Bytes that count against `max_memory_to_use`.
    pub(super) used: usize,
}

impl Pool {
    pub(super) const EMPTY: Self = Self {
        newest_chunk: null_mut(),
        newest_tenant: null_mut(),
        spare: null_mut(),
        spare_len: 0,
        used: 0,
    };

    /// `size` uninitialised bytes, aligned to `align` (a power of two) and to [`ALIGNMENT`].
    pub(super) fn allocate(&mut self, size: usize, align: usize) -> Option<NonNull<u8>> {
        let align = align.max(ALIGNMENT);
        let size = size.max(1).checked_next_multiple_of(ALIGNMENT)?;
        let worst_case = size.checked_add(align)?;
        if worst_case > self.spare_len {
            if worst_case > SHARED_CHUNK / 2 {
                return self.add_chunk(size, align, false);
            }
            self.spare = self.add_chunk(SHARED_CHUNK, ALIGNMENT, false)?.as_ptr();
            self.spare_len = SHARED_CHUNK;
        }
        let padding = padding(self.spare, align);
        let start = self.spare.wrapping_add(padding);
        self.spare = start.wrapping_add(size);
        self.spare_len -= padding + size;
        NonNull::new(start)
    }

    /// `size` zeros. The system maps the pages of a large request only as they are touched.
    pub(super) fn allocate_zeroed(&mut self, size: usize) -> Option<NonNull<u8>> {
        self.add_chunk(size, ALIGNMENT, true)
    }

    fn add_chunk(&mut self, size: usize, align: usize, zeroed: bool) -> Option<NonNull<u8>> {
        let total = size.checked_add(size_of::<Chunk>() + align)?;
        // SAFETY: any size may be asked for.
        let chunk = unsafe { if zeroed { libc::calloc(total, 1) } else { libc::malloc(total) } };
        let chunk = NonNull::new(chunk)?.cast::<Chunk>();
        // SAFETY: the block is aligned for a pointer, and has room for its head and the padding.
        let start = unsafe {
            chunk.write(Chunk { older: self.newest_chunk });
            let body = chunk.add(1).cast::<u8>();
            body.add(padding(body.as_ptr(), align))
        };
        self.newest_chunk = chunk.as_ptr();
        self.used = self.used.saturating_add(total);
        Some(start)
    }

    /// Keeps `value` until the pool is cleared, or drops it now if there is no room.
    #[inline]
    pub(super) fn adopt<T>(&mut self, value: T) -> Option<*mut T> {
        unsafe fn evict<T>(tenant: *mut Tenant<()>) {
            // SAFETY: this function is stored only in a `Tenant<T>`, and called once.
            unsafe { tenant.cast::<Tenant<T>>().drop_in_place() }
        }
        let room = self.allocate(size_of::<Tenant<T>>(), align_of::<Tenant<T>>())?;
        let tenant = room.cast::<Tenant<T>>().as_ptr();
        let older = std::mem::replace(&mut self.newest_tenant, tenant.cast());
        // SAFETY: the room has the tenant's size and alignment.
        unsafe {
            tenant.write(Tenant { older, evict: evict::<T>, value });
            Some(&raw mut (*tenant).value)
        }
    }
}

impl Drop for Pool {
    /// Drops the tenants, newest first, and frees the chunks.
    fn drop(&mut self) {
        // SAFETY: both lists hold only what this pool put there, and the tenants go before the
        // chunks in which they live.
        unsafe {
            while !self.newest_tenant.is_null() {
                let tenant = self.newest_tenant;
                self.newest_tenant = (*tenant).older;
                ((*tenant).evict)(tenant);
            }
            while !self.newest_chunk.is_null() {
                let chunk = self.newest_chunk;
                self.newest_chunk = (*chunk).older;
                libc::free(chunk.cast());
            }
        }
    }
}

fn padding(pointer: *mut u8, align: usize) -> usize {
    pointer.addr().wrapping_neg() & (align - 1)
}
