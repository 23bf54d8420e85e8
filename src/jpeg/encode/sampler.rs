//! From rows of pixels to the components' samples for one row of MCUs.

use super::convert::Converter;
use super::downsample::{Downsampler, Downsampling};
use super::lines::Lines;
use crate::buffer::{Spares, recycle};
use crate::dsp::color::{self, LUMA, YCBCR};
use crate::dsp::{Sample, Tier, sampling};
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

    #[inline]
    fn line_mut<T: Sample>(&mut self, y: usize) -> &mut [T] {
        self.ring.line_mut(self.index(y))
    }
}

pub(super) struct Sampler {
    converter: Converter,
    reductions: Vec<Option<Reduction>>,
    /// The furthest that any downsampler reads beyond a sample's own pixels.
    reach: usize,
    /// Whether lines need copies of their first or last sample.
    has_edges: bool,
    /// Each two rows give one line of the second and of the third component, by averaging.
    is_420: bool,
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
        let mut reductions = spares.vector(layout.regions().len())?;
        for (downsampler, region) in downsamplers.into_iter().zip(layout.regions()) {
            let width =
                (region.units_wide * layout.unit_side * layout.across).div_ceil(region.across);
            let mut ring =
                || Lines::new::<T>(width, (layout.down + 2 * reach).next_power_of_two(), spares);
            let is_direct = downsampler == Downsampler::UNCHANGED && reach == 0;
            reductions.push(if is_direct {
                None
            } else {
                Some(Reduction { ring: ring()?, downsampler })
            });
        }
        let (width, height) = (frame.width as usize, frame.height as usize);
        let has_edges = reach > 0 || !width.is_multiple_of(layout.across * layout.unit_side);
        let is_420 = layout.down == 2 && downsamplers[1..3] == [Downsampler::Average(2, 2); 2];
        Ok(Self {
            converter,
            reductions,
            reach,
            has_edges,
            is_420,
            width,
            height,
            y: 0,
            groups_done: 0,
        })
    }

    /// The samples in a row of pixels.
    pub(super) fn row_len(&self) -> usize {
        self.width * self.converter.pixel_size()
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

    #[inline]
    pub(super) fn take_row<T: Sample>(
        &mut self,
        tier: Tier,
        layout: &Layout,
        planes: &mut [Lines],
        pixels: &[T],
    ) {
        let in_row = self.y - (self.groups_done & !(layout.unit_side - 1)) * layout.down;
        let (y, pixels) = (self.y, &pixels[..self.row_len()]);
        match (self.converter, &mut self.reductions[..], &mut *planes) {
            // The usual case, spelt out because a small image spends much of its time here.
            (Converter::YCbCrFromRgb(order), [None, Some(blue), Some(red)], [luma, ..]) => {
                let luma = luma.line_mut(in_row);
                // Chop has no use for the chrominance of most rows.
                if blue.downsampler.skips(y) && red.downsampler.skips(y) && y + 1 < self.height {
                    color::split::<T, LUMA>(tier, pixels, order, [luma, &mut [], &mut [], &mut []]);
                } else {
                    let lines = [luma, blue.line_mut(y), red.line_mut(y), &mut []];
                    color::split::<T, YCBCR>(tier, pixels, order, lines);
                }
            }
            _ => self.convert(tier, planes, in_row, pixels),
        }
        if self.has_edges {
            self.extend::<T>(planes, in_row);
        }
        self.y += 1;
    }

    #[inline(never)]
    fn convert<T: Sample>(
        &mut self,
        tier: Tier,
        planes: &mut [Lines],
        in_row: usize,
        pixels: &[T],
    ) {
        let (y, count) = (self.y, self.reductions.len());
        let mut destinations =
            planes.iter_mut().zip(&mut self.reductions).map(|(plane, reduction)| match reduction {
                Some(reduction) => reduction.line_mut(y),
                None => plane.line_mut(in_row),
            });
        for first in (0..count).step_by(4) {
            let mut next = || destinations.next().unwrap_or_default();
            self.converter.run(tier, pixels, first, [next(), next(), next(), next()]);
        }
    }

    #[inline(never)]
    fn extend<T: Sample>(&mut self, planes: &mut [Lines], in_row: usize) {
        for (plane, reduction) in planes.iter_mut().zip(&mut self.reductions) {
            let (index, lines) = match reduction {
                Some(reduction) => (reduction.index(self.y), &mut reduction.ring),
                None => (in_row, plane),
            };
            lines.extend::<T>(index, self.width, self.reach);
        }
    }

    /// Downsamples what the rows so far allow. True when that completes a row of MCUs in `planes`.
    #[inline]
    pub(super) fn complete_row<T: Sample>(
        &mut self,
        tier: Tier,
        layout: &Layout,
        planes: &mut [Lines],
    ) -> bool {
        let is_due = self.y >= self.height.min((self.groups_done + 1) * layout.down + self.reach);
        if !is_due {
            return false;
        }
        // 4:2:0 above the last row, spelt out like the usual case of `take_row`.
        if let ([None, Some(blue), Some(red)], [_, cb, cr]) = (&self.reductions[..], &mut *planes)
            && self.is_420
            && self.y < self.height
        {
            let (line, width) = (self.groups_done % 8, cb.width);
            for (Reduction { ring, .. }, plane) in [(blue, cb), (red, cr)] {
                let rows = [ring.line::<T>(0), ring.line(1)];
                sampling::average(tier, &rows, 2, plane.line_mut(line), width);
            }
            self.groups_done += 1;
            return line == 7;
        }
        self.downsample::<T>(tier, layout, planes)
    }

    #[inline(never)]
    fn downsample<T: Sample>(&mut self, tier: Tier, layout: &Layout, planes: &mut [Lines]) -> bool {
        // A row of MCUs has as many groups as a unit has lines, which is a power of two.
        let groups = layout.unit_side;
        while self.groups_done < layout.rows * groups {
            let (group, first_y) =
                (self.groups_done & (groups - 1), self.groups_done * layout.down);
            if self.y < self.height.min(first_y + layout.down + self.reach) {
                return false;
            }
            // Below the picture, libjpeg repeats the last samples, or when it smooths the last pixels.
            if first_y >= self.height && self.reach == 0 {
                for (plane, region) in planes.iter_mut().zip(layout.regions()) {
                    plane.extend_down::<T>(group * region.down);
                }
                self.groups_done += groups - group;
                return true;
            }
            for ((plane, reduction), region) in
                planes.iter_mut().zip(&self.reductions).zip(layout.regions())
            {
                let Some(Reduction { ring, downsampler }) = reduction else {
                    if first_y + layout.down > self.height {
                        plane.extend_down::<T>(group * region.down + self.height - first_y);
                    }
                    continue;
                };
                for line in 0..region.down {
                    let (width, y) = (plane.width, self.groups_done * region.down + line);
                    downsampler.line::<T>(
                        tier,
                        ring,
                        y,
                        self.height - 1,
                        plane.line_mut(group * region.down + line),
                        width,
                    );
                }
            }
            self.groups_done += 1;
            if group + 1 == groups {
                return true;
            }
        }
        false
    }
}
