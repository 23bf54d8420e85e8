//! Taking JFIF and JFXX segments out of a stream, and writing new ones.

use super::segments::segments;
use crate::buffer::{self, OutOfMemory};
use crate::jpeg::marker::{APP0, SOI, SOS};

/// The parts of `jpeg` that lie around its JFIF and JFXX segments.
pub(super) fn after_soi_without_jfif(jpeg: &[u8]) -> Option<impl Iterator<Item = &[u8]> + Clone> {
    let headers = segments(jpeg).take_while(|segment| segment.marker != SOS);
    let mut kept_from = headers.clone().take(2).find(|segment| segment.marker == SOI)?.end();
    // Fill bytes go with their segment. Left behind, they could make a marker of a stray byte.
    let pairs = headers.clone().zip(headers.skip(1));
    let cuts = pairs.filter(move |(_, it)| it.is_jfif() && it.offset >= kept_from);
    let cuts = cuts.map(|(before, it)| (before.end(), it.end())).chain([(jpeg.len(), jpeg.len())]);
    Some(cuts.map(move |(start, end)| &jpeg[std::mem::replace(&mut kept_from, end)..start]))
}

/// `parts` fit a segment: thumbnails are checked when they are made.
pub(super) fn append_app0<'a>(
    out: &mut Vec<u8>,
    parts: impl Iterator<Item = &'a [u8]> + Clone,
) -> Result<(), OutOfMemory> {
    let length = 2 + parts.clone().map(<[u8]>::len).sum::<usize>();
    buffer::reserve(out, 2 + length)?;
    out.extend([0xFF, APP0].into_iter().chain((length as u16).to_be_bytes()));
    parts.for_each(|part| out.extend_from_slice(part));
    Ok(())
}
