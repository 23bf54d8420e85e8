//! Allocation that reports failure instead of aborting the host.

#![forbid(unsafe_code)]

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

/// The allocator refused a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OutOfMemory {
    pub(crate) bytes: usize,
}

impl OutOfMemory {
    fn of<T>(count: usize) -> Self {
        Self { bytes: count.saturating_mul(size_of::<T>()) }
    }
}

/// `len` zeros. The system maps the pages of a large vector only as they are touched.
pub(crate) fn zeroed<T: Zeroable>(len: usize) -> Result<Vec<T>, OutOfMemory> {
    bytemuck::try_zeroed_vec(len).map_err(|()| OutOfMemory::of::<T>(len))
}

/// One zeroed value, built on the heap.
pub(crate) fn zeroed_box<T: Zeroable>() -> Result<Box<T>, OutOfMemory> {
    bytemuck::try_zeroed_box().map_err(|()| OutOfMemory::of::<T>(1))
}

/// Makes room for `additional` more elements.
pub(crate) fn reserve<T>(vector: &mut Vec<T>, additional: usize) -> Result<(), OutOfMemory> {
    vector.try_reserve(additional).map_err(|_| OutOfMemory::of::<T>(additional))
}

/// Appends `items`.
pub(crate) fn extend<T: Clone>(vector: &mut Vec<T>, items: &[T]) -> Result<(), OutOfMemory> {
    reserve(vector, items.len())?;
    vector.extend_from_slice(items);
    Ok(())
}

/// A vector of `items`.
pub(crate) fn copy<T: Clone>(items: &[T]) -> Result<Vec<T>, OutOfMemory> {
    let mut vector = Vec::new();
    extend(&mut vector, items)?;
    Ok(vector)
}

/// Appends `item`.
pub(crate) fn push<T>(vector: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    reserve(vector, 1)?;
    vector.push(item);
    Ok(())
}

const CACHE_LINE: usize = 64;
const WORD: usize = size_of::<u64>();

/// An array that starts on a cache line, so that no vector load straddles two.
///
/// It never moves. It is zeroed only as far as it has grown, so unused capacity costs no memory.
#[derive(Default)]
pub(crate) struct Aligned<T> {
    words: Vec<u64>,
    first_word: usize,
    len: usize,
    capacity: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Aligned<T> {
    /// An empty array that can grow to `capacity` elements.
    pub(crate) fn with_capacity(capacity: usize) -> Result<Self, OutOfMemory> {
        let failure = OutOfMemory::of::<T>(capacity);
        let mut words: Vec<u64> = Vec::new();
        let count = failure.bytes.div_ceil(WORD) + CACHE_LINE / WORD;
        words.try_reserve_exact(count).map_err(|_| failure)?;
        let first_word = words.as_ptr().addr().wrapping_neg() % CACHE_LINE / WORD;
        words.resize(first_word, 0);
        Ok(Self { words, first_word, len: 0, capacity, element: PhantomData })
    }

    /// `len` zeros.
    pub(crate) fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        let mut array = Self::with_capacity(len)?;
        array.grow(len);
        Ok(array)
    }

    /// Appends zeros until there are `len` elements, or the capacity is reached.
    pub(crate) fn grow(&mut self, len: usize) {
        self.len = len.clamp(self.len, self.capacity);
        self.words.resize(self.first_word + (self.len * size_of::<T>()).div_ceil(WORD), 0);
    }
}

impl<T: Pod> Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        let bytes: &[u8] = bytemuck::cast_slice(&self.words[self.first_word..]);
        bytemuck::cast_slice(&bytes[..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut self.words[self.first_word..]);
        bytemuck::cast_slice_mut(&mut bytes[..self.len * size_of::<T>()])
    }
}
