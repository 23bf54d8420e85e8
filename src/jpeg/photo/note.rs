//! What an edit tells its user.

use std::fmt;

use crate::jpeg::{Error, Warning};
use crate::{Region, buffer};

/// Something that follows the first picture of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attachment {
    /// How much brighter each part is on an HDR display: Ultra HDR, ISO 21496-1 or Apple's.
    GainMap,
    /// A smaller copy of the picture.
    Preview,
    /// Another JPEG picture, such as a depth map or the view of the other eye.
    Picture,
    /// A motion photo's video, with whatever its maker puts around it.
    Video,
    /// Anything else.
    Unknown,
}

impl Attachment {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::GainMap => "the HDR gain map",
            Self::Preview => "the MPF preview image",
            Self::Picture => "a further image",
            Self::Video => "the motion photo's video",
            Self::Unknown => "the trailing data after the picture",
        }
    }
}

impl fmt::Display for Attachment {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// What an edit did beyond its options, or could not do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what it means")]
pub enum Note {
    #[error("{0}")]
    Damage(Warning),
    #[error("the picture was whole, but had no EOI marker at its end")]
    EndAdded,
    #[error(
        "a side of {side} pixels is no multiple of {mcu}, so the blocks at its edge cannot turn; \
         the pixels stay, and Exif's orientation turns the whole picture"
    )]
    TurnedByOrientation { side: u32, mcu: u32 },
    #[error(
        "a crop starts at the corner of a block, so it is {}x{}+{}+{} of the turned picture",
        .0.width, .0.height, .0.x, .0.y
    )]
    CropMoved(Region),
    #[error("{0} is encoded anew, because its blocks do not line up with the picture's")]
    Encoded(Attachment),
    #[error("{0} is kept as it is, neither turned nor cropped")]
    Unmoved(Attachment),
    #[error("XMP's regions, panorama or depth data still describe the picture as it was")]
    UnmovedXmp,
    #[error("{0} cannot be read, and is kept as it is")]
    Unreadable(&'static str),
    #[error("a thumbnail is removed: it cannot be made to match the picture")]
    ThumbnailRemoved,
    #[error("{0} is removed: the position cannot be taken out of it")]
    RemovedForPosition(&'static str),
    #[error("{0} is removed")]
    Removed(Attachment),
    #[error("{0} is kept, without any position that was found in it")]
    Kept(Attachment),
}

/// Each note once.
#[derive(Default)]
pub(super) struct Notes(pub(super) Vec<Note>);

impl Notes {
    pub(super) fn add(&mut self, note: Note) -> Result<(), Error> {
        // A file of many damaged pictures has nothing more to tell after these.
        if self.0.len() < 64 && !self.0.contains(&note) {
            buffer::push(&mut self.0, note)?;
        }
        Ok(())
    }
}
