//! Parsing the rows of macroblocks that a region needs, through all their tiles.

use super::codestream::Codestream;
use super::plan::Plan;
use super::tile::{Sink, Tile};
use crate::buffer;
use crate::jxr::error::{Result, try_collect};
use crate::jxr::header::Header;
use crate::jxr::layout::Coefficients;

/// A row of macroblocks, by component through all planes.
pub(super) type Row = Vec<Sink>;

pub(super) struct Parser<'a> {
    tiles: Vec<Tile<'a>>,
    tile_row: usize,
    pub(super) width: usize,
    next_row: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(header: &Header, plan: &Plan) -> Result<Self> {
        let [across, down] = plan.parsed(header);
        let tiles = try_collect(plan.tiles[0].len(), |index| {
            Tile::new(header, plan.tiles[0].start + index, across.start, plan.bands)
        })?;
        Ok(Self { tiles, tile_row: plan.tiles[1].start, width: across.len(), next_row: down.start })
    }

    pub(super) fn blank_row(&self, header: &Header) -> Result<Row> {
        let mut row = Vec::new();
        for plane in &header.planes {
            for component in 0..plane.layout.components() {
                let mut steps = buffer::zeroed(if header.legacy { self.width } else { 0 })?;
                // This stays where there is no high-pass band.
                steps.fill(i32::MAX);
                let coefficients = Coefficients::new(plane.layout.shape(component), self.width)?;
                buffer::push(&mut row, Sink { coefficients, steps })?;
            }
        }
        Ok(row)
    }

    /// Parses up to row `last` of the image, and leaves that in `row`. It does nothing if that is done.
    pub(super) fn reach(
        &mut self,
        codestream: &Codestream<'a>,
        last: usize,
        row: &mut Row,
    ) -> Result<()> {
        let header = &codestream.header;
        while self.next_row <= last {
            if self.next_row == header.tile_edges[1][self.tile_row + 1] {
                self.tile_row += 1;
            }
            let y = self.next_row - header.tile_edges[1][self.tile_row];
            for tile in &mut self.tiles {
                if y == 0 {
                    tile.open(codestream, self.tile_row)?;
                }
                tile.decode_row(header, y, row)?;
            }
            self.next_row += 1;
        }
        Ok(())
    }
}
