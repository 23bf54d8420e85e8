//! Writes the seeds of every target into the folder of that name in the given one.

use std::path::PathBuf;
use std::{env, fs, io};

// An instrumented build needs its counters.
use libfuzzer_sys as _;
use tintype_fuzz::targets::seeds::{
    SETTINGS, annotated_files, jobs, jpeg_files, jxr_files, phone_files,
};

fn main() -> io::Result<()> {
    let corpus = PathBuf::from(env::args_os().nth(1).expect("usage: seed FOLDER"));
    // The default settings make only one kind of TurboJPEG call.
    let with_settings =
        |(job, file): (Vec<u8>, Vec<u8>)| [&job[..SETTINGS], &file[SETTINGS..]].concat();
    let kinds: [(&str, Vec<_>, &[&str]); 6] = [
        ("calls", jobs().zip(jpeg_files()).map(with_settings).collect(), &["turbojpeg"]),
        ("job", jobs().collect(), &["files", "encode", "tiers", "dct_filter", "jxr"]),
        (
            "jpeg",
            jpeg_files().collect(),
            &[
                "decode",
                "tiers",
                "dct_filter",
                "jfif",
                "calls",
                "peer",
                "transform",
                "turbojpeg",
                "photo",
            ],
        ),
        ("annotated", annotated_files().collect(), &["transform", "metadata", "photo", "tool"]),
        ("phone", phone_files().collect(), &["metadata", "photo", "tool"]),
        ("jxr", jxr_files().collect(), &["tiers", "jxr", "tool", "calls"]),
    ];
    for (kind, inputs, targets) in kinds {
        for folder in targets.iter().map(|target| corpus.join(target)) {
            fs::create_dir_all(&folder)?;
            for (number, input) in inputs.iter().enumerate() {
                fs::write(folder.join(format!("{kind}-{number}")), input)?;
            }
        }
    }
    Ok(())
}
