//! Bringing one component from the size of the picture to its own.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::lines::Lines;
use crate::dsp::adobe::{self, Ratio};
use crate::dsp::{Sample, Tier, sampling, siting};
use crate::jpeg::Error;
use crate::jpeg::layout::{Layout, Region};

/// How components are reduced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Downsampling {
    /// The mean of each sample's pixels.
    #[default]
    Average,
    /// libjpeg's `smoothing_factor`. It applies at full size and at half size both ways.
    Soften(i32),
    /// Adobe's Table 1, which also has the ratios 3:2 and 4:3.
    Chop,
    Blend,
    /// The first pixel of each sample, or a triangle filter around it. It is for 8 bits, and for
    /// ratios of 1, 2 and 4.
    Cosited {
        blend: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Downsampler {
    /// By these factors across and down.
    Average(usize, usize),
    Soften {
        factor: usize,
        strength: i32,
    },
    Chop(Ratio, Ratio),
    Blend(Ratio, Ratio),
    /// Across and down.
    Cosited {
        factors: [usize; 2],
        widths: [usize; 2],
    },
}

impl Downsampler {
    pub(super) const UNCHANGED: Self = Self::Average(1, 1);

    pub(super) fn choose(
        downsampling: Downsampling,
        region: &Region,
        layout: &Layout,
    ) -> Result<Self, Error> {
        let (across, down) =
            (Ratio::new(layout.across, region.across), Ratio::new(layout.down, region.down));
        let factors = [across.pixels, down.pixels];
        match downsampling {
            _ if factors == [1, 1] => {}
            Downsampling::Chop => return Ok(Self::Chop(across, down)),
            Downsampling::Blend => return Ok(Self::Blend(across, down)),
            Downsampling::Cosited { blend } => {
                return Ok(Self::Cosited { factors, widths: if blend { factors } else { [1, 1] } });
            }
            Downsampling::Average | Downsampling::Soften(_) => {}
        }
        if !layout.across.is_multiple_of(region.across) || !layout.down.is_multiple_of(region.down)
        {
            return Err(Error::FractionalSampling(region.across as u8, region.down as u8));
        }
        Ok(match (downsampling, layout.across / region.across, layout.down / region.down) {
            (Downsampling::Soften(strength), factor @ (1 | 2), down) if factor == down => {
                Self::Soften { factor, strength }
            }
            (_, across, down) => Self::Average(across, down),
        })
    }

    /// How many pixels beyond a sample's own it reads, on every side.
    pub(super) fn reach(self) -> usize {
        match self {
            Self::Soften { .. } => 1,
            Self::Cosited { widths: [across, down], .. } => across.max(down) - 1,
            _ => 0,
        }
    }

    /// Whether it has no use for line `y` of the picture, unless that is the last.
    #[inline]
    pub(super) fn skips(self, y: usize) -> bool {
        matches!(self, Self::Chop(_, down) if !down.keeps(y))
    }

    /// Makes the component's `lines` in `plane`, which starts with line `top`. `ring` holds the latest
    /// lines of the picture, each at its number modulo their count, and `last` is the picture's last.
    #[inline(never)]
    pub(super) fn lines<T: Sample>(
        self,
        tier: Tier,
        ring: &Lines,
        lines: Range<usize>,
        last: usize,
        plane: &mut Lines,
        top: usize,
    ) {
        let (width, stride, mask) = (plane.width, plane.stride, ring.count - 1);
        let (source, target) = (ring.line::<T>(0), plane.line_mut::<T>(0));
        let line = |y: usize| &source[(y.min(last) & mask) * ring.stride..];
        for y in lines {
            let out = &mut target[(y - top) * stride..];
            match self {
                Self::Average(2, 2) => {
                    sampling::average(tier, &[line(2 * y), line(2 * y + 1)], 2, out, width)
                }
                _ => self.rarer_line(tier, ring, y, last, out, width),
            }
        }
    }

    /// Kept out of line: inlined, every case's preparations would be made for every row.
    #[inline(never)]
    fn rarer_line<T: Sample>(
        self,
        tier: Tier,
        ring: &Lines,
        y: usize,
        last: usize,
        out: &mut [T],
        width: usize,
    ) {
        let line =
            |y: usize, margin| ring.line_from_left::<T>(y.min(last) & (ring.count - 1), margin);
        // The lines of a sample's own pixels, with `reach` more above and below.
        let around = |down: usize, reach: usize| -> [&[T]; 4] {
            let mut lines: [&[T]; 4] = [&[]; 4];
            for (index, slot) in lines[..down + 2 * reach].iter_mut().enumerate() {
                *slot = line((y * down + index).saturating_sub(reach), reach);
            }
            lines
        };
        match self {
            Self::Average(across, down) => {
                sampling::average(tier, &around(down, 0)[..down], across, out, width)
            }
            Self::Soften { factor, strength } => {
                sampling::soften(&around(factor, 1)[..factor + 2], strength, &mut out[..width])
            }
            Self::Chop(across, down) => {
                adobe::chop(tier, across, line(down.chopped(y), 0), out, width)
            }
            Self::Blend(across, down) => {
                let (first, weights) = down.blended(y);
                adobe::blend(
                    tier,
                    across,
                    [0, 1, 2, 3].map(|next| line(first + next, 0)),
                    weights,
                    out,
                    width,
                );
            }
            Self::Cosited { factors: [across, down], widths } => {
                let rows: [&[u8]; 7] = std::array::from_fn(|index| {
                    cast_slice(line(
                        (y * down + index).saturating_sub(widths[1] - 1),
                        widths[0] - 1,
                    ))
                });
                siting::decimate(tier, &rows, across, widths, cast_slice_mut(&mut out[..width]));
            }
        }
    }
}
