//! Any affine map between two 8-bit colour codings.

use super::Tier;

/// The pixels that are worked on at a time.
const BATCH: usize = 128;

/// Three rows, each with a weight for every input and then an offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine([[f32; 4]; 3]);

impl Affine {
    pub(crate) fn new(matrix: [[f64; 3]; 3], offsets: [f64; 3]) -> Self {
        Self(std::array::from_fn(|row| {
            let [a, b, c] = matrix[row];
            [a, b, c, offsets[row]].map(|weight| weight as f32)
        }))
    }

    /// Maps interleaved pixels in place.
    pub(crate) fn map_pixels(self, tier: Tier, pixels: &mut [u8]) {
        tier.compile_for(
            #[inline(always)]
            || {
                pixels.as_chunks_mut().0.chunks_mut(BATCH).for_each(
                    #[inline(always)]
                    |batch| self.map(batch),
                )
            },
        );
    }

    /// Each step is a loop of its own, over planes, so that it vectorises.
    #[inline(always)]
    fn map(&self, pixels: &mut [[u8; 3]]) {
        // Adding 2^23 leaves the nearest integer in the low bits.
        const ROUNDER: f32 = (1 << 23) as f32;
        let (mut before, mut after) = ([[0; BATCH]; 3], [[0; BATCH]; 3]);
        for (x, pixel) in pixels.iter().enumerate().take(BATCH) {
            [before[0][x], before[1][x], before[2][x]] = *pixel;
        }
        for (plane, [a, b, c, offset]) in after.iter_mut().zip(self.0) {
            for (x, sample) in plane.iter_mut().enumerate() {
                let input = |channel: usize| f32::from(before[channel][x]);
                let sum = a * input(0) + b * input(1) + c * input(2) + offset;
                *sample = (sum.clamp(0.0, 255.0) + ROUNDER).to_bits() as u8;
            }
        }
        for (x, pixel) in pixels.iter_mut().enumerate().take(BATCH) {
            *pixel = [after[0][x], after[1][x], after[2][x]];
        }
    }
}
