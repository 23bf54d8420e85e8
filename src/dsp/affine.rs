//! Any affine map between two 8-bit colour codings.

use super::Tier;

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
                for pixel in pixels.as_chunks_mut::<3>().0 {
                    *pixel = self.map(*pixel);
                }
            },
        );
    }

    #[inline(always)]
    fn map(&self, pixel: [u8; 3]) -> [u8; 3] {
        [weigh(self.0[0], pixel), weigh(self.0[1], pixel), weigh(self.0[2], pixel)]
    }
}

#[inline(always)]
fn weigh(row: [f32; 4], [a, b, c]: [u8; 3]) -> u8 {
    // Adding 2^23 leaves the nearest integer in the low bits, which vectorises where a cast does not.
    const ROUNDER: f32 = (1 << 23) as f32;
    let sum = row[0] * f32::from(a) + row[1] * f32::from(b) + row[2] * f32::from(c) + row[3];
    (sum.clamp(0.0, 255.0) + ROUNDER).to_bits() as u8
}
