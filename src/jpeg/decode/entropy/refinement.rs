//! The Huffman decoder of AC refinement scans (T.81 G.1.2.3).
//!
//! A run counts only coefficients that are still zero, and each other one that it passes takes a
//! correction bit. With a block's history as a mask, one symbol is a few operations on words:
//! a run of n lands on the zero that has n others before it, and the places that it passed, less n,
//! are its correction bits. Those are collected in the order read, and spread over the history in one
//! step at the block's end. So the loop never touches a coefficient, and kernels apply its masks.

use super::carry::{Carry, LONGEST_BLOCK};
use super::codes::Symbols;
use super::window::{Bits, Target, Window};
use crate::dsp::bits::{BitMover, BitTask};
use crate::dsp::blocks::{self, Refinement};
use crate::dsp::{Block, Tier};
use crate::jpeg::decode::known_zeros::KnownZeros;
use crate::jpeg::layout::Slot;
use crate::jpeg::script::Band;

/// Blocks whose masks are found, read and applied together.
const BATCH: usize = 64;
/// The same where zeros are known. It is all that a new run can make us read for nothing.
const SHORT_BATCH: usize = 8;

/// Decodes as [`Window::run`] does, but at most one batch, or one run of blocks that stay as they are.
pub(super) fn decode(
    tier: Tier,
    window: &mut Window,
    carry: &mut Carry,
    target: Target<Block>,
    zeros: &mut KnownZeros,
    codes: &Symbols,
    band: Band,
) -> usize {
    let (first, available) = (target.slots[0].index(target.mcus.start), target.mcus.len());
    let in_run = available.min(carry.empty_bands as usize);
    let in_band = blocks::band_mask(band.start, band.end);
    let count = match (zeros.is_kept(), in_run) {
        (false, _) => available.min(BATCH),
        (true, 0) => available.min(SHORT_BATCH),
        (true, _) => {
            let blank = zeros.count_blank(first..first + in_run, in_band);
            if blank > 0 {
                carry.empty_bands -= blank as u32;
                return target.mcus.start + blank;
            }
            zeros.count_occupied(first..first + in_run.min(BATCH), in_band)
        }
    };
    let blocks = &mut target.units[first..][..count];
    let refinements = &mut [Refinement::default(); BATCH][..count];
    blocks::find_history(tier, blocks, refinements);
    let done = if count <= in_run && refinements.iter().all(|it| it.history & in_band == 0) {
        carry.empty_bands -= count as u32;
        count
    } else {
        let done = read(tier, window, carry, refinements, codes, band);
        blocks::refine(tier, &mut blocks[..done], refinements, 1 << band.low_bit);
        done
    };
    zeros.learn(first, &refinements[..done]);
    target.mcus.start + done
}

/// Completes as many `refinements` as [`Window::run`] would, from their history, and counts them.
pub(super) fn read(
    tier: Tier,
    window: &mut Window,
    carry: &mut Carry,
    refinements: &mut [Refinement],
    codes: &Symbols,
    band: Band,
) -> usize {
    tier.move_bits(Batch { window, carry, refinements, codes, band })
}

struct Batch<'a> {
    window: &'a mut Window,
    carry: &'a mut Carry,
    refinements: &'a mut [Refinement],
    codes: &'a Symbols,
    band: Band,
}

impl BitTask for Batch<'_> {
    type Output = usize;

    #[inline(always)]
    fn run(self, mover: impl BitMover) -> usize {
        let Self { window, carry, refinements, codes, band } = self;
        let in_band = blocks::band_mask(band.start, band.end);
        let target =
            Target { mcus: 0..refinements.len(), units: refinements, slots: &[Slot::ALONE] };
        window.run(
            carry,
            target,
            LONGEST_BLOCK,
            #[inline(always)]
            |bits, carry, refinements, index| {
                let refinement = &mut refinements[index];
                let history = refinement.history & in_band;
                let mut corrections = Corrections { bits: 0, missing: history.count_ones() };
                if carry.empty_bands == 0 {
                    read_symbols(
                        mover,
                        bits,
                        codes,
                        band,
                        !history & in_band,
                        refinement,
                        &mut corrections,
                        carry,
                    );
                } else {
                    carry.empty_bands -= 1;
                }
                bits.refill();
                corrections.read(bits, corrections.missing);
                refinement.corrected = mover.deposit(corrections.bits, history);
                1
            },
        )
    }
}

/// A block's correction bits, the first one highest.
struct Corrections {
    bits: u64,
    missing: u32,
}

impl Corrections {
    /// At most 18 bits may have been taken since the last refill.
    #[inline(always)]
    fn read(&mut self, bits: &mut Bits, mut count: u32) {
        self.missing -= count;
        if count > 32 {
            self.bits = self.bits << 32 | bits.take(32);
            bits.refill();
            count -= 32;
        }
        self.bits = self.bits.wrapping_shl(count) | bits.take(count);
    }
}

/// Reads to the end of the band, or to where only correction bits remain.
#[inline(always)]
#[allow(clippy::too_many_arguments, reason = "all of it must live in registers")]
fn read_symbols(
    mover: impl BitMover,
    bits: &mut Bits,
    codes: &Symbols,
    band: Band,
    mut zeros: u64,
    refinement: &mut Refinement,
    corrections: &mut Corrections,
    carry: &mut Carry,
) {
    let (mut fresh, mut positive) = (0, 0);
    let (mut k, mut zero_count) = (u32::from(band.start), zeros.count_ones());
    while k <= band.end.into() {
        let symbol = codes.peek(bits);
        let mut kept = u64::MAX;
        if symbol.size() != 1 {
            match (symbol.size(), symbol.run()) {
                (0, 15) => kept = 0,
                (0, _) => {
                    carry.empty_bands = symbol.take_band_count(bits) - 1;
                    break;
                }
                _ => bits.note_bad_code(symbol.code_bits()),
            }
        }
        let sign = (bits.word.wrapping_shl(symbol.code_bits()) as i64 >> 63) as u64;
        bits.skip(symbol.total_bits());
        let landing = mover.select_from_top(zeros, zero_count, symbol.run());
        if landing == 0 {
            // The run is too long. libjpeg stores the coefficient just after the band.
            let stray = (1 << 62 >> band.end).max(1) & kept;
            (fresh, positive) = (fresh | stray, positive & !stray | stray & sign);
            carry.strayed = true;
            break;
        }
        (fresh, positive) = (fresh | landing & kept, positive | landing & sign);
        corrections.read(bits, landing.leading_zeros() - (k + symbol.run()));
        k = landing.leading_zeros() + 1;
        zeros &= landing - 1;
        zero_count -= symbol.run() + 1;
    }
    (refinement.fresh, refinement.positive) = (fresh, positive);
}
