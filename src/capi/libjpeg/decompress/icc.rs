//! Reading an ICC profile from the saved APP2 segments (ICC.1, Annex B).

use std::ffi::{c_int, c_uint};
use std::ptr::{NonNull, null_mut};

use super::state::View;
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::message::{Message, Shortage};
use crate::capi::libjpeg::object::Enter;
use crate::capi::libjpeg::translate::ICC_SIGNATURE;

/// The pieces of a profile, by their number less one.
type Pieces<'a> = [Option<&'a [u8]>; 255];

#[derive(Clone, Copy)]
enum Profile {
    Absent,
    /// Its segments are numbered wrongly, or are missing, or hold nothing.
    Damaged,
    /// Bytes from `malloc`.
    Whole(NonNull<[u8]>),
}

impl View<'_> {
    /// The data of each APP2 segment in `marker_list`, which the client may have edited.
    fn saved_app2(&self) -> impl Iterator<Item = &[u8]> {
        // SAFETY: each link of a live object's list is null or leads to a node.
        let follow = |link: jpeg_saved_marker_ptr| unsafe { link.as_ref() };
        let nodes =
            std::iter::successors(follow(self.info.marker_list), move |node| follow(node.next));
        let (ours, mut next) = (&self.picture.saved, 0);
        let wanted = |node: &&jpeg_marker_struct| {
            c_int::from(node.marker) == JPEG_APP0 + 2 && !node.data.is_null()
        };
        nodes.filter(wanted).map(move |node| {
            // The list is in the order of ours, unless the client has shuffled it.
            let holds_data =
                |&index: &usize| ours[index].node.as_ptr().wrapping_add(1).cast() == node.data;
            let found = (next..ours.len()).chain(0..next).find(holds_data);
            next = found.map_or(next, |index| index + 1);
            let length = found.map_or(usize::MAX, |index| ours[index].length);
            // SAFETY: our data has `length` bytes. A client's own has as many as its node says.
            unsafe { std::slice::from_raw_parts(node.data, length.min(node.data_length as usize)) }
        })
    }

    fn read_profile(&mut self) -> Result<Profile, Message> {
        self.require_header()?;
        let (mut pieces, mut expected): (Pieces, _) = ([None; _], None);
        for data in self.saved_app2() {
            let Some(&[number, count, ref piece @ ..]) = data.strip_prefix(ICC_SIGNATURE) else {
                continue;
            };
            if *expected.get_or_insert(count) != count
                || !(1..=count).contains(&number)
                || pieces[usize::from(number) - 1].replace(piece).is_some()
            {
                return Ok(Profile::Damaged);
            }
        }
        let Some(count) = expected else { return Ok(Profile::Absent) };
        let pieces = pieces.iter().flatten();
        let length = pieces.clone().map(|piece| piece.len()).sum();
        if pieces.clone().count() != usize::from(count) || length == 0 {
            return Ok(Profile::Damaged);
        }
        // SAFETY: the block has room for all the pieces, one after the other.
        unsafe {
            let start = NonNull::new(libc::malloc(length).cast::<u8>()).ok_or(Shortage::Profile)?;
            pieces.fold(start.as_ptr(), |end, piece| {
                end.copy_from_nonoverlapping(piece.as_ptr(), piece.len());
                end.add(piece.len())
            });
            Ok(Profile::Whole(NonNull::slice_from_raw_parts(start, length)))
        }
    }
}

/// Returns TRUE and the image's ICC profile, which you free with `free`, or FALSE if there is
/// none. Call `jpeg_save_markers(cinfo, JPEG_APP0 + 2, 0xFFFF)` before `jpeg_read_header`, and
/// this after it. A damaged profile gives a warning and FALSE.
///
/// # Safety
/// `cinfo` is a live object, and both variables are writable.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jpeg_read_icc_profile(
    cinfo: j_decompress_ptr,
    icc_data_ptr: *mut *mut JOCTET,
    icc_data_len: *mut c_uint,
) -> boolean {
    cinfo.enter(|object| {
        let (data, length) =
            object.given(NonNull::new(icc_data_ptr).zip(NonNull::new(icc_data_len)))?;
        let profile = object.attempt(|view| view.read_profile())?;
        let (start, size) = match profile {
            Profile::Whole(bytes) => (bytes.as_ptr().cast(), bytes.len() as c_uint),
            _ => (null_mut(), 0),
        };
        // SAFETY: neither is null, so each is the client's variable.
        unsafe { (*data.as_ptr(), *length.as_ptr()) = (start, size) };
        if let Profile::Damaged = profile {
            object.warn(Message::plain(JWRN_BOGUS_ICC))?;
        }
        Ok((size > 0).into())
    })
}
