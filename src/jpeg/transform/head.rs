//! The start of a transformed file: its SOI marker and its metadata, chosen as jpegtran does.

use super::options::TransformOptions;
use super::picture::Picture;
use crate::buffer;
use crate::jpeg::encode::{Sink, headers};
use crate::jpeg::frame::{Frame, JfifFields};
use crate::jpeg::marker::{APP0, APP14, SOI};
use crate::jpeg::metadata::exif;
use crate::jpeg::{ColorSpace, Error, Metadata};

fn jfif_fields(source: Option<JfifFields>) -> JfifFields {
    let usual = JfifFields { version: [1, 1], unit: 0, density: [1, 1] };
    match source {
        Some(known @ JfifFields { version: [1, _], .. }) => known,
        Some(unknown) => JfifFields { version: usual.version, ..unknown },
        None => usual,
    }
}

/// If the `first` segment is Exif and the size has changed, makes it state the new one.
pub(super) fn restate_size(first: &mut Metadata, source: &Frame, result: &Frame) {
    let size = [result.width, result.height];
    if exif::is_segment(first) && size != [source.width, source.height] {
        exif::restate_size(first, size);
    }
}

/// All that comes before the tables of `result`, which is made from `source` and its `segments`.
pub(super) fn head(
    source: &Frame,
    segments: &[Metadata],
    result: &Picture,
    options: &TransformOptions,
) -> Result<Vec<u8>, Error> {
    let mut kept = segments.iter().filter(|segment| options.keep.includes(segment)).peekable();
    let exif = kept.next_if(|first| exif::is_segment(first));
    let mut start = Sink::default();
    start.marker(SOI);
    let written_anew = match result.space {
        ColorSpace::Unknown => None,
        // Exif and JFIF both claim the first place.
        ColorSpace::Gray | ColorSpace::YCbCr if exif.is_some() => None,
        ColorSpace::Gray | ColorSpace::YCbCr => {
            headers::jfif(&mut start, jfif_fields(result.jfif));
            Some((APP0, b"JFIF\0"))
        }
        space => {
            headers::adobe(&mut start, space);
            Some((APP14, b"Adobe"))
        }
    };
    start.status()?;
    let mut head = buffer::copy(start.pending())?;
    if let Some(exif) = exif {
        let mut copy = exif.try_clone()?;
        restate_size(&mut copy, source, &result.frame);
        copy.write(&mut head)?;
    }
    let is_stale = |segment: &Metadata| {
        written_anew.is_some_and(|(marker, name)| {
            segment.marker == marker && segment.data.starts_with(name)
        })
    };
    let rest = kept.filter(|segment| !is_stale(segment));
    rest.chain(&options.metadata).try_for_each(|segment| segment.write(&mut head))?;
    Ok(head)
}
