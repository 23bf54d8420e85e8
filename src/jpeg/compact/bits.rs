//! About how many bits a scan of some blocks takes, with Huffman codes made for it.

use super::math::{log2, max};
use crate::dsp::Block;

/// The bits of a coefficient's magnitude (T.81 F.1.2).
#[inline(always)]
pub(super) fn category(level: i16) -> usize {
    (u16::BITS - level.unsigned_abs().leading_zeros()) as usize
}

/// The positions whose magnitude is at least `least`.
#[inline(always)]
fn at_least(block: &Block, least: u16) -> u64 {
    // The product gathers the lowest bit of each of eight bytes into the top one: byte i must move
    // up by 56 - 7 i bits, and the factor has a bit for each of those.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut flags = [0; 64];
    flags
        .iter_mut()
        .zip(block)
        .for_each(|(flag, level)| *flag = u8::from(level.unsigned_abs() >= least));
    let bytes = flags.as_chunks().0.iter().map(|&flags| u64::from_le_bytes(flags));
    bytes.rfold(0, |mask, flags| mask << 8 | flags.wrapping_mul(GATHER) >> 56)
}

/// How often a scan uses each symbol.
pub(crate) struct Symbols {
    counts: [u32; 256],
    /// The bits that follow the codes.
    extra: u32,
}

impl Symbols {
    const NONE: Self = Self { counts: [0; 256], extra: 0 };

    fn add(&mut self, symbol: usize, extra: usize) {
        self.counts[symbol % 256] += 1;
        self.extra += extra as u32;
    }

    pub(crate) fn of_dc(blocks: &[Block]) -> Self {
        let mut symbols = Self::NONE;
        for pair in blocks.windows(2) {
            let size = category(pair[1][0] - pair[0][0]);
            symbols.add(size, size);
        }
        symbols
    }

    /// Of coefficients `start` to `end`: all their bits from `low_bit` up, or if `refines` that bit
    /// alone (G.1.2). Without `joins`, each block has its own end code, as in a sequential scan.
    pub(crate) fn of_ac(
        blocks: &[Block],
        [start, end, low_bit]: [u8; 3],
        refines: bool,
        joins: bool,
    ) -> Self {
        let (mut symbols, mut ended) = (Self::NONE, 0u32);
        let band = u64::MAX << start & u64::MAX >> (63 - end);
        let flush = |symbols: &mut Self, ended: &mut u32| {
            if let Some(size) = std::mem::take(ended).checked_ilog2() {
                symbols.add(16 * size as usize, size as usize);
            }
        };
        for block in blocks {
            let known = if refines { at_least(block, 2 << low_bit) & band } else { 0 };
            let mut new = at_least(block, 1 << low_bit) & band & !known;
            let mut zeros = band & !known & !new;
            let needs_end = new >> end == 0;
            symbols.extra += known.count_ones();
            if new != 0 || !joins || ended == 0x7FFF {
                flush(&mut symbols, &mut ended);
            }
            while new != 0 {
                let (position, before) = (new.trailing_zeros() as usize, (new - 1) & !new);
                let run = (zeros & before).count_ones() as usize;
                let size = category(block[position]) - usize::from(low_bit);
                symbols.counts[0xF0] += run as u32 / 16;
                symbols.add(run % 16 * 16 + size, size);
                (new, zeros) = (new & (new - 1), zeros & !before);
            }
            ended += u32::from(needs_end);
        }
        flush(&mut symbols, &mut ended);
        symbols
    }

    /// The length of each symbol's code, which is never below one bit.
    pub(super) fn lengths(&self) -> impl Fn(usize) -> f32 {
        let all = log2(self.counts.iter().sum::<u32>() as f32 + 1.0);
        move |symbol| max(all - log2(max(self.counts[symbol] as f32, 0.25)), 1.0)
    }

    /// Of the scan's data.
    pub(crate) fn bits(&self) -> f32 {
        let length = self.lengths();
        let used = self.counts.iter().enumerate().filter(|(_, count)| **count > 0);
        used.map(|(symbol, &count)| count as f32 * length(symbol)).sum::<f32>() + self.extra as f32
    }

    /// Of its Huffman table's segment.
    pub(crate) fn table_bits(&self) -> f32 {
        // The marker, the length, the table's number and sixteen counts.
        8.0 * (21 + self.counts.iter().filter(|&&count| count > 0).count()) as f32
    }
}
