//! XMP: a packet in one segment, and what does not fit there in others (XMP, part 3, 1.1.3).

use std::ops::Range;

use md5::{Digest, Md5};

use super::fault::Fault;
use super::segment::{Kind, Metadata};
use super::xml::find;
use crate::buffer;
use crate::jpeg::Error;
use crate::jpeg::marker::APP1;

pub(crate) const PACKET: Kind = Kind(APP1, b"http://ns.adobe.com/xap/1.0/\0");
/// The name is followed by the GUID, the length of the whole, and the offset of this part.
pub(crate) const EXTENSION: Kind = Kind(APP1, b"http://ns.adobe.com/xmp/extension/\0");
const PART_BYTES: usize = EXTENSION.room() - size_of::<Guid>() - 8;

/// The MD5 digest of the extended XMP, in capital hexadecimal digits.
type Guid = [u8; 32];

/// What stands before and after the GUID in a description that names it.
const DESCRIPTION: [&[u8]; 2] = [
    b"<rdf:Description xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\" rdf:about=\"\" \
      xmlns:xmpNote=\"http://ns.adobe.com/xmp/note/\" xmpNote:HasExtendedXMP=\"",
    b"\"/>",
];
const EMPTY_PACKET: &[u8] = b"<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\
    <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\"></rdf:RDF></x:xmpmeta>";

/// XMP data: one XML document, or two whose properties are to be merged.
///
/// ```
/// use tintype::jpeg::metadata::{Embedded, Xmp};
///
/// let long = format!("<x:xmpmeta>{}</x:xmpmeta>", "<!-- more -->".repeat(9000));
/// let mut embedded = Embedded::default();
/// embedded.xmp = Some(Xmp::new(long.clone().into_bytes()));
/// let read = Embedded::from_segments(&embedded.to_segments()?)?;
/// assert_eq!(read.xmp.unwrap().extended, Some(long.into_bytes()));
/// # Ok::<(), tintype::jpeg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Xmp {
    /// The standard packet. If it is longer than the 65504 bytes that JPEG has room for, and
    /// `extended` is empty, it is written as the extended part of a packet that says nothing else.
    pub packet: Vec<u8>,
    /// The second document, which may have any length. In writing, the packet's
    /// `xmpNote:HasExtendedXMP` is set to its digest.
    pub extended: Option<Vec<u8>>,
}

impl Xmp {
    /// A packet without an extended part.
    pub fn new(packet: Vec<u8>) -> Self {
        Self { packet, extended: None }
    }
}

fn guid_of(extended: &[u8]) -> Guid {
    let digest = Md5::digest(extended);
    let nibble = |index: usize| digest[index / 2] >> (4 - index % 2 * 4) & 15;
    std::array::from_fn(|index| b"0123456789ABCDEF"[usize::from(nibble(index))])
}

fn find_last(text: &[u8], wanted: &[u8]) -> Option<usize> {
    text.windows(wanted.len()).rposition(|window| window == wanted)
}

/// Where the value of HasExtendedXMP lies in `packet`, whether it is an attribute or an element.
fn guid_place(packet: &[u8]) -> Option<Range<usize>> {
    const NAME: &[u8] = b":HasExtendedXMP";
    let after_name = packet[find(packet, NAME)? + NAME.len()..].trim_ascii_start();
    let (value, closer) = match after_name.strip_prefix(b"=") {
        Some(rest) => rest.trim_ascii_start().split_first().map(|(&quote, rest)| (rest, quote))?,
        None => (&after_name[find(after_name, b">")? + 1..], b'<'),
    };
    let start = packet.len() - value.len();
    Some(start..start + find(value, &[closer]).filter(|_| b"\"'<".contains(&closer))?)
}

/// `packet`, naming the extended XMP that has this `guid`.
fn with_guid(packet: &[u8], guid: &Guid) -> Result<Vec<u8>, Error> {
    let (place, [before, after]) = match guid_place(packet) {
        Some(place) => (place, [&[][..]; 2]),
        None => {
            let end =
                find_last(packet, b":RDF>").and_then(|name| find_last(&packet[..name], b"</"));
            (end.map(|end| end..end).ok_or(Error::DamagedXmp)?, DESCRIPTION)
        }
    };
    let parts = [&packet[..place.start], before, guid, after, &packet[place.end..]];
    let named = buffer::concat(parts.into_iter())?;
    // A packet that has the property's name somewhere else would hide the new one from readers.
    let is_found = guid_place(&named).is_some_and(|place| named[place] == *guid);
    if is_found { Ok(named) } else { Err(Error::DamagedXmp) }
}

/// The document between the `<?xpacket` instructions, without padding, and those around it.
fn unwrap(packet: &[u8]) -> [&[u8]; 3] {
    const INSTRUCTION: &[u8] = b"<?xpacket";
    let header_end = find(packet, b"?>").filter(|_| packet.starts_with(INSTRUCTION));
    let (header, rest) = packet.split_at(header_end.map_or(0, |end| end + 2));
    let (document, trailer) = rest.split_at(find_last(rest, INSTRUCTION).unwrap_or(rest.len()));
    [header, document.trim_ascii(), trailer]
}

/// The first of `packets`, with those of the `extensions` that it names.
pub(crate) fn join<'a>(
    mut packets: impl Iterator<Item = &'a [u8]>,
    extensions: impl Iterator<Item = &'a [u8]>,
    faults: &mut Vec<Fault>,
) -> Result<Option<Xmp>, Error> {
    let packet = packets.next();
    if packets.any(|other| Some(other) != packet) {
        buffer::push(faults, Fault::SecondXmp)?;
    }
    let guid = packet.and_then(|packet| Some(packet[guid_place(packet)?].trim_ascii()));
    let (mut parts, mut has_others) = (Vec::new(), false);
    for body in extensions {
        match Part::parse(body)
            .filter(|part| guid.is_some_and(|it| it.eq_ignore_ascii_case(part.guid)))
        {
            Some(part) => buffer::push(&mut parts, part)?,
            None => has_others = true,
        }
    }
    if has_others {
        buffer::push(faults, Fault::XmpUnnamed)?;
    }
    let extended = assemble(&mut parts)?;
    match (guid, &extended) {
        (Some(_), None) if !parts.is_empty() => buffer::push(faults, Fault::XmpIncomplete)?,
        (Some(guid), Some(extended)) if !guid.eq_ignore_ascii_case(&guid_of(extended)) => {
            buffer::push(faults, Fault::XmpDigest)?
        }
        _ => {}
    }
    Ok(packet.map(buffer::copy).transpose()?.map(|packet| Xmp { packet, extended }))
}

struct Part<'a> {
    guid: &'a Guid,
    whole_length: usize,
    offset: usize,
    data: &'a [u8],
}

impl<'a> Part<'a> {
    fn parse(body: &'a [u8]) -> Option<Self> {
        let (guid, rest) = body.split_first_chunk()?;
        let (&length, rest) = rest.split_first_chunk()?;
        let (&offset, data) = rest.split_first_chunk()?;
        let [whole_length, offset] = [length, offset].map(|it| u32::from_be_bytes(it) as usize);
        Some(Self { guid, whole_length, offset, data })
    }
}

/// The whole, if `parts` cover it. Memory is taken for the data that is there, not for a claim.
fn assemble(parts: &mut [Part]) -> Result<Option<Vec<u8>>, Error> {
    let Some(length) = parts.first().map(|part| part.whole_length) else { return Ok(None) };
    parts.sort_unstable_by_key(|part| part.offset);
    let mut whole = Vec::new();
    for part in parts {
        let Some(overlap) = whole.len().checked_sub(part.offset) else { break };
        buffer::extend(&mut whole, part.data.get(overlap..).unwrap_or_default())?;
    }
    whole.truncate(length);
    Ok((whole.len() == length).then_some(whole))
}

pub(crate) fn split(xmp: &Xmp, segments: &mut Vec<Metadata>) -> Result<(), Error> {
    let extended = xmp.extended.as_deref().filter(|extended| !extended.is_empty());
    split_documents(&xmp.packet, extended, segments)
}

fn split_documents(
    packet: &[u8],
    extended: Option<&[u8]>,
    segments: &mut Vec<Metadata>,
) -> Result<(), Error> {
    let extended = extended.map(|extended| (extended, guid_of(extended)));
    let named = extended.map(|(_, guid)| with_guid(packet, &guid)).transpose()?;
    let packet = named.as_deref().unwrap_or(packet);
    if packet.len() <= PACKET.room() {
        PACKET.append(&[packet], segments)?;
    } else {
        let unpadded @ [_, document, _] = unwrap(packet);
        let (bytes, most) = (unpadded.iter().map(|part| part.len()).sum(), PACKET.room());
        match extended {
            _ if bytes <= most => PACKET.append(&unpadded, segments)?,
            None => split_documents(EMPTY_PACKET, Some(document), segments)?,
            Some(_) => return Err(Error::MetadataSize { name: "an XMP packet", bytes, most }),
        }
    }
    let Some((extended, guid)) = extended else { return Ok(()) };
    let (bytes, most) = (extended.len(), u32::MAX as usize);
    let length = u32::try_from(bytes).or(Err(Error::MetadataSize { name: "XMP", bytes, most }))?;
    for (offset, part) in (0..length).step_by(PART_BYTES).zip(extended.chunks(PART_BYTES)) {
        EXTENSION.append(&[&guid, &length.to_be_bytes(), &offset.to_be_bytes(), part], segments)?;
    }
    Ok(())
}
