//! The scaled 8-point transforms of Arai, Agui and Nakajima, with 8-bit constants.
//!
//! Every product is truncated, so the flow graph itself defines the result. It is written once,
//! over any kind of lanes.

/// What the flow graphs need of a number, or of a vector of numbers.
pub(super) trait Lanes: Copy {
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    /// Multiplies by `factor / 256`, rounding down.
    fn scale(self, factor: i16) -> Self;
}

/// 8-bit samples are transformed in 16 bits, which wrap where libjpeg-turbo's vector code does.
impl Lanes for i16 {
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.wrapping_sub(other)
    }

    #[inline(always)]
    fn scale(self, factor: i16) -> Self {
        ((i32::from(self << 2) * i32::from(factor << 6)) >> 16) as Self
    }
}

impl Lanes for i32 {
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.wrapping_sub(other)
    }

    #[inline(always)]
    fn scale(self, factor: i16) -> Self {
        self.wrapping_mul(factor.into()) >> 8
    }
}

/// The gain that the flow graphs leave on each coefficient, times 2^14.
pub(super) const GAINS: [u16; 64] = {
    /// `sqrt(2) * cos(k pi / 16)`, and 1 for `k` = 0.
    const AXIS: [f64; 8] =
        [1.0, 1.387039845, 1.306562965, 1.175875602, 1.0, 0.785694958, 0.541196100, 0.275899379];
    table!([u16; 64], |index| (AXIS[index / 8] * AXIS[index % 8] * 16384.0 + 0.5) as u16)
};

#[inline(always)]
fn butterfly<L: Lanes>(a: L, b: L) -> (L, L) {
    (a.add(b), a.sub(b))
}

/// With `c(k) = cos(k pi / 16)`, the factors are c4, c6, c2 - c6 and c2 + c6, times 256: 181, 98, 139
/// and 334.
#[inline(always)]
pub(super) fn forward<L: Lanes>(x: [L; 8]) -> [L; 8] {
    let (s0, d0) = butterfly(x[0], x[7]);
    let (s1, d1) = butterfly(x[1], x[6]);
    let (s2, d2) = butterfly(x[2], x[5]);
    let (s3, d3) = butterfly(x[3], x[4]);
    let (outer_sum, outer_difference) = butterfly(s0, s3);
    let (inner_sum, inner_difference) = butterfly(s1, s2);
    let (f0, f4) = butterfly(outer_sum, inner_sum);
    let (f2, f6) = butterfly(outer_difference, inner_difference.add(outer_difference).scale(181));

    let (near, far) = (d0.add(d1), d2.add(d3));
    let shared = far.sub(near).scale(98);
    let (upper, lower) = butterfly(d0, d1.add(d2).scale(181));
    let (f1, f7) = butterfly(upper, near.scale(334).add(shared));
    let (f5, f3) = butterfly(lower, far.scale(139).add(shared));
    [f0, f1, f2, f3, f4, f5, f6, f7]
}

/// The factors are twice those of [`forward`], and 2 c2: 362, 277, 669 and 473. The largest is split
/// into 256 + 413, to fit 16 bits.
#[inline(always)]
pub(super) fn inverse<L: Lanes>(f: [L; 8]) -> [L; 8] {
    let (sum04, difference04) = butterfly(f[0], f[4]);
    let (sum26, difference26) = butterfly(f[2], f[6]);
    let (even0, even3) = butterfly(sum04, sum26);
    let (even1, even2) = butterfly(difference04, difference26.scale(362).sub(sum26));

    let (sum17, difference17) = butterfly(f[1], f[7]);
    let (sum53, difference53) = butterfly(f[5], f[3]);
    let (odd0, middle) = butterfly(sum17, sum53);
    let shared = difference53.add(difference17).scale(473);
    let odd1 = difference53.scale(-413).sub(difference53).add(shared).sub(odd0);
    let odd2 = middle.scale(362).sub(odd1);
    let odd3 = shared.sub(difference17.scale(277)).sub(odd2);

    let (x0, x7) = butterfly(even0, odd0);
    let (x1, x6) = butterfly(even1, odd1);
    let (x2, x5) = butterfly(even2, odd2);
    let (x3, x4) = butterfly(even3, odd3);
    [x0, x1, x2, x3, x4, x5, x6, x7]
}

/// Applies `pass` down each column of a block, and transposes the result.
#[inline(always)]
pub(super) fn columns_to_rows<L: Lanes>(
    block: &[[L; 8]; 8],
    pass: impl Fn([L; 8]) -> [L; 8],
) -> [[L; 8]; 8] {
    let mut result = *block;
    for (x, row) in result.iter_mut().enumerate() {
        *row = pass(std::array::from_fn(|y| block[y][x]));
    }
    result
}
