//! How much an error matters, by place, component and frequency.
//!
//! An error `e` in a coefficient costs as much as `weight × e²` bits. The weight is a sum of eight
//! *terms*: four for lightness, from fine detail to coarse, and a fine and a coarse one for each of
//! red against green and blue against yellow. Each term is an *amount*, which depends on the place,
//! times a *shape*, which depends on the frequency.

use std::array::from_fn;

use super::masking::Cell;
use super::math::{Lanes, Values, clamp, combine, exp2, log2};
use super::picture::Factors;

/// The constants that `tuning/` finds. A `Lanes` has one for each term, and a pair has one for the
/// luminance and one for the chrominance. Factors are held as their logarithms to base 2.
#[derive(Clone)]
pub(crate) struct Model {
    /// The amount in an average place, and its change with the coarseness and the mean exposure.
    pub(crate) amount: [Lanes; 3],
    /// Its change with each of [`Cell::features`].
    pub(crate) masking: [Lanes; 8],
    /// The frequency from which a shape falls, the power by which it does, its change with
    /// diagonality and with odd symmetry, and a factor for the DC.
    pub(crate) shape: [Lanes; 5],
    /// A factor on each step, and its change with rarity, frequency and coarseness, and for the DC.
    pub(crate) step: [[f32; 2]; 5],
    /// The cost in bits of losing a coefficient that is coded half of the time.
    pub(crate) significance: [f32; 2],
    /// A factor on the weights when rounding, and its change with the block's own loss, with
    /// frequency and with coarseness, and for the DC.
    pub(crate) rounding: [[f32; 2]; 5],
    /// How much AC coefficients are enlarged before rounding, and its change with frequency.
    pub(crate) contrast: [[f32; 2]; 2],
    /// A factor on the weights of subsampled chrominance, and its change with frequency squared.
    pub(crate) subsampled: [f32; 2],
    /// A factor on the chrominance's effect on lightness.
    pub(crate) leak: f32,
    /// The share of that effect which the luminance makes up for.
    pub(crate) compensation: f32,
    /// Of subsampled chrominance.
    pub(crate) sharpening: f32,
    /// A factor on the detail that subsampling loses, and one on the cost of what it keeps.
    pub(crate) sampling: [f32; 2],
    /// A factor on libjpeg's loss that gives the same look, as a cubic in the coarseness.
    pub(crate) same_look: [f32; 4],
}

/// The weights of one picture at one quality.
#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    pub(super) model: &'a Model,
    pub(super) coarseness: f32,
    amount: Lanes,
}

/// The change of linear red, green and blue with Y, Cb and Cr, at a colour whose Y, Cb and Cr are
/// less 128; and the linear colour itself. sRGB's curve is taken as a cubic.
#[inline(always)]
fn light([y, cb, cr]: [f32; 3]) -> ([[f32; 3]; 3], [f32; 3]) {
    let unit = |difference: f32| clamp((y + 128.0 + difference) * (1.0 / 255.0), 0.0, 1.0);
    let (r, g, b) = (unit(1.402 * cr), unit(-0.344 * cb - 0.714 * cr), unit(1.772 * cb));
    let linear = |v: f32| v * (0.04 + v * (0.62 + v * 0.34));
    let slope = |v: f32| 0.04 + v * (2.0 * 0.62 + v * (3.0 * 0.34));
    let (dr, dg, db) = (slope(r), slope(g), slope(b));
    let changes = [[dr, dg, db], [0.0, -0.344 * dg, 1.772 * db], [1.402 * dr, -0.714 * dg, 0.0]];
    (changes, [linear(r), linear(g), linear(b)])
}

#[inline(always)]
fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// What the eye's long, medium and short cones absorb of red, green and blue, and in the dark, as in
/// the XYB colour space of ISO/IEC 18181-1.
const CONES: [[f32; 3]; 3] = [[0.3, 0.622, 0.078], [0.23, 0.692, 0.078], [0.243, 0.205, 0.552]];
const DARK: f32 = 0.0038;

/// The change of Y that alters the lightness of `color` as much as these changes of Cb and Cr do.
#[inline(always)]
pub(super) fn as_luma(color: [f32; 3], cb: f32, cr: f32) -> f32 {
    const LIGHTNESS: [f32; 3] = [0.265, 0.657, 0.078];
    let ([by_y, by_cb, by_cr], _) = light(color);
    (cb * dot(LIGHTNESS, by_cb) + cr * dot(LIGHTNESS, by_cr)) / dot(LIGHTNESS, by_y)
}

/// The frequency of coefficient `index` across and down, in eighths of what pixels can hold.
pub(super) fn frequencies(index: usize, [across, down]: Factors) -> [f32; 2] {
    [(index % 8) as f32 / across as f32, (index / 8) as f32 / down as f32]
}

/// The same in any direction, from 0 to about 1.
pub(super) fn frequency(index: usize, factors: Factors) -> f32 {
    let [u, v] = frequencies(index, factors);
    (u * u + v * v).sqrt() / 8.0
}

/// The logarithm of libjpeg's `usual` steps over those at a quality of 80, held within the range
/// where the constants were fitted.
pub(crate) fn coarseness(usual: &[u16; 64]) -> f32 {
    const SUM_AT_80: f32 = 1475.0;
    clamp(log2(usual.iter().map(|&step| f32::from(step)).sum::<f32>() / SUM_AT_80), -3.0, 2.5)
}

impl<'a> Judge<'a> {
    pub(super) fn new(model: &'a Model, coarseness: f32, mean_exposure: f32) -> Self {
        let [flat, by_coarseness, by_exposure] = &model.amount;
        let amount = from_fn(|term| {
            flat[term]
                + by_coarseness[term] * coarseness
                + by_exposure[term] * (mean_exposure + 1.0)
        });
        Self { model, coarseness, amount }
    }

    /// Each term's amount, for each component.
    #[inline(always)]
    pub(super) fn amounts(&self, cell: &Cell) -> [Lanes; 3] {
        /// A cell's mean colour is not that of every pixel, so no component is without effect.
        const LEAST_EFFECT: f32 = 0.01;
        let mut amounts = combine(&cell.features(), &self.model.masking);
        for (amount, base) in amounts.iter_mut().zip(self.amount) {
            *amount = exp2(*amount + base);
        }
        // A cone's response is the cube root of what it absorbs.
        let (changes, linear) = light(cell.color);
        let mut slopes = [0.0; 3];
        for (slope, cone) in slopes.iter_mut().zip(CONES) {
            *slope = exp2(log2(dot(cone, linear) + DARK) * (-2.0 / 3.0)) * (1.0 / 3.0);
        }
        let mut all = [amounts; 3];
        for (component, (amounts, change)) in all.iter_mut().zip(changes).enumerate() {
            let response = |cone: usize| slopes[cone] * dot(CONES[cone], change);
            let y = 0.5 * (response(0) + response(1));
            let (x, b) = (7.0 * (response(0) - response(1)), response(2) - y);
            let leak = if component == 0 { 1.0 } else { exp2(self.model.leak) };
            let effects = [y, y, y, y, x, x, b, b];
            let shares = [leak, leak, leak, leak, 1.0, 1.0, 1.0, 1.0];
            for ((amount, effect), share) in amounts.iter_mut().zip(effects).zip(shares) {
                *amount *= share * (effect * effect + LEAST_EFFECT);
            }
        }
        all
    }

    /// Each term's shape, for a component with these `factors`.
    pub(super) fn shapes(&self, factors: Factors) -> [Values; 8] {
        let Model { shape: [knee, power, diagonal, odd, dc], subsampled, .. } = self.model;
        let mut shapes = [[0.0; 64]; 8];
        for index in 0..64 {
            let ([u, v], radius) = (frequencies(index, factors), 8.0 * frequency(index, factors));
            let odds = (index % 2 + index / 8 % 2) as f32;
            let mut common = 0.0;
            for (factor, own) in factors.into_iter().zip(frequencies(index, [8, 8])) {
                common += (factor - 1) as f32 * (subsampled[0] + subsampled[1] * own * own);
            }
            for (term, shape) in shapes.iter_mut().enumerate() {
                let beyond = radius * exp2(-knee[term]);
                let varying = diagonal[term] * 2.0 * u * v / (radius * radius + 1.0)
                    + odd[term] * odds
                    - exp2(power[term]) * log2(1.0 + beyond * beyond);
                let own = if index == 0 { dc[term] } else { varying };
                // The bound keeps products of weights among the normal floats.
                shape[index] = exp2(clamp(common + own, -24.0, 8.0));
            }
        }
        shapes
    }
}
