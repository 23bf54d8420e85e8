//! From rows of pixels to the components' samples for one row of MCUs.

use super::convert::Converter;
use super::downsample::{Downsampler, Downsampling};
use super::lines::Lines;
use crate::buffer::{Spares, recycle};
use crate::dsp::color::{self, YCBCR};
use crate::dsp::{Sample, Tier};
use crate::jpeg::frame::{Frame, MAX_COMPONENTS};
use crate::jpeg::layout::Layout;
use crate::jpeg::{ColorSpace, Error, PixelFormat};

/// What the caller's pixels are, and what they become.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pixels {
    pub(crate) format: PixelFormat,
    /// The samples in an unconverted pixel. Those after the components' are ignored.
    pub(crate) channels: usize,
    pub(crate) space: ColorSpace,
    pub(crate) downsampling: Downsampling,
}

/// The samples in a ring that holds several groups, at most. So it stays in the first-level cache.
const RING_SAMPLES: usize = 8192;

/// The latest full-size lines of a component that cannot go straight to its plane.
struct Reduction {
    ring: Lines,
    downsampler: Downsampler,
}

impl Reduction {
    /// Where the ring holds picture row `y`.
    #[inline]
    fn index(&self, y: usize) -> usize {
        y & (self.ring.count - 1)
    }
}

/// Where a component of picture row `y` goes, which is line `in_row` of its row of MCUs.
#[inline(always)]
fn destination<'a, T: Sample>(
    plane: &'a mut Lines,
    reduction: &'a mut Option<Reduction>,
    (y, in_row): (usize, usize),
) -> &'a mut [T] {
    match reduction {
        Some(reduction) => reduction.ring.line_mut(reduction.index(y)),
        None => plane.line_mut(in_row),
    }
}

pub(super) struct Sampler {
    converter: Converter,
    reductions: Vec<Option<Reduction>>,
    /// The furthest that any downsampler reads beyond a sample's own pixels.
    reach: usize,
    /// Whether lines need copies of their first or last sample.
    has_edges: bool,
    /// Whether some rows are wanted only for their first component.
    skips_rows: bool,
    /// The groups that are downsampled together, and the value of `y` at which the next are.
    batch: usize,
    due: usize,
    /// Where the next row goes in a plane that takes it as it is.
    in_row: usize,
    row_len: usize,
    width: usize,
    height: usize,
    /// The rows of pixels taken.
    y: usize,
    /// A group is `Layout::down` rows of pixels: the fewest that give whole lines of every component.
    groups_done: usize,
}

recycle!(Sampler: reductions);
recycle!(Reduction: ring);

impl Sampler {
    pub(super) fn new<T: Sample>(
        frame: &Frame,
        layout: &Layout,
        pixels: Pixels,
        spares: &mut Spares,
    ) -> Result<Self, Error> {
        let converter = Converter::choose(frame, pixels.space, pixels.format, pixels.channels)?;
        let mut downsamplers = [Downsampler::UNCHANGED; MAX_COMPONENTS];
        for (downsampler, region) in downsamplers.iter_mut().zip(layout.regions()) {
            *downsampler = Downsampler::choose(pixels.downsampling, region, layout)?;
        }
        let reach = downsamplers.iter().map(|downsampler| downsampler.reach()).max().unwrap_or(0);
        let (width, height) = (frame.width as usize, frame.height as usize);
        // Starting on a batch costs as much as downsampling a few hundred pixels.
        let fitting = if reach == 0 { RING_SAMPLES / (width * layout.down) } else { 1 };
        let batch = 1 << fitting.clamp(1, layout.unit_side).ilog2();
        let due = batch * layout.down + reach;
        let mut reductions = spares.vector(layout.regions().len())?;
        for (downsampler, region) in downsamplers.into_iter().zip(layout.regions()) {
            let width =
                (region.units_wide * layout.unit_side * layout.across).div_ceil(region.across);
            let mut ring = || Lines::new::<T>(width, (due + reach).next_power_of_two(), spares);
            let is_direct = downsampler == Downsampler::UNCHANGED && reach == 0;
            reductions.push(if is_direct {
                None
            } else {
                Some(Reduction { ring: ring()?, downsampler })
            });
        }
        let has_edges = reach > 0 || !width.is_multiple_of(layout.across * layout.unit_side);
        let skips_rows = matches!(converter, Converter::YCbCrFromRgb(_))
            && pixels.downsampling == Downsampling::Chop
            && matches!(reductions[..], [None, Some(_), Some(_)]);
        Ok(Self {
            converter,
            reductions,
            reach,
            has_edges,
            skips_rows,
            batch,
            due: due.min(height),
            in_row: 0,
            row_len: width * converter.pixel_size(),
            width,
            height,
            y: 0,
            groups_done: 0,
        })
    }

    /// The samples in a row of pixels.
    pub(super) fn row_len(&self) -> usize {
        self.row_len
    }

    pub(super) fn is_full(&self) -> bool {
        self.y == self.height
    }

    /// Whether smoothing was asked for in vain for some component.
    #[cfg(feature = "capi")]
    pub(super) fn skips_softening(&self) -> bool {
        let averages = |it: &Reduction| matches!(it.downsampler, Downsampler::Average(..));
        self.reductions.iter().flatten().any(averages)
    }

    /// Converts a row of pixels. True if [`Sampler::complete_row`] then has work to do.
    #[inline]
    pub(super) fn take_row<T: Sample>(
        &mut self,
        tier: Tier,
        planes: &mut [Lines],
        pixels: &[T],
    ) -> bool {
        let pixels = &pixels[..self.row_len];
        match (self.converter, &mut *planes, &mut self.reductions[..]) {
            // The usual case skips the general loops. That is 6% of the time for a 64x64 picture.
            (Converter::YCbCrFromRgb(order), [y, cb, cr], [ring_y, ring_cb, ring_cr])
                if !self.skips_rows =>
            {
                let rows = (self.y, self.in_row);
                let lines = [
                    destination(y, ring_y, rows),
                    destination(cb, ring_cb, rows),
                    destination(cr, ring_cr, rows),
                    &mut [],
                ];
                color::split::<T, YCBCR>(tier, pixels, order, lines)
            }
            _ => self.convert(tier, planes, pixels),
        }
        if self.has_edges {
            self.extend::<T>(planes);
        }
        (self.y, self.in_row) = (self.y + 1, self.in_row + 1);
        self.y >= self.due
    }

    /// Kept out of line: inlined, every converter's preparations would be made for every row.
    #[inline(never)]
    fn convert<T: Sample>(&mut self, tier: Tier, planes: &mut [Lines], pixels: &[T]) {
        let converter = if self.skips_rows { self.converter_for_row() } else { self.converter };
        for first in (0..planes.len()).step_by(4) {
            converter.run(tier, pixels, first, self.destinations(planes, first));
        }
    }

    /// Where the next row goes, for four components from `first` on. Those that do not exist have
    /// an empty line.
    #[inline(always)]
    fn destinations<'a, T: Sample>(
        &'a mut self,
        planes: &'a mut [Lines],
        first: usize,
    ) -> [&'a mut [T]; 4] {
        let mut lines: [&mut [T]; 4] = Default::default();
        let components = planes[first..].iter_mut().zip(&mut self.reductions[first..]);
        for (line, (plane, reduction)) in lines.iter_mut().zip(components) {
            *line = destination(plane, reduction, (self.y, self.in_row));
        }
        lines
    }

    /// Chop has no use for the chrominance of most rows.
    fn converter_for_row(&self) -> Converter {
        let skips = |reduction: &Reduction| reduction.downsampler.skips(self.y);
        let is_skipped = self.y + 1 < self.height && self.reductions.iter().flatten().all(skips);
        match self.converter {
            Converter::YCbCrFromRgb(order) if is_skipped => Converter::GrayFromRgb(order),
            converter => converter,
        }
    }

    #[inline(never)]
    fn extend<T: Sample>(&mut self, planes: &mut [Lines]) {
        for (plane, reduction) in planes.iter_mut().zip(&mut self.reductions) {
            let (index, lines) = match reduction {
                Some(reduction) => (reduction.index(self.y), &mut reduction.ring),
                None => (self.in_row, plane),
            };
            lines.extend::<T>(index, self.width, self.reach);
        }
    }

    /// Downsamples what the rows so far allow. True when that completes a row of MCUs in `planes`.
    pub(super) fn complete_row<T: Sample>(
        &mut self,
        tier: Tier,
        layout: &Layout,
        planes: &mut [Lines],
    ) -> bool {
        // A row of MCUs has as many groups as a unit has lines, which is a power of two.
        let (first, top) = (self.groups_done, self.groups_done & !(layout.unit_side - 1));
        let bottom = top + layout.unit_side;
        if self.y < self.due || first == layout.rows * layout.unit_side {
            return false;
        }
        self.groups_done = if self.is_full() { bottom } else { first + self.batch };
        self.due = self.height.min((self.groups_done + self.batch) * layout.down + self.reach);
        // Below the picture, libjpeg repeats the last samples, or when it smooths the last pixels.
        let repeats = self.is_full() && self.reach == 0;
        let end = if repeats { self.height.div_ceil(layout.down) } else { self.groups_done };
        for ((plane, reduction), region) in
            planes.iter_mut().zip(&self.reductions).zip(layout.regions())
        {
            let (top, mut filled) = (top * region.down, self.height);
            if let Some(Reduction { ring, downsampler }) = reduction {
                filled = end * region.down;
                let lines = first * region.down..filled;
                downsampler.lines::<T>(tier, ring, lines, self.height - 1, plane, top);
            }
            if repeats {
                plane.extend_down::<T>(filled - top);
            }
        }
        let is_complete = self.groups_done == bottom;
        if is_complete {
            self.in_row = 0;
        }
        is_complete
    }
}
