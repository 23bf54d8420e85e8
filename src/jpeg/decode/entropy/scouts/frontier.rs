//! Looking ahead in a scan's data, without consuming it.

use crate::buffer;
use crate::dsp::{Tier, stuffing};
use crate::jpeg::decode::entropy::window::{Window, within_page};
use crate::jpeg::decode::stream::Stream;
use crate::jpeg::marker::{RST0, RST7};

/// All the data that is at hand, in its order.
#[derive(Clone, Copy)]
pub(in crate::jpeg::decode::entropy) struct Sight<'a> {
    pub(in crate::jpeg::decode::entropy) tier: Tier,
    pub(in crate::jpeg::decode::entropy) stream: &'a Stream,
    pub(in crate::jpeg::decode::entropy) input: &'a [u8],
}

impl Sight<'_> {
    /// Some of the bytes that lie `distance` and more after those consumed.
    fn from(&self, distance: usize) -> &[u8] {
        match distance.checked_sub(self.input.len()) {
            None => &self.input[distance..],
            Some(beyond) => self.stream.preview.bytes().get(beyond..).unwrap_or_default(),
        }
    }

    fn len(&self) -> usize {
        self.input.len() + self.stream.preview.bytes().len()
    }
}

/// Where the next stretch may begin.
#[derive(Clone, Copy, Default)]
pub(super) struct Frontier {
    /// In bytes of the scan's data without stuffing and markers, as [`Window::origin`] counts.
    pub(super) offset: u64,
    /// If that is past the window: how far after the input that has been consumed.
    distance: usize,
    after_ff: bool,
    /// A marker that ends the scan has been seen.
    has_ended: bool,
}

impl Frontier {
    /// Follows the decoder, which has consumed `count` more bytes.
    pub(super) fn pass(&mut self, count: usize) {
        self.distance = self.distance.saturating_sub(count);
    }

    /// Takes its bearings from the window, if that has caught up.
    pub(super) fn follow(&mut self, window: &Window, stream: &Stream) {
        let end = window.origin + window.data().len() as u64;
        if self.offset <= end {
            *self = Self {
                offset: self.offset.max(window.place() / 8).min(end),
                distance: 0,
                after_ff: stream.after_ff,
                has_ended: !matches!(stream.unread_marker, 0 | RST0..=RST7),
            };
        }
    }

    fn rest_of<'a>(&self, window: &'a Window) -> Option<&'a [u8]> {
        window.data().get(usize::try_from(self.offset.checked_sub(window.origin)?).ok()?..)
    }

    /// A bound on how far it can advance.
    pub(super) fn room(&self, window: &Window, sight: Sight) -> usize {
        let beyond = if self.has_ended { 0 } else { sight.len().saturating_sub(self.distance) };
        self.rest_of(window).map_or(0, <[u8]>::len) + beyond
    }

    /// Advances by up to `count` bytes, and appends them to `piece`, which has the room.
    pub(super) fn take(&mut self, window: &Window, sight: Sight, count: usize, piece: &mut Piece) {
        let (start, end) = (piece.len, piece.len + count);
        if let Some(rest) = self.rest_of(window) {
            piece.len += rest.len().min(count);
            piece.bytes[start..piece.len].copy_from_slice(&rest[..piece.len - start]);
            if rest.len() < count && matches!(sight.stream.unread_marker, RST0..=RST7) {
                piece.note_restart();
            }
        }
        while piece.len < end && !self.has_ended {
            let rest = sight.from(self.distance);
            let Some(&byte) = rest.first() else { break };
            if !self.after_ff {
                let source = within_page(&rest[..rest.len().min(end - piece.len)]);
                let target = &mut piece.bytes[piece.len..];
                let copied = stuffing::copy_until_ff(sight.tier, source, target);
                self.after_ff = copied < source.len();
                self.distance += copied + usize::from(self.after_ff);
                piece.len += copied;
                continue;
            }
            (self.distance, self.after_ff) = (self.distance + 1, byte == 0xFF);
            match byte {
                0 => {
                    piece.bytes[piece.len] = 0xFF;
                    piece.len += 1;
                }
                RST0..=RST7 => piece.note_restart(),
                0xFF => {}
                _ => self.has_ended = true,
            }
        }
        self.offset += (piece.len - start) as u64;
    }
}

/// Part of a scan's data, without its stuffing and its markers.
#[derive(Default)]
pub(super) struct Piece {
    /// What follows the first `len` means nothing.
    pub(super) bytes: Vec<u8>,
    pub(super) len: usize,
    /// The bytes that had a restart marker before them, in order.
    pub(super) restarts: Vec<usize>,
}

impl Piece {
    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.restarts.clear();
    }

    /// One that there is no memory for costs only a wrong guess.
    fn note_restart(&mut self) {
        if self.restarts.last() != Some(&self.len) {
            _ = buffer::push(&mut self.restarts, self.len);
        }
    }
}
