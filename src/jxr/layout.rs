//! The components of an image plane, and the blocks of a macroblock.

use super::error::Result;
use super::lanes::LANES;
use crate::buffer::Aligned;

/// The coefficients of a 4x4 transform.
///
/// They lie in the order of their refinement bits, which is the transpose of T.832's order:
/// 1 to 3 are predicted from the left, and 4, 8 and 12 from the top.
pub(super) type Block = [i32; 16];

/// The side of a macroblock, in pixels.
pub(super) const MACROBLOCK: usize = 16;

/// The frequency bands, in the order of their packets.
pub(super) const DC: usize = 0;
pub(super) const LOWPASS: usize = 1;
pub(super) const HIGHPASS: usize = 2;
pub(super) const FLEXBITS: usize = 3;

/// INTERNAL_CLR_FMT, with the number of components.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Y,
    Yuv420,
    Yuv422,
    Yuv444,
    Yuvk,
    Channels(usize),
}

impl Layout {
    #[inline]
    pub(super) fn components(self) -> usize {
        match self {
            Self::Y => 1,
            Self::Yuv420 | Self::Yuv422 | Self::Yuv444 => 3,
            Self::Yuvk => 4,
            Self::Channels(count) => count,
        }
    }

    /// Whether the three components share their coded block patterns.
    #[inline]
    pub(super) fn is_yuv(self) -> bool {
        matches!(self, Self::Yuv420 | Self::Yuv422 | Self::Yuv444)
    }

    #[inline]
    pub(super) fn is_subsampled(self) -> bool {
        matches!(self, Self::Yuv420 | Self::Yuv422)
    }

    #[inline]
    pub(super) fn shape(self, component: usize) -> Shape {
        match self {
            Self::Yuv420 if component > 0 => Shape::Quarter,
            Self::Yuv422 if component > 0 => Shape::Half,
            _ => Shape::Full,
        }
    }
}

/// One component's blocks in a macroblock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// 4 by 4.
    Full,
    /// 2 wide and 4 high.
    Half,
    /// 2 by 2.
    Quarter,
}

impl Shape {
    #[inline]
    pub(super) fn wide(self) -> usize {
        if self == Self::Full { 4 } else { 2 }
    }

    #[inline]
    pub(super) fn high(self) -> usize {
        if self == Self::Quarter { 2 } else { 4 }
    }

    #[inline]
    pub(super) fn blocks(self) -> usize {
        self.wide() * self.high()
    }

    /// Whether the component has half the width, and half the height.
    pub(super) fn halved(self) -> [bool; 2] {
        [self.wide() == 2, self.high() == 2]
    }

    /// For subsampled chroma, the low-pass coefficients in a block where U and V alternate.
    #[inline]
    pub(super) fn joint_span(self) -> std::ops::Range<usize> {
        2..2 * self.blocks()
    }

    /// The raster position of each block, in coding order (8.7.17.1).
    #[inline]
    pub(super) fn coding_order(self) -> &'static [u8] {
        match self {
            Self::Full => &[0, 1, 4, 5, 2, 3, 6, 7, 8, 9, 12, 13, 10, 11, 14, 15],
            Self::Half => &[0, 1, 2, 3, 4, 5, 6, 7],
            Self::Quarter => &[0, 1, 2, 3],
        }
    }
}

/// A bound on the buffers for coding a width of `macroblocks`: for each component, two rows of
/// coefficients, two rows of blocks in each transform, and a few rows of samples.
pub(super) fn working_memory(macroblocks: usize, components: usize) -> u64 {
    4096 * (macroblocks + 2 * LANES) as u64 * components as u64
}

/// More than a second-level cache holds.
pub(super) const RESTING_BYTES: usize = 5 << 18;

/// How many rows of macroblocks should lie idle after another core has read them. Writing a cache
/// line is slow while that core still has a copy of it.
pub(super) fn resting_rows(macroblocks: usize, components: usize) -> usize {
    let row_bytes = (macroblocks + LANES) * components * 17 * size_of::<Block>();
    crate::workers::job_size(RESTING_BYTES / row_bytes, 1)
}

/// One component's coefficients in a row of macroblocks, between entropy coding and the transforms.
/// It has spare macroblocks at its end, so that a vector may run past it.
pub(super) struct Coefficients {
    pub(super) shape: Shape,
    /// One block for each macroblock: its DC and low-pass coefficients.
    lowpass: Aligned<Block>,
    /// Each macroblock's blocks in raster order. Their first coefficients are elsewhere.
    highpass: Aligned<Block>,
}

impl Coefficients {
    pub(super) fn new(shape: Shape, macroblocks: usize) -> Result<Self> {
        let count = macroblocks + LANES;
        let lowpass = Aligned::zeroed(count)?;
        Ok(Self { shape, lowpass, highpass: Aligned::zeroed(count * shape.blocks())? })
    }

    /// The low-pass blocks from macroblock `x` rightwards.
    #[inline]
    pub(super) fn lowpass(&self, x: usize) -> &[Block] {
        self.lowpass.tail(x)
    }

    #[inline]
    pub(super) fn lowpass_mut(&mut self, x: usize) -> &mut [Block] {
        &mut self.lowpass[x..]
    }

    /// The high-pass blocks from macroblock `x` rightwards.
    #[inline]
    pub(super) fn highpass(&self, x: usize) -> &[Block] {
        self.highpass.tail(x * self.shape.blocks())
    }

    #[inline]
    pub(super) fn highpass_mut(&mut self, x: usize) -> &mut [Block] {
        &mut self.highpass[x * self.shape.blocks()..]
    }
}

/// How much of the colour differences of an RGB or YCC image is coded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Chroma {
    /// All of them: 4:4:4.
    #[default]
    Full,
    /// Half the columns: 4:2:2.
    Half,
    /// Half the columns and half the rows: 4:2:0.
    Quarter,
    /// None: the image is gray.
    None,
}
