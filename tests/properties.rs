//! The fuzzers' checks, on their findings and on seeded random changes to their seeds.

#![cfg(all(feature = "files", feature = "jxr"))]

#[path = "support/programs.rs"]
mod programs;
#[path = "../fuzz/src/targets/mod.rs"]
mod targets;

use std::fs;
use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use targets::seeds::{annotated_files, jobs, jpeg_files, jxr_files, phone_files};

/// Runs a target on its findings, and on seeds with some settings and some other bytes changed.
fn check(name: &str, run: fn(&[u8]), seeds: impl Iterator<Item = Vec<u8>>) {
    let findings = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/regressions").join(name);
    for entry in findings.exists().then(|| fs::read_dir(&findings).unwrap()).into_iter().flatten() {
        let path = entry.unwrap().path();
        println!("{}", path.display());
        run(&fs::read(path).unwrap());
    }

    let config = Config {
        cases: programs::affordable(1500),
        rng_seed: RngSeed::Fixed(81),
        failure_persistence: None,
        ..Config::default()
    };
    let changes = (vec((0..16_usize, any::<u8>()), 0..8), vec(any::<(Index, u8)>(), 0..4));
    let inputs = (select(Vec::from_iter(seeds)), changes);
    let outcome = TestRunner::new(config).run(&inputs, |(mut input, (settings, anywhere))| {
        let length = input.len();
        let anywhere = anywhere.into_iter().map(|(at, byte)| (at.index(length), byte));
        settings.into_iter().chain(anywhere).for_each(|(at, byte)| input[at] = byte);
        run(&input);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn decoding_does_not_depend_on_how_input_is_split() {
    check("decode", targets::decode::run, jpeg_files());
}

#[test]
fn what_is_encoded_decodes() {
    check("encode", targets::encode::run, jobs());
}

#[test]
fn the_filters_follow_or_refuse_any_dictionary() {
    check("dct_filter", targets::dct_filter::run, jobs().chain(jpeg_files()));
}

#[test]
fn thumbnails_read_back_as_written() {
    check("jfif", targets::jfif::run, jpeg_files());
}

#[test]
fn every_way_to_transform_gives_the_same_file() {
    check("transform", targets::transform::run, jpeg_files().chain(annotated_files()));
}

#[test]
fn metadata_reads_back_as_written() {
    check("metadata", targets::metadata::run, annotated_files().chain(phone_files()));
}

#[test]
fn a_whole_file_is_edited_or_refused() {
    check("photo", targets::photo::run, phone_files().chain(annotated_files().take(8)));
}

#[test]
fn image_files_read_back_as_written() {
    check("files", targets::files::run, jobs());
}

#[test]
fn jpeg_xr_decodes_and_round_trips() {
    check("jxr", targets::jxr::run, jobs().chain(jxr_files()));
}

/// Most drawn settings must be usable, or the checks above would have little to check.
#[test]
fn the_seeds_are_many() {
    assert!(jpeg_files().count() > 100 && jxr_files().count() > 50);
}
