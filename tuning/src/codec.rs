//! The library's own quantiser, between a count of bits and a plain decoder.

#[path = "../../src/jpeg/compact/bits.rs"]
#[allow(dead_code)]
mod bits;
#[path = "../../src/jpeg/compact/design.rs"]
#[allow(dead_code)]
mod design;
#[path = "../../src/jpeg/compact/masking.rs"]
mod masking;
#[path = "../../src/jpeg/compact/math.rs"]
mod math;
#[path = "../../src/jpeg/compact/model.rs"]
mod model;
#[path = "../../src/jpeg/compact/picture.rs"]
#[allow(dead_code)]
mod picture;
#[path = "../../src/jpeg/compact/sample.rs"]
mod sample;
#[path = "../../src/jpeg/compact/steps.rs"]
mod steps;
#[path = "../../src/jpeg/compact/trellis.rs"]
mod trellis;
#[path = "../../src/jpeg/compact/trial.rs"]
#[allow(dead_code)]
mod trial;

use std::array::from_fn;

use bits::Symbols;
use design::Strip;
use masking::Masking;
pub(crate) use model::{Model, coarseness};
use picture::{Colors, Picture};
use trial::Trial;

use crate::dsp::{Block, ZIGZAG};
use crate::photos::{HEIGHT, WIDTH};

/// Tables K.1 and K.2 of T.81.
#[rustfmt::skip]
const STANDARD_STEPS: [[u16; 64]; 2] = [
    [
        16, 11, 10, 16,  24,  40,  51,  61,  12, 12, 14, 19,  26,  58,  60,  55,
        14, 13, 16, 24,  40,  57,  69,  56,  14, 17, 22, 29,  51,  87,  80,  62,
        18, 22, 37, 56,  68, 109, 103,  77,  24, 35, 55, 64,  81, 104, 113,  92,
        49, 64, 78, 87, 103, 121, 120, 101,  72, 92, 95, 98, 112, 100, 103,  99,
    ],
    [
        17, 18, 24, 47,  99,  99,  99,  99,  18, 21, 26, 66,  99,  99,  99,  99,
        24, 26, 56, 99,  99,  99,  99,  99,  47, 66, 99, 99,  99,  99,  99,  99,
        99, 99, 99, 99,  99,  99,  99,  99,  99, 99, 99, 99,  99,  99,  99,  99,
        99, 99, 99, 99,  99,  99,  99,  99,  99, 99, 99, 99,  99,  99,  99,  99,
    ],
];

/// libjpeg's steps for the luminance and the chrominance, at `scale` times those of quality 50.
pub fn usual_steps(scale: f32) -> [[u16; 64]; 2] {
    let scaled = |step| (f32::from(step) * scale).round().clamp(1.0, 255.0) as u16;
    STANDARD_STEPS.map(|table| table.map(scaled))
}

/// A crop, ready to be encoded.
pub struct Source(Picture, Masking);

pub struct Coded {
    /// Of the scans' data.
    pub bits: f32,
    pub rgb: Vec<u8>,
}

impl Source {
    pub fn new(rgb: &[u8]) -> Self {
        let mut picture = Picture::new(WIDTH, HEIGHT, Colors::Rgb).unwrap();
        for row in rgb.chunks(3 * WIDTH) {
            for plane in 0..3 {
                picture.push_line(&from_fn::<_, WIDTH, _>(|x| row[3 * x + plane]));
            }
        }
        let masking = Masking::new(&picture).unwrap();
        Self(picture, masking)
    }

    /// What the choice of a sampling rests on.
    pub fn samplings(&self, model: &Model, scale: f32) -> [f32; 3] {
        Trial::new((&self.0, &self.1), model, usual_steps(scale).each_ref(), None)
            .unwrap()
            .samplings
    }

    /// With chrominance that has a sample for `factor` pixels each way.
    pub fn code(&self, model: &Model, scale: f32, factor: usize) -> Coded {
        let (source, usual) = ((&self.0, &self.1), usual_steps(scale));
        let design = Trial::new(source, model, usual.each_ref(), Some([factor; 2])).unwrap().design;
        let (mut strip, mut blocks) = (Strip::default(), <[Vec<Block>; 3]>::default());
        for row in 0..self.0.tiles()[1] {
            design.quantize(row, &mut strip).unwrap();
            for (blocks, lines) in blocks.iter_mut().zip(&strip.lines) {
                lines.iter().for_each(|line| blocks.extend(line));
            }
        }
        let bits = blocks.iter().map(|blocks| {
            let band = |start, end| Symbols::of_ac(blocks, [start, end, 0], false, true).bits();
            Symbols::of_dc(blocks).bits() + band(1, 63).min(band(1, 5) + band(6, 63))
        });
        let [y, cb, cr] = from_fn(|component| {
            let factor = if component == 0 { 1 } else { factor };
            let plane = decode(&blocks[component], design.steps(component), WIDTH / factor);
            if factor == 1 { plane } else { enlarge(&plane) }
        });
        let mut rgb = vec![0; 3 * y.len()];
        for (((pixel, y), cb), cr) in rgb.as_chunks_mut().0.iter_mut().zip(y).zip(cb).zip(cr) {
            *pixel = [1.402 * cr, -0.34414 * cb - 0.71414 * cr, 1.772 * cb]
                .map(|more| (y + more + 128.5) as u8);
        }
        Coded { bits: bits.sum(), rgb }
    }
}

/// Whole samples, less 128.
fn decode(blocks: &[Block], steps: [u16; 64], width: usize) -> Vec<f32> {
    let mut plane = vec![0.0; 64 * blocks.len()];
    for (number, block) in blocks.iter().enumerate() {
        let mut coefficients = [0.0; 64];
        for (index, &level) in ZIGZAG.map(usize::from).into_iter().zip(block) {
            coefficients[index] = f32::from(level) * f32::from(steps[index]);
        }
        let corner = 8 * (number / (width / 8) * width + number % (width / 8));
        for (y, line) in math::inverse_dct(&coefficients).chunks(8).enumerate() {
            for (sample, value) in plane[corner + y * width..].iter_mut().zip(line) {
                *sample = math::clamp(math::round(*value + 0.001), -128.0, 127.0);
            }
        }
    }
    plane
}

/// libjpeg's triangle filter.
fn enlarge(half: &[f32]) -> Vec<f32> {
    let far = |at: usize, len: usize| (at / 2 + 2 * (at % 2)).clamp(1, len / 2) - 1;
    let mut full = Vec::with_capacity(WIDTH * HEIGHT);
    for y in 0..HEIGHT {
        let line: [f32; WIDTH / 2] = from_fn(|x| {
            0.75 * half[y / 2 * WIDTH / 2 + x] + 0.25 * half[far(y, HEIGHT) * WIDTH / 2 + x]
        });
        full.extend(
            (0..WIDTH).map(|x| math::round(0.75 * line[x / 2] + 0.25 * line[far(x, WIDTH)])),
        );
    }
    full
}
