//! JPEG.

mod annotations;
mod info;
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

const SOS: u8 = 0xDA;
const DNL: u8 = 0xDC;
const DRI: u8 = 0xDD;
const APP14: u8 = 0xEE;
const COM: u8 = 0xFE;
