//! Bringing one component to the size of the picture, a line at a time.

use bytemuck::{cast_slice, cast_slice_mut};

use super::geometry::ComponentGeometry;
use super::plane::Plane;
use crate::dsp::adobe::{self, Ratio};
use crate::dsp::siting::{self, Siting};
use crate::dsp::{Sample, Tier, sampling};
use crate::jpeg::Error;
use crate::jpeg::layout::Layout;

/// How subsampled components are enlarged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Upsampling {
    /// A triangle filter for ratios of 2, and repeated samples for others.
    #[default]
    Smooth,
    /// Repeated samples.
    Plain,
    /// Adobe's Table 2: `Plain`, and also the ratios 3:2 and 4:3.
    Adobe,
    /// `Smooth`, and Table 2 for those two.
    SmoothOrAdobe,
    /// Interpolation from the first pixel of each sample, for 8 bits and ratios of 1, 2 and 4.
    Cosited,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Upsampler {
    /// By these factors across and down.
    Repeat(usize, usize),
    SmoothAcross,
    SmoothDown,
    SmoothBoth,
    Fractional(Ratio, Ratio),
    Cosited(usize, usize),
}

impl Upsampler {
    pub(super) fn choose(
        upsampling: Upsampling,
        component: &ComponentGeometry,
        layout: &Layout,
    ) -> Result<Self, Error> {
        if !layout.across.is_multiple_of(component.across)
            || !layout.down.is_multiple_of(component.down)
        {
            return match upsampling {
                Upsampling::Adobe | Upsampling::SmoothOrAdobe => Ok(Self::Fractional(
                    Ratio::new(layout.across, component.across),
                    Ratio::new(layout.down, component.down),
                )),
                _ => Err(Error::FractionalSampling(component.across as u8, component.down as u8)),
            };
        }
        let smooth = matches!(upsampling, Upsampling::Smooth | Upsampling::SmoothOrAdobe);
        let wide = component.width > 2;
        Ok(match (layout.across / component.across, layout.down / component.down) {
            (2, 1) if smooth && wide => Self::SmoothAcross,
            (1, 2) if smooth => Self::SmoothDown,
            (2, 2) if smooth && wide => Self::SmoothBoth,
            (across, down) if upsampling == Upsampling::Cosited && across * down > 1 => {
                Self::Cosited(across, down)
            }
            (across, down) => Self::Repeat(across, down),
        })
    }

    /// Whether it reads the lines above and below its own.
    pub(super) fn looks_down(self) -> bool {
        matches!(self, Self::SmoothDown | Self::SmoothBoth | Self::Cosited(_, 2..))
    }

    pub(super) fn looks_sideways(self) -> bool {
        matches!(self, Self::SmoothAcross | Self::SmoothBoth)
    }

    /// Gives at least `width` samples of picture line `y`, padded: in `scratch`, or in the plane.
    #[inline(always)]
    pub(super) fn line<'a, T: Sample>(
        self,
        tier: Tier,
        plane: &'a Plane,
        y: usize,
        width: usize,
        scratch: &'a mut [T],
    ) -> &'a [T] {
        match self {
            Self::Repeat(1, 1) => plane.line(y),
            Self::SmoothBoth => {
                let [near, far] = lines_to_smooth(plane, y);
                sampling::smooth_both(tier, near, far, scratch, width);
                scratch
            }
            _ => self.rarer_line(tier, plane, y, width, scratch),
        }
    }

    /// Kept out of line: inlined, every case's preparations would be made for every row.
    #[inline(never)]
    fn rarer_line<'a, T: Sample>(
        self,
        tier: Tier,
        plane: &'a Plane,
        y: usize,
        width: usize,
        scratch: &'a mut [T],
    ) -> &'a [T] {
        match self {
            Self::Repeat(1, down) => return plane.line(y / down),
            Self::Repeat(across, down) => {
                sampling::repeat(tier, plane.line(y / down), across, scratch, width)
            }
            Self::Fractional(across, down) => {
                adobe::enlarge(tier, across, plane.line(down.repeated(y)), scratch, width)
            }
            Self::Cosited(across, down) => {
                let ([upper, lower], weight) =
                    Siting::Cosited.rows_around(y, down, plane.geometry.height);
                let rows = [upper, if weight == 0 { upper } else { lower }]
                    .map(|row| cast_slice(plane.line::<T>(row)));
                siting::interpolate(
                    tier,
                    Siting::Cosited,
                    rows,
                    weight,
                    across,
                    cast_slice_mut(&mut scratch[..width]),
                );
            }
            Self::SmoothAcross => {
                sampling::smooth_across(tier, plane.line_with_margin(y), scratch, width)
            }
            Self::SmoothBoth => return self.line(tier, plane, y, width, scratch),
            Self::SmoothDown => {
                let [near, far] = lines_around(plane, y).map(|line| plane.line(line));
                sampling::smooth_down(tier, near, far, y % 2 == 1, &mut scratch[..width]);
            }
        }
        scratch
    }
}

#[inline(always)]
pub(super) fn lines_to_smooth<T: Sample>(plane: &Plane, y: usize) -> [&[T]; 2] {
    let [near, far] = lines_around(plane, y);
    [plane.line_with_margin(near), plane.line_with_margin(far)]
}

/// For a component at half height, the lines nearest and second nearest to picture line `y`.
#[inline(always)]
fn lines_around(plane: &Plane, y: usize) -> [usize; 2] {
    [
        y / 2,
        if y % 2 == 1 {
            (y / 2 + 1).min(plane.geometry.height - 1)
        } else {
            (y / 2).saturating_sub(1)
        },
    ]
}
