//! Handing bytes to the client, in its own buffer or in a new one.

use super::failure::{INVALID, NO_MEMORY, Result};
use crate::jpeg::Error;

/// A copy of `bytes` for the client to free, in `room` bytes or more.
pub(super) fn hand_over(bytes: &[u8], room: usize) -> Result<*mut u8> {
    // SAFETY: `malloc` takes any size.
    let copy = unsafe { libc::malloc(room.max(bytes.len())) }.cast::<u8>();
    if copy.is_null() {
        return Err(NO_MEMORY);
    }
    // SAFETY: the block is new, and long enough.
    unsafe { copy.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
    Ok(copy)
}

/// The buffer of a handle's latest file. Clients pass it back with that file's size, and count on
/// the library to know its true room.
#[derive(Clone, Copy, Default)]
pub(super) struct Lent {
    address: usize,
    room: usize,
    len: usize,
    /// Of all the files that it has held. A client that does not know the room may pass this.
    longest: usize,
    /// The library allocated it.
    is_ours: bool,
}

/// The client's two variables for a JPEG buffer and its size.
pub(super) struct Destination<'a> {
    buffer: &'a mut *mut u8,
    size: &'a mut usize,
}

impl Destination<'_> {
    /// # Safety
    /// Both pointers are valid, and so is `*buffer`: for `*size` bytes, or as the handle's latest
    /// file left it.
    pub(super) unsafe fn new(buffer: *mut *mut u8, size: *mut usize) -> Result<Self> {
        // SAFETY: each is null or points at a variable of its own.
        let (buffer, size) = unsafe { buffer.as_mut().zip(size.as_mut()) }.ok_or(INVALID)?;
        Ok(Self { buffer, size })
    }

    /// A `fixed` buffer is never replaced. One that the library did not allocate is never freed,
    /// for clients pass all kinds of memory.
    pub(super) fn deliver(self, file: &[u8], fixed: bool, lent: &mut Lent) -> Result {
        let (given, len) = (*self.buffer, file.len());
        let is_latest = !given.is_null() && given.addr() == lent.address;
        let is_ours = is_latest && lent.is_ours && [lent.len, lent.longest].contains(self.size);
        let is_reused = is_ours || (is_latest && !fixed && *self.size == lent.len);
        let longest = if is_ours { lent.longest.max(len) } else { len };
        let mut room = if given.is_null() { 0 } else { *self.size };
        if is_reused && !is_ours {
            room = lent.room;
        }
        if len <= room {
            // SAFETY: the client said that the buffer has this room, now or in the latest call.
            unsafe { given.copy_from(file.as_ptr(), len) };
            let room = if is_reused { lent.room } else { room };
            *lent = Lent { address: given.addr(), room, len, longest, is_ours };
        } else if fixed {
            return Err(Error::BufferSize { actual: room, needed: len }.into());
        } else {
            let room = if is_ours && len <= lent.room { lent.room } else { len + len / 4 };
            *self.buffer = if is_ours {
                // SAFETY: the address is one that `malloc` gave. The client may have freed it and
                // got a smaller block there, so `realloc` is asked even for room it once had.
                let grown = unsafe { libc::realloc(given.cast(), room) }.cast::<u8>();
                if grown.is_null() {
                    return Err(NO_MEMORY);
                }
                // SAFETY: `room` is no less than `len`.
                unsafe { grown.copy_from_nonoverlapping(file.as_ptr(), len) };
                grown
            } else {
                hand_over(file, room)?
            };
            *lent = Lent { address: self.buffer.addr(), room, len, longest, is_ours: true };
        }
        *self.size = len;
        Ok(())
    }
}
