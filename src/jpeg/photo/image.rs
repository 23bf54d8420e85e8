//! One picture of a file: its metadata, and apart from that its tables and scans.

use std::mem::take;

use crate::jpeg::jfif::{Segment, segments};
use crate::jpeg::marker::{APP0, APP14, APP15, COM, EOI, SOI, SOS};
use crate::jpeg::metadata::segment::Kind;
use crate::jpeg::metadata::xml::{Document, Patch, rewrite};
use crate::jpeg::metadata::{Exif, Xmp, exif, photoshop, xmp};
use crate::jpeg::{Error, Metadata, Orientation};
use crate::{Limits, buffer};

pub(super) const JFIF: Kind = Kind(APP0, b"JFIF\0");
pub(super) const JFXX: Kind = Kind(APP0, b"JFXX\0");
pub(super) const ADOBE: Kind = Kind(APP14, b"Adobe");
/// A gain map's parameters, or in the first picture the word that there is one.
pub(super) const ISO_GAIN_MAP: Kind = Kind(0xE2, b"urn:iso:std:iso:ts:21496:-1\0");
/// The bytes of a JFIF segment before its thumbnail's width and height.
pub(super) const JFIF_FIELDS: usize = 12;

/// Where the first box of an MP4 or QuickTime video is.
pub(super) fn video_start(bytes: &[u8]) -> Option<usize> {
    bytes.windows(8).position(|it| matches!(it, [0, 0, 0, _, b'f', b't', b'y', b'p']))
}

/// The length of the picture that `file` starts with. None if it has no scan.
pub(super) fn length(file: &[u8]) -> Option<usize> {
    let (mut scan_start, mut has_scan) = (None, false);
    // Some writers leave out the EOI marker before a video or another picture.
    let video = |start: Option<usize>, end| Some(start? + video_start(&file[start?..end])?);
    for segment in segments(file) {
        match (video(scan_start, segment.offset), segment.marker) {
            (Some(end), _) => return Some(end),
            (_, SOI) if has_scan => return Some(segment.offset),
            (_, EOI) if has_scan => return Some(segment.end()),
            _ => scan_start = (segment.marker == SOS).then_some(segment.end()),
        }
        has_scan |= scan_start.is_some();
    }
    has_scan.then(|| video(scan_start, file.len()).unwrap_or(file.len()))
}

/// The segments after SOI, each with its bytes. Those of a scan header run to the scan's end.
fn pieces(picture: &[u8]) -> impl Iterator<Item = (Segment<'_>, &[u8])> {
    let mut rest = segments(picture).skip_while(|it| it.marker != SOI).skip(1).peekable();
    std::iter::from_fn(move || {
        let segment = rest.next()?;
        let end = match segment.marker {
            SOS => rest.peek().map_or(picture.len(), |next| next.offset),
            _ => segment.end(),
        };
        Some((segment, &picture[segment.offset..end]))
    })
}

fn is_metadata(segment: &Segment) -> bool {
    matches!(segment.marker, APP0..=APP15 | COM)
}

/// The tables and scans of `picture`, without SOI and EOI.
pub(super) fn coded_data(picture: &[u8]) -> Result<Vec<u8>, Error> {
    let mut coded = Vec::new();
    buffer::reserve(&mut coded, picture.len())?;
    let own = pieces(picture).filter(|(it, _)| !is_metadata(it) && it.marker != EOI);
    own.for_each(|(_, bytes)| coded.extend_from_slice(bytes));
    Ok(coded)
}

/// The application and comment segments of a picture.
#[derive(Default)]
pub(super) struct Segments(pub(super) Vec<Metadata>);

impl Segments {
    pub(super) fn read(picture: &[u8], limits: &Limits) -> Result<Self, Error> {
        let (mut all, mut bytes, mut has_scan) = (Vec::new(), 0, false);
        for (segment, _) in pieces(picture) {
            let Segment { marker, payload, .. } = segment;
            has_scan |= marker == SOS;
            // After a scan these say nothing. Moved before it, they would change the colours.
            let is_idle = has_scan
                && JFIF.body((marker, payload)).or(ADOBE.body((marker, payload))).is_some();
            if is_metadata(&segment) && !is_idle {
                bytes += (size_of::<Metadata>() + payload.len()) as u64;
                if bytes > limits.max_metadata {
                    return Err(Error::MetadataLimit(limits.max_metadata));
                }
                buffer::push(&mut all, Metadata { marker, data: buffer::copy(payload)? })?;
            }
        }
        Ok(Self(all))
    }

    pub(super) fn try_clone(&self) -> Result<Self, Error> {
        let mut copy = Self::default();
        self.0
            .iter()
            .try_for_each(|it| Ok::<_, Error>(buffer::push(&mut copy.0, it.try_clone()?)?))?;
        Ok(copy)
    }

    /// The length of a picture of these and `coded` data.
    pub(super) fn picture_length(&self, coded: &[u8]) -> usize {
        4 + coded.len() + self.0.iter().map(|it| 4 + it.data.len()).sum::<usize>()
    }

    /// That picture, with room for `more` bytes.
    pub(super) fn picture(&self, coded: &[u8], more: usize) -> Result<Vec<u8>, Error> {
        let mut out = Vec::new();
        buffer::reserve(&mut out, self.picture_length(coded) + more)?;
        out.extend([0xFF, SOI]);
        self.0.iter().try_for_each(|segment| segment.write(&mut out))?;
        out.extend_from_slice(coded);
        out.extend([0xFF, EOI]);
        Ok(out)
    }

    pub(super) fn bodies(&self, kind: Kind) -> impl Iterator<Item = &[u8]> + Clone {
        self.0.iter().filter_map(move |segment| kind.of(segment))
    }

    pub(super) fn has(&self, kind: Kind) -> bool {
        self.bodies(kind).next().is_some()
    }

    /// Puts `new` in the place of the segments that are `old`, or else after JFIF's.
    pub(super) fn replace(
        &mut self,
        old: impl Fn(&Metadata) -> bool,
        new: Vec<Metadata>,
    ) -> Result<(), Error> {
        let after_jfif = || self.0.iter().take_while(|it| it.marker == APP0).count();
        let at = self.0.iter().position(&old).unwrap_or_else(after_jfif);
        self.0.retain(|it| !old(it));
        let count = new.len();
        buffer::reserve(&mut self.0, count)?;
        self.0.extend(new);
        self.0[at..].rotate_right(count);
        Ok(())
    }

    pub(super) fn exif(&self) -> Result<Option<Exif>, Error> {
        exif::join(self.bodies(exif::KIND), &mut Vec::new())
    }

    pub(super) fn orientation(&self) -> Result<Option<Orientation>, Error> {
        Ok(self.exif()?.and_then(|exif| exif.orientation()))
    }

    pub(super) fn set_exif(&mut self, new: Option<Exif>) -> Result<(), Error> {
        let mut parts = Vec::new();
        new.iter().try_for_each(|it| exif::split(it, &mut parts))?;
        self.replace(|it| exif::KIND.of(it).is_some(), parts)
    }

    /// Changes each block of Exif, of which a file may have several. An empty one is removed.
    pub(super) fn edit_exif(
        &mut self,
        mut change: impl FnMut(&mut Exif) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (mut blocks, mut previous_bytes) = (Vec::<(usize, Exif)>::new(), 0);
        for (index, segment) in self.0.iter().enumerate() {
            let Some([_, part @ ..]) = exif::KIND.of(segment).filter(|it| it.len() > 1) else {
                continue;
            };
            match blocks.last_mut().filter(|_| exif::continues(previous_bytes, part)) {
                Some((_, block)) => buffer::extend(&mut block.0, part)?,
                None => buffer::push(&mut blocks, (index, Exif(buffer::copy(part)?)))?,
            }
            previous_bytes = part.len();
        }
        let mut blocks = blocks.into_iter().peekable();
        for (index, segment) in take(&mut self.0).into_iter().enumerate() {
            if let Some((_, mut block)) = blocks.next_if(|(first, _)| *first == index) {
                change(&mut block)?;
                exif::split(&block, &mut self.0)?;
            } else if exif::KIND.of(&segment).is_none() {
                buffer::push(&mut self.0, segment)?;
            }
        }
        Ok(())
    }

    pub(super) fn xmp(&self) -> Result<Option<Xmp>, Error> {
        xmp::join(self.bodies(xmp::PACKET), self.bodies(xmp::EXTENSION), &mut Vec::new())
    }

    /// Replaces the first packet and all extended XMP.
    pub(super) fn set_xmp(&mut self, new: &Xmp) -> Result<(), Error> {
        let mut parts = Vec::new();
        xmp::split(new, &mut parts)?;
        if let Some(first) = self.0.iter_mut().find(|it| xmp::PACKET.of(it).is_some()) {
            first.data = buffer::copy(xmp::EXTENSION.1)?;
        }
        self.replace(|it| xmp::EXTENSION.of(it).is_some(), parts)
    }

    /// Changes each XMP document. False if any could not be read, and is left as it was.
    pub(super) fn edit_xmp(
        &mut self,
        mut change: impl FnMut(&Document, &mut Patch) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let mut is_readable = true;
        let mut changed = |text: &[u8]| match rewrite(text, &mut change) {
            Err(Error::DamagedXmp) => {
                is_readable = false;
                Ok(None)
            }
            outcome => outcome,
        };
        let Some(Xmp { packet, extended }) = self.xmp()? else { return Ok(true) };
        for other in self.0.iter_mut().filter(|it| xmp::PACKET.of(it).is_some()).skip(1) {
            if let Some(text) = changed(&other.data[xmp::PACKET.1.len()..])? {
                other.data = buffer::concat([xmp::PACKET.1, &text].into_iter())?;
            }
        }
        let new_packet = changed(&packet)?;
        let new_extended = extended.as_deref().map(&mut changed).transpose()?.flatten();
        if new_packet.is_some() || new_extended.is_some() {
            let (packet, extended) = (new_packet.unwrap_or(packet), new_extended.or(extended));
            self.set_xmp(&Xmp { packet, extended })?;
        }
        Ok(is_readable)
    }

    /// Lets `keep` change each of Photoshop's resources, and say whether it stays.
    pub(super) fn edit_resources(
        &mut self,
        keep: impl FnMut(u16, &mut Vec<u8>) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let Some(mut resources) = photoshop::join(self.bodies(photoshop::KIND))? else {
            return Ok(());
        };
        let (before, mut parts) = (buffer::copy(resources.as_bytes())?, Vec::new());
        resources.rewrite(keep)?;
        if resources.as_bytes() == before {
            return Ok(());
        }
        photoshop::split(&resources, &mut parts)?;
        self.replace(|it| photoshop::KIND.of(it).is_some(), parts)
    }
}
