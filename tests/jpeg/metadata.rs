//! ICC, Exif, XMP and orientation as values.

use tintype::Limits;
use tintype::jpeg::metadata::{Embedded, Exif, Fault, Xmp};
use tintype::jpeg::{self, Error, Metadata, Orientation};

use super::{picture, sample_file};

const XMP: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
const EXTENSION: &[u8] = b"http://ns.adobe.com/xmp/extension/\0";
/// The MD5 digest of "abcdefghijklmnopqrstuvwxyz", from RFC 1321.
const ALPHABET_GUID: &str = "C3FCD3D76192E4007DFB496CCA67E13B";

pub(super) fn segment(marker: u8, data: &[u8]) -> Metadata {
    Metadata::new(marker, data.to_vec()).unwrap()
}

/// `file` with `segments` right after its SOI marker.
pub(super) fn with_segments(file: &[u8], segments: &[Metadata]) -> Vec<u8> {
    let whole = |it: &Metadata| {
        [&[0xFF, it.marker], &(it.data.len() as u16 + 2).to_be_bytes(), &it.data[..]].concat()
    };
    [&file[..2], &segments.iter().flat_map(whole).collect::<Vec<_>>(), &file[2..]].concat()
}

/// A make, perhaps an orientation, a size of 83x61 in the Exif directory, and a thumbnail.
pub(super) fn camera_exif(big_endian: bool, orientation: Option<u16>) -> Vec<u8> {
    let short = |value: u16| if big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    let long = |value: u32| if big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    let entry = |tag, kind, count, value: u16| {
        let field =
            if kind == 3 { [short(value), [0; 2]].concat() } else { long(value.into()).to_vec() };
        [&short(tag)[..], &short(kind), &long(count), &field].concat()
    };
    let directory = |entries: &[Vec<u8>], next| {
        [&short(entries.len() as u16), &entries.concat()[..], &long(next)].concat()
    };
    let mut main = vec![entry(0x010F, 2, 6, 8), entry(0x8769, 4, 1, 20)];
    main.splice(1..1, orientation.map(|value| entry(0x0112, 3, 1, value)));
    [
        &if big_endian { *b"MM" } else { *b"II" }[..],
        &short(42),
        &long(80),
        b"Maker\0",
        b"thumb!",
        &directory(&[entry(0xA002, 3, 1, 83), entry(0xA003, 3, 1, 61)], 0),
        &directory(&[entry(0x0201, 4, 1, 14), entry(0x0202, 4, 1, 6)], 0),
        &directory(&main, 50),
    ]
    .concat()
}

fn read(segments: &[Metadata]) -> Embedded {
    let embedded = Embedded::from_segments(segments).unwrap();
    let file = with_segments(&sample_file(|_| ()), segments);
    assert_eq!(Embedded::read(&file, &Limits::default()).unwrap(), embedded);
    embedded
}

#[test]
fn a_profile_is_joined_however_its_parts_are_numbered() {
    let profile = b"\0\0\0\x0Cabcdefgh";
    let join = |parts: &[(u8, u8, usize)]| {
        let part = |&(number, count, third): &(u8, u8, usize)| {
            segment(
                0xE2,
                &[b"ICC_PROFILE\0", &[number, count][..], &profile[4 * third..][..4]].concat(),
            )
        };
        let Embedded { icc_profile, faults, .. } = read(&Vec::from_iter(parts.iter().map(part)));
        (icc_profile, faults)
    };
    let whole = |faults: &[Fault]| (Some(profile.to_vec()), faults.to_vec());
    assert_eq!(join(&[]), (None, vec![]));
    assert_eq!(join(&[(3, 3, 2), (1, 3, 0), (2, 3, 1)]), whole(&[]));
    for odd in [
        &[(1, 3, 0), (2, 3, 1), (2, 3, 1), (3, 3, 2)][..],
        &[(2, 3, 2), (0, 3, 0), (1, 3, 1)],
        &[(1, 1, 0), (1, 1, 1), (1, 1, 2)],
        &[(1, 0, 0), (2, 0, 1), (3, 0, 2)],
        &[(1, 9, 0), (2, 9, 1), (3, 9, 2)],
    ] {
        assert_eq!(join(odd), whole(&[Fault::IccNumbering]), "{odd:?}");
    }
    assert_eq!(join(&[(1, 3, 0), (2, 3, 1), (3, 3, 2), (1, 1, 2)]), whole(&[Fault::SecondIcc]));
    for lacking in [&[(1, 3, 0), (3, 3, 2)], &[(1, 3, 0), (2, 3, 1)], &[(2, 3, 1), (3, 3, 2)]] {
        assert_eq!(join(lacking), (None, vec![Fault::IccIncomplete]), "{lacking:?}");
    }
}

#[test]
fn a_profile_is_cut_as_libjpeg_cuts_it() {
    let mut embedded = Embedded::default();
    embedded.icc_profile = Some(picture(65520, 1, 1));
    let parts = embedded.to_segments().unwrap();
    assert_eq!((parts[0].data.len(), &parts[0].data[12..14]), (65533, &[1, 2][..]));
    assert_eq!((parts[1].data.len(), &parts[1].data[12..14]), (15, &[2, 2][..]));
    assert_eq!(read(&parts), embedded);

    embedded.icc_profile = Some(vec![0; 255 * 65519]);
    assert_eq!(Embedded::from_segments(&embedded.to_segments().unwrap()).unwrap().faults, []);
    embedded.icc_profile = Some(vec![0; 255 * 65519 + 1]);
    assert!(matches!(embedded.to_segments(), Err(Error::MetadataSize { most: 16_707_345, .. })));
}

#[test]
fn a_stated_orientation_changes_in_place() {
    for big_endian in [false, true] {
        let mut exif = Exif::new([b"Exif\0\0", &camera_exif(big_endian, Some(6))[..]].concat());
        assert_eq!(exif.orientation(), Some(Orientation::Rotate90));
        exif.set_orientation(Orientation::Rotate180).unwrap();
        assert_eq!(exif.as_bytes(), camera_exif(big_endian, Some(3)));
        assert_eq!(Exif::new(camera_exif(big_endian, Some(9))).orientation(), None);
    }
}

#[test]
fn a_new_orientation_moves_nothing_else() {
    for big_endian in [false, true] {
        let mut before = camera_exif(big_endian, None);
        before.push(b'!');
        let mut exif = Exif::new(before.clone());
        assert_eq!(exif.orientation(), None);
        exif.set_orientation(Orientation::Transverse).unwrap();
        assert_eq!(exif.orientation(), Some(Orientation::Transverse));
        assert_eq!(exif.thumbnail(), Some(&b"thumb!"[..]));
        assert_eq!(exif.as_bytes()[8..before.len()], before[8..]);
        // The new directory is on a word boundary, and has its tags in order.
        assert_eq!(exif.as_bytes()[before.len() + 1..], camera_exif(big_endian, Some(7))[80..]);
    }
    let mut cut = Exif::new(camera_exif(true, None)[..90].to_vec());
    assert_eq!(cut.set_orientation(Orientation::Upright), Err(Error::DamagedExif));
}

#[test]
fn orientations_combine() {
    use Orientation::*;
    assert_eq!(Rotate90.then(Rotate90), Rotate180);
    assert_eq!(FlipHorizontal.then(Rotate90), Transverse);
    for (number, turn) in (1..).zip(Orientation::ALL) {
        assert_eq!((Orientation::from_exif(number), turn.to_exif()), (Some(turn), number));
        assert_eq!(turn.then(turn.inverse()), Upright);
    }
}

#[test]
fn long_exif_runs_on_through_further_segments() {
    let mut embedded = Embedded::default();
    // The second part starts like a block of its own.
    let mut tiff = camera_exif(true, Some(8));
    tiff.resize(65527, 0);
    embedded.exif = Some(Exif::new([tiff, camera_exif(true, None)].concat()));
    let parts = embedded.to_segments().unwrap();
    assert_eq!((parts.len(), read(&parts)), (2, embedded));

    let block =
        |value| segment(0xE1, &[b"Exif\0\xFF", &camera_exif(false, Some(value))[..]].concat());
    let two = read(&[block(3), block(3), block(5)]);
    assert_eq!((two.orientation(), two.faults), (Orientation::Rotate180, vec![Fault::SecondExif]));
}

#[test]
fn extended_xmp_is_joined_by_its_guid() {
    let alphabet = b"abcdefghijklmnopqrstuvwxyz";
    let part = |guid: &str, range: std::ops::Range<usize>| {
        let numbers = [26, range.start as u32].map(u32::to_be_bytes);
        segment(
            0xE1,
            &[EXTENSION, guid.as_bytes(), numbers.as_flattened(), &alphabet[range]].concat(),
        )
    };
    let join = |packet: &str, parts: &[Metadata]| {
        let embedded =
            read(&[parts, &[segment(0xE1, &[XMP, packet.as_bytes()].concat())]].concat());
        (embedded.xmp.unwrap().extended, embedded.faults)
    };
    let (guid, other) = (ALPHABET_GUID, &"0".repeat(32));
    let (whole, attribute) = (Some(alphabet.to_vec()), format!("<a n:HasExtendedXMP = '{guid}'/>"));
    let shuffled = [part(guid, 20..26), part(guid, 0..9), part(guid, 9..20), part(guid, 0..9)];
    assert_eq!(join(&attribute, &shuffled), (whole.clone(), vec![]));
    let element = format!("<n:HasExtendedXMP>{guid}</n:HasExtendedXMP>");
    let mixed = [part(other, 0..5), part(guid, 0..26)];
    assert_eq!(join(&element, &mixed), (whole.clone(), vec![Fault::XmpUnnamed]));
    assert_eq!(join(&attribute, &shuffled[..2]), (None, vec![Fault::XmpIncomplete]));
    let misnamed = attribute.replace(guid, other);
    assert_eq!(join(&misnamed, &[part(other, 0..26)]), (whole, vec![Fault::XmpDigest]));
}

#[test]
fn a_written_packet_names_its_extension() {
    let write = |packet: &str| {
        let (mut xmp, mut embedded) = (Xmp::new(packet.into()), Embedded::default());
        xmp.extended = Some(b"abcdefghijklmnopqrstuvwxyz".to_vec());
        embedded.xmp = Some(xmp.clone());
        let back = read(&embedded.to_segments()?);
        let Xmp { packet, extended, .. } = back.xmp.unwrap();
        assert_eq!((extended, back.faults), (xmp.extended, vec![]));
        Ok(String::from_utf8(packet).unwrap())
    };
    let named = |guid| format!("<d xmpNote:HasExtendedXMP=\"{guid}\"/>");
    assert_eq!(write(&named("stale")), Ok(named(ALPHABET_GUID)));
    let added = write("<rdf:RDF><d/></rdf:RDF>").unwrap();
    assert!(added.starts_with("<rdf:RDF><d/><rdf:Description "));
    assert!(added.ends_with(&format!("HasExtendedXMP=\"{ALPHABET_GUID}\"/></rdf:RDF>")));
    assert_eq!(write("no XML"), Err(Error::DamagedXmp));
    assert!(matches!(write(&(named("") + &"x".repeat(65500))), Err(Error::MetadataSize { .. })));
}

#[test]
fn a_long_packet_loses_its_padding_and_then_becomes_the_extension() {
    let wrap = |document: &str, padding| {
        format!("<?xpacket begin=''?>{document}{}<?xpacket end='w'?>", " ".repeat(padding))
            .into_bytes()
    };
    let write = |packet| {
        let mut embedded = Embedded::default();
        embedded.xmp = Some(Xmp::new(packet));
        read(&embedded.to_segments().unwrap())
    };
    assert_eq!(write(wrap("<a/>", 70_000)).xmp, Some(Xmp::new(wrap("<a/>", 0))));
    let long = "<a/>".repeat(40_000);
    let back = write(wrap(&long, 100));
    assert_eq!((back.xmp.unwrap().extended, back.faults), (Some(long.into_bytes()), vec![]));
}

#[test]
fn values_go_where_the_old_ones_were_and_the_rest_stays() {
    let plain = sample_file(|_| ());
    let icc = |profile: &[u8]| segment(0xE2, &[b"ICC_PROFILE\0\x01\x01", profile].concat());
    let (comment, xmp) = (segment(0xFE, b"stays"), segment(0xE1, &[XMP, b"<a/>"].concat()));
    let file = |segments: &[Metadata]| [&with_segments(&plain, segments)[..], b"a video"].concat();
    let old = file(&[xmp.clone(), comment.clone(), icc(b"old")]);
    let mut embedded = Embedded::read(&old, &Limits::default()).unwrap();
    assert!(embedded.insert_into(&old).unwrap() == old);
    (embedded.icc_profile, embedded.xmp) = (Some(b"newer".to_vec()), None);
    assert!(embedded.insert_into(&old).unwrap() == file(&[comment, icc(b"newer")]));

    embedded.set_orientation(Orientation::Rotate90).unwrap();
    let new = embedded.insert_into(&plain).unwrap();
    let markers = jpeg::jfif::segments(&new).map(|it| it.marker);
    assert!(markers.take(5).eq([0xD8, 0xE0, 0xE1, 0xE2, 0xDB]));
    assert!(jpeg::decode(&new) == jpeg::decode(&plain));
}

#[test]
fn other_files_and_too_much_metadata_are_refused() {
    let mut limits = Limits::default();
    assert_eq!(Embedded::read(b"GIF89a", &limits), Err(Error::NotJpeg(b'G', b'I')));
    assert_eq!(Embedded::default().insert_into(b""), Err(Error::Truncated));
    limits.max_metadata = 20;
    let file = with_segments(&sample_file(|_| ()), &[segment(0xE1, XMP)]);
    assert_eq!(Embedded::read(&file, &limits), Err(Error::MetadataLimit(20)));
}
