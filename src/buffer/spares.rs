//! Buffers that one image has finished with, kept for the next.
//!
//! Constructors take their buffers from [`Spares`], and [`Recycle`] hands them back. Working on a
//! second image like the first then allocates nothing.

use std::any::{Any, TypeId};
use std::panic::{RefUnwindSafe, UnwindSafe};

use bytemuck::{Pod, Zeroable};

use super::{Aligned, Boxed, CACHE_LINE, OutOfMemory};

/// What a bin can hold without costing its owner an auto trait.
pub(crate) trait Spare: Any + Send + Sync + UnwindSafe + RefUnwindSafe {}
impl<T: Any + Send + Sync + UnwindSafe + RefUnwindSafe> Spare for T {}

/// By default it keeps nothing, and every buffer comes from the allocator.
#[derive(Default)]
pub(crate) struct Spares {
    keeps: bool,
    /// A `[Vec<B>; 1]` for each type `B` of buffer.
    bins: Vec<(TypeId, Box<dyn Spare>)>,
}

impl Spares {
    pub(crate) fn keeping() -> Self {
        Self { keeps: true, bins: Vec::new() }
    }

    /// Empties `slot`, and keeps the buffers of what it held.
    #[inline]
    pub(crate) fn reclaim(&mut self, slot: &mut Option<impl Recycle>) {
        if self.keeps {
            slot.take().return_to(self);
        } else {
            *slot = None;
        }
    }

    #[inline]
    fn bin<B: Spare>(&mut self) -> Option<&mut Vec<B>> {
        let (_, bin) = self.bins.iter_mut().find(|(kind, _)| *kind == TypeId::of::<B>())?;
        (&mut **bin as &mut dyn Any).downcast_mut().map(|[bin]: &mut [Vec<B>; 1]| bin)
    }

    /// A buffer that there is no memory to list is freed.
    fn keep<B: Spare>(&mut self, buffer: B) {
        if let Some(bin) = self.bin() {
            _ = super::push(bin, buffer);
        } else if self.keeps
            && let Ok(Boxed(mut bin)) = Boxed::new(Vec::new)
        {
            _ = super::push(&mut bin[0], buffer);
            _ = super::push(&mut self.bins, (TypeId::of::<B>(), bin));
        }
    }

    /// The smallest spare vector with room for `capacity` elements. If none has, the largest is
    /// freed, so that its replacement does not add to their number.
    #[inline]
    fn best_fit<T: Spare>(&mut self, capacity: usize) -> Option<Vec<T>> {
        let bin = self.bin::<Vec<T>>()?;
        let misfit = |&index: &usize| {
            let room = bin[index].capacity();
            (room < capacity, room.abs_diff(capacity))
        };
        let index = (0..bin.len()).min_by_key(misfit)?;
        Some(bin.swap_remove(index)).filter(|vector| vector.capacity() >= capacity)
    }

    /// An empty vector with room for `capacity` elements.
    #[inline]
    pub(crate) fn vector<T: Spare>(&mut self, capacity: usize) -> Result<Vec<T>, OutOfMemory> {
        let mut vector = self.best_fit(capacity).unwrap_or_default();
        vector.try_reserve_exact(capacity).map_err(|_| OutOfMemory::of::<T>(capacity))?;
        Ok(vector)
    }

    /// An empty vector for a list of unknown length. The latest to be recycled comes first, and
    /// owners are recycled from the last, so each list gets the room that it grew to before.
    pub(crate) fn latest<T: Spare>(&mut self) -> Vec<T> {
        self.bin().and_then(Vec::pop).unwrap_or_default()
    }

    /// `len` zeros.
    pub(crate) fn zeroed<T: Spare + Pod>(&mut self, len: usize) -> Result<Vec<T>, OutOfMemory> {
        let Some(mut vector) = self.best_fit(len) else { return super::zeroed(len) };
        vector.resize(len, T::zeroed());
        Ok(vector)
    }

    /// One zeroed value.
    pub(crate) fn zeroed_box<T: Spare + Zeroable>(&mut self) -> Result<Box<T>, OutOfMemory> {
        let Some(mut value) = self.bin::<Box<T>>().and_then(Vec::pop) else {
            return super::zeroed_box();
        };
        bytemuck::write_zeroes(&mut *value);
        Ok(value)
    }

    /// An array of copies of `value`.
    pub(crate) fn filled_box<T: Spare + Copy, const LEN: usize>(
        &mut self,
        value: T,
    ) -> Result<Box<[T; LEN]>, OutOfMemory> {
        if let Some(mut array) = self.bin::<Box<[T; LEN]>>().and_then(Vec::pop) {
            array.fill(value);
            return Ok(array);
        }
        let mut vector = Vec::new();
        vector.try_reserve_exact(LEN).map_err(|_| OutOfMemory::of::<T>(LEN))?;
        vector.resize(LEN, value);
        vector.try_into().map_err(|_| OutOfMemory::of::<T>(LEN))
    }

    /// The room for a [`Boxed`] value, for [`Boxed::within`].
    #[inline]
    pub(crate) fn room<T: Spare>(&mut self) -> Vec<T> {
        self.best_fit(1).unwrap_or_default()
    }

    /// An empty array that can grow to `capacity` elements, if a spare one has the room.
    pub(crate) fn spare_aligned<T: Spare + Pod>(&mut self, capacity: usize) -> Option<Aligned<T>> {
        let elements = self.best_fit(capacity.saturating_add(CACHE_LINE / size_of::<T>()))?;
        Some(Aligned::within(elements, capacity))
    }

    /// An array of `len` zeros that starts on a cache line.
    #[inline]
    pub(crate) fn aligned<T: Spare + Pod>(
        &mut self,
        len: usize,
    ) -> Result<Aligned<T>, OutOfMemory> {
        let mut array = self.spare_aligned(len).map_or_else(|| Aligned::with_capacity(len), Ok)?;
        array.grow(len);
        Ok(array)
    }
}

/// Something that owns buffers.
pub(crate) trait Recycle {
    fn return_to(self, spares: &mut Spares);
}

/// `recycle!(Type: field, field)` says which of a type's fields own buffers.
macro_rules! recycle {
    ($owner:ty $(: $($field:tt),+)?) => {
        impl $crate::buffer::Recycle for $owner {
            fn return_to(self, _spares: &mut $crate::buffer::Spares) {
                $($($crate::buffer::Recycle::return_to(self.$field, _spares);)+)?
            }
        }
    };
}
pub(crate) use recycle;

recycle!(u8);
recycle!(u16);
recycle!(u32);
recycle!(u64);

impl<T: Recycle> Recycle for Option<T> {
    fn return_to(self, spares: &mut Spares) {
        self.into_iter().for_each(|owner| owner.return_to(spares));
    }
}

impl<T: Recycle, const LEN: usize> Recycle for [T; LEN] {
    fn return_to(self, spares: &mut Spares) {
        self.into_iter().for_each(|owner| owner.return_to(spares));
    }
}

impl<T: Recycle + Spare> Recycle for Vec<T> {
    fn return_to(mut self, spares: &mut Spares) {
        if std::mem::needs_drop::<T>() {
            self.drain(..).rev().for_each(|owner| owner.return_to(spares));
        }
        self.clear();
        if self.capacity() > 0 {
            spares.keep(self);
        }
    }
}

impl<T: Spare + Copy> Recycle for Box<T> {
    fn return_to(self, spares: &mut Spares) {
        spares.keep(self);
    }
}

impl<T: Recycle + Spare> Recycle for Boxed<T> {
    fn return_to(self, spares: &mut Spares) {
        (self.0 as Box<[T]>).into_vec().return_to(spares);
    }
}

impl<T: Spare + Pod> Recycle for Aligned<T> {
    fn return_to(mut self, spares: &mut Spares) {
        self.elements.clear();
        spares.keep(self.elements);
    }
}
