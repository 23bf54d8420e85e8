//! A part of a picture.

#![forbid(unsafe_code)]

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    /// The left column.
    pub x: u32,
    /// The top row.
    pub y: u32,
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Region {
    /// Whether it is a part, and not an empty one, of a picture of this size.
    pub(crate) fn is_within(self, width: u32, height: u32) -> bool {
        let fits = |start, len, side: u32| (1..=side.saturating_sub(start)).contains(&len);
        fits(self.x, self.width, width) && fits(self.y, self.height, height)
    }
}
