//! TIFF 6.0 and BigTIFF.

mod color;
mod density;
mod directory;
pub mod exif;
mod jpeg_chunks;
mod read;
mod storage;
mod tags;
mod write;

pub use read::read;
pub use write::write;
