//! What an output format can say.

/// What an output format has a place for.
#[derive(Clone, Copy)]
pub struct Room {
    pub profile: bool,
    pub cmyk: bool,
    pub alpha: bool,
    pub gray_with_alpha: bool,
    pub depth: Depth,
    /// The samples are wanted as they are, whatever they stand for.
    pub is_bare: bool,
}

/// The deepest samples that a format holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    Bytes,
    Words,
    /// Words, and a way to say that they are HDR.
    HdrWords,
    Floats,
}
