//! Tintype's errors as `image`'s. Where there is room, ours is the source of theirs.

use image::error::{
    DecodingError, EncodingError, ImageFormatHint, LimitError, LimitErrorKind, ParameterError,
    ParameterErrorKind, UnsupportedError, UnsupportedErrorKind,
};
use image::{ExtendedColorType, ImageError, ImageFormat, ImageResult};

use crate::picture::Error;
use crate::{jpeg, jxr};

#[derive(Clone, Copy)]
pub(super) enum Codec {
    Jpeg,
    Jxr,
}

impl Codec {
    fn hint(self) -> ImageFormatHint {
        match self {
            Self::Jpeg => ImageFormat::Jpeg.into(),
            Self::Jxr => ImageFormatHint::Name("JPEG XR".into()),
        }
    }

    pub(super) fn decoding(self, error: impl Into<Error>) -> ImageError {
        classify(error.into(), |cause| ImageError::Decoding(DecodingError::new(self.hint(), cause)))
    }

    pub(super) fn encoding(self, error: impl Into<Error>) -> ImageError {
        classify(error.into(), |cause| ImageError::Encoding(EncodingError::new(self.hint(), cause)))
    }

    pub(super) fn unsupported(self, color: ExtendedColorType) -> ImageError {
        let kind = UnsupportedErrorKind::Color(color);
        ImageError::Unsupported(UnsupportedError::from_format_and_kind(self.hint(), kind))
    }
}

/// `image` has errors of its own for its limits. Any other goes to `wrap`.
fn classify(
    error: Error,
    wrap: impl FnOnce(Box<dyn std::error::Error + Send + Sync>) -> ImageError,
) -> ImageError {
    use jpeg::Error::{MemoryLimit, MetadataLimit, OutOfMemory, PixelLimit};
    match error {
        Error::Jpeg(PixelLimit { .. }) | Error::Jxr(jxr::Error::Limit { unit: "pixels", .. }) => {
            over_limit(LimitErrorKind::DimensionError)
        }
        Error::MemoryLimit { .. }
        | Error::OutOfMemory(_)
        | Error::Jpeg(MemoryLimit { .. } | MetadataLimit(_) | OutOfMemory(_))
        | Error::Jxr(jxr::Error::Limit { .. } | jxr::Error::OutOfMemory { .. }) => {
            over_limit(LimitErrorKind::InsufficientMemory)
        }
        Error::Jpeg(cause) => wrap(cause.into()),
        Error::Jxr(cause) => wrap(cause.into()),
        cause => wrap(cause.into()),
    }
}

pub(super) fn over_limit(kind: LimitErrorKind) -> ImageError {
    ImageError::Limits(LimitError::from_kind(kind))
}

/// Refuses a buffer that does not hold exactly the picture. `image`'s own codecs panic.
pub(super) fn check_length(
    buffer: &[u8],
    (width, height): (u32, u32),
    color: ExtendedColorType,
) -> ImageResult<()> {
    let row = (u64::from(width) * u64::from(color.bits_per_pixel())).div_ceil(8);
    let (given, needed) = (buffer.len() as u64, row.saturating_mul(height.into()));
    if given == needed {
        return Ok(());
    }
    let text = format!("the buffer has {given} bytes, and the picture has {needed}");
    Err(ImageError::Parameter(ParameterError::from_kind(ParameterErrorKind::Generic(text))))
}
