//! A picture reads back from every format of image file, and no damage to the file causes a panic.

use tintype::Limits;
use tintype::files::{Format, Raster};

use super::choices::{Choices, repeated};

pub fn run(input: &[u8]) {
    let (mut choices, bytes) = Choices::split(input);
    let mut limits = Limits::default();
    limits.max_pixels = 1 << 16;
    _ = Raster::read(bytes, &limits);

    let format = choices.pick(&[Format::Bmp, Format::Pnm, Format::Png]);
    let [width, height] = [(); 2].map(|()| 1 + u32::from(choices.byte() % 20));
    let max = if format == Format::Bmp { 255 } else { choices.pick(&[255, u16::MAX]) };
    let mut raster = Raster::new(width, height, choices.pick(&[1, 3]), max, &limits).unwrap();
    let samples = repeated(bytes, raster.samples.len());
    raster.samples = samples.into_iter().map(|byte| u16::from(byte) * (max / 255)).collect();
    let mut file = Vec::new();
    raster.write(format, &mut file).unwrap();
    assert!(Raster::read(&file, &limits).unwrap() == raster, "the picture has changed");

    for _ in 0..8 {
        let at = usize::from(choices.byte()) % file.len().min(60);
        file[at] = choices.byte();
        _ = Raster::read(&file, &limits);
        _ = Raster::read(&file[..at], &limits);
    }
}
