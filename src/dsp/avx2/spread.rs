//! How far the coefficients of some blocks reach, which tells what an inverse DCT may leave out.

use super::pair;
use crate::dsp::basis::weight;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::dsp) enum Spread {
    /// Every AC coefficient is zero.
    Flat,
    /// Only the first four rows and columns have any.
    Corner,
    Wide,
}

/// Masks for the upper half of a block: of its last four columns, and of all but its DC coefficient.
pub(in crate::dsp) const RIGHT: [i16; 32] =
    table!([i16; 32], |at| if at % 8 >= 4 { -1 } else { 0 });
pub(in crate::dsp) const AC: [i16; 32] = table!([i16; 32], |at| if at > 0 { -1 } else { 0 });

/// The weights in sample `x` of frequencies 0 and 2, and of 1 and 3.
pub(in crate::dsp) const fn corner_factors(size: usize, x: usize) -> [i32; 2] {
    [pair(weight(size, x, 0), weight(size, x, 2)), pair(weight(size, x, 1), weight(size, x, 3))]
}
