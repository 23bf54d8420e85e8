//! JPEG.

mod annotations;
mod info;
mod marker;
mod metadata;
mod numbers;
mod options;
mod read;
mod rewrite;
mod tables;
mod write;

pub use annotations::read_annotations;
pub use info::describe;
pub use metadata::{embedded, failure, thumbnails};
pub use options::Options;
pub use read::read;
pub use rewrite::{replace_picture, rewrite};
pub use write::write;
