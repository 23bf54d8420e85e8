//! Quantising a component's blocks for the least sum of bits and weighted error.

use std::array::from_fn;

use super::bits::{Symbols, category};
use super::math::{Values, clamp, combine, exp2, log2, max, min, round, total};
use super::model::{Judge, frequency};
use super::picture::Factors;
use super::sample::{CELLS_ACROSS, CELLS_DOWN, Exact};
use super::steps::{DROPPED, best_steps, expected_loss};
use crate::dsp::{Block, ZIGZAG};

/// The largest magnitude of an AC coefficient of 8-bit samples (T.81 F.1.2.2).
const MOST_AC: f32 = 1023.0;
const CATEGORIES: usize = 11;

/// The blocks whose DC values are chosen together: at most those of a tile.
pub(super) const MOST_CHAINED: usize = CELLS_ACROSS * CELLS_DOWN;

/// A block's DC coefficient in steps, and the cost of missing it by one.
#[derive(Clone, Copy, Default)]
pub(super) struct Dc {
    value: f32,
    weight: f32,
}

pub(super) struct Quantizer {
    /// Whole numbers, in row order.
    pub(super) steps: Values,
    /// What turns a coefficient into steps.
    reciprocals: Values,
    /// For errors in steps.
    shapes: [Values; 8],
    /// A block's weights grow as this power of its loss over the mean, which evens out the losses.
    evenness: f32,
    mean_loss: f32,
    /// The bits of a coefficient, by the zeros before it and its category.
    ac_bits: [[f32; 16]; 64],
    end_bits: f32,
    /// The bits of a DC difference, by its category.
    dc_bits: [f32; 16],
}

/// A coefficient that may be kept, and the best way to reach it.
#[derive(Clone, Copy, Default)]
struct Node {
    /// The loss avoided less the bits spent, up to here.
    profit: f32,
    position: u8,
    previous: u8,
    level: i16,
}

impl Quantizer {
    /// For blocks like those of `sample`. Until it has [learnt](Self::learn), it guesses the codes.
    pub(super) fn new(judge: &Judge, sample: &[Exact], kind: (usize, Factors), scale: f32) -> Self {
        let (model, own) = (judge.model, kind.0.min(1));
        let steps = best_steps(judge, sample, kind, scale).map(round);
        let [base, evenness, by_frequency, by_coarseness, dc] =
            model.rounding.map(|pair| pair[own]);
        let (mut shapes, mut reciprocals) = (judge.shapes(kind.1), [0.0; 64]);
        for (index, step) in steps.into_iter().enumerate() {
            let frequency = frequency(index, kind.1);
            let (correction, contrast) = match index {
                0 => (dc, 0.0),
                _ => (
                    by_frequency * frequency,
                    model.contrast[0][own] + model.contrast[1][own] * frequency,
                ),
            };
            let factor =
                scale * step * step * exp2(base + by_coarseness * judge.coarseness + correction);
            shapes.iter_mut().for_each(|shape| shape[index] *= factor);
            reciprocals[index] = (1.0 + contrast) / step;
        }
        let mut this = Self {
            steps,
            reciprocals,
            shapes,
            evenness,
            mean_loss: 0.0,
            ac_bits: from_fn(|run| {
                from_fn(|size| 2.0 + 1.5 * size as f32 + 0.5 * run.min(16) as f32)
            }),
            end_bits: 2.0,
            dc_bits: from_fn(|size| 2.0 + 1.25 * size as f32),
        };
        let losses = sample.iter().map(|block| this.weigh(block).2);
        this.mean_loss = losses.sum::<f32>() / sample.len() as f32;
        this
    }

    /// Takes the lengths of the codes from the symbols of blocks that it has quantised.
    pub(super) fn learn(&mut self, dc: &Symbols, ac: &Symbols) {
        let (dc_length, ac_length) = (dc.lengths(), ac.lengths());
        self.dc_bits = from_fn(|size| dc_length(size) + size as f32);
        self.end_bits = ac_length(0);
        for size in 1..CATEGORIES {
            // The search relies on longer runs never being cheaper.
            let mut bits = 0.0;
            for (run, row) in self.ac_bits.iter_mut().enumerate() {
                let skips = (run / 16) as f32 * ac_length(0xF0);
                bits = max(bits, skips + ac_length(run % 16 * 16 + size) + size as f32);
                row[size] = bits;
            }
        }
    }

    /// The coefficients in steps, their weights, and about how much the block will lose.
    #[inline(always)]
    fn weigh(&self, block: &Exact) -> (Values, Values, f32) {
        /// It keeps blocks that lose nothing from having no weight.
        const LEAST_LOSS: f32 = 1.0;
        let (mut values, weights) = (block.coefficients, combine(&block.amounts, &self.shapes));
        values.iter_mut().zip(&self.reciprocals).for_each(|(value, factor)| *value *= factor);
        let loss = total(|index| expected_loss(weights[index], values[index], 1.0, DROPPED));
        (values, weights, loss + LEAST_LOSS)
    }

    /// Chooses the AC coefficients, in zigzag order, and gives the loss in bits that they leave.
    ///
    /// Each coefficient may be rounded, lowered into the category below, or dropped. Its bits depend
    /// on the zeros before it, so the best choice is a path through the coefficients. A node is of no
    /// further use once a later one has as much profit, since the run from there is shorter. So the
    /// nodes to try form a short stack, and the search takes about linear time.
    pub(super) fn quantize_ac(&self, exact: &Exact, block: &mut Block) -> (Dc, f32) {
        /// No coefficient costs fewer bits: a code and a sign.
        const LEAST_BITS: f32 = 2.0;
        /// However well a place hides errors, a coefficient of a few steps is kept.
        const LEAST_WEIGHT: f32 = 1.0;
        let (values, mut weights, loss) = self.weigh(exact);
        let boost = exp2(self.evenness * log2(loss / self.mean_loss));
        let (mut levels, mut gains) = ([0.0; 64], [0.0; 64]);
        for index in 0..64 {
            let size = values[index].abs();
            weights[index] = max(weights[index] * boost, LEAST_WEIGHT);
            levels[index] = min(round(size), MOST_AC);
            gains[index] = weights[index] * levels[index] * (2.0 * size - levels[index]);
        }
        let (mut candidates, mut count) = ([0; 64], 0);
        for position in 1..64 {
            candidates[count % 64] = position;
            count += usize::from(gains[usize::from(ZIGZAG[usize::from(position)])] > LEAST_BITS);
        }

        let (mut nodes, mut stack, mut depth) = ([Node::default(); 64], [0u8; 64], 1);
        for (number, &position) in (1..).zip(&candidates[..count]) {
            let index = usize::from(ZIGZAG[usize::from(position) % 64]) % 64;
            let level = levels[index] as i16;
            let mut best = Node { profit: f32::MIN, position, previous: 0, level };
            let mut try_level = |level: i16, gain: f32| {
                for &previous in &stack[..depth] {
                    let from = nodes[usize::from(previous) % 64];
                    let run = usize::from(position - from.position - 1);
                    let profit = from.profit + gain - self.ac_bits[run % 64][category(level) % 16];
                    if profit > best.profit {
                        best = Node { profit, position, previous, level };
                    }
                }
            };
            try_level(level, gains[index]);
            if level > 1 && level & (level - 1) == 0 {
                let lower = levels[index] - 1.0;
                try_level(level - 1, weights[index] * lower * (2.0 * values[index].abs() - lower));
            }
            if values[index] < 0.0 {
                best.level = -best.level;
            }
            while depth > 0 && nodes[usize::from(stack[depth - 1]) % 64].profit <= best.profit {
                depth -= 1;
            }
            (nodes[usize::from(number)], stack[depth]) = (best, number);
            depth += 1;
        }

        // The bottom of the stack has the most profit, but the last coefficient needs no end code.
        let (mut node, last) = (nodes[usize::from(stack[0])], nodes[count]);
        if last.position == 63 && last.profit + self.end_bits > node.profit {
            node = last;
        }
        let (dc, mut errors) = (Dc { value: values[0], weight: weights[0] }, values);
        (*block, errors[0]) = ([0; 64], 0.0);
        while node.position > 0 {
            block[usize::from(node.position)] = node.level;
            errors[usize::from(ZIGZAG[usize::from(node.position)])] -= f32::from(node.level);
            node = nodes[usize::from(node.previous)];
        }
        (dc, total(|index| weights[index] * errors[index] * errors[index]) / boost)
    }

    /// Chooses the DC values of blocks that are coded one after another, following `previous`. Each
    /// is rounded up or down, and the cheapest path through those choices is taken.
    pub(super) fn quantize_dc(&self, wanted: &[Dc], previous: i16) -> [i16; MOST_CHAINED] {
        // Differences must stay within 11 bits.
        let choices =
            |dc: &Dc| [0.0, 1.0].map(|up| clamp(round(dc.value - 0.5) + up, -1024.0, 1023.0));
        let (mut costs, mut before) = ([0.0; 2], [previous; 2]);
        let mut sources = [[0; 2]; MOST_CHAINED];
        for (dc, sources) in wanted.iter().zip(&mut sources) {
            let (levels, earlier) = (choices(dc), costs);
            for (choice, level) in levels.into_iter().enumerate() {
                let from = |source: usize| {
                    earlier[source] + self.dc_bits[category(level as i16 - before[source]) % 16]
                };
                sources[choice] = usize::from(from(1) < from(0));
                costs[choice] = from(sources[choice]) + dc.loss(level as i16);
            }
            before = levels.map(|level| level as i16);
        }
        let (mut chosen, mut choice) = ([0; MOST_CHAINED], usize::from(costs[1] < costs[0]));
        for (index, dc) in wanted.iter().enumerate().rev() {
            (chosen[index], choice) = (choices(dc)[choice] as i16, sources[index][choice]);
        }
        chosen
    }

    /// The coefficients that a decoder makes of `block`, in row order.
    #[inline(always)]
    pub(super) fn restore(&self, block: &Block) -> Values {
        let mut coefficients = [0.0; 64];
        for (&index, &level) in ZIGZAG.iter().zip(block) {
            coefficients[usize::from(index)] = f32::from(level);
        }
        coefficients.iter_mut().zip(&self.steps).for_each(|(level, step)| *level *= step);
        coefficients
    }
}

impl Dc {
    pub(super) fn loss(self, level: i16) -> f32 {
        let error = self.value - f32::from(level);
        self.weight * error * error
    }
}
