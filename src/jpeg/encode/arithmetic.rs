//! The arithmetic encoder (T.81 D.1), for sequential (F.1.4) and progressive (G.1.3) scans.
//!
//! Each yes or no narrows an interval, and the data is the digits of a fraction inside the last one.
//! A later sum can carry into digits that have left the register. So a byte is held back until one
//! follows that is not 0xFF, past which no carry can reach.

use super::plan::Plan;
use super::sink::Sink;
use super::walk::{Stage, WHOLE, Walk};
use crate::dsp::{Block, Tier};
use crate::jpeg::Error;
use crate::jpeg::arithmetic::{
    Context, DC_CATEGORIES, Estimate, FIXED, LOW_BITS, Member, Statistics,
};
use crate::jpeg::marker::RST0;
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS, ScanSpec};

/// The registers A, C and CT.
#[derive(Clone, Copy)]
struct Interval {
    size: u32,
    base: u64,
    until_byte: i32,
}

impl Interval {
    /// The first byte is complete after its own 8 bits and the 3 that space it from the fraction.
    const FRESH: Self = Self { size: 0x10000, base: 0, until_byte: 11 };
}

/// Bytes that cannot be written yet.
#[derive(Default)]
struct Backlog {
    /// Zeros that are final, but are dropped if nothing else follows them (D.1.8).
    zeros: usize,
    /// The latest byte that a carry would stop at, and the 0xFF bytes after it.
    held: Option<u8>,
    ones: usize,
}

impl Backlog {
    /// Takes a byte, with a carry into those before it in bit 8.
    #[inline(never)]
    fn push(&mut self, out: &mut Sink, value: u64) {
        if value == 0xFF {
            self.ones += 1;
            return;
        }
        let carry = (value >> 8) as u8;
        if let Some(held) = self.held.replace(value as u8) {
            self.settle(out, held.wrapping_add(carry));
        }
        for _ in 0..std::mem::take(&mut self.ones) {
            self.settle(out, carry.wrapping_add(0xFF));
        }
    }

    #[inline]
    fn settle(&mut self, out: &mut Sink, byte: u8) {
        if byte == 0 {
            self.zeros += 1;
            return;
        }
        for _ in 0..std::mem::take(&mut self.zeros) {
            out.put(&[0]);
        }
        if byte == 0xFF { out.put(&[0xFF, 0]) } else { out.put(&[byte]) }
    }
}

pub(super) struct ArithmeticEncoder {
    members: [Member; MAX_SCAN_COMPONENTS],
    band: Band,
    statistics: Statistics,
    interval: Interval,
    backlog: Backlog,
    restarts: u8,
}

impl ArithmeticEncoder {
    pub(super) fn new(plan: &Plan, scan: &ScanSpec) -> Self {
        let members = Member::all(&plan.frame, scan, &plan.tables.conditioning);
        Self {
            members,
            band: scan.band,
            statistics: Statistics::FRESH,
            interval: Interval::FRESH,
            backlog: Backlog::default(),
            restarts: 0,
        }
    }

    pub(super) fn row(
        &mut self,
        tier: Tier,
        walk: &Walk,
        row: usize,
        blocks: &[Block],
        out: &mut Sink,
    ) -> Result<(), Error> {
        walk.row(row, WHOLE, |stage| {
            let Stage::Run(slots, mcus) = stage else {
                self.finish(out);
                out.marker(RST0 + self.restarts);
                self.restarts = (self.restarts + 1) % 8;
                return Ok(());
            };
            tier.compile_for(
                #[inline(always)]
                || {
                    let mut coder =
                        Coder { interval: self.interval, backlog: &mut self.backlog, out };
                    for mcu in mcus {
                        for slot in slots {
                            let index = usize::from(slot.member % 4);
                            coder.block(
                                &mut self.statistics,
                                &self.members[index],
                                index,
                                self.band,
                                &blocks[slot.index(mcu)],
                            );
                        }
                    }
                    self.interval = coder.interval;
                },
            );
            Ok(())
        })
    }

    /// Ends a segment with the point of the interval that has the most trailing zeros (D.1.8).
    pub(super) fn finish(&mut self, out: &mut Sink) {
        let Interval { size, base, until_byte } =
            std::mem::replace(&mut self.interval, Interval::FRESH);
        let round = (base + u64::from(size) - 1) & !0xFFFF;
        let point = (if round < base { round + 0x8000 } else { round }) << until_byte;
        for value in [point >> 19, point >> 11 & 0xFF, 0] {
            self.backlog.push(out, value);
        }
        (self.backlog, self.statistics) = (Backlog::default(), Statistics::FRESH);
    }
}

struct Coder<'a> {
    interval: Interval,
    backlog: &'a mut Backlog,
    out: &'a mut Sink,
}

impl Coder<'_> {
    /// Gives `decision` back, for the caller to branch on.
    #[inline(always)]
    fn code(&mut self, context: &mut Context, decision: bool) -> bool {
        let (estimate, unlikely) = (Estimate::of(*context), decision != (*context % 2 == 1));
        let Interval { size, base, until_byte } = &mut self.interval;
        let lower = *size - estimate.interval;
        // The likely symbol has the larger part, whichever that is (D.1.4).
        let in_upper = unlikely != (lower < estimate.interval);
        let part = std::hint::select_unpredictable(in_upper, estimate.interval, lower);
        let adapted = std::hint::select_unpredictable(
            unlikely,
            estimate.after_unlikely,
            estimate.after_likely,
        );
        *context = std::hint::select_unpredictable(part < 0x8000, adapted, *context);
        let shift = part.leading_zeros() - 16;
        *base = (*base + u64::from(std::hint::select_unpredictable(in_upper, lower, 0))) << shift;
        (*size, *until_byte) = (part << shift, *until_byte - shift as i32);
        while *until_byte <= 0 {
            let below = 19 - *until_byte;
            self.backlog.push(self.out, *base >> below);
            (*base, *until_byte) = (*base & ((1 << below) - 1), *until_byte + 8);
        }
        decision
    }

    #[inline(always)]
    fn code_evenly(&mut self, decision: bool) {
        self.code(&mut { FIXED }, decision);
    }

    #[inline(always)]
    fn block(
        &mut self,
        statistics: &mut Statistics,
        member: &Member,
        index: usize,
        band: Band,
        block: &Block,
    ) {
        let dc = block[0] >> band.low_bit;
        if band.has_dc_differences() {
            let difference =
                dc.wrapping_sub(std::mem::replace(&mut statistics.dc_prediction[index], dc));
            self.dc_difference(
                &mut statistics.dc[member.dc_contexts],
                member,
                &mut statistics.dc_class[index],
                difference,
            );
        } else if !band.has_ac() {
            self.code_evenly(dc & 1 == 1);
        }
        if band.has_ac() {
            self.ac(&mut statistics.ac[member.ac_contexts], member, band, block);
        }
    }

    /// Codes the category of `value` from `top_bit` and the context `at` on, and then its lower
    /// bits. Gives its top bit (Figures F.8 and F.9).
    #[inline(always)]
    fn magnitude(
        &mut self,
        contexts: &mut [Context],
        mut at: usize,
        mut top_bit: u32,
        value: u32,
    ) -> u32 {
        while self.code(&mut contexts[at], value >= 2 * top_bit) {
            (top_bit, at) = (2 * top_bit, at + 1);
        }
        for bit in (0..top_bit.trailing_zeros()).rev() {
            self.code(&mut contexts[at + LOW_BITS], value >> bit & 1 == 1);
        }
        top_bit
    }

    #[inline(always)]
    fn dc_difference(
        &mut self,
        contexts: &mut [Context; 64],
        member: &Member,
        class: &mut usize,
        difference: i16,
    ) {
        if !self.code(&mut contexts[*class], difference != 0) {
            *class = 0;
            return;
        }
        let negative = self.code(&mut contexts[*class + 1], difference < 0);
        let above_one = u32::from(difference.unsigned_abs()) - 1;
        let top_bit =
            match self.code(&mut contexts[*class + 2 + usize::from(negative)], above_one > 0) {
                true => self.magnitude(contexts, DC_CATEGORIES, 1, above_one),
                false => 0,
            };
        *class = member.dc_class(top_bit, negative);
    }

    #[inline(always)]
    fn ac(&mut self, contexts: &mut [Context; 256], member: &Member, band: Band, block: &Block) {
        let (mut k, end) = (usize::from(band.start.max(1)), usize::from(band.end % 64));
        let last_from = |bit: u8| {
            let indices = block.iter().zip(0_i16..).map(|(value, k)| {
                if value.unsigned_abs() >> bit != 0 && k <= end as i16 { k } else { 0 }
            });
            indices.fold(0, i16::max) as usize
        };
        let magnitude = |k: usize| u32::from(block[k % 64].unsigned_abs() >> band.low_bit);
        let (last, last_known) = (
            last_from(band.low_bit),
            if band.is_refinement() { last_from(band.high_bit) } else { 0 },
        );
        while k <= end && (k <= last_known || !self.code(&mut contexts[3 * k - 3], k > last)) {
            while magnitude(k) == 0 {
                self.code(&mut contexts[3 * k - 2], false);
                k += 1;
            }
            let above_one = magnitude(k) - 1;
            if band.is_refinement() && above_one > 0 {
                self.code(&mut contexts[3 * k - 1], above_one % 2 == 0);
            } else {
                self.code(&mut contexts[3 * k - 2], true);
                self.code_evenly(block[k % 64] < 0);
                if !band.is_refinement()
                    && self.code(&mut contexts[3 * k - 1], above_one > 0)
                    && self.code(&mut contexts[3 * k - 1], above_one > 1)
                {
                    self.magnitude(contexts, member.ac_categories(k), 2, above_one);
                }
            }
            k += 1;
        }
    }
}
