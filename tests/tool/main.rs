//! The command-line tool, run as a user runs it.

#![cfg(feature = "cli")]

mod color;
mod compact;
mod edit;
mod failures;
mod formats;
mod jpeg;
mod metadata;
mod oracles;
#[path = "../../fuzz/src/targets/phone.rs"]
mod phone;
#[path = "../support/programs.rs"]
mod programs;
#[cfg(target_os = "linux")]
mod run;
mod scans;
mod tables;
mod tiff;

use std::fs;
use std::process::{Command, Output};

use serde_json::Value;

const WIDTH: usize = 37;
const HEIGHT: usize = 22;

/// A scratch folder to run programs in.
struct Folder(tempfile::TempDir);

impl Folder {
    /// It holds `in.ppm`, which has the samples of `picture(3)`.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write(
            "in.ppm",
            [format!("P6\n{WIDTH} {HEIGHT}\n255\n").as_bytes(), &picture(3)].concat(),
        );
        folder
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn attempt(&self, line: &str) -> Output {
        let mut words = line.split_whitespace();
        let mut command = match words.next().unwrap() {
            "tintype" => programs::built(env!("CARGO_BIN_EXE_tintype")),
            other => Command::new(other),
        };
        let output = command.args(words).current_dir(&self.0).output();
        output.unwrap_or_else(|cause| panic!("{line}: {cause}"))
    }

    /// Runs a command that must succeed in silence, and returns its output.
    fn run(&self, line: &str) -> Vec<u8> {
        let output = self.attempt(line);
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{line}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        output.stdout
    }

    /// Runs the tool, which must succeed, and returns what it says on standard error.
    fn warn(&self, arguments: &str) -> String {
        let output = self.attempt(&format!("tintype {arguments}"));
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success(), "{arguments}: {said}");
        said
    }

    /// Converts, and returns the file that the second word names.
    fn convert(&self, arguments: &str) -> Vec<u8> {
        self.run(&format!("tintype convert --force {arguments}"));
        self.read(arguments.split_whitespace().nth(1).unwrap())
    }

    /// The same for a conversion that must warn, with `words`.
    #[track_caller]
    fn convert_saying(&self, arguments: &str, words: &str) -> Vec<u8> {
        let output = self.attempt(&format!("tintype convert --force {arguments}"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && message.contains(words), "{arguments}: {message}");
        self.read(arguments.split_whitespace().nth(1).unwrap())
    }

    fn samples(&self, name: &str) -> Vec<u8> {
        self.convert(&format!("{name} samples.raw"))
    }

    fn info(&self, name: &str) -> Value {
        serde_json::from_slice(&self.run(&format!("tintype info --json {name}"))).unwrap()
    }

    /// Runs a command that must fail with `status`, say `words` and leave no new file.
    fn refuse(&self, arguments: &str, status: i32, words: &str) {
        let (before, output) = (self.names(), self.attempt(&format!("tintype {arguments}")));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && message.contains(words),
            "{arguments}: {}: {message}",
            output.status
        );
        assert_eq!(self.names(), before);
    }
}

/// Gentle ramps.
fn picture(channels: usize) -> Vec<u8> {
    let sample = |index: usize| {
        let (x, y) = (index / channels % WIDTH, index / channels / WIDTH);
        [40 + 4 * x, 200 - 5 * y, 60 + x + 3 * y, 20 + 2 * x][index % channels] as u8
    };
    (0..WIDTH * HEIGHT * channels).map(sample).collect()
}

fn pam(tuple: &str, channels: usize) -> Vec<u8> {
    let header = format!(
        "P7\nWIDTH {WIDTH}\nHEIGHT {HEIGHT}\nDEPTH {channels}\nMAXVAL 255\n{tuple}ENDHDR\n"
    );
    [header.as_bytes(), &picture(channels)].concat()
}

#[track_caller]
fn assert_near(got: &[u8], expected: &[u8], tolerance: u8) {
    assert_eq!(got.len(), expected.len());
    let worst = got.iter().zip(expected).map(|(a, b)| a.abs_diff(*b)).max();
    assert!(worst <= Some(tolerance), "samples differ by {worst:?}");
}

fn contains(bytes: &[u8], part: &[u8]) -> bool {
    bytes.windows(part.len()).any(|window| window == part)
}
