//! Remembering which coefficients are zero, so that a scan can pass blocks without reading them.
//!
//! A refinement scan says "nothing new in the next 32,767 blocks" in a few bits, but each nonzero
//! coefficient among them still takes a bit of its own. To find those in the blocks themselves is a
//! pass over the picture, which a file may ask for a thousand times.

use std::ops::Range;

use crate::dsp::blocks::Refinement;

/// For each block of a row, a mask of the AC coefficients that are certainly zero, in the order of
/// [`Refinement`]. An ordinary image keeps none: then this is empty, and knows of no zero.
pub(super) struct KnownZeros<'a>(pub(super) &'a mut [u64]);

impl KnownZeros<'_> {
    pub(super) fn none() -> Self {
        Self(&mut [])
    }

    #[inline(always)]
    pub(super) fn is_kept(&self) -> bool {
        !self.0.is_empty()
    }

    /// Notes that any coefficient of `block` may have changed.
    #[inline(always)]
    pub(super) fn forget(&mut self, block: usize) {
        if let Some(zeros) = self.0.get_mut(block) {
            *zeros = 0;
        }
    }

    /// Notes what the blocks from `first` on hold after their `refinements`.
    #[inline]
    pub(super) fn learn(&mut self, first: usize, refinements: &[Refinement]) {
        for (zeros, refinement) in self.0.iter_mut().skip(first).zip(refinements) {
            *zeros = !(refinement.history | refinement.fresh);
        }
    }

    /// How many of `blocks`, from the first on, certainly have nothing in `band`.
    pub(super) fn count_blank(&self, blocks: Range<usize>, band: u64) -> usize {
        const GROUP: usize = 16;
        let masks = self.0.get(blocks).unwrap_or_default();
        let is_blank = |zeros: u64| zeros & band == band;
        // Whole groups come first, because vectors can test those.
        let groups = masks.as_chunks::<GROUP>().0.iter();
        let common = groups.map(|group| group.iter().fold(band, |all, zeros| all & zeros));
        let passed = GROUP * common.take_while(|&zeros| is_blank(zeros)).count();
        passed + masks[passed..].iter().take_while(|&&zeros| is_blank(zeros)).count()
    }

    /// How many of `blocks`, from the first on, may have something in `band`.
    pub(super) fn count_occupied(&self, blocks: Range<usize>, band: u64) -> usize {
        let may_be_occupied = |&block: &usize| self.0.get(block).is_none_or(|it| it & band != band);
        blocks.take_while(may_be_occupied).count()
    }
}
