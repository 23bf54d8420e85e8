//! Files and pixels are libjpeg-turbo's.

use std::io::Write;
use std::process::{Command, Stdio};

use sha2::{Digest, Sha256};
use tintype::jpeg::{self, ColorSpace, DecodeOptions, EncodeOptions, PixelFormat, Process};

use crate::{HEIGHT, WIDTH, options, picture, sample_file};

/// The options of `cjpeg`, the same as ours, and a digest of its file and of `djpeg`'s pixels.
type Case = (&'static str, fn(&mut EncodeOptions), &'static str);

const CASES: [Case; 9] = [
    ("", |_| {}, "12ae8e45fe88a1d6"),
    (
        "-quality 100 -sample 1x1",
        |it| (it.quality, it.sampling[0]) = (100, [1, 1]),
        "aa0174106560b498",
    ),
    (
        "-quality 5 -baseline -sample 2x1",
        |it| (it.quality, it.sampling[0]) = (5, [2, 1]),
        "31d5ce694593e84d",
    ),
    (
        "-sample 3x2 -optimize",
        |it| (it.sampling[0], it.optimize) = ([3, 2], true),
        "2a37e55869e1aab9",
    ),
    ("-progressive", |it| it.process = Process::Progressive, "39fbd530d129ee91"),
    ("-restart 3B", |it| it.restart_interval = 3, "82e4af67d2d0a52d"),
    ("-arithmetic", |it| it.arithmetic = true, "ae4d58e520dd1c27"),
    ("-grayscale", |it| it.color_space = Some(ColorSpace::Gray), "7771fc20df503fd1"),
    ("-rgb", |it| it.color_space = Some(ColorSpace::Rgb), "e33bb3422d291ba3"),
];

fn digest(file: &[u8], pixels: &[u8]) -> String {
    format!("{:x}", Sha256::new().chain_update(file).chain_update(pixels).finalize())[..16]
        .to_owned()
}

#[test]
fn files_and_pixels_are_as_recorded() {
    for (flags, change, recorded) in CASES {
        let file = sample_file(change);
        let image = jpeg::decode(&file).unwrap();
        assert_eq!(digest(&file, &image.pixels), recorded, "{flags}");
        assert_eq!(image.warnings, []);
    }
}

fn run(program: &str, flags: &str, input: &[u8]) -> Vec<u8> {
    let mut command = Command::new(program);
    command.args(flags.split_whitespace()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect(program);
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap().stdout
}

#[test]
#[ignore = "needs libjpeg-turbo's cjpeg and djpeg"]
fn the_record_is_libjpeg_turbos() {
    let ppm =
        [format!("P6 {WIDTH} {HEIGHT} 255\n").into_bytes(), picture(WIDTH, HEIGHT, 3)].concat();
    let digests = CASES.map(|(flags, ..)| {
        let file = run("cjpeg", flags, &ppm);
        let decoded = run("djpeg", "", &file);
        digest(&file, decoded.splitn(4, |&byte| byte == b'\n').last().unwrap())
    });
    assert_eq!(digests, CASES.map(|(.., recorded)| recorded));
}

#[test]
fn every_rgb_format_holds_the_same_picture() {
    let file = sample_file(|_| {});
    let rgb = jpeg::decode(&file).unwrap().pixels;
    let formats: [(_, &[usize]); 5] = [
        (PixelFormat::Bgr, &[2, 1, 0]),
        (PixelFormat::Rgba, &[0, 1, 2, 3]),
        (PixelFormat::Bgra, &[2, 1, 0, 3]),
        (PixelFormat::Argb, &[3, 0, 1, 2]),
        (PixelFormat::Abgr, &[3, 2, 1, 0]),
    ];
    for (format, channels) in formats {
        let arrange = |pixels: &[u8]| -> Vec<u8> {
            pixels
                .chunks(3)
                .flat_map(|pixel| {
                    channels.iter().map(|&channel| *pixel.get(channel).unwrap_or(&255))
                })
                .collect()
        };
        let mut decoding = DecodeOptions::default();
        decoding.format = Some(format);
        assert_eq!(decoding.decode(&file).unwrap().pixels, arrange(&rgb), "{format:?}");
        assert_eq!(
            jpeg::encode(&arrange(&picture(WIDTH, HEIGHT, 3)), WIDTH, HEIGHT, format, 75).unwrap(),
            file
        );
    }
}

#[test]
fn lossless_images_come_back_exactly() {
    for (precision, predictor) in [(2, 1), (8, 4), (8, 7), (12, 5), (16, 6)] {
        let wide = picture(WIDTH, HEIGHT, 6);
        let samples =
            wide.chunks(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]]) >> (16 - precision));
        let pixels: Vec<u8> = match precision {
            ..=8 => samples.map(|sample| sample as u8).collect(),
            _ => samples.flat_map(u16::to_ne_bytes).collect(),
        };
        let lossless = options(|it| {
            (it.process, it.precision, it.predictor) = (Process::Lossless, precision, predictor)
        });
        let image =
            jpeg::decode(&lossless.encode(&pixels, WIDTH, HEIGHT, PixelFormat::Rgb).unwrap())
                .unwrap();
        assert_eq!((image.info.precision, image.info.process), (precision, Process::Lossless));
        assert!(image.pixels == pixels, "{precision} bits");
    }
}

/// Noise makes more tokens than an optimising encoder keeps, so later rows take its other path.
#[test]
fn a_large_noisy_picture_decodes_alike_however_it_is_coded() {
    let noise = (0..700 * 500 * 3_u32).map(|index| {
        (index.wrapping_mul(2_654_435_761).rotate_left(13).wrapping_mul(40_503) >> 11) as u8
    });
    let pixels: Vec<u8> = noise.collect();
    let decoded = |process, optimize| {
        let coding = options(|it| (it.quality, it.process, it.optimize) = (98, process, optimize));
        let image =
            jpeg::decode(&coding.encode(&pixels, 700, 500, PixelFormat::Rgb).unwrap()).unwrap();
        (image.pixels, image.warnings)
    };
    let plain = decoded(Process::Sequential, false);
    assert!(decoded(Process::Sequential, true) == plain);
    assert!(decoded(Process::Progressive, true) == plain);
}

#[test]
fn the_longest_sides_are_taken() {
    for (width, height) in [(65500, 1), (1, 65500)] {
        let file = jpeg::encode(&[90; 3 * 65500], width, height, PixelFormat::Rgb, 100).unwrap();
        assert!(jpeg::decode(&file).unwrap().pixels == [90; 3 * 65500]);
    }
}
