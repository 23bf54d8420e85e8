//! The arithmetic decoder (T.81 D.2), for sequential (F.2.4) and progressive (G.2) scans.

use super::huffman::as_blocks;
use super::window::{Bits, Target, Window};
use crate::dsp::blocks::{self, Refinement};
use crate::dsp::{Block, Tier, ZIGZAG};
use crate::jpeg::Process;
use crate::jpeg::arithmetic::{
    Context, DC_CATEGORIES, Estimate, FIXED, LOW_BITS, Member, Statistics,
};
use crate::jpeg::decode::header::Header;
use crate::jpeg::decode::known_zeros::KnownZeros;
use crate::jpeg::layout::Slot;
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS};

/// A coefficient takes at most 34 decisions, and each of those at most 15 bits.
const LONGEST_BLOCK: usize = 64 * 34 * 15 + 16;

/// The registers A and C, the second without the bits that are still in the data.
#[derive(Clone, Copy, Default)]
struct Interval {
    size: u32,
    offset: u32,
    /// The bits read after the latest decision, which libjpeg reads only before the next.
    read_ahead: u32,
}

#[derive(Clone)]
struct State {
    /// None until the segment's first bits are read.
    interval: Option<Interval>,
    statistics: Statistics,
    /// After impossible data, nothing is decoded up to the next restart.
    broken: bool,
}

impl State {
    const FRESH: Self = Self { interval: None, statistics: Statistics::FRESH, broken: false };

    #[inline(always)]
    fn read_mcu(
        &mut self,
        scan: Scan,
        bits: &mut Bits,
        blocks: &mut [Block],
        slots: &[Slot],
        mcu: usize,
    ) {
        let interval = self.interval.unwrap_or_else(|| Interval {
            size: 0x10000,
            offset: bits.take(16) as u32,
            read_ahead: 0,
        });
        let mut coder = Coder { bits, interval };
        for slot in slots {
            let (member, block) = (usize::from(slot.member % 4), &mut blocks[slot.index(mcu)]);
            if coder.block(&mut self.statistics, scan, member, block).is_none() {
                coder.bits.note_bad_code(0);
                self.broken = true;
                break;
            }
        }
        self.interval = Some(coder.interval);
    }

    /// How much an MCU that brings no news takes from the interval, if that is the likely one. It
    /// has no DC difference, and its bands end at once.
    #[inline(always)]
    fn cost_of_no_news(&self, Scan { members, band, .. }: Scan, slots: &[Slot]) -> Option<u32> {
        let cost = |context: Context, decision: bool| {
            ((context % 2 == 1) == decision).then(|| Estimate::of(context).interval)
        };
        let (statistics, mut sum) = (&self.statistics, 0);
        for slot in slots {
            let index = usize::from(slot.member % 4);
            if band.has_ac() {
                let end_of_band = 3 * usize::from(band.start.max(1) % 64 - 1);
                sum += cost(statistics.ac[members[index].ac_contexts][end_of_band], true)?;
            }
            if band.has_dc_differences() {
                let context = statistics.dc[members[index].dc_contexts][0];
                sum += cost(context, false).filter(|_| statistics.dc_class[index] == 0)?;
            }
        }
        (sum > 0).then_some(sum)
    }

    /// Deals with the MCUs at the start of `target` that bring no news, and returns how many.
    ///
    /// A likely decision reads no bit and changes no estimate until the interval has shrunk to half
    /// or below the offset (D.2.4). So one division tells how many in a row are certain, which may
    /// be 32,767 for each bit of data.
    #[inline(always)]
    fn pass_over(
        &mut self,
        scan: Scan,
        Target { units: blocks, slots, mcus }: Target<Block>,
        zeros: &KnownZeros,
    ) -> Option<usize> {
        let (band, cost) = (scan.band, self.cost_of_no_news(scan, slots)?);
        let interval = self.interval.as_mut()?;
        let slack = interval.size.checked_sub((interval.offset + 1).max(0x8000))?;
        let mut count = mcus.len().min((slack / cost) as usize);
        if band.is_refinement() {
            // In other blocks the band cannot end at once.
            let first = slots[0].index(mcus.start);
            count =
                zeros.count_blank(first..first + count, blocks::band_mask(band.start, band.end));
        }
        if count == 0 {
            return None;
        }
        (interval.size, interval.read_ahead) = (interval.size - count as u32 * cost, 0);
        for slot in slots.iter().filter(|_| band.has_dc_differences()) {
            let dc = self.statistics.dc_prediction[usize::from(slot.member % 4)] << band.low_bit;
            for mcu in mcus.start..mcus.start + count {
                // Memory sets the pace here, and a line that is only read need not go back to it.
                if blocks[slot.index(mcu)][0] != dc {
                    blocks[slot.index(mcu)][0] = dc;
                }
            }
        }
        Some(count)
    }
}

pub(super) struct ArithmeticDecoder {
    members: [Member; MAX_SCAN_COMPONENTS],
    band: Band,
    /// No earlier scan has touched the coefficients of this one.
    blank: bool,
    state: State,
}

impl ArithmeticDecoder {
    pub(super) fn new(header: &Header, blank: bool) -> Self {
        let band = if header.frame.process == Process::Progressive {
            header.scan.band
        } else {
            Band::SEQUENTIAL
        };
        Self {
            members: Member::all(&header.frame, &header.scan, &header.tables.conditioning),
            band,
            blank,
            state: State::FRESH,
        }
    }

    pub(super) fn restart(&mut self) {
        self.state = State::FRESH;
    }

    pub(super) fn read_ahead(&self) -> u32 {
        self.state.interval.map_or(0, |interval| interval.read_ahead)
    }

    /// Decodes as [`Window::run`] does.
    pub(super) fn decode(
        &mut self,
        tier: Tier,
        window: &mut Window,
        target: Target<i16>,
        zeros: &mut KnownZeros,
    ) -> usize {
        if self.state.broken {
            return target.mcus.end;
        }
        let (members, target) = (&self.members, as_blocks(target));
        macro_rules! compiled {
            ($passes_over:literal, $band:expr) => {
                tier.compile_for(
                    #[inline(always)]
                    || {
                        let scan = Scan { tier, members, band: $band };
                        scan.run::<$passes_over>(&mut self.state, window, target, zeros)
                    },
                )
            };
        }
        // Only a file that repeats its scans gains by the short cut, so others are spared its test.
        if zeros.is_kept() || !self.blank && !self.band.is_refinement() {
            compiled!(true, self.band)
        } else if self.band == Band::SEQUENTIAL {
            compiled!(false, Band::SEQUENTIAL)
        } else {
            compiled!(false, self.band)
        }
    }
}

/// What stays the same throughout a scan.
#[derive(Clone, Copy)]
struct Scan<'a> {
    tier: Tier,
    members: &'a [Member; MAX_SCAN_COMPONENTS],
    band: Band,
}

impl Scan<'_> {
    #[inline(always)]
    fn run<const PASS_OVER: bool>(
        self,
        state: &mut State,
        window: &mut Window,
        target: Target<Block>,
        zeros: &mut KnownZeros,
    ) -> usize {
        let (slots, end) = (target.slots, target.mcus.end);
        let notes_zeros = PASS_OVER && zeros.is_kept() && self.band.has_ac();
        window.run(
            state,
            target,
            LONGEST_BLOCK,
            #[inline(always)]
            |bits, state, blocks, mcu| {
                let rest = Target { units: &mut *blocks, slots, mcus: mcu..end };
                if PASS_OVER && let Some(count) = state.pass_over(self, rest, zeros) {
                    return count;
                }
                state.read_mcu(self, bits, blocks, slots, mcu);
                if notes_zeros {
                    // A block that is taken back is noted again when it is decoded anew.
                    let index = slots[0].index(mcu);
                    zeros.learn(index, &[self.survey(&blocks[index])]);
                }
                1
            },
        )
    }

    #[inline(always)]
    fn survey(self, block: &Block) -> Refinement {
        let mut found = [Refinement::default()];
        blocks::find_history(self.tier, std::slice::from_ref(block), &mut found);
        found[0]
    }
}

/// Its methods give None for impossible data.
struct Coder<'a, 'b> {
    bits: &'a mut Bits<'b>,
    interval: Interval,
}

impl Coder<'_, '_> {
    /// Reads one yes or no.
    ///
    /// The data is one long fraction, which lies `offset` into an interval of `size`. Each decision
    /// splits that interval by its context's estimate, and the part that holds the fraction is the
    /// answer. Once the size is below 0x8000, a half, both are doubled until it is not, with a new bit
    /// of data for each doubling, and the estimate learns. Most decisions are the likely one and need
    /// none of that, so they return first.
    #[inline(always)]
    fn decide(&mut self, context: &mut Context) -> bool {
        let (estimate, likely) = (Estimate::of(*context), *context % 2 == 1);
        let Interval { size, offset, .. } = self.interval;
        let lower = size - estimate.interval;
        if offset < lower && lower >= 0x8000 {
            self.interval = Interval { size: lower, offset, read_ahead: 0 };
            return likely;
        }
        // The likely symbol has the larger part, whichever that is (D.2.4).
        let in_upper = offset >= lower;
        let unlikely = in_upper != (lower < estimate.interval);
        *context = if unlikely { estimate.after_unlikely } else { estimate.after_likely };
        let (size, offset) =
            if in_upper { (estimate.interval, offset - lower) } else { (lower, offset) };
        let shift = size.leading_zeros() - 16;
        self.bits.refill();
        self.interval = Interval {
            size: size << shift,
            offset: offset << shift | self.bits.take(shift) as u32,
            read_ahead: shift,
        };
        likely != unlikely
    }

    #[inline(always)]
    fn decide_evenly(&mut self) -> bool {
        self.decide(&mut { FIXED })
    }

    #[inline(always)]
    fn block(
        &mut self,
        statistics: &mut Statistics,
        scan: Scan,
        index: usize,
        block: &mut Block,
    ) -> Option<()> {
        let (member, band) = (&scan.members[index], scan.band);
        if band.has_dc_differences() {
            let difference = self.dc_difference(
                &mut statistics.dc[member.dc_contexts],
                member,
                &mut statistics.dc_class[index],
            )?;
            statistics.dc_prediction[index] =
                statistics.dc_prediction[index].wrapping_add(difference);
            block[0] = statistics.dc_prediction[index] << band.low_bit;
        } else if !band.has_ac() {
            block[0] |= i16::from(self.decide_evenly()) << band.low_bit;
        }
        let contexts = &mut statistics.ac[member.ac_contexts];
        match (band.has_ac(), band.is_refinement()) {
            (false, _) => Some(()),
            (true, false) => self.first_ac(contexts, member, band, block),
            (true, true) => self.refine_ac(contexts, band, scan.survey(block).history, block),
        }
    }

    /// Goes on doubling `top_bit` from the context `at`, then reads the bits below it. Gives the
    /// top bit and the whole number (Figures F.23 and F.24).
    #[inline(always)]
    fn magnitude(
        &mut self,
        contexts: &mut [Context],
        mut at: usize,
        mut top_bit: u32,
    ) -> Option<(u32, u32)> {
        while self.decide(&mut contexts[at]) {
            (top_bit, at) = (top_bit << 1, at + 1);
            if top_bit == 0x8000 {
                return None;
            }
        }
        let mut value = 1;
        while value < top_bit {
            value = 2 * value + u32::from(self.decide(&mut contexts[at + LOW_BITS]));
        }
        Some((top_bit, value))
    }

    #[inline(always)]
    fn dc_difference(
        &mut self,
        contexts: &mut [Context; 64],
        member: &Member,
        class: &mut usize,
    ) -> Option<i16> {
        if !self.decide(&mut contexts[*class]) {
            *class = 0;
            return Some(0);
        }
        let negative = self.decide(&mut contexts[*class + 1]);
        let (top_bit, above_one) =
            match self.decide(&mut contexts[*class + 2 + usize::from(negative)]) {
                true => self.magnitude(contexts, DC_CATEGORIES, 1)?,
                false => (0, 0),
            };
        *class = member.dc_class(top_bit, negative);
        Some(signed(above_one + 1, negative))
    }

    #[inline(always)]
    fn first_ac(
        &mut self,
        contexts: &mut [Context; 256],
        member: &Member,
        band: Band,
        block: &mut Block,
    ) -> Option<()> {
        let (mut k, end) = (usize::from(band.start.max(1)), usize::from(band.end % 64));
        while k <= end && !self.decide(&mut contexts[3 * k - 3]) {
            while !self.decide(&mut contexts[3 * k - 2]) {
                k += 1;
                if k > end {
                    return None;
                }
            }
            let negative = self.decide_evenly();
            let above_one = if !self.decide(&mut contexts[3 * k - 1]) {
                0
            } else if !self.decide(&mut contexts[3 * k - 1]) {
                1
            } else {
                self.magnitude(contexts, member.ac_categories(k), 2)?.1
            };
            block[usize::from(ZIGZAG[k] % 64)] = signed(above_one + 1, negative) << band.low_bit;
            k += 1;
        }
        Some(())
    }

    #[inline(always)]
    fn refine_ac(
        &mut self,
        contexts: &mut [Context; 256],
        band: Band,
        history: u64,
        block: &mut Block,
    ) -> Option<()> {
        let (mut k, end, step) =
            (usize::from(band.start), usize::from(band.end % 64), 1 << band.low_bit);
        let known = history & blocks::band_mask(band.start, band.end);
        let last_known = 63_usize.saturating_sub(known.trailing_zeros() as usize);
        while k <= end && (k <= last_known || !self.decide(&mut contexts[3 * k - 3])) {
            loop {
                let value = &mut block[usize::from(ZIGZAG[k] % 64)];
                if *value != 0 {
                    let correction = step * u32::from(self.decide(&mut contexts[3 * k - 1]));
                    *value = value.wrapping_add(signed(correction, *value < 0));
                    break;
                }
                if self.decide(&mut contexts[3 * k - 2]) {
                    *value = signed(step, self.decide_evenly());
                    break;
                }
                k += 1;
                if k > end {
                    return None;
                }
            }
            k += 1;
        }
        Some(())
    }
}

#[inline(always)]
fn signed(magnitude: u32, negative: bool) -> i16 {
    (if negative { magnitude.wrapping_neg() } else { magnitude }) as i16
}
