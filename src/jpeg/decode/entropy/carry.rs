//! What the Huffman decoders share: their state between MCUs, and the most bits that they read.

use crate::jpeg::script::MAX_SCAN_COMPONENTS;

/// A code and the bits that follow it.
pub(super) const LONGEST_SYMBOL: usize = 32;
pub(super) const LONGEST_BLOCK: usize = 64 * LONGEST_SYMBOL;

/// What carries over from one MCU to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct Carry {
    pub(super) predictions: [i16; MAX_SCAN_COMPONENTS],
    pub(super) empty_bands: u32,
    pub(super) strayed: bool,
}
