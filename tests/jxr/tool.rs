//! The command-line tool.

#![cfg(feature = "cli")]

use std::io::Cursor;
use std::process::Output;

use serde_json::{Value, json};
use tintype::jxr::{Chroma, Decoder, PixelFormat};

use crate::pictures::*;

/// Converts `input` to a file with this extension. The result is empty if there is none.
fn try_convert(input: &[u8], extension: &str, arguments: &str) -> (Output, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let (from, to) =
        (folder.path().join("in"), folder.path().join("out").with_extension(extension));
    std::fs::write(&from, input).unwrap();
    let mut tool = crate::programs::built(env!("CARGO_BIN_EXE_tintype"));
    let output = tool.arg("convert").args([&from, &to]).args(arguments.split_whitespace()).output();
    (output.unwrap(), std::fs::read(to).unwrap_or_default())
}

fn convert(input: &[u8], extension: &str, arguments: &str) -> Vec<u8> {
    let (output, file) = try_convert(input, extension, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    file
}

fn file_of(format: &str, [width, height]: [u32; 2], pixels: &[u8]) -> Vec<u8> {
    Picture { format: named(format), width, height, pixels: pixels.to_vec() }
        .encode(&options(|_| ()))
}

fn floats(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

#[test]
fn every_format_goes_to_and_from_raw_and_can_be_viewed() {
    for format in PixelFormat::all().filter(|format| *format == named(&format.to_string())) {
        let picture = Picture::new(format, [22, 18], Texture::Mixed, 1);
        let file =
            convert(&picture.pixels, "JXR", &format!("--size 22x18 --pixel-format {format}"));
        assert!(
            convert(&convert(&file, "wdp", "--lossless"), "raw", "") == picture.pixels,
            "{format}"
        );
        assert!(convert(&file, "pam", "").starts_with(b"P7\nWIDTH 22\nHEIGHT 18\n"), "{format}");
    }
}

#[test]
fn pictures_come_back_from_other_formats() {
    for (name, extension) in [
        ("8bppGray", "pgm"),
        ("24bppRGB", "png"),
        ("48bppRGB", "ppm"),
        ("32bppBGRA", "png"),
        ("64bppPRGBA", "tif"),
        ("40bppCMYKAlpha", "tif"),
        ("80bpp5Channels", "pam"),
        ("128bppRGBFloat", "tif"),
        ("32bppGrayFloat", "tif"),
    ] {
        let picture = Picture::new(named(name), [19, 33], Texture::Mixed, 2);
        let file = convert(&convert(&picture.encode(&options(|_| ())), extension, ""), "hdp", "");
        assert_eq!(Decoder::new(&file).unwrap().info().format, picture.format);
        assert!(decode(&file) == picture.pixels, "{name}");
    }
}

#[test]
fn each_layout_shows_the_same_orange() {
    let halves = [0x3C00_u16, 0x32E8, 0].map(u16::to_le_bytes).concat();
    let fixed = [8192_u16, 1768, 0].map(u16::to_le_bytes).concat();
    for (name, size, pixels) in [
        ("32bppBGR", [1, 1], &[0, 128, 255, 0][..]),
        ("16bppBGR565", [1, 1], &(31_u16 << 11 | 32 << 5).to_le_bytes()),
        ("32bppCMYK", [1, 1], &[0, 127, 255, 0]),
        ("32bppCMYKDIRECT", [1, 1], &[0, 0, 127, 255]),
        ("12bppYCC420", [2, 2], &[151, 151, 151, 151, 43, 202]),
        ("48bppRGBHalf", [1, 1], &halves),
        ("48bppRGBFixedPoint", [1, 1], &fixed),
        ("32bppRGBE", [1, 1], &[255, 55, 0, 128]),
        ("128bppRGBFloat", [1, 1], &floats(&[1.0, 0.2158, 0.0, 0.0])),
    ] {
        let ppm = convert(&file_of(name, size, pixels), "ppm", "");
        let found = &ppm[ppm.len() - 3..];
        assert!(
            found.iter().zip([255, 128, 0]).all(|(a, b)| a.abs_diff(b) <= 2),
            "{name}: {found:?}"
        );
    }
}

#[test]
fn all_outputs_but_raw_are_upright() {
    let picture =
        Picture { format: named("8bppGray"), width: 3, height: 2, pixels: b"abcdef".to_vec() };
    let upright = ["abcdef", "cbafed", "fedcba", "defabc", "adbecf", "daebfc", "fcebda", "cfbead"];
    for (orientation, expected) in (1..).zip(upright) {
        let file = picture.encode(&options(|options| options.orientation = Some(orientation)));
        let size = if orientation < 5 { "3 2" } else { "2 3" };
        for file in [&file, &convert(&file, "jxr", "")] {
            assert_eq!(convert(file, "pgm", ""), format!("P5\n{size}\n255\n{expected}").as_bytes());
            assert_eq!(convert(file, "raw", ""), picture.pixels);
        }
    }
}

#[test]
fn highlights_keep_their_detail_and_floats_their_values() {
    let ramp: Vec<f32> = (0..256).map(|step| (step * step) as f32 / 4096.0).collect();
    let file = file_of("32bppGrayFloat", [256, 1], &floats(&ramp));
    let pgm = convert(&file, "pgm", "");
    let shown = &pgm[pgm.len() - 256..];
    assert!(shown.is_sorted() && shown[0] == 0 && shown[255] == 255);
    // scRGB's 1 is a middle tone here, and 4 and 9 are still apart.
    assert!((110..190).contains(&shown[64]) && shown[128] + 8 < shown[192], "{shown:?}");
    assert!(convert(&file, "tif", "").windows(1024).any(|bytes| bytes == floats(&ramp)));
}

#[test]
fn metadata_carries_over() {
    let picture = Picture::new(named("24bppRGB"), [8, 4], Texture::Smooth, 3);
    let file = picture.encode(&options(|options| {
        (options.icc_profile, options.exif) =
            (Some(&picture.pixels[..]), Some(crate::container::EXIF));
        options.resolution = Some([300.0, 150.0]);
    }));
    let png = convert(&file, "png", "");
    let reader = png::Decoder::new(Cursor::new(&png)).read_info().unwrap();
    assert_eq!(reader.info().size(), (4, 8));
    let again = convert(&png, "jxr", "");
    let decoder = Decoder::new(&again).unwrap();
    assert_eq!((decoder.info().orientation, decoder.info().resolution), (1, Some([150.0, 300.0])));
    assert_eq!(decoder.icc_profile(), Some(&picture.pixels[..]));
    assert_eq!(decoder.exif(), Decoder::new(&file).unwrap().exif());
}

#[test]
fn options_reach_the_codec() {
    let picture = Picture::new(named("32bppBGRA"), [64, 48], Texture::Mixed, 4);
    let lossless = picture.encode(&options(|_| ()));
    let arguments = "--quality 60 --chroma 420 --overlap 2 --tile 32x16 --hard-tiles --frequency-order --interleaved-alpha";
    let file = convert(&lossless, "jxr", arguments);
    let info = Decoder::new(&file).unwrap().info().clone();
    assert_eq!((info.chroma, info.overlap, info.tiles), (Chroma::Quarter, 2, [2, 3]));
    assert!(info.hard_tiles && info.frequency_order && !info.separate_alpha);
    assert!(file.len() < lossless.len());
    assert_eq!(convert(&lossless, "raw", "--region 3x1+5+2"), picture.pixels[133 * 4..136 * 4]);
    assert_eq!(convert(&lossless, "raw", "--reduce 16").len(), 4 * 3 * 4);
}

#[test]
fn info_describes_a_file_and_checks_its_data() {
    let picture = Picture::new(named("64bppRGBAHalf"), [40, 20], Texture::Noise, 6);
    let file = picture.encode(&options(|options| options.tile_size = Some([16, 16])));
    let info = |data: &[u8], arguments: &[&str]| {
        let input = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&input, data).unwrap();
        let mut tool = crate::programs::built(env!("CARGO_BIN_EXE_tintype"));
        tool.arg("info").arg(input.path()).args(arguments).output().unwrap()
    };
    let report: Value =
        serde_json::from_slice(&info(&file, &["--json", "--check"]).stdout).unwrap();
    let found =
        ["format", "width", "pixel_format", "alpha", "profile", "tiles"].map(|key| &report[key]);
    assert_eq!(json!(found), json!(["JPEG XR", 40, "64bppRGBAHalf", "separate", "Main", [3, 2]]));
    let cut = &file[..file.len() - 5];
    assert_eq!(
        [&[][..], &["--check"]].map(|flags| info(cut, flags).status.code()),
        [Some(0), Some(1)]
    );
}

#[test]
fn failures_name_their_cause_and_leave_nothing() {
    let file =
        Picture::new(named("24bppRGB"), [40, 40], Texture::Noise, 5).encode(&options(|_| ()));
    for (input, extension, arguments, status, cause) in [
        (&file[..900], "png", "", 1, "TILE_SPATIAL"),
        (&file, "png", "--max-pixels 99", 1, "--max-pixels"),
        (&file, "raw", "--max-memory 9000", 1, "--max-memory"),
        (&file, "jxr", "--lossless --quality 9", 2, "--quality"),
        (&file, "jxr", "--tile 20x16", 2, "tile size is 20"),
        (&file, "png", "--tile 16x16", 2, "--tile needs JPEG XR"),
        (&file, "png", "--region 9x9+35+0", 2, "right edge is 44"),
        (&file, "png", "--image 1", 2, "index is 1"),
        (b"P5 1 1 255 x", "jxr", "--reduce 4", 2, "--reduce needs JPEG XR"),
    ] {
        let (output, left) = try_convert(input, extension, arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && message.contains(cause),
            "{arguments}: {message}"
        );
        assert!(left.is_empty());
    }
}

#[test]
fn images_that_share_their_data_cannot_multiply_the_work_of_checking() {
    let picture = Picture::new(named("8bppGray"), [1, 8000], Texture::Flat, 1);
    let codestream = picture.encode(&options(|it| it.bare = true));
    let check = |images: usize| {
        let word = |value: usize| (value as u32).to_le_bytes();
        let mut file = [&b"II\xBC\x01"[..], &word(8 + codestream.len()), &codestream].concat();
        for _ in 0..images {
            // A directory of one entry, IMAGE_OFFSET, and a link to the next.
            file.extend(b"\x01\0\xC0\xBC\x04\0\x01\0\0\0\x08\0\0\0");
            file.extend(word(file.len() + 4));
        }
        let input = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&input, file).unwrap();
        let mut tool = crate::programs::built(env!("CARGO_BIN_EXE_tintype"));
        String::from_utf8(tool.args(["info", "--check"]).arg(input.path()).output().unwrap().stderr)
            .unwrap()
    };
    assert_eq!(check(3), "");
    assert!(check(1000).contains("share far more data"));
}
