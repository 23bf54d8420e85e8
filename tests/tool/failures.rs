//! Bad usage and bad files: the status, the cause, and nothing harmed.

use super::tiff::Tiff;
use super::*;

#[test]
fn bad_usage_exits_with_2() {
    let folder = Folder::new();
    folder.write("bare.raw", [0; 12]);
    for (arguments, words) in [
        ("in.ppm a.gif", "a.gif: the extension must be one of"),
        ("bare.raw a.png", "--size"),
        ("in.ppm a.jpg --quality 101", "101"),
        ("in.ppm a.jpg --quality 80 --qfactor 1", "cannot be used with"),
        ("in.ppm a.jpg --qfactor -1", "QFactor is -1"),
        ("in.ppm a.jpg --qfactor 1 --hsamples 5,1,1", "HSamples is [5, 1, 1]"),
        ("in.ppm a.jpg --vsamples 0,1,1", "VSamples is [0, 1, 1]"),
        ("in.ppm a.jpg --hsamples 2,1", "HSamples is [2, 1]"),
        ("in.ppm a.jpg --qfactor 1 --hsamples 3,1,1 --vsamples 3,1,1", "Relax"),
        ("in.ppm a.jpg --hsamples 3,1,1 --vsamples 3,1,1", "Relax"),
        ("in.ppm a.jpg --resync 65536", "Resync is 65536"),
        ("in.ppm a.jpg --color-transform 2", "--color-transform"),
        ("in.ppm a.png --qfactor 1", "--qfactor"),
    ] {
        folder.refuse(&format!("convert {arguments}"), 2, words);
    }
}

#[test]
fn bad_files_exit_with_1() {
    let folder = Folder::new();
    for (bytes, words) in [
        (&b""[..], "empty"),
        (b"GIF89a", "it starts with \"GIF89a\""),
        (b"P6 9 x 255", "the height is `x`"),
        (b"P5 9 9 70000 ", "maxval is `70000`"),
        (b"P5 30000 30000 255 ...", "need 900000000 bytes"),
        (&Tiff::new(8, 3, &picture(3)).bytes(), "PhotometricInterpretation 8"),
        (&Tiff::ycbcr(&picture(3), [3, 1]).bytes(), "YCbCrSubSampling is [3.0, 1.0]"),
    ] {
        folder.write("bad", bytes);
        folder.refuse("convert bad a.jpg", 1, words);
    }
    folder.refuse("convert in.ppm a.jpg --max-pixels 99", 1, "limit of 99 pixels");
    for name in ["a.jpg", "a.png", "a.tif", "a.pam"] {
        let whole = folder.convert(&format!("in.ppm {name}"));
        for length in [5, 30, whole.len() / 2] {
            folder.write("cut", &whole[..length]);
            folder.refuse("convert cut out.ppm", 1, "cut: ");
        }
        folder.refuse(&format!("convert {name} out.ppm --max-pixels 800"), 1, "limit of 800");
    }
    let [no_file, no_folder] = match cfg!(windows) {
        true => ["File not found", "Path not found"],
        false => ["No such file"; 2],
    };
    folder.refuse("convert missing out.ppm", 1, &format!("missing: {no_file}"));
    folder.refuse("convert in.ppm missing/out.ppm", 1, &format!("missing/out.ppm: {no_folder}"));
    folder.write("q.txt", "1 2 3");
    folder.refuse("convert in.ppm out.jpg --quant-tables q.txt", 1, "QuantTables is 3 numbers");
    folder.convert("in.ppm a.jpg --progressive");
    folder.refuse("convert a.jpg out.ppm --picky", 1, "progressive");
}

#[test]
fn a_damaged_tiff_directory_never_panics() {
    let folder = Folder::new();
    let good = Tiff::ycbcr(&picture(3), [2, 2]).shorts(278, &[99]).shorts(284, &[1]).bytes();
    for (at, byte) in (good.len() - 126..good.len()).zip([0, 2, 0xFF, 7, 0x40].into_iter().cycle())
    {
        let mut damaged = good.clone();
        damaged[at] = byte;
        folder.write("a.tif", damaged);
        let output = folder.attempt("tintype convert -f a.tif a.raw --max-pixels 99999");
        assert!(
            matches!(output.status.code(), Some(0 | 1)) && !contains(&output.stderr, b"internal"),
            "{output:?}"
        );
    }
}

#[test]
fn an_existing_file_is_replaced_only_by_force_and_only_on_success() {
    let folder = Folder::new();
    folder.write("old.ppm", "precious");
    folder.refuse("convert in.ppm old.ppm", 1, "--force");
    folder.refuse("convert old.ppm old.ppm --force", 1, "not a picture");
    assert_eq!(folder.read("old.ppm"), b"precious");
    let original = folder.read("in.ppm");
    assert_eq!(folder.convert("in.ppm in.ppm"), original);
}

#[test]
#[cfg(unix)]
fn replacing_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let [target, link] = ["target.raw", "link.raw"].map(|name| folder.0.path().join(name));
    folder.write("target.raw", "old");
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, &link).unwrap();
    folder.convert("in.ppm link.raw");
    assert!(link.is_symlink() && folder.read("target.raw") == picture(3));
    assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
#[cfg(target_os = "linux")]
fn being_killed_while_writing_leaves_nothing() {
    let folder = Folder::new();
    let script = format!(
        "ulimit -c 0; ulimit -f 1; $RUN '{}' convert in.ppm out.tif",
        env!("CARGO_BIN_EXE_tintype")
    );
    folder.write("script", script);
    assert!(!folder.attempt("sh script").status.success());
    assert_eq!(folder.names(), ["in.ppm", "script"]);
}
