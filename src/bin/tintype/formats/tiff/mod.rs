//! TIFF 6.0 and BigTIFF.

mod color;
mod density;
mod directory;
pub mod exif;
mod fax;
mod jpeg_chunks;
mod pages;
mod read;
mod storage;
mod tags;
mod write;

pub use read::read;
pub use write::write;
