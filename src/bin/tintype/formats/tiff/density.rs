//! The resolution fields.

use super::directory::Directory;
use super::tags::{RESOLUTION_UNIT, X_RESOLUTION, Y_RESOLUTION};
use crate::metadata::{Density, Unit};

pub fn read(fields: &Directory) -> Option<Density> {
    let unit = match fields.integer(RESOLUTION_UNIT) {
        Some(1) => Unit::None,
        Some(3) => Unit::Centimeter,
        _ => Unit::Inch,
    };
    let resolution = |tag| fields.reals(tag).ok().flatten().map_or(0.0, |[value]| value);
    Density::new(unit, [X_RESOLUTION, Y_RESOLUTION].map(resolution))
}

/// The fields are required, so without a density they say that pixels are square.
pub fn write(fields: &mut Directory, density: Option<Density>) {
    let (unit, [x, y]) = density.map_or((Unit::None, [1.0; 2]), |it| (it.unit, it.values));
    fields.set_shorts(RESOLUTION_UNIT, [unit as u16 + 1]);
    fields.set_rational(X_RESOLUTION, x);
    fields.set_rational(Y_RESOLUTION, y);
}
