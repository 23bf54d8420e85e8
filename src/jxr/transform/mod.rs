//! The two-level lapped transform (9.9 and D.4), one row of blocks at a time.
//!
//! Both levels are the same [`stage::Stage`]: the second works on the DC coefficients of the first.
//! Subsampled chroma has a smaller second level, in [`chroma`].

pub(super) mod analysis;
mod chroma;
mod lifting;
mod stage;
pub(super) mod synthesis;

use std::ops::Range;

use self::chroma::ChromaStage;
use self::stage::Stage;
use super::error::Result;
use super::header::Header;
use super::layout::Shape;
use crate::buffer;

enum SecondLevel {
    Full(Stage),
    Chroma(ChromaStage),
}

impl SecondLevel {
    fn new(grid: &Grid, shape: Shape) -> Result<Self> {
        Ok(match shape {
            Shape::Full => Self::Full(Stage::new(grid, 1)?),
            _ => Self::Chroma(ChromaStage::new(grid, shape)?),
        })
    }
}

/// The macroblocks that are transformed, and the edges that overlap filters do not cross.
pub(super) struct Grid {
    /// Across and down, counted from the first macroblock; both ends are edges.
    edges: [Vec<usize>; 2],
    overlap: u8,
    legacy: bool,
}

impl Grid {
    pub(super) fn new(header: &Header, window: &[Range<usize>; 2]) -> Result<Self> {
        let mut edges = [Vec::new(), Vec::new()];
        for ((edges, span), tiles) in edges.iter_mut().zip(window).zip(&header.tile_edges) {
            let inner = tiles.iter().filter(|&&edge| span.start < edge && edge < span.end);
            buffer::push(edges, 0)?;
            for edge in inner.filter(|_| header.hard_tiles).chain([&span.end]) {
                buffer::push(edges, edge - span.start)?;
            }
        }
        Ok(Self { edges, overlap: header.overlap, legacy: header.legacy })
    }

    pub(super) fn width(&self) -> usize {
        self.edges[0].last().copied().unwrap_or(0)
    }

    pub(super) fn height(&self) -> usize {
        self.edges[1].last().copied().unwrap_or(0)
    }

    /// Whether an edge lies above `row`, where a macroblock has `rows_per_macroblock`.
    fn is_edge_above(&self, row: usize, rows_per_macroblock: usize) -> bool {
        row.is_multiple_of(rows_per_macroblock)
            && self.edges[1].binary_search(&(row / rows_per_macroblock)).is_ok()
    }
}
