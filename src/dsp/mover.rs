//! Gathering and scattering the bits of a word, which progressive refinement is made of.

pub(crate) trait BitMover: Copy {
    /// Spreads the low bits of `bits` over the set bits of `mask`.
    fn deposit(self, bits: u64, mask: u64) -> u64;

    /// Packs the bits of `bits` that `mask` selects into the low end.
    fn extract(self, bits: u64, mask: u64) -> u64;

    /// The set bit of `mask` that has `rank` set bits above it, or 0. `count` is how many it has.
    fn select_from_top(self, mask: u64, count: u32, rank: u32) -> u64;
}

/// A step for each set bit.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl BitMover for Portable {
    #[inline(always)]
    fn deposit(self, mut bits: u64, mut mask: u64) -> u64 {
        let mut result = 0;
        while bits != 0 && mask != 0 {
            result |= mask & mask.wrapping_neg() & (bits & 1).wrapping_neg();
            mask &= mask - 1;
            bits >>= 1;
        }
        result
    }

    #[inline(always)]
    fn extract(self, bits: u64, mut mask: u64) -> u64 {
        let (mut result, mut place) = (0, 0);
        while mask != 0 {
            result |= (bits >> mask.trailing_zeros() & 1) << place;
            mask &= mask - 1;
            place += 1;
        }
        result
    }

    #[inline(always)]
    fn select_from_top(self, mut mask: u64, count: u32, rank: u32) -> u64 {
        if rank >= count {
            return 0;
        }
        for _ in 0..rank {
            mask ^= (1 << 63) >> mask.leading_zeros();
        }
        (1 << 63) >> mask.leading_zeros()
    }
}
