//! The inputs that fuzzing starts from: small files of every kind that the encoders can make.

use tintype::jpeg::jfif::{Form, Jfif, Thumbnail};
use tintype::jpeg::metadata::{Embedded, Exif, Xmp};

use super::choices::Choices;
pub use super::choices::SETTINGS;
use super::phone::Phone;
use super::{dct_filter, encode, jxr};

/// Bytes that depend only on `seed`.
fn noise(seed: u32, length: usize) -> Vec<u8> {
    let states = std::iter::successors(Some(seed.wrapping_mul(0x9E37_79B9) | 1), |state| {
        Some(state.wrapping_mul(747_796_405).wrapping_add(2_891_336_453))
    });
    states.skip(1).take(length).map(|state| (state >> 24) as u8).collect()
}

/// Settings, most of them the defaults, and a pattern of samples.
fn job(seed: u32) -> Vec<u8> {
    let mut input = noise(seed, SETTINGS + 1 + seed as usize % 200);
    for (setting, chance) in input.iter_mut().zip(noise(!seed, SETTINGS)).skip(3) {
        *setting *= u8::from(chance < 128);
    }
    input[..3].iter_mut().for_each(|setting| *setting %= 80);
    input[SETTINGS..].iter_mut().for_each(|sample| *sample >>= seed % 4);
    input
}

fn files(make: impl Fn(&mut Choices, &[u8]) -> Option<Vec<u8>>) -> impl Iterator<Item = Vec<u8>> {
    let files = jobs().filter_map(move |input| {
        let (mut choices, pattern) = Choices::split(&input);
        make(&mut choices, pattern)
    });
    // A few are longer than the JPEG decoder's window on its data.
    let kept = files.filter(|file| file.len() < 2500 || file.len() < 9000 && file.len() % 4 == 0);
    kept.map(|file| [&[0; SETTINGS], &file[..]].concat())
}

fn with_thumbnail(choices: &mut Choices, pattern: &[u8]) -> Option<Vec<u8>> {
    let (file, data) = (encode::Job::new(choices, pattern).encode().ok()?, noise(1, 768 + 6));
    let mut jfif = Jfif::default();
    let thumbnail = match pattern.len() % 4 {
        0 => Thumbnail::pixels(Form::Rgb, 3, 2, &data[..18]),
        1 => Thumbnail::pixels(Form::ExtensionRgb, 3, 2, &data[..18]),
        2 => Thumbnail::pixels(Form::ExtensionPalette, 3, 2, &data),
        _ => Thumbnail::jpeg(&file),
    };
    jfif.thumbnails.push(thumbnail.ok()?);
    jfif.insert_into(&file).ok()
}

fn with_metadata(choices: &mut Choices, pattern: &[u8]) -> Option<Vec<u8>> {
    // A pointer to the Exif directory, a thumbnail in the second one, and the width.
    const EXIF: &[u8] = b"II*\0\x08\0\0\0\x01\0\x69\x87\x04\0\x01\0\0\0\x38\0\0\0\x1A\0\0\0\
        \x02\0\x01\x02\x04\0\x01\0\0\0\0\0\0\0\x02\x02\x04\0\x01\0\0\0\x04\0\0\0\0\0\0\0\
        \x01\0\x02\xA0\x03\0\x01\0\0\0\x08\0\0\0\0\0\0\0";
    let (mut embedded, mut xmp) = (Embedded::default(), Xmp::new(b"<r:RDF></r:RDF>".to_vec()));
    xmp.extended = Some(noise(2, pattern.len() % 3 * 10));
    (embedded.icc_profile, embedded.xmp) = (Some(b"\0\0\0\x07ICC".to_vec()), Some(xmp));
    embedded.exif = Some(Exif::new(EXIF.to_vec())).filter(|_| pattern.len() % 4 < 3);
    if pattern.len() % 2 == 1 {
        embedded.set_orientation(tintype::jpeg::Orientation::Rotate90).ok()?;
    }
    let file = encode::Job::new(choices, pattern).encode().ok()?;
    // Exif goes first, as in a camera's file, or after the JFIF segment.
    let start = if pattern.len() % 5 < 3 && file[3] == 0xE0 { 20 } else { 2 };
    embedded.insert_into(&[&file[..2], &file[start..]].concat()).ok()
}

/// Settings and samples for an encoder.
pub fn jobs() -> impl Iterator<Item = Vec<u8>> {
    (0..400).map(job)
}

/// Default settings and a JPEG file.
pub fn jpeg_files() -> impl Iterator<Item = Vec<u8>> {
    files(|choices, pattern| encode::Job::new(choices, pattern).encode().ok())
        .chain(files(|choices, pattern| Some(dct_filter::round_trip(choices, pattern)?.0)))
        .chain(files(with_thumbnail).take(24))
}

/// Default settings and a JPEG file that has an ICC profile, XMP and perhaps Exif.
pub fn annotated_files() -> impl Iterator<Item = Vec<u8>> {
    files(with_metadata).take(40)
}

/// Some settings, and a file with a thumbnail, a gain map and a video.
pub fn phone_files() -> impl Iterator<Item = Vec<u8>> {
    (0..24).map(|seed| {
        let size = [[32, 16], [48, 32], [35, 20]][seed % 3];
        let (orientation, big_endian) = (1 + seed as u16 % 8, seed >= 12);
        let phone = Phone { size, orientation, big_endian, ..Phone::USUAL };
        [noise(seed as u32, 2), vec![0; SETTINGS - 2], phone.file()].concat()
    })
}

/// Default settings and a JPEG XR file.
pub fn jxr_files() -> impl Iterator<Item = Vec<u8>> {
    files(|choices, pattern| jxr::Job::new(choices, pattern).encode().ok())
}
