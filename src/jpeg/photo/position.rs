//! Removing the coordinates of where a photograph was taken.
//!
//! Wherever it can, this overwrites them in place, so that no offset around them becomes untrue.

use std::ops::Range;

use super::essentials;
use super::image::Segments;
use super::note::{Note, Notes};
use crate::buffer;
use crate::ifd::{self, Directory};
use crate::jpeg::marker::COM;
use crate::jpeg::metadata::exif::{self, EXIF_DIRECTORY, GPS_DIRECTORY};
use crate::jpeg::metadata::xml::{Document, Node, find};
use crate::jpeg::metadata::{Fault, Xmp, icc, mpf, xmp};
use crate::jpeg::{Error, Metadata};

/// GPSLatitude and GPSLongitude.
const COORDINATES: [u16; 2] = [2, 4];
/// The resources in which Photoshop keeps copies of Exif.
const EXIF_RESOURCES: [u16; 2] = [0x0422, 0x0423];
/// How deep Exif may lie within the thumbnails of other Exif. Deeper blocks are wiped whole.
const MOST_NESTING: usize = 3;

pub(super) fn remove(segments: &mut Segments, notes: &mut Notes) -> Result<(), Error> {
    segments.edit_exif(|block| {
        if !wipe_exif(&mut block.0)? {
            block.0 = essentials::of_exif(block, true)?.map(|it| it.0).unwrap_or_default();
            notes.add(Note::RemovedForPosition("damaged Exif"))?;
        }
        wipe_within(&mut block.0)
    })?;
    remove_from_xmp(segments, notes)?;
    segments.edit_resources(|id, data| {
        wipe_within(data)?;
        Ok(!EXIF_RESOURCES.contains(&id) || wipe_exif(data)?)
    })?;
    // Other segments, such as C2PA's, cannot be edited. One of them is useless without its fellows.
    let known = [exif::KIND, xmp::PACKET, xmp::EXTENSION, icc::KIND, mpf::KIND];
    let is_other = |it: &Metadata| known.iter().all(|kind| kind.of(it).is_none());
    let mut tells = [false; 256];
    for segment in segments.0.iter_mut().filter(|it| is_other(it)) {
        wipe_within(&mut segment.data)?;
        tells[usize::from(segment.marker)] |= is_named_in(&segment.data);
    }
    segments.0.retain(|it| match it.marker {
        COM => !is_named_in(&it.data),
        marker => !(tells[usize::from(marker)] && is_other(it)),
    });
    if tells.contains(&true) {
        notes.add(Note::RemovedForPosition("a segment of another kind"))?;
    }
    Ok(())
}

/// Whether data of an unknown form seems to hold a position.
pub(super) fn is_named_in(data: &[u8]) -> bool {
    find(data, b"GPSLatitude").or_else(|| find(data, b"GPSLongitude")).is_some()
}

fn remove_from_xmp(segments: &mut Segments, notes: &mut Notes) -> Result<(), Error> {
    let mut faults = Vec::new();
    let whole =
        xmp::join(segments.bodies(xmp::PACKET), segments.bodies(xmp::EXTENSION), &mut faults)?;
    let has_strays = faults.iter().any(|it| matches!(it, Fault::XmpUnnamed | Fault::XmpIncomplete));
    let is_unsafe = |text: &[u8]| Ok::<_, Error>(Document::parse(text)?.is_none());
    // Extended XMP also goes if the packet that names it must.
    let is_damaged = match &whole {
        Some(Xmp { packet, extended: Some(extended) }) => {
            is_unsafe(packet)? || is_unsafe(extended)?
        }
        _ => false,
    };
    let is_lost = has_strays || is_damaged;
    match whole.filter(|it| it.extended.is_some() && !is_damaged) {
        Some(whole) if has_strays => segments.set_xmp(&whole)?,
        Some(_) => {}
        None => segments.0.retain(|it| xmp::EXTENSION.of(it).is_none()),
    }
    let is_readable = segments.edit_xmp(|document, patch| {
        for node in document.nodes() {
            if is_coordinate(node) {
                patch.remove(node)?;
            } else if node.holds_value() && holds_located_picture(node.value())? {
                patch.remove(node)?;
                notes.add(Note::RemovedForPosition("a picture inside XMP"))?;
            }
        }
        Ok(())
    })?;
    if !is_readable {
        let mut kept = Vec::new();
        for segment in std::mem::take(&mut segments.0) {
            match xmp::PACKET.of(&segment) {
                Some(text) if is_unsafe(text)? => {}
                _ => buffer::push(&mut kept, segment)?,
            }
        }
        segments.0 = kept;
    }
    if is_lost || !is_readable {
        notes.add(Note::RemovedForPosition("damaged XMP"))?;
    }
    Ok(())
}

/// By its name alone, for drones and catalogues have namespaces of their own. One misspells it.
fn is_coordinate(node: Node) -> bool {
    if !node.holds_value() {
        return node.name().is_empty() && is_named_in(node.source());
    }
    let has =
        |word: &&[u8]| node.name().windows(word.len()).any(|it| it.eq_ignore_ascii_case(word));
    let words: [&[u8]; 5] = [b"latitude", b"longitude", b"longtitude", b"altitude", b"coordinates"];
    let name = node.name();
    words.iter().any(has)
        || name.get(..3).is_some_and(|it| it.eq_ignore_ascii_case(b"gps"))
        || [&b"lat"[..], b"lon", b"long", b"LRFTargetLat", b"LRFTargetLon"].contains(&name)
}

/// Whether `text` is a JPEG file in base 64, as portrait modes keep their original, with a position.
fn holds_located_picture(text: &[u8]) -> Result<bool, Error> {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    if !text.starts_with(b"/9j/") {
        return Ok(false);
    }
    let (mut file, mut bits, mut count, mut in_entity) = (Vec::new(), 0_usize, 0, false);
    buffer::reserve(&mut file, text.len())?;
    for &letter in text {
        // Line ends are written as "&#xA;".
        in_entity = letter == b'&' || in_entity && letter != b';';
        let Some(digit) = DIGITS.iter().position(|&it| it == letter && !in_entity) else {
            continue;
        };
        (bits, count) = (bits << 6 | digit, count + 6);
        if count >= 8 {
            count -= 8;
            file.push((bits >> count) as u8);
        }
    }
    let before = buffer::copy(&file)?;
    wipe_within(&mut file)?;
    Ok(file != before)
}

/// Calls `act` for `places` in such a way that no byte comes twice.
fn each_once(places: &mut [Range<usize>], mut act: impl FnMut(Range<usize>)) {
    places.sort_unstable_by_key(|it| it.start);
    let mut done = 0;
    for place in places {
        act(place.start.max(done)..place.end.max(done));
        done = place.end.max(done);
    }
}

fn add_places(places: &mut Vec<Range<usize>>, directory: Directory) -> Result<(), Error> {
    let mut all = directory.entries().map(|it| directory.place(it)).chain([directory.span()]);
    Ok(all.try_for_each(|place| buffer::push(places, place))?)
}

/// Wipes the GPS directory of a TIFF structure. False if damage hides where that is.
fn wipe_exif(tiff: &mut [u8]) -> Result<bool, Error> {
    let old = buffer::copy(tiff)?;
    let Some(main) = Directory::first(&old) else { return Ok(false) };
    let parents = [Some(main), main.following(), main.child(EXIF_DIRECTORY)].into_iter().flatten();
    let (mut wiped, mut kept, mut coordinates) = (Vec::new(), Vec::new(), Vec::new());
    buffer::push(&mut kept, 0..8)?;
    for parent in parents.clone() {
        add_places(&mut kept, parent)?;
        let is_stated =
            parent.position(GPS_DIRECTORY).is_some() && parent.value(GPS_DIRECTORY) != Some(0);
        match parent.child(GPS_DIRECTORY) {
            Some(gps) => {
                add_places(&mut wiped, gps)?;
                let values = COORDINATES.iter().filter_map(|&tag| gps.find(tag)?.bytes.get(..24));
                // Without a fix, a camera writes nothing but zeros and ones.
                let mut real = values.filter(|it| it.iter().any(|&byte| byte > 1));
                real.try_for_each(|it| buffer::push(&mut coordinates, it))?;
            }
            None if is_stated => return Ok(false),
            None => {}
        }
    }
    // A GPS field of a wrong length must not cost the other fields that it covers.
    each_once(&mut wiped, |place| tiff[place].fill(0));
    each_once(&mut kept, |place| tiff[place.clone()].copy_from_slice(&old[place]));
    // Editors leave old directories behind, and makers' notes repeat what is in them.
    for value in coordinates {
        let mut at = 0;
        while let Some(found) = find(&old[at..], value) {
            tiff[at + found..][..value.len()].fill(0);
            at += found + value.len();
        }
    }
    parents.for_each(|parent| ifd::remove(tiff, parent.span().start, GPS_DIRECTORY));
    Ok(true)
}

/// Wipes the position from the Exif, XMP and video boxes that lie anywhere in `data`.
pub(super) fn wipe_within(data: &mut [u8]) -> Result<(), Error> {
    let (mut exif_ends, mut xmp_end) = ([0; MOST_NESTING], 0);
    for at in 0..data.len() {
        match data[at..] {
            [0xFF, 0xE1, high, low, b'E', b'x', b'i', b'f', 0, _, ref rest @ ..]
                if ifd::is_tiff(rest) =>
            {
                let length = usize::from(u16::from_be_bytes([high, low])).saturating_sub(8);
                let place = at + 10..at + 10 + length.min(rest.len());
                let slot = exif_ends.iter_mut().find(|end| **end <= at).map(|end| *end = place.end);
                if slot.is_none() || !wipe_exif(&mut data[place.clone()])? {
                    data[place].fill(0);
                }
            }
            [b'<', b'r', b'd', b'f', b':', b'R', b'D', b'F', ..] if at >= xmp_end => {
                const END: &[u8] = b"</rdf:RDF>";
                let Some(length) = find(&data[at..], END) else {
                    xmp_end = data.len();
                    continue;
                };
                xmp_end = at + length + END.len();
                let old = buffer::copy(&data[at..xmp_end])?;
                let (document, mut places) = (Document::parse(&old)?, Vec::new());
                let found =
                    document.iter().flat_map(Document::nodes).filter(|it| is_coordinate(*it));
                found.map(Node::place).try_for_each(|it| buffer::push(&mut places, it))?;
                each_once(&mut places, |place| data[at..][place].fill(b' '));
            }
            [0, 0, 0, length @ 8..=255, ref rest @ ..] if rest.len() + 4 >= length.into() => {
                wipe_box(&mut data[at + 4..at + usize::from(length)]);
            }
            _ => {}
        }
    }
    Ok(())
}

/// Wipes what follows the length of an MP4 box, if that holds a position.
fn wipe_box(contents: &mut [u8]) {
    match contents {
        // QuickTime's, which Android writes too, and 3GPP's.
        [0xA9, b'x', b'y', b'z', ..] | [b'l', b'o', b'c', b'i', 0, 0, 0, 0, ..] => {
            contents.fill(0);
            contents[..4].copy_from_slice(b"free");
        }
        // A text that Apple's list of keys points to, as in ISO 6709: "+48.8577+002.2950/".
        [b'd', b'a', b't', b'a', 0, 0, 0, 1, _, _, _, _, text @ ..] => {
            if matches!(text, [b'+' | b'-', b'0'..=b'9', b'0'..=b'9', .., b'/']) {
                text.fill(b' ');
            }
        }
        _ => {}
    }
}
