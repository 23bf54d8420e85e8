//! Samples as `image` holds them: of one, two or four bytes, in the machine's order.

use bytemuck::cast_slice;
use image::error::LimitErrorKind;
use image::{ColorType, ImageResult};

use super::failure::over_limit;
use crate::jpeg;
use crate::picture::{Error, Picture, Samples};

/// Fills `out`, which has the picture's size, with pixels of `color`, which has its depth.
pub(super) fn write(mut picture: Picture, color: ColorType, out: &mut [u8]) -> Result<(), Error> {
    picture.make_gray_or_rgb()?;
    let pixels = out.len() / usize::from(color.bytes_per_pixel());
    match picture.into_samples() {
        Samples::Bytes(bytes) if bytes.len() != out.len() => {
            return Err(jpeg::Error::BufferSize { actual: out.len(), needed: bytes.len() }.into());
        }
        Samples::Bytes(bytes) => out.copy_from_slice(&bytes),
        Samples::Words(words, white) => {
            let scale = f64::from(u16::MAX) / f64::from(white);
            for (out, word) in out.as_chunks_mut().0.iter_mut().zip(words) {
                *out = ((scale * f64::from(word) + 0.5) as u16).to_ne_bytes();
            }
        }
        Samples::Floats(floats) if 4 * floats.len() == out.len() => {
            out.copy_from_slice(cast_slice(&floats))
        }
        // `image` has no grey floats.
        Samples::Floats(floats) => {
            let outs = out.chunks_exact_mut(color.bytes_per_pixel().into());
            for (out, pixel) in outs.zip(floats.chunks_exact(floats.len() / pixels)) {
                let rgba = [pixel[0], pixel[0], pixel[0], pixel[pixel.len() - 1]];
                out.copy_from_slice(&cast_slice(&rgba)[..out.len()]);
            }
        }
    }
    Ok(())
}

/// Room for `count` items of `size` bytes.
pub(super) fn allocate(count: usize, size: usize) -> ImageResult<Vec<u8>> {
    bytemuck::try_zeroed_vec(count.saturating_mul(size))
        .map_err(|()| over_limit(LimitErrorKind::InsufficientMemory))
}
