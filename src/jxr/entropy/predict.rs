//! Prediction of quantised coefficients (9.6).

use fearless_simd::prelude::*;

use crate::jxr::error::{Result, try_collect};
use crate::jxr::lanes::{self, LANES};
use crate::jxr::layout::{Block, Layout, Shape};

/// What later macroblocks need to know about one component of a macroblock.
#[derive(Clone, Copy, Default)]
pub(in crate::jxr) struct Summary {
    /// The quantised DC and low-pass coefficients.
    pub(in crate::jxr) lowpass: Block,
    /// The high-pass blocks that have coded coefficients.
    pub(in crate::jxr) pattern: u32,
    /// LP_QP_INDEX.
    pub(in crate::jxr) quantizer: usize,
}

/// The summaries of the last two macroblock rows of a tile.
pub(in crate::jxr) struct History {
    rows: [Vec<Summary>; 2],
    components: usize,
}

impl History {
    pub(in crate::jxr) fn new(width: usize, components: usize) -> Result<Self> {
        let row = || try_collect(width * components, |_| Ok(Summary::default()));
        Ok(Self { rows: [row()?, row()?], components })
    }

    /// The neighbours of macroblock (`x`, `y`) of the tile, and the place for its own summaries.
    #[inline(always)]
    pub(in crate::jxr) fn at(&mut self, x: usize, y: usize) -> (Neighbors<'_>, &mut [Summary]) {
        let [even, odd] = &mut self.rows;
        let (above, current) = if y.is_multiple_of(2) { (odd, even) } else { (even, odd) };
        let (count, here) = (self.components, x * self.components);
        let before = here.saturating_sub(count)..here;
        let (done, rest) = current.split_at_mut(here);
        let neighbors = Neighbors {
            left: (x > 0).then_some(&done[before.clone()]),
            top: (y > 0).then_some(&above[here..here + count]),
            top_left: &above[before],
        };
        (neighbors, &mut rest[..count])
    }
}

/// The macroblocks of the same tile that a macroblock may be predicted from.
pub(in crate::jxr) struct Neighbors<'a> {
    pub(super) left: Option<&'a [Summary]>,
    pub(super) top: Option<&'a [Summary]>,
    top_left: &'a [Summary],
}

/// The neighbours that a macroblock's DC and low-pass coefficients are predicted from.
pub(in crate::jxr) struct Sources<'a> {
    left: Option<&'a [Summary]>,
    top: Option<&'a [Summary]>,
}

/// Where high-pass coefficients are predicted from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::jxr) enum Direction {
    Left,
    Top,
    Neither,
}

impl Direction {
    /// Prediction runs along an axis in which the picture changes far less than in the other.
    #[inline(always)]
    fn choose(change_across: i32, change_down: i32) -> Self {
        if change_across.wrapping_mul(4) < change_down {
            Self::Left
        } else if change_down.wrapping_mul(4) < change_across {
            Self::Top
        } else {
            Self::Neither
        }
    }

    /// 9.6.3.2, from the macroblock's own low-pass coefficients.
    #[inline(always)]
    pub(in crate::jxr) fn of_highpass(layout: Layout, own: &[Summary]) -> Self {
        let size = |component: usize, indexes: &[usize]| {
            let sizes = indexes.iter().map(|&index| own[component].lowpass[index].wrapping_abs());
            sizes.fold(0, i32::wrapping_add)
        };
        let chroma = |indexes: &[usize]| size(1, indexes).wrapping_add(size(2, indexes));
        let (across, down) = match layout {
            Layout::Y | Layout::Channels(_) => (0, 0),
            Layout::Yuv420 => (chroma(&[2]), chroma(&[1])),
            Layout::Yuv422 => (chroma(&[2, 6]), chroma(&[1, 5])),
            Layout::Yuv444 | Layout::Yuvk => (chroma(&[4]), chroma(&[1])),
        };
        Self::choose(
            size(0, &[4, 8, 12]).wrapping_add(across),
            size(0, &[1, 2, 3]).wrapping_add(down),
        )
    }

    /// Adds (or, if `SUBTRACT`, subtracts) the prediction of each block of a macroblock (9.6.3.3).
    #[inline(always)]
    pub(in crate::jxr) fn apply<S: Simd, const SUBTRACT: bool>(
        self,
        simd: S,
        shape: Shape,
        blocks: &mut [Block],
    ) {
        const FROM_LEFT: Block = [0, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        const FROM_TOP: Block = [0, 0, 0, 0, -1, 0, 0, 0, -1, 0, 0, 0, -1, 0, 0, 0];
        let (mask, distance, column_bits) = match self {
            Self::Left => (&FROM_LEFT, 1, shape.wide() - 1),
            Self::Top => (&FROM_TOP, shape.wide(), usize::MAX),
            Self::Neither => return,
        };
        let mask = lanes::halves(simd, mask);
        for step in distance..blocks.len() {
            // Subtraction runs backwards, so that it meets sources that are still whole.
            let target = if SUBTRACT { blocks.len() - 1 + distance - step } else { step };
            if target & column_bits != 0 {
                let source = lanes::halves(simd, &blocks[target - distance]);
                let block = &mut blocks[target];
                for half in 0..2 {
                    let value = lanes::load(simd, block, half * LANES);
                    let prediction = source[half] & mask[half];
                    let value = if SUBTRACT { value - prediction } else { value + prediction };
                    lanes::store(value, block, half * LANES);
                }
            }
        }
    }
}

impl<'a> Neighbors<'a> {
    /// 9.6.1.3.
    #[inline(always)]
    pub(in crate::jxr) fn sources(&self, layout: Layout) -> Sources<'a> {
        let (Some(left), Some(top)) = (self.left, self.top) else {
            return Sources { left: self.left, top: self.top };
        };
        let change = |other: &[Summary]| {
            let of = |component: usize| {
                let corner = self.top_left[component].lowpass[0];
                corner.wrapping_sub(other[component].lowpass[0]).wrapping_abs()
            };
            let luma_weight = match layout {
                Layout::Y | Layout::Channels(_) => return of(0),
                Layout::Yuv420 => 8,
                Layout::Yuv422 => 4,
                Layout::Yuv444 | Layout::Yuvk => 2,
            };
            of(0).wrapping_mul(luma_weight).wrapping_add(of(1)).wrapping_add(of(2))
        };
        match Direction::choose(change(top), change(left)) {
            Direction::Left => Sources { left: Some(left), top: None },
            Direction::Top => Sources { left: None, top: Some(top) },
            Direction::Neither => Sources { left: Some(left), top: Some(top) },
        }
    }
}

impl Sources<'_> {
    /// The prediction of a component's DC coefficient (9.6.1.4).
    #[inline(always)]
    pub(in crate::jxr) fn dc(&self, component: usize, shape: Shape) -> i32 {
        let dc = |source: &[Summary]| source[component].lowpass[0];
        match (self.left, self.top) {
            (Some(left), Some(top)) => {
                dc(left).wrapping_add(dc(top)).wrapping_add(i32::from(shape != Shape::Full)) >> 1
            }
            (Some(only), None) | (None, Some(only)) => dc(only),
            (None, None) => 0,
        }
    }

    /// Adds (or, if `SUBTRACT`, subtracts) the prediction of low-pass coefficients (9.6.2.4).
    #[inline(always)]
    pub(in crate::jxr) fn apply<const SUBTRACT: bool>(
        &self,
        component: usize,
        shape: Shape,
        quantizer: usize,
        block: &mut Block,
    ) {
        // Pairs of a coefficient and the neighbour's coefficient that predicts it.
        let (source, pairs): (_, &[(usize, usize)]) = match (self.left, self.top, shape) {
            (Some(left), None, Shape::Full) => (left, &[(1, 1), (2, 2), (3, 3)]),
            (Some(left), None, Shape::Half) => (left, &[(1, 1), (4, 4), (5, 5)]),
            (Some(left), None, Shape::Quarter) => (left, &[(1, 1)]),
            (None, Some(top), Shape::Full) => (top, &[(4, 4), (8, 8), (12, 12)]),
            (None, Some(top), Shape::Half) => (top, &[(2, 6), (4, 4)]),
            (None, Some(top), Shape::Quarter) => (top, &[(2, 2)]),
            _ => return,
        };
        // In 4:2:2, the lower half of the macroblock is predicted from its upper half.
        let from_upper_half = shape == Shape::Half && self.top.is_some();
        if SUBTRACT && from_upper_half {
            block[6] = block[6].wrapping_sub(block[2]);
        }
        let source = &source[component];
        if source.quantizer == quantizer {
            for &(target, from) in pairs {
                let prediction = source.lowpass[from % 16];
                let prediction = if SUBTRACT { prediction.wrapping_neg() } else { prediction };
                block[target % 16] = block[target % 16].wrapping_add(prediction);
            }
        }
        if !SUBTRACT && from_upper_half {
            block[6] = block[6].wrapping_add(block[2]);
        }
    }
}
