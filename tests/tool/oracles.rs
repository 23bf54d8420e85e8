//! The tool and the colorimetry against libjpeg-turbo, libtiff and Little CMS.

use tintype::colorimetry::{Calibration, Positioning, YCbCr};
use tintype::dct_filter::{self, DecodeParameters, EncodeParameters};
use tintype::jpeg::jfif::segments;

use super::tiff::{ADOBE_PRIMARIES, Tiff};
use super::*;

#[test]
#[ignore = "needs libjpeg-turbo's cjpeg and djpeg"]
fn quality_gives_the_bytes_of_cjpeg_and_the_pixels_of_djpeg() {
    let folder = Folder::new();
    folder.convert("in.ppm in.pgm");
    for (ours, theirs) in [
        ("", ""),
        ("--quality 5", "-quality 5"),
        ("--quality 5 --baseline", "-quality 5 -baseline"),
        ("--quality 93 --optimize --resync 3", "-quality 93 -optimize -restart 3B"),
        ("--progressive --hsamples 4,1,2 --vsamples 1,1,1", "-progressive -sample 4x1,1x1,2x1"),
        ("--color-transform 0", "-rgb"),
    ] {
        for input in ["in.ppm", "in.pgm"]
            .into_iter()
            .filter(|&it| it == "in.ppm" || theirs.starts_with("-q"))
        {
            let stream = folder.convert(&format!("{input} a.jpg {ours}"));
            assert!(
                stream == folder.attempt(&format!("cjpeg {theirs} {input}")).stdout,
                "{input} {ours}"
            );
            assert!(folder.convert("a.jpg a.pnm") == folder.run("djpeg a.jpg"), "{input} {ours}");
        }
    }
}

impl Folder {
    /// The RGB that libtiff makes of a file.
    fn by_libtiff(&self, name: &str) -> Vec<u8> {
        self.run(&format!("tiff2rgba -n -c none {name} rgb.tif"));
        self.samples("rgb.tif")
    }
}

#[test]
#[ignore = "needs libtiff's tools"]
fn every_layout_that_libtiff_writes_is_read() {
    let folder = Folder::new();
    folder.convert("in.ppm a.tif");
    for options in [
        "-c lzw:2 -B",
        "-c zip -t -w 16 -l 16",
        "-c packbits -p separate -r 5",
        "-8 -c lzw -f lsb2msb",
    ] {
        folder.run(&format!("tiffcp {options} a.tif b.tif"));
        assert_eq!(folder.samples("b.tif"), picture(3), "{options}");
    }
    for options in
        ["-c jpeg -r 16", "-c jpeg:r -r 8", "-c jpeg -t -w 32 -l 16", "-c jpeg:r -p separate -r 8"]
    {
        folder.run(&format!("tiffcp {options} a.tif b.tif"));
        assert_eq!(folder.samples("b.tif"), folder.by_libtiff("b.tif"), "{options}");
    }
}

#[test]
#[ignore = "needs libtiff's tools"]
fn every_fax_coding_that_libtiff_writes_is_read() {
    // Runs of every length up to over 2560, and edges that drift or jump from row to row.
    let (width, height) = (2800, 80);
    let is_set = |x: usize, y: usize| match y {
        ..20 => (x + 2 * y) / 13 % 2 == 1,
        20..40 => x * x / (y * 977) % 2 == 1,
        _ => x >= (y - 40) * 71 || x % (y * 3) < 2,
    };
    let bits: Vec<u8> =
        (0..width * height).map(|at| is_set(at % width, at / width).into()).collect();
    let packed: Vec<u8> =
        bits.chunks(8).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect();
    let tiff = Tiff::new(1, 1, &packed).shorts(256, &[width as u16]).shorts(257, &[height as u16]);
    let folder = Folder::new();
    folder.write("a.tif", tiff.shorts(258, &[1]).bytes());
    for coding in ["g3", "g3:1d:fill", "g3:2d", "g3:2d:fill", "g4"] {
        for layout in ["", "-f lsb2msb -r 7", "-t -w 256 -l 32"] {
            folder.run(&format!("tiffcp -c {coding} {layout} a.tif b.tif"));
            let expected = bits.iter().map(|bit| bit * 255);
            assert!(folder.samples("b.tif").into_iter().eq(expected), "{coding} {layout}");
        }
    }
}

#[test]
#[ignore = "needs libtiff's tools"]
fn ycbcr_agrees_with_libtiff_in_both_directions() {
    let folder = Folder::new();
    for coefficients in [YCbCr::BT601, YCbCr::BT709, [0.25, 0.6, 0.15]] {
        for reference in [YCbCr::FULL_RANGE, YCbCr::VIDEO_RANGE] {
            let described =
                |tiff: Tiff| tiff.rationals(529, &coefficients).rationals(532, &reference);
            let mut parameters = EncodeParameters::new(WIDTH as u32, HEIGHT as u32, 3);
            (parameters.q_factor, parameters.no_marker) = (0.0, true);
            parameters.ycbcr =
                Some(YCbCr::new(coefficients, reference, Positioning::Centered).unwrap());
            let stream = dct_filter::encode(&picture(3), &parameters).unwrap();
            let mut as_stored = DecodeParameters::default();
            as_stored.color_transform = Some(false);
            let codes = dct_filter::decode(&stream, &as_stored).unwrap().samples;

            folder.write("a.tif", described(Tiff::ycbcr(&codes, [1, 1])).bytes());
            let theirs = folder.by_libtiff("a.tif");
            // libtiff cuts each stretched code down to a whole number.
            assert_near(
                &folder.samples("a.tif"),
                &theirs,
                if reference == YCbCr::FULL_RANGE { 1 } else { 3 },
            );
            assert_near(&theirs, &picture(3), 5);

            // It repeats chroma, so it agrees with us at the pixels that co-sited samples lie on.
            folder.write("a.tif", described(Tiff::ycbcr(&codes, [2, 2])).shorts(531, &[2]).bytes());
            let sited = |rgb: Vec<u8>| -> Vec<u8> {
                rgb.chunks(3 * WIDTH)
                    .step_by(2)
                    .flat_map(|row| row.chunks(3).step_by(2))
                    .flatten()
                    .copied()
                    .collect()
            };
            assert_near(&sited(folder.samples("a.tif")), &sited(folder.by_libtiff("a.tif")), 3);
        }
    }
}

#[test]
#[ignore = "needs Little CMS's tools"]
fn little_cms_finds_a_calibrated_tiffs_colours_in_its_jpeg() {
    let folder = Folder::new();
    let curves: Vec<u16> = [1.8, 2.4, 1.0]
        .iter()
        .flat_map(|&gamma| {
            (0..256).map(move |at| ((f64::from(at) / 255.0).powf(gamma) * 65535.0).round() as u16)
        })
        .collect();
    let range = [10, 250, 0, 255, 20, 255];
    for (white, with_curves, with_range) in [
        ([0.3127, 0.329], false, false),
        ([0.3457, 0.3585], true, false),
        ([0.31, 0.316], true, true),
    ] {
        let mut calibration = Calibration::new(white, ADOBE_PRIMARIES, 8).unwrap();
        let mut tiff =
            Tiff::new(2, 3, &picture(3)).rationals(318, &white).rationals(319, &ADOBE_PRIMARIES);
        if with_curves {
            calibration.set_transfer_function(&curves).unwrap();
            tiff = tiff.shorts(301, &curves);
        }
        if with_range {
            calibration.set_transfer_range(range).unwrap();
            tiff = tiff.shorts(342, &range);
        }
        folder.write("a.tif", tiff.bytes());
        let jpeg = folder.convert("a.tif a.jpg");
        folder.write(
            "a.icc",
            &segments(&jpeg).find(|segment| segment.marker == 0xE2).unwrap().payload[14..],
        );

        let pixels = picture(3);
        let pixels = pixels.as_chunks::<3>().0;
        folder.write(
            "codes",
            pixels.iter().map(|[r, g, b]| format!("{r} {g} {b}\n")).collect::<String>(),
        );
        let transicc = |options: &str| -> Vec<f64> {
            let mut command = Command::new("transicc");
            command.args(options.split(' ')).args(["-n", "-c0", "-ia.icc"]).current_dir(&folder.0);
            let output = command
                .stdin(fs::File::open(folder.0.path().join("codes")).unwrap())
                .output()
                .unwrap();
            let text = String::from_utf8(output.stdout).unwrap();
            text.split_whitespace().map(|number| number.parse().unwrap()).collect()
        };
        let srgb: Vec<u8> =
            transicc("-t1 -o*sRGB").into_iter().map(|value| value.round() as u8).collect();
        assert_near(&folder.convert("a.tif a.raw --srgb"), &srgb, 1);
        // The absolute intent, for an observer who is not adapted, undoes the profile's adaptation.
        let xyz = transicc("-t3 -d0 -o*XYZ");
        let ours: Vec<f64> =
            pixels.iter().flat_map(|pixel| calibration.to_xyz(pixel.map(f64::from))).collect();
        assert_eq!(xyz.len(), ours.len());
        let worst = xyz
            .iter()
            .zip(ours)
            .map(|(theirs, ours)| (theirs / 100.0 - ours).abs())
            .fold(0.0, f64::max);
        assert!(worst < 2e-4, "XYZ differs by {worst} under {white:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_shared_jpeg_converts_unless_it_is_cut() {
    let folder = Folder::new();
    let mut folders = vec![fs::canonicalize("../shared/data/jpeg").unwrap()];
    let mut converted = 0;
    while let Some(path) = folders.pop() {
        if path.is_dir() {
            folders.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension() == Some("jpg".as_ref()) {
            folder.write("a.jpg", fs::read(&path).unwrap());
            let output = folder.attempt("tintype convert -f a.jpg a.raw");
            let name = path.file_name().unwrap().to_string_lossy();
            let is_cut = name.starts_with("cut-") || name.starts_with("partial_");
            let is_unsupported = path.parent().unwrap().ends_with("lossless_arithmetic");
            assert_eq!(
                output.status.code(),
                Some((is_cut || is_unsupported).into()),
                "{path:?}: {output:?}"
            );
            assert!(folder.info("a.jpg")["width"].as_u64() > Some(0));
            converted += 1;
        }
    }
    assert!(converted > 100);
}
