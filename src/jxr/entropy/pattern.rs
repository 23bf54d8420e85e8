//! Prediction of which blocks have coded coefficients (8.7.17.5, 8.9, 8.10).

use super::codes::{self, Code};
use super::predict::Neighbors;
use crate::jxr::layout::{Layout, Shape};

/// Chooses how the low-pass pattern of a YUV macroblock is coded.
pub(in crate::jxr) struct LowpassPatterns {
    /// A bit for each of Y, U and V, or for Y and for both of the others.
    pub(in crate::jxr) bits: u32,
    /// These fall when the pattern is empty, and when it is full.
    counts: [i32; 2],
}

impl LowpassPatterns {
    pub(super) fn new(layout: Layout) -> Self {
        Self { bits: if layout.is_subsampled() { 2 } else { 3 }, counts: [1, 1] }
    }

    /// The code and the bits that it inverts, or nothing if the pattern stands as it is.
    #[inline]
    pub(in crate::jxr) fn code(&self) -> Option<(&'static Code, usize)> {
        let [empty, full] = self.counts;
        let code = if self.bits == 2 {
            &codes::SUBSAMPLED_LOWPASS_PATTERN
        } else {
            &codes::LOWPASS_PATTERN
        };
        (empty <= 0 || full < 0).then_some((code, if full < empty { self.full() } else { 0 }))
    }

    #[inline]
    pub(in crate::jxr) fn update(&mut self, pattern: usize) {
        let extremes = [0, self.full()];
        for (count, extreme) in self.counts.iter_mut().zip(extremes) {
            *count = (*count + if pattern == extreme { -3 } else { 1 }).clamp(-8, 7);
        }
    }

    fn full(&self) -> usize {
        (1 << self.bits) - 1
    }
}

/// Turns high-pass patterns into their differences from a prediction, and back.
/// A pattern has a bit for each block of a component, in coding order.
pub(in crate::jxr) struct HighpassPatterns {
    /// For the first component and for the others: the trends in coded and in empty blocks.
    counts: [[i32; 2]; 2],
    /// Whether the counts have seen a pattern yet.
    started: [bool; 2],
}

enum Guess {
    /// Each block is like the one beside or above it; this is the guess for the first.
    Neighbor(u32),
    Constant(u32),
}

/// Which blocks predict which, as masks and the shifts that take them there.
#[inline(always)]
fn links(shape: Shape) -> [(u32, u32); 6] {
    match shape {
        Shape::Full => [(0x1, 1), (0x2, 3), (0x10, 1), (0x33, 2), (0xCC, 6), (0x3300, 2)],
        Shape::Half => [(0x1, 1), (0x3, 2), (0xC, 2), (0x30, 2), (0, 0), (0, 0)],
        Shape::Quarter => [(0x1, 1), (0x3, 2), (0, 0), (0, 0), (0, 0), (0, 0)],
    }
}

impl HighpassPatterns {
    pub(super) fn new() -> Self {
        Self { counts: [[-4, 4]; 2], started: [false; 2] }
    }

    #[inline(always)]
    pub(in crate::jxr) fn restore(
        &mut self,
        difference: u32,
        component: usize,
        shape: Shape,
        neighbors: &Neighbors,
    ) -> u32 {
        let pattern = match self.guess(component, shape, neighbors) {
            Guess::Constant(guess) => difference ^ guess,
            Guess::Neighbor(first) => (links(shape).into_iter())
                .fold(difference ^ first, |known, (mask, shift)| known ^ (known & mask) << shift),
        };
        self.update(pattern, component, shape);
        pattern
    }

    #[inline(always)]
    pub(in crate::jxr) fn difference(
        &mut self,
        pattern: u32,
        component: usize,
        shape: Shape,
        neighbors: &Neighbors,
    ) -> u32 {
        let guess = match self.guess(component, shape, neighbors) {
            Guess::Constant(guess) => guess,
            Guess::Neighbor(first) => (links(shape).into_iter())
                .fold(first, |guess, (mask, shift)| guess | (pattern & mask) << shift),
        };
        self.update(pattern, component, shape);
        pattern ^ guess
    }

    #[inline(always)]
    fn guess(&self, component: usize, shape: Shape, neighbors: &Neighbors) -> Guess {
        let [coded, empty] = self.counts[component.min(1)];
        if self.started[component.min(1)] && coded.min(empty) < 0 {
            return Guess::Constant(if coded < empty { 0 } else { (1 << shape.blocks()) - 1 });
        }
        let (top_right, bottom_left) = match shape {
            Shape::Full => (5, 10),
            Shape::Half => (1, 6),
            Shape::Quarter => (1, 2),
        };
        Guess::Neighbor(match (neighbors.left, neighbors.top) {
            (Some(left), _) => left[component].pattern >> top_right & 1,
            (None, Some(top)) => top[component].pattern >> bottom_left & 1,
            (None, None) => 1,
        })
    }

    #[inline(always)]
    fn update(&mut self, pattern: u32, component: usize, shape: Shape) {
        let ones = (pattern.count_ones() << (16_u32.ilog2() - shape.blocks().ilog2())) as i32;
        self.started[component.min(1)] = true;
        let [coded, empty] = &mut self.counts[component.min(1)];
        *coded = (*coded + ones - 3).clamp(-16, 15);
        *empty = (*empty + 16 - ones - 3).clamp(-16, 15);
    }
}
