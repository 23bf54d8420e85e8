//! The pictures to measure on, as PPM files for the worker.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};

use crate::Result;

/// Turns each PNG among `given` into a PPM in `folder`. With none given, draws a picture.
/// The largest comes first, for the big workloads are tiled from it.
pub fn prepare(given: &[PathBuf], folder: &Path) -> Result<Vec<PathBuf>> {
    let mut pictures = Vec::new();
    for (index, path) in given.iter().enumerate() {
        if path.extension().is_some_and(|extension| extension == "ppm") {
            pictures.push(path.clone());
        } else {
            let converted = folder.join(format!("{index}.ppm"));
            let ppm = read_png(path).map_err(|error| format!("{}: {error}", path.display()))?;
            fs::write(&converted, ppm)?;
            pictures.push(converted);
        }
    }
    if pictures.is_empty() {
        println!(
            "Measuring on a drawn picture. For figures that hold for photographs, set PHOTOS."
        );
        pictures.push(folder.join("drawn.ppm"));
        fs::write(&pictures[0], drawn())?;
    }
    pictures.sort_by_key(|path| std::cmp::Reverse(path.metadata().map_or(0, |file| file.len())));
    Ok(pictures)
}

fn ppm(width: u32, height: u32, samples: impl Iterator<Item = u8>) -> Vec<u8> {
    format!("P6 {width} {height} 255\n").bytes().chain(samples).collect()
}

fn read_png(path: &Path) -> Result<Vec<u8>> {
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path)?));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info()?;
    let mut samples = vec![0; reader.output_buffer_size().ok_or("too large")?];
    let frame = reader.next_frame(&mut samples)?;
    let rgb = samples.chunks_exact(frame.color_type.samples()).flat_map(|pixel| match *pixel {
        [red, green, blue, ..] => [red, green, blue],
        _ => [pixel[0]; 3],
    });
    Ok(ppm(frame.width, frame.height, rgb))
}

/// Waves of several sizes, with grain in places.
fn drawn() -> Vec<u8> {
    const WIDTH: u32 = 1536;
    const HEIGHT: u32 = 1024;
    let samples = (0..WIDTH * HEIGHT * 3).map(|index| {
        let (pixel, channel) = (index / 3, (index % 3) as f32);
        let (x, y) = ((pixel % WIDTH) as f32, (pixel / WIDTH) as f32);
        let grain = (pixel.wrapping_mul(pixel).wrapping_mul(0x9E37_79B9) >> 24) as f32 - 128.0;
        let broad = (x / 90.0 + channel).sin() * (y / 70.0 - channel).cos();
        let fine = (x * y / 9000.0).sin() * (x / 200.0).cos();
        (128.0 + 70.0 * broad + 25.0 * fine + 0.1 * grain * (y / 130.0).sin()) as u8
    });
    ppm(WIDTH, HEIGHT, samples)
}
