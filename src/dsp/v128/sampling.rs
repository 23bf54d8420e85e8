//! Doubling and halving the width of a row.
//!
//! Doubling is a triangle filter: each new sample is 3/4 of the nearest old one and 1/4 of the next, in
//! both directions. The two lines are mixed first, once for each column. A column's neighbours then
//! come from sliding that vector along the next, so nothing is loaded twice.

use fearless_simd::prelude::*;
use fearless_simd::u16x8;

use super::{Octets, Primitives, Words, load_widened};

/// The triangle filter, which goes along two lines and gives sixteen samples at a time.
pub(super) struct Doubler<'a, S: Simd> {
    /// From the second eight samples on. The lines start one sample left of the picture.
    lines: [&'a [[u8; 8]]; 2],
    /// The eight columns before the next.
    before: Words<S>,
}

impl<'a, S: Simd> Doubler<'a, S> {
    /// For `count` steps.
    #[inline(always)]
    pub(super) fn new(simd: S, lines: [&'a [u8]; 2], count: usize) -> Self {
        let [near, far] = each!(line < 2 => &lines[line].as_chunks().0[..count + 1]);
        Self { before: columns(simd, &near[0], &far[0]), lines: [&near[1..], &far[1..]] }
    }

    /// Step `index`, which must be the next: the even samples and the odd ones, in sixteenths.
    #[inline(always)]
    pub(super) fn step(&mut self, index: usize, biases: [i16; 2]) -> [Words<S>; 2] {
        let next = columns(self.before.simd, &self.lines[0][index], &self.lines[1][index]);
        let left = std::mem::replace(&mut self.before, next);
        let own = left.slide::<1>(next) * 3 + biases[0];
        [own + left, own + left.slide::<2>(next) + (biases[1] - biases[0])]
    }
}

#[inline(always)]
fn columns<S: Simd>(simd: S, near: &[u8; 8], far: &[u8; 8]) -> Words<S> {
    load_widened(simd, near) * 3 + load_widened(simd, far)
}

kernel!(
    fn smooth<const BOTH: bool>(simd: S, near: &[u8], far: &[u8], out: &mut [u8], width: usize) {
        let out = &mut out.as_chunks_mut().0[..width.div_ceil(16)];
        let mut doubler = Doubler::new(simd, [near, if BOTH { far } else { near }], out.len());
        for (index, out) in out.iter_mut().enumerate() {
            let [even, odd] = doubler.step(index, if BOTH { [8, 7] } else { [4, 8] });
            (even >> 4 | odd >> 4 << 8).bitcast::<Octets<S>>().store_array(out);
        }
    }
);

kernel!(
    fn halve<const BOTH: bool>(simd: S, upper: &[u8], lower: &[u8], out: &mut [u8], count: usize) {
        let out = &mut out.as_chunks_mut().0[..count.div_ceil(16)];
        let [upper, lower] = [upper, lower].map(|row| &row.as_chunks::<32>().0[..out.len()]);
        let biases = u16x8::simd_from(simd, each!(x < 8 => x as u16 % 2 + u16::from(BOTH)));
        for ((out, upper), lower) in out.iter_mut().zip(upper).zip(lower) {
            let [low, high] = each!(at in [0 16] => {
                let [upper, lower] = [&upper[at..][..16], &lower[at..][..16]];
                let sums = biases + simd.add_neighbours(Octets::from_slice(simd, upper));
                match BOTH {
                    true => (sums + simd.add_neighbours(Octets::from_slice(simd, lower))) >> 2,
                    false => sums >> 1,
                }
            });
            low.relaxed_narrow(high).store_array(out);
        }
    }
);
