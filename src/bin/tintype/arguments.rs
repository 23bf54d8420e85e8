//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use tintype::Limits;

use crate::formats;

/// Inspects, edits and converts JPEG and JPEG XR files, and runs programs on Tintype.
///
/// The exit status is 0 for success, 1 for a bad file and 2 for bad usage.
#[derive(Parser)]
#[command(
    name = "tintype",
    version,
    after_help = "`tintype COMMAND --help` has the options of a command, and examples."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten, next_help_heading = "Limits")]
    pub limits: LimitOptions,
}

#[derive(Subcommand)]
pub enum Command {
    /// Convert between JPEG, JPEG XR, PNG, TIFF, PPM, PGM, PAM and raw samples
    #[command(after_help = "For example:
  tintype convert photo.png photo.jpg --quality 90
  tintype convert photo.png upload.jpg --compact --max-bytes 50000
  tintype convert screenshot.jxr screenshot.png")]
    Convert(Box<Convert>),
    /// Turn, crop, shrink or strip JPEG files, without any loss
    #[command(after_help = "For example:
  tintype edit *.jpg --in-place --auto-orient --trim
  tintype edit *.jpg --out-dir shared --strip gps
  tintype edit photo.jpg -o part.jpg --crop 400x300+160+80")]
    Edit(crate::edit::Options),
    /// Show what a file holds, and check whether it is damaged
    #[command(after_help = "For example:
  tintype info photo.jpg --check")]
    Info(Info),
    /// Extract a JPEG file's thumbnail
    #[command(after_help = "For example:
  tintype thumbnail photo.jpg small.png")]
    Thumbnail(Thumbnail),
    /// Run a program with Tintype in place of the system's libjpeg and TurboJPEG
    #[cfg(unix)]
    #[command(after_help = "For example:
  tintype run -- djpeg -outfile photo.ppm photo.jpg")]
    Run(Run),
    /// Print a script that completes this tool's arguments
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages, for `make install`
    #[command(hide = true)]
    ManPages { folder: PathBuf },
}

#[cfg(unix)]
#[derive(Args)]
pub struct Run {
    /// The folder of Tintype's libraries; by default the one installed with this tool
    #[arg(long, value_name = "DIR")]
    pub libdir: Option<PathBuf>,
    /// The program: a name on the PATH, or a path
    pub program: std::ffi::OsString,
    /// The program's own arguments
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    pub arguments: Vec<std::ffi::OsString>,
}

/// An input and an output.
#[derive(Args, Default)]
pub struct Files {
    /// The file to read, whose format is found from its content; - is standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// The file to write, whose extension chooses the format
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// Overwrite OUT if it exists
    #[arg(short, long)]
    pub force: bool,
}

#[derive(Args, Default)]
pub struct Convert {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub formats: formats::Options,
}

#[derive(Args)]
pub struct Info {
    /// The file to read, whose format is found from its content; - is standard input
    pub file: PathBuf,
    /// Print the same as JSON
    #[arg(long)]
    pub json: bool,
    /// Also decode the image, and fail if it is damaged or breaks its standard
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Thumbnail {
    #[command(flatten)]
    pub files: Files,
    /// Which thumbnail to take, counted from 0 as `info` lists them
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub index: usize,
}

#[derive(Args)]
pub struct LimitOptions {
    /// Refuse a picture with more pixels
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_pixels)]
    max_pixels: u64,
    /// Refuse to use more memory for any one of the file, the picture and the codec
    #[arg(long, global = true, value_name = "BYTES", default_value_t = Limits::default().max_memory)]
    max_memory: u64,
    /// Refuse a JPEG image with more scans (passes over the picture); real files have about ten
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().max_scans)]
    max_scans: u32,
    /// Refuse a file with more metadata
    #[arg(long, global = true, value_name = "BYTES", default_value_t = Limits::default().max_metadata)]
    max_metadata: u64,
    /// The most threads; 0 is one on each core, the default unless TINTYPE_THREADS is set. A
    /// program under `run` gets threads only if you ask
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<u32>,
}

impl LimitOptions {
    pub fn resolve(&self) -> Limits {
        let mut limits = Limits::default();
        (limits.max_pixels, limits.max_memory) = (self.max_pixels, self.max_memory);
        (limits.max_scans, limits.max_metadata) = (self.max_scans, self.max_metadata);
        let is_set = std::env::var_os("TINTYPE_THREADS").is_some_and(|value| !value.is_empty());
        limits.max_threads = self.threads.unwrap_or(if is_set { limits.max_threads } else { 0 });
        limits
    }
}
