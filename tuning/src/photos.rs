//! Crops of the photographs in Debian's wallpaper packages.

use std::path::Path;
use std::process::Command;

/// SSIMULACRA2 needs 256 pixels each way for all of its scales.
pub const WIDTH: usize = 384;
pub const HEIGHT: usize = 256;

/// Runs one of libjpeg-turbo's programs on a file, and gives its output.
pub fn run(program: &str, options: &[&str], file: &Path) -> Vec<u8> {
    let output = Command::new(program).args(options).arg(file).output();
    let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// The width, height and pixels of a JPEG file at a scale of so many `eighths`.
pub fn decode(file: &Path, eighths: usize) -> (usize, usize, Vec<u8>) {
    let ppm = run("djpeg", &["-rgb", "-pnm", "-scale", &format!("{eighths}/8")], file);
    let fields: Vec<&[u8]> = ppm.splitn(5, u8::is_ascii_whitespace).collect();
    let number = |index: usize| str::from_utf8(fields[index]).unwrap().parse().unwrap();
    (number(1), number(2), fields[4].to_vec())
}

/// Crops of each photograph in `photos.txt`, which is scaled down to remove its own artefacts.
pub fn crops(root: &Path, random: &mut fastrand::Rng) -> Vec<Vec<u8>> {
    let mut crops = Vec::new();
    for name in include_str!("../photos.txt").lines().filter(|line| !line.starts_with('#')) {
        for (eighths, count) in [(4, 2), (3, 2), (2, 1), (1, 1)] {
            let (width, height, rgb) = decode(&root.join("usr/share").join(name), eighths);
            for _ in (0..count).filter(|_| width >= WIDTH && height >= HEIGHT) {
                let mut crop = || {
                    let (left, top) =
                        (random.usize(..=width - WIDTH), random.usize(..=height - HEIGHT));
                    let rows =
                        (top..top + HEIGHT).map(|y| &rgb[3 * (y * width + left)..][..3 * WIDTH]);
                    rows.collect::<Vec<_>>().concat()
                };
                // Wallpapers have more empty space than other photographs do.
                crops.extend([crop(), crop(), crop()].into_iter().max_by_key(|crop| detail(crop)));
            }
        }
    }
    crops
}

fn detail(rgb: &[u8]) -> u32 {
    rgb.windows(4).map(|near| u32::from(near[0].abs_diff(near[3]))).sum()
}
