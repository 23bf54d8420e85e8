//! A quantisation table for the picture, and the price of a bit that gives the look asked for.

use super::math::{Values, clamp, combine, exp2, log2, max, min, total};
use super::model::{Judge, frequency};
use super::picture::Factors;
use super::sample::Exact;

/// A step `q` leaves a squared error of `q²/12`, and doubling it saves a bit. So the cost
/// `weight × q²/12 − log₂ q` is least where `weight × q²` is 6 / ln 2.
const BEST_WEIGHTED_SQUARE: f32 = 8.656;

/// The steps that suit `blocks` when every weight is `scale` times the judge's. They are not yet
/// whole numbers.
///
/// A step matters only to the blocks whose coefficient is not zero, so only their weights count.
pub(super) fn best_steps(
    judge: &Judge,
    blocks: &[Exact],
    (component, factors): (usize, Factors),
    scale: f32,
) -> Values {
    /// The share of blocks that count in any case, for a frequency that none has.
    const LEAST_SHARE: f32 = 1.0 / 1024.0;
    let (shapes, kind) = (judge.shapes(factors), component.min(1));
    let threshold = exp2(judge.model.significance[kind]) / scale;
    let (mut weights, mut counts) = ([0.0; 64], [0.0; 64]);
    for block in blocks {
        let own = combine(&block.amounts, &shapes);
        for index in 0..64 {
            let loss = own[index] * block.coefficients[index] * block.coefficients[index];
            let loss = max(loss, threshold * (1.0 / 1024.0));
            let share = loss * loss / (loss * loss + threshold * threshold);
            let share = if index == 0 { 1.0 } else { share + LEAST_SHARE };
            weights[index] += share * own[index];
            counts[index] += share;
        }
    }
    let [base, by_rarity, by_frequency, by_coarseness, dc] =
        judge.model.step.map(|pair| pair[kind]);
    let mut steps = [0.0; 64];
    for (index, step) in steps.iter_mut().enumerate() {
        let ideal = (BEST_WEIGHTED_SQUARE * counts[index] / (scale * weights[index])).sqrt();
        let correction = base
            + by_rarity * log2(blocks.len() as f32 / counts[index]) / 4.0
            + by_frequency * frequency(index, factors)
            + by_coarseness * judge.coarseness
            + if index == 0 { dc } else { 0.0 };
        *step = clamp(ideal * exp2(correction), 1.0, 255.0);
    }
    steps
}

/// About how much a coefficient loses: all of itself if it is small, and otherwise a share of its
/// step. `dropped` is the loss that is accepted to save coding it.
#[inline(always)]
pub(super) fn expected_loss(weight: f32, coefficient: f32, step: f32, dropped: f32) -> f32 {
    min(weight * coefficient * coefficient, weight * step * step * (1.0 / 12.0) + dropped)
}

/// The loss in bits that the trellis accepts to save a coefficient, over what rounding would lose.
pub(super) const DROPPED: f32 = 0.5;

/// The scale of the weights at which the luminance looks as it would with libjpeg's `usual` steps.
pub(super) fn scale_for_look(judge: &Judge, luma: &[Exact], usual: &Values) -> f32 {
    let shapes = judge.shapes([1, 1]);
    let loss_with = |steps: &Values, dropped: f32| {
        let losses = luma.iter().map(|block| {
            let (weights, mut coefficients) =
                (combine(&block.amounts, &shapes), block.coefficients);
            // A DC value is rounded, however small it is.
            coefficients[0] = 1024.0;
            total(|index| expected_loss(weights[index], coefficients[index], steps[index], dropped))
        });
        log2(losses.sum())
    };
    let factor = judge.model.same_look.iter().rfold(0.0, |sum, term| sum * judge.coarseness + term);
    let wanted = loss_with(usual, 0.0) + factor;
    // To begin with, the DC step is libjpeg's.
    let dc_weights = luma.iter().map(|block| combine(&block.amounts, &shapes)[0]).sum::<f32>();
    let first = log2(BEST_WEIGHTED_SQUARE * luma.len() as f32 / (dc_weights * usual[0] * usual[0]));
    // The loss falls more slowly than the scale rises, so these moves hardly overshoot.
    let mut scale = first;
    for _ in 0..5 {
        let steps = best_steps(judge, luma, (0, [1, 1]), exp2(scale));
        scale += 1.4 * (loss_with(&steps, DROPPED / exp2(scale)) - wanted);
        scale = clamp(scale, first - 4.0, first + 4.0);
    }
    exp2(scale)
}
