//! The named ways of storing chrominance at a lower resolution.

/// How many pixels share one sample of each chrominance component.
///
/// ```
/// use tintype::jpeg::Subsampling;
///
/// assert_eq!(Subsampling::Yuv420.factors(), [2, 2]);
/// assert_eq!(Subsampling::Yuv420.plane_size(1, 641, 480), (321, 240));
/// assert_eq!(Subsampling::Yuv420.packed_len(640, 480), 640 * 480 * 3 / 2);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subsampling {
    /// There is no chrominance.
    Gray,
    /// Every pixel has its own.
    Yuv444,
    /// Two pixels across.
    Yuv422,
    /// Two across and two down.
    Yuv420,
    /// Two down.
    Yuv440,
    /// Four across.
    Yuv411,
    /// Four down.
    Yuv441,
    /// Four across and two down.
    Yuv410,
    /// Two across and four down.
    Yuv2x4,
}

impl Subsampling {
    /// The pixels across and down that share a sample.
    pub fn factors(self) -> [u8; 2] {
        match self {
            Self::Gray | Self::Yuv444 => [1, 1],
            Self::Yuv422 => [2, 1],
            Self::Yuv420 => [2, 2],
            Self::Yuv440 => [1, 2],
            Self::Yuv411 => [4, 1],
            Self::Yuv441 => [1, 4],
            Self::Yuv410 => [4, 2],
            Self::Yuv2x4 => [2, 4],
        }
    }

    /// One for grey, and otherwise three.
    pub fn plane_count(self) -> usize {
        if self == Self::Gray { 1 } else { 3 }
    }

    /// The samples across and down in plane 0 (Y), 1 (Cb) or 2 (Cr) of a picture.
    pub fn plane_size(self, plane: usize, width: u32, height: u32) -> (u32, u32) {
        let [across, down] = self.factors().map(u32::from);
        match plane {
            0 => (width, height),
            _ if plane < self.plane_count() => (width.div_ceil(across), height.div_ceil(down)),
            _ => (0, 0),
        }
    }

    /// The bytes of a picture's 8-bit planes, one after the other without padding.
    pub fn packed_len(self, width: u32, height: u32) -> usize {
        let sizes = (0..3).map(|plane| self.plane_size(plane, width, height));
        sizes.fold(0, |total, (width, height)| {
            (width as usize).saturating_mul(height as usize).saturating_add(total)
        })
    }

    /// The name for a frame's sampling factors. A fourth component must be as fine as the first.
    pub(super) fn of(factors: &[[u8; 2]]) -> Option<Self> {
        use Subsampling::*;
        let (luma, chroma) = match *factors {
            [_] => return Some(Gray),
            [luma, cb, cr] if cb == cr => (luma, cb),
            [luma, cb, cr, black] if cb == cr && black == luma => (luma, cb),
            _ => return None,
        };
        match (luma, chroma) {
            ([2, 2], [1, 2]) => Some(Yuv422),
            ([2, 2], [2, 1]) => Some(Yuv440),
            // Three such components must fit in the ten blocks of an MCU.
            ([across, down], _) if luma == chroma && across * down <= 3 => Some(Yuv444),
            (_, [1, 1]) => [Yuv422, Yuv420, Yuv440, Yuv411, Yuv441, Yuv410, Yuv2x4]
                .into_iter()
                .find(|name| name.factors() == luma),
            _ => None,
        }
    }
}
