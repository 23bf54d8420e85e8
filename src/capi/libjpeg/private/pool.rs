//! An arena over `malloc`: cheap to allocate from, and freed all at once.

use std::ptr::{NonNull, null_mut};

/// libjpeg-turbo aligns everything for AVX2, and clients' own vector code relies on it.
pub(crate) const ALIGNMENT: usize = 32;

/// Requests up to half this size share a chunk of this size.
const SHARED_CHUNK: usize = 8192;

/// The head of each block from `malloc`.
struct Chunk {
    older: *mut Chunk,
}

pub(crate) struct Pool {
    newest_chunk: *mut Chunk,
    /// The unused end of the latest shared chunk.
    spare: *mut u8,
    spare_len: usize,
    /// Bytes that count against `max_memory_to_use`.
    pub(crate) used: usize,
}

impl Pool {
    pub(crate) const EMPTY: Self =
        Self { newest_chunk: null_mut(), spare: null_mut(), spare_len: 0, used: 0 };

    /// `size` uninitialised bytes.
    pub(crate) fn allocate(&mut self, size: usize) -> Option<NonNull<u8>> {
        let size = size.max(1).checked_next_multiple_of(ALIGNMENT)?;
        if size > self.spare_len {
            if size > SHARED_CHUNK / 2 {
                return self.add_chunk(size, false);
            }
            self.spare = self.add_chunk(SHARED_CHUNK, false)?.as_ptr();
            self.spare_len = SHARED_CHUNK;
        }
        let start = self.spare;
        (self.spare, self.spare_len) = (start.wrapping_add(size), self.spare_len - size);
        NonNull::new(start)
    }

    /// Moves `count` values into the pool, each made from its index.
    #[inline]
    pub(crate) fn keep<V: Copy>(
        &mut self,
        count: usize,
        make: impl Fn(usize) -> V,
    ) -> Option<NonNull<V>> {
        const { assert!(align_of::<V>() <= ALIGNMENT) };
        let first = self.allocate(count.checked_mul(size_of::<V>())?)?.cast::<V>();
        // SAFETY: the room was just allocated for `count` values, and is aligned for them.
        (0..count).for_each(|index| unsafe { first.add(index).write(make(index)) });
        Some(first)
    }

    /// `size` zeros. The system maps the pages of a large request only as they are touched.
    pub(crate) fn allocate_zeroed(&mut self, size: usize) -> Option<NonNull<u8>> {
        self.add_chunk(size, true)
    }

    fn add_chunk(&mut self, size: usize, zeroed: bool) -> Option<NonNull<u8>> {
        let total = size.checked_add(size_of::<Chunk>() + ALIGNMENT)?;
        // SAFETY: any size may be asked for.
        let chunk = unsafe { if zeroed { libc::calloc(total, 1) } else { libc::malloc(total) } };
        let chunk = NonNull::new(chunk)?.cast::<Chunk>();
        // SAFETY: the block is aligned for a pointer, and has room for its head and the padding.
        let start = unsafe {
            chunk.write(Chunk { older: self.newest_chunk });
            let body = chunk.add(1).cast::<u8>();
            body.add(padding(body.as_ptr()))
        };
        self.newest_chunk = chunk.as_ptr();
        self.used = self.used.saturating_add(total);
        Some(start)
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        while !self.newest_chunk.is_null() {
            let chunk = self.newest_chunk;
            // SAFETY: the list holds only blocks that `add_chunk` had from `malloc`, each once.
            unsafe {
                self.newest_chunk = (*chunk).older;
                libc::free(chunk.cast());
            }
        }
    }
}

fn padding(pointer: *mut u8) -> usize {
    pointer.addr().wrapping_neg() % ALIGNMENT
}
