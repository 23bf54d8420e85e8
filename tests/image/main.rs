//! The decoders and encoders for the `image` crate.

#![cfg(feature = "image")]

mod hooks;
mod jpeg;
mod jxr;

use image::{DynamicImage, ImageDecoder, ImageEncoder, ImageResult, RgbaImage};
use tintype::jpeg::Orientation;
use tintype::jpeg::metadata::Exif;

const WIDTH: u32 = 40;
const HEIGHT: u32 = 24;
const XMP: &[u8] = b"<x:xmpmeta xmlns:x='adobe:ns:meta/'/>";

/// Gentle slopes, a different one in each channel.
fn picture() -> DynamicImage {
    let pixel =
        |x: u32, y: u32| [6 * x, 10 * y, 200 - 2 * (x + y), 255 - x].map(|it| it as u8).into();
    RgbaImage::from_fn(WIDTH, HEIGHT, pixel).into()
}

/// The picture in each of `image`'s colour types.
fn every_kind() -> [DynamicImage; 10] {
    let it = picture();
    [
        it.to_luma8().into(),
        it.to_luma_alpha8().into(),
        it.to_rgb8().into(),
        it.to_rgba8().into(),
        it.to_luma16().into(),
        it.to_luma_alpha16().into(),
        it.to_rgb16().into(),
        it.to_rgba16().into(),
        it.to_rgb32f().into(),
        it.to_rgba32f().into(),
    ]
}

fn largest_difference(a: &[u8], b: &[u8]) -> u8 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}

/// Longer than a JPEG segment.
fn profile() -> Vec<u8> {
    (0..=250).cycle().take(70_000).collect()
}

fn write_with_metadata(mut encoder: impl ImageEncoder) {
    encoder.set_icc_profile(profile()).unwrap();
    let exif = Exif::with_orientation(Orientation::Rotate90).unwrap();
    encoder.set_exif_metadata(exif.into_bytes()).unwrap();
    picture().write_with_encoder(encoder).unwrap();
}

fn assert_has_metadata(mut decoder: impl ImageDecoder) {
    assert!(decoder.icc_profile().unwrap() == Some(profile()));
    assert_eq!(decoder.xmp_metadata().unwrap().unwrap(), XMP);
    assert_eq!(decoder.orientation().unwrap(), image::metadata::Orientation::Rotate90);
}

fn decode_within(
    mut decoder: impl ImageDecoder,
    change: fn(&mut image::Limits),
) -> ImageResult<DynamicImage> {
    let mut limits = image::Limits::default();
    change(&mut limits);
    decoder.set_limits(limits)?;
    DynamicImage::from_decoder(decoder)
}
