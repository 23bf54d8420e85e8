//! The three CCITT codings (TIFF 6.0, sections 10 and 11).
//!
//! The `fax` crate supplies the code tables. Its own decoders lack two-dimensional Group 3, and
//! cannot go on after a damaged row, which a received fax often has.

use std::convert::Infallible;

use fax::BitReader;
use fax::maps::{Mode, black, mode, white};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coding {
    /// Runs, with each row starting at a byte.
    Runs,
    /// Each row follows an EOL code, and with `two_dimensional` a bit that says how it is coded.
    Group3 {
        two_dimensional: bool,
    },
    Group4,
}

/// An EOL code is a one after at least this many zeros, which no other codes add up to.
const EOL_ZEROS: usize = 11;

pub struct Decoder<'a> {
    bits: Bits<'a>,
    coding: Coding,
    width: usize,
    /// Where the colour changes in the last sound row, and in the row being read.
    above: Vec<usize>,
    changes: Vec<usize>,
}

/// What became of a row.
#[derive(PartialEq, Eq)]
pub enum Row {
    Sound,
    /// The row above stands in for it, as in a fax machine.
    Patched,
    /// Group 4's data has ended in good order, and the row is white.
    Blank,
    /// Nothing more can be read.
    Lost,
}

impl<'a> Decoder<'a> {
    pub fn new(bytes: &'a [u8], reversed: bool, coding: Coding, width: usize) -> Self {
        let bits = Bits { bytes, reversed, position: 0 };
        Self { bits, coding, width, above: Vec::new(), changes: Vec::new() }
    }

    /// Reads a row into `out`, which is zeroed and may be shorter. Black runs become 255.
    pub fn read_row(&mut self, out: &mut [u8]) -> Row {
        self.changes.clear();
        let is_sound = match self.coding {
            Coding::Runs => {
                self.bits.position = self.bits.position.next_multiple_of(8);
                self.read_runs()
            }
            Coding::Group3 { two_dimensional } => {
                if !self.bits.skip_eol() {
                    return Row::Lost;
                }
                let has_runs = !two_dimensional || self.bits.take_bit();
                let start = self.bits.position;
                let outcome = if has_runs { self.read_runs() } else { self.read_differences() };
                if outcome.is_none() {
                    // A wrong code may have swallowed the start of the next EOL.
                    self.bits.position = start;
                    if !self.bits.find_eol() {
                        return Row::Lost;
                    }
                }
                outcome
            }
            Coding::Group4 if self.bits.peek(12) == Some(1) => return Row::Blank,
            Coding::Group4 => self.read_differences(),
        };
        let row = match (is_sound, self.coding) {
            _ if self.bits.is_past_end() => return Row::Lost,
            (Some(()), _) => {
                std::mem::swap(&mut self.above, &mut self.changes);
                Row::Sound
            }
            (None, Coding::Group3 { .. }) => Row::Patched,
            (None, _) => return Row::Lost,
        };
        let length = out.len();
        for run in self.above.chunks(2) {
            out[run[0].min(length)..run.get(1).map_or(length, |&end| end.min(length))].fill(255);
        }
        row
    }

    fn is_black(&self) -> bool {
        self.changes.len() % 2 == 1
    }

    /// Two changes in one place, around a run of no length, are none.
    fn change_at(&mut self, place: usize) -> Option<usize> {
        if self.changes.pop_if(|last| *last == place).is_none() {
            self.changes.try_reserve(1).ok()?;
            self.changes.push(place);
        }
        Some(place).filter(|&place| place <= self.width)
    }

    /// Gives the end of a run that starts at `place`.
    fn read_run(&mut self, mut place: usize) -> Option<usize> {
        let decode = if self.is_black() { black::decode } else { white::decode };
        loop {
            let length = usize::from(decode(&mut self.bits)?);
            place = place.checked_add(length)?;
            if length < 64 {
                return self.change_at(place);
            }
        }
    }

    fn read_runs(&mut self) -> Option<()> {
        let mut place = 0;
        while place < self.width {
            place = self.read_run(place)?;
        }
        Some(())
    }

    /// T.4, 4.2.1.3, whose names these are. `a0` is `None` while it lies before the row.
    fn read_differences(&mut self) -> Option<()> {
        let mut a0 = None;
        while a0 < Some(self.width) {
            let next = self.above.partition_point(|&place| Some(place) <= a0);
            let next = next + (next + self.changes.len()) % 2;
            let [b1, b2] = [next, next + 1].map(|at| *self.above.get(at).unwrap_or(&self.width));
            a0 = Some(match mode::decode(&mut self.bits)? {
                Mode::Pass => b2,
                Mode::Vertical(offset) => {
                    let a1 = b1.checked_add_signed(offset.into()).filter(|&a1| Some(a1) >= a0)?;
                    self.change_at(a1)?
                }
                Mode::Horizontal => {
                    let a1 = self.read_run(a0.unwrap_or(0))?;
                    self.read_run(a1)?
                }
                Mode::Extension | Mode::EOF => return None,
            });
        }
        Some(())
    }
}

/// Zeros follow the end, and no code is all zeros.
struct Bits<'a> {
    bytes: &'a [u8],
    /// FillOrder is 2.
    reversed: bool,
    position: usize,
}

impl Bits<'_> {
    fn is_past_end(&self) -> bool {
        self.position.div_ceil(8) > self.bytes.len()
    }

    fn take_bit(&mut self) -> bool {
        let is_set = self.peek(1) == Some(1);
        self.position += 1;
        is_set
    }

    /// Goes past the next one, and counts the zeros before it.
    fn take_zeros(&mut self) -> Option<usize> {
        let start = self.position;
        while !self.take_bit() {
            if self.is_past_end() {
                return None;
            }
        }
        Some(self.position - start - 1)
    }

    /// Stops before the next EOL, if there is one.
    fn find_eol(&mut self) -> bool {
        let is_found = std::iter::from_fn(|| self.take_zeros()).any(|zeros| zeros >= EOL_ZEROS);
        self.position -= if is_found { EOL_ZEROS + 1 } else { 0 };
        is_found
    }

    /// Goes past an EOL and its fill, if one is here: some writers leave them out.
    fn skip_eol(&mut self) -> bool {
        self.peek(EOL_ZEROS as u8) != Some(0) || self.take_zeros().is_some()
    }
}

impl BitReader for Bits<'_> {
    type Error = Infallible;

    fn peek(&self, count: u8) -> Option<u16> {
        let window = [0, 1, 2, 3].map(|next| {
            let byte = *self.bytes.get(self.position / 8 + next).unwrap_or(&0);
            if self.reversed { byte.reverse_bits() } else { byte }
        });
        let bits = u32::from_be_bytes(window) << (self.position % 8);
        Some(bits.checked_shr(32 - u32::from(count)).unwrap_or(0) as u16)
    }

    fn consume(&mut self, count: u8) -> Result<(), Infallible> {
        self.position += usize::from(count);
        Ok(())
    }

    fn bits_to_byte_boundary(&self) -> u8 {
        (self.position.wrapping_neg() % 8) as u8
    }
}
