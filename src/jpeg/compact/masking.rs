//! What the surroundings of each 8x8 *cell* of the picture hide: its contrast at several scales.

use super::math::{Lanes, log2, max};
use super::picture::{HEIGHT, Picture, Plane, WIDTH};
use crate::buffer::{self, OutOfMemory};

/// The variance of samples at which an error counts half, as SSIM's constant has it.
const HALVING_VARIANCE: f32 = 39.0;
/// The variance of an area that looks flat.
const FLAT_VARIANCE: f32 = 3.0;
/// No contrast hides more than this, or the edges of text would hide anything.
const LEAST_EXPOSURE: f32 = 1.0 / 128.0;

/// The first six values of a cell are logarithms of *exposure*, which is 1 where the picture is
/// flat. They are for flatness itself, for the luminance's detail of about 1, 2, 4 and 8 pixels, and
/// for the chrominance's.
const EXPOSURES: usize = 6;

#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub(super) exposures: [f32; EXPOSURES],
    /// Its mean Y, Cb and Cr, less 128.
    pub(super) color: [f32; 3],
}

pub(crate) struct Masking {
    /// They fill whole tiles.
    cells: Vec<Cell>,
    across: usize,
    /// The mean of the exposure to fine detail, as in a cell.
    pub(super) mean_exposure: f32,
}

fn exposure(variance: f32, halving: f32) -> f32 {
    halving / (halving + max(variance, 0.0)) + LEAST_EXPOSURE
}

/// A value for each square of the picture, of some size.
struct Map {
    values: Vec<f32>,
    across: usize,
}

impl Map {
    fn new(across: usize, down: usize) -> Result<Self, OutOfMemory> {
        Ok(Self { values: buffer::zeroed(across * down)?, across })
    }

    /// Applies the filter 1 2 1 both ways, `rounds` times.
    fn blur(&mut self, rounds: usize) -> Result<(), OutOfMemory> {
        let (across, len) = (self.across, self.values.len());
        let (mut above, mut sums) = (buffer::zeroed(across)?, buffer::zeroed(across + 2)?);
        for _ in 0..rounds {
            above.copy_from_slice(&self.values[..across]);
            for start in (0..len).step_by(across) {
                let line = &self.values[start..][..across];
                let below = self.values.get(start + across..start + 2 * across).unwrap_or(line);
                for (((sum, above), line), below) in
                    sums[1..].iter_mut().zip(&mut above).zip(line).zip(below)
                {
                    (*sum, *above) = (*above + 2.0 * line + below, *line);
                }
                (sums[0], sums[across + 1]) = (sums[1], sums[across]);
                for (value, near) in self.values[start..].iter_mut().zip(sums.windows(3)) {
                    *value = (near[0] + 2.0 * near[1] + near[2]) * (1.0 / 16.0);
                }
            }
        }
        Ok(())
    }

    /// The exposure in a window that `rounds` of blurring make, with `inner` variances added.
    fn exposures(&self, inner: Option<&Self>, rounds: usize) -> Result<Self, OutOfMemory> {
        let copy = || Ok(Self { values: buffer::copy(&self.values)?, ..*self });
        let (mut means, mut squares) = (copy()?, copy()?);
        squares.values.iter_mut().for_each(|value| *value *= *value);
        if let Some(inner) = inner {
            squares.values.iter_mut().zip(&inner.values).for_each(|(sum, more)| *sum += more);
        }
        means.blur(rounds)?;
        squares.blur(rounds)?;
        for (value, mean) in squares.values.iter_mut().zip(&means.values) {
            *value = exposure(*value - mean * mean, HALVING_VARIANCE);
        }
        squares.blur(rounds / 2)?;
        Ok(squares)
    }

    /// The mean of each 2x2 of values, after `change`.
    fn halved(&self, change: impl Fn(f32) -> f32) -> Result<Self, OutOfMemory> {
        let mut half = Self::new(self.across / 2, self.values.len() / self.across / 2)?;
        let pairs = self.values.chunks_exact(2 * self.across);
        for (line, pair) in half.values.chunks_exact_mut(half.across).zip(pairs) {
            let (top, bottom) = pair.split_at(self.across);
            for ((value, a), b) in
                line.iter_mut().zip(top.chunks_exact(2)).zip(bottom.chunks_exact(2))
            {
                *value = 0.25 * ((change(a[0]) + change(b[0])) + (change(a[1]) + change(b[1])));
            }
        }
        Ok(half)
    }
}

/// The mean and the variance of each square in row `row` of a plane's squares.
#[inline(always)]
fn moments<const SIDE: usize>(plane: &Plane, row: usize, mut take: impl FnMut(usize, f32, f32)) {
    let (mut sums, mut squares) = ([0.0; WIDTH], [0.0; WIDTH]);
    for y in SIDE * row..SIDE * (row + 1) {
        for (x, sample) in plane.line(y).iter().enumerate() {
            sums[x] += sample;
            squares[x] += sample * sample;
        }
    }
    for column in 0..WIDTH / SIDE {
        let mean =
            |of: &[f32]| of[SIDE * column..][..SIDE].iter().sum::<f32>() / (SIDE * SIDE) as f32;
        take(column, mean(&sums), mean(&squares) - mean(&sums) * mean(&sums));
    }
}

impl Masking {
    pub(crate) fn new(picture: &Picture) -> Result<Self, OutOfMemory> {
        let [columns, rows] = picture.tiles();
        let (across, down) = (columns * WIDTH / 8, rows * HEIGHT / 8);
        let mut cells = Vec::new();
        buffer::reserve(&mut cells, across * down)?;
        cells.resize(across * down, Cell::default());
        // These two are of the luminance's quarters of cells.
        let (mut means, mut variances) =
            (Map::new(2 * across, 2 * down)?, Map::new(2 * across, 2 * down)?);
        let (mut reds, mut color_variances) = (Map::new(across, down)?, Map::new(across, down)?);
        let mut tile = [Plane::ZERO; 3];
        for (row, column) in (0..rows * columns).map(|index| (index / columns, index % columns)) {
            picture.load([column, row], &mut tile);
            for y in 0..HEIGHT / 4 {
                let start = (row * HEIGHT / 4 + y) * 2 * across + column * WIDTH / 4;
                moments::<4>(&tile[0], y, |x, mean, variance| {
                    (means.values[start + x], variances.values[start + x]) = (mean, variance);
                });
            }
            for (y, component) in (0..HEIGHT / 8).flat_map(|y| [(y, 1), (y, 2)]) {
                let start = (row * HEIGHT / 8 + y) * across + column * WIDTH / 8;
                moments::<8>(&tile[component], y, |x, mean, variance| {
                    cells[start + x].color[component] = mean;
                    color_variances.values[start + x] += 0.5 * variance;
                    reds.values[start + x] = mean;
                });
            }
        }
        let lumas = means.halved(|mean| mean)?;
        let mut store = |index: usize, map: Map| {
            for (cell, &exposure) in cells.iter_mut().zip(&map.values) {
                cell.exposures[index] = log2(exposure);
            }
            // Lines are summed apart, for a float cannot count all of a large picture's cells.
            let lines = map.values.chunks_exact(across).map(|line| line.iter().sum::<f32>());
            log2(lines.sum::<f32>() / map.values.len() as f32)
        };
        store(0, variances.halved(|variance| exposure(variance, FLAT_VARIANCE))?);
        let mean_exposure =
            store(1, variances.halved(|variance| exposure(variance, HALVING_VARIANCE))?);
        store(2, means.exposures(Some(&variances), 1)?.halved(|exposure| exposure)?);
        store(3, means.exposures(None, 3)?.halved(|exposure| exposure)?);
        store(4, lumas.exposures(None, 4)?);
        store(5, reds.exposures(Some(&color_variances), 2)?);
        cells.iter_mut().zip(&lumas.values).for_each(|(cell, &luma)| cell.color[0] = luma);
        Ok(Self { cells, across, mean_exposure })
    }

    /// Cell `x`, `y` of a tile.
    #[inline(always)]
    pub(super) fn cell(&self, [column, row]: [usize; 2], [x, y]: [usize; 2]) -> &Cell {
        &self.cells[(row * HEIGHT / 8 + y) * self.across + column * WIDTH / 8 + x]
    }
}

impl Cell {
    /// What the model's weights depend on: the exposures, the brightness and its square. Each
    /// is counted from about its mean in photographs.
    #[inline(always)]
    pub(super) fn features(&self) -> Lanes {
        let ([a, b, c, d, e, f], brightness) = (self.exposures, self.color[0] * (1.0 / 64.0));
        [
            a + 2.0,
            b + 1.0,
            c + 1.5,
            d + 1.5,
            e + 2.0,
            f + 0.5,
            brightness,
            brightness * brightness - 1.0,
        ]
    }
}
