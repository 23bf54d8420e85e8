//! Allocation that reports failure instead of aborting the host.

#![forbid(unsafe_code)]

mod spares;

use std::fmt::{self, Display, Write};
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};
pub(crate) use spares::{Recycle, Spare, Spares, recycle};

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

/// A `Box` that can be made without aborting. Large states live in one, so that moving them is cheap.
pub(crate) struct Boxed<T>(Box<[T; 1]>);

impl<T> Boxed<T> {
    /// The room is found first, so that the value can be built in it.
    #[inline(always)]
    pub(crate) fn new(make: impl FnOnce() -> T) -> Result<Self, OutOfMemory> {
        Self::within(Vec::new(), make)
    }

    /// The same, in the room of an empty `vector`.
    #[inline(always)]
    pub(crate) fn within(
        mut vector: Vec<T>,
        make: impl FnOnce() -> T,
    ) -> Result<Self, OutOfMemory> {
        vector.try_reserve_exact(1).map_err(|_| OutOfMemory::of::<T>(1))?;
        vector.extend(std::iter::once_with(make));
        vector.try_into().map(Self).map_err(|_| OutOfMemory::of::<T>(1))
    }

    pub(crate) fn into_box(self) -> Box<[T; 1]> {
        self.0
    }

    pub(crate) fn from_box(value: Box<[T; 1]>) -> Self {
        Self(value)
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0[0]
    }
}

impl<T> DerefMut for Boxed<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0[0]
    }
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

/// `parts`, one after the other.
pub(crate) fn concat<'a>(
    parts: impl Iterator<Item = &'a [u8]> + Clone,
) -> Result<Vec<u8>, OutOfMemory> {
    let mut whole = Vec::new();
    reserve(&mut whole, parts.clone().map(<[u8]>::len).sum())?;
    parts.for_each(|part| whole.extend_from_slice(part));
    Ok(whole)
}

/// Appends `item`.
pub(crate) fn push<T>(vector: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    reserve(vector, 1)?;
    vector.push(item);
    Ok(())
}

/// What `to_string` gives.
pub(crate) fn text(value: impl Display) -> Result<String, OutOfMemory> {
    struct Growing(String, usize);
    impl Write for Growing {
        fn write_str(&mut self, part: &str) -> fmt::Result {
            self.1 += part.len();
            self.0.try_reserve(part.len()).map_err(|_| fmt::Error)?;
            self.0.write_str(part)
        }
    }
    let mut growing = Growing(String::new(), 0);
    write!(growing, "{value}").map_err(|_| OutOfMemory { bytes: growing.1 })?;
    Ok(growing.0)
}

const CACHE_LINE: usize = 64;

/// An array that starts on a cache line, so that no vector load straddles two.
///
/// It never moves. It is zeroed only as far as it has grown, so unused capacity costs no memory.
#[derive(Default)]
pub(crate) struct Aligned<T> {
    /// The array, after `first` unused elements.
    elements: Vec<T>,
    first: usize,
    capacity: usize,
}

impl<T: Pod> Aligned<T> {
    /// An empty array that can grow to `capacity` elements.
    pub(crate) fn with_capacity(capacity: usize) -> Result<Self, OutOfMemory> {
        let mut elements: Vec<T> = Vec::new();
        let room = capacity.saturating_add(CACHE_LINE / size_of::<T>());
        elements.try_reserve_exact(room).map_err(|_| OutOfMemory::of::<T>(capacity))?;
        Ok(Self::within(elements, capacity))
    }

    /// `elements` is empty, and has room for `capacity` and a cache line.
    fn within(mut elements: Vec<T>, capacity: usize) -> Self {
        let first = Self::first_aligned(&elements);
        elements.resize(first, T::zeroed());
        Self { elements, first, capacity }
    }

    /// `len` zeros that cost memory only where they are written.
    pub(crate) fn sparse(len: usize) -> Result<Self, OutOfMemory> {
        let mut elements: Vec<T> = zeroed(len.saturating_add(CACHE_LINE / size_of::<T>()))?;
        let first = Self::first_aligned(&elements);
        elements.truncate(first + len);
        Ok(Self { elements, first, capacity: len })
    }

    fn first_aligned(elements: &[T]) -> usize {
        elements.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<T>()
    }

    /// `len` zeros.
    pub(crate) fn zeroed(len: usize) -> Result<Self, OutOfMemory> {
        let mut array = Self::with_capacity(len)?;
        array.grow(len);
        Ok(array)
    }

    /// The elements from `start` on, for one bounds check rather than two.
    #[inline]
    pub(crate) fn tail(&self, start: usize) -> &[T] {
        &self.elements[self.first + start..]
    }

    /// [`Aligned::tail`], for writing.
    #[inline]
    pub(crate) fn tail_mut(&mut self, start: usize) -> &mut [T] {
        &mut self.elements[self.first + start..]
    }

    /// Appends zeros until there are `len` elements, or the capacity is reached.
    pub(crate) fn grow(&mut self, len: usize) {
        self.elements.resize(self.first + len.clamp(self.len(), self.capacity), T::zeroed());
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.elements[self.first..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.elements[self.first..]
    }
}
