//! The size of a transformed picture, and where each of its blocks comes from.

use std::ops::Range;

use super::options::{PartBlocks, TransformOptions};
use super::picture::Picture;
use crate::Region;
use crate::buffer;
use crate::dsp::blocks::{Turn, fetch_turned};
use crate::dsp::{Block, Tier};
use crate::jpeg::frame::Frame;
use crate::jpeg::layout::Layout;
use crate::jpeg::{ColorSpace, Error, Orientation};

/// One direction of the result, and the direction of the source that turns into it.
#[derive(Clone, Copy)]
struct Axis {
    /// In pixels: the source's side, and that of an MCU.
    whole_side: u32,
    mcu: u32,
    flips: bool,
    /// In pixels.
    side: u32,
    /// The MCUs that are cropped away before the first, or with `extends` that are added there.
    offset: u32,
    extends: bool,
}

impl Axis {
    fn whole_mcus(self) -> u32 {
        self.whole_side / self.mcu
    }

    fn crop(&mut self, start: u32, length: u32, may_extend: bool) -> Option<()> {
        let length = if length == 0 { self.whole_side.checked_sub(start)? } else { length };
        (self.extends, self.offset) = (length > self.whole_side, start / self.mcu);
        let fits = length > 0 && start <= length.abs_diff(self.whole_side);
        self.side = if self.extends { length } else { length + start % self.mcu };
        (fits && (may_extend || !self.extends)).then_some(())
    }

    fn trim(&mut self) {
        let mcus = self.side / self.mcu;
        if self.flips && mcus > 0 && self.offset + mcus == self.whole_mcus() {
            self.side = mcus * self.mcu;
        }
    }

    /// Where block `index` of a component with this sampling `factor` comes from, and whether it
    /// is flipped. None for a block that is added.
    fn source(self, factor: usize, index: usize) -> Option<(usize, bool)> {
        let [offset, whole] = [self.offset, self.whole_mcus()].map(|mcus| mcus as usize * factor);
        if self.extends {
            return index.checked_sub(offset).filter(|&at| at < whole).map(|at| (at, false));
        }
        let at = index + offset;
        Some(if self.flips && at < whole { (whole - 1 - at, true) } else { (at, false) })
    }
}

pub(super) struct Geometry {
    /// The result's.
    pub(super) frame: Frame,
    pub(super) space: ColorSpace,
    pub(super) transposes: bool,
    axes: [Axis; 2],
}

impl Geometry {
    /// `source` must have passed its check.
    pub(super) fn new(
        source: &Frame,
        space: ColorSpace,
        options: &TransformOptions,
    ) -> Result<Self, Error> {
        if source.is_lossless() {
            return Err(Error::NoCoefficients);
        }
        let (mut frame, transposes) = (*source, options.turn.swaps_sides());
        if options.gray && space == ColorSpace::YCbCr {
            frame.component_count = 1;
        }
        // The sampling factors of a single component mean nothing (T.81 A.2.2).
        if frame.component_count == 1 {
            (frame.slots[0].across, frame.slots[0].down) = (1, 1);
        }
        if transposes {
            (frame.width, frame.height) = (frame.height, frame.width);
            frame.slots.iter_mut().for_each(|it| (it.across, it.down) = (it.down, it.across));
        }
        let axes = Self::axes(&frame, options)?;
        [frame.width, frame.height] = axes.map(|axis| axis.side);
        if options.gray {
            let (luminance, all) = (source.slots[0], source.components());
            let is_whole =
                all.iter().all(|it| it.across <= luminance.across && it.down <= luminance.down);
            if !is_whole || !matches!(space, ColorSpace::YCbCr | ColorSpace::Gray) {
                return Err(Error::NoLuminance(space));
            }
            frame.slots[0].id = 1;
        }
        frame.check()?;
        let space = if options.gray { ColorSpace::Gray } else { space };
        Ok(Self { frame, space, transposes, axes })
    }

    /// Applies the crop and the rule for part blocks to a `turned` frame.
    fn axes(turned: &Frame, options: &TransformOptions) -> Result<[Axis; 2], Error> {
        let (Frame { width, height, .. }, layout) = (*turned, Layout::new(turned));
        let [mcu_width, mcu_height] = [layout.across, layout.down].map(|factor| 8 * factor as u32);
        let mut axes = [0, 1].map(|index| {
            let (side, mcu) = [(width, mcu_width), (height, mcu_height)][index];
            let flips = options.turn.flips()[index];
            Axis { whole_side: side, mcu, flips, side, offset: 0, extends: false }
        });
        let cannot_move = axes.iter().find(|axis| axis.flips && axis.side % axis.mcu != 0);
        if let (Some(axis), PartBlocks::Refuse) = (cannot_move, options.part_blocks) {
            return Err(Error::PartBlocks { side: axis.side, mcu: axis.mcu });
        }
        if let Some(crop @ Region { x, y, .. }) = options.crop {
            let may_extend = options.extend && options.turn == Orientation::Upright;
            let across = axes[0].crop(x, crop.width, may_extend);
            let both = across.and(axes[1].crop(y, crop.height, may_extend));
            both.ok_or(Error::Crop { crop, width, height })?;
        }
        if options.part_blocks == PartBlocks::Trim {
            axes.iter_mut().for_each(Axis::trim);
        }
        Ok(axes)
    }

    /// The part of the truly turned picture that the result shows. None if it also shows a strip
    /// that has not been turned.
    pub(super) fn window(&self) -> Option<Region> {
        let [x, y] = self.axes.map(|axis| {
            let start = axis.offset * axis.mcu;
            let is_turned = !axis.flips || start + axis.side <= axis.whole_mcus() * axis.mcu;
            is_turned.then_some(start + u32::from(axis.flips) * (axis.whole_side % axis.mcu))
        });
        Some(Region { x: x?, y: y?, width: self.frame.width, height: self.frame.height })
    }

    /// What becomes of `source`.
    pub(super) fn picture(&self, source: &Picture) -> Picture {
        let mut quant = source.quant;
        for table in quant[..self.frame.component_count].iter_mut().filter(|_| self.transposes) {
            *table = std::array::from_fn(|index| table[index % 8 * 8 + index / 8]);
        }
        Picture { frame: self.frame, space: self.space, quant, jfif: source.jfif }
    }

    /// Whether the result's rows come in the order of the source's.
    pub(super) fn keeps_row_order(&self) -> bool {
        !self.transposes && !self.axes[1].flips
    }

    /// If it does: which row of the `source` a row of the result is made from.
    pub(super) fn source_row(&self, source: &Layout, row: usize) -> Option<usize> {
        let down = usize::from(self.frame.slots[0].down);
        Some(self.axes[1].source(down, row * down)?.0 / source.regions()[0].down)
    }
}

/// Finds the blocks of the result among those of the source.
///
/// The index of a block is the sum of two terms: one for its column of the result, and one for its
/// line. So a table of the first kind serves every line, however the picture is turned.
pub(super) struct Map<'a> {
    geometry: &'a Geometry,
    source: &'a Layout,
    /// How far apart the source's rows of MCUs are: 0 if only one is kept at a time.
    row_step: usize,
    columns: Vec<Columns>,
}

/// The columns of one component of the result.
struct Columns {
    /// The terms of those that come from the source, of which the first few are flipped.
    terms: Vec<u32>,
    first: usize,
    flipped: usize,
}

/// Neighbouring blocks of a line of the result, which all turn alike.
pub(super) struct Run<'a> {
    pub(super) columns: Range<usize>,
    pub(super) line_term: usize,
    pub(super) column_terms: &'a [u32],
    pub(super) turn: Turn,
}

impl Run<'_> {
    /// Fills `out` with these blocks of `source`, turned and in zigzag order.
    pub(super) fn fetch(&self, source: &[Block], out: &mut [Block]) {
        fetch_turned(Tier::active(), &source[self.line_term..], self.column_terms, self.turn, out);
    }
}

impl<'a> Map<'a> {
    pub(super) fn new(
        geometry: &'a Geometry,
        source: &'a Layout,
        is_whole: bool,
    ) -> Result<Self, Error> {
        let row_step = if is_whole { source.row_units } else { 0 };
        let mut map = Self { geometry, source, row_step, columns: Vec::new() };
        for (component, region) in Layout::new(&geometry.frame).regions().iter().enumerate() {
            let mut columns = Columns { terms: Vec::new(), first: 0, flipped: 0 };
            buffer::reserve(&mut columns.terms, region.units_wide)?;
            for column in 0..region.units_wide {
                match geometry.axes[0].source(region.across, column) {
                    Some((at, is_flipped)) => {
                        columns.terms.push(map.term(component, geometry.transposes, at) as u32);
                        columns.flipped += usize::from(is_flipped);
                    }
                    None => columns.first += usize::from(columns.terms.is_empty()),
                }
            }
            buffer::push(&mut map.columns, columns)?;
        }
        Ok(map)
    }

    /// What a line of the source, or else a column, adds to the index of its blocks.
    fn term(&self, component: usize, is_line: bool, at: usize) -> usize {
        let region = &self.source.regions()[component];
        match is_line {
            true => at / region.down * self.row_step + at % region.down * region.stride,
            false => region.offset + at,
        }
    }

    /// The runs of a line of the result. Blocks outside them are zero.
    #[inline]
    pub(super) fn runs(&self, component: usize, line: usize) -> impl Iterator<Item = Run<'_>> {
        let Geometry { frame, transposes, axes, .. } = self.geometry;
        let Columns { terms, first, flipped } = &self.columns[component];
        let source = axes[1].source(frame.slots[component].down.into(), line);
        let parts = [(0..*flipped, true), (*flipped..terms.len(), false)];
        parts.into_iter().filter_map(move |(part, flips_x)| {
            let (at, flips_y) = source.filter(|_| !part.is_empty())?;
            Some(Run {
                columns: first + part.start..first + part.end,
                line_term: self.term(component, !transposes, at),
                column_terms: &terms[part],
                turn: Turn { transposes: *transposes, flips: [flips_x, flips_y] },
            })
        })
    }

    /// Whether any block of the result is zero.
    pub(super) fn adds_blocks(&self) -> bool {
        self.geometry.axes.iter().any(|axis| axis.extends)
    }
}
