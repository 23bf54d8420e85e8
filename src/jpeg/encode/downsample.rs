//! Bringing one component from the size of the picture to its own, a line at a time.

use super::lines::Lines;
use crate::dsp::{Sample, Tier, sampling};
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Downsampler {
    /// By these factors across and down.
    Average(usize, usize),
    Soften {
        factor: usize,
        strength: i32,
    },
}

impl Downsampler {
    pub(super) const UNCHANGED: Self = Self::Average(1, 1);

    pub(super) fn choose(
        downsampling: Downsampling,
        region: &Region,
        layout: &Layout,
    ) -> Result<Self, Error> {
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
        usize::from(matches!(self, Self::Soften { .. }))
    }

    /// Makes the component's line `y` in `out`. `ring` holds the latest lines of the picture, each
    /// at its number modulo their count, and `last` is the picture's last line.
    pub(super) fn line<T: Sample>(
        self,
        tier: Tier,
        ring: &Lines,
        y: usize,
        last: usize,
        out: &mut [T],
        width: usize,
    ) {
        let (Self::Average(_, down) | Self::Soften { factor: down, .. }) = self;
        let reach = self.reach();
        let mut lines: [&[T]; 4] = [&[]; 4];
        let lines = &mut lines[..down + 2 * reach];
        for (index, line) in lines.iter_mut().enumerate() {
            *line = ring.line_from_left(
                (y * down + index).saturating_sub(reach).min(last) & (ring.count - 1),
                reach,
            );
        }
        match self {
            Self::Average(across, _) => sampling::average(tier, lines, across, out, width),
            Self::Soften { strength, .. } => sampling::soften(lines, strength, &mut out[..width]),
        }
    }
}
