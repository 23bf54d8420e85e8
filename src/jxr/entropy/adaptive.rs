//! Code tables, scan orders and normalisation that follow the image (8.8, 8.11, 8.12).

use super::codes::Code;
use crate::jxr::bits::Reader;
use crate::jxr::layout::{HIGHPASS, Layout, Shape};

/// One of a row of code tables, which gives way to a neighbour that would have been shorter.
#[derive(Clone, Copy)]
pub(in crate::jxr) struct AdaptiveCode {
    code: &'static Code,
    /// How often each symbol came since the last adaptation.
    counts: [u32; 16],
    tables: &'static [Code],
    table: usize,
    /// The bits that the table before would have cost more, and the table after less.
    discriminants: [i32; 2],
}

impl AdaptiveCode {
    pub(super) fn new(tables: &'static [Code]) -> Self {
        Self::at(tables, usize::from(tables.len() > 2))
    }

    fn at(tables: &'static [Code], table: usize) -> Self {
        Self { code: &tables[table], counts: [0; 16], tables, table, discriminants: [0; 2] }
    }

    /// Consumes a symbol that a refill has made available.
    #[inline(always)]
    pub(in crate::jxr) fn take(&mut self, bits: &mut Reader) -> usize {
        let symbol = self.code.take(bits);
        self.counts[symbol % 16] += 1;
        symbol
    }

    /// Counts `symbol`, and gives its word and the length of that.
    #[inline(always)]
    pub(in crate::jxr) fn word(&mut self, symbol: usize) -> (u32, u32) {
        self.counts[symbol % 16] += 1;
        self.code.word(symbol)
    }

    /// 8.8.4. The tables of deltaDisc are the differences between the lengths of words.
    pub(super) fn adapt(&mut self) {
        let cost = |code: &Code| -> i32 {
            let symbols = self.counts.iter().zip(&code.lengths[..code.symbols]);
            symbols.map(|(&count, &length)| count as i32 * i32::from(length)).sum()
        };
        let own = cost(self.code);
        let cost_of = |table: usize| self.tables.get(table).map_or(own, cost);
        let before = self.discriminants[0] + cost_of(self.table.wrapping_sub(1)) - own;
        let after = self.discriminants[1] + own - cost_of(self.table + 1);
        if before < -8 {
            *self = Self::at(self.tables, self.table - 1);
        } else if after > 8 {
            *self = Self::at(self.tables, self.table + 1);
        } else {
            self.counts = [0; 16];
            self.discriminants = [before.min(64), after.max(-64)];
        }
    }
}

/// The order in which a block's coefficients are coded: frequent ones move forward.
#[derive(Clone, Copy)]
pub(in crate::jxr) struct Scan {
    /// By position, the index into the block.
    pub(in crate::jxr) order: [u8; 16],
    totals: [u32; 16],
}

impl Scan {
    /// Table 108. The first entry keeps position 1 from moving.
    const TOTALS: [u32; 16] = [u32::MAX, 32, 30, 28, 26, 24, 22, 20, 18, 16, 14, 12, 10, 8, 6, 4];

    /// ScanOrder0 of Table 107, transposed.
    pub(super) const HORIZONTAL: Self =
        Self::new([0, 1, 4, 5, 2, 8, 6, 9, 3, 12, 10, 7, 13, 11, 14, 15]);

    /// ScanOrder1 of Table 107, transposed.
    pub(super) const VERTICAL: Self =
        Self::new([0, 4, 8, 5, 1, 12, 9, 6, 2, 13, 3, 15, 7, 10, 14, 11]);

    const fn new(order: [u8; 16]) -> Self {
        Self { order, totals: Self::TOTALS }
    }

    /// The scan for a low-pass block, and its first position.
    ///
    /// Subsampled chroma has one block in which U and V alternate, in a fixed order (Table 53).
    /// That scan is made in `joint`: one block's visits cannot reorder it.
    #[inline(always)]
    pub(in crate::jxr) fn of_lowpass<'a>(
        shape: Shape,
        adaptive: &'a mut Self,
        joint: &'a mut Option<Self>,
    ) -> (&'a mut Self, usize) {
        let (order, first_position) = match shape {
            Shape::Full => return (adaptive, 1),
            Shape::Half => ([0, 0, 8, 9, 2, 3, 4, 5, 6, 7, 10, 11, 12, 13, 14, 15], 2),
            Shape::Quarter => ([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 3, 4, 5, 6, 7], 10),
        };
        (joint.insert(Self::new(order)), first_position)
    }

    pub(super) fn reset_totals(&mut self) {
        self.totals = Self::TOTALS;
    }

    /// Counts a coefficient at `position`, from 1 to 15, and gives its index into the block.
    #[inline(always)]
    pub(in crate::jxr) fn visit(&mut self, position: usize) -> usize {
        let (here, before) = (position % 16, position.wrapping_sub(1) % 16);
        let index = self.order[here];
        self.totals[here] += 1;
        if self.totals[here] > self.totals[before] {
            self.totals.swap(here, before);
            self.order.swap(here, before);
        }
        usize::from(index % 16)
    }
}

/// How many low bits of a band's coefficients bypass the codes.
pub(in crate::jxr) struct Model {
    /// For the first component, and for the others.
    pub(in crate::jxr) bits: [u32; 2],
    states: [i32; 2],
    /// In sixteenths.
    weights: [i32; 2],
}

impl Model {
    pub(super) fn new(band: usize, layout: Layout) -> Self {
        const BY_COMPONENTS: [[i32; 16]; 3] = [
            [0, 240, 120, 80, 60, 48, 40, 34, 30, 27, 24, 22, 20, 18, 17, 16],
            [0, 12, 6, 4, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1],
            [0, 16, 8, 5, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1],
        ];
        // Else the optimiser tests the count of layouts that have none, which valgrind reports.
        let components = std::hint::black_box(layout.components());
        let chroma = match layout {
            Layout::Yuv420 => [120, 37, 2][band] * 16,
            Layout::Yuv422 => [120, 18, 1][band] * 16,
            _ => {
                // Table 116 stops at 16 components.
                let weight = BY_COMPONENTS[band][components.min(16) - 1];
                if band == HIGHPASS { weight } else { weight * 16 }
            }
        };
        let weights = [[240, 12, 1][band] * 16, chroma];
        Self { bits: [[8, 4, 0][band]; 2], states: [0; 2], weights }
    }

    /// Takes the numbers of coefficients that went through the codes in one macroblock.
    #[inline(always)]
    pub(in crate::jxr) fn update(&mut self, coded: [u32; 2]) {
        for (class, coded) in coded.into_iter().enumerate() {
            let (state, bits) = (&mut self.states[class], &mut self.bits[class]);
            let excess = ((coded as i32 * self.weights[class] / 16) - 70) >> 2;
            *state += match excess {
                ..=-8 => (excess + 4).max(-16),
                8.. => (excess - 4).min(15),
                _ => 0,
            };
            (*state, *bits) = match (*state, *bits) {
                (..-8, 1..) => (0, *bits - 1),
                (9.., ..15) => (0, *bits + 1),
                _ => ((*state).clamp(-8, 8), *bits),
            };
        }
    }
}
