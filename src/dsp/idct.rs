//! Dequantising and the inverse DCT, to blocks of any size from 1 to 16 samples.

use bytemuck::{cast, cast_slice_mut};

use super::common::dct::accumulate;
use super::{Block, DctMethod, Sample, Tier, basis, fast_dct, scalar};

/// The inverse transform of one component.
#[derive(Clone)]
pub(crate) struct InverseDct {
    size: usize,
    method: DctMethod,
    /// What each coefficient is multiplied by, for 12-bit samples.
    wide: [i32; 64],
    /// The same for 8-bit samples, whose products wrap at 16 bits.
    narrow: Block,
}

impl InverseDct {
    /// `gain` multiplies every step: 16 gives 12-bit samples from an 8-bit image.
    pub(crate) fn new<T: Sample>(
        size: usize,
        method: DctMethod,
        steps: &[u16; 64],
        gain: i32,
    ) -> Self {
        let method = if size == 8 { method } else { DctMethod::Accurate };
        let mut wide = steps.map(|step| i32::from(step as i16));
        if method == DctMethod::Fast {
            // Two fractional bits remain for 8-bit samples, and thirteen for 12-bit ones.
            let shift = if T::NARROW { 12 } else { 1 };
            for ((factor, &step), gain) in wide.iter_mut().zip(steps).zip(fast_dct::GAINS) {
                *factor = (i32::from(step) * i32::from(gain) + (1 << (shift - 1))) >> shift;
            }
        }
        if gain != 1 {
            wide = wide.map(|factor| factor.wrapping_mul(gain));
        }
        Self { size, method, wide, narrow: wide.map(|factor| factor as i16) }
    }

    /// The samples across and down that a block gives.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    /// Writes `blocks` side by side from the start of `out`, whose rows are `stride` apart.
    pub(crate) fn run<T: Sample>(
        &self,
        tier: Tier,
        blocks: &[Block],
        out: &mut [T],
        stride: usize,
    ) {
        let steps = &self.narrow;
        macro_rules! vector {
            ($($kernel:tt)+) => {
                dispatch!(
                    tier,
                    idct::$($kernel)+(blocks, steps, cast_slice_mut(out), stride),
                    self.portable(tier, blocks, out, stride)
                )
            };
        }
        match (T::NARROW, self.method, self.size) {
            (true, DctMethod::Fast, _) => vector!(fast),
            (true, _, 8) => dispatch!(
                tier,
                idct::full(blocks, steps, cast_slice_mut(out), stride),
                scalar::dct::inverse(blocks, steps, cast_slice_mut(out), stride)
            ),
            (true, _, 4) => vector!(half),
            (true, _, 2) => vector!(quarter),
            _ => self.portable(tier, blocks, out, stride),
        }
    }

    fn portable<T: Sample>(&self, tier: Tier, blocks: &[Block], out: &mut [T], stride: usize) {
        if self.size == 1 {
            for (block, sample) in blocks.iter().zip(out) {
                let rounded = i32::from(block[0]).wrapping_mul(self.wide[0]).wrapping_add(4) >> 3;
                *sample = wrap_and_saturate(rounded);
            }
            return;
        }
        tier.compile_for(
            #[inline(always)]
            || {
                for (index, block) in blocks.iter().enumerate() {
                    let out = &mut out[index * self.size..];
                    match (self.method, self.size) {
                        (DctMethod::Fast, _) => self.fast(block, out, stride),
                        (_, 8) => self.accurate::<T, 8>(8, T::NARROW, block, out, stride),
                        (_, 2 | 4) if T::NARROW => {
                            self.accurate::<T, 8>(self.size, true, block, out, stride)
                        }
                        (_, ..8) => self.accurate::<T, 8>(self.size, false, block, out, stride),
                        _ => self.accurate::<T, 16>(self.size, false, block, out, stride),
                    }
                }
            },
        );
    }

    /// Writes `LANES` samples to each of `size` rows. Those past `size` fall in the next block.
    ///
    /// What overflows does so as in libjpeg-turbo: in 16-bit lanes where that has vector code.
    #[inline(always)]
    fn accurate<T: Sample, const LANES: usize>(
        &self,
        size: usize,
        as_vectors: bool,
        block: &Block,
        out: &mut [T],
        stride: usize,
    ) {
        // The first pass keeps as many fractional bits as 16 bits have room for.
        let kept = if T::NARROW { 2 } else { 1 };
        let first_shift = basis::fraction_bits(size) - kept;
        let last_shift = basis::fraction_bits(size) + kept + 3;
        let mut input = [[0; 8]; 8];
        for (index, value) in input.as_flattened_mut().iter_mut().enumerate() {
            *value = match as_vectors {
                true => block[index].wrapping_mul(self.narrow[index]).into(),
                false => i32::from(block[index]).wrapping_mul(self.wide[index]),
            };
        }
        let mut middle = [[0; 8]; LANES];
        for (y, weights) in basis::HALVES[size - 1].iter().enumerate() {
            let mut halves = [[1 << (first_shift - 1); 8], [0; 8]];
            for frequency in 0..8 {
                accumulate(&mut halves[frequency % 2], &input[frequency], weights[frequency]);
            }
            let descale = |sum: i32| match as_vectors {
                true => (sum >> first_shift).clamp(i16::MIN.into(), i16::MAX.into()),
                false => sum >> first_shift,
            };
            let [even, odd] = halves;
            middle[y] = std::array::from_fn(|x| descale(even[x].wrapping_add(odd[x])));
            middle[size - 1 - y] = std::array::from_fn(|x| descale(even[x].wrapping_sub(odd[x])));
        }
        if !T::NARROW && size == 2 {
            // The range that a 12-bit sample wraps in, with this size's fraction, is past 32 bits.
            for (y, row) in middle[..size].iter().enumerate() {
                for (x, sample) in out[y * stride..][..size].iter_mut().enumerate() {
                    let terms = BY_FREQUENCY[size - 1].iter().zip(row);
                    let sum: i64 = terms
                        .map(|(weights, &value)| i64::from(weights[x]) * i64::from(value))
                        .sum();
                    *sample =
                        wrap_and_saturate(((sum + (1 << (last_shift - 1))) >> last_shift) as i32);
                }
            }
            return;
        }
        for (y, row) in middle[..size].iter().enumerate() {
            let center = if as_vectors { T::DCT_CENTER } else { 0 };
            let mut sums = [(2 * center + 1) << (last_shift - 1); LANES];
            for (weights, &value) in BY_FREQUENCY[size - 1].iter().zip(row) {
                accumulate(&mut sums, weights, value);
            }
            let samples = sums.map(|sum| {
                if as_vectors {
                    T::saturate(sum >> last_shift)
                } else {
                    wrap_and_saturate(sum >> last_shift)
                }
            });
            out[y * stride..][..LANES].copy_from_slice(&samples);
        }
    }

    #[inline(always)]
    fn fast<T: Sample>(&self, block: &Block, out: &mut [T], stride: usize) {
        #[inline(always)]
        fn both_passes<L: fast_dct::Lanes>(input: &[[L; 8]; 8]) -> [[L; 8]; 8] {
            let middle = fast_dct::columns_to_rows(input, fast_dct::inverse);
            fast_dct::columns_to_rows(&middle, fast_dct::inverse)
        }
        let values: [i32; 64] = if T::NARROW {
            let input: Block = std::array::from_fn(|k| block[k].wrapping_mul(self.narrow[k]));
            cast::<_, Block>(both_passes::<i16>(&cast(input))).map(|sum| (sum >> 5).into())
        } else {
            let input: [i32; 64] = std::array::from_fn(|k| {
                ((i64::from(block[k]) * i64::from(self.wide[k])) >> 12) as i32
            });
            cast::<_, [i32; 64]>(both_passes::<i32>(&cast(input))).map(|sum| sum >> 4)
        };
        for (y, row) in values.as_chunks::<8>().0.iter().enumerate() {
            out[y * stride..][..8].copy_from_slice(&row.map(|v| {
                if T::NARROW { T::saturate(v + T::DCT_CENTER) } else { wrap_and_saturate(v) }
            }));
        }
    }
}

/// Undoes the level shift as libjpeg's scalar code does: by a table that repeats every four ranges.
#[inline(always)]
fn wrap_and_saturate<T: Sample>(value: i32) -> T {
    let spare = T::DCT_MAX.leading_zeros() - 2;
    T::saturate((value << spare >> spare) + T::DCT_CENTER)
}

/// Each size's matrix, as `[frequency][sample]`.
static BY_FREQUENCY: [[[i32; 16]; 8]; 16] = table!([[[i32; 16]; 8]; 16], |smaller| {
    table!([[i32; 16]; 8], |frequency| {
        table!([i32; 16], |x| if x <= smaller {
            basis::weight(smaller + 1, x, frequency)
        } else {
            0
        })
    })
});
