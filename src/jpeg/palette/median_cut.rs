//! Choosing a palette by sorting a picture's shades into groups, as in a k-d tree (Heckbert, 1982).
//!
//! To give libjpeg's palette, these must hold:
//! - While there are at most half as many groups as colours wanted, the group with the most shades is
//!   split. After that, it is the one with the longest diagonal. The first of equals is taken.
//! - A group splits in the middle of its longest side, or of the weightiest among equals. The lower
//!   part keeps its place in the palette, and the upper goes to the end.
//! - A group's colour is the mean of its pixels, rounded to nearest.

use std::array::from_fn;
use std::cmp::Reverse;

use super::grid::Grid;
use super::histogram::Shade;
use crate::buffer::{self, OutOfMemory};

#[derive(Default)]
struct Group<'a> {
    shades: &'a mut [Shade],
    squared_diagonal: i32,
    /// Where it would split: an axis, and the last place along it of the lower part.
    cut: (usize, u8),
}

impl<'a> Group<'a> {
    fn new(shades: &'a mut [Shade], grid: Grid) -> Self {
        let corner = shades.first().map_or([0; 3], |shade| shade.cell);
        let (low, high) =
            shades.iter().fold((corner, corner), |(low, high), Shade { cell, .. }| {
                (
                    from_fn(|axis| low[axis].min(cell[axis])),
                    from_fn(|axis| high[axis].max(cell[axis])),
                )
            });
        let sides: [i32; 3] = from_fn(|axis| {
            let [from, to] = [low, high].map(|cell| grid.centre(axis, cell[axis].into()));
            grid.squared(axis, to - from)
        });
        let axis = (0..3).max_by_key(|&axis| (sides[axis], grid.weights[axis])).unwrap_or_default();
        Self {
            shades,
            squared_diagonal: sides.iter().sum(),
            cut: (axis, low[axis].midpoint(high[axis])),
        }
    }

    fn split(self, grid: Grid) -> [Self; 2] {
        let ((axis, last), mut below) = (self.cut, 0);
        for index in 0..self.shades.len() {
            let is_below = self.shades[index].cell[axis] <= last;
            self.shades.swap(below, index);
            below += usize::from(is_below);
        }
        let (lower, upper) = self.shades.split_at_mut(below);
        [Self::new(lower, grid), Self::new(upper, grid)]
    }

    fn color(&self, grid: Grid) -> [u16; 3] {
        let total = |value: &dyn Fn(&Shade) -> i32| -> i64 {
            self.shades.iter().map(|shade| i64::from(shade.pixels) * i64::from(value(shade))).sum()
        };
        let pixels = total(&|_| 1).max(1);
        from_fn(|axis| {
            let sum = total(&|shade| grid.centre(axis, shade.cell[axis].into()));
            ((sum + pixels / 2) / pixels) as u16
        })
    }
}

/// At most `desired` colours for `shades`, which are reordered. Without any, the palette is black.
pub(super) fn select(
    shades: &mut [Shade],
    grid: Grid,
    desired: usize,
) -> Result<Vec<[u16; 3]>, OutOfMemory> {
    let count = desired.min(shades.len()).max(1);
    let (mut groups, mut palette) = (Vec::new(), Vec::new());
    buffer::reserve(&mut groups, count)?;
    buffer::reserve(&mut palette, count)?;
    groups.push(Group::new(shades, grid));
    // There are more shades than groups, so the neediest group has two at least.
    while groups.len() < count {
        let neediest = match 2 * groups.len() <= desired {
            true => groups.iter_mut().min_by_key(|group| Reverse(group.shades.len())),
            false => groups.iter_mut().min_by_key(|group| Reverse(group.squared_diagonal)),
        };
        let Some(group) = neediest else { break };
        let upper;
        [*group, upper] = std::mem::take(group).split(grid);
        groups.push(upper);
    }
    palette.extend(groups.iter().map(|group| group.color(grid)));
    Ok(palette)
}
