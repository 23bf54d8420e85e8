//! The size of the picture and of each component at a given scale.

use crate::jpeg::frame::{Frame, MAX_COMPONENTS};
use crate::jpeg::layout::Layout;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ComponentGeometry {
    /// The samples across and down that one data unit gives.
    pub(crate) unit_size: usize,
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// The samples across and down for each `Layout::across` by `Layout::down` pixels.
    pub(super) across: usize,
    pub(super) down: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Geometry {
    pub(crate) width: usize,
    pub(crate) height: usize,
    /// The unit size of a component that is not subsampled.
    pub(crate) unit_size: usize,
    pub(crate) components: [ComponentGeometry; MAX_COMPONENTS],
}

impl Geometry {
    /// The picture at `eighths` eighths of its size, from 1 to 16. Lossless ones do not scale.
    /// Without `may_gain`, the components keep their sampling factors at every scale.
    pub(super) fn with_gain(
        frame: &Frame,
        layout: &Layout,
        eighths: usize,
        may_gain: bool,
    ) -> Self {
        let (side, unit_size) = if frame.is_lossless() { (1, 1) } else { (8, eighths) };
        let (width, height) = (frame.width as usize, frame.height as usize);
        let mut components = [ComponentGeometry::default(); MAX_COMPONENTS];
        for (component, region) in components.iter_mut().zip(layout.regions()) {
            // A larger transform does the work of upsampling, better and for less.
            let mut gain = 1;
            while may_gain
                && gain * unit_size < side
                && layout.across.is_multiple_of(2 * gain * region.across)
                && layout.down.is_multiple_of(2 * gain * region.down)
            {
                gain *= 2;
            }
            let (across, down) = (gain * region.across, gain * region.down);
            *component = ComponentGeometry {
                unit_size: gain * unit_size,
                width: (width * across * unit_size).div_ceil(layout.across * side),
                height: (height * down * unit_size).div_ceil(layout.down * side),
                across,
                down,
            };
        }
        Self {
            width: (width * unit_size).div_ceil(side),
            height: (height * unit_size).div_ceil(side),
            unit_size,
            components,
        }
    }
}
