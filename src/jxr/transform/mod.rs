//! The two-level lapped transform (9.9 and D.4), one row of blocks at a time.
//!
//! Both levels are the same [`stage::Stage`]: the second works on the DC coefficients of the first.
//! Subsampled chroma has a smaller second level, in [`chroma`].

pub(super) mod analysis;
mod chroma;
mod grid;
mod lifting;
mod stage;
pub(super) mod synthesis;

use self::chroma::ChromaStage;
pub(super) use self::grid::Grid;
use self::stage::Stage;
use super::error::Result;
use super::layout::Shape;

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
