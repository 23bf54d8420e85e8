//! The choices in an edit.

use crate::Region;
use crate::jpeg::Orientation;

/// What to do to a [`Photo`](super::Photo). The defaults change nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EditOptions {
    /// First turn the picture as Exif's orientation says, which then says upright.
    pub auto_orient: bool,
    /// Turn or flip the pixels. The picture that a viewer shows turns in the same way.
    pub turn: Orientation,
    /// The part of the turned pixels to keep, as in [`TransformOptions`](crate::jpeg::TransformOptions).
    pub crop: Option<Region>,
    /// Cut off an edge of part blocks that cannot be turned. Without this, such a picture is turned
    /// by Exif's orientation alone; with `auto_orient` or `crop` that is not enough, and it is
    /// [`Error::PartBlocks`](crate::jpeg::Error::PartBlocks).
    pub trim: bool,
    /// Make the best Huffman tables, even if the picture stays as it is.
    pub optimize: bool,
    /// Write a progressive picture, or a sequential one. By default it stays what it is.
    pub progressive: Option<bool>,
    /// The MCUs between restart markers. A picture that is coded again has none by default.
    pub restart_interval: u16,
    /// Remove the coordinates of where the photograph was taken, from every part of the file.
    pub strip_position: bool,
    /// Remove the position and all other metadata, but for what decides how the picture looks.
    pub strip_metadata: bool,
    /// Remove a motion photo's video.
    pub strip_video: bool,
    /// Edit what there is of a damaged picture. By default it is
    /// [`Error::Stopped`](crate::jpeg::Error::Stopped).
    pub salvage: bool,
}
