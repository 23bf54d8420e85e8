//! The experiments of the note's sections 22 to 24 and Appendix C, on the PNG files in the folder that
//! `PHOTOS` names.
//!
//! Each prints rows of `docs/accuracy.md`. With `CHECK_PAGE` set, it fails if that page lacks them.

use std::f64::consts::PI;
use std::fs::{self, File};
use std::io::BufReader;

use super::{DecodeParameters, EncodeParameters, decode, encode};
use crate::dsp::fdct::ForwardDct;
use crate::dsp::idct::InverseDct;
use crate::dsp::{DctMethod, ROW_PADDING, Tier, ZIGZAG};

struct Photo {
    size: [usize; 2],
    rgb: Vec<u8>,
}

impl Photo {
    fn all() -> Vec<Self> {
        let folder = std::env::var_os("PHOTOS").expect("PHOTOS names no folder of PNG files");
        let folder = fs::read_dir(folder).unwrap();
        let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
        paths.retain(|path| path.extension() == Some("png".as_ref()));
        paths.sort();
        assert!(!paths.is_empty(), "the folder PHOTOS has no PNG files");
        let read = |path: &std::path::PathBuf| {
            let mut reader =
                png::Decoder::new(BufReader::new(File::open(path).unwrap())).read_info().unwrap();
            let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
            let frame = reader.next_frame(&mut rgb).unwrap();
            let is_rgb =
                (frame.color_type, frame.bit_depth) == (png::ColorType::Rgb, png::BitDepth::Eight);
            assert!(
                is_rgb && frame.width.min(frame.height) >= 512,
                "{path:?} is not 8-bit RGB of at least 512x512"
            );
            Self { size: [frame.width, frame.height].map(|side| side as usize), rgb }
        };
        paths.iter().map(read).collect()
    }

    fn middle(&self, size: [usize; 2]) -> Self {
        let [left, top] = [0, 1].map(|axis| (self.size[axis] - size[axis]) / 2);
        let rows = self.rgb.chunks(3 * self.size[0]).skip(top).take(size[1]);
        Self { size, rgb: rows.flat_map(|row| &row[3 * left..][..3 * size[0]]).copied().collect() }
    }

    /// The size of its stream, and what that decodes to.
    fn cycle(&self, change: impl FnOnce(&mut EncodeParameters)) -> (usize, Self) {
        let mut parameters = EncodeParameters::new(self.size[0] as u32, self.size[1] as u32, 3);
        change(&mut parameters);
        let stream = encode(&self.rgb, &parameters).unwrap();
        let rgb = decode(&stream, &DecodeParameters::default()).unwrap().samples;
        (stream.len(), Self { rgb, ..*self })
    }
}

#[derive(Default)]
struct Errors {
    count: u64,
    exact: u64,
    sum: u64,
    max: u64,
}

impl Errors {
    fn add(&mut self, error: u64) {
        (self.count, self.exact) = (self.count + 1, self.exact + u64::from(error == 0));
        (self.sum, self.max) = (self.sum + error, self.max.max(error));
    }

    fn compare(&mut self, a: &Photo, b: &Photo) {
        a.rgb.iter().zip(&b.rgb).for_each(|(a, b)| self.add(a.abs_diff(*b).into()));
    }

    fn percent_exact(&self) -> f64 {
        100.0 * self.exact as f64 / self.count as f64
    }

    fn mean(&self) -> f64 {
        self.sum as f64 / self.count as f64
    }
}

fn assert_documented(rows: &[String]) {
    println!("{}", rows.join("\n"));
    if std::env::var_os("CHECK_PAGE").is_some() {
        let page = fs::read_to_string("docs/accuracy.md").unwrap();
        assert!(rows.iter().all(|row| page.contains(row)), "docs/accuracy.md lacks these figures");
    }
}

#[test]
#[ignore = "needs PHOTOS"]
fn section_22_the_transforms() {
    let cosine = |k: usize, x: usize| {
        ((2 * x + 1) as f64 * k as f64 * PI / 16.0).cos()
            * if k == 0 { 0.125_f64.sqrt() } else { 0.5 }
    };
    let basis: Vec<[f64; 64]> = (0..64)
        .map(|k| std::array::from_fn(|at| cosine(k / 8, at / 8) * cosine(k % 8, at % 8)))
        .collect();
    let forward = ForwardDct::new::<u8>(DctMethod::Accurate, &[1; 64]);
    let inverse = InverseDct::new::<u8>(8, DctMethod::Accurate, &[1; 64], 1);
    let (mut coefficients, mut samples) = (Errors::default(), Errors::default());
    for photo in Photo::all().iter().map(|photo| photo.middle([256, 256])) {
        for (block, channel) in (0..32 * 32).flat_map(|block| [(block, 0), (block, 1), (block, 2)])
        {
            let mut plane = [0; 64 + ROW_PADDING];
            for (at, sample) in plane[..64].iter_mut().enumerate() {
                *sample = photo.rgb
                    [3 * ((block / 32 * 8 + at / 8) * 256 + block % 32 * 8 + at % 8) + channel];
            }
            let (mut zigzag, mut natural) = ([[0; 64]], [0; 64]);
            forward.run(Tier::Scalar, &plane, 8, &mut zigzag, &mut Default::default());
            for (ours, k) in zigzag[0].into_iter().zip(ZIGZAG.map(usize::from)) {
                let exact: f64 =
                    (0..64).map(|at| basis[k][at] * (f64::from(plane[at]) - 128.0)).sum();
                // Exact halves are common, and either neighbour is then nearest.
                coefficients.add(((exact - f64::from(ours)).abs() - 1e-9).round() as u64);
                natural[k] = ours;
            }
            inverse.run(Tier::Scalar, &[natural], &mut plane, 8);
            for (at, ours) in plane[..64].iter().enumerate() {
                let exact: f64 = (0..64).map(|k| basis[k][at] * f64::from(natural[k])).sum();
                samples.add(
                    (((exact + 128.0).clamp(0.0, 255.0) - f64::from(*ours)).abs() - 1e-9).round()
                        as u64,
                );
            }
        }
    }
    assert!(coefficients.max <= 1 && samples.max <= 1);
    let row = |name, it: Errors| format!("| {name} | {:.1}% | {} |", it.percent_exact(), it.max);
    assert_documented(&[row("Forward", coefficients), row("Inverse", samples)]);
}

#[test]
#[ignore = "needs PHOTOS"]
fn section_23_reproduction_at_qfactor_0() {
    let (mut plain, mut channels) = (Errors::default(), <[Errors; 3]>::default());
    for photo in Photo::all() {
        let mut own = Errors::default();
        let (_, untransformed) =
            photo.cycle(|it| (it.q_factor, it.color_transform) = (0.0, Some(false)));
        own.compare(&photo, &untransformed);
        assert!(own.percent_exact() >= 90.0 && own.max <= 2);
        plain.compare(&photo, &untransformed);
        let (_, transformed) = photo.cycle(|it| it.q_factor = 0.0);
        for (index, (a, b)) in photo.rgb.iter().zip(transformed.rgb).enumerate() {
            channels[index % 3].add(a.abs_diff(b).into());
        }
    }
    let mut rows =
        vec![format!("| No transform | {:.1}% unchanged | {} |", plain.percent_exact(), plain.max)];
    let row = |(name, it): (char, Errors)| {
        format!("| YCbCr, {name} | mean error {:.3} | {} |", it.mean(), it.max)
    };
    rows.extend("RGB".chars().zip(channels).map(row));
    assert_documented(&rows);
}

#[test]
#[ignore = "needs PHOTOS"]
fn section_24_recompression() {
    let photos = Photo::all();
    let row = |(q_factor, transform): (f64, bool)| {
        let (mut first, mut last, mut most_cycles) = (Errors::default(), Errors::default(), 0);
        for (index, photo) in photos.iter().enumerate() {
            let mut history = vec![photo.middle([503 + index % 10, 512 - index % 10])];
            loop {
                let (_, next) = history[history.len() - 1]
                    .cycle(|it| (it.q_factor, it.color_transform) = (q_factor, Some(transform)));
                if history.iter().any(|earlier| earlier.rgb == next.rgb) {
                    break last.compare(&history[0], &next);
                }
                assert!(history.len() < 30, "photograph {index} at QFactor {q_factor}");
                history.push(next);
            }
            first.compare(&history[0], &history[1]);
            most_cycles = most_cycles.max(history.len());
        }
        let (transform, growth) = (u8::from(transform), 100.0 * (last.mean() / first.mean() - 1.0));
        format!("| {q_factor:.1} | {transform} | {most_cycles} | {growth:.1}% |")
    };
    assert_documented(&[(1.0, false), (1.0, true), (0.1, false), (0.1, true)].map(row));
}

#[test]
#[ignore = "needs PHOTOS"]
fn appendix_c_the_presets() {
    let photos = Photo::all();
    let unquantised =
        |it: &mut EncodeParameters| it.apply_preset(5).map(|()| it.q_factor = 0.0).unwrap();
    let downsampled: Vec<_> = photos.iter().map(|photo| photo.cycle(unquantised).1).collect();
    let row = |preset| {
        let (mut bytes, mut total, mut beyond) = (0, Errors::default(), Errors::default());
        for (photo, downsampled) in photos.iter().zip(&downsampled) {
            let (size, decoded) = photo.cycle(|it| it.apply_preset(preset).unwrap());
            bytes += size;
            total.compare(photo, &decoded);
            beyond.compare(if preset < 5 { photo } else { downsampled }, &decoded);
        }
        let ratio = total.count as f64 / bytes as f64;
        format!(
            "| {preset} | {ratio:.1} | {:.1} | {} | {:.1} |",
            beyond.mean(),
            beyond.max,
            total.mean()
        )
    };
    assert_documented(&(1..=9).map(row).collect::<Vec<_>>());
}
