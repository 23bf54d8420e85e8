//! What small, hostile JPEG files may cost in Rust and in the tool.

#[path = "support/programs.rs"]
mod programs;

use tintype::jpeg::jfif::segments;
use tintype::jpeg::{self, DecodeOptions, EncodeOptions, Error, PixelFormat, Process};

/// A progressive colour file that claims to be `side` pixels square, and has data for 16.
fn claiming(side: u16) -> Vec<u8> {
    claiming_as(Process::Progressive, side)
}

fn claiming_as(process: Process, side: u16) -> Vec<u8> {
    let mut options = EncodeOptions::default();
    (options.process, options.sampling[0]) = (process, [1, 1]);
    let mut file = options.encode(&[90; 16 * 16 * 3], 16, 16, PixelFormat::Rgb).unwrap();
    let frame = segments(&file).find(|segment| segment.frame().is_some()).unwrap().offset;
    file[frame + 5..][..4].copy_from_slice([side.to_be_bytes(); 2].as_flattened());
    file
}

/// A file whose ten scans are followed by copies of the last.
fn with_scans(count: usize) -> Vec<u8> {
    let file = claiming(16);
    let last = segments(&file).filter(|segment| segment.marker == 0xDA).last().unwrap().offset;
    let (body, end) = file.split_at(file.len() - 2);
    [body, &body[last..].repeat(count - 10), end].concat()
}

fn with_comments(count: usize, length: u16) -> Vec<u8> {
    let comment = [&[0xFF, 0xFE][..], &(length + 2).to_be_bytes(), &vec![b'x'; length.into()]];
    let file = claiming(16);
    [&file[..2], &comment.concat().repeat(count), &file[2..]].concat()
}

#[test]
fn the_defaults_refuse_by_name() {
    let refusal = |file: &[u8]| jpeg::decode(file).unwrap_err().to_string();
    assert!(refusal(&claiming(32769)).ends_with("pixels, more than the limit of 1073741824"));
    assert!(refusal(&claiming(32768)).ends_with("of memory, more than the limit of 4294967296"));
    // Its coefficients fit, but not with its pixels.
    let limit = if usize::BITS == 32 { i32::MAX as u64 } else { 1 << 32 };
    assert!(
        refusal(&claiming(24000)).ends_with(&format!("memory, more than the limit of {limit}"))
    );
    assert!(refusal(&with_scans(1001)).ends_with("the limit of 1000 scans"));
    assert_eq!(jpeg::decode(&with_scans(1000)).unwrap().info.width, 16);
}

#[test]
fn each_limit_can_be_set() {
    let decode = |file: &[u8], change: fn(&mut tintype::Limits)| {
        let mut options = DecodeOptions::default();
        change(&mut options.limits);
        options.decode(file).map(|image| image.info.width)
    };
    assert_eq!(decode(&with_scans(1001), |it| it.max_scans = 1001), Ok(16));
    assert_eq!(decode(&claiming(16), |it| it.max_scans = 9), Err(Error::ScanLimit(9)));
    assert_eq!(decode(&claiming(16), |it| it.max_pixels = 256), Ok(16));
    let too_many = Error::PixelLimit { pixels: 256, limit: 255 };
    assert_eq!(decode(&claiming(16), |it| it.max_pixels = 255), Err(too_many));
    let too_large = decode(&claiming(16), |it| it.max_memory = 1000);
    assert!(matches!(too_large, Err(Error::MemoryLimit { limit: 1000, .. })));
}

#[test]
fn metadata_counts_only_when_kept_and_even_when_empty() {
    let mut options = DecodeOptions::default();
    options.limits.max_metadata = 10_000;
    for file in [with_comments(3, 4000), with_comments(1000, 0)] {
        options.keep_metadata = false;
        assert_eq!(options.decode(&file).unwrap().metadata, []);
        options.keep_metadata = true;
        assert_eq!(options.decode(&file), Err(Error::MetadataLimit(10_000)));
    }
}

#[cfg(target_pointer_width = "32")]
#[test]
fn what_exceeds_the_address_space_is_refused_whatever_the_limits() {
    use tintype::jpeg::{Coefficients, Orientation, TransformOptions};

    let mut options = DecodeOptions::default();
    (options.limits.max_pixels, options.limits.max_memory) = (u64::MAX, u64::MAX);
    let mut turning = TransformOptions::default();
    (turning.turn, turning.decoding) = (Orientation::from_exif(6).unwrap(), options.clone());
    let mut showing = tintype::picture::RgbOptions::default();
    showing.limits = options.limits;
    // At 37838, the pixels take just over 2^32 bytes.
    for side in [32768, 37838, 65500] {
        for process in [Process::Sequential, Process::Progressive] {
            let file = claiming_as(process, side);
            for refusal in [
                options.decode(&file).unwrap_err().to_string(),
                showing.decode(&file).unwrap_err().to_string(),
                turning.transform(&file).unwrap_err().to_string(),
                Coefficients::read(&file, &options).unwrap_err().to_string(),
            ] {
                assert!(refusal.ends_with("more than the limit of 2147483647"), "{refusal}");
            }
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_huge_claim_costs_little_without_its_data() {
    let file = claiming(16384);
    let mut reader = jpeg::Reader::new(file.as_slice(), &DecodeOptions::default()).unwrap();
    // The first row comes only after all the scans.
    assert!(reader.read_row(&mut vec![0; reader.info().row_bytes()]).unwrap());
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    let kilobytes: u64 = peak.unwrap().trim().parse().unwrap();
    assert!(kilobytes < 100_000, "{kilobytes} kB, of the 1,600,000 that the file claims");
}

#[cfg(all(feature = "cli", target_os = "linux"))]
#[test]
fn the_tool_refuses_cleanly_in_a_small_address_space() {
    let folder = tempfile::tempdir().unwrap();
    for (file, options, words) in [
        (claiming(65500), "", "the limit of 1073741824"),
        (claiming(32768), "", "the limit of 4294967296"),
        (claiming(16384), "", "out of memory"),
        (claiming(16384), "--max-memory 1000000", "the limit of 1000000"),
        (with_scans(1001), "--salvage", "the limit of 1000 scans"),
        (claiming(16), "--max-scans 3", "the limit of 3 scans"),
    ] {
        std::fs::write(folder.path().join("in.jpg"), file).unwrap();
        // qemu needs much room itself, and reserves the program's as it is told. On 32-bit ARM it
        // cannot be told, because Linux has a page at the very top there.
        let cap = match programs::is_emulated() {
            false => "ulimit -v 1000000",
            true if !cfg!(target_arch = "arm") => "export QEMU_RESERVED_VA=1G",
            true if words == "out of memory" => continue,
            true => "true",
        };
        let line = format!("{cap} && exec $RUN \"$0\" convert in.jpg out.ppm {options}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &line, env!("CARGO_BIN_EXE_tintype")]).current_dir(&folder);
        let output = shell.output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains(words), "{words}: {message}");
    }
}
