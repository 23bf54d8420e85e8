//! Races Tintype's libjpeg and TurboJPEG against libjpeg-turbo. Run it with `make bench`.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `OURS`, `TURBO_OURS` | The paths of Tintype's two libraries; by default in `build/lib` |
//! | `PEER` | Paths of `libjpeg.so.62` files; each workload counts the fastest |
//! | `TURBO_PEER` | The same for `libturbojpeg.so.0`, of version 3 or later. It may be empty |
//! | `PHOTOS` | Paths of PNG or PPM pictures. A drawn picture by default |
//! | `CC`, `RUN` | The C compiler, and the emulator that its programs need, if any |
//!
//! Criterion tracks Tintype's time from run to run. The libraries take turns within each of its
//! iterations, and the table compares their best times, so the ratios survive a noisy machine.
//! A run of every workload on `PHOTOS` redraws `docs/speed.svg`, if it is on x86-64.

#![forbid(unsafe_code)]

mod pictures;
#[path = "../../tests/support/programs.rs"]
mod programs;
mod report;
mod workloads;

use std::io::{BufRead, BufReader, Lines, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Stdio};
use std::time::Duration;

use criterion::{Criterion, SamplingMode};

use report::{Figures, Row};
use workloads::{Group, Workload};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A running `worker.c`.
struct Worker {
    process: Child,
    replies: Lines<BufReader<ChildStdout>>,
}

impl Worker {
    fn compile(program: &Path) -> Result<()> {
        let sources = [
            "benches/jpeg/worker.c",
            "benches/jpeg/jobs.c",
            "benches/jpeg/turbo_jobs.c",
            "ctest/support/library.c",
        ];
        let mut compiler = programs::compiler("CC", "cc");
        compiler.args(["-O2", "-Iinclude", "-o"]).arg(program).args(sources).args(["-ldl", "-lm"]);
        if compiler.status()?.success() {
            Ok(())
        } else {
            Err("the worker does not compile".into())
        }
    }

    fn start(program: &Path, workload: &Workload, files: &[PathBuf]) -> Result<Self> {
        let mut command = programs::built(program);
        command.args(workload.settings.split(' ')).args(files);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let replies = BufReader::new(process.stdout.take().ok_or("no pipe")?).lines();
        Ok(Self { process, replies })
    }

    fn number(&mut self) -> Result<f64> {
        Ok(self.replies.next().ok_or("the worker has stopped")??.parse()?)
    }

    fn time(&mut self, rounds: u64) -> Result<Duration> {
        writeln!(self.process.stdin.as_ref().ok_or("no pipe")?, "{rounds}")?;
        Ok(Duration::from_secs_f64(self.number()?))
    }

    fn finish(mut self, workload: Workload) -> Result<Row> {
        drop(self.process.stdin.take());
        let megapixels = self.number()?;
        let mut figures = Vec::new();
        for line in self.replies {
            let numbers: Vec<f64> = line?.split(' ').flat_map(str::parse).collect();
            let [seconds, peak_bytes, same] = numbers[..] else { return Err("bad reply".into()) };
            let megapixels_per_second = megapixels / seconds;
            figures.push(Figures { megapixels_per_second, peak_bytes, same_output: same == 1.0 });
        }
        let ([ours, peers @ ..], true) = (figures.as_slice(), self.process.wait()?.success())
        else {
            return Err("the worker has failed".into());
        };
        let speed = |peer: &Figures| peer.megapixels_per_second;
        let peer = peers.iter().copied().max_by(|a, b| speed(a).total_cmp(&speed(b)));
        Ok(Row { workload, ours: *ours, peer })
    }
}

fn paths_in(variable: &str) -> Vec<PathBuf> {
    std::env::var(variable).unwrap_or_default().split_whitespace().map(PathBuf::from).collect()
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let program = folder.path().join("worker");
    Worker::compile(&program)?;
    let (photos, peers) = (paths_in("PHOTOS"), paths_in("PEER"));
    let mut files = pictures::prepare(&photos, folder.path())?;
    let ours = |variable, usual: &str| std::env::var_os(variable).unwrap_or(usual.into()).into();
    let turbo = ours("TURBO_OURS", "build/lib/libturbojpeg.so.0");
    let turbo_files = [&files[..], &[turbo], &paths_in("TURBO_PEER")].concat();
    files.push(ours("OURS", "build/lib/libjpeg.so.62"));
    if peers.is_empty() || !peers.iter().all(|peer| peer.exists()) {
        return Err(format!("no library at {peers:?}: install libjpeg-turbo, or set PEER").into());
    }
    files.extend(peers);

    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let mut group = criterion.benchmark_group("jpeg");
    group.sampling_mode(SamplingMode::Flat);
    let mut rows = Vec::new();
    for workload in workloads::all() {
        // Started on first use, so that a workload which is filtered out costs nothing.
        let mut worker = None;
        let files = if workload.group == Group::TurboJpeg { &turbo_files } else { &files };
        group.bench_function(&workload.name, |bencher| {
            let start = || Worker::start(&program, &workload, files).expect("a worker");
            let worker = worker.get_or_insert_with(start);
            bencher.iter_custom(|rounds| worker.time(rounds).expect("a time"));
        });
        rows.extend(worker.map(|worker| worker.finish(workload)).transpose()?);
    }
    group.finish();

    report::print_table(&rows);
    if rows.iter().any(|row| row.peer.is_some_and(|peer| !peer.same_output)) {
        return Err("the output differs from the peer's".into());
    }
    if cfg!(target_arch = "x86_64") && !photos.is_empty() && rows.len() == workloads::all().len() {
        std::fs::create_dir_all("docs")?;
        std::fs::write("docs/speed.svg", report::chart(&rows))?;
    }
    Ok(())
}
