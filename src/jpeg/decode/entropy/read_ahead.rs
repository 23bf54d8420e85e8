//! Whether libjpeg-turbo would ask for more input than a sequential scan has.
//!
//! That decides whether a source that suspends for good gets the last rows of a file without EOI,
//! and so whether Pillow opens it. Its buffer of bits is topped up whenever it runs low, so what it
//! holds at the end depends on every symbol before. But buffers that start at different levels tend
//! to fall into step, so it is mostly enough to follow the last of the data from every level.

use super::codes::Codes;
use super::window::{Bits, Past};
use crate::jpeg::layout::Slot;

/// Its fast decoder takes an MCU if the input has so many bytes for each block.
pub(super) const AMPLE_FOR_A_BLOCK: usize = 512;

/// Its careful decoder looks at so many bits to find a code, and tops up to so many.
const LOOK_AHEAD: usize = 8;
const FULL: usize = usize::BITS as usize - 7;
/// Its fast decoder takes so many bytes whenever no more than so many bits are left.
const GULP: usize = size_of::<usize>() - 2;
const LOW: usize = 16;

struct Follower<'a> {
    bits: Bits<'a>,
    /// The bytes that it would have taken.
    taken: usize,
    is_fast: bool,
}

impl Follower<'_> {
    fn need(&mut self, position: usize, count: usize) {
        if self.is_fast && 8 * self.taken <= position + LOW {
            self.taken += GULP;
        } else if 8 * self.taken < position + count {
            self.taken = (position + FULL).div_ceil(8);
        }
    }

    /// Gives how far the symbol leads in a block, if it is an AC one.
    fn pass_symbol(&mut self, codes: &Codes) -> u32 {
        let (start, symbol) = (self.bits.position(), codes.peek(&mut self.bits));
        let code = symbol.code_bits() as usize;
        self.need(start, LOOK_AHEAD);
        // Of a longer code the careful decoder takes one bit more, and then the rest singly.
        if code > LOOK_AHEAD && !self.is_fast {
            self.need(start, LOOK_AHEAD + 1);
            (start + LOOK_AHEAD + 1..start + code).for_each(|position| self.need(position, 1));
        }
        if symbol.size() > 0 {
            self.need(start + code, symbol.size() as usize);
        }
        self.bits.skip(symbol.total_bits());
        if symbol.size() == 0 && symbol.run() != 15 { 64 } else { symbol.run() + 1 }
    }

    fn pass_block(&mut self, [dc, ac]: [&Codes; 2]) {
        let mut k = 1;
        self.pass_symbol(dc);
        while k < 64 {
            k += self.pass_symbol(ac);
        }
    }
}

/// `past` ends with the scan's last MCU, and `codes` has each member's DC and AC codes. The fast
/// decoder needs `ample` bytes of input, if it may run. In doubt the answer is no, so that rows come.
#[cold]
pub(super) fn passes_the_end(
    past: Past,
    slots: &[Slot],
    codes: &[[&Codes; 2]],
    ample: Option<usize>,
) -> bool {
    let last_fast = ample.and_then(|ample| {
        let mut stuffed = 0;
        past.data.iter().rposition(|&byte| {
            stuffed += 1 + usize::from(byte == 0xFF);
            stuffed >= ample
        })
    });
    let fewest = past.bits.position().div_ceil(8);
    (fewest..=if past.is_whole { 0 } else { size_of::<usize>() }).all(|taken| {
        let mut follower = Follower { bits: past.bits, taken, is_fast: false };
        while follower.bits.position() < past.bit_count {
            follower.is_fast = last_fast.is_some_and(|last| follower.taken <= last);
            slots.iter().for_each(|slot| follower.pass_block(codes[usize::from(slot.member)]));
        }
        follower.taken > past.data.len()
    })
}
