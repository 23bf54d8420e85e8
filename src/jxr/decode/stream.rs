//! The rows of one codestream's components, within a window, from only the tiles that it needs.

use std::ops::Range;

use super::Region;
use super::codestream::Codestream;
use super::tile::{Sink, Tile};
use crate::buffer;
use crate::jxr::error::{Result, try_collect};
use crate::jxr::header::Header;
use crate::jxr::layout::{self, Coefficients, HIGHPASS, LOWPASS, MACROBLOCK};
use crate::jxr::transform::Grid;
use crate::jxr::transform::synthesis::{Source, Synthesis};

/// What a region of a codestream takes, across and down.
pub(super) struct Plan {
    reduction: usize,
    /// The macroblocks that are transformed.
    window: [Range<usize>; 2],
    /// The tiles that hold them.
    tiles: [Range<usize>; 2],
    /// Where the region starts in the window, in its own pixels.
    offset: [usize; 2],
    /// How many bands are read, at most.
    bands: usize,
}

/// The tiles that hold some `macroblocks`.
fn tiles_of(edges: &[usize], macroblocks: &Range<usize>) -> Range<usize> {
    edges.partition_point(|&edge| edge <= macroblocks.start) - 1
        ..edges.partition_point(|&edge| edge < macroblocks.end)
}

impl Plan {
    pub(super) fn new(header: &Header, region: Region, reduction: usize) -> Self {
        let spans = [(region.x, region.width), (region.y, region.height)];
        let halved = header.planes[0].layout.shape(1).halved();
        // How far the filters carry a false edge, in pixels, and how far upsampling reaches.
        let filter_reach = [0, 4, MACROBLOCK][usize::from(header.overlap)];
        let mut offset = [0; 2];
        let window = [0, 1].map(|axis| {
            let (edges, per_macroblock) = (&header.tile_edges[axis], MACROBLOCK / reduction);
            let start = header.origin[axis] / reduction + spans[axis].0 as usize;
            let end = start + spans[axis].1 as usize;
            let upsampling_reach = if halved[axis] && reduction < 16 { 2 * reduction } else { 0 };
            let macroblocks = |reach: usize| {
                (start * reduction).saturating_sub(reach) / MACROBLOCK
                    ..(end * reduction + reach).div_ceil(MACROBLOCK).min(header.macroblocks()[axis])
            };
            let mut window = macroblocks(upsampling_reach + filter_reach);
            if header.hard_tiles {
                let tiles = tiles_of(edges, &macroblocks(upsampling_reach));
                window = window.start.max(edges[tiles.start])..window.end.min(edges[tiles.end]);
            }
            offset[axis] = start - window.start * per_macroblock;
            window
        });
        let tiles = [0, 1].map(|axis| tiles_of(&header.tile_edges[axis], &window[axis]));
        let bands = match reduction {
            4 if header.frequency_order => HIGHPASS,
            16 if header.frequency_order => LOWPASS,
            _ => 4,
        };
        Self { reduction, window, tiles, offset, bands }
    }

    /// The macroblocks that are parsed, across and down.
    pub(super) fn parsed(&self, header: &Header) -> [Range<usize>; 2] {
        let start = |axis: usize| header.tile_edges[axis][self.tiles[axis].start];
        [start(0)..header.tile_edges[0][self.tiles[0].end], start(1)..self.window[1].end]
    }

    /// A bound on the working memory.
    pub(super) fn memory(&self, header: &Header) -> u64 {
        layout::working_memory(self.parsed(header)[0].len(), header.components())
            + self.tiles[0].len() as u64 * Tile::memory(header) as u64
    }

    /// Checks that the data is there, as far as that shows without decoding it.
    pub(super) fn check_data(&self, codestream: &Codestream) -> Result<()> {
        let [across, down] = self.parsed(&codestream.header);
        codestream.check_length(across.len() as u64 * down.len() as u64)?;
        for row in self.tiles[1].clone() {
            for column in self.tiles[0].clone() {
                for packet in 0..codestream.header.packets_per_tile().min(self.bands) {
                    codestream.packet([column, row], packet)?;
                }
            }
        }
        Ok(())
    }
}

pub(super) struct Stream<'a> {
    grid: Grid,
    reduction: usize,
    /// Where the region starts in the window, in its own pixels.
    pub(super) offset: [usize; 2],
    /// The window's first macroblock: its column in the sinks, and its row in the image.
    origin: [usize; 2],
    tiles: Vec<Tile<'a>>,
    tile_row: usize,
    next_macroblock_row: usize,
    /// The next row of the window, at the height of the output.
    next_row: usize,
    /// These two are by component, through all planes.
    sinks: Vec<Sink>,
    pub(super) components: Vec<Synthesis>,
}

impl<'a> Stream<'a> {
    pub(super) fn new(header: &Header, plan: &Plan) -> Result<Self> {
        let [across, down] = plan.parsed(header);
        let grid = Grid::new(header, &plan.window)?;
        let (mut sinks, mut components) = (Vec::new(), Vec::new());
        for plane in &header.planes {
            for component in 0..plane.layout.components() {
                let shape = plane.layout.shape(component);
                let mut steps = buffer::zeroed(if header.legacy { across.len() } else { 0 })?;
                // This stays where there is no high-pass band.
                steps.fill(i32::MAX);
                let coefficients = Coefficients::new(shape, across.len())?;
                buffer::push(&mut sinks, Sink { coefficients, steps })?;
                let doubled = plane.scaled && component > 0;
                buffer::push(
                    &mut components,
                    Synthesis::new(&grid, shape, doubled, plan.reduction)?,
                )?;
            }
        }
        let tiles = try_collect(plan.tiles[0].len(), |index| {
            Tile::new(header, plan.tiles[0].start + index, across.start, plan.bands)
        })?;
        Ok(Self {
            grid,
            reduction: plan.reduction,
            offset: plan.offset,
            origin: [plan.window[0].start - across.start, plan.window[1].start],
            tiles,
            tile_row: plan.tiles[1].start,
            next_macroblock_row: down.start,
            next_row: 0,
            sinks,
            components,
        })
    }

    /// The window's width and height, in pixels of the output.
    pub(super) fn size(&self) -> [usize; 2] {
        [self.grid.width(), self.grid.height()].map(|count| count * MACROBLOCK / self.reduction)
    }

    /// Makes what row `y` of the region needs of every component.
    ///
    /// The components advance together, so two rows of coefficients are enough for all.
    pub(super) fn advance(&mut self, codestream: &Codestream<'a>, y: usize) -> Result<()> {
        let height = self.size()[1];
        while self.next_row <= self.offset[1] + y {
            for component in 0..self.components.len() {
                let last = match self.components[component].halved()[1] {
                    true => self.next_row.div_ceil(2).min(height / 2 - 1),
                    false => self.next_row,
                };
                let needed = self.components[component].last_needed(&self.grid, last);
                while self.next_macroblock_row <= self.origin[1] + needed {
                    self.parse_row(codestream)?;
                }
                let Sink { coefficients, steps } = &mut self.sinks[component];
                let steps = steps.get(self.origin[0]..).unwrap_or_default();
                let source = &mut Source { coefficients, origin: self.origin, steps };
                self.components[component].advance(&self.grid, source, last);
            }
            self.next_row += 1;
        }
        Ok(())
    }

    fn parse_row(&mut self, codestream: &Codestream<'a>) -> Result<()> {
        let (header, row) = (&codestream.header, self.next_macroblock_row);
        if row == header.tile_edges[1][self.tile_row + 1] {
            self.tile_row += 1;
        }
        let y = row - header.tile_edges[1][self.tile_row];
        for tile in &mut self.tiles {
            if y == 0 {
                tile.open(codestream, self.tile_row)?;
            }
            tile.decode_row(header, y, row, &mut self.sinks)?;
        }
        self.next_macroblock_row += 1;
        Ok(())
    }
}
