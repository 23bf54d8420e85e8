//! The eight ways to turn and flip a rectangle.

/// One of the eight ways to turn and flip a picture. Turns are clockwise.
///
/// As Exif's orientation, it is what must be done to the stored picture to show it.
///
/// ```
/// use tintype::jpeg::Orientation;
///
/// let stated = Orientation::from_exif(6).unwrap();
/// assert_eq!(stated, Orientation::Rotate90);
/// assert_eq!(stated.then(Orientation::FlipHorizontal), Orientation::Transpose);
/// assert_eq!(stated.inverse().to_exif(), 8);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Orientation {
    /// No change.
    #[default]
    Upright = 1,
    /// Left and right change places.
    FlipHorizontal,
    /// A half turn.
    Rotate180,
    /// Top and bottom change places.
    FlipVertical,
    /// A flip over the diagonal that starts at the top left.
    Transpose,
    /// A quarter turn to the right.
    Rotate90,
    /// A flip over the diagonal that starts at the top right.
    Transverse,
    /// A quarter turn to the left.
    Rotate270,
}

use Orientation::*;

impl Orientation {
    /// All eight, in the order of Exif's numbers.
    pub const ALL: [Self; 8] = [
        Upright,
        FlipHorizontal,
        Rotate180,
        FlipVertical,
        Transpose,
        Rotate90,
        Transverse,
        Rotate270,
    ];

    /// The orientation that has this number in Exif and TIFF, from 1 to 8.
    pub fn from_exif(number: u8) -> Option<Self> {
        Self::ALL.get(usize::from(number).checked_sub(1)?).copied()
    }

    /// Its number in Exif and TIFF.
    pub fn to_exif(self) -> u8 {
        self as u8
    }

    /// Whether width and height change places.
    pub fn swaps_sides(self) -> bool {
        matches!(self, Transpose | Rotate90 | Transverse | Rotate270)
    }

    /// Each of the eight is a transposition, if it swaps sides, and then these flips of x and of y.
    pub(crate) fn flips(self) -> [bool; 2] {
        [
            matches!(self, FlipHorizontal | Rotate180 | Rotate90 | Transverse),
            matches!(self, FlipVertical | Rotate180 | Rotate270 | Transverse),
        ]
    }

    /// The one that does `self` first and `next` after it.
    #[must_use]
    pub fn then(self, next: Self) -> Self {
        let ([x, y], [next_x, next_y]) = (self.flips(), next.flips());
        let [x, y] = if next.swaps_sides() { [y, x] } else { [x, y] };
        let both = (self.swaps_sides() != next.swaps_sides(), [x != next_x, y != next_y]);
        Self::ALL.into_iter().find(|it| (it.swaps_sides(), it.flips()) == both).unwrap_or_default()
    }

    /// The one that undoes it.
    #[must_use]
    pub fn inverse(self) -> Self {
        match self {
            Rotate90 => Rotate270,
            Rotate270 => Rotate90,
            own_inverse => own_inverse,
        }
    }
}
