//! Checks a kernel at every tier against the scalar one, and on request times it.
//!
//! `make bench-kernels` makes the request. No time can fail a test.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hint::black_box;
use std::time::Instant;

use crate::dsp::{Block, Sample, Tier};

/// A kernel is timed on so many inputs, in so many turns of so many calls.
const INPUTS: u8 = 12;
const TURNS: usize = 20;
const CALLS: usize = 4;

/// The input of a case, and its stopwatch.
pub(super) struct Dice {
    state: u64,
    /// While timing: for each kernel, its nanoseconds and the units of work that it did in them.
    times: Option<BTreeMap<String, (f64, usize)>>,
}

impl Dice {
    fn new(seed: u8, is_timing: bool) -> Self {
        Self { state: seed.into(), times: is_timing.then(BTreeMap::new) }
    }

    /// SplitMix64. A crate's generator is built unoptimised for tests, and took most of their time.
    pub(super) fn word(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mix = |word: u64, shift: u32, factor: u64| (word ^ word >> shift).wrapping_mul(factor);
        mix(mix(mix(self.state, 30, 0xBF58_476D_1CE4_E5B9), 27, 0x94D0_49BB_1331_11EB), 31, 1)
    }

    /// From 1 to `most`. While timing it is `usual`, which is enough to hide the cost of a call.
    pub(super) fn size(&mut self, most: usize, usual: usize) -> usize {
        if self.times.is_some() { usual } else { 1 + self.below(most) }
    }

    /// Runs a kernel, which does `units` of the work that its `name` ends with.
    pub(super) fn run<R>(&mut self, name: &str, units: usize, mut kernel: impl FnMut() -> R) -> R {
        if let Some(times) = &mut self.times {
            // The best of many short turns survives a busy machine.
            let turn = |_| {
                let start = Instant::now();
                (0..CALLS).for_each(|_| drop(black_box(black_box(&mut kernel)())));
                start.elapsed().as_secs_f64() * 1e9
            };
            let total = times.entry(name.into()).or_default();
            *total =
                (total.0 + (0..TURNS).map(turn).fold(f64::MAX, f64::min), total.1 + CALLS * units);
        }
        kernel()
    }

    pub(super) fn below(&mut self, limit: usize) -> usize {
        self.word() as usize % limit
    }

    /// Noise, or only the two extremes, which drive sums to their limits.
    pub(super) fn samples<T: Sample>(&mut self, count: usize) -> Vec<T> {
        let extreme = self.below(3) == 0;
        let mut draw = || {
            if extreme {
                self.below(2) as i32 * T::DCT_MAX
            } else {
                self.word() as i32 & T::DCT_MAX
            }
        };
        (0..count).map(|_| T::wrap(draw())).collect()
    }

    /// From nearly empty to dense, and from tiny values to those that overflow.
    pub(super) fn blocks(&mut self, count: usize) -> Vec<Block> {
        if self.times.is_some() {
            // As in a photograph: small values, and ever fewer at higher frequencies.
            let mut draw = |at: usize| match self.below(1 + (at / 8 + at % 8).pow(2) / 2) {
                0 => self.below(17) as i16 - 8,
                _ => 0,
            };
            return (0..count).map(|_| std::array::from_fn(&mut draw)).collect();
        }
        let (sparseness, shift) = (1 + self.below(12), self.below(16));
        let mut draw = |_| {
            if self.below(sparseness) == 0 { self.word() as i16 >> shift } else { 0 }
        };
        (0..count).map(|_| std::array::from_fn(&mut draw)).collect()
    }

    /// Blocks whose coefficients stop at some row and column, which the inverse DCTs have short ways for.
    pub(super) fn confined_blocks(&mut self, count: usize) -> Vec<Block> {
        let (mut blocks, mut side) = (self.blocks(count), 8);
        for block in &mut blocks {
            if self.below(3) == 0 {
                side = [1, 1, 2, 4, 4, 5, 8][self.below(7)];
            }
            let stray = self.below(256);
            for at in (0..64).filter(|&at| (at % 8 >= side || at / 8 >= side) && at != stray) {
                block[at] = 0;
            }
        }
        blocks
    }

    pub(super) fn steps(&mut self) -> [u16; 64] {
        let (least, spread) = match self.times {
            Some(_) => (5, 16),
            None => (1, [1, 8, 255, 32767][self.below(4)]),
        };
        std::array::from_fn(|_| least + self.below(spread) as u16)
    }
}

/// Runs `case` on the same random input at each tier, many times over.
pub(super) fn same_at_every_tier<R: PartialEq + Debug>(case: impl Fn(Tier, &mut Dice) -> R) {
    for seed in 0..=255 {
        let run = |tier| case(tier, &mut Dice::new(seed, false));
        let expected = run(Tier::Scalar);
        for tier in Tier::available().skip(1) {
            assert_eq!(run(tier), expected, "{} with seed {seed}", tier.name());
        }
    }
    if std::env::var_os("TINTYPE_TIME_KERNELS").is_some() {
        print_times(|tier, dice| drop(case(tier, dice)));
    }
}

/// Prints a line for each kernel that `case` runs, with each tier's nanoseconds for a unit of work.
fn print_times(case: impl Fn(Tier, &mut Dice)) {
    let mut lines = BTreeMap::<String, String>::new();
    for tier in Tier::available() {
        let mut dice = Dice::new(0, true);
        (0..INPUTS).for_each(|_| case(tier, &mut dice));
        for (name, (time, units)) in dice.times.into_iter().flatten() {
            *lines.entry(name).or_default() +=
                &format!("  {} {:8.3}", tier.name(), time / units as f64);
        }
    }
    lines.iter().for_each(|(name, times)| print!("\n{name:<50}{times} "));
}
