//! The accurate 8-point transforms of 8-bit samples, in twelve products for each line.
//!
//! This is the factoring of Loeffler, Ligtenberg and Moschytz. It only rearranges the sums of
//! [`basis`](crate::dsp::basis), and its factors are differences of the weights there.

use std::array::from_fn;
use std::num::Wrapping;

use bytemuck::cast;

use crate::dsp::basis::weight;
use crate::dsp::common::dct::{Reciprocals, flat_sample};
use crate::dsp::vector::{rows, rows_mut};
use crate::dsp::{Block, ZIGZAG};

/// Partial sums may overflow. Whole ones do not.
type Sum = Wrapping<i32>;

/// Both small matrices are symmetric, so they serve both directions.
const EVEN: [[i32; 2]; 2] = table!([[i32; 2]; 2], |x| [weight(8, x, 2), weight(8, x, 6)]);
const ODD: [[i32; 4]; 4] = table!([[i32; 4]; 4], |x| table!([i32; 4], |k| weight(8, x, 2 * k + 1)));

#[inline(always)]
fn even_part(a: Sum, b: Sum) -> [Sum; 2] {
    let shared = (a + b) * Wrapping(EVEN[0][1]);
    [shared + a * Wrapping(EVEN[0][0] - EVEN[0][1]), shared + b * Wrapping(EVEN[1][1] - EVEN[0][1])]
}

/// One product has all four inputs, four have two of them, and four have one.
#[inline(always)]
fn odd_part(inputs: [Sum; 4]) -> [Sum; 4] {
    const ALL: i32 = ODD[0][1];
    let two = |a: usize, b: usize| (inputs[a] + inputs[b]) * Wrapping(ODD[a][b] - ALL);
    let one = |a: usize| inputs[a] * Wrapping(ODD[a][a] - ODD[a][a ^ 2] - ODD[a][a ^ 3] + ALL);
    let all = ((inputs[0] + inputs[2]) + (inputs[1] + inputs[3])) * Wrapping(ALL);
    let (outer, inner, even, odd) = (two(0, 3), two(1, 2), all + two(0, 2), all + two(1, 3));
    [one(0) + outer + even, one(1) + inner + odd, one(2) + inner + even, one(3) + outer + odd]
}

/// The samples of `USED` frequencies, shifted right. They are raised by half of the range of `BITS`
/// bits, and then limited to it.
#[inline(always)]
fn samples<const USED: usize, const BITS: u32>(get: impl Fn(usize) -> i16, shift: u32) -> [i32; 8] {
    let f = |k: usize| Wrapping(if k < USED { get(k).into() } else { 0 });
    let start = (f(0) << 13) + Wrapping(((1 << BITS) + 1) << (shift - 1));
    let outer = [start + (f(4) << 13), start - (f(4) << 13)];
    let (inner, odd) = match USED {
        8 => (even_part(f(2), f(6)), odd_part([f(1), f(3), f(5), f(7)])),
        _ => (
            from_fn(|x| f(2) * Wrapping(EVEN[x][0])),
            from_fn(|x| f(1) * Wrapping(ODD[x][0]) + f(3) * Wrapping(ODD[x][1])),
        ),
    };
    let even = [outer[0] + inner[0], outer[1] + inner[1], outer[1] - inner[1], outer[0] - inner[0]];
    let mut values = [0; 8];
    for x in 0..4 {
        (values[x], values[7 - x]) = ((even[x] + odd[x]).0 >> shift, (even[x] - odd[x]).0 >> shift);
    }
    // One test serves the line, as few values need limiting.
    if values.iter().fold(0, |all, value| all | value) >> BITS != 0 {
        for value in &mut values {
            *value = (*value).clamp(0, (1 << BITS) - 1);
        }
    }
    values
}

/// Transforms a block that has nothing past `USED` rows and columns. `varies` is zero for each
/// column that has only its first coefficient.
#[inline(always)]
fn inverse_block<const USED: usize>(
    (block, steps): (&Block, &Block),
    varies: [i16; 8],
    out: &mut [&mut [[u8; 8]]; 8],
    index: usize,
) {
    let mut middle = [[0; USED]; 8];
    for x in 0..USED {
        let get = |y: usize| block[8 * y + x].wrapping_mul(steps[8 * y + x]);
        if varies[x] == 0 {
            let value = get(0).saturating_mul(4);
            middle.iter_mut().for_each(|row| row[x] = value);
        } else {
            for (row, value) in middle.iter_mut().zip(samples::<USED, 16>(get, 11)) {
                row[x] = value as i16 ^ i16::MIN;
            }
        }
    }
    for (row, out) in middle.iter().zip(out) {
        for (sample, value) in out[index].iter_mut().zip(samples::<USED, 8>(|x| row[x], 18)) {
            *sample = value as u8;
        }
    }
}

#[inline(never)]
pub(in crate::dsp) fn inverse(blocks: &[Block], steps: &Block, out: &mut [u8], stride: usize) {
    let mut out = rows_mut::<8, 8>(out, stride, blocks.len());
    for (index, block) in blocks.iter().enumerate() {
        let rows: [u128; 8] = cast(*block);
        let lower = rows[4] | rows[5] | rows[6] | rows[7];
        let varies = rows[1] | rows[2] | rows[3] | lower;
        let [_, right]: [u64; 2] = cast(rows[0] | varies);
        if right != 0 || lower != 0 {
            inverse_block::<8>((block, steps), cast(varies), &mut out, index);
        } else if varies != 0 || block[1] | block[2] | block[3] != 0 {
            inverse_block::<4>((block, steps), cast(varies), &mut out, index);
        } else {
            let sample = flat_sample(block, steps);
            out.iter_mut().for_each(|row| row[index] = [sample; 8]);
        }
    }
}

/// The frequencies of a line, shifted right.
#[inline(always)]
fn frequencies(get: impl Fn(usize) -> i32, shift: u32) -> [i32; 8] {
    let sums: [Sum; 4] = from_fn(|x| Wrapping(get(x) + get(7 - x)));
    let [f1, f3, f5, f7] = odd_part(from_fn(|x| Wrapping(get(x) - get(7 - x))));
    let [f2, f6] = even_part(sums[0] - sums[3], sums[1] - sums[2]);
    let (outer, inner) = (sums[0] + sums[3], sums[1] + sums[2]);
    let round = |sum: Sum| sum.0.wrapping_add(1 << (shift - 1)) >> shift;
    // Frequencies 0 and 4 have the weight 2^13.
    let plain = |sum: Sum| if shift < 13 { sum.0 << 2 } else { (sum.0 + 2) >> 2 };
    let (f0, f4) = (plain(outer + inner), plain(outer - inner));
    [f0, round(f1), round(f2), round(f3), f4, round(f5), round(f6), round(f7)]
}

#[inline(never)]
pub(in crate::dsp) fn forward(plane: &[u8], stride: usize, table: &Reciprocals, out: &mut [Block]) {
    let (plane, mut values) = (rows::<8, 8>(plane, stride, out.len()), [[0; 8]; 8]);
    for (index, block) in out.iter_mut().enumerate() {
        for (row, samples) in values.iter_mut().zip(plane) {
            *row = frequencies(|x| samples[index][x].into(), 11);
        }
        for x in 0..8 {
            let column = frequencies(|y| values[y][x], 15);
            values.iter_mut().zip(column).for_each(|(row, value)| row[x] = value);
        }
        // Centring the samples would have changed only this.
        values[0][0] -= 64 * 128;
        for (k, quantized) in block.iter_mut().enumerate() {
            let value = values.as_flattened()[usize::from(ZIGZAG[k] % 64)];
            let scaled = (value * i32::from(table.reciprocal[k] as i16)) >> 16;
            *quantized = ((scaled * i32::from(table.scale[k]) + (1 << 14)) >> 15) as i16;
        }
    }
}
