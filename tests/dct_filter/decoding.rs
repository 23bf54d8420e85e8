//! The streams that PDF files hold, and what Picky makes of them.

use tintype::dct_filter::Error;
use tintype::jpeg::Warning;

use super::*;

const EOI: &[u8] = b"\xFF\xD9";

fn spliced(stream: &[u8], at: usize, removed: usize, added: &[u8]) -> Vec<u8> {
    [&stream[..at], added, &stream[at + removed..]].concat()
}

fn with_height(stream: &[u8], height: u16) -> Vec<u8> {
    let frame = segments(stream).find(|segment| segment.frame().is_some()).unwrap();
    spliced(stream, frame.offset + 5, 2, &height.to_be_bytes())
}

fn with_dnl(stream: &[u8], height: u16) -> Vec<u8> {
    let after_scan = segments(stream).skip_while(|segment| segment.marker != SOS).nth(1).unwrap();
    with_height(&spliced(stream, after_scan.offset, 0, b"\xFF\xDC\0\x04\0\x1D"), height)
}

/// Streams of one picture, each with what Picky says of it.
pub fn odd_streams() -> Vec<(Vec<u8>, &'static str)> {
    let plain = encoded(&parameters(3, |it| it.resync = 3));
    let progressive = encoded(&parameters(3, |it| it.progressive = true));
    let (frame, end) = (find(&plain, SOF0).unwrap().offset, plain.len() - 2);
    vec![
        (spliced(&plain, 0, 0, b"\r\n"), "0x0d stands before SOI"),
        (with_dnl(&plain, 0), "a DNL marker"),
        (with_dnl(&plain, 65535), "a DNL marker"),
        (with_dnl(&plain, 29), "a DNL marker"),
        (with_dnl(&progressive, 0), "progressive"),
        (spliced(&plain, frame, 0, b"\xFF\xFF"), "fill bytes"),
        (spliced(&plain, end, 0, b"\xFF"), "fill bytes"),
        (spliced(&plain, frame, 0, b"ab"), "2 stray bytes"),
        (spliced(&plain, end, 0, &[0; 20]), "stray bytes"),
        (spliced(&plain, 15, 1, &[0x40]), "flags1 0x4000"),
        (spliced(&plain, 17, 1, &[7]), "colour transform 7"),
        (progressive, "progressive"),
    ]
}

#[test]
fn odd_streams_decode_up_to_their_last_byte_unless_picky() {
    let plain = encoded(&parameters(3, |_| ()));
    let expected = decode_with(&plain, |it| it.picky = true).unwrap();
    assert_eq!((expected.info.columns, expected.info.rows, expected.info.colors), (37, 29, 3));
    for (stream, objection) in odd_streams() {
        let image = decode_with(&[&stream[..], b"\nendstream\xFF\xD8"].concat(), |_| ()).unwrap();
        assert_eq!((image.info, image.consumed, image.damage), (expected.info, stream.len(), None));
        assert!(image.samples == expected.samples, "{objection}");
        let refusal = decode_with(&stream, |it| it.picky = true).unwrap_err().to_string();
        assert!(refusal.starts_with("Picky") && refusal.contains(objection), "{refusal}");
    }
}

#[test]
fn the_caller_corrects_a_wrong_height() {
    for resync in [0, 3] {
        let stream = encoded(&parameters(3, |it| it.resync = resync));
        for wrong in [0, 8, 500, 65535] {
            let image = decode_with(&with_height(&stream, wrong), |it| it.rows = Some(29)).unwrap();
            assert_eq!((image.samples, image.consumed), (decoded(&stream), stream.len()));
        }
        let top = decode_with(&stream, |it| it.rows = Some(5)).unwrap();
        assert_eq!(
            (&top.samples[..], top.consumed),
            (&decoded(&stream)[..5 * 37 * 3], stream.len())
        );
        let uncorrected = |height| decode_with(&with_height(&stream, height), |_| ()).unwrap_err();
        assert_eq!(uncorrected(0), Error::UnknownHeight(0));
        assert_eq!(uncorrected(500), Error::Damaged(Warning::ScanCutShort));
    }
}

#[test]
fn only_lost_pixels_make_a_cut_stream_an_error() {
    for progressive in [false, true] {
        let stream = encoded(&parameters(3, |it| it.progressive = progressive));
        let without_eoi = stream.strip_suffix(EOI).unwrap();
        assert_eq!(decoded(without_eoi), decoded(&stream));
        let first_scan = find(&stream, SOS).unwrap().offset + 14;
        for length in 0..without_eoi.len() - 1 {
            let (strict, salvaged) = (
                decode_with(&stream[..length], |_| ()),
                decode_with(&stream[..length], |it| it.salvage = true),
            );
            if length < first_scan {
                assert!(strict.is_err() && salvaged.is_err());
            } else {
                assert_eq!(strict, Err(Error::Damaged(Warning::Truncated)), "{length}");
                assert_eq!(salvaged.unwrap().damage, Some(Warning::Truncated), "{length}");
            }
        }
    }
}

#[test]
fn salvage_resumes_at_the_next_restart_marker() {
    let stream = encoded(&parameters(1, |it| it.resync = 5));
    let second = stream.windows(2).rposition(|pair| pair == b"\xFF\xD0").unwrap();
    let third = stream.windows(2).rposition(|pair| pair == b"\xFF\xD1").unwrap();
    let damaged = spliced(&stream, second, third - second, b"");
    assert!(matches!(
        decode_with(&damaged, |_| ()),
        Err(Error::Damaged(Warning::WrongRestart { .. }))
    ));
    let salvaged = decode_with(&damaged, |it| it.salvage = true).unwrap().samples;
    let intact = salvaged
        .chunks(8 * 37)
        .zip(decoded(&stream).chunks(8 * 37))
        .map(|(a, b)| a == b)
        .collect::<Vec<_>>();
    assert_eq!(intact, [true, false, true, true]);
}

#[test]
fn limits_are_named() {
    let stream = encoded(&parameters(3, |it| it.progressive = true));
    let refusal =
        |change: fn(&mut DecodeParameters)| decode_with(&stream, change).unwrap_err().to_string();
    assert!(refusal(|it| it.limits.max_pixels = 1072).ends_with("the limit of 1072"));
    assert!(refusal(|it| it.limits.max_memory = 3000).ends_with("the limit of 3000"));
    assert!(refusal(|it| it.limits.max_scans = 9).ends_with("the limit of 9 scans"));
    assert!(refusal(|it| it.rows = Some(0)).starts_with("Rows is 0"));
}
