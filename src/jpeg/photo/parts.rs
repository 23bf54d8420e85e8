//! Finding what follows the first picture.

use std::fmt;
use std::ops::Range;

use super::directory::{Item, MOST_ITEMS, items};
use super::image::{self, ISO_GAIN_MAP, Segments, video_start};
use super::note::Attachment;
use crate::jpeg::Error;
use crate::jpeg::marker::SOI;
use crate::jpeg::metadata::properties::{APPLE_GAIN_MAP, GAIN_MAP};
use crate::jpeg::metadata::xml::Document;
use crate::jpeg::metadata::{Embedded, mpf, xmp};
use crate::{Limits, buffer};

/// A JPEG file with all that it holds.
pub struct Photo<'a> {
    pub(super) file: &'a [u8],
    pub(super) limits: Limits,
    /// The first picture, and its segments.
    pub(super) first: &'a [u8],
    pub(super) segments: Segments,
    /// They cover the rest of the file, in order.
    pub(super) parts: Vec<Part>,
}

pub(super) struct Part {
    pub(super) place: Range<usize>,
    /// None for padding.
    pub(super) kind: Option<Attachment>,
    /// Its number in the MPF index.
    pub(super) number: Option<usize>,
    /// Whether the file says that it belongs with the first picture.
    pub(super) is_listed: bool,
}

impl Part {
    pub(super) fn is_picture(&self) -> bool {
        matches!(self.kind, Some(Attachment::GainMap | Attachment::Preview | Attachment::Picture))
    }
}

fn is_padding(byte: &u8) -> bool {
    matches!(byte, 0 | 0xFF | b' ' | b'\r' | b'\n')
}

impl<'a> Photo<'a> {
    /// Finds the parts of `file`. No picture is decoded. The `limits` also hold for its edits.
    pub fn read(file: &'a [u8], limits: &Limits) -> Result<Self, Error> {
        let xmp = Embedded::read(file, limits)?.xmp;
        let first = &file[..image::length(file).ok_or(Error::Truncated)?];
        let segments = Segments::read(first, limits)?;
        let mut photo = Self { file, limits: *limits, first, segments, parts: Vec::new() };
        if first.len() == file.len() {
            return Ok(photo);
        }
        let (mut entries, mut documents) = (Vec::new(), Vec::new());
        if let Some(index) = mpf::Index::find(file) {
            let mut listed = index.entries(file).take(MOST_ITEMS);
            listed.try_for_each(|entry| buffer::push(&mut entries, entry))?;
        }
        for text in xmp.iter().flat_map(|it| [Some(&it.packet), it.extended.as_ref()]).flatten() {
            Document::parse(text)?.map_or(Ok(()), |it| buffer::push(&mut documents, it))?;
        }
        photo.divide(&listed_starts(file, &entries, &documents)?)?;
        photo.number(&entries);
        for document in &documents {
            for (item, index) in photo.matches(document)? {
                photo.parts[index].is_listed = true;
                if item.is_gain_map() {
                    photo.parts[index].kind = Some(Attachment::GainMap);
                }
            }
        }
        Ok(photo)
    }

    /// The first picture, with its segments and without what follows it.
    pub fn first_picture(&self) -> &'a [u8] {
        self.first
    }

    /// What follows the first picture, in the file's order, each with its bytes.
    pub fn attachments(&self) -> impl Iterator<Item = (Attachment, &'a [u8])> {
        self.parts.iter().filter_map(|part| Some((part.kind?, &self.file[part.place.clone()])))
    }

    /// A picture starts right after another, or at one of `starts`. One inside other data, such
    /// as a video's cover, is part of that data.
    fn divide(&mut self, starts: &[usize]) -> Result<(), Error> {
        let (file, mut at) = (self.file, self.first.len());
        while self.parts.len() < 2 * MOST_ITEMS {
            let next = at + file[at..].iter().take_while(|it| is_padding(it)).count();
            let mut places =
                (next > at).then(|| next - 1).into_iter().chain(starts.iter().copied());
            let is_picture =
                |&it: &usize| it >= at && matches!(file.get(it..), Some([0xFF, SOI, 0xFF, ..]));
            let Some(start) = places.find(is_picture) else { break };
            let Some(length) = image::length(&file[start..]) else { break };
            self.add_data(at..start)?;
            at = start + length;
            let is_listed = is_gain_map(&Segments::read(&file[start..at], &self.limits)?)?;
            let kind = Some(if is_listed { Attachment::GainMap } else { Attachment::Picture });
            buffer::push(
                &mut self.parts,
                Part { place: start..at, kind, number: None, is_listed },
            )?;
        }
        self.add_data(at..file.len())
    }

    fn add_data(&mut self, place: Range<usize>) -> Result<(), Error> {
        let kind = match &self.file[place.clone()] {
            [] => return Ok(()),
            data if data.iter().all(is_padding) => None,
            data if video_start(data).is_some() => Some(Attachment::Video),
            _ => Some(Attachment::Unknown),
        };
        Ok(buffer::push(&mut self.parts, Part { place, kind, number: None, is_listed: false })?)
    }

    /// Editors leave offsets that are no longer true. Then the order tells which picture is meant.
    fn number(&mut self, entries: &[mpf::Entry]) {
        let starts_picture =
            |entry: &mpf::Entry| self.parts.iter().any(|it| it.place.start == entry.start);
        let is_stale = !entries.iter().any(starts_picture);
        for (order, part) in self.parts.iter_mut().filter(|it| it.is_picture()).enumerate() {
            part.number = match is_stale {
                true => Some(order + 1).filter(|&number| number < entries.len()),
                false => entries.iter().position(|entry| entry.start == part.place.start),
            };
            let Some(entry) = part.number.map(|number| entries[number]) else { continue };
            part.is_listed = true;
            if entry.is_gain_map() {
                part.kind = Some(Attachment::GainMap);
            } else if entry.is_preview() && part.kind == Some(Attachment::Picture) {
                part.kind = Some(Attachment::Preview);
            }
        }
    }

    /// The bytes of padding after a part.
    pub(super) fn padding_after(&self, index: usize) -> usize {
        self.parts.get(index + 1).filter(|it| it.kind.is_none()).map_or(0, |it| it.place.len())
    }

    /// The pictures in XMP's list, each with the index of its part.
    pub(super) fn matches<'d>(
        &self,
        document: &'d Document,
    ) -> Result<Vec<(Item<'d>, usize)>, Error> {
        let (mut pairs, mut is_taken) = (Vec::new(), buffer::zeroed::<bool>(self.parts.len())?);
        for item in items(document).skip(1).filter(|item| item.is_jpeg()) {
            let stated = item.bytes("Length");
            let free =
                self.parts.iter().enumerate().filter(|&(at, it)| it.is_picture() && !is_taken[at]);
            let by_length = free.clone().find(|&(at, it)| {
                [0, self.padding_after(at)].map(|more| it.place.len() + more).contains(&stated)
            });
            let by_kind = free.clone().find(|(_, it)| it.kind == Some(Attachment::GainMap));
            if let Some((index, _)) = by_length.or(by_kind.filter(|_| item.is_gain_map())) {
                is_taken[index] = true;
                buffer::push(&mut pairs, (item, index))?;
            }
        }
        Ok(pairs)
    }
}

/// Where the index and the lists say that something starts, in order.
fn listed_starts(
    file: &[u8],
    entries: &[mpf::Entry],
    documents: &[Document],
) -> Result<Vec<usize>, Error> {
    let mut starts = Vec::new();
    entries.iter().try_for_each(|entry| buffer::push(&mut starts, entry.start))?;
    for document in documents {
        // The items end with the file.
        let lengths = items(document)
            .skip(1)
            .map(|it| it.bytes("Length").saturating_add(it.bytes("Padding")));
        let mut left = lengths.clone().fold(0, usize::saturating_add);
        for length in lengths {
            buffer::push(&mut starts, file.len().saturating_sub(left))?;
            left = left.saturating_sub(length);
        }
    }
    starts.sort_unstable();
    Ok(starts)
}

fn is_gain_map(segments: &Segments) -> Result<bool, Error> {
    let packet = segments.bodies(xmp::PACKET).next().unwrap_or_default();
    let says_so = Document::parse(packet)?.is_some_and(|document| {
        document.properties().any(|it| {
            it.is_in(GAIN_MAP) || it.is_in(APPLE_GAIN_MAP) || it.value().ends_with(b":hdrgainmap")
        })
    });
    Ok(says_so || segments.has(ISO_GAIN_MAP))
}

impl fmt::Debug for Photo<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Photo")?;
        out.debug_list().entries(self.attachments().map(|(kind, _)| kind)).finish()
    }
}
