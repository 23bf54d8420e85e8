//! Races the JPEG XR codec against jxrlib, in memory and as whole commands. Run it with
//! `make bench`; it needs Debian's libjxr-dev and libjxr-tools, and `build/bin/tintype`.
//!
//! `PHOTOS` holds paths of PNG or PPM pictures; the default is a drawn picture. Both decoders read
//! JxrEncApp's files, and Tintype encodes at the lowest quality that makes a file as large.
//!
//! Criterion tracks Tintype's time from run to run. The two take turns within each of its
//! iterations, and the table compares their best times, so the ratios survive a noisy machine.

#![forbid(unsafe_code)]

#[path = "../jpeg/pictures.rs"]
mod pictures;

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

use criterion::{Criterion, SamplingMode};
use tintype::jxr::{self, Decoder, EncodeOptions, PixelFormat};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// JxrEncApp's quantisers.
const SETTINGS: [(&str, &str); 3] = [("lossless", "1"), ("fine", "25"), ("coarse", "65")];

#[derive(Clone, Copy)]
enum Job {
    Decode,
    Encode,
    DecodeCommand,
    EncodeCommand,
}

const JOBS: [(&str, Job); 4] = [
    ("decode", Job::Decode),
    ("encode", Job::Encode),
    ("decode command", Job::DecodeCommand),
    ("encode command", Job::EncodeCommand),
];

/// One picture at one setting.
struct Case {
    /// The picture and JxrEncApp's file, with their paths.
    ppm: (PathBuf, Vec<u8>),
    jxr: (PathBuf, Vec<u8>),
    size: [u32; 2],
    quantizer: &'static str,
    quality: u8,
}

fn run(command: &mut Command) -> Result<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

fn time<T>(work: impl FnOnce() -> Result<T>) -> Result<f64> {
    let start = Instant::now();
    black_box(work()?);
    Ok(start.elapsed().as_secs_f64())
}

fn jxrlib(program: &str, input: &Path, output: &Path) -> Command {
    let mut command = Command::new(program);
    command.arg("-i").arg(input).arg("-o").arg(output);
    command
}

impl Case {
    fn new(picture: &Path, quantizer: &'static str, stem: &Path) -> Result<Self> {
        let (ppm, jxr) = (stem.with_extension("pnm"), stem.with_extension("jxr"));
        // JxrEncApp wants each part of the header on a line of its own.
        let mut bytes = fs::read(picture)?;
        let spaces = bytes.iter_mut().filter(|byte| byte.is_ascii_whitespace());
        spaces.zip(b"\n \n").for_each(|(byte, wanted)| *byte = *wanted);
        fs::write(&ppm, bytes)?;
        run(jxrlib("JxrEncApp", &ppm, &jxr).args(["-c", "9", "-q", quantizer]))?;
        let (ppm, jxr) = ((ppm.clone(), fs::read(ppm)?), (jxr.clone(), fs::read(jxr)?));
        let info = Decoder::new(&jxr.1)?.info().clone();
        let mut case = Self { ppm, jxr, size: [info.width, info.height], quantizer, quality: 100 };
        if quantizer != "1" {
            let is_smaller = |&quality: &u8| {
                case.encode(quality).is_ok_and(|file| file.len() < case.jxr.1.len())
            };
            case.quality = 1 + Vec::from_iter(1..99).partition_point(is_smaller) as u8;
        }
        Ok(case)
    }

    fn encode(&self, quality: u8) -> Result<Vec<u8>> {
        let (format, [width, height]) =
            (PixelFormat::from_name("24bppRGB").ok_or("RGB")?, self.size);
        let pixels = &self.ppm.1[self.ppm.1.len() - format.image_bytes(width, height) as usize..];
        let mut options = EncodeOptions::default();
        options.quality = quality;
        Ok(jxr::encode(pixels, format, width, height, &options)?)
    }

    /// The seconds that Tintype and jxrlib take.
    fn race(&self, job: Job, worker: &Path) -> Result<[f64; 2]> {
        let in_worker = |mode: &str, path: &Path, arguments: &[String]| -> Result<f64> {
            Ok(run(Command::new(worker).arg(mode).arg(path).args(arguments))?.trim().parse()?)
        };
        let twice = |work: &dyn Fn() -> Result<Vec<u8>>| -> Result<f64> {
            Ok(time(work)?.min(time(work)?))
        };
        let command = |command: &mut Command, output: &Path| -> Result<f64> {
            let seconds = time(|| run(command))?;
            fs::remove_file(output)?;
            Ok(seconds)
        };
        let (ppm, jxr) = (&self.ppm.0, &self.jxr.0);
        let mut tool = Command::new(env::var_os("TOOL").unwrap_or("build/bin/tintype".into()));
        // The tool takes as many threads as the library, and not every core.
        tool.env("TINTYPE_THREADS", tintype::Limits::default().max_threads.to_string());
        Ok(match job {
            Job::Decode => [
                twice(&|| Ok(Decoder::new(&self.jxr.1)?.decode()?))?,
                in_worker("decode", jxr, &[])?,
            ],
            Job::Encode => {
                let arguments =
                    [self.size[0].to_string(), self.size[1].to_string(), self.quantizer.into()];
                [twice(&|| self.encode(self.quality))?, in_worker("encode", ppm, &arguments)?]
            }
            Job::DecodeCommand => {
                let output = &worker.with_extension("pnm");
                let ours = command(tool.arg("convert").args([jxr, output]), output)?;
                [ours, command(&mut jxrlib("JxrDecApp", jxr, output), output)?]
            }
            Job::EncodeCommand => {
                let (output, quality) = (&worker.with_extension("jxr"), self.quality.to_string());
                tool.arg("convert").args([ppm, output]).args(["--quality", &quality]);
                let mut theirs = jxrlib("JxrEncApp", ppm, output);
                [
                    command(&mut tool, output)?,
                    command(theirs.args(["-c", "9", "-q", self.quantizer]), output)?,
                ]
            }
        })
    }
}

fn compile_worker(program: &Path) -> Result<()> {
    let flags = run(Command::new("pkg-config").args(["--cflags", "--libs", "libjxr"]))?;
    let mut compiler = Command::new(env::var_os("CC").unwrap_or("cc".into()));
    compiler.args(["-O2", "benches/jxr/jxrlib/worker.c", "-o"]).arg(program);
    run(compiler.args(flags.split_whitespace())).map(drop)
}

/// A line of the table, from each case's best times.
fn summary(name: &str, cases: &[Case], best: &[[f64; 2]]) -> String {
    let megapixels: f64 =
        cases.iter().map(|case| f64::from(case.size[0] * case.size[1]) / 1e6).sum();
    let [ours, theirs] =
        [0, 1].map(|side| megapixels / best.iter().map(|times| times[side]).sum::<f64>());
    let lowest = best.iter().map(|[ours, theirs]| theirs / ours).fold(f64::INFINITY, f64::min);
    format!("{name:<24}{ours:>9.1}{theirs:>9.1}{:>8.2}{lowest:>8.2}", ours / theirs)
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let worker = folder.path().join("worker");
    compile_worker(&worker)?;
    let photos: Vec<_> =
        env::var("PHOTOS").unwrap_or_default().split_whitespace().map(PathBuf::from).collect();
    let pictures = pictures::prepare(&photos, folder.path())?;

    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(1))
        .measurement_time(Duration::from_millis(100))
        .configure_from_args();
    let mut group = criterion.benchmark_group("jxr");
    group.sampling_mode(SamplingMode::Flat);
    let mut table = Vec::new();
    for (setting, quantizer) in SETTINGS {
        // Made on first use, so that a setting which is filtered out costs nothing.
        let mut cases = None;
        let prepare = |(index, picture): (usize, &PathBuf)| {
            Case::new(picture, quantizer, &folder.path().join(format!("case{index}")))
                .expect("a case")
        };
        for (job_name, job) in JOBS {
            let (name, mut best) = (format!("{job_name} {setting}"), Vec::new());
            group.bench_function(&name, |bencher| {
                let cases = cases.get_or_insert_with(|| {
                    Vec::from_iter(pictures.iter().enumerate().map(prepare))
                });
                best.resize(cases.len(), [f64::INFINITY; 2]);
                bencher.iter_custom(|rounds| {
                    let mut total = 0.0;
                    for (index, case) in (0..rounds).flat_map(|_| cases.iter().enumerate()) {
                        let times = case.race(job, &worker).expect("two times");
                        best[index] = [0, 1].map(|side| times[side].min(best[index][side]));
                        total += times[0];
                    }
                    Duration::from_secs_f64(total)
                });
            });
            table.extend(
                cases
                    .as_ref()
                    .filter(|_| !best.is_empty())
                    .map(|cases| summary(&name, cases, &best)),
            );
        }
    }
    group.finish();

    println!(
        "\n{:<24}{:>9}{:>9}{:>8}{:>8}",
        "Megapixels a second", "Tintype", "jxrlib", "Ratio", "Lowest"
    );
    table.iter().for_each(|line| println!("{line}"));
    Ok(())
}
