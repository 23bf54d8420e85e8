//! What the tokens of a scan stand for.

use crate::dsp::tokens::{HEAD, SLOT_SHIFT};
use crate::jpeg::frame::Frame;
use crate::jpeg::script::{Band, MAX_SCAN_COMPONENTS, ScanSpec};
use crate::jpeg::tables::{AC, DC};

/// A restart marker, in any scan.
pub(super) const RESTART: u16 = u16::MAX;

/// A refinement scan's token is `class << 4`, plus the count of its further bits. Classes 0 to 15
/// are a fresh coefficient after that many zeros; these are the others.
pub(super) const SIXTEEN_ZEROS: u16 = 16;
pub(super) const BARE_BITS: u16 = 17;
pub(super) const EMPTY_BANDS: u16 = 18;

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// The code of `symbol` in a table given by class and number, and `extra_bits` further bits.
    /// The token has a set bit above those if it is `marked`.
    Coded {
        table: (usize, u8),
        symbol: u8,
        extra_bits: u32,
        marked: bool,
    },
    Bare {
        extra_bits: u32,
    },
    /// A value of this size, which the precision does not allow.
    TooLarge(u8),
}

#[derive(Clone, Copy)]
pub(in crate::jpeg::encode) struct Alphabet {
    band: Band,
    lossless: bool,
    precision: u8,
    /// Each distinct pair of DC and AC table numbers is a slot.
    slots: [(u8, u8); MAX_SCAN_COMPONENTS],
    slot_count: usize,
    pub(super) slot_of_member: [u8; MAX_SCAN_COMPONENTS],
}

impl Alphabet {
    pub(in crate::jpeg::encode) fn new(frame: &Frame, scan: &ScanSpec) -> Self {
        let (mut slots, mut slot_count, mut slot_of_member) = ([(0, 0); _], 0, [0; _]);
        for (slot, index) in slot_of_member.iter_mut().zip(scan.members()) {
            let tables = (frame.slots[index].dc_table, frame.slots[index].ac_table);
            *slot = slots[..slot_count].iter().take_while(|&&other| other != tables).count() as u8;
            slots[usize::from(*slot)] = tables;
            slot_count = slot_count.max(usize::from(*slot) + 1);
        }
        Self {
            band: scan.band,
            lossless: frame.is_lossless(),
            precision: frame.precision,
            slots,
            slot_count,
            slot_of_member,
        }
    }

    pub(super) fn slots(&self) -> &[(u8, u8)] {
        &self.slots[..self.slot_count]
    }

    /// A power of two above every token but [`RESTART`], whose low bits are no other token's.
    pub(super) fn size(&self) -> usize {
        self.slot_count.next_power_of_two() << SLOT_SHIFT
    }

    /// The largest size of an AC coefficient (T.81 Tables F.2 and F.7).
    pub(super) fn largest_ac(&self) -> u16 {
        u16::from(self.precision) + 2
    }

    /// The first token and the AC table of each slot whose next 256 tokens are that table's symbols.
    pub(super) fn plain_ac_slots(&self) -> impl Iterator<Item = (usize, u8)> {
        let count =
            if self.band.has_ac() && !self.band.is_refinement() { self.slot_count } else { 0 };
        self.slots[..count].iter().enumerate().map(|(slot, &(_, ac))| (slot << SLOT_SHIFT, ac))
    }

    /// Visits every other token that the scan can hold, but [`RESTART`].
    #[inline(always)]
    pub(super) fn for_each(&self, mut visit: impl FnMut(u16, Meaning)) {
        let coded = |table, symbol: u16, extra_bits: u16, marked| Meaning::Coded {
            table,
            symbol: symbol as u8,
            extra_bits: extra_bits.into(),
            marked,
        };
        let empty_bands = |table, exponent: u16| coded(table, exponent << 4, exponent, true);
        if self.band.is_refinement() {
            let table = (AC, self.slots[0].1);
            for bits in 0..16 {
                visit(BARE_BITS << 4 | bits, Meaning::Bare { extra_bits: bits.into() });
                if self.band.has_ac() {
                    (0..16).for_each(|run| {
                        visit(run << 4 | bits, coded(table, run << 4 | 1, bits, false))
                    });
                    visit(SIXTEEN_ZEROS << 4 | bits, coded(table, 0xF0, bits, false));
                    visit(EMPTY_BANDS << 4 | bits, empty_bands(table, bits));
                }
            }
            return;
        }
        let largest_ac = self.largest_ac();
        for (slot, &(dc, ac)) in (0..).zip(&self.slots[..self.slot_count]) {
            let base: u16 = slot << SLOT_SHIFT;
            for size in 0..=16 {
                let meaning = match size {
                    _ if self.lossless => coded((DC, dc), size, size % 16, false),
                    _ if self.band.start == 0 && size <= largest_ac + 1 => {
                        coded((DC, dc), size, size, false)
                    }
                    _ if self.band.start == 0 => Meaning::TooLarge(size as u8),
                    0 => Meaning::Bare { extra_bits: 0 },
                    _ => empty_bands((AC, ac), size - 1),
                };
                visit(base | HEAD | size, meaning);
            }
        }
    }
}
