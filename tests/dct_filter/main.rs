//! The DCT filters, against values worked out from Adobe's note, and against other programs.

mod decoding;
mod oracles;
mod parameters;
#[path = "../support/programs.rs"]
mod programs;
mod resampling;
mod streaming;

use tintype::dct_filter::{self, DecodeParameters, EncodeParameters};
use tintype::jpeg::jfif::{Segment, segments};

const SOF0: u8 = 0xC0;
const SOF1: u8 = 0xC1;
const SOS: u8 = 0xDA;
const APP14: u8 = 0xEE;

/// Smooth waves, with noise of up to `grain` levels.
fn picture(size: &EncodeParameters, grain: u32) -> Vec<u8> {
    let sample = |index: u32| {
        let (pixel, color) = (index / size.colors, f64::from(index % size.colors));
        let (x, y) = (f64::from(pixel % size.columns), f64::from(pixel / size.columns));
        let noise = (index.wrapping_mul(index + 7).wrapping_mul(0x9E37_79B9) >> 16) % (grain + 1);
        let wave = (x / 17.0 + color).sin() * (y / 13.0 - color).cos();
        (128.0 + 90.0 * wave + f64::from(noise) - f64::from(grain / 2)) as u8
    };
    (0..size.columns * size.rows * size.colors).map(sample).collect()
}

/// A 37x29 image with these changes to the defaults.
fn parameters(colors: u32, change: impl FnOnce(&mut EncodeParameters)) -> EncodeParameters {
    let mut parameters = EncodeParameters::new(37, 29, colors);
    change(&mut parameters);
    parameters
}

fn encoded(parameters: &EncodeParameters) -> Vec<u8> {
    dct_filter::encode(&picture(parameters, 8), parameters).unwrap()
}

fn decode_with(
    stream: &[u8],
    change: impl FnOnce(&mut DecodeParameters),
) -> Result<dct_filter::Decoded, dct_filter::Error> {
    let mut parameters = DecodeParameters::default();
    change(&mut parameters);
    dct_filter::decode(stream, &parameters)
}

fn decoded(stream: &[u8]) -> Vec<u8> {
    decode_with(stream, |_| ()).unwrap().samples
}

fn find(stream: &[u8], marker: u8) -> Option<Segment<'_>> {
    segments(stream).find(|segment| segment.marker == marker)
}

/// The largest difference between samples.
fn distance(a: &[u8], b: &[u8]) -> u8 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}
