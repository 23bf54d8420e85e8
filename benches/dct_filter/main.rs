//! Chop against Blend, at 2:1 and 3:2 on both axes.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use tintype::dct_filter::{EncodeParameters, encode};

const SIZE: [u32; 2] = [1536, 1024];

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
    let mut criterion = Criterion::default().configure_from_args();
    let pixels = picture();
    for (name, sampling) in [("2:1", [2, 1, 1, 1]), ("3:2", [3, 2, 2, 1])] {
        let mut group = criterion.benchmark_group(format!("encode {name}"));
        group.throughput(Throughput::Elements((SIZE[0] * SIZE[1]).into()));
        for (name, blend) in [("Chop", false), ("Blend", true)] {
            let mut parameters = EncodeParameters::new(SIZE[0], SIZE[1], 3);
            (parameters.h_samples, parameters.v_samples) = (sampling, sampling);
            (parameters.blend, parameters.relax) = (blend, true);
            group.bench_function(name, |timer| {
                timer.iter(|| encode(black_box(&pixels), &parameters).unwrap())
            });
        }
    }
}
