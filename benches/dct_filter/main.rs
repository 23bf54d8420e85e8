//! Chop against Blend, at 2:1 and 3:2 on both axes.
//!
//! They take turns and the fastest run of each counts, so other load on the machine affects both.

use std::hint::black_box;
use std::time::{Duration, Instant};

use tintype::dct_filter::{EncodeParameters, encode};

const SIZE: [u32; 2] = [1536, 1024];
const ROUNDS: usize = 500;

/// Gentle waves: the less there is to code, the more downsampling shows.
fn picture() -> Vec<u8> {
    let sample = |index: u32| {
        let [x, y, color] = [index / 3 % SIZE[0], index / 3 / SIZE[0], index % 3].map(f64::from);
        (128.0 + 80.0 * (x / 40.0 + color).sin() * (y / 30.0).cos() + 20.0 * (x * y / 5e3).sin())
            as u8
    };
    (0..3 * SIZE[0] * SIZE[1]).map(sample).collect()
}

fn main() {
    let pixels = picture();
    println!("| Ratio | Chop | Blend | Chop's speed-up |\n|---|---|---|---|");
    for (name, sampling) in [("2:1", [2, 1, 1, 1]), ("3:2", [3, 2, 2, 1])] {
        let mut parameters = EncodeParameters::new(SIZE[0], SIZE[1], 3);
        (parameters.h_samples, parameters.v_samples, parameters.relax) = (sampling, sampling, true);
        let mut fastest = [Duration::MAX; 2];
        for turn in 0..2 * ROUNDS {
            parameters.blend = turn % 2 == 1;
            let start = Instant::now();
            black_box(encode(black_box(&pixels), &parameters).unwrap());
            fastest[turn % 2] = fastest[turn % 2].min(start.elapsed());
        }
        let [chop, blend] =
            fastest.map(|time| f64::from(SIZE[0] * SIZE[1]) / time.as_secs_f64() / 1e6);
        println!("| {name} | {chop:.0} MP/s | {blend:.0} MP/s | {:.2} |", chop / blend);
    }
}
