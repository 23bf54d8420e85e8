//! Removing all metadata but what decides how a picture looks.

use std::iter::successors;

use super::image::{ADOBE, ISO_GAIN_MAP, JFIF, JFIF_FIELDS, Segments};
use super::restate::RESOLUTION;
use crate::buffer;
use crate::ifd::{self, Directory, Entry, kind};
use crate::jpeg::metadata::exif::{self, EXIF_DIRECTORY, INTEROPERABILITY_DIRECTORY, ORIENTATION};
use crate::jpeg::metadata::properties::{APPLE_GAIN_MAP, PANORAMA, TIFF, announces_attachment};
use crate::jpeg::metadata::segment::Kind;
use crate::jpeg::metadata::xml::{Document, Form, Node, Patch, Space};
use crate::jpeg::metadata::{Exif, Xmp, icc, mpf, xmp};
use crate::jpeg::{Error, Orientation};

/// Apple's curve for showing a picture on an HDR display.
const APPLE_HDR: [Kind; 2] = [Kind(0xEA, b"AROT\0"), Kind(0xE2, b"AROT\0")];
const APPLE_SPACES: [Space; 3] = [
    APPLE_GAIN_MAP,
    Space("http://ns.apple.com/pixeldatainfo/", "apdi"),
    Space("http://ns.apple.com/depthData/", "depthData"),
];
/// It is followed by a version, the byte order and a directory.
const APPLE_NOTE: &[u8] = b"Apple iOS\0";
const APPLE_NOTE_HEADER: usize = 14;
/// The two fields from which the brightness of Apple's gain map is worked out.
const APPLE_HEADROOM: [u16; 2] = [33, 48];

/// TransferFunction, WhitePoint, PrimaryChromaticities and YCbCrCoefficients.
const COLORIMETRY: [u16; 4] = [0x012D, 0x013E, 0x013F, 0x0211];
const RESOLUTION_UNIT: u16 = 0x0128;
const MAKER_NOTE: u16 = 0x927C;
const COLOR_SPACE: u16 = 0xA001;
const GAMMA: u16 = 0xA500;
const INTEROPERABILITY_INDEX: u16 = 1;

pub(super) fn keep(segments: &mut Segments, has_gain_map: bool) -> Result<(), Error> {
    let old = segments.exif()?;
    segments.set_exif(old.as_ref().map(|it| of_exif(it, has_gain_map)).transpose()?.flatten())?;

    let is_oriented = old.and_then(|it| it.orientation()).is_some();
    let is_needed = |property: Node| {
        // A panorama's own properties also have its dates and its heading.
        let is_shape = property.is_in(PANORAMA)
            && [&b"Cropped"[..], b"FullPano", b"Projection", b"UsePano", b"PosePitch", b"PoseRoll"]
                .iter()
                .any(|start| property.name().starts_with(start));
        let turns = property.is(TIFF, "Orientation") && property.value() != b"1" && !is_oriented;
        let is_apples = APPLE_SPACES.into_iter().any(|space| property.is_in(space));
        is_shape || turns || is_apples || announces_attachment(property)
    };
    let mut documents = [None, None];
    if let Some(Xmp { packet, extended }) = segments.xmp()? {
        for (slot, text) in documents.iter_mut().zip([Some(packet), extended]) {
            *slot = text.map(|it| of_xmp(&it, is_needed)).transpose()?.flatten();
        }
    }
    let mut parts = Vec::new();
    match documents {
        [Some(packet), extended] => xmp::split(&Xmp { packet, extended }, &mut parts)?,
        [None, Some(packet)] => xmp::split(&Xmp::new(packet), &mut parts)?,
        [None, None] => {}
    }
    segments.replace(|it| xmp::PACKET.of(it).or(xmp::EXTENSION.of(it)).is_some(), parts)?;

    let kinds =
        [JFIF, ADOBE, ISO_GAIN_MAP, exif::KIND, xmp::PACKET, xmp::EXTENSION, icc::KIND, mpf::KIND];
    let kinds = kinds.into_iter().chain(APPLE_HDR.into_iter().filter(|_| has_gain_map));
    segments.0.retain(|segment| kinds.clone().any(|kind| kind.of(segment).is_some()));
    for jfif in segments.0.iter_mut().filter(|it| JFIF.of(it).is_some()) {
        jfif.data.truncate(JFIF_FIELDS + 2);
        jfif.data.iter_mut().skip(JFIF_FIELDS).for_each(|side| *side = 0);
    }
    Ok(())
}

/// A document of only the properties that are needed, if there are any.
fn of_xmp(text: &[u8], is_needed: impl Fn(Node) -> bool) -> Result<Option<Vec<u8>>, Error> {
    let Some(document) = Document::parse(text)? else { return Ok(None) };
    let (mut stays, mut patch) =
        (buffer::zeroed::<bool>(document.nodes().len())?, Patch::default());
    for property in document.properties().filter(|it| is_needed(*it)) {
        let around = successors(Some(property), |it| it.parent());
        for node in around.chain(property.inside().filter(|it| it.holds_value())) {
            stays[node.index] = true;
            node.declaration().into_iter().for_each(|it| stays[it.index] = true);
        }
    }
    if !stays.contains(&true) {
        return Ok(None);
    }
    for node in document.nodes().filter(|it| !stays[it.index]) {
        match (node.form(), node.name()) {
            (Form::Attribute, b"about") => patch.set(node, "")?,
            _ => patch.remove(node)?,
        }
    }
    Ok(Some(patch.apply(&document)?.map_or_else(|| buffer::copy(text), Ok)?))
}

/// The orientation, the shape of a pixel, and colours other than sRGB's, if `old` states any.
pub(super) fn of_exif(old: &Exif, has_gain_map: bool) -> Result<Option<Exif>, Error> {
    let Some(main) = Directory::first(&old.0) else { return Ok(None) };
    let (big_endian, inner) = (old.0.starts_with(b"MM"), main.child(EXIF_DIRECTORY));
    let in_inner = |tag| inner?.find(tag);
    let mut tiff = buffer::copy(&old.0[..8])?;
    // Appends a directory that has entries, and gives the bytes of a pointer to it.
    let mut append = |entries: &[Option<Entry>]| {
        let present = entries.iter().flatten().copied();
        let offset = present.clone().next().map(|_| ifd::append(&mut tiff, big_endian, present));
        offset.transpose().map(|offset| offset.map(|it| main.long(it)))
    };
    let pointer = |tag, bytes| Entry { tag, kind: kind::ULONG, bytes, big_endian };

    // "R03" is how a camera says Adobe RGB without a profile.
    let related = inner.and_then(|it| it.child(INTEROPERABILITY_DIRECTORY));
    let index = related.and_then(|it| it.find(INTEROPERABILITY_INDEX));
    let related = append(&[index.filter(|it| it.bytes.starts_with(b"R03"))])?;
    let note = in_inner(MAKER_NOTE).filter(|_| has_gain_map);
    let headroom = note.map(|it| apple_headroom(it.bytes)).transpose()?.flatten();
    let inner = append(&[
        note.zip(headroom.as_deref()).map(|(note, bytes)| Entry {
            bytes,
            kind: kind::UNDEFINED,
            ..note
        }),
        in_inner(COLOR_SPACE).filter(|it| related.is_some() || it.value() == Some(2)),
        related.as_ref().map(|it| pointer(INTEROPERABILITY_DIRECTORY, &it[..])),
        in_inner(GAMMA),
    ])?;

    let [x, y] = RESOLUTION.map(|tag| main.find(tag));
    let is_square = x.zip(y).is_none_or(|(x, y)| x.bytes == y.bytes);
    let [x, y, unit] = [x, y, main.find(RESOLUTION_UNIT)].map(|it| it.filter(|_| !is_square));
    let turns = old.orientation().is_some_and(|it| it != Orientation::Upright);
    let orientation = main.find(ORIENTATION).filter(|_| turns);
    let [curve, white, primaries, weights] = COLORIMETRY.map(|tag| main.find(tag));
    let inner = inner.as_ref().map(|it| pointer(EXIF_DIRECTORY, &it[..]));
    let first = append(&[orientation, x, y, unit, curve, white, primaries, weights, inner])?;
    Ok(first.map(|offset| {
        tiff[4..8].copy_from_slice(&offset);
        Exif(tiff)
    }))
}

/// Apple's maker's note with nothing but the headroom.
fn apple_headroom(note: &[u8]) -> Result<Option<Vec<u8>>, Error> {
    let Some(header) = note.get(..APPLE_NOTE_HEADER).filter(|it| it.starts_with(APPLE_NOTE)) else {
        return Ok(None);
    };
    // Offsets count from the note's start, where a TIFF structure has its byte order.
    let order = &header[APPLE_NOTE_HEADER - 2..];
    let as_tiff = buffer::concat([order, &note[2..]].into_iter())?;
    let Some(fields) = Directory::at(&as_tiff, APPLE_NOTE_HEADER as u32) else { return Ok(None) };
    let mut short = buffer::copy(header)?;
    ifd::append(
        &mut short,
        order == b"MM",
        APPLE_HEADROOM.iter().filter_map(|&tag| fields.find(tag)),
    )?;
    Ok(Some(short))
}
