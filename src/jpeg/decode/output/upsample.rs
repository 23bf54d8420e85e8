//! Bringing one component to the size of the picture, a line at a time.

use super::geometry::ComponentGeometry;
use super::plane::Plane;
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Upsampler {
    /// By these factors across and down.
    Repeat(usize, usize),
    SmoothAcross,
    SmoothDown,
    SmoothBoth,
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
            return Err(Error::FractionalSampling(component.across as u8, component.down as u8));
        }
        let (smooth, wide) = (upsampling == Upsampling::Smooth, component.width > 2);
        Ok(match (layout.across / component.across, layout.down / component.down) {
            (2, 1) if smooth && wide => Self::SmoothAcross,
            (1, 2) if smooth => Self::SmoothDown,
            (2, 2) if smooth && wide => Self::SmoothBoth,
            (across, down) => Self::Repeat(across, down),
        })
    }

    /// Whether it reads the lines above and below its own.
    pub(super) fn looks_down(self) -> bool {
        matches!(self, Self::SmoothDown | Self::SmoothBoth)
    }

    pub(super) fn looks_sideways(self) -> bool {
        matches!(self, Self::SmoothAcross | Self::SmoothBoth)
    }

    /// Gives at least `width` samples of picture line `y`, padded: in `scratch`, or in the plane.
    #[inline]
    pub(super) fn line<'a, T: Sample>(
        self,
        tier: Tier,
        plane: &'a Plane,
        y: usize,
        width: usize,
        scratch: &'a mut [T],
    ) -> &'a [T] {
        let (near, lower) = (y / 2, y % 2 == 1);
        let far =
            if lower { (near + 1).min(plane.geometry.height - 1) } else { near.saturating_sub(1) };
        match self {
            Self::Repeat(1, 1) => return plane.line(y),
            Self::Repeat(1, down) => return plane.line(y / down),
            Self::Repeat(across, down) => {
                sampling::repeat(tier, plane.line(y / down), across, scratch, width)
            }
            Self::SmoothAcross => {
                sampling::smooth_across(tier, plane.line_with_margin(y), scratch, width)
            }
            Self::SmoothDown => sampling::smooth_down(
                tier,
                plane.line(near),
                plane.line(far),
                lower,
                &mut scratch[..width],
            ),
            Self::SmoothBoth => {
                sampling::smooth_both(
                    tier,
                    plane.line_with_margin(near),
                    plane.line_with_margin(far),
                    scratch,
                    width,
                );
            }
        }
        scratch
    }
}
