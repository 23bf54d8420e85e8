//! The streams that PDF files hold, and what Picky makes of them.

use tintype::dct_filter::Error;
use tintype::jpeg::Warning;

use super::*;

const DHT: u8 = 0xC4;
const DQT: u8 = 0xDB;
const DRI: u8 = 0xDD;
const EOI: &[u8] = b"\xFF\xD9";

fn spliced(stream: &[u8], at: usize, removed: usize, added: &[u8]) -> Vec<u8> {
    [&stream[..at], added, &stream[at + removed..]].concat()
}

/// With `padding` at the end of the first segment of a kind.
fn padded(stream: &[u8], marker: u8, padding: &[u8]) -> Vec<u8> {
    let Segment { offset, payload, .. } = find(stream, marker).unwrap();
    let length = ((2 + payload.len() + padding.len()) as u16).to_be_bytes();
    spliced(stream, offset + 2, 2 + payload.len(), &[&length, payload, padding].concat())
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
    let restart = plain.windows(2).rposition(|pair| pair == b"\xFF\xD1").unwrap();
    let dqt = find(&plain, DQT).unwrap();
    let wide: Vec<u8> = dqt.payload[1..65].iter().flat_map(|&step| [0, step]).collect();
    let wide = [&b"\xFF\xDB\0\x83\x10"[..], &wide].concat();
    vec![
        (spliced(&plain, end, 0, b"U"), "1 stray bytes"),
        (spliced(&plain, restart, 0, b"U"), "1 stray bytes"),
        (spliced(&plain, end, 0, b"\xFF\xD6"), "7 restart markers, not 6"),
        (spliced(&plain, frame, 0, &wide), "16-bit steps"),
        (spliced(&plain, 0, 0, b"\xFF\xD8\xFF\xD9"), "no frame"),
        (spliced(&plain, 0, 0, EOI), "0xd9 stands before SOI"),
        (spliced(&plain, 17, 1, &[2]), "not for 3 colours"),
        (padded(&plain, SOF0, &[0; 900]), "length of 917, not 17"),
        (padded(&plain, SOS, &[0xFF; 2]), "length of 14, not 12"),
        (padded(&plain, DRI, &[7]), "length of 5, not 4"),
        (padded(&plain, DQT, &[0; 2]), "no whole table"),
        (padded(&plain, DQT, &[0; 70]), "step of 0"),
        (padded(&plain, DHT, &[0; 20]), "no whole table"),
        (padded(&plain, DHT, &[0xFF; 20]), "no whole table"),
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
fn picky_minds_quantisers_of_zero_but_not_other_applications_segments() {
    let picky = |stream: &[u8]| decode_with(stream, |it| it.picky = true);
    let plain = encoded(&parameters(1, |_| ()));
    let zero = spliced(&plain, find(&plain, DQT).unwrap().offset + 20, 1, &[0]);
    assert!(picky(&zero).unwrap_err().to_string().ends_with("has a step of 0"));
    let future_jfif = b"\xFF\xE0\0\x10JFIF\0\x02\0\0\0\x01\0\x01\0\0";
    assert_eq!(picky(&spliced(&plain, 2, 0, future_jfif)).unwrap().samples, decoded(&plain));
}

/// Images without EOI, each with what follows it.
pub fn unfinished_streams() -> Vec<(Vec<u8>, Vec<u8>)> {
    let plain = encoded(&parameters(3, |it| it.q_factor = 0.0));
    let progressive = encoded(&parameters(3, |it| it.progressive = true));
    let images =
        [with_dnl(&plain, 0), progressive, encoded(&parameters(1, |it| it.resync = 2)), plain];
    let filled = [b"x\xFF\0y\xFF\xFF", &images[2][..]].concat();
    let sequels = [vec![], b"\nendstream\nendobj\n".into(), vec![0xFF], vec![7; 20_000], filled];
    let cut = images.iter().map(|image| image.strip_suffix(EOI).unwrap().to_vec());
    cut.flat_map(|image| sequels.clone().map(|sequel| (image.clone(), sequel))).collect()
}

#[test]
fn an_image_without_eoi_ends_with_its_scan() {
    for (stream, sequel) in unfinished_streams() {
        let image = decode_with(&[&stream[..], &sequel].concat(), |_| ()).unwrap();
        assert_eq!((image.consumed, image.damage), (stream.len(), None), "{}", sequel.len());
        assert!(image.samples == decoded(&[&stream, EOI].concat()));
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
