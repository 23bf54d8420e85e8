//! Application and comment segments: skipped, saved, or left to the caller.

use super::flow::{Halt, Notice, Notices, Step};
use super::header::Header;
use super::item::Item;
use crate::buffer;
use crate::jpeg::Warning;
use crate::jpeg::frame::JfifFields;
use crate::jpeg::marker::{APP0, APP14, APP15, COM};

/// What happens to the segments of one marker.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Policy {
    #[default]
    Skip,
    /// Save at most this many bytes of each.
    Save(u16),
    /// Halt with [`Halt::Segment`]. JFIF and Adobe segments then go unnoticed.
    Delegate,
}

/// The latest segment that was saved.
#[derive(Debug, Default)]
pub(crate) struct Saved {
    pub(crate) marker: u8,
    /// The length of its data in the file, which may be more than was saved.
    pub(crate) length: u16,
    pub(crate) data: Vec<u8>,
}

/// As much of a segment as tells JFIF's and Adobe's from others, and holds their fields.
const JFIF_LENGTH: usize = 14;
const ADOBE_LENGTH: usize = 12;

#[derive(Default)]
pub(crate) struct Metadata {
    /// For APP0 to APP15, then COM.
    policies: [Policy; 17],
    pub(crate) saved: Saved,
    saving: bool,
}

impl Metadata {
    pub(crate) fn index_of(marker: u8) -> Option<usize> {
        match marker {
            APP0..=APP15 => Some(usize::from(marker - APP0)),
            COM => Some(16),
            _ => None,
        }
    }

    pub(crate) fn set_policy(&mut self, marker: u8, policy: Policy) {
        let policy = match (policy, marker) {
            (Policy::Save(0), _) => Policy::Skip,
            (Policy::Save(limit), APP0) => Policy::Save(limit.max(JFIF_LENGTH as u16)),
            (Policy::Save(limit), APP14) => Policy::Save(limit.max(ADOBE_LENGTH as u16)),
            _ => policy,
        };
        if let Some(index) = Self::index_of(marker) {
            self.policies[index] = policy;
        }
    }

    pub(super) fn reset(&mut self) {
        self.saving = false;
    }

    /// Reads as much of a segment as is wanted, and returns the length of the rest.
    pub(super) fn read(
        &mut self,
        marker: u8,
        item: &mut Item,
        input: &mut &[u8],
        header: &mut Header,
        notices: &mut Notices,
    ) -> Step<usize> {
        let policy = Self::index_of(marker).map_or(Policy::Skip, |index| self.policies[index]);
        if policy == Policy::Delegate {
            return Err(Halt::Segment(marker));
        }
        let declared = i32::from(u16::from_be_bytes(item.array(input)?)) - 2;
        let length = declared.max(0) as usize;
        let data = match policy {
            Policy::Save(limit) if declared >= 0 => {
                self.save(marker, length, length.min(limit.into()), input)?;
                notices.push(Notice::Saved);
                &self.saved.data
            }
            _ if marker == APP0 || marker == APP14 => {
                &item.need(input, 2 + length.min(JFIF_LENGTH))?[2..]
            }
            _ => &[][..],
        };
        let notice = interpret(marker, data, declared, header, notices);
        notices.push(notice);
        Ok(length - data.len().min(length))
    }

    fn save(&mut self, marker: u8, length: usize, wanted: usize, input: &mut &[u8]) -> Step {
        let saved = &mut self.saved;
        if !std::mem::replace(&mut self.saving, true) {
            (saved.marker, saved.length) = (marker, length as u16);
            saved.data.clear();
        }
        let (taken, rest) =
            input.split_at(wanted.saturating_sub(saved.data.len()).min(input.len()));
        buffer::extend(&mut saved.data, taken)?;
        *input = rest;
        self.saving = saved.data.len() < wanted;
        if self.saving { Err(Halt::NeedInput) } else { Ok(()) }
    }
}

/// Notes in `header` what a JFIF or Adobe segment says of the colours.
fn interpret(
    marker: u8,
    data: &[u8],
    declared: i32,
    header: &mut Header,
    notices: &mut Notices,
) -> Notice {
    let word = |at: usize| u16::from_be_bytes([data[at], data[at + 1]]);
    let length = declared.max(0) as u16;
    match marker {
        APP0 if data.len() >= JFIF_LENGTH && data.starts_with(b"JFIF\0") => {
            header.jfif = Some(JfifFields {
                version: [data[5], data[6]],
                unit: data[7],
                density: [word(8), word(10)],
            });
            if data[5] != 1 {
                notices.warn(Warning::JfifVersion(data[5], data[6]));
            }
            Notice::Jfif { length, thumbnail: [data[12], data[13]] }
        }
        APP0 if data.len() > 5 && data.starts_with(b"JFXX\0") => {
            Notice::JfifExtension { length, code: data[5] }
        }
        APP14 if data.len() >= ADOBE_LENGTH && data.starts_with(b"Adobe") => {
            header.adobe_transform = Some(data[11]);
            Notice::Adobe { version: word(5), flags: [word(7), word(9)], transform: data[11] }
        }
        APP0 | APP14 => Notice::Foreign { marker, length },
        _ => Notice::Other { marker, length: declared },
    }
}
