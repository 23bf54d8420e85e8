//! The choices in a lossless transform.

use crate::Region;
use crate::jpeg::marker::{APP2, COM};
use crate::jpeg::{DecodeOptions, Metadata, Orientation};

/// What to do if a turn would have to move a strip of part blocks.
///
/// A picture is stored in units (MCUs) that are 8 to 32 pixels wide and high. Its right and bottom
/// edges may cut through them, and its left and top edges cannot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PartBlocks {
    /// The strip stays at the right or the bottom, and is not flipped with the rest. That looks
    /// wrong, but the opposite turn undoes it. It is jpegtran's default.
    #[default]
    Leave,
    /// The strip is cut off, unless it is the whole picture: jpegtran's `-trim`.
    Trim,
    /// The transform fails: jpegtran's `-perfect`.
    Refuse,
}

/// Which of a file's application and comment segments to copy, as with jpegtran's `-copy`.
///
/// The JFIF or Adobe segment that the colours need is always written anew.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Keep {
    /// None.
    None,
    /// The comments.
    Comments,
    /// All.
    #[default]
    All,
    /// All but the APP2 segments, which is where the ICC profile is.
    AllButIcc,
    /// The APP2 segments.
    Icc,
}

impl Keep {
    pub(super) fn includes(self, segment: &Metadata) -> bool {
        match self {
            Self::None => false,
            Self::Comments => segment.marker == COM,
            Self::All => true,
            Self::AllButIcc => segment.marker != APP2,
            Self::Icc => segment.marker == APP2,
        }
    }
}

/// How to change a file without decoding it to pixels, and so without loss. The result is
/// jpegtran's, byte for byte.
///
/// The defaults leave the picture as it is, keep all metadata, and write a sequential file with the
/// standard Huffman tables.
///
/// ```
/// use tintype::jpeg::{self, Orientation, PartBlocks, PixelFormat, TransformOptions};
///
/// # let file = jpeg::encode(&[0; 64 * 50 * 3], 64, 50, PixelFormat::Rgb, 75)?;
/// let mut options = TransformOptions::default();
/// options.turn = Orientation::Rotate90;
/// options.part_blocks = PartBlocks::Trim;
/// options.progressive = true;
/// let turned = options.transform(&file)?;
/// assert_eq!((turned.width, turned.height), (48, 64));
/// # Ok::<(), jpeg::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TransformOptions {
    /// The turn or flip. Exif's orientation and thumbnail are not changed with it.
    pub turn: Orientation,
    /// The part of the turned picture to keep. A width or height of 0 reaches to the edge. The
    /// region grows to the left and upwards until its corner is that of an MCU.
    pub crop: Option<Region>,
    /// Let `crop` be wider or higher than a picture that is not turned. In that direction its
    /// corner then says where the picture's whole MCUs go, and the rest is grey.
    pub extend: bool,
    /// Keep only the luminance of a YCbCr picture.
    pub gray: bool,
    /// What to do with an edge that cannot be turned.
    pub part_blocks: PartBlocks,
    /// Write a progressive file, which is usually the smallest that every program reads.
    pub progressive: bool,
    /// Make the Huffman tables from the picture. Progressive and 12-bit files do so anyway.
    pub optimize: bool,
    /// Use arithmetic coding, which is smaller and slower, and which many programs cannot read.
    pub arithmetic: bool,
    /// The MCUs between restart markers; 0 for none.
    pub restart_interval: u16,
    /// The same in rows of MCUs. Unless it is 0, it takes the place of `restart_interval`.
    pub restart_rows: u16,
    /// Which of the file's own segments to copy.
    pub keep: Keep,
    /// Segments to write after those. A new ICC profile goes with [`Keep::AllButIcc`].
    pub metadata: Vec<Metadata>,
    /// How to read the file: its limits, and its rules for damage. What concerns pixels is ignored.
    pub decoding: DecodeOptions,
}
