//! Colour quantisation: reduces decoded pixels to indices into a palette, as libjpeg does.
//!
//! Samples and indices are `u8` at 8 bits and `u16` at 12. Samples above the precision's maximum
//! count as the maximum, and a row is as long as the shortest of its buffers.

mod adaptive;
mod diffusion;
mod grid;
mod histogram;
mod median_cut;
mod nearest;
#[cfg(test)]
mod tests;
mod uniform;

use bytemuck::Pod;

use crate::buffer::OutOfMemory;
pub(crate) use adaptive::AdaptiveQuantizer;
pub(crate) use grid::ChannelOrder;
pub(crate) use uniform::UniformQuantizer;

/// How the difference between a pixel and its palette entry is hidden.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dither {
    None,
    Ordered,
    FloydSteinberg,
}

/// Why there is no palette. Each limit is the parameter of libjpeg's message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PaletteError {
    /// `JERR_QUANT_FEW_COLORS`.
    TooFewColors { minimum: i32 },
    /// `JERR_QUANT_MANY_COLORS`.
    TooManyColors { maximum: i32 },
    /// `JERR_QUANT_COMPONENTS`.
    TooManyComponents { maximum: i32 },
    /// `JERR_OUT_OF_MEMORY`.
    OutOfMemory(OutOfMemory),
}

impl From<OutOfMemory> for PaletteError {
    fn from(failure: OutOfMemory) -> Self {
        Self::OutOfMemory(failure)
    }
}

/// The bits in a sample.
#[derive(Clone, Copy)]
struct Precision(u8);

impl Precision {
    fn new(bits: u8) -> Self {
        Self(bits.clamp(8, 12))
    }

    fn max_sample(self) -> i32 {
        (1 << self.0) - 1
    }

    /// An index is stored as a sample, which bounds the size of a palette.
    fn check_color_count(self, count: i32, minimum: i32) -> Result<usize, PaletteError> {
        let maximum = self.max_sample() + 1;
        if count < minimum {
            Err(PaletteError::TooFewColors { minimum })
        } else if count > maximum {
            Err(PaletteError::TooManyColors { maximum })
        } else {
            Ok(count as usize)
        }
    }
}

fn widen<T: Copy + Into<u16>, const N: usize>(pixel: &[T; N]) -> [i32; N] {
    pixel.map(|sample| i32::from(sample.into()))
}

/// `index` as a `u8` or a `u16`.
fn narrow<T: Pod>(index: u16) -> T {
    let mut sample = T::zeroed();
    match bytemuck::bytes_of_mut(&mut sample) {
        [first, second] => [*first, *second] = index.to_ne_bytes(),
        bytes => bytes.fill(index as u8),
    }
    sample
}
