//! Choosing a palette by cutting the occupied part of the colour grid into boxes (Heckbert, 1982).

use std::cmp::Reverse;

use super::histogram::{CellTable, Grid, Region, slot};
use crate::buffer::{self, OutOfMemory};

/// A region that fits tightly around its occupied cells.
struct Cluster {
    region: Region,
    occupied_cells: i32,
    squared_diagonal: i32,
}

impl Cluster {
    fn within(bounds: Region, counts: &CellTable, grid: Grid) -> Self {
        let mut region = Region { low: bounds.high, high: bounds.low };
        let mut occupied_cells = 0;
        bounds.cells().filter(|&cell| counts[slot(cell)] != 0).for_each(|cell| {
            region.low = std::array::from_fn(|c| region.low[c].min(cell[c]));
            region.high = std::array::from_fn(|c| region.high[c].max(cell[c]));
            occupied_cells += 1;
        });
        if occupied_cells == 0 {
            region.high = region.low;
        }
        let squared_diagonal = grid.sides(region).iter().map(|side| side * side).sum();
        Self { region, occupied_cells, squared_diagonal }
    }

    /// The two halves of the longest side. Between equals, the more visible component is cut.
    fn halves(&self, grid: Grid) -> [Region; 2] {
        let sides = grid.sides(self.region);
        let axis = (0..3).max_by_key(|&c| (sides[c], grid.weights[c])).unwrap_or_default();
        let (mut lower, mut upper) = (self.region, self.region);
        lower.high[axis] = self.region.low[axis].midpoint(self.region.high[axis]);
        upper.low[axis] = lower.high[axis] + 1;
        [lower, upper]
    }

    fn mean_color(&self, counts: &CellTable, grid: Grid) -> [u16; 3] {
        let (mut pixels, mut sums) = (0, [0; 3]);
        self.region.cells().for_each(|cell| {
            let (count, centre) = (i64::from(counts[slot(cell)]), grid.centre(cell));
            pixels += count;
            sums = std::array::from_fn(|c| sums[c] + count * i64::from(centre[c]));
        });
        sums.map(|sum| ((sum + pixels / 2) / pixels.max(1)) as u16)
    }
}

/// At most `desired` colours for the pixels in `counts`.
pub(super) fn select(
    counts: &CellTable,
    grid: Grid,
    desired: usize,
) -> Result<Vec<[u16; 3]>, OutOfMemory> {
    let mut clusters = Vec::new();
    buffer::push(&mut clusters, Cluster::within(Region::whole(), counts, grid))?;
    while clusters.len() < desired {
        // The first half of the cuts serve the common colours, and the rest the outliers.
        let by_population = 2 * clusters.len() <= desired;
        let need = |cluster: &Cluster| match by_population {
            true => cluster.occupied_cells,
            false => cluster.squared_diagonal,
        };
        let divisible = clusters.iter_mut().filter(|cluster| cluster.squared_diagonal > 0);
        let Some(chosen) = divisible.min_by_key(|cluster| Reverse(need(cluster))) else { break };
        let [lower, upper] = chosen.halves(grid).map(|half| Cluster::within(half, counts, grid));
        *chosen = lower;
        buffer::push(&mut clusters, upper)?;
    }
    let mut palette = Vec::new();
    buffer::reserve(&mut palette, clusters.len())?;
    palette.extend(clusters.iter().map(|cluster| cluster.mean_color(counts, grid)));
    Ok(palette)
}
