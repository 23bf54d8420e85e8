//! Compact files are smaller, keep what the caller set, and harm no kind of picture.

use sha2::{Digest, Sha256};
use tintype::jpeg::jfif::segments;
use tintype::jpeg::{self, EncodeOptions, Header, PixelFormat, Process, Subsampling};

use super::{options, picture};

const SIDE: u32 = 192;

type Drawing = fn(u32, u32) -> [u8; 3];

fn grain(x: u32, y: u32) -> u32 {
    let mixed = ((x * 73_856) ^ (y * 19_349_663 % 83_492_791)).wrapping_mul(2_654_435_761);
    (mixed ^ mixed >> 15).wrapping_mul(2_246_822_519) >> 24
}

/// Soft hills with detail at several scales, which like a photograph's is mostly in the lightness.
fn landscape(x: u32, y: u32) -> [u8; 3] {
    let octave = |step: u32| {
        let ([left, top], [right, down]) = ([x / step, y / step], [x % step, y % step]);
        let along = |y| grain(left, y) * (step - right) + grain(left + 1, y) * right;
        (along(top) * (step - down) + along(top + 1) * down) / (step * step)
    };
    let light = (8 * octave(48) + 4 * octave(13) + 2 * octave(4) + octave(1) * y / SIDE) / 20;
    [light + 10 + x / 8, light + 25, light + 50 - y / 6].map(|sample| sample as u8)
}

const AWKWARD: [(&str, Drawing); 6] = [
    ("text", |x, y| [if y % 12 < 8 && grain(x / 2, y / 2) < 90 { 0 } else { 255 }; 3]),
    ("red edges", |x, y| if (x / 3 + y / 11) % 4 == 0 { [255, 0, 0] } else { [0, 40, 90] }),
    ("flat", |_, _| [200, 120, 40]),
    ("gradient", |x, y| [60 + x / 6, 90 + y / 5, 140 + (x + y) / 9].map(|it| it as u8)),
    ("grey", |x, y| [landscape(x, y)[1]; 3]),
    ("noise", |x, y| [0, 200, 400].map(|shift| grain(x + shift, y) as u8)),
];

fn draw(drawing: Drawing) -> Vec<u8> {
    (0..SIDE * SIDE).flat_map(|at| drawing(at % SIDE, at / SIDE)).collect()
}

fn encode(pixels: &[u8], change: impl FnOnce(&mut EncodeOptions)) -> Vec<u8> {
    options(change).encode(pixels, SIDE, SIDE, PixelFormat::Rgb).unwrap()
}

fn compact(pixels: &[u8], change: impl FnOnce(&mut EncodeOptions)) -> Vec<u8> {
    encode(pixels, |options| {
        options.compact = true;
        change(options);
    })
}

/// The root of the mean squared error.
fn error(file: &[u8], pixels: &[u8]) -> f64 {
    let image = jpeg::decode(file).unwrap();
    assert_eq!((image.warnings.len(), image.pixels.len()), (0, pixels.len()));
    let squares = image.pixels.iter().zip(pixels).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2));
    (squares.sum::<f64>() / pixels.len() as f64).sqrt()
}

#[test]
fn files_are_smaller_and_rise_with_the_quality() {
    let pixels = draw(landscape);
    let (mut last_size, mut last_error) = (0, f64::MAX);
    for quality in [1, 10, 20, 30, 40, 50, 60, 70, 75, 80, 85, 90, 95, 100] {
        let usual = encode(&pixels, |it| it.quality = quality);
        let file = compact(&pixels, |it| it.quality = quality);
        let own_error = error(&file, &pixels);
        assert!(file.len() > last_size && own_error < last_error, "quality {quality}");
        assert!(own_error < 1.3 * error(&usual, &pixels), "quality {quality}");
        assert!(quality > 90 || file.len() < usual.len() * 9 / 10, "quality {quality}");
        (last_size, last_error) = (file.len(), own_error);
    }
}

#[test]
fn awkward_pictures_are_no_worse() {
    for ((name, drawing), quality) in AWKWARD.iter().flat_map(|it| [40, 75, 92].map(|q| (it, q))) {
        let pixels = draw(*drawing);
        let usual = encode(&pixels, |it| it.quality = quality);
        let file = compact(&pixels, |it| it.quality = quality);
        let errors = [&file, &usual].map(|file| error(file, &pixels));
        let figures = format!("{name} at {quality}: {errors:?}, {}, {}", file.len(), usual.len());
        assert!(file.len() <= usual.len() && errors[0] <= 1.25 * errors[1] + 0.5, "{figures}");
    }
}

#[test]
fn tiny_pictures_are_no_larger() {
    for [width, height] in [[1, 1], [2, 3], [8, 8], [17, 1], [1, 17], [16, 16], [65, 17]] {
        for (format, channels) in [(PixelFormat::Gray, 1), (PixelFormat::Rgb, 3)] {
            let pixels = picture(width, height, channels);
            let [usual, file] = [false, true].map(|compact| {
                options(|it| it.compact = compact).encode(&pixels, width, height, format).unwrap()
            });
            assert!(file.len() < usual.len(), "{width}x{height}");
            assert!(error(&file, &pixels) < 1.5 * error(&usual, &pixels) + 2.0, "{width}x{height}");
        }
    }
}

#[test]
fn what_the_caller_set_is_kept() {
    let pixels = draw(landscape);
    let header = |file: Vec<u8>| Header::read(&file).unwrap();
    for sampling in [Subsampling::Yuv444, Subsampling::Yuv422, Subsampling::Yuv420] {
        let file = compact(&draw(AWKWARD[1].1), |it| it.set_subsampling(sampling));
        assert_eq!(header(file).subsampling(), Some(sampling));
    }
    assert_eq!(header(compact(&pixels, |it| it.restart_interval = 7)).restart_interval, 7);
    assert_eq!(header(compact(&pixels, |it| it.keep_process = true)).process, Process::Sequential);
    let progressive = compact(&pixels, |it| it.process = Process::Progressive);
    assert_eq!(header(progressive).process, Process::Progressive);

    let own_steps = |it: &mut EncodeOptions| it.quant_tables = [Some([9; 64]), Some([14; 64])];
    let [file, usual] = [compact(&pixels, own_steps), encode(&pixels, own_steps)];
    let steps =
        |file| Vec::from_iter(segments(file).filter(|it| it.marker == 0xDB).map(|it| it.payload));
    assert!(steps(&file) == steps(&usual) && file.len() < usual.len());
}

/// `make platforms` and CI's other tiers hold every processor to these bytes. Tuning changes them.
#[test]
fn bytes_are_the_same_everywhere() {
    for threads in [1, 3] {
        let mut digest = Sha256::new();
        for drawing in [landscape, AWKWARD[0].1, AWKWARD[1].1] {
            digest.update(compact(&draw(drawing), |it| it.limits.max_threads = threads));
        }
        assert_eq!(format!("{:x}", digest.finalize())[..16], *"28350b69ba360a52");
    }
}
