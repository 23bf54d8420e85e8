//! The inputs that fuzzing starts from: small files of every kind that the encoders can make.

use tintype::jpeg::jfif::{Form, Jfif, Thumbnail};

use super::choices::{Choices, SETTINGS};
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

/// Default settings and a JPEG XR file.
pub fn jxr_files() -> impl Iterator<Item = Vec<u8>> {
    files(|choices, pattern| jxr::Job::new(choices, pattern).encode().ok())
}
