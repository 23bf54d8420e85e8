//! The resampling of Adobe Technical Note 5116: Table 1 (Blend and Chop) and Table 2.

use super::{Sample, Tier};

/// Along one axis, a group of `pixels` has `samples`, in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ratio {
    pub(crate) pixels: usize,
    samples: usize,
}

/// Calls `$kernel::<T, PIXELS, SAMPLES>`, compiled for the tier.
macro_rules! by_ratio {
    ($tier:expr, $ratio:expr, $kernel:ident($($argument:expr),*)) => {
        $tier.compile_for(
            #[inline(always)]
            || match ($ratio.pixels, $ratio.samples) {
                (2, _) => $kernel::<T, 2, 1>($($argument),*),
                (3, 1) => $kernel::<T, 3, 1>($($argument),*),
                (3, _) => $kernel::<T, 3, 2>($($argument),*),
                (4, 1) => $kernel::<T, 4, 1>($($argument),*),
                (4, _) => $kernel::<T, 4, 3>($($argument),*),
                _ => $kernel::<T, 1, 1>($($argument),*),
            },
        )
    };
}

impl Ratio {
    /// From the largest sampling factor and a component's own.
    pub(crate) const fn new(most: usize, own: usize) -> Self {
        match most % own {
            0 => Self { pixels: most / own, samples: 1 },
            _ => Self { pixels: most, samples: own },
        }
    }

    /// The first pixel of a sample's group, and each pixel's weight in quarters, for Blend.
    #[inline(always)]
    pub(crate) const fn blended(self, sample: usize) -> (usize, [u16; 4]) {
        let weights = match (self.pixels, self.samples, sample % self.samples) {
            (2, ..) => [2, 2, 0, 0],
            (3, 1, _) => [1, 2, 1, 0],
            (3, _, 0) => [3, 1, 0, 0],
            (3, ..) => [0, 1, 3, 0],
            (4, 1, _) => [1, 1, 1, 1],
            (4, _, 1) => [0, 2, 2, 0],
            (4, _, 2) => [0, 0, 0, 4],
            _ => [4, 0, 0, 0],
        };
        (sample / self.samples * self.pixels, weights)
    }

    /// The pixel that Chop takes for a sample.
    #[inline(always)]
    pub(crate) const fn chopped(self, sample: usize) -> usize {
        let in_group = match (self.pixels, self.samples, sample % self.samples) {
            (3 | 4, 1, _) | (4, _, 1) => 1,
            (3, _, 1) => 2,
            (4, _, 2) => 3,
            _ => 0,
        };
        sample / self.samples * self.pixels + in_group
    }

    /// Whether Chop takes this pixel.
    pub(crate) fn keeps(self, pixel: usize) -> bool {
        (0..self.samples).any(|sample| self.chopped(sample) == pixel % self.pixels)
    }

    /// The sample that a pixel repeats.
    #[inline(always)]
    pub(crate) const fn repeated(self, pixel: usize) -> usize {
        let in_group = match (self.pixels, self.samples, pixel % self.pixels) {
            (3, 2, 2) | (4, 3, 1 | 2) => 1,
            (4, 3, 3) => 2,
            _ => 0,
        };
        pixel / self.pixels * self.samples + in_group
    }
}

/// Gives at least `count` samples by Chop.
pub(crate) fn chop<T: Sample>(tier: Tier, ratio: Ratio, row: &[T], out: &mut [T], count: usize) {
    #[inline(always)]
    fn by<T: Copy, const PIXELS: usize, const SAMPLES: usize>(
        row: &[T],
        out: &mut [T],
        count: usize,
    ) {
        let groups = &mut out.as_chunks_mut::<SAMPLES>().0[..count.div_ceil(SAMPLES)];
        for (samples, pixels) in groups.iter_mut().zip(row.as_chunks::<PIXELS>().0) {
            for (index, sample) in samples.iter_mut().enumerate() {
                *sample = pixels[Ratio::new(PIXELS, SAMPLES).chopped(index)];
            }
        }
    }
    by_ratio!(tier, ratio, by(row, out, count));
}

/// Gives at least `count` samples by Blend, from `rows` that have `weights` in quarters. Both axes
/// keep their full precision, and the result is rounded once.
pub(crate) fn blend<T: Sample>(
    tier: Tier,
    ratio: Ratio,
    rows: [&[T]; 4],
    weights: [u16; 4],
    out: &mut [T],
    count: usize,
) {
    /// The groups that are worked on at a time. Sixteen times a 12-bit sample fits 16 bits.
    const BATCH: usize = 32;
    #[inline(always)]
    fn by<T: Sample, const PIXELS: usize, const SAMPLES: usize>(
        rows: [&[T]; 4],
        weights: [u16; 4],
        out: &mut [T],
        count: usize,
    ) {
        for batch in 0..count.div_ceil(BATCH * SAMPLES) {
            let mut sums = [[8_u16; SAMPLES]; BATCH];
            for (row, weight) in rows.into_iter().zip(weights).filter(|(_, weight)| *weight > 0) {
                let groups =
                    row[batch * BATCH * PIXELS..][..BATCH * PIXELS].as_chunks::<PIXELS>().0;
                for (sums, pixels) in sums.iter_mut().zip(groups) {
                    for (index, sum) in sums.iter_mut().enumerate() {
                        let (_, across) = Ratio::new(PIXELS, SAMPLES).blended(index);
                        let terms = pixels.iter().zip(across);
                        let line: i32 = terms.map(|(it, by)| it.widen() * i32::from(by)).sum();
                        *sum = sum.wrapping_add(weight.wrapping_mul(line as u16));
                    }
                }
            }
            let out = &mut out[batch * BATCH * SAMPLES..][..BATCH * SAMPLES];
            for (sample, sum) in out.iter_mut().zip(sums.as_flattened()) {
                *sample = T::wrap((sum >> 4).into());
            }
        }
    }
    by_ratio!(tier, ratio, by(rows, weights, out, count));
}

/// Gives at least `width` pixels by Table 2. Only 3:2 interpolates, and only across.
pub(crate) fn enlarge<T: Sample>(tier: Tier, ratio: Ratio, row: &[T], out: &mut [T], width: usize) {
    #[inline(always)]
    fn by<T: Sample, const PIXELS: usize, const SAMPLES: usize>(
        row: &[T],
        out: &mut [T],
        width: usize,
    ) {
        let groups = &mut out.as_chunks_mut::<PIXELS>().0[..width.div_ceil(PIXELS)];
        for (pixels, samples) in groups.iter_mut().zip(row.as_chunks::<SAMPLES>().0) {
            for (index, pixel) in pixels.iter_mut().enumerate() {
                *pixel = match (&samples[..], index) {
                    ([left, right], 1) => T::wrap((left.widen() + right.widen() + 1) >> 1),
                    _ => samples[Ratio::new(PIXELS, SAMPLES).repeated(index)],
                };
            }
        }
    }
    by_ratio!(tier, ratio, by(row, out, width));
}
