//! How a frame divides into rows of MCUs (T.81 A.2), and where their data units lie in memory.
//!
//! A *unit* is a block, or in the lossless process a sample. A *row* is what one row of interleaved
//! MCUs covers, whether or not a scan interleaves; libjpeg calls it an iMCU row. In memory, a row
//! holds all the units of its first component, line by line, then those of the next.

use super::Error;
use super::frame::{Frame, MAX_COMPONENTS};
use super::script::ScanSpec;

/// The most units in an MCU (B.2.3).
pub(crate) const MAX_MCU_UNITS: usize = 10;
/// The most that sampling factors can give. Such an MCU is coded in parts of the usual size.
const MAX_LARGE_MCU_UNITS: usize = 64;

/// One component's share of a row.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Region {
    /// The sampling factors.
    pub(crate) across: usize,
    pub(crate) down: usize,
    /// The units that hold part of the picture, in the whole component.
    pub(crate) units_wide: usize,
    pub(crate) units_high: usize,
    /// Where its first line starts in a row, and how far apart its lines are.
    pub(crate) offset: usize,
    pub(crate) stride: usize,
}

impl Region {
    /// How many of its lines in `row` hold part of the picture.
    pub(crate) fn lines_in(&self, row: usize) -> usize {
        self.units_high.saturating_sub(row * self.down).min(self.down)
    }

    /// Where the picture's units of one line lie in a row.
    pub(crate) fn line(&self, line: usize) -> std::ops::Range<usize> {
        let start = self.offset + line * self.stride;
        start..start + self.units_wide.min(self.stride)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layout {
    /// The side of a unit in samples.
    pub(crate) unit_side: usize,
    /// The largest sampling factors.
    pub(crate) across: usize,
    pub(crate) down: usize,
    pub(crate) mcus_across: usize,
    pub(crate) rows: usize,
    /// The units in a row, with those that pad its MCUs.
    pub(crate) row_units: usize,
    regions: [Region; MAX_COMPONENTS],
    count: usize,
    large_mcus: bool,
}

impl Layout {
    /// `frame` must have passed its check.
    #[inline]
    pub(crate) fn new(frame: &Frame) -> Self {
        let components = frame.components();
        let unit_side = if frame.is_lossless() { 1 } else { 8 };
        let across = components.iter().fold(1, |most, c| most.max(c.across.into()));
        let down = components.iter().fold(1, |most, c| most.max(c.down.into()));
        let (width, height) = (frame.width as usize, frame.height as usize);
        let mut regions = [Region::default(); MAX_COMPONENTS];
        for (region, component) in regions.iter_mut().zip(components) {
            (region.across, region.down) = (component.across.into(), component.down.into());
            region.units_wide = (width * region.across).div_ceil(across * unit_side);
            region.units_high = (height * region.down).div_ceil(down * unit_side);
        }
        let rows = height.div_ceil(down * unit_side);
        let unplaced = Self {
            unit_side,
            across,
            down,
            rows,
            regions,
            count: components.len(),
            large_mcus: frame.large_mcus,
            ..Self::default()
        };
        unplaced.narrowed(width.div_ceil(across * unit_side))
    }

    /// The layout of a strip of a row, `mcus_across` MCUs wide.
    #[inline]
    pub(crate) fn narrowed(mut self, mcus_across: usize) -> Self {
        (self.mcus_across, self.row_units) = (mcus_across, 0);
        for region in &mut self.regions[..self.count] {
            (region.offset, region.stride) = (self.row_units, mcus_across * region.across);
            self.row_units += region.stride * region.down;
        }
        self
    }

    pub(crate) fn regions(&self) -> &[Region] {
        &self.regions[..self.count]
    }

    /// The 16-bit values in a row.
    pub(crate) fn row_values(&self) -> usize {
        self.row_units * self.unit_side * self.unit_side
    }
}

/// One of the units of every MCU in a line of MCUs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slot {
    first: u32,
    step: u16,
    /// Which of the scan's components it belongs to.
    pub(crate) member: u8,
}

impl Slot {
    /// The only unit of MCUs that follow each other from index 0.
    pub(crate) const ALONE: Self = Self { first: 0, step: 1, member: 0 };

    /// Where this unit of MCU `mcu` lies in its row.
    #[inline(always)]
    pub(crate) fn index(self, mcu: usize) -> usize {
        self.first as usize + mcu * usize::from(self.step)
    }
}

/// The order in which a scan visits the units of a row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScanOrder {
    pub(crate) mcus_across: usize,
    /// The lines of MCUs in the whole scan.
    pub(crate) mcus_down: usize,
    /// The lines of MCUs in a row: several, only when the scan has one component.
    lines: usize,
    /// Those of an MCU. A scan of one component has one for each line instead.
    slots: [Slot; MAX_LARGE_MCU_UNITS],
    slot_count: usize,
}

impl ScanOrder {
    #[inline(always)]
    pub(crate) fn new(layout: &Layout, scan: &ScanSpec) -> Result<Self, Error> {
        let regions = scan.members().map(|index| &layout.regions()[index]);
        let mut slots = [Slot::default(); MAX_LARGE_MCU_UNITS];
        if scan.component_count == 1 {
            let region = layout.regions()[usize::from(scan.components[0])];
            for (line, slot) in (0..region.down).zip(&mut slots) {
                *slot =
                    Slot { first: (region.offset + line * region.stride) as u32, ..Slot::ALONE };
            }
            let (mcus_across, mcus_down) = (region.units_wide, region.units_high);
            return Ok(Self { mcus_across, mcus_down, lines: region.down, slots, slot_count: 1 });
        }
        let slot_count = regions.clone().map(|region| region.across * region.down).sum();
        if slot_count > MAX_MCU_UNITS && !layout.large_mcus {
            return Err(Error::McuSize(slot_count));
        }
        let mut free = slots.iter_mut();
        for (member, region) in (0..).zip(regions) {
            for line in 0..region.down {
                for (column, slot) in (0..region.across).zip(&mut free) {
                    let first = (region.offset + line * region.stride + column) as u32;
                    *slot = Slot { first, step: region.across as u16, member };
                }
            }
        }
        let (mcus_across, mcus_down) = (layout.mcus_across, layout.rows);
        Ok(Self { mcus_across, mcus_down, lines: 1, slots, slot_count })
    }

    /// How many lines of MCUs `row` has.
    pub(crate) fn lines_in(&self, row: usize) -> usize {
        self.mcus_down.saturating_sub(row * self.lines).min(self.lines)
    }

    /// The units of each MCU in line `line` of a row.
    pub(crate) fn slots_at(&self, line: usize) -> &[Slot] {
        &self.slots[line..][..self.slot_count]
    }

    pub(crate) fn slots(&self) -> &[Slot] {
        self.slots_at(0)
    }
}
