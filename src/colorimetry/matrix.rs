//! 3x3 matrices, and the ones that colour science fixes.

use std::array::from_fn;
use std::ops::Mul;

pub(super) type Vector = [f64; 3];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Matrix(pub(super) [Vector; 3]);

/// Cone responses from CIE XYZ (ICC.1, Annex E).
const BRADFORD: Matrix =
    Matrix([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]);

impl Matrix {
    pub(super) fn diagonal(values: Vector) -> Self {
        Self(from_fn(|row| from_fn(|column| if row == column { values[row] } else { 0.0 })))
    }

    pub(super) fn column(self, index: usize) -> Vector {
        self.0.map(|row| row[index])
    }

    /// A singular matrix gives values that are not finite.
    pub(super) fn inverse(self) -> Self {
        let at = |row: usize, column: usize| self.0[row % 3][column % 3];
        let cofactor =
            |r, c| at(r + 1, c + 1) * at(r + 2, c + 2) - at(r + 1, c + 2) * at(r + 2, c + 1);
        let determinant: f64 = (0..3).map(|c| at(0, c) * cofactor(0, c)).sum();
        Self(from_fn(|row| from_fn(|column| cofactor(column, row) / determinant)))
    }

    /// Whether every entry is a number that an ICC profile can hold.
    pub(super) fn is_moderate(self) -> bool {
        self.0.as_flattened().iter().all(|entry| entry.abs() < 32767.0)
    }

    /// From linear RGB to CIE XYZ, such that full intensity in each primary gives `white`.
    pub(super) fn from_primaries([xr, yr, xg, yg, xb, yb]: [f64; 6], white: Vector) -> Self {
        let z = [1.0 - xr - yr, 1.0 - xg - yg, 1.0 - xb - yb];
        let chromaticities = Self([[xr, xg, xb], [yr, yg, yb], z]);
        chromaticities * Self::diagonal(chromaticities.inverse() * white)
    }

    /// Bradford's adaptation of CIE XYZ from one white to another.
    pub(super) fn adaptation(from: Vector, to: Vector) -> Self {
        let (from, to) = (BRADFORD * from, BRADFORD * to);
        BRADFORD.inverse() * Self::diagonal(from_fn(|cone| to[cone] / from[cone])) * BRADFORD
    }
}

impl Mul<Vector> for Matrix {
    type Output = Vector;

    fn mul(self, vector: Vector) -> Vector {
        self.0.map(|row| row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2])
    }
}

impl Mul for Matrix {
    type Output = Self;

    fn mul(self, right: Self) -> Self {
        let columns: [Vector; 3] = from_fn(|column| self * right.column(column));
        Self(from_fn(|row| Self(columns).column(row)))
    }
}
