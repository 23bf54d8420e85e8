//! The blocks of some tiles from all over the picture, on which every choice is tried.

use super::masking::Masking;
use super::math::{Lanes, Values, forward_dct};
use super::model::Judge;
use super::picture::{Factors, HEIGHT, Picture, Plane, WIDTH};
use crate::buffer::{self, OutOfMemory};

/// The cells of a tile.
pub(super) const CELLS_ACROSS: usize = WIDTH / 8;
pub(super) const CELLS_DOWN: usize = HEIGHT / 8;

/// A block before quantisation.
#[derive(Clone, Copy)]
pub(super) struct Exact {
    pub(super) coefficients: Values,
    pub(super) amounts: Lanes,
}

/// What errors cost in one tile, and how much of it is within the picture.
pub(super) struct Site {
    amounts: [[[Lanes; 3]; CELLS_ACROSS]; CELLS_DOWN],
    cells: [usize; 2],
}

impl Site {
    pub(super) fn new(picture: &Picture, masking: &Masking, judge: &Judge, at: [usize; 2]) -> Self {
        let mut amounts = [[[[0.0; 8]; 3]; CELLS_ACROSS]; CELLS_DOWN];
        for (y, line) in amounts.iter_mut().enumerate() {
            for (x, amounts) in line.iter_mut().enumerate() {
                *amounts = judge.amounts(masking.cell(at, [x, y]));
            }
        }
        let across = (picture.width - at[0] * WIDTH).min(WIDTH).div_ceil(8);
        let down = (picture.height - at[1] * HEIGHT).min(HEIGHT).div_ceil(8);
        Self { amounts, cells: [across, down] }
    }

    /// The blocks across and down of a component with these `factors`.
    pub(super) fn blocks(&self, factors: Factors) -> [usize; 2] {
        [self.cells[0].div_ceil(factors[0]), self.cells[1].div_ceil(factors[1])]
    }

    #[inline(always)]
    pub(super) fn exact(
        &self,
        plane: &Plane,
        (component, [across, down]): (usize, Factors),
        [x, y]: [usize; 2],
    ) -> Exact {
        let mut amounts = [0.0; 8];
        for line in &self.amounts[y * down..][..down] {
            for cell in &line[x * across..][..across] {
                amounts.iter_mut().zip(cell[component]).for_each(|(sum, more)| *sum += more);
            }
        }
        Exact { coefficients: forward_dct(&plane.block([x, y])), amounts }
    }
}

/// Each tile's blocks are in row order.
pub(super) struct Sample {
    /// The column and row of each tile.
    pub(super) places: Vec<[usize; 2]>,
    pub(super) luma: Vec<Exact>,
    /// Cb and Cr, for each sampling that was asked for.
    pub(super) chroma: [[Vec<Exact>; 2]; 2],
    /// The picture's tiles for each of the sample's.
    pub(super) share: f32,
}

impl Sample {
    pub(super) fn new(
        picture: &Picture,
        masking: &Masking,
        judge: &Judge,
        samplings: &[Factors],
    ) -> Result<Self, OutOfMemory> {
        let [columns, rows] = picture.tiles();
        let all = columns * rows;
        let count = (all / 16).clamp(128, 1024).min(all);
        let share = all as f32 / count as f32;
        let mut sample =
            Self { places: Vec::new(), luma: Vec::new(), chroma: Default::default(), share };
        let mut tile = [Plane::ZERO; 3];
        for index in 0..count {
            // One of each stretch of tiles. Multiples of the golden ratio avoid any pattern.
            let start = |index: usize| (index as u64 * all as u64 / count as u64) as usize;
            let fraction = u64::from((index as u32).wrapping_mul(0x9E37_79B9));
            let offset = (fraction * (start(index + 1) - start(index)) as u64) >> 32;
            let chosen = start(index) + offset as usize;
            let at = [chosen % columns, chosen / columns];
            buffer::push(&mut sample.places, at)?;
            picture.load(at, &mut tile);
            let site = Site::new(picture, masking, judge, at);
            let add = |list: &mut Vec<Exact>, plane: &Plane, kind: (usize, Factors)| {
                let ([across, down], area) = (site.blocks(kind.1), kind.1[0] * kind.1[1]);
                buffer::reserve(list, (count - index) * CELLS_ACROSS * CELLS_DOWN / area)?;
                for index in 0..across * down {
                    list.push(site.exact(plane, kind, [index % across, index / across]));
                }
                Ok(())
            };
            add(&mut sample.luma, &tile[0], (0, [1, 1]))?;
            for (lists, &factors) in sample.chroma.iter_mut().zip(samplings) {
                for (list, component) in lists.iter_mut().zip(1..picture.components()) {
                    let mut plane = tile[component];
                    plane.reduce(factors, judge.model.sharpening);
                    add(list, &plane, (component, factors))?;
                }
            }
        }
        Ok(sample)
    }
}
