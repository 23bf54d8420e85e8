//! The lifting steps of the core transform and the overlap filters (9.9.7, 9.9.8, D.4, D.5).
//! Each lane works on a block of its own.

use fearless_simd::prelude::*;

use crate::jxr::lanes::Lanes;

/// A 4x4 area, in raster order.
pub(super) type Area<S> = [Lanes<S>; 16];

/// Replaces some entries of an array by what a function makes of them.
macro_rules! lift {
    ($array:ident[$($index:expr),+] with $function:ident $(, $argument:expr)*) => {
        [$($array[$index]),+] = $function([$($array[$index]),+] $(, $argument)*)
    };
}

/// Applies a function to the four quadruples that lie symmetrically about an area's centre.
macro_rules! lift_mirrored {
    ($area:ident with $function:ident $(, $argument:expr)*) => {
        lift!($area[0, 3, 12, 15] with $function $(, $argument)*);
        lift!($area[1, 2, 13, 14] with $function $(, $argument)*);
        lift!($area[4, 7, 8, 11] with $function $(, $argument)*);
        lift!($area[5, 6, 9, 10] with $function $(, $argument)*);
    };
}

/// Where each coefficient of a `Block` lies in the area: Table 164 after transposition.
pub(super) const PLACES: [usize; 16] = [0, 2, 1, 7, 8, 15, 12, 11, 4, 3, 5, 6, 13, 14, 9, 10];

/// `(3 * value + rounding) >> shift`.
#[inline(always)]
fn thrice<S: Simd>(value: Lanes<S>, rounding: i32, shift: u32) -> Lanes<S> {
    (value + value + value + rounding) >> shift
}

#[inline(always)]
fn half_up<S: Simd>(value: Lanes<S>) -> Lanes<S> {
    (value + 1) >> 1
}

/// T2x2h, which is its own inverse.
#[inline(always)]
fn hadamard<S: Simd>([a, b, c, d]: [Lanes<S>; 4], rounding: i32) -> [Lanes<S>; 4] {
    let (sum, difference) = (a + d, b - c);
    let middle = (sum - difference + rounding) >> 1;
    let (c, d) = (middle - d, middle - c);
    [sum - d, difference + c, c, d]
}

/// TOdd.
#[inline(always)]
fn odd<S: Simd>([mut a, mut b, mut c, mut d]: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    b -= c;
    a += d;
    c += half_up(b);
    d = half_up(a) - d;
    b -= thrice(a, 4, 3);
    a += thrice(b, 4, 3);
    d -= thrice(c, 4, 3);
    c += thrice(d, 4, 3);
    d += b >> 1;
    c -= half_up(a);
    [a + c, b - d, c, d]
}

/// InvTodd.
#[inline(always)]
fn inverse_odd<S: Simd>([mut a, mut b, mut c, mut d]: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    b += d;
    a -= c;
    d -= b >> 1;
    c += half_up(a);
    a -= thrice(b, 4, 3);
    b += thrice(a, 4, 3);
    c -= thrice(d, 4, 3);
    d += thrice(c, 4, 3);
    c -= half_up(b);
    d = half_up(a) - d;
    [a - d, b + c, c, d]
}

/// The roundings that tell the core transform's rotation on both axes from the filters'.
const CORE_ROUNDING: [i32; 2] = [3, 3];
const FILTER_ROUNDING: [i32; 2] = [6, 2];

/// TOddOdd and its three relatives, without their changes of sign.
#[inline(always)]
fn odd_odd<S: Simd>(values: [Lanes<S>; 4], rounding: [i32; 2], forward: bool) -> [Lanes<S>; 4] {
    let [mut a, mut b, mut c, mut d] = values;
    d += a;
    c -= b;
    a -= d >> 1;
    b += c >> 1;
    if forward {
        a += thrice(b, 4, 3);
        b -= thrice(a, rounding[1], 2);
        a += thrice(b, rounding[0], 3);
    } else {
        a -= thrice(b, rounding[0], 3);
        b += thrice(a, rounding[1], 2);
        a -= thrice(b, 4, 3);
    }
    b -= c >> 1;
    a += d >> 1;
    [a, b, c + b, d - a]
}

/// FCT4x4, short of its permutation.
#[inline(always)]
pub(super) fn forward_core<S: Simd>(area: &mut Area<S>) {
    lift_mirrored!(area with hadamard, 0);
    lift!(area[0, 1, 4, 5] with hadamard, 1);
    lift!(area[2, 3, 6, 7] with odd);
    lift!(area[8, 12, 9, 13] with odd);
    (area[11], area[14]) = (-area[11], -area[14]);
    lift!(area[10, 11, 14, 15] with odd_odd, CORE_ROUNDING, true);
}

/// ICT4x4, after its permutation.
#[inline(always)]
pub(super) fn inverse_core<S: Simd>(area: &mut Area<S>) {
    lift!(area[0, 1, 4, 5] with hadamard, 1);
    lift!(area[2, 3, 6, 7] with inverse_odd);
    lift!(area[8, 12, 9, 13] with inverse_odd);
    lift!(area[10, 11, 14, 15] with odd_odd, CORE_ROUNDING, false);
    (area[11], area[14]) = (-area[11], -area[14]);
    lift_mirrored!(area with hadamard, 0);
}

/// FwdRotate and InvRotate.
#[inline(always)]
fn rotate<S: Simd>([a, b]: [Lanes<S>; 2], forward: bool) -> [Lanes<S>; 2] {
    if forward {
        let b = b - half_up(a);
        [a + half_up(b), b]
    } else {
        let a = a - half_up(b);
        [a, b + half_up(a)]
    }
}

/// The rotations of a 4x4 filter.
#[inline(always)]
fn rotate_area<S: Simd>(area: &mut Area<S>, forward: bool) {
    lift!(area[13, 12] with rotate, forward);
    lift!(area[9, 8] with rotate, forward);
    lift!(area[7, 3] with rotate, forward);
    lift!(area[6, 2] with rotate, forward);
    lift!(area[10, 11, 14, 15] with odd_odd, FILTER_ROUNDING, forward);
}

/// FwdScale.
#[inline(always)]
fn scale<S: Simd>([mut a, mut b]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
    b -= thrice(a, 0, 4) + (a >> 7) - (a >> 10);
    a -= thrice(b, 0, 3);
    b = (a >> 1) - b;
    [a - b, b]
}

/// InvScale. HD Photo lacked its two smallest terms.
#[inline(always)]
fn inverse_scale<S: Simd>([mut a, mut b]: [Lanes<S>; 2], legacy: bool) -> [Lanes<S>; 2] {
    a += b;
    b = (a >> 1) - b;
    a += thrice(b, 0, 3);
    b += thrice(a, 0, 4);
    [a, if legacy { b } else { b + (a >> 7) - (a >> 10) }]
}

/// T2x2hEnc, then FwdScale.
#[inline(always)]
fn scaled_hadamard<S: Simd>([a, b, c, d]: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    let (sum, difference) = (a + d, b - c);
    let (c, d) = (((sum - difference) >> 1) - d, c + (difference >> 1));
    let [a, d] = scale([sum - thrice(d, 4, 3), d]);
    [a, difference + c, c, d]
}

/// InvScale, then T2x2hPOST.
#[inline(always)]
fn inverse_scaled_hadamard<S: Simd>([a, b, c, d]: [Lanes<S>; 4], legacy: bool) -> [Lanes<S>; 4] {
    let [a, d] = inverse_scale([a, d], legacy);
    let (sum, difference) = (a + thrice(d, 4, 3), b - c);
    let (c, d) = (d - (difference >> 1), ((sum - difference) >> 1) - c);
    [sum - d, difference + c, c, d]
}

/// OverlapPreFilter4x4.
#[inline(always)]
pub(super) fn prefilter_area<S: Simd>(area: &mut Area<S>) {
    lift_mirrored!(area with scaled_hadamard);
    rotate_area(area, true);
    lift_mirrored!(area with hadamard, 0);
}

/// OverlapPostFilter4x4.
#[inline(always)]
pub(super) fn postfilter_area<S: Simd>(area: &mut Area<S>, legacy: bool) {
    lift_mirrored!(area with hadamard, 0);
    rotate_area(area, false);
    lift_mirrored!(area with inverse_scaled_hadamard, legacy);
}

/// Takes out of an area the checkerboard that HD Photo's inexact scaling leaks from its mean,
/// where that is smaller than `limit`.
#[inline(always)]
pub(super) fn cancel_leak<S: Simd>(area: &mut Area<S>, limit: Lanes<S>) {
    lift_mirrored!(area with without_leak, limit);
}

#[inline(always)]
fn without_leak<S: Simd>([a, b, c, d]: [Lanes<S>; 4], limit: Lanes<S>) -> [Lanes<S>; 4] {
    let (diagonal, antidiagonal) = (a + d, b + c);
    // The leak is 595 / 2^17 of the mean; no more is taken than the area holds.
    let expected = (((diagonal + antidiagonal) >> 1) * 595 + (1 << 16)) >> 17;
    let present = (diagonal - antidiagonal) >> 1;
    let nearer_zero = expected.min(present).max(expected.max(present).min(0));
    let share = (nearer_zero & ((expected.abs() - limit) >> 31)) >> 1;
    [a - share, b + share, c + share, d - share]
}

/// Turns a mirrored pair into its sum and half its difference.
#[inline(always)]
fn butterfly<S: Simd>([a, b]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
    [a + b, b - half_up(a + b)]
}

#[inline(always)]
fn inverse_butterfly<S: Simd>([sum, b]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
    let b = b + half_up(sum);
    [sum - b, b]
}

#[inline(always)]
fn scale_line<S: Simd>([a, b]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
    let a = a + b;
    let b = (a >> 1) - b;
    scale([a - thrice(b, 4, 3), b])
}

#[inline(always)]
fn inverse_scale_line<S: Simd>(pair: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
    let [a, b] = inverse_scale(pair, false);
    let a = a + thrice(b, 4, 3);
    let b = (a >> 1) - b;
    [a - b, b]
}

/// HD Photo scaled the samples of a line after its butterflies, by three shears.
#[inline(always)]
fn legacy_scale_line<S: Simd>([a, b]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
    let a = a + thrice(b, 16, 5);
    let b = b + thrice(a, 8, 4);
    [a + thrice(b, 16, 5), b]
}

/// OverlapPreFilter4.
#[inline(always)]
pub(super) fn prefilter_line<S: Simd>(mut line: [Lanes<S>; 4]) -> [Lanes<S>; 4] {
    lift!(line[0, 3] with butterfly);
    lift!(line[1, 2] with butterfly);
    lift!(line[2, 3] with rotate, true);
    for outer in 0..2 {
        lift!(line[outer, 3 - outer] with scale_line);
        lift!(line[outer, 3 - outer] with inverse_butterfly);
    }
    line
}

/// OverlapPostFilter4.
#[inline(always)]
pub(super) fn postfilter_line<S: Simd>(mut line: [Lanes<S>; 4], legacy: bool) -> [Lanes<S>; 4] {
    for outer in 0..2 {
        lift!(line[outer, 3 - outer] with butterfly);
        if !legacy {
            lift!(line[outer, 3 - outer] with inverse_scale_line);
        }
    }
    lift!(line[2, 3] with rotate, false);
    for outer in 0..2 {
        lift!(line[outer, 3 - outer] with inverse_butterfly);
        if legacy {
            lift!(line[outer, 3 - outer] with legacy_scale_line);
        }
    }
    line
}
