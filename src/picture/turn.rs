//! Turning and flipping samples.

use bytemuck::Pod;

use super::colors::Picture;
use super::error::Error;
use super::samples::{Samples, allocate};
use crate::Limits;
use crate::jpeg::Orientation;

/// The columns that are written together, so that the rows they come from stay in the cache.
const STRIP: usize = 64;

impl Picture {
    /// Turns or flips the picture. With the orientation that a file states, that makes it upright.
    pub fn turn(&mut self, orientation: Orientation) -> Result<(), Error> {
        if orientation == Orientation::Upright {
            return Ok(());
        }
        let ([width, height], channels) = (self.size, self.channels());
        let size = if orientation.swaps_sides() { [height, width] } else { [width, height] };
        let turn = Turn { orientation, size: size.map(|side| side as usize), limits: self.limits };
        match &mut self.samples {
            Samples::Bytes(bytes) if channels == 3 => {
                *bytes = turn.apply::<[u8; 3]>(bytes.as_chunks().0, 1)?.into_flattened()
            }
            Samples::Bytes(bytes) if channels == 4 => {
                *bytes = turn.apply::<[u8; 4]>(bytes.as_chunks().0, 1)?.into_flattened()
            }
            Samples::Bytes(bytes) => *bytes = turn.apply(bytes, channels)?,
            Samples::Words(words, _) => *words = turn.apply(words, channels)?,
            Samples::Floats(floats) => *floats = turn.apply(floats, channels)?,
        }
        self.size = size;
        Ok(())
    }
}

struct Turn {
    orientation: Orientation,
    /// That of the result.
    size: [usize; 2],
    limits: Limits,
}

impl Turn {
    /// For pixels of `each` values.
    #[inline(always)]
    fn apply<T: Pod>(&self, source: &[T], each: usize) -> Result<Vec<T>, Error> {
        let ([width, height], [flips_x, flips_y]) = (self.size, self.orientation.flips());
        let steps = if self.orientation.swaps_sides() { [height, 1] } else { [1, width] };
        let mut turned = allocate(&self.limits, source.len(), 1)?;
        for left in (0..width).step_by(STRIP) {
            for (y, row) in turned.chunks_exact_mut(width * each).enumerate() {
                let from_y = if flips_y { height - 1 - y } else { y };
                for (x, pixel) in
                    (left..).zip(row[left * each..].chunks_exact_mut(each).take(STRIP))
                {
                    let from_x = if flips_x { width - 1 - x } else { x };
                    pixel.copy_from_slice(
                        &source[(from_x * steps[0] + from_y * steps[1]) * each..][..each],
                    );
                }
            }
        }
        Ok(turned)
    }
}
