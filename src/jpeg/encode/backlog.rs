//! What an image that takes several passes keeps between them.
//!
//! Tokens are usually smaller than the coefficients they come from, and spare the later pass all
//! its work. So the first rows are kept as tokens, for as long as that costs no more memory than
//! keeping coefficients would. The other rows are kept as they are, or asked for again.

use super::huffman::Tokens;
use crate::buffer::{self, OutOfMemory, Spares, recycle};

/// Tokens may exceed their allowance by this many words.
const SLACK: usize = 1 << 17;

/// Where one batch of tokens lies: its symbols, then their further bits.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) row: u32,
    len: u32,
    start: usize,
}

pub(super) struct Backlog {
    words: Vec<u16>,
    /// The memory that tokens take, in words, with their spans.
    token_words: usize,
    /// How many rows are kept as tokens, once that is settled, and where the others start.
    split: Option<(usize, usize)>,
    row_words: usize,
    rows: usize,
    /// The caller keeps the coefficients.
    pub(super) external: bool,
}

recycle!(Backlog: words);
recycle!(Span);

impl Backlog {
    pub(super) fn new(
        row_words: usize,
        rows: usize,
        external: bool,
        spares: &mut Spares,
    ) -> Result<Self, OutOfMemory> {
        let mut backlog =
            Self { words: Vec::new(), token_words: 0, split: None, row_words, rows, external };
        // Untouched capacity costs no memory, and one block spares the allocator many.
        let room = backlog.allowance(rows);
        backlog.words = spares.vector(room + room.min(SLACK + row_words))?;
        Ok(backlog)
    }

    fn allowance(&self, rows_done: usize) -> usize {
        if self.external {
            self.row_words.saturating_mul(self.rows) / 5
        } else {
            self.row_words.saturating_mul(rows_done)
        }
    }

    pub(super) fn keeps_tokens(&self) -> bool {
        self.split.is_none()
    }

    /// Whether the tokens of `rows_done` rows have used up their allowance.
    pub(super) fn is_spent(&self, rows_done: usize) -> bool {
        self.token_words > self.allowance(rows_done) + SLACK
    }

    /// Keeps no tokens from row `row` on.
    pub(super) fn stop_tokens(&mut self, row: usize) {
        self.split = Some((row, self.words.len()));
    }

    pub(super) fn has_tokens(&self, row: usize) -> bool {
        self.split.is_none_or(|(token_rows, _)| row < token_rows)
    }

    pub(super) fn keep_tokens(&mut self, row: usize, tokens: Tokens) -> Result<Span, OutOfMemory> {
        let span =
            Span { row: row as u32, len: tokens.symbols.len() as u32, start: self.words.len() };
        buffer::extend(&mut self.words, tokens.symbols)?;
        buffer::extend(&mut self.words, tokens.extras)?;
        self.charge(tokens);
        Ok(span)
    }

    /// Counts `tokens` against the allowance, wherever they are kept.
    pub(super) fn charge(&mut self, tokens: Tokens) {
        self.token_words += 2 * tokens.symbols.len() + size_of::<Span>();
    }

    pub(super) fn tokens(&self, span: Span) -> Tokens<'_> {
        let (symbols, extras) =
            self.words[span.start..][..2 * span.len as usize].split_at(span.len as usize);
        Tokens { symbols, extras }
    }

    pub(super) fn keep_row(&mut self, words: &[u16]) -> Result<(), OutOfMemory> {
        if self.external || self.keeps_tokens() {
            Ok(())
        } else {
            buffer::extend(&mut self.words, words)
        }
    }

    /// A row that has no tokens. None if the caller keeps it.
    pub(super) fn row(&self, row: usize) -> Option<&[u16]> {
        let (token_rows, start) = self.split.filter(|_| !self.external)?;
        Some(&self.words[start + (row - token_rows) * self.row_words..][..self.row_words])
    }
}
