//! What both filters need to work in pieces.

/// Why a call to a filter returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The image is complete, and all its output is delivered.
    Done,
    /// All the input is taken.
    NeedInput,
    /// The output is full.
    NeedOutput,
}

/// Moves as much of `from` as fits to the front of `to`, and advances both.
pub(super) fn transfer(from: &mut &[u8], to: &mut &mut [u8]) -> usize {
    let count = from.len().min(to.len());
    let (filled, rest) = std::mem::take(to).split_at_mut(count);
    filled.copy_from_slice(&from[..count]);
    (*from, *to) = (&from[count..], rest);
    count
}
