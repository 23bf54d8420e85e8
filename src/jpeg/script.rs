//! Scan scripts: which coefficients of which components each scan carries.

use super::Error;

/// The most components that one scan interleaves (B.2.3).
pub(crate) const MAX_SCAN_COMPONENTS: usize = 4;

/// The four parameters that end a scan header (B.2.3). A lossless scan holds its predictor in
/// `start` and its point transform in `low_bit`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Band {
    /// Ss: the first coefficient, in zigzag order.
    pub(crate) start: u8,
    /// Se: the last coefficient.
    pub(crate) end: u8,
    /// Ah: the `low_bit` of the band's previous scan, or 0 in its first.
    pub(crate) high_bit: u8,
    /// Al: the lowest bit that this scan carries.
    pub(crate) low_bit: u8,
}

impl Band {
    pub(crate) const SEQUENTIAL: Self = Self::new(0, 63, 0, 0);

    pub(crate) const fn new(start: u8, end: u8, high_bit: u8, low_bit: u8) -> Self {
        Self { start, end, high_bit, low_bit }
    }

    pub(crate) fn is_refinement(self) -> bool {
        self.high_bit != 0
    }

    /// Whether a DCT scan of this band codes DC differences.
    pub(crate) fn has_dc_differences(self) -> bool {
        self.start == 0 && !self.is_refinement()
    }

    pub(crate) fn has_ac(self) -> bool {
        self.end != 0
    }

    /// Whether a lossless scan of `precision` bits may have these parameters (Table B.3).
    pub(crate) fn suits_lossless(self, precision: u8) -> bool {
        (1..=7).contains(&self.start)
            && self.end == 0
            && self.high_bit == 0
            && self.low_bit < precision
    }

    /// Whether a progressive scan of so many `components` may have these parameters (G.1.1.1).
    pub(crate) fn is_progressive(self, components: usize) -> bool {
        let spectrum = match self.start {
            0 => self.end == 0,
            start => (start..64).contains(&self.end) && components == 1,
        };
        spectrum
            && self.low_bit <= 13
            && (!self.is_refinement() || self.high_bit == self.low_bit + 1)
    }

    pub(crate) fn impossible(self) -> Error {
        Error::ScanParameters(self.start, self.end, self.high_bit, self.low_bit)
    }
}

/// One entry of a scan script.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ScanSpec {
    /// Indices into the frame's components; the first `component_count` are used.
    pub(crate) components: [u8; MAX_SCAN_COMPONENTS],
    pub(crate) component_count: u8,
    pub(crate) band: Band,
}

impl ScanSpec {
    /// A scan of `count` neighbouring components.
    pub(crate) fn new(first: u8, count: u8, band: Band) -> Self {
        let components = [0, 1, 2, 3].map(|place| if place < count { first + place } else { 0 });
        Self { components, component_count: count, band }
    }

    /// The frame's index of each component, in the scan's order.
    pub(crate) fn members(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        self.components.into_iter().take(self.component_count.into()).map(usize::from)
    }
}

/// libjpeg's default progression. For YCbCr it spends fewer scans on the chrominance.
pub(crate) fn default_progression(components: u8, ycbcr: bool) -> impl Iterator<Item = ScanSpec> {
    const ALL: Option<u8> = None;
    const FOR_YCBCR: &[(Option<u8>, Band)] = &[
        (ALL, Band::new(0, 0, 0, 1)),
        (Some(0), Band::new(1, 5, 0, 2)),
        (Some(2), Band::new(1, 63, 0, 1)),
        (Some(1), Band::new(1, 63, 0, 1)),
        (Some(0), Band::new(6, 63, 0, 2)),
        (Some(0), Band::new(1, 63, 2, 1)),
        (ALL, Band::new(0, 0, 1, 0)),
        (Some(2), Band::new(1, 63, 1, 0)),
        (Some(1), Band::new(1, 63, 1, 0)),
        (Some(0), Band::new(1, 63, 1, 0)),
    ];
    const FOR_OTHERS: &[(Option<u8>, Band)] = &[
        (ALL, Band::new(0, 0, 0, 1)),
        (ALL, Band::new(1, 5, 0, 2)),
        (ALL, Band::new(6, 63, 0, 2)),
        (ALL, Band::new(1, 63, 2, 1)),
        (ALL, Band::new(0, 0, 1, 0)),
        (ALL, Band::new(1, 63, 1, 0)),
    ];
    let steps = if ycbcr && components == 3 { FOR_YCBCR } else { FOR_OTHERS };
    steps.iter().flat_map(move |&(only, band)| {
        let interleaves = band.start == 0 && usize::from(components) <= MAX_SCAN_COMPONENTS;
        let (firsts, count) = match only {
            Some(component) => (component..component + 1, 1),
            None if interleaves => (0..1, components),
            None => (0..components, 1),
        };
        firsts.map(move |first| ScanSpec::new(first, count, band))
    })
}
