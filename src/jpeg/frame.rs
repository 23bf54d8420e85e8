//! The frame header (T.81 B.2.2), as both directions use it.

use super::Error;

/// libjpeg's limits, which are tighter than T.81's.
pub(crate) const MAX_COMPONENTS: usize = 10;
pub(crate) const MAX_SIDE: u32 = 65500;

/// How an image is coded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Process {
    /// Each block once: baseline or extended.
    #[default]
    Sequential,
    /// Each block in several scans, from coarse to fine.
    Progressive,
    /// Predicted samples, without a DCT.
    Lossless,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Component {
    pub(crate) id: u8,
    /// The sampling factors.
    pub(crate) across: u8,
    pub(crate) down: u8,
    pub(crate) quant_table: u8,
    /// The entropy tables of its latest scan.
    pub(crate) dc_table: u8,
    pub(crate) ac_table: u8,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frame {
    pub(crate) process: Process,
    pub(crate) arithmetic: bool,
    pub(crate) precision: u8,
    pub(crate) width: u32,
    pub(crate) height: u32,
    /// As declared. Only a frame that passed [`Frame::check`] has them all in `slots`.
    pub(crate) component_count: usize,
    pub(crate) slots: [Component; MAX_COMPONENTS],
    /// An MCU may have more blocks than T.81 allows, as under Adobe's Relax.
    pub(crate) large_mcus: bool,
}

impl Frame {
    pub(crate) fn components(&self) -> &[Component] {
        &self.slots[..self.component_count.min(MAX_COMPONENTS)]
    }

    pub(crate) fn is_lossless(&self) -> bool {
        self.process == Process::Lossless
    }

    /// Tests in libjpeg's order, so that a header with two faults gives the same error.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let Self { width, height, component_count: components, .. } = *self;
        if width == 0 || height == 0 || components == 0 {
            return Err(Error::EmptyImage { width, height, components });
        }
        if width > MAX_SIDE || height > MAX_SIDE {
            return Err(Error::TooLarge { width, height });
        }
        if !matches!((self.is_lossless(), self.precision), (true, 2..=16) | (false, 8 | 12)) {
            return Err(Error::Precision(self.precision));
        }
        if components > MAX_COMPONENTS {
            return Err(Error::ComponentCount { count: components, most: MAX_COMPONENTS });
        }
        let valid = |factor| (1..=4).contains(&factor);
        match self.components().iter().find(|c| !valid(c.across) || !valid(c.down)) {
            Some(component) => Err(Error::SamplingFactors(component.across, component.down)),
            None => Ok(()),
        }
    }
}

/// The fixed fields of a JFIF segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct JfifFields {
    pub(crate) version: [u8; 2],
    pub(crate) unit: u8,
    pub(crate) density: [u16; 2],
}
