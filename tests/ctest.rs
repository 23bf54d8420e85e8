//! Runs the programs of `ctest/` on the library as `cargo test` builds it, overflow checks and all.

#![cfg(all(feature = "capi", target_os = "linux"))]

#[path = "support/programs.rs"]
mod programs;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The C and C++ files in a folder of `ctest/`.
fn sources(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new("ctest").join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let sources: Vec<_> =
        paths.filter(|path| is_cpp(path) || path.extension() == Some("c".as_ref())).collect();
    assert!(!sources.is_empty());
    sources
}

fn is_cpp(path: &Path) -> bool {
    path.extension() == Some("cpp".as_ref())
}

/// Cargo builds the shared library beside the test programs.
fn library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name("libtintype.so")
}

fn compiler(cpp: bool) -> Command {
    let mut compiler =
        if cpp { programs::compiler("CXX", "c++") } else { programs::compiler("CC", "cc") };
    compiler.args(["-Wall", "-Wextra", "-Werror", "-fexceptions"]);
    compiler.arg(concat!("-I", env!("CARGO_MANIFEST_DIR"), "/include"));
    compiler.arg(format!("-DJPEG_LIB_VERSION={}", if cfg!(feature = "abi8") { 80 } else { 62 }));
    compiler
}

fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    let [out, err] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success(), "{command:?}: {}\n{out}{err}", output.status);
}

/// Builds and runs each program of a folder, from within `ctest/` as its Makefile does.
fn run_programs(folder: &str) {
    let scratch = tempfile::tempdir().unwrap();
    let program = scratch.path().join("program");
    let support = sources("support").into_iter().map(|path| path.canonicalize().unwrap());
    succeed(compiler(false).arg("-c").args(support).current_dir(&scratch));
    let objects = fs::read_dir(&scratch).unwrap().map(|entry| entry.unwrap().path());
    let (objects, archive) = (Vec::from_iter(objects), scratch.path().join("support.a"));
    succeed(Command::new("ar").arg("rcs").arg(&archive).args(objects));
    for source in sources(folder) {
        let mut compiler = compiler(is_cpp(&source));
        compiler.arg(&source).arg(&archive).arg(library());
        succeed(compiler.args(["-lpthread", "-ldl", "-lm", "-o"]).arg(&program));
        println!("running {}", source.display());
        succeed(programs::built(&program).current_dir("ctest"));
    }
}

#[test]
fn programs_written_for_libjpeg_pass() {
    run_programs(".");
}

#[test]
#[cfg(all(feature = "jxr", feature = "icc"))]
fn programs_written_for_tintype_pass() {
    run_programs("tintype");
}

#[test]
#[cfg(not(feature = "abi8"))]
fn drawn_jobs_give_the_digests_of_libjpeg_turbo() {
    let scratch = tempfile::tempdir().unwrap();
    let program = scratch.path().join("compat");
    let mut compiler = compiler(false);
    compiler
        .arg("-O1")
        .args(sources("compat"))
        .args(["ctest/support/library.c", "ctest/support/tame.c"]);
    succeed(compiler.args(["-ldl", "-lm", "-o"]).arg(&program));
    succeed(programs::built(program).args(["-d", "ctest/compat/digests"]).arg(library()));
}
