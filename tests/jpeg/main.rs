//! The Rust interface to JPEG.

mod buffers;
mod compact;
mod encoder_threads;
mod jpegtran;
mod many_scans;
mod metadata;
mod odd_files;
mod planes;
mod recorded;
mod refusals;
mod reuse;
mod streams;
mod transforms;

use tintype::jpeg::{EncodeOptions, PixelFormat};

const WIDTH: u32 = 83;
const HEIGHT: u32 = 61;

/// Slopes, edges and a little grain.
fn picture(width: u32, height: u32, channels: u32) -> Vec<u8> {
    let sample = |index: u32| {
        let (x, y, channel) =
            (index / channels % width, index / channels / width, index % channels);
        (x * (channel + 1)
            + 2 * y
            + (x / 13 + y / 9) % 2 * 60
            + index.wrapping_mul(2_654_435_761) / (1 << 28)) as u8
    };
    (0..width * height * channels).map(sample).collect()
}

fn options(change: impl FnOnce(&mut EncodeOptions)) -> EncodeOptions {
    let mut options = EncodeOptions::default();
    change(&mut options);
    options
}

fn sample_file(change: impl FnOnce(&mut EncodeOptions)) -> Vec<u8> {
    options(change).encode(&picture(WIDTH, HEIGHT, 3), WIDTH, HEIGHT, PixelFormat::Rgb).unwrap()
}

/// Where the first marker of this code starts.
fn find_marker(file: &[u8], marker: u8) -> usize {
    file.windows(2).position(|pair| pair == [0xFF, marker]).unwrap()
}
