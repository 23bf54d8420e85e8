//! Counting tokens, and the Huffman tables that suit them best (T.81 K.2).

use super::alphabet::{Alphabet, Meaning};
use super::batch::Tokens;
use crate::buffer::{OutOfMemory, Spares, recycle};
use crate::jpeg::Error;
use crate::jpeg::tables::{AC, HuffmanSpec};

pub(in crate::jpeg::encode) struct Counts(Vec<u64>);

recycle!(Counts: 0);

impl Counts {
    pub(in crate::jpeg::encode) fn new(
        alphabet: &Alphabet,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        spares.zeroed(alphabet.size()).map(Self)
    }

    pub(in crate::jpeg::encode) fn add(&mut self, tokens: Tokens) {
        let counts = &mut self.0[..];
        let Some(mask) = counts.len().checked_sub(1) else { return };
        for &symbol in tokens.symbols {
            counts[usize::from(symbol) & mask] += 1;
        }
    }

    pub(in crate::jpeg::encode) fn absorb(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, more)| *own += more);
    }

    /// The best codes for the symbols of one table, given by class and number.
    pub(in crate::jpeg::encode) fn table(
        &self,
        alphabet: &Alphabet,
        wanted: (usize, u8),
    ) -> Result<HuffmanSpec, Error> {
        let (mut frequencies, mut too_large) = ([0; 256], None);
        alphabet.for_each(|token, meaning| match (meaning, self.0[usize::from(token)]) {
            (Meaning::Coded { table, symbol, .. }, count) if table == wanted => {
                frequencies[usize::from(symbol)] += count
            }
            (Meaning::TooLarge(size), 1..) => too_large = Some(size),
            _ => {}
        });
        for (first, _) in alphabet.plain_ac_slots().filter(|&(_, number)| (AC, number) == wanted) {
            for (symbol, (frequency, &count)) in
                (0..=u8::MAX).zip(frequencies.iter_mut().zip(&self.0[first..]))
            {
                *frequency += count;
                if count > 0 && u16::from(symbol % 16) > alphabet.largest_ac() {
                    too_large = Some(symbol % 16);
                }
            }
        }
        too_large.map_or_else(
            || Ok(optimal_table(&frequencies)),
            |size| Err(Error::CoefficientSize(size)),
        )
    }
}

/// A further symbol takes the code of all ones, which no real symbol may have.
const RESERVED: usize = 256;

fn optimal_table(frequencies: &[u64; 256]) -> HuffmanSpec {
    let lengths = code_lengths(frequencies);
    let mut counts = [0_u16; RESERVED + 2];
    lengths.iter().for_each(|&length| counts[usize::from(length)] += 1);
    // Figure K.3: two codes that are too long give way to their prefix and to half of a shorter code.
    for length in (17..counts.len()).rev() {
        while counts[length] > 0 {
            let shorter = (1..length - 1).rev().find(|&shorter| counts[shorter] > 0).unwrap_or(0);
            counts[length] -= 2;
            counts[length - 1] += 1;
            counts[shorter + 1] += 2;
            counts[shorter] -= 1;
        }
    }
    if let Some(longest) = counts[1..=16].iter_mut().rfind(|count| **count > 0) {
        *longest -= 1;
    }
    let (mut used, mut count) = ([(0, 0); 256], 0);
    for (symbol, &length) in (0..=u8::MAX).zip(&lengths).filter(|&(_, &length)| length > 0) {
        used[count] = (length, symbol);
        count += 1;
    }
    used[..count].sort_unstable();
    HuffmanSpec {
        counts: std::array::from_fn(|index| counts[index + 1] as u8),
        symbols: used.map(|(_, symbol)| symbol),
    }
}

/// Huffman's procedure. Among equals the larger symbol goes first, and a merged tree takes the
/// place of its rarer half (Figure K.1).
fn code_lengths(frequencies: &[u64; 256]) -> [u16; RESERVED + 1] {
    // Each tree's order, then its node. The rarest is last. Leaves are numbered by their symbols.
    let key = |frequency: u64, symbol: usize| frequency << 9 | (RESERVED - symbol) as u64;
    let (mut trees, mut count) = ([(0, 0); RESERVED + 1], 0);
    for (symbol, &frequency) in
        frequencies.iter().chain(&[1]).enumerate().filter(|&(_, &frequency)| frequency > 0)
    {
        trees[count] = (key(frequency, symbol), symbol);
        count += 1;
    }
    trees[..count].sort_unstable_by_key(|&(key, _)| std::cmp::Reverse(key));
    let (mut parents, mut next_node) = ([0; 2 * RESERVED + 2], RESERVED + 1);
    while let [.., (second, right), (first, left)] = trees[..count] {
        (parents[left], parents[right]) = (next_node, next_node);
        let merged = first + (second >> 9 << 9);
        count -= 1;
        let place = trees[..count - 1].partition_point(|&(key, _)| key > merged);
        trees.copy_within(place..count - 1, place + 1);
        trees[place] = (merged, next_node);
        next_node += 1;
    }
    let mut depths = [0; 2 * RESERVED + 2];
    for node in (0..next_node).rev().filter(|&node| parents[node] != 0) {
        depths[node] = depths[parents[node]] + 1;
    }
    std::array::from_fn(|symbol| depths[symbol])
}
