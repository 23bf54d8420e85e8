//! Coding the blocks that the edge of a picture cuts, so that recompressing them changes nothing.
//!
//! Padding feeds the decoded edge back into the hidden samples, which moves the coefficients on
//! every cycle. Here `n` visible samples use only `n` frequencies. They then fix the coefficients
//! uniquely, so a decoded block gives back the ones it came from.

use std::array::from_fn;

use super::{Block, Tier, ZIGZAG, basis};

type Square = [[f32; 8]; 8];

/// For 1 to 8 samples, frequencies that are far from dependent on them.
const FREQUENCIES: [&[usize]; 8] = [
    &[0],
    &[0, 4],
    &[0, 3, 6],
    &[0, 2, 4, 6],
    &[0, 2, 3, 5, 7],
    &[0, 1, 3, 4, 6, 7],
    &[0, 1, 2, 4, 5, 6, 7],
    &[0, 1, 2, 3, 4, 5, 6, 7],
];
/// The largest AC coefficient of 8-bit samples. DC may be one lower (T.81 F.1.2).
const MAX_COEFFICIENT: f32 = 1023.0;
/// A step must lower the squared error by more than rounding could.
const LEAST_GAIN: f32 = 1e-3;

/// One direction of a block, of which the first `visible` samples are in the picture.
#[derive(Clone)]
pub(crate) struct Axis {
    visible: usize,
    /// `[x][k]` is the weight of sample `x` in frequency `k`.
    analysis: Square,
    /// `[j][k]` is the product of frequencies `j` and `k` over the visible samples.
    overlap: Square,
}

impl Axis {
    pub(crate) fn new(visible: usize) -> Self {
        let used = FREQUENCIES[visible - 1];
        let wave = |k: usize, x: usize| match used.contains(&k) && x < visible {
            true => basis::weight(8, x, k) as f32 / (8192.0 * 8_f32.sqrt()),
            false => 0.0,
        };
        let overlap: Square =
            from_fn(|j| from_fn(|k| (0..8).map(|x| wave(j, x) * wave(k, x)).sum()));

        // The normal equations, by Gauss-Jordan elimination. They need no pivoting.
        let mut rows: [[f32; 16]; 8] =
            from_fn(|k| from_fn(|at| if at < 8 { overlap[k][at] } else { wave(k, at - 8) }));
        for &k in used {
            let pivot = rows[k].map(|entry| entry / rows[k][k]);
            rows = rows.map(|row| from_fn(|at| row[at] - row[k] * pivot[at]));
            rows[k] = pivot;
        }
        Self { visible, analysis: from_fn(|x| from_fn(|k| rows[k][8 + x])), overlap }
    }
}

/// The quantised block, in zigzag order, that is nearest to the visible samples at the start of
/// `plane`. `None` if it would need coefficients that T.81 cannot code.
pub(crate) fn fit(
    tier: Tier,
    plane: &[u8],
    stride: usize,
    [across, down]: [&Axis; 2],
    steps: &[u16; 64],
) -> Option<Block> {
    tier.compile_for(
        #[inline(always)]
        || {
            let mut samples = [[0.0; 8]; 8];
            for (y, row) in samples.iter_mut().enumerate().take(down.visible) {
                for (sample, &byte) in row.iter_mut().zip(&plane[y * stride..][..8]) {
                    *sample = f32::from(byte) - 128.0;
                }
            }
            let exact = transform(&samples, &across.analysis, &down.analysis);
            let levels =
                nearest_levels(&exact, &bytemuck::cast(steps.map(f32::from)), across, down);
            let levels = levels.as_flattened();
            let codable = (levels[0] + 0.5).abs() <= MAX_COEFFICIENT + 0.5
                && levels[1..]
                    .iter()
                    .fold(true, |all, level| all & (level.abs() <= MAX_COEFFICIENT));
            codable.then(|| ZIGZAG.map(|natural| levels[usize::from(natural) % 64] as i16))
        },
    )
}

/// The frequencies overlap, so rounding each is not the nearest choice. Single steps improve it.
#[inline(always)]
fn nearest_levels(exact: &Square, steps: &Square, across: &Axis, down: &Axis) -> Square {
    // Adding and taking away 1.5 * 2^23 rounds to a whole number.
    const ROUNDER: f32 = 12_582_912.0;
    let [mut levels, mut error, mut cost] = [[[0.0; 8]; 8]; 3];
    for (v, u) in (0..64).map(|at| (at / 8, at % 8)) {
        levels[v][u] = exact[v][u] / steps[v][u] + ROUNDER - ROUNDER;
        error[v][u] = exact[v][u] - levels[v][u] * steps[v][u];
        cost[v][u] = steps[v][u] * down.overlap[v][v] * across.overlap[u][u];
    }
    let mut pull = transform(&error, &across.overlap, &down.overlap);
    for _ in 0..64 {
        let (mut best, mut gain) = (None, LEAST_GAIN);
        for (v, u) in (0..64).map(|at| (at / 8, at % 8)) {
            let own = steps[v][u] * (2.0 * pull[v][u].abs() - cost[v][u]);
            if own > gain {
                (best, gain) = (Some((v, u)), own);
            }
        }
        let Some((v, u)) = best else { break };
        let direction = pull[v][u].signum();
        levels[v][u] += direction;
        for (row, share) in pull.iter_mut().zip(down.overlap[v]) {
            add_multiple(row, -direction * steps[v][u] * share, &across.overlap[u]);
        }
    }
    levels
}

#[inline(always)]
fn transform(values: &Square, across: &Square, down: &Square) -> Square {
    let mut result = [[0.0; 8]; 8];
    for (row, shares) in values.iter().zip(down) {
        let mut line = [0.0; 8];
        for (&value, weights) in row.iter().zip(across) {
            add_multiple(&mut line, value, weights);
        }
        for (out, &share) in result.iter_mut().zip(shares) {
            add_multiple(out, share, &line);
        }
    }
    result
}

#[inline(always)]
fn add_multiple(sum: &mut [f32; 8], factor: f32, row: &[f32; 8]) {
    for (sum, value) in sum.iter_mut().zip(row) {
        *sum += factor * value;
    }
}
