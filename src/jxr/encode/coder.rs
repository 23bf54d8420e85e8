//! Quantising and coding rows of macroblocks, on a worker if there is one.
//!
//! Each row's codes depend on the row before. So this is one job, which is sent out anew with each
//! row while the caller's thread transforms the next.

use std::collections::VecDeque;
use std::mem;

use super::quantize::Divider;
use super::tile::{Supply, Tile};
use crate::buffer::{self, Boxed};
use crate::jxr::error::{Result, try_collect};
use crate::jxr::header::Header;
use crate::jxr::layout::{self, Coefficients};
use crate::workers::{Crew, Job, Shared, Task};

pub(super) struct Tiles {
    header: Shared<Header>,
    /// By component, through all planes.
    supplies: Vec<Supply>,
    /// Rows of each component in turn, the longest unused first.
    resting: VecDeque<Coefficients>,
    open: Vec<Tile>,
    finished: Vec<[Vec<u8>; 4]>,
    tile_row: usize,
    next_row: usize,
    outcome: Result<()>,
}

impl Job for Tiles {
    fn run(&mut self) {
        self.outcome = self.code_row();
    }
}

impl Tiles {
    fn code_row(&mut self) -> Result<()> {
        let header = &*self.header;
        let top = header.tile_edges[1][self.tile_row];
        if self.next_row == top {
            self.open = try_collect(header.tiles()[0], |column| Tile::new(header, column))?;
        }
        for tile in &mut self.open {
            tile.encode_row(header, self.next_row - top, &self.supplies)?;
        }
        self.next_row += 1;
        if self.next_row == header.tile_edges[1][self.tile_row + 1] {
            self.tile_row += 1;
            buffer::reserve(&mut self.finished, self.open.len())?;
            self.finished.extend(self.open.drain(..).map(Tile::finish));
        }
        Ok(())
    }

    fn exchange(&mut self, rows: &mut [[Coefficients; 2]], parity: usize) {
        for (rows, own) in rows.iter_mut().zip(&mut self.supplies) {
            mem::swap(&mut rows[parity], &mut own.coefficients);
            if let Some(rested) = self.resting.pop_front() {
                self.resting.push_back(mem::replace(&mut rows[parity], rested));
            }
        }
    }
}

pub(super) enum Coder {
    Home(Boxed<Tiles>, Option<Crew>),
    Away(Task<Tiles>, Crew),
}

impl Coder {
    pub(super) fn new(header: &Shared<Header>, crew: Option<Crew>) -> Result<Self> {
        // Only a worker needs a row of its own.
        let width = if crew.is_some() { header.macroblocks()[0] } else { 0 };
        let mut supplies = Vec::new();
        for plane in &header.planes {
            for component in 0..plane.layout.components() {
                let coefficients = Coefficients::new(plane.layout.shape(component), width)?;
                let dividers = Divider::pair(plane, component);
                buffer::push(&mut supplies, Supply { coefficients, dividers })?;
            }
        }
        let count = crew.map_or(0, |_| layout::resting_rows(width, supplies.len()));
        let blank = |index: usize| {
            Coefficients::new(supplies[index % supplies.len()].coefficients.shape, width)
        };
        let resting = try_collect(count * supplies.len(), blank)?.into();
        let (header, open, finished) = (header.clone(), Vec::new(), Vec::new());
        let tiles = Tiles {
            header,
            supplies,
            resting,
            open,
            finished,
            tile_row: 0,
            next_row: 0,
            outcome: Ok(()),
        };
        Ok(Self::Home(Boxed::new(|| tiles)?, crew))
    }

    fn recall(self) -> Result<(Boxed<Tiles>, Option<Crew>)> {
        let (tiles, crew) = match self {
            Self::Home(tiles, crew) => (tiles, crew),
            Self::Away(task, crew) => (task.finish(), Some(crew)),
        };
        tiles.outcome.clone().map(|()| (tiles, crew))
    }

    /// Takes the next row out of each component's two `rows`, and leaves room in its place.
    pub(super) fn code(self, rows: &mut [[Coefficients; 2]]) -> Result<Self> {
        let (mut tiles, crew) = self.recall()?;
        let parity = tiles.next_row % 2;
        tiles.exchange(rows, parity);
        if let Some(crew) = crew {
            return Ok(Self::Away(crew.start(tiles), crew));
        }
        tiles.run();
        tiles.exchange(rows, parity);
        Ok(Self::Home(tiles, None))
    }

    /// The packets of each tile.
    pub(super) fn finish(self) -> Result<Vec<[Vec<u8>; 4]>> {
        Ok(mem::take(&mut self.recall()?.0.finished))
    }
}
