//! Everything about a picture's coefficients but their values.

use crate::jpeg::ColorSpace;
use crate::jpeg::frame::{Frame, JfifFields, MAX_COMPONENTS};
use crate::jpeg::tables::QuantTable;

#[derive(Clone, Debug)]
pub(super) struct Picture {
    pub(super) frame: Frame,
    pub(super) space: ColorSpace,
    /// Each component's own, whatever number the frame gives it.
    pub(super) quant: [QuantTable; MAX_COMPONENTS],
    pub(super) jfif: Option<JfifFields>,
}
