//! Runs the programs of `ctest/` on the library as `cargo test` builds it, overflow checks and all.

#![cfg(all(feature = "capi", target_os = "linux"))]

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

fn builder(folder: &Path, cpp: bool) -> cc::Build {
    let host = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
    let mut build = cc::Build::new();
    build.host(&host).target(&host).opt_level(0).out_dir(folder).cargo_metadata(false).cpp(cpp);
    build.include("include").flag("-fexceptions").warnings_into_errors(true);
    build.define("JPEG_LIB_VERSION", if cfg!(feature = "abi8") { "80" } else { "62" });
    build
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
    builder(scratch.path(), false).files(sources("support")).compile("support");
    for source in sources(folder) {
        let mut compiler = builder(scratch.path(), is_cpp(&source)).get_compiler().to_command();
        compiler.arg(&source).arg(scratch.path().join("libsupport.a")).arg(library());
        succeed(compiler.args(["-lpthread", "-ldl", "-lm", "-o"]).arg(&program));
        println!("running {}", source.display());
        succeed(Command::new(&program).current_dir("ctest"));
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
    let mut compiler = builder(scratch.path(), false).opt_level(1).get_compiler().to_command();
    compiler.args(sources("compat")).args(["ctest/support/library.c", "ctest/support/tame.c"]);
    succeed(compiler.args(["-ldl", "-lm", "-o"]).arg(&program));
    succeed(Command::new(program).args(["-d", "ctest/compat/digests"]).arg(library()));
}
