//! The forward DCT and quantising, into zigzag order.

use bytemuck::{cast, cast_slice};

use super::common::dct::{Reciprocals, accumulate};
use super::prefetch::Prefetcher;
use super::{Block, DctMethod, Sample, Tier, ZIGZAG, basis, fast_dct, scalar};

/// The forward transform of one component.
#[derive(Clone)]
pub(crate) struct ForwardDct {
    method: DctMethod,
    /// In zigzag order. They include the transform's gain, and are whole numbers.
    divisors: [f32; 64],
    reciprocals: Option<Reciprocals>,
}

impl ForwardDct {
    #[inline(always)]
    pub(crate) fn new<T: Sample>(method: DctMethod, steps: &[u16; 64]) -> Self {
        let natural: [i32; 64] = match method {
            DctMethod::Accurate => steps.map(|step| 8 * i32::from(step)),
            DctMethod::Fast => std::array::from_fn(|k| {
                ((u32::from(steps[k]) * u32::from(fast_dct::GAINS[k]) + 1024) >> 11) as i32
            }),
        };
        let divisors =
            ZIGZAG.map(|index| natural[usize::from(index)]).map(|divisor| divisor.max(1) as f32);
        let signed = method == DctMethod::Accurate;
        let reciprocals = if T::NARROW { Reciprocals::new(&divisors, signed) } else { None };
        Self { method, divisors, reciprocals }
    }

    /// Fills `blocks` from the samples at the start of `plane`, whose rows are `stride` apart.
    pub(crate) fn run<T: Sample>(
        &self,
        tier: Tier,
        plane: &[T],
        stride: usize,
        blocks: &mut [Block],
        ahead: &mut Prefetcher,
    ) {
        match (&self.reciprocals, self.method) {
            (Some(table), DctMethod::Accurate) if T::NARROW => dispatch!(
                tier,
                fdct::accurate(cast_slice(plane), stride, table, blocks, ahead),
                scalar::dct::forward(cast_slice(plane), stride, table, blocks)
            ),
            (Some(table), DctMethod::Fast) if T::NARROW => dispatch!(
                tier,
                fdct::fast(cast_slice(plane), stride, table, blocks, ahead),
                self.portable(tier, plane, stride, blocks)
            ),
            _ => self.portable(tier, plane, stride, blocks),
        }
    }

    /// [`ForwardDct::run`] for two lines of the same length. The widest kernels take so many blocks
    /// at once that the ends of both lines may fit one turn, which matters in a narrow picture.
    pub(crate) fn run_two<T: Sample>(
        &self,
        tier: Tier,
        planes: [&[T]; 2],
        stride: usize,
        [first, second]: [&mut [Block]; 2],
        ahead: &mut Prefetcher,
    ) {
        let table = self.reciprocals.as_ref().filter(|_| self.method == DctMethod::Accurate);
        let len = first.len();
        // Transforms the two ends if each fills at most half of the lanes, and gives what is left.
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        macro_rules! after_ends {
            ($tier:ident, $proof:ident, $table:ident) => {{
                use super::$tier::fdct::{LANES, ends};
                let start = len - len % LANES;
                if (1..=LANES / 2).contains(&(len - start)) {
                    let planes = planes.map(|plane| cast_slice(&plane[8 * start..]));
                    ends(
                        $proof,
                        planes,
                        stride,
                        $table,
                        [&mut first[start..], &mut second[start..]],
                    );
                    start
                } else {
                    len
                }
            }};
        }
        let left = match (tier, table) {
            #[cfg(target_arch = "x86_64")]
            (Tier::Avx512(proof), Some(table)) => after_ends!(avx512, proof, table),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            (Tier::Avx2(proof), Some(table)) => after_ends!(avx2, proof, table),
            _ => len,
        };
        if left > 0 {
            self.run(tier, planes[0], stride, &mut first[..left], ahead);
            self.run(tier, planes[1], stride, &mut second[..left], ahead);
        }
    }

    fn portable<T: Sample>(&self, tier: Tier, plane: &[T], stride: usize, blocks: &mut [Block]) {
        tier.compile_for(
            #[inline(always)]
            || {
                for (index, block) in blocks.iter_mut().enumerate() {
                    let mut samples = [[0; 8]; 8];
                    for (y, row) in samples.iter_mut().enumerate() {
                        let source = &plane[y * stride + index * 8..][..8];
                        *row = std::array::from_fn(|x| source[x].widen() - T::DCT_CENTER);
                    }
                    let natural: [i32; 64] = match (self.method, T::NARROW) {
                        (DctMethod::Accurate, _) => cast(accurate::<T>(&samples)),
                        (DctMethod::Fast, false) => cast(fast(&samples)),
                        (DctMethod::Fast, true) => {
                            let narrow = cast::<_, [i32; 64]>(samples).map(|sample| sample as i16);
                            cast::<_, Block>(fast::<i16>(&cast(narrow))).map(i32::from)
                        }
                    };
                    self.quantize(&natural, block);
                }
            },
        );
    }

    #[inline(always)]
    fn quantize(&self, natural: &[i32; 64], block: &mut Block) {
        /// Adding this rounds a small float to an integer, which the low bits of the sum then hold.
        const ROUNDER: f32 = (3 << 22) as f32;
        let values = ZIGZAG.map(|index| natural[usize::from(index)]);
        for ((quantized, value), divisor) in block.iter_mut().zip(values).zip(&self.divisors) {
            // The quarter sends halves away from zero, and is too small to move anything else.
            let nudged = value as f32 + 0.25_f32.copysign(value as f32);
            *quantized = (nudged / divisor + ROUNDER).to_bits() as i16;
        }
    }
}

/// Along the rows, then down the columns. The result is 8 times the true coefficient.
#[inline(always)]
fn accurate<T: Sample>(samples: &[[i32; 8]; 8]) -> [[i32; 8]; 8] {
    const MATRIX: [[i32; 8]; 8] =
        table!([[i32; 8]; 8], |x| table!([i32; 8], |frequency| basis::weight(8, x, frequency)));
    let kept = if T::NARROW { 2 } else { 1 };
    let mut middle = [[0; 8]; 8];
    for (row, samples) in middle.iter_mut().zip(samples) {
        let mut sums = [1 << (12 - kept); 8];
        for (weights, &sample) in MATRIX.iter().zip(samples) {
            accumulate(&mut sums, weights, sample);
        }
        *row = sums.map(|sum| sum >> (13 - kept));
    }
    let mut result = [[0; 8]; 8];
    for (frequency, row) in result.iter_mut().enumerate() {
        let sign = if frequency % 2 == 0 { 1 } else { -1 };
        let mut sums = [1 << (12 + kept); 8];
        for y in 0..4 {
            let folded: [i32; 8] = std::array::from_fn(|x| middle[y][x] + sign * middle[7 - y][x]);
            accumulate(&mut sums, &folded, MATRIX[y][frequency]);
        }
        *row = sums.map(|sum| sum >> (13 + kept));
    }
    result
}

#[inline(always)]
fn fast<L: fast_dct::Lanes>(samples: &[[L; 8]; 8]) -> [[L; 8]; 8] {
    let transposed = fast_dct::columns_to_rows(&samples.map(fast_dct::forward), fast_dct::forward);
    fast_dct::columns_to_rows(&transposed, |column| column)
}
