//! What is measured. The settings are those of `worker.h`.

/// A name, and the settings that differ from decoding 4:2:0 at quality 85 to RGB.
pub struct Workload {
    pub name: String,
    pub settings: String,
    pub group: Group,
}

/// Each has a geometric mean of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Group {
    Everyday,
    Other,
    TurboJpeg,
    /// The everyday workloads on two threads.
    Threads,
}

/// What ends the name of a workload on two threads.
pub const THREADED: &str = "-2t";

const HEADLINE: [(&str, &str); 13] = [
    ("decode-420-q75", "quality=75"),
    ("decode-420-q90", "quality=90"),
    ("decode-444-q95", "quality=95 across=1 down=1"),
    ("decode-progressive", "progressive=1"),
    ("decode-half-size", "quality=90 divisor=2"),
    ("decode-eighth-size", "quality=90 divisor=8"),
    ("decode-64px", "side=64"),
    ("encode-420-q75", "encode=1 quality=75"),
    ("encode-444-q95", "encode=1 quality=95 across=1 down=1"),
    ("encode-optimized", "encode=1 optimize=1"),
    ("encode-progressive", "encode=1 progressive=1"),
    ("encode-64px", "encode=1 side=64"),
    ("transcode-optimize", "transcode=1 quality=90 optimize=1"),
];

const DECODING_ONLY: [(&str, &str); 3] =
    [("4kb-source", "piece=4096"), ("quarter-size", "divisor=4"), ("crop-and-skip", "region=1")];

/// `space` is a `J_COLOR_SPACE`.
const BOTH_WAYS: [(&str, &str); 15] = [
    ("restarts", "restart_rows=1"),
    ("422", "down=1"),
    ("grey", "space=1 channels=1"),
    ("cmyk", "space=4 channels=4"),
    ("rgbx", "space=7 channels=4"),
    ("bgra", "space=13 channels=4"),
    ("raw", "raw=1"),
    ("ifast", "fast=1"),
    ("q10", "quality=10"),
    ("q100", "quality=100"),
    ("5mp", "megapixels=5"),
    ("50mp", "megapixels=50"),
    ("arithmetic", "arithmetic=1"),
    ("12-bit", "precision=12"),
    ("lossless", "predictor=1"),
];

/// TurboJPEG does these as well as the everyday ones. `turn` is a `TJXOP`.
const TURBOJPEG_ONLY: [(&str, &str); 6] = [
    ("decode-to-yuv", "planes=1"),
    ("encode-from-yuv", "encode=1 planes=1"),
    ("yuv-to-rgb", "convert=1"),
    ("rgb-to-yuv", "encode=1 convert=1"),
    ("rotate-90", "transcode=1 turn=5"),
    ("flip", "transcode=1 turn=1"),
];

/// The everyday workloads, then those that would show a cliff off the beaten path, then TurboJPEG's,
/// then those on threads.
pub fn all() -> Vec<Workload> {
    let headline = HEADLINE.iter().map(|(name, settings)| Workload {
        name: (*name).to_owned(),
        settings: (*settings).to_owned(),
        group: Group::Everyday,
    });
    let other = |direction: &'static str| {
        move |(name, settings): &(&str, &str)| Workload {
            name: format!("{direction}-{name}"),
            settings: format!("{settings} encode={}", u8::from(direction == "encode")),
            group: Group::Other,
        }
    };
    let decoding = DECODING_ONLY.iter().chain(&BOTH_WAYS).map(other("decode"));
    let turbojpeg = HEADLINE.iter().chain(&TURBOJPEG_ONLY).map(|(name, settings)| Workload {
        name: format!("tj-{name}"),
        settings: format!("{settings} turbo=1"),
        group: Group::TurboJpeg,
    });
    let threaded = HEADLINE.iter().map(|(name, settings)| Workload {
        name: format!("{name}{THREADED}"),
        settings: format!("{settings} threads=2"),
        group: Group::Threads,
    });
    let encoding = BOTH_WAYS.iter().map(other("encode"));
    headline.chain(decoding).chain(encoding).chain(turbojpeg).chain(threaded).collect()
}
