//! Moving bytes to the destination manager.

use super::state::{State, View};
use crate::capi::libjpeg::abi::*;
use crate::capi::libjpeg::fields::Fields;
use crate::capi::libjpeg::message::Message;
use crate::capi::libjpeg::object::{Compressor, Outcome};
use crate::capi::libjpeg::private::Private;
use crate::capi::libjpeg::rows::Bytes;

/// How many bytes fit in the destination's buffer.
fn room(info: &mut Fields<jpeg_compress_struct>, private: &Private) -> usize {
    info.destination().map_or(0, |dest| {
        private.own_buffer.bound(dest, dest.next_output_byte, dest.free_in_buffer)
    })
}

/// Copies as many of `bytes` as fit, and counts them.
fn copy_out(info: &mut Fields<jpeg_compress_struct>, private: &Private, bytes: &[u8]) -> usize {
    let room = room(info, private);
    let Some(dest) = info.destination().filter(|_| room > 0) else { return 0 };
    let count = bytes.len().min(room);
    // SAFETY: `room` holds the count to a buffer of ours, and a client's buffer has the room that
    // it says.
    unsafe { dest.next_output_byte.copy_from(bytes.as_ptr(), count) };
    (dest.next_output_byte, dest.free_in_buffer) =
        (dest.next_output_byte.wrapping_add(count), room - count);
    count
}

impl Compressor {
    /// Repeats `copy`, which moves bytes to the destination and says whether any are left, and
    /// empties the buffer as soon as it is full, as libjpeg does. False if the destination suspends.
    fn pour(&mut self, mut copy: impl FnMut(&mut Self) -> Outcome<bool>) -> Outcome<bool> {
        let is_full = |view: &mut View<State>| Ok(room(view.info, view.private) == 0);
        loop {
            let more = copy(self)?;
            if self.with_state(is_full)? {
                if !self.empty_output_buffer()? {
                    return Ok(false);
                }
                // Asking again might never end.
                if more && self.with_state(is_full)? {
                    return Err(self.fail(Message::BUFFER));
                }
            }
            if !more {
                return Ok(true);
            }
        }
    }

    /// Sends what the encoder has made. False if the destination suspends.
    #[inline]
    pub(super) fn drain(&mut self) -> Outcome<bool> {
        if self.with(|view| view.own.encoder.out.is_empty())? {
            Ok(true)
        } else {
            self.send_pending()
        }
    }

    #[inline(never)]
    fn send_pending(&mut self) -> Outcome<bool> {
        self.pour(|object| {
            object.with(|view| {
                let out = &mut view.own.encoder.out;
                out.consume(copy_out(view.info, view.private, out.pending()));
                !out.is_empty()
            })
        })
    }

    /// [`Compressor::drain`], where the destination must not suspend.
    pub(super) fn flush(&mut self) -> Outcome<()> {
        let done = self.drain()?;
        self.forbid_suspension(done)
    }

    /// Sends bytes that are not the encoder's. The destination must not suspend.
    pub(super) fn send<'a>(&mut self, bytes: impl Into<Bytes<'a>>) -> Outcome<()> {
        let mut rest = bytes.into();
        let done = rest.len() == 0
            || self.pour(|object| {
                object.with_state(|view| {
                    rest.split_off(copy_out(view.info, view.private, rest.get()));
                    Ok(rest.len() > 0)
                })
            })?;
        self.forbid_suspension(done)
    }

    fn forbid_suspension(&mut self, done: bool) -> Outcome<()> {
        if done { Ok(()) } else { Err(self.fail(Message::plain(JERR_CANT_SUSPEND))) }
    }
}
