//! TIFF 6.0 and BigTIFF.

mod color;
mod directory;
mod exif;
mod read;
mod storage;
mod tags;
mod write;

pub use read::read;
pub use write::write;
