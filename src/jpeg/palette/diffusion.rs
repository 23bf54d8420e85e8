//! Floyd-Steinberg error diffusion, along alternate directions.

use std::array::from_fn;

use bytemuck::Pod;

use super::{narrow, widen};
use crate::buffer::{self, OutOfMemory};

/// The errors that one row hands down to the next.
#[derive(Default)]
pub(super) struct Diffusion {
    /// Sixteenths of a level, for each sample of a row.
    inherited: Vec<i32>,
    leftward: bool,
}

impl Diffusion {
    /// For a picture with `samples` in each row.
    pub(super) fn new(samples: usize) -> Result<Self, OutOfMemory> {
        Ok(Self { inherited: buffer::zeroed(samples)?, leftward: false })
    }

    /// Maps a row. `choose` takes a pixel and the error that has reached it, and returns an index
    /// and the error that is left.
    pub(super) fn map_row<T: Pod + Into<u16>, const N: usize>(
        &mut self,
        pixels: &[T],
        indices: &mut [T],
        mut choose: impl FnMut([i32; N], [i32; N]) -> (u16, [i32; N]),
    ) {
        let pixels = pixels.as_chunks::<N>().0;
        let below = self.inherited.as_chunks_mut::<N>().0;
        let width = pixels.len().min(indices.len()).min(below.len());
        let mut previous_error = [0; N];
        let mut behind: Option<usize> = None;
        for step in 0..width {
            let x = if self.leftward { width - 1 - step } else { step };
            let arrived = from_fn(|c| (below[x][c] + 7 * previous_error[c] + 8) >> 4);
            let (index, error) = choose(widen(&pixels[x]), arrived);
            indices[x] = narrow(index);
            below[x] = from_fn(|c| previous_error[c] + 5 * error[c]);
            if let Some(behind) = behind {
                below[behind] = from_fn(|c| below[behind][c] + 3 * error[c]);
            }
            (previous_error, behind) = (error, Some(x));
        }
        self.leftward = !self.leftward;
    }
}
