//! The part of an image that a transform covers.

use std::ops::Range;

use crate::buffer;
use crate::jxr::error::Result;
use crate::jxr::header::Header;

/// The macroblocks that are transformed, and the edges that overlap filters do not cross.
pub(in crate::jxr) struct Grid {
    /// Across and down, counted from the first macroblock; both ends are edges.
    pub(super) edges: [Vec<usize>; 2],
    pub(super) overlap: u8,
    pub(super) legacy: bool,
}

impl Grid {
    pub(in crate::jxr) fn new(header: &Header, window: &[Range<usize>; 2]) -> Result<Self> {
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

    pub(in crate::jxr) fn width(&self) -> usize {
        self.edges[0].last().copied().unwrap_or(0)
    }

    pub(in crate::jxr) fn height(&self) -> usize {
        self.edges[1].last().copied().unwrap_or(0)
    }

    /// Whether an edge lies above `row`, where a macroblock has `rows_per_macroblock`.
    pub(super) fn is_edge_above(&self, row: usize, rows_per_macroblock: usize) -> bool {
        row.is_multiple_of(rows_per_macroblock)
            && self.edges[1].binary_search(&(row / rows_per_macroblock)).is_ok()
    }
}
