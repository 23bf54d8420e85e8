//! Pictures for the tests: generated ones in every format, and the shared files.

use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use tintype::jxr::{self, Alpha, Chroma, Color, Decoder, EncodeOptions, PixelFormat, Sample};

pub fn shared(path: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

pub fn named(name: &str) -> PixelFormat {
    PixelFormat::from_name(name).unwrap()
}

/// The same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    let cases = crate::programs::affordable(cases);
    Config { cases, rng_seed: RngSeed::Fixed(832), failure_persistence: None, ..Config::default() }
}

pub struct Random(pub u64);

impl Random {
    pub fn next(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 32) as u32
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Texture {
    Flat,
    Smooth,
    /// Smooth, with patches of noise and of flat colour.
    Mixed,
    Noise,
    /// Every sample at one end of its range.
    Extremes,
}

#[derive(Clone)]
pub struct Picture {
    pub format: PixelFormat,
    pub width: u32,
    pub height: u32,
    pub pixels: Vec<u8>,
}

impl Picture {
    /// A picture that lossless coding can keep. Subsampled sides are rounded up to even.
    pub fn new(format: PixelFormat, size: [u32; 2], texture: Texture, seed: u64) -> Self {
        let halved = match format.color() {
            Color::Ycc420 => [2, 2],
            Color::Ycc422 => [2, 1],
            _ => [1, 1],
        };
        let [width, height] = [0, 1].map(|axis| size[axis].next_multiple_of(halved[axis]));
        let mut random = Random(seed);
        let phase = f64::from(random.next());
        let mut value = |x: u32, y: u32, channel: usize| {
            let angle = f64::from(x) * 0.07 + f64::from(y * (channel as u32 % 3 + 1)) * 0.03;
            let smooth = ((angle + phase + channel as f64).sin() * 0.45 + 0.5) * 2_f64.powi(32);
            match (texture, (x / 23 + y / 19) % 4) {
                (Texture::Flat, _) | (Texture::Mixed, 1) => phase as u32,
                (Texture::Mixed, 2) => smooth as u32 + (random.next() >> 5),
                (Texture::Smooth | Texture::Mixed, _) => smooth as u32,
                (Texture::Noise, _) => random.next(),
                (Texture::Extremes, _) => (random.next() as i32 >> 31) as u32,
            }
        };
        let mut pixels = Vec::new();
        if format.is_planar() {
            for channel in 0..format.channels() {
                let [across, down] = if matches!(channel, 1 | 2) { halved } else { [1, 1] };
                for (y, x) in raster(width / across, height / down) {
                    push_sample(&mut pixels, format.sample(), value(x, y, channel));
                }
            }
        } else {
            for (y, x) in raster(width, height) {
                push_pixel(&mut pixels, format, x, |channel| value(x, y, channel));
            }
        }
        assert_eq!(pixels.len() as u64, format.image_bytes(width, height));
        Self { format, width, height, pixels }
    }

    /// One of the shared photographs.
    pub fn photograph(path: &Path) -> Self {
        let file = std::io::Cursor::new(std::fs::read(path).unwrap());
        let mut reader = png::Decoder::new(file).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        assert_eq!(
            (frame.color_type, frame.bit_depth),
            (png::ColorType::Rgb, png::BitDepth::Eight)
        );
        Self { format: named("24bppRGB"), width: frame.width, height: frame.height, pixels }
    }

    pub fn encode(&self, options: &EncodeOptions) -> Vec<u8> {
        jxr::encode(&self.pixels, self.format, self.width, self.height, options).unwrap()
    }
}

pub fn decode(file: &[u8]) -> Vec<u8> {
    Decoder::new(file).unwrap().decode().unwrap()
}

/// The peak signal-to-noise ratio between two strings of 8-bit samples.
pub fn psnr(one: &[u8], other: &[u8]) -> f64 {
    assert_eq!(one.len(), other.len());
    let squares: u64 = one.iter().zip(other).map(|(a, b)| u64::from(a.abs_diff(*b)).pow(2)).sum();
    10.0 * (255.0 * 255.0 * one.len() as f64 / squares as f64).log10()
}

fn raster(width: u32, height: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..height).flat_map(move |y| (0..width).map(move |x| (y, x)))
}

/// Appends the sample that lies `value` 2^32nds of the way through its range.
fn push_sample(pixels: &mut Vec<u8>, sample: Sample, value: u32) {
    let signed = (value ^ 1 << 31) as i32;
    match sample {
        Sample::U8 => pixels.push((value >> 24) as u8),
        Sample::U10 => pixels.extend(((value >> 22) as u16).to_le_bytes()),
        Sample::U16 => pixels.extend(((value >> 16) as u16).to_le_bytes()),
        Sample::Fixed16 => pixels.extend(((signed >> 16) as i16).to_le_bytes()),
        Sample::Half => {
            let magnitude = (signed / 0x1_0000).unsigned_abs().min(0x7FFF) as u16;
            pixels.extend((magnitude | u16::from(signed <= -0x1_0000) << 15).to_le_bytes());
        }
        Sample::Fixed32 => pixels.extend((signed >> 11 << 8).to_le_bytes()),
        Sample::Float => pixels.extend(((signed >> 17) as f32 / 256.0).to_le_bytes()),
        other => panic!("{other:?} is packed"),
    }
}

fn push_pixel(
    pixels: &mut Vec<u8>,
    format: PixelFormat,
    x: u32,
    mut value: impl FnMut(usize) -> u32,
) {
    let mut packed = |bits: [u32; 3]| {
        (0..3)
            .fold(0, |word, channel| word << bits[channel] | value(channel) >> (32 - bits[channel]))
    };
    match (format.color(), format.sample()) {
        (_, Sample::WhiteBit | Sample::BlackBit) => {
            pixels.extend(x.is_multiple_of(8).then_some(0));
            *pixels.last_mut().unwrap() |= ((value(0) >> 31) as u8) << (7 - x % 8);
        }
        (_, Sample::U5) => pixels.extend((packed([5, 5, 5]) as u16).to_le_bytes()),
        (_, Sample::U565) => pixels.extend((packed([5, 6, 5]) as u16).to_le_bytes()),
        (Color::Rgb, Sample::U10) => pixels.extend(packed([10, 10, 10]).to_le_bytes()),
        (Color::Rgbe, _) => {
            let [red, green, blue, exponent] = [0, 1, 2, 3].map(|at| (value(at) >> 24) as u8);
            pixels.extend([red, green | 0x80, blue, exponent.max(1)]);
        }
        (color, sample) => {
            for channel in 0..format.channels() {
                if color == Color::Rgb && channel == 3 && format.alpha() == Alpha::None {
                    pixels.resize(pixels.len() + format.row_bytes(1) as usize / 4, 0);
                } else {
                    push_sample(pixels, sample, value(channel));
                }
            }
        }
    }
}

pub fn any_format() -> impl Strategy<Value = PixelFormat> {
    prop::sample::select(PixelFormat::all().collect::<Vec<_>>())
}

pub fn any_texture() -> impl Strategy<Value = Texture> {
    use Texture::*;
    prop::sample::select(&[Flat, Smooth, Mixed, Mixed, Noise, Extremes])
}

pub fn any_chroma() -> impl Strategy<Value = Chroma> {
    prop::sample::select(&[Chroma::Full, Chroma::Half, Chroma::Quarter, Chroma::None])
}

/// Lossless options, with any structure.
pub fn any_structure() -> impl Strategy<Value = EncodeOptions<'static>> {
    let tile_size = prop::option::of([1..4_u32, 1..4_u32]);
    (prop::option::of(0..=2_u8), tile_size, any::<[bool; 3]>()).prop_map(
        |(overlap, tiles, flags)| {
            options(|options| {
                options.overlap = overlap;
                options.tile_size = tiles.map(|size| size.map(|macroblocks| 16 * macroblocks));
                [options.hard_tiles, options.frequency_order, options.interleaved_alpha] = flags;
            })
        },
    )
}

/// The default options, changed by `change`.
pub fn options<'a>(change: impl FnOnce(&mut EncodeOptions<'a>)) -> EncodeOptions<'a> {
    let mut options = EncodeOptions::default();
    change(&mut options);
    options
}
