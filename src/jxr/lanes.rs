//! Vectors of eight 32-bit lanes, on the active instruction set.
//!
//! Kernels are generic over the instruction set and `#[inline(always)]`. They avoid closures,
//! which would not inherit the target features if left out of line.

use fearless_simd::prelude::*;

pub(super) const LANES: usize = 8;

/// Eight integers, with wrapping arithmetic.
pub(super) type Lanes<S> = fearless_simd::i32x8<S>;

/// Evaluates an expression with `$simd` bound to the token of the active instruction set.
macro_rules! vectorized {
    ($simd:ident => $body:expr) => {
        $crate::dsp::on_tier!($crate::dsp::Tier::active(), $simd => $body)
    };
}
pub(super) use vectorized;

/// Runs `work` as a function of its own, so that a hot loop in it has the registers to itself.
#[inline(never)]
pub(super) fn out_of_line<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// Repeats a statement with `$index` from 0 to below a count. A loop may stay a loop, and then its
/// array of vectors goes through memory.
macro_rules! unrolled {
    ($index:ident < 4 => $body:expr) => { unrolled!($index in [0 1 2 3] => $body) };
    ($index:ident < 8 => $body:expr) => { unrolled!($index in [0 1 2 3 4 5 6 7] => $body) };
    ($index:ident < 16 => $body:expr) => {
        unrolled!($index in [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] => $body)
    };
    ($index:ident in [$($value:literal)+] => $body:expr) => {{
        $({
            let $index: usize = $value;
            $body;
        })+
    }};
}
pub(super) use unrolled;

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, values: &[i32], at: usize) -> Lanes<S> {
    Lanes::from_slice(simd, &values[at..at + LANES])
}

#[inline(always)]
pub(super) fn store<S: Simd>(lanes: Lanes<S>, values: &mut [i32], at: usize) {
    lanes.store_slice(&mut values[at..at + LANES]);
}

/// Negates the lanes of `value` where `sign` is -1, and keeps those where it is 0.
#[inline(always)]
pub(super) fn with_sign<S: Simd>(value: Lanes<S>, sign: Lanes<S>) -> Lanes<S> {
    (value ^ sign) - sign
}

#[inline(always)]
pub(super) fn transpose<S: Simd>(rows: [Lanes<S>; LANES]) -> [Lanes<S>; LANES] {
    shuffle(shuffle(shuffle(rows)))
}

#[inline(always)]
fn shuffle<S: Simd>(rows: [Lanes<S>; LANES]) -> [Lanes<S>; LANES] {
    let (a, b) = rows[0].interleave(rows[4]);
    let (c, d) = rows[1].interleave(rows[5]);
    let (e, f) = rows[2].interleave(rows[6]);
    let (g, h) = rows[3].interleave(rows[7]);
    [a, b, c, d, e, f, g, h]
}

/// A block as two vectors.
#[inline(always)]
pub(super) fn halves<S: Simd>(simd: S, block: &[i32; 2 * LANES]) -> [Lanes<S>; 2] {
    [load(simd, block, 0), load(simd, block, LANES)]
}
