//! Choosing the scans that hold a picture's coefficients in the fewest bytes.

use super::bits::Symbols;
use super::trial::Trial;
use crate::buffer::{self, OutOfMemory};
use crate::dsp::Block;
use crate::jpeg::Process;
use crate::jpeg::script::{Band, ScanSpec};

/// The coefficients after which a band may end.
const CUTS: [u8; 6] = [0, 2, 5, 14, 27, 63];
/// The most bits that are left to refinement scans.
const MOST_REFINED: u8 = 3;
/// A scan's header, and on average the padding of its last byte.
const SCAN_BITS: f32 = 84.0;

/// One component's AC scans.
#[derive(Clone, Copy)]
struct Progression {
    bits: f32,
    /// Bit `n` is set if a band ends at cut `n`.
    ends: u8,
    low_bit: u8,
}

fn scan_bits(symbols: &Symbols, share: f32) -> f32 {
    share * symbols.bits() + symbols.table_bits() + SCAN_BITS
}

/// Each band has a Huffman table of its own and joins the ends of its empty blocks, but has to end
/// every other block. Leaving low bits for later tells the decoder where the large values are first.
fn best_progression(blocks: &[Block], share: f32) -> Progression {
    let bits = |band, refines| scan_bits(&Symbols::of_ac(blocks, band, refines, true), share);
    let none = Progression { bits: f32::MAX, ends: 0, low_bit: 0 };
    let (mut best, mut refinements) = (none, 0.0);
    for low_bit in 0..=MOST_REFINED {
        // The best way to send all up to each cut.
        let mut ways = [none; CUTS.len()];
        ways[0] = Progression { bits: refinements, ends: 0, low_bit };
        for (last, first) in
            (1..CUTS.len()).flat_map(|last| (0..last).map(move |first| (last, first)))
        {
            let bits = ways[first].bits + bits([CUTS[first] + 1, CUTS[last], low_bit], false);
            if bits < ways[last].bits {
                ways[last] = Progression { bits, ends: ways[first].ends | 1 << last, low_bit };
            }
        }
        let whole = ways[CUTS.len() - 1];
        if whole.bits >= best.bits {
            break;
        }
        best = whole;
        refinements += bits([1, 63, low_bit], true);
    }
    best
}

/// The smallest progression, or if it `may_be_sequential` and that is smaller, one scan.
pub(crate) fn best_script(
    trial: &Trial,
    may_be_sequential: bool,
) -> Result<(Process, Vec<ScanSpec>), OutOfMemory> {
    let all = |band| ScanSpec::new(0, trial.blocks.len() as u8, band);
    // Some decoders mishandle DC scans that are not interleaved.
    let mut script = buffer::copy(&[all(Band::new(0, 0, 0, 0))])?;
    let mut saved = 0.0;
    for (component, blocks) in (0..).zip(&trial.blocks) {
        let Progression { bits, ends, low_bit } = best_progression(blocks, trial.share);
        let mut add = |band| buffer::push(&mut script, ScanSpec::new(component, 1, band));
        let mut start = 1;
        for (_, end) in (0..).zip(CUTS).filter(|(cut, _)| ends >> cut & 1 == 1) {
            add(Band::new(start, end, 0, low_bit))?;
            start = end + 1;
        }
        (0..low_bit).rev().try_for_each(|bit| add(Band::new(1, 63, bit + 1, bit)))?;
        // In one scan, Cr shares the table of Cb.
        let sequential = Symbols::of_ac(blocks, [1, 63, 0], false, false);
        let table_bits = if component < 2 { sequential.table_bits() } else { 0.0 };
        saved += trial.share * sequential.bits() + table_bits - bits;
    }
    if may_be_sequential && saved <= 0.0 {
        return Ok((Process::Sequential, buffer::copy(&[all(Band::SEQUENTIAL)])?));
    }
    // Coarse before fine, and colour before the luminance's finer bands, so it looks well early.
    script[1..].sort_unstable_by_key(|ScanSpec { band, components, .. }| {
        (band.is_refinement(), band.start, u8::MAX - band.low_bit, components[0])
    });
    Ok((Process::Progressive, script))
}
