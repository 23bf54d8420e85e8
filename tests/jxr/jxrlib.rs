//! Against Debian's jxrlib: the same samples, and files no larger.

use std::collections::HashMap;
use std::path::Path;
use std::process::Command;

use proptest::prelude::*;
use tintype::jxr::{Alpha, Chroma, Color, EncodeOptions, PixelFormat, Sample};

use crate::pictures::*;

/// What `program` makes of `input`, with these extensions for the two files.
fn run(program: &str, input: &[u8], extensions: [&str; 2], arguments: &[&str]) -> Vec<u8> {
    let directory = tempfile::tempdir().unwrap();
    let [from, to] =
        extensions.map(|extension| directory.path().join("a").with_extension(extension));
    std::fs::write(&from, input).unwrap();
    let mut command = Command::new(program);
    let output = command.arg("-i").arg(&from).arg("-o").arg(&to).args(arguments).output();
    let output = output.unwrap_or_else(|error| panic!("{program} of libjxr-tools: {error}"));
    assert!(output.status.success() && output.stderr.is_empty(), "{program}: {output:?}");
    std::fs::read(to).unwrap()
}

/// The samples as JxrDecApp puts them in a TIFF file: red first, and without padding.
fn as_in_tiff(pixels: &[u8], format: PixelFormat) -> Vec<u8> {
    let is_padded =
        format.color() == Color::Rgb && format.channels() == 4 && format.alpha() == Alpha::None;
    let pixel_bytes = format.row_bytes(1) as usize;
    let convert = |pixel: &[u8]| {
        let mut pixel = pixel[..if is_padded { pixel_bytes / 4 * 3 } else { pixel_bytes }].to_vec();
        if format.is_bgr() {
            pixel.swap(0, 2);
        }
        pixel
    };
    pixels.chunks(pixel_bytes).flat_map(convert).collect()
}

fn jxrlib_agrees(file: &[u8], format: PixelFormat) -> bool {
    run("JxrDecApp", file, ["jxr", "tif"], &[]).ends_with(&as_in_tiff(&decode(file), format))
}

proptest! {
    #![proptest_config(seeded(900))]

    #[test]
    #[ignore = "needs JxrDecApp"]
    fn jxrlib_decodes_our_files_as_we_do(
        format in any_format().prop_filter("JxrDecApp reads no planes", |format| !format.is_planar()),
        size in [1..90_u32, 1..90_u32],
        texture in any_texture(),
        seed: u64,
        qualities in prop::array::uniform2(prop::sample::select(&[10_u8, 60, 95, 100])),
        chroma in any_chroma(),
        mut options in any_structure(),
    ) {
        ([options.quality, options.alpha_quality], options.chroma) = (qualities, chroma);
        // JxrDecApp refuses this combination, whoever wrote it.
        options.interleaved_alpha &= !matches!(format.color(), Color::Channels(_));
        // It aborts on packed pixels without chroma.
        let is_packed = matches!(format.sample(), Sample::U5 | Sample::U565 | Sample::U10);
        prop_assume!(!is_packed || chroma != Chroma::None);
        // With overlap, it gets hard tiles right only if they are as many across as down.
        options.overlap = options.overlap.filter(|_| !options.hard_tiles);
        // Loss takes extreme halves and RGBE past their exponents, where it does not clip.
        let can_overflow = format.sample() == Sample::Half || format.color() == Color::Rgbe;
        let texture = if can_overflow && qualities != [100; 2] { Texture::Smooth } else { texture };
        let file = Picture::new(format, size, texture, seed).encode(&options);
        prop_assert!(jxrlib_agrees(&file, format));
    }
}

/// HD Photo's filters, which Zeiss microscopes use. Any codestream decodes under either set.
#[test]
#[ignore = "needs JxrDecApp"]
fn the_older_transform_equals_jxrlibs() {
    let picture = Picture::new(named("48bppRGB"), [75, 70], Texture::Mixed, 1);
    let bytes = Picture::new(named("24bppRGB"), [75, 70], Texture::Mixed, 2);
    for (picture, quality) in
        [(&picture, 100), (&picture, 90), (&bytes, 99), (&bytes, 95), (&bytes, 40)]
    {
        for chroma in [Chroma::Full, Chroma::Half, Chroma::Quarter, Chroma::None] {
            for overlap in [1, 2] {
                let set = options(|set| {
                    (set.quality, set.chroma, set.overlap) = (quality, chroma, Some(overlap))
                });
                let mut file = picture.encode(&set);
                let newer = decode(&file);
                let codestream = file.windows(8).position(|bytes| bytes == b"WMPHOTO\0").unwrap();
                file[codestream + 8] = 0x10;
                assert!(decode(&file) != newer);
                assert!(jxrlib_agrees(&file, picture.format), "{quality} {chroma:?} {overlap}");
            }
        }
    }
}

fn photographs() -> impl Iterator<Item = (String, Picture)> {
    let mut paths: Vec<_> =
        std::fs::read_dir(shared("photos")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "png"));
    paths.sort();
    assert!(!paths.is_empty());
    let name = |path: &Path| path.file_stem().unwrap().to_string_lossy().into_owned();
    paths.into_iter().map(move |path| (name(&path), Picture::photograph(&path)))
}

fn jxrlib_encode(picture: &Picture, quality: &str) -> Vec<u8> {
    let header = format!("P6\n{} {}\n255\n", picture.width, picture.height);
    let ppm = [header.as_bytes(), &picture.pixels].concat();
    run("JxrEncApp", &ppm, ["pnm", "jxr"], &["-c", "9", "-q", quality])
}

#[test]
#[ignore = "needs ../shared and JxrEncApp"]
fn lossless_photographs_are_no_larger_than_jxrlibs() {
    for (name, picture) in photographs() {
        let (ours, theirs) =
            (picture.encode(&EncodeOptions::default()), jxrlib_encode(&picture, "1"));
        let ratio = ours.len() as f64 / theirs.len() as f64;
        println!("{name}: {ratio:.4} of jxrlib's size");
        assert!(ratio <= 1.01, "{name}: {ratio}");
        assert!(decode(&ours) == picture.pixels && decode(&theirs) == picture.pixels, "{name}");
    }
}

/// JxrEncApp takes a quality below 1, with tables tuned for PSNR, or one quantiser for everything.
#[test]
#[ignore = "needs ../shared and JxrEncApp"]
fn lossy_photographs_reach_jxrlibs_psnr_at_its_size() {
    for (name, picture) in photographs() {
        let point = |file: &[u8]| ((file.len() as f64).ln(), psnr(&decode(file), &picture.pixels));
        let mut files = HashMap::new();
        let gains = ["0.1", "0.3", "0.5", "0.7", "0.9", "40"].map(|setting| {
            let theirs = jxrlib_encode(&picture, setting);
            let is_smaller = |&quality: &u8| {
                let encode = || picture.encode(&options(|options| options.quality = quality));
                files.entry(quality).or_insert_with(encode).len() < theirs.len()
            };
            // Between the two neighbouring qualities whose sizes enclose theirs.
            let below = Vec::from_iter(1..100).partition_point(is_smaller) as u8;
            let [(small, low), (large, high), (size, goal)] =
                [&files[&below], &files[&(below + 1)], &theirs].map(|file| point(file));
            low + (high - low) * (size - small) / (large - small) - goal
        });
        println!("{name}: {gains:+.2?} dB");
        assert!(gains.iter().all(|&gain| gain >= 0.0), "{name}: {gains:?}");
    }
}
