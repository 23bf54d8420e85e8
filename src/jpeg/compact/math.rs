//! Arithmetic that gives the same bits on every platform.
//!
//! It is all IEEE operations in a fixed order, which Rust neither fuses nor reorders, and it never
//! calls the platform's mathematical library.

use std::array::from_fn;

/// Eight values that the compiler keeps in vectors.
pub(super) type Lanes = [f32; 8];
/// A block of samples or of coefficients, in row order.
pub(super) type Values = [f32; 64];

/// The floats near 1.5 × 2²³ are whole numbers, so a sum with it is rounded to one.
const ROUNDER: f32 = 12_582_912.0;

/// The nearest whole number, for magnitudes below 2²².
#[inline(always)]
pub(super) fn round(x: f32) -> f32 {
    (x + ROUNDER) - ROUNDER
}

/// Unlike `f32::min`, one instruction.
#[inline(always)]
pub(super) fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn clamp(x: f32, least: f32, most: f32) -> f32 {
    min(max(x, least), most)
}

/// Good to four digits, and held between 2⁻⁶⁰ and 2⁶⁰.
#[inline(always)]
pub(super) fn exp2(x: f32) -> f32 {
    let x = clamp(x, -60.0, 60.0);
    let rest = (x - round(x)) * std::f32::consts::LN_2;
    let series = 1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0 + rest * (1.0 / 24.0))));
    // The rounded sum has the whole part in its low bits, which go to the exponent.
    f32::from_bits(series.to_bits().wrapping_add((x + ROUNDER).to_bits() << 23))
}

/// Good to four digits, for a positive `x`.
#[inline(always)]
pub(super) fn log2(x: f32) -> f32 {
    let whole = (x.to_bits() as i32 - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let rest = f32::from_bits((x.to_bits() as i32 - (whole << 23)) as u32);
    // The logarithm is twice the inverse hyperbolic tangent of this.
    let t = (rest - 1.0) / (rest + 1.0);
    whole as f32 + t * (1.0 + t * t * (1.0 / 3.0)) * (2.0 * std::f32::consts::LOG2_E)
}

/// The sum of `term` over a block, in an order that suits vectors.
#[inline(always)]
pub(super) fn total(term: impl Fn(usize) -> f32) -> f32 {
    let mut sums = [0.0; 8];
    for row in 0..8 {
        for (column, sum) in sums.iter_mut().enumerate() {
            *sum += term(8 * row + column);
        }
    }
    sums.iter().sum()
}

/// The sum of `rows`, each times its factor.
#[inline(always)]
pub(super) fn combine<const N: usize>(factors: &Lanes, rows: &[[f32; N]; 8]) -> [f32; N] {
    let mut sums = [0.0; N];
    for (factor, row) in factors.iter().zip(rows) {
        for (sum, value) in sums.iter_mut().zip(row) {
            *sum += factor * value;
        }
    }
    sums
}

type Matrix = [Lanes; 8];

/// The basis of T.81 A.3.3, with a row for each frequency or else for each position.
const fn basis(by_frequency: bool) -> Matrix {
    /// Half of the cosine of so many sixteenths of π.
    const HALF_COSINES: [f32; 8] = [
        0.5,
        0.490_392_64,
        0.461_939_77,
        0.415_734_8,
        0.353_553_4,
        0.277_785_12,
        0.191_341_72,
        0.097_545_16,
    ];
    let (mut matrix, mut index) = ([[0.0; 8]; 8], 0);
    while index < 64 {
        let (frequency, position) = (index / 8, index % 8);
        let angle = if frequency == 0 { 4 } else { (2 * position + 1) * frequency % 32 };
        let angle = if angle > 16 { 32 - angle } else { angle };
        let value = if angle > 8 { -HALF_COSINES[16 - angle] } else { HALF_COSINES[angle] };
        let (row, column) =
            if by_frequency { (frequency, position) } else { (position, frequency) };
        matrix[row][column] = value;
        index += 1;
    }
    matrix
}

const BY_FREQUENCY: Matrix = basis(true);
const BY_POSITION: Matrix = basis(false);

#[inline(always)]
fn product(left: &Matrix, middle: &Matrix, right: &Matrix) -> Values {
    bytemuck::cast::<Matrix, _>(from_fn(|row| combine(&combine(&left[row], middle), right)))
}

#[inline(always)]
pub(super) fn forward_dct(samples: &Values) -> Values {
    product(&BY_FREQUENCY, bytemuck::cast_ref(samples), &BY_POSITION)
}

#[inline(always)]
pub(super) fn inverse_dct(coefficients: &Values) -> Values {
    product(&BY_POSITION, bytemuck::cast_ref(coefficients), &BY_FREQUENCY)
}
