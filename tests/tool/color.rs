//! Colour: what a file says of it, and what becomes of that.

use std::io::Cursor;

use tintype::colorimetry::Calibration;
use tintype::jpeg::jfif::Jfif;
use tintype::jpeg::{EncodeOptions, PixelFormat};

use super::tiff::{ADOBE_PRIMARIES, Tiff};
use super::*;

type Chunk = (&'static [u8; 4], Vec<u8>);

/// One RGB pixel, of 3 bytes or 6.
fn png(pixel: &[u8], chunks: &[Chunk]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, 1, 1);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_depth(if pixel.len() == 3 { png::BitDepth::Eight } else { png::BitDepth::Sixteen });
    let mut writer = encoder.write_header().unwrap();
    for (kind, body) in chunks {
        writer.write_chunk(png::chunk::ChunkType(**kind), body).unwrap();
    }
    writer.write_image_data(pixel).unwrap();
    drop(writer);
    file
}

fn numbers(kind: &'static [u8; 4], values: &[f64]) -> Chunk {
    (kind, values.iter().flat_map(|it| ((it * 1e5).round() as u32).to_be_bytes()).collect())
}

fn iccp(profile: &[u8]) -> Chunk {
    (b"iCCP", [b"p\0\0", &fdeflate::compress_to_vec(profile)[..]].concat())
}

const D65: [f64; 2] = [0.3127, 0.329];
const SRGB_PRIMARIES: [f64; 6] = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06];

fn adobe_profile() -> Vec<u8> {
    Calibration::new(D65, ADOBE_PRIMARIES, 8).unwrap().icc_profile().unwrap()
}

/// A press on which each colour's ink takes 20 from L*, and black takes all that is left.
fn press_profile() -> Vec<u8> {
    let ramps = |count: usize| (0..=255).cycle().take(256 * count);
    let identity = (0..9).flat_map(|at| [0, u8::from(at % 4 == 0), 0, 0]);
    let corners = (0..16_u8).flat_map(|inks| {
        [if inks & 1 == 1 { 0 } else { 255 - 51 * inks.count_ones() as u8 }, 128, 128]
    });
    let mut icc = vec![0; 128];
    icc[8..24].copy_from_slice(b"\x02\x10\0\0prtrCMYKLab ");
    icc[36..40].copy_from_slice(b"acsp");
    icc.extend(b"\0\0\0\x01A2B0\0\0\0\x90\0\0\x07\x60mft1\0\0\0\0\x04\x03\x02\0");
    icc.extend(identity.chain(ramps(4)).chain(corners).chain(ramps(3)));
    let size = icc.len() as u32;
    icc[..4].copy_from_slice(&size.to_be_bytes());
    icc
}

impl Folder {
    /// The last pixel in sRGB.
    fn shown(&self, name: &str) -> Vec<u8> {
        assert!(
            self.attempt(&format!("tintype convert -f {name} shown.ppm --srgb")).status.success()
        );
        let file = self.read("shown.ppm");
        file[file.len() - 3..].into()
    }
}

#[test]
fn a_png_looks_the_same_in_every_format_whichever_chunk_says_how() {
    let folder = Folder::new();
    let chrm = |primaries: [f64; 6]| numbers(b"cHRM", &[&D65[..], &primaries].concat());
    let (linear, usual) = (numbers(b"gAMA", &[1.0]), numbers(b"gAMA", &[0.45455]));
    let (srgb, adobe): (Chunk, _) = ((b"sRGB", vec![0]), iccp(&adobe_profile()));
    for (chunks, expected) in [
        (vec![linear.clone()], [168, 202, 122]),
        (vec![usual.clone(), chrm(SRGB_PRIMARIES)], [100, 150, 50]),
        (vec![usual, chrm(ADOBE_PRIMARIES)], [66, 151, 34]),
        (vec![linear.clone(), srgb], [100, 150, 50]),
        // Display P3: 1.2249 R - 0.2249 G, 1.0421 G - 0.0421 R, 1.0983 B - 0.0786 G - 0.0196 R.
        (vec![linear.clone(), adobe.clone(), (b"cICP", vec![12, 13, 0, 1])], [84, 152, 23]),
        (vec![(b"cICP", vec![1, 13, 0, 0])], [98, 156, 40]),
    ] {
        folder.write("a.png", png(&[100, 150, 50], &chunks));
        assert_near(&folder.convert("a.png b.ppm")[11..], &expected, 1);
        for (name, options) in
            [("b.png", ""), ("b.tif", ""), ("b.jxr", ""), ("b.jpg", "--quality 100")]
        {
            folder.convert(&format!("a.png {name} {options}"));
            assert_near(&folder.shown(name), &expected, 3);
        }
    }
    folder.write("a.png", png(&[100, 150, 50], &[linear, adobe]));
    assert_near(&folder.shown("a.png"), &[66, 151, 34], 1);
    assert!(folder.convert_saying("a.png b.ppm", "ICC profile").ends_with(&[100, 150, 50]));
}

#[test]
fn a_colour_chunk_that_cannot_be_used_is_named() {
    let folder = Folder::new();
    for (chunk, words) in [
        ((b"cICP", vec![2, 2, 0, 1]), "cICP is ignored"),
        (numbers(b"cHRM", &[0.0; 8]), "cHRM is ignored"),
        ((b"iCCP", b"p\0\0junk".into()), "is damaged"),
        (iccp(&press_profile()), "is CMYK, but the picture is RGB"),
    ] {
        folder.write("a.png", png(&[1, 2, 3], &[chunk]));
        assert!(!contains(&folder.convert_saying("a.png a.jpg", words), b"ICC_PROFILE"));
    }
    for (chunk, cause) in [((b"PLTE", vec![0; 4]), "PLTE"), (iccp(&[0; 101]), "--max-metadata")] {
        folder.write("a.png", png(&[1, 2, 3], &[chunk]));
        folder.refuse("convert a.png b.jpg --max-metadata 100", 1, cause);
    }
}

#[test]
fn cmyk_becomes_rgb_through_its_profile() {
    let folder = Folder::new();
    let tiff = Tiff::new(5, 4, &[255, 255, 0, 0].repeat(WIDTH * HEIGHT));
    folder.write("a.tif", tiff.undefined(34675, &press_profile()).bytes());
    assert!(contains(&folder.convert("a.tif a.jpg --quality 100"), &press_profile()));
    for name in ["a.tif", "a.jpg"] {
        folder.convert(&format!("{name} a.png"));
        // An L* of 60, where the plain formula gives blue.
        assert_near(&folder.samples("a.png")[..3], &[145; 3], 2);
    }
}

#[test]
fn srgb_leaves_no_profile_in_a_jpeg_made_from_a_jpeg() {
    let folder = Folder::new();
    folder.write("a.png", png(&[100, 150, 50], &[iccp(&adobe_profile())]));
    folder.convert("a.png a.jpg --quality 100");
    assert!(!contains(&folder.convert("a.jpg b.jpg --srgb --quality 100"), b"ICC_PROFILE"));
    assert_near(&folder.samples("b.jpg"), &[66, 151, 34], 3);
}

#[test]
fn a_tiff_with_the_primaries_of_srgb_is_srgb() {
    let folder = Folder::new();
    let tiff = Tiff::new(2, 3, &picture(3)).rationals(318, &D65).rationals(319, &SRGB_PRIMARIES);
    folder.write("a.tif", tiff.bytes());
    assert_eq!(folder.convert("a.tif a.jpg"), folder.convert("in.ppm b.jpg"));
    assert_eq!(folder.convert("a.tif a.raw --srgb"), picture(3));
}

#[test]
fn a_lossless_jpeg_named_rgb_is_rgb_despite_jfif() {
    let folder = Folder::new();
    let mut options = EncodeOptions::default();
    options.process = tintype::jpeg::Process::Lossless;
    let mut file =
        options.encode(&picture(3), WIDTH as u32, HEIGHT as u32, PixelFormat::Rgb).unwrap();
    assert_eq!(&file[6..11], b"Adobe");
    file.splice(2..18, Jfif::default().to_segments().unwrap());
    folder.write("a.jpg", file);
    assert_eq!(folder.convert_saying("a.jpg a.raw", "JFIF says YCbCr"), picture(3));
}

#[test]
fn hdr_stays_hdr_or_is_tone_mapped_with_a_notice() {
    let folder = Folder::new();
    // 1000 cd/m², which PQ codes as 0.7518.
    folder.write("a.raw", [12.5_f32, 12.5, 12.5, 0.0].map(f32::to_le_bytes).concat());
    folder.convert("a.raw a.jxr --size 1x1 --pixel-format 128bppRGBFloat");
    let file = folder.convert("a.jxr hdr.png --hdr");
    assert!(contains(&file, b"cICP\x09\x10\0\x01"));
    let mut pixel = [0; 6];
    png::Decoder::new(Cursor::new(&file)).read_info().unwrap().next_frame(&mut pixel).unwrap();
    assert!(pixel.as_chunks().0.iter().all(|&it| u16::from_be_bytes(it).abs_diff(49271) <= 2));
    assert_eq!(folder.convert("hdr.png b.png"), file);

    folder.convert("hdr.png b.jxr");
    let red = f32::from_le_bytes(*folder.samples("b.jxr").first_chunk().unwrap());
    assert!((red - 12.5).abs() < 0.01, "{red}");
    for name in ["a.jxr", "hdr.png"] {
        folder.convert_saying(&format!("{name} a.jpg"), "tone-mapped");
        // A quarter of white is 137 in sRGB.
        assert!(folder.convert(&format!("{name} a.ppm --white-level 4000")).ends_with(&[137; 3]));
    }
    folder.refuse("convert a.jxr b.jpg --hdr", 2, "--hdr needs");

    folder.write("a.raw", [0.25_f32; 4].map(f32::to_le_bytes).concat());
    folder.convert("a.raw a.jxr --size 1x1 --pixel-format 128bppRGBFloat");
    folder.convert("a.jxr a.tif");
    assert_eq!(folder.convert("a.tif a.ppm --srgb").into_iter().nth_back(1), Some(137));

    // HLG's reference white is 203 cd/m².
    folder.write("hlg.png", png(&[0xC0, 0].repeat(3), &[(b"cICP", vec![9, 18, 0, 1])]));
    assert!(folder.convert("hlg.png a.ppm --white-level 812").ends_with(&[137; 3]));
}

#[test]
fn lost_transparency_and_depth_are_named() {
    let folder = Folder::new();
    folder.write("a.pam", pam("TUPLTYPE RGB_ALPHA\n", 4));
    folder.convert_saying("a.pam a.jpg", "transparency");
    folder.write("a.png", png(&[1; 6], &[]));
    folder.convert_saying("a.png a.jpg", "16-bit samples are rounded");
}
