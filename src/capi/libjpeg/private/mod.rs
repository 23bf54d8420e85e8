//! What `cinfo->mem` leads to, and no client can write: the object's kind, its memory and its codec.

mod array;
mod pool;

use std::ffi::c_int;
use std::ptr::{NonNull, null_mut};

pub(crate) use self::array::{Element, Shape, VirtualArray};
pub(crate) use self::pool::ALIGNMENT;
use self::pool::Pool;
use super::abi::*;
use super::fields::{CodecStruct, Fields, Kind};
use super::message::{Message, Shortage};

/// The largest single request that a client may make.
pub(crate) const MAX_REQUEST: usize = 1_000_000_000;

/// The buffer of a stdio source or destination. It has libjpeg's size, which shows in how far a
/// stream has been read when an image ends.
pub(crate) const STDIO_BUFFER: usize = 4096;

/// The state of one kind of object.
///
/// # Safety
/// No other implementation has the same `Info`.
pub(crate) unsafe trait Codec: Sized {
    type Info: CodecStruct;

    /// Drops the current image, and every pointer into the image pool, which is about to be freed.
    fn end_image(&mut self, info: &mut Fields<Self::Info>);
}

/// Tells this build's objects from those of any other libjpeg in the process: FNV-1a of its name.
const SIGNATURE: u64 = {
    let name = concat!("tintype ", env!("CARGO_PKG_VERSION")).as_bytes();
    let (mut hash, mut index) = (0xCBF2_9CE4_8422_2325 ^ JPEG_LIB_VERSION as u64, 0);
    while index < name.len() {
        hash = (hash ^ name[index] as u64).wrapping_mul(0x100_0000_01B3);
        index += 1;
    }
    hash
};

#[repr(C)]
pub(crate) struct Private {
    pub(crate) public: jpeg_memory_mgr,
    signature: u64,
    kind: Kind,
    /// Changes whenever an image ends, so that a call can tell that a callback has ended its own.
    generation: u32,
    /// The `Codec` of `kind`, from `malloc`.
    codec: *mut (),
    /// [`release`] for that type.
    release: Option<unsafe fn(*mut (), *mut jpeg_common_struct, bool)>,
    pools: [Pool; JPOOL_NUMPOOLS],
    /// The virtual arrays in the image pool that have been requested and not yet realised.
    planned: Option<NonNull<VirtualArray>>,
    /// The buffer of the library's own source or destination.
    pub(crate) own_buffer: OwnBuffer,
}

/// Ends the image of `codec`, and with `for_good` frees the codec too.
///
/// # Safety
/// `codec` is a `C` from [`Private::install`], `cinfo` is its object, and neither is borrowed.
unsafe fn release<C: Codec>(codec: *mut (), cinfo: *mut jpeg_common_struct, for_good: bool) {
    let codec = codec.cast::<C>();
    // SAFETY: the object of a `C` is a `C::Info`, and `install` had the codec from `malloc`.
    unsafe {
        (*codec).end_image(&mut *cinfo.cast());
        if for_good {
            codec.drop_in_place();
            libc::free(codec.cast());
        }
    }
}

/// Moves what `make` gives to memory from `malloc`.
#[inline(always)]
fn on_heap<V>(make: impl FnOnce() -> V) -> Option<NonNull<V>> {
    const { assert!(align_of::<V>() <= align_of::<libc::max_align_t>()) };
    // SAFETY: `malloc` gives null, or room of that size that is aligned for any C type.
    unsafe {
        NonNull::new(libc::malloc(size_of::<V>()).cast::<V>()).inspect(|room| room.write(make()))
    }
}

impl Private {
    /// A new manager with those methods, for `cinfo->mem`. Its object is dead until `install`.
    pub(crate) fn create(public: jpeg_memory_mgr) -> Result<NonNull<Self>, Message> {
        let make = || Self {
            public,
            signature: SIGNATURE,
            kind: Kind::Dead,
            generation: 0,
            codec: null_mut(),
            release: None,
            pools: [Pool::EMPTY; _],
            planned: None,
            own_buffer: OwnBuffer::default(),
        };
        on_heap(make).ok_or(Shortage::Manager.into())
    }

    /// The private state behind `manager`, if it is this library's.
    ///
    /// # Safety
    /// `manager` is null or any libjpeg's, and nothing else refers to it for `'a`.
    #[inline]
    pub(crate) unsafe fn behind<'a>(manager: *mut jpeg_memory_mgr) -> Option<&'a mut Self> {
        let private = manager.cast::<Self>();
        // SAFETY: every libjpeg has private fields where ours has its signature, and only a
        // `Private` has that value there.
        unsafe { (!private.is_null() && (*private).signature == SIGNATURE).then(|| &mut *private) }
    }

    /// Brings a dead object to life.
    #[inline]
    pub(crate) fn install<C: Codec>(&mut self, make: impl FnOnce() -> C) -> Result<(), Message> {
        self.codec = on_heap(make).ok_or(Shortage::Small)?.as_ptr().cast();
        self.release = Some(release::<C>);
        self.kind = C::Info::KIND;
        Ok(())
    }

    /// The codec, if the object is of its kind, and beside it all the rest.
    #[inline]
    pub(crate) fn split<C: Codec>(&mut self) -> Option<(&mut C, &mut Self)> {
        // SAFETY: `kind` says that `codec` is a live `C`. It lies outside `self`, and only `free`
        // reaches it otherwise, which is unsafe to call while it is borrowed.
        (self.kind == C::Info::KIND).then(|| (unsafe { &mut *self.codec.cast() }, self))
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    #[inline]
    pub(crate) fn generation(&self) -> u32 {
        self.generation
    }

    /// Says that the image has ended, though its pool has not been freed.
    pub(crate) fn next_generation(&mut self) {
        self.generation = self.generation.wrapping_add(1);
    }

    /// Frees the image and its pool; with `for_good`, the codec and the permanent pool too.
    ///
    /// # Safety
    /// `cinfo` is the object of this state. Neither it nor its codec is borrowed.
    pub(crate) unsafe fn free(&mut self, cinfo: *mut jpeg_common_struct, for_good: bool) {
        if let Some(release) = self.release {
            // SAFETY: `install` set `release` and `codec` together, and they are cleared below.
            unsafe { release(self.codec, cinfo, for_good) };
        }
        self.next_generation();
        let [permanent, image] = &mut self.pools;
        (self.planned, *image) = (None, Pool::EMPTY);
        if for_good {
            (self.kind, self.codec, self.release) = (Kind::Dead, null_mut(), None);
            (self.own_buffer, *permanent) = (OwnBuffer::default(), Pool::EMPTY);
        }
    }

    pub(crate) fn pool(&mut self, id: c_int) -> Result<&mut Pool, Message> {
        self.pools.get_mut(id as usize).ok_or(Message::new(JERR_BAD_POOL_ID, &[id]))
    }

    /// Moves `count` values into a pool, each made from its index. No client method is called.
    pub(crate) fn keep<V: Copy>(
        &mut self,
        id: c_int,
        count: usize,
        make: impl Fn(usize) -> V,
    ) -> Result<NonNull<V>, Message> {
        Message::from(Shortage::SmallRequestTooBig)
            .unless(count <= MAX_REQUEST / size_of::<V>())?;
        self.pool(id)?.keep(count, make).ok_or(Shortage::Small.into())
    }

    /// Refuses `bytes` more if they would pass the limit.
    fn afford(&self, bytes: usize) -> Result<(), Message> {
        let total = self.pools.iter().fold(bytes, |sum, pool| sum.saturating_add(pool.used));
        Message::plain(JERR_NO_BACKING_STORE).unless(total as u64 <= self.memory_limit())
    }

    /// `max_memory_to_use`. Below 1, that is no limit.
    pub(crate) fn memory_limit(&self) -> u64 {
        u64::try_from(self.public.max_memory_to_use).ok().filter(|&it| it > 0).unwrap_or(u64::MAX)
    }

    /// Counts `bytes` of whole-image storage, which the core owns, against `max_memory_to_use`
    /// until the image ends.
    pub(crate) fn charge(&mut self, bytes: usize) -> Result<(), Message> {
        self.afford(bytes)?;
        let pool = self.pool(JPOOL_IMAGE)?;
        pool.used = pool.used.saturating_add(bytes);
        Ok(())
    }

    /// Pointers to `rows` rows that lie `stride` bytes apart from `base` on.
    pub(crate) fn row_table(
        &mut self,
        id: c_int,
        base: NonNull<u8>,
        stride: usize,
        rows: JDIMENSION,
    ) -> Result<NonNull<*mut u8>, Message> {
        self.keep(id, rows as usize, |row| base.as_ptr().wrapping_add(row.wrapping_mul(stride)))
    }

    /// Notes a virtual array, for [`Private::realize`].
    pub(crate) fn plan(&mut self, array: VirtualArray) -> Result<NonNull<VirtualArray>, Message> {
        let array = VirtualArray { next_planned: self.planned, ..array };
        self.keep(JPOOL_IMAGE, 1, |_| array).inspect(|&kept| self.planned = Some(kept))
    }

    /// Allocates the planned arrays. `stride` gives the bytes of a row.
    pub(crate) fn realize(
        &mut self,
        stride: impl Fn(Element, JDIMENSION) -> Result<usize, Message>,
    ) -> Result<(), Message> {
        while let Some(mut array) = self.planned {
            // SAFETY: the list holds only what `plan` put in the image pool, and goes with that.
            let array = unsafe { array.as_mut() };
            let Shape { element, width, rows, max_access } = array.shape;
            let stride = stride(element, width)?;
            let bytes = stride.saturating_mul(rows as usize);
            // An array that is accessed all at once is exempt from the limit.
            if rows > max_access {
                self.afford(bytes)?;
            }
            let base = self.pool(JPOOL_IMAGE)?.allocate_zeroed(bytes).ok_or(Shortage::Large)?;
            array.table = Some(self.row_table(JPOOL_IMAGE, base, stride, rows)?);
            self.planned = array.next_planned;
        }
        Ok(())
    }
}

/// Memory that the library has put behind a source or a destination. The manager's count of bytes
/// is a public field, so it is held to this.
#[derive(Clone, Copy, Default)]
pub(crate) struct OwnBuffer {
    manager: usize,
    start: usize,
    len: usize,
}

impl OwnBuffer {
    pub(crate) fn new<M>(manager: *const M, start: *const u8, len: usize) -> Self {
        Self { manager: manager.addr(), start: start.addr(), len }
    }

    /// How many of the `count` bytes that `manager` claims at `next` are there.
    #[inline]
    pub(crate) fn bound<M>(&self, manager: *const M, next: *const u8, count: usize) -> usize {
        match self.len.checked_sub(next.addr().wrapping_sub(self.start)) {
            _ if next.is_null() => 0,
            Some(left) if manager.addr() == self.manager => count.min(left),
            // No buffer is longer than this, though a client may say so.
            _ => count.min(isize::MAX as usize),
        }
    }
}
