//! Fetching the caller's next rows of pixels while other work keeps the processor busy.
//!
//! A large picture is in no cache, and colour conversion alone would wait for every line of it.

const CACHE_LINE: usize = 64;
const PAGE: usize = 4096;

/// A guess at where the next rows lie. A wrong one costs a little time, and touches nothing.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prefetcher {
    last_row: usize,
    next: usize,
    end: usize,
}

impl Prefetcher {
    /// Notes a row of the caller's. If it follows the one before, so will the next `rows`.
    #[inline]
    pub(crate) fn observe<T>(&mut self, row: &[T], rows: usize) {
        let (start, bytes) = (row.as_ptr().addr(), size_of_val(row));
        let stride = start.wrapping_sub(std::mem::replace(&mut self.last_row, start));
        let ahead = if (bytes..bytes + bytes / 4).contains(&stride) { rows * stride } else { 0 };
        self.next = start.wrapping_add(stride);
        self.end = self.next.wrapping_add(ahead);
    }

    /// Asks for one line of each page ahead. Finding a page stalls whatever first needs it, but the
    /// processor finds several at once.
    #[inline]
    pub(crate) fn find_pages(&self) {
        (self.next..self.end).step_by(PAGE).for_each(fetch);
    }

    /// Asks for the next `lines` cache lines.
    #[inline]
    pub(crate) fn advance(&mut self, lines: usize) {
        if self.next < self.end {
            (0..lines).for_each(|line| fetch(self.next.wrapping_add(line * CACHE_LINE)));
            self.next = self.next.wrapping_add(lines * CACHE_LINE);
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[rustversion::since(1.93)]
#[inline(always)]
fn fetch(address: usize) {
    fearless_simd::kernel!(
        #[inline]
        fn fetch_with_sse(_proof: Sse2, address: usize) {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address));
        }
    );
    if let Some(proof) = fearless_simd::Level::baseline().as_sse2() {
        fetch_with_sse(proof, address);
    }
}

/// Safe code cannot prefetch on other processors, nor with an older compiler.
#[cfg_attr(target_arch = "x86_64", rustversion::before(1.93))]
#[inline(always)]
fn fetch(_address: usize) {}
