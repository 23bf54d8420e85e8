//! Any affine map between two 8-bit colour codings.

use super::Tier;

/// The pixels that are worked on at a time.
const BATCH: usize = 128;

/// Three rows, each with a weight for every input and then an offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine([[f64; 4]; 3]);

impl Affine {
    pub(crate) fn new(matrix: [[f64; 3]; 3], offsets: [f64; 3]) -> Self {
        Self(std::array::from_fn(|row| {
            let [a, b, c] = matrix[row];
            [a, b, c, offsets[row]]
        }))
    }

    /// Whether the two differ by no more than single precision would explain.
    pub(crate) fn is_near(&self, other: &Self) -> bool {
        self.0.as_flattened().iter().zip(other.0.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-7)
    }

    /// Maps one pixel, and neither rounds nor clips it.
    pub(crate) fn map_exactly(&self, [x, y, z]: [f64; 3]) -> [f64; 3] {
        self.0.map(|[a, b, c, offset]| a * x + b * y + c * z + offset)
    }

    /// Maps interleaved pixels in place. Halves are rounded up, as in clause 7 of T.871.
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
        // Adding 2^52 leaves the nearest integer in the low bits.
        const ROUNDER: f64 = (1_u64 << 52) as f64;
        // It lifts a half over the error of the arithmetic. Weights of up to seven decimals give no
        // other sum that near to a half.
        const TIE_BREAKER: f64 = 1e-9;
        let (mut before, mut after) = ([[0; BATCH]; 3], [[0; BATCH]; 3]);
        for (x, pixel) in pixels.iter().enumerate().take(BATCH) {
            [before[0][x], before[1][x], before[2][x]] = *pixel;
        }
        for (plane, [a, b, c, offset]) in after.iter_mut().zip(self.0) {
            for (x, sample) in plane.iter_mut().enumerate() {
                let input = |channel: usize| f64::from(before[channel][x]);
                let sum = a * input(0) + b * input(1) + c * input(2) + (offset + TIE_BREAKER);
                *sample = (sum.clamp(0.0, 255.0) + ROUNDER).to_bits() as u8;
            }
        }
        for (x, pixel) in pixels.iter_mut().enumerate().take(BATCH) {
            *pixel = [after[0][x], after[1][x], after[2][x]];
        }
    }
}
