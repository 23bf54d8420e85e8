//! Which macroblocks, tiles and bands of a codestream a region needs.

use std::ops::Range;

use super::codestream::Codestream;
use super::tile::Tile;
use crate::Region;
use crate::jxr::error::Result;
use crate::jxr::header::Header;
use crate::jxr::layout::{self, HIGHPASS, LOWPASS, MACROBLOCK};

/// What a region of a codestream takes, across and down.
pub(super) struct Plan {
    pub(super) reduction: usize,
    /// The macroblocks that are transformed.
    pub(super) window: [Range<usize>; 2],
    /// The tiles that hold them.
    pub(super) tiles: [Range<usize>; 2],
    /// Where the region starts in the window, in its own pixels.
    pub(super) offset: [usize; 2],
    /// How many bands are read, at most.
    pub(super) bands: usize,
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
                    ..(end * reduction)
                        .saturating_add(reach)
                        .div_ceil(MACROBLOCK)
                        .min(header.macroblocks()[axis])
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
