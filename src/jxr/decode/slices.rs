//! Transforming upright slices of a region on several threads, while the caller's parses ahead.
//!
//! A slice is a region like any other, so its pixels are those that the whole would have. It is one
//! job, which is sent out anew for each row of macroblocks.

use std::mem;

use super::codestream::Codestream;
use super::output::Output;
use super::parser::{Parser, Row};
use super::stream::Rows;
use crate::buffer::{self, Boxed};
use crate::jxr::error::{Result, try_collect};
use crate::jxr::format::PixelFormat;
use crate::jxr::header::Header;
use crate::jxr::layout::{self, MACROBLOCK};
use crate::workers::{Crew, Job, Shared, Task};

/// The rows of pixels that one run may give. The last row of macroblocks finishes more than 16.
const MOST_ROWS: usize = 2 * MACROBLOCK;

/// What a slice has of a codestream: its newest two rows of macroblocks, as in [`Rows`].
type Loan = ([Shared<Row>; 2], usize);

struct Slice {
    output: Output,
    header: Shared<Header>,
    /// By codestream. A run gives them up.
    loans: [Option<Loan>; 2],
    /// The rows of the region that are still to be made.
    rows: std::ops::Range<usize>,
    /// Those of the last run, and the codestream that it needed more of.
    pixels: Vec<u8>,
    needs: Option<usize>,
}

impl Job for Slice {
    fn run(&mut self) {
        let [Some(primary), alpha] = mem::take(&mut self.loans) else { return };
        let rows = |stream: usize| {
            let (rows, end) = alpha.as_ref().filter(|_| stream == 1).unwrap_or(&primary);
            Rows { by_parity: [&rows[0], &rows[1]], end: *end }
        };
        let row_bytes = self.pixels.len() / MOST_ROWS;
        for (y, row) in self.rows.clone().zip(self.pixels.chunks_exact_mut(row_bytes)) {
            self.needs = self.output.advance(rows, y);
            if self.needs.is_some() {
                break;
            }
            self.output.write_row(&self.header, y, row);
            self.rows.start += 1;
        }
    }
}

/// A codestream's rows of macroblocks on their way to the slices.
pub(super) struct Feed<'a> {
    parser: Parser<'a>,
    ring: Vec<Shared<Row>>,
    /// The rows that the slices have still to be given.
    rows: std::ops::Range<usize>,
    /// How parsing the first of those went, if it has been tried.
    ahead: Option<Result<()>>,
}

impl<'a> Feed<'a> {
    pub(super) fn new(
        parser: Parser<'a>,
        header: &Header,
        rows: std::ops::Range<usize>,
    ) -> Result<Self> {
        // Two rows are in use, and a third is being parsed.
        let count = 3 + layout::resting_rows(parser.width, header.components());
        let ring = try_collect(count, |_| Ok(Shared::new(parser.blank_row(header)?)?))?;
        Ok(Self { parser, ring, rows, ahead: None })
    }

    fn parse_ahead(&mut self, codestream: &Codestream<'a>) {
        if self.ahead.is_none() && !self.rows.is_empty() {
            let index = self.rows.start % self.ring.len();
            let row = self.ring[index].get_mut().expect("a row is still lent");
            self.ahead = Some(self.parser.reach(codestream, self.rows.start, row));
        }
    }

    fn lend(&self) -> Loan {
        let (end, count) = (self.rows.start, self.ring.len());
        let row = |back: usize| self.ring[(end + count - back) % count].clone();
        ([row(2 - end % 2), row(1 + end % 2)], end)
    }
}

enum Place {
    Home(Boxed<Slice>),
    Away(Task<Slice>),
}

/// A slice, and the rows of it that are being handed out.
struct Column {
    /// None only for a moment.
    place: Option<Place>,
    width: usize,
    pixels: Vec<u8>,
}

impl Column {
    fn recall(&mut self) -> Option<Boxed<Slice>> {
        self.place.take().map(|place| match place {
            Place::Home(slice) => slice,
            Place::Away(task) => task.finish(),
        })
    }
}

pub(super) struct Slices<'a> {
    crew: Crew,
    format: PixelFormat,
    feeds: Vec<Feed<'a>>,
    columns: Vec<Column>,
    /// The rows of the region that the columns have.
    ready: std::ops::Range<usize>,
    /// What the rows after those failed with.
    outcome: Result<()>,
}

impl<'a> Slices<'a> {
    /// `outputs` are from left to right, and all but the last a whole number of bytes wide.
    pub(super) fn new(
        crew: Crew,
        header: &Shared<Header>,
        (format, height): (PixelFormat, usize),
        feeds: Vec<Feed<'a>>,
        outputs: Vec<Output>,
    ) -> Result<Self> {
        let mut columns = Vec::new();
        for output in outputs {
            let (width, header) = (output.width(), header.clone());
            let room = || buffer::zeroed(MOST_ROWS * format.row_bytes(width as u32) as usize);
            let (loans, rows, pixels) = (Default::default(), 0..height, room()?);
            let slice =
                Boxed::new(|| Slice { output, header, loans, rows, pixels, needs: Some(0) })?;
            let place = Some(Place::Home(slice));
            buffer::push(&mut columns, Column { place, width, pixels: room()? })?;
        }
        Ok(Self { crew, format, feeds, columns, ready: 0..0, outcome: Ok(()) })
    }

    /// Writes row `y`, which follows the one before.
    pub(super) fn write_row(
        &mut self,
        codestreams: [&Codestream<'a>; 2],
        y: usize,
        mut row: &mut [u8],
    ) -> Result<()> {
        while y >= self.ready.end {
            self.outcome.clone()?;
            self.step(codestreams);
        }
        for plane in 0..self.format.plane_widths(1).count() {
            for Column { width, pixels, .. } in &self.columns {
                let mut widths = self.format.plane_widths(*width);
                let before: usize = widths.by_ref().take(plane).sum();
                let source =
                    &pixels[(y - self.ready.start) * (pixels.len() / MOST_ROWS) + before..];
                let part = row.split_off_mut(..widths.next().unwrap_or(0)).unwrap_or_default();
                part.copy_from_slice(&source[..part.len()]);
            }
        }
        Ok(())
    }

    /// Takes over what the slices make of the rows that they have, and gives them the next.
    fn step(&mut self, codestreams: [&Codestream<'a>; 2]) {
        self.feeds.iter_mut().zip(codestreams).for_each(|(feed, data)| feed.parse_ahead(data));
        // Workers begin at the left, and this thread at the right. So most slices stay in one cache.
        for column in self.columns.iter_mut().rev() {
            if matches!(&column.place, Some(Place::Away(task)) if !task.has_begun()) {
                column.place = column.recall().map(Place::Home);
            }
        }
        for (index, column) in self.columns.iter_mut().enumerate() {
            let Some(mut slice) = column.recall() else { continue };
            mem::swap(&mut slice.pixels, &mut column.pixels);
            // All slices get equally far.
            if index == 0 {
                self.ready = self.ready.end..slice.rows.start;
                if let Some(feed) = slice.needs.map(|stream| &mut self.feeds[stream]) {
                    self.outcome = feed.ahead.take().expect("a row below the window");
                    feed.rows.start += 1;
                }
            }
            column.place = Some(if self.outcome.is_err() || slice.rows.is_empty() {
                Place::Home(slice)
            } else {
                slice.loans = [0, 1].map(|stream| self.feeds.get(stream).map(Feed::lend));
                Place::Away(self.crew.start(slice))
            });
        }
    }
}
