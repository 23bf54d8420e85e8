//! JPEG and JPEG XR for the [`image`](::image) crate.
//!
//! After [`register`], `image` opens both formats with Tintype:
//!
//! ```
//! # use tintype::jpeg::{self, PixelFormat};
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("photo.jpg");
//! # std::fs::write(&path, jpeg::encode(&[90; 64 * 48 * 3], 64, 48, PixelFormat::Rgb, 90)?)?;
//! tintype::image::register();
//! let photo = image::open(path)?;
//! assert_eq!((photo.width(), photo.height()), (64, 48));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `image` has no hook for writing. Give a [`JpegEncoder`] or a [`JxrEncoder`] to its
//! `write_with_encoder`.

#![forbid(unsafe_code)]

mod failure;
mod jpeg_decoder;
mod jpeg_encoder;
mod jxr_decoder;
mod jxr_encoder;
mod samples;
mod source;

use std::sync::OnceLock;

use image::hooks::{self, GenericReader};
use image::{ImageDecoder, ImageResult};

pub use jpeg_decoder::JpegDecoder;
pub use jpeg_encoder::JpegEncoder;
pub use jxr_decoder::JxrDecoder;
pub use jxr_encoder::JxrEncoder;

struct Format {
    extensions: &'static [&'static str],
    /// The ways in which a file starts.
    signatures: &'static [&'static [u8]],
    open: for<'a> fn(GenericReader<'a>) -> ImageResult<Box<dyn ImageDecoder + 'a>>,
}

const FORMATS: [Format; 2] = [
    Format {
        extensions: &["jpg", "jpeg", "jpe", "jfif"],
        signatures: &[b"\xFF\xD8\xFF"],
        open: |reader| Ok(Box::new(JpegDecoder::new(reader)?)),
    },
    Format {
        extensions: &["jxr", "wdp", "hdp"],
        signatures: &[b"II\xBC", b"WMPHOTO\0"],
        open: |reader| Ok(Box::new(JxrDecoder::new(reader)?)),
    },
];

/// Makes `image` decode JPEG and JPEG XR with Tintype, in the whole program.
///
/// That holds wherever `image` finds the format out for itself, from the extension or from the
/// content: in `open`, `load_from_memory`, `image_dimensions` and `ImageReader`. A call that names
/// `ImageFormat::Jpeg` always gets `image`'s own decoder.
///
/// It gives false if another crate has already claimed one of the extensions, which then stays
/// with that crate. Further calls change nothing.
///
/// ```
/// use tintype::jxr::{self, EncodeOptions, PixelFormat};
///
/// let gray = PixelFormat::from_name("8bppGray").unwrap();
/// let file = jxr::encode(&[7; 20 * 10], gray, 20, 10, &EncodeOptions::default())?;
/// assert!(tintype::image::register());
/// assert_eq!(image::load_from_memory(&file)?.as_bytes(), [7; 20 * 10]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn register() -> bool {
    static HAS_ALL: OnceLock<bool> = OnceLock::new();
    *HAS_ALL.get_or_init(|| {
        let mut has_all = true;
        for Format { extensions, signatures, open } in FORMATS {
            for extension in extensions {
                has_all &= hooks::register_decoding_hook(extension.into(), Box::new(open));
            }
            for signature in signatures {
                hooks::register_format_detection_hook(extensions[0].into(), signature, None);
            }
        }
        has_all
    })
}
