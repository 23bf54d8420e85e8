//! The ITU-T T.834 suite, and files from real programs.

use sha2::{Digest, Sha256};
use tintype::jxr::{Decoder, Region};

use crate::pictures::shared;
use crate::regions::crop;

/// The name, the contents and the other columns of each file in a table.
fn rows(table: &str) -> Vec<(String, Vec<u8>, Vec<String>)> {
    let text = std::fs::read_to_string(shared(&format!("jxr/{table}"))).unwrap();
    let row = |line: &str| {
        let mut columns = line.split('\t').map(String::from);
        let name = columns.next().unwrap();
        (name.clone(), std::fs::read(shared(&format!("jxr/{name}"))).unwrap(), columns.collect())
    };
    let rows: Vec<_> = text.lines().skip(1).map(row).collect();
    assert!(!rows.is_empty());
    rows
}

fn check_digests(table: &str) {
    let mut failures = Vec::new();
    for (name, file, columns) in rows(table) {
        let outcome = Decoder::new(&file).and_then(|mut decoder| {
            let (pixels, info) = (decoder.decode()?, decoder.info());
            let digest = format!("{:x}", Sha256::digest(&pixels));
            Ok([info.width.to_string(), info.height.to_string(), pixels.len().to_string(), digest])
        });
        if !outcome.as_ref().is_ok_and(|found| *found == columns[1..]) {
            failures.push(format!("{name}: {outcome:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
#[ignore = "needs ../shared"]
fn the_conformance_suite_decodes_to_its_digests() {
    check_digests("t834.tsv");
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_decode_to_their_digests() {
    check_digests("real.tsv");
}

/// These files have windows, centred chroma and uneven tiles, which our encoder never writes.
#[test]
#[ignore = "needs ../shared"]
fn regions_of_shared_files_equal_crops_at_every_size() {
    for (name, file, _) in rows("t834.tsv").into_iter().chain(rows("real.tsv")) {
        let mut decoder = Decoder::new(&file).unwrap();
        let format = decoder.info().format;
        if format.is_planar() || format.row_bytes(2) == 1 {
            continue;
        }
        for reduction in [1, 4, 16] {
            decoder.set_reduction(reduction).unwrap();
            let (all, whole) = (decoder.region(), decoder.decode().unwrap());
            let (x, y) = (all.width * 5 / 9, all.height * 4 / 7);
            let region =
                Region { x, y, width: all.width.div_ceil(5), height: all.height.div_ceil(3) };
            decoder.set_region(region).unwrap();
            let same = decoder.decode().unwrap() == crop(&whole, format, all.width, region);
            assert!(same, "{name} reduced by {reduction}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_metadata_is_found() {
    let contains = |data: &[u8], text: &[u8]| data.windows(text.len()).any(|part| part == text);
    let file = std::fs::read(shared("jxr/real/kde/metadata.jxr")).unwrap();
    let decoder = Decoder::new(&file).unwrap();
    assert_eq!(&decoder.icc_profile().unwrap()[36..40], b"acsp");
    assert!(contains(decoder.xmp().unwrap(), b"<x:xmpmeta"));
    let exif = decoder.exif().unwrap().unwrap();
    // The pointers to the Exif and the GPS directory.
    assert!(
        contains(&exif, b"\x69\x87\x04\0\x01\0\0\0")
            && contains(&exif, b"\x25\x88\x04\0\x01\0\0\0")
    );
}
