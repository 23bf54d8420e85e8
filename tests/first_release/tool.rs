//! `files/NAME` is what the release wrote for the options of that name, and `files/NAME.raw` is what
//! it then decoded.

use std::fs;
use std::path::Path;

use super::{programs, ramp};

const WRITTEN: [(&str, &str); 8] = [
    ("plain.jpg", ""),
    ("progressive.jpg", "--quality 10 --baseline --progressive --optimize --resync 1"),
    ("filter.jpg", "--qfactor 0.5 --hsamples 3,2,1 --vsamples 2,2,2 --downsample chop --relax"),
    ("preset.jpg", "--preset 5 --color-transform 0 --picky"),
    ("tables.jpg", "--quant-tables steps.txt --huff-tables codes.txt"),
    ("lossless.jxr", "--lossless --tile 16x16 --hard-tiles"),
    ("lossy.jxr", "--quality 40 --chroma 420 --overlap 1 --frequency-order --interleaved-alpha"),
    ("srgb.jxr", "--srgb --max-pixels 256 --max-memory 99999999 --max-scans 9 --max-metadata 9"),
];

/// A folder with the inputs that the command lines name.
fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    let sizes = "0 1 2 3 4 5 6 7 8 9 10 11";
    let symbols: String = (0..160).map(|it| format!("{} ", it / 10 * 16 + it % 10 + 1)).collect();
    let (dc, ac) = ("0 0 0 12 0 0 0 0 0 0 0 0 0 0 0 0", "0 0 0 0 0 0 0 0 162 0 0 0 0 0 0 0");
    write("ramp.raw", &ramp());
    write("steps.txt", "8 ".repeat(64).as_bytes());
    write("codes.txt", format!("{dc} {sizes} {ac} 0 240 {symbols}").as_bytes());
    for (name, _) in WRITTEN {
        write(name, &kept(name));
    }
    folder
}

fn kept(name: &str) -> Vec<u8> {
    fs::read(Path::new("tests/first_release/files").join(name)).unwrap()
}

/// The exit status and the standard output.
fn run(folder: &Path, line: &str) -> (i32, String) {
    let mut tool = programs::built(env!("CARGO_BIN_EXE_tintype"));
    let output = tool.args(line.split_whitespace()).current_dir(folder).output().unwrap();
    eprintln!("{line}\n{}", String::from_utf8_lossy(&output.stderr));
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

fn decoded(folder: &Path, name: &str) -> Vec<u8> {
    assert_eq!(run(folder, &format!("convert {name} out.raw --force")).0, 0);
    fs::read(folder.join("out.raw")).unwrap()
}

#[test]
fn its_files_decode_as_they_did_and_its_options_give_the_same_pictures() {
    let folder = folder();
    for (name, options) in WRITTEN {
        let then = kept(&format!("{name}.raw"));
        assert!(decoded(folder.path(), name) == then, "{name} as it was written");
        let line = format!("convert -f ramp.raw --size 16x16 {name} {options}");
        assert_eq!(run(folder.path(), &line).0, 0);
        assert!(decoded(folder.path(), name) == then, "{name} written again");
    }
}

#[test]
fn its_other_commands_end_as_they_did() {
    let folder = folder();
    for (line, status) in [
        ("convert plain.jpg a.png --upsample adobe --rows 16 --salvage", 0),
        ("convert lossless.jxr a.tif --image 0 --reduce 4 --region 4x4+0+0", 0),
        ("convert ramp.raw a.jxr --size 4x4 --pixel-format 32bppBGRA", 2),
        ("convert ramp.raw a.jxr --size 16x12 --pixel-format 32bppBGRA", 0),
        ("convert a.tif a.pam", 0),
        ("convert a.png a.pgm", 0),
        ("convert a.png a.pgm", 1),
        ("convert a.png a.gif", 2),
        ("info plain.jpg --check", 0),
        ("thumbnail plain.jpg a.ppm --index 0", 1),
        ("completions bash", 0),
    ] {
        assert_eq!(run(folder.path(), line).0, status, "{line}");
    }
    for name in ["plain.jpg", "lossless.jxr"] {
        let parse = |text: &[u8]| serde_json::from_slice::<serde_json::Value>(text).unwrap();
        let now = parse(run(folder.path(), &format!("info {name} --json")).1.as_bytes());
        for (key, value) in parse(&kept(&format!("{name}.json"))).as_object().unwrap() {
            assert_eq!(&now[key], value, "{key} of {name}");
        }
    }
}
