//! A JPEG file as a whole: its picture, its metadata, and what phones and cameras put after them.
//!
//! [`Photo::edit`] changes the picture without loss, and keeps all the rest true to it.
//!
//! ```
//! use tintype::Limits;
//! use tintype::jpeg::photo::{EditOptions, Photo};
//! use tintype::jpeg::{self, Header, Orientation, PixelFormat};
//!
//! # let file = jpeg::encode(&[0; 32 * 16], 32, 16, PixelFormat::Gray, 75)?;
//! let mut options = EditOptions::default();
//! (options.turn, options.strip_position) = (Orientation::Rotate90, true);
//! let edited = Photo::read(&file, &Limits::default())?.edit(&options)?;
//! assert_eq!(Header::read(&edited.file)?.width, 16);
//! assert!(edited.notes.is_empty());
//! # Ok::<(), jpeg::Error>(())
//! ```

mod assemble;
mod directory;
mod edit;
mod essentials;
mod follow;
mod image;
mod note;
mod options;
mod parts;
mod position;
mod restate;
mod thumbnails;
mod view;

pub use edit::Edited;
pub use note::{Attachment, Note};
pub use options::EditOptions;
pub use parts::Photo;
