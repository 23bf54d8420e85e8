//! Transforms against jpegtran, byte for byte. `.ci/checks/55-transforms` runs these.

use std::io::Write;
use std::process::{Command, Stdio};

use tintype::Region;
use tintype::jpeg::{
    Coefficients, ColorSpace, EncodeOptions, Keep, Orientation, PartBlocks, PixelFormat, Process,
    TransformOptions,
};

use super::metadata::{camera_exif, segment, with_segments};
use super::{options, picture};

fn switches(options: &TransformOptions) -> String {
    let turn = [
        "",
        "-flip h",
        "-rotate 180",
        "-flip v",
        "-transpose",
        "-rotate 90",
        "-transverse",
        "-rotate 270",
    ];
    let copy = match options.keep {
        Keep::None => "none",
        Keep::Comments => "comments",
        Keep::Icc => "icc",
        _ => "all",
    };
    let mut line = format!("{} -copy {copy}", turn[usize::from(options.turn.to_exif() - 1)]);
    let unless_zero =
        |prefix, side| if side == 0 { String::new() } else { format!("{prefix}{side}") };
    if let Some(Region { x, y, width, height }) = options.crop {
        line += &format!(" -crop {}{}+{x}+{y}", unless_zero("", width), unless_zero("x", height));
    }
    line += &match options.restart_rows {
        0 => format!(" -restart {}B", options.restart_interval),
        rows => format!(" -restart {rows}"),
    };
    let flags = [
        (options.gray, " -grayscale"),
        (options.part_blocks == PartBlocks::Trim, " -trim"),
        (options.part_blocks == PartBlocks::Refuse, " -perfect"),
        (options.progressive, " -progressive"),
        (options.optimize, " -optimize"),
        (options.arithmetic, " -arithmetic"),
    ];
    line.extend(flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)));
    line
}

/// What jpegtran makes of `file`. None if it fails.
fn jpegtran(file: &[u8], switches: &str) -> Option<Vec<u8>> {
    let mut input = tempfile::NamedTempFile::new().unwrap();
    input.write_all(file).unwrap();
    let mut command = Command::new("jpegtran");
    let library = std::env::var_os("JPEGTRAN_LIBRARY").expect("the path of libjpeg-turbo 3");
    command.env("LD_LIBRARY_PATH", std::path::Path::new(&library).parent().unwrap());
    command.args(switches.split_whitespace()).arg(input.path()).stderr(Stdio::null());
    let output = command.output().expect("jpegtran must be installed");
    match output.status.code() {
        Some(1) => None,
        // With warnings, the status is 2.
        Some(0 | 2) => Some(output.stdout),
        _ => panic!("jpegtran {switches}: {}", output.status),
    }
}

/// Compares both ways to a transformed file with jpegtran. True if there is such a file.
fn agrees(file: &[u8], options: &TransformOptions, case: &str) -> bool {
    let switches = switches(options);
    let theirs = jpegtran(file, &switches);
    let ours = options.transform(file);
    let same = ours.as_ref().ok().map(|it| &it.file) == theirs.as_ref();
    assert!(same, "{case}: {switches}: {:?}", ours.map(|it| (it.file.len(), it.warnings)));
    let whole = Coefficients::read(file, &options.decoding).and_then(|it| it.encode(options));
    assert!(whole.ok() == ours.ok().map(|it| it.file), "{case}: {switches}");
    theirs.is_some()
}

/// Numbers that are the same in every run.
struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as u32 % bound
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, values: &[T]) -> T {
        values[self.below(values.len() as u32) as usize]
    }

    fn source(&mut self) -> (EncodeOptions, PixelFormat) {
        use ColorSpace::*;
        let space = self.pick(&[YCbCr, YCbCr, YCbCr, YCbCr, Gray, Rgb, Cmyk, Ycck]);
        let luminance =
            self.pick(&[[1, 1], [2, 1], [1, 2], [2, 2], [4, 1], [1, 4], [3, 1], [2, 2], [4, 2]]);
        let source = options(|it| {
            (it.color_space, it.subsample_all) = (Some(space), true);
            it.sampling = [luminance, [1, 1], [1, 1], [1, 1]];
            if self.one_in(8) {
                it.sampling = self
                    .pick(&[[[1, 1], [2, 2], [1, 2], [1, 1]], [[2, 2], [2, 1], [1, 2], [1, 1]]]);
            } else if matches!(space, Cmyk | Ycck) {
                it.sampling[0][0] = luminance[0].min(2);
            }
            (it.quality, it.baseline) = (self.pick(&[3, 50, 90, 100]), false);
            it.process = if self.one_in(4) { Process::Progressive } else { Process::Sequential };
            (it.arithmetic, it.restart_interval) = (self.one_in(8), self.pick(&[0, 0, 3]));
            it.precision = if self.one_in(8) { 12 } else { 8 };
            it.density.0 = [72, 96];
        });
        let format = match space {
            Gray => PixelFormat::Gray,
            Cmyk | Ycck => PixelFormat::Cmyk,
            _ => PixelFormat::Rgb,
        };
        (source, format)
    }

    fn transform(&mut self, size: [u32; 2]) -> TransformOptions {
        let mut it = TransformOptions::default();
        it.turn = if self.one_in(4) { Orientation::Upright } else { self.pick(&Orientation::ALL) };
        if self.one_in(2) {
            let turned = if it.turn.swaps_sides() { [size[1], size[0]] } else { size };
            let [(x, width), (y, height)] = turned.map(|side| {
                let start = self.below(side + 1);
                let lengths =
                    [0, side - start, self.below(side - start + 2), side + self.below(70)];
                (start, self.pick(&lengths))
            });
            it.crop = Some(Region { x, y, width, height });
        }
        (it.extend, it.gray) = (true, self.one_in(5));
        it.part_blocks =
            self.pick(&[PartBlocks::Leave, PartBlocks::Trim, PartBlocks::Trim, PartBlocks::Refuse]);
        (it.progressive, it.optimize, it.arithmetic) =
            (self.one_in(4), self.one_in(3), self.one_in(6));
        (it.restart_interval, it.restart_rows) =
            (self.pick(&[0, 0, 0, 5]), self.pick(&[0, 0, 0, 1]));
        it.keep = self.pick(&[Keep::None, Keep::Comments, Keep::Icc, Keep::All, Keep::All]);
        it
    }

    /// `file` with some segments at its start, and now and then one after its scans.
    fn annotate(&mut self, file: &[u8]) -> Vec<u8> {
        let exif = [b"Exif\0\0", &camera_exif(self.one_in(2), Some(6))[..]].concat();
        let all = [
            segment(0xE1, &exif),
            segment(0xFE, b"a comment"),
            segment(0xE2, b"ICC_PROFILE\0\x01\x01profile"),
            segment(0xE2, b"MPF\0"),
            segment(0xE0, b"JFXX\0\x13\0\0"),
            segment(0xED, b""),
        ];
        let mut chosen = all.to_vec();
        chosen.retain(|_| self.one_in(2));
        let mut file = with_segments(file, &chosen);
        if self.one_in(6) {
            let end = file.len() - 2;
            file.splice(end..end, *b"\xFF\xFE\0\x06late");
        }
        file
    }
}

#[test]
#[ignore = "needs jpegtran"]
fn every_sampling_size_and_option() {
    let (mut dice, mut written) = (Dice(12), 0);
    for case in 0..400 {
        let (source, format) = dice.source();
        let size @ [width, height] = [(); 2].map(|()| match dice.below(4) {
            0 => 1 + dice.below(20),
            1 => 32 * (1 + dice.below(3)),
            _ => 1 + dice.below(150),
        });
        let channels = [1, 3, 4]
            [usize::from(format != PixelFormat::Gray) + usize::from(format == PixelFormat::Cmyk)];
        let mut pixels = picture(width, height, channels);
        if source.precision == 12 {
            pixels =
                pixels.iter().flat_map(|&sample| (16 * u16::from(sample)).to_ne_bytes()).collect();
        }
        let file = dice.annotate(&source.encode(&pixels, width, height, format).unwrap());
        for _ in 0..8 {
            written += usize::from(agrees(&file, &dice.transform(size), &format!("case {case}")));
        }
    }
    assert!(written > 1500, "only {written} transforms were possible");
}

#[test]
#[ignore = "needs jpegtran"]
fn files_that_are_cut_short() {
    let mut dice = Dice(16);
    for case in 0..100 {
        let process = dice.pick(&[Process::Sequential, Process::Progressive]);
        let file = super::sample_file(|it| it.process = process);
        let length = 700 + dice.below(file.len() as u32 - 700) as usize;
        agrees(
            &file[..length],
            &dice.transform([super::WIDTH, super::HEIGHT]),
            &format!("case {case}"),
        );
    }
}

#[test]
#[ignore = "needs jpegtran and the shared files"]
fn files_of_other_writers() {
    let (mut dice, mut written) = (Dice(20), 0);
    let mut paths = vec![std::path::PathBuf::from("../shared/data/jpeg")];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            paths.sort();
            continue;
        }
        let file = std::fs::read(&path).unwrap();
        // We read some files that jpegtran does not, such as those whose height comes last.
        if !file.starts_with(b"\xFF\xD8") || jpegtran(&file, "").is_none() {
            continue;
        }
        let header = tintype::jpeg::Header::read(&file).unwrap();
        for _ in 0..3 {
            let options = dice.transform([header.width, header.height]);
            written += usize::from(agrees(&file, &options, &path.display().to_string()));
        }
    }
    assert!(written > 200, "only {written} transforms were possible");
}
