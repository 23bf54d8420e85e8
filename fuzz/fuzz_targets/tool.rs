//! The tool converts or refuses any file with any options, and reads what it has written.
//!
//! The tool is no library, so its modules are compiled here under their own names.

#![no_main]
#![allow(dead_code, unused_imports, reason = "only the readers and writers are called")]

#[path = "../src/targets/choices.rs"]
mod choices;
#[path = "../../src/bin/tintype"]
mod tool {
    pub mod color;
    pub mod colorimetry;
    pub mod failure;
    pub mod files;
    pub mod formats;
    pub mod job;
    pub mod metadata;
    pub mod picture;
    pub mod size;
    pub mod text;
}

use std::io::Write;
use std::path::Path;

use choices::{Choices, small_limits};
use formats::{Format, Options};
use job::Job;
use tool::{color, colorimetry, failure, files, formats, job, metadata, picture, size, text};

fn options(choices: &mut Choices, output: Format) -> Options {
    let mut options = Options::default();
    let [srgb, hdr, salvage, picky, relax, progressive, optimize, compact] = choices.flags();
    (options.color.srgb, options.color.hdr) = (srgb, hdr && !srgb);
    options.color.white_level = choices.maybe(&[80, 1, 10_000]).filter(|_| !hdr);
    options.page = choices.maybe(&[1, 2, 3]);
    options.quality = choices.maybe(&[75, 1, 100]);
    let jpeg = &mut options.jpeg;
    (jpeg.salvage, jpeg.picky, jpeg.relax) = (salvage, picky, relax);
    (jpeg.color_transform, jpeg.rows) = (choices.maybe(&[false, true]), choices.maybe(&[1, 17]));
    if output == Format::Jpeg {
        (jpeg.progressive, jpeg.optimize, jpeg.compact) = (progressive, optimize, compact);
    }
    options
}

fn convert(file: &[u8], output: Format, options: &Options, job: &Job) -> failure::Result<Vec<u8>> {
    formats::convert(file.to_vec(), ["in", "out"].map(Path::new), output, options, job)
}

fn run(input: &[u8]) {
    use Format::*;
    let ((mut choices, file), job) = (Choices::split(input), Job::new(small_limits()));
    let output = choices.pick(&[Pam, Png, Tiff, Jpeg, Jxr, Pnm(None), Raw]);
    let mut options = options(&mut choices, output);
    if let Some(is_quant) = choices.maybe(&[true, false]) {
        let mut table = tempfile::NamedTempFile::new().unwrap();
        table.write_all(file).unwrap();
        let (quant, huffman) = (&mut options.jpeg.quant_tables, &mut options.jpeg.huff_tables);
        *(if is_quant { quant } else { huffman }) = Some(table.path().into());
        _ = convert(b"P3 1 1 9 1 5 9 ", Jpeg, &options, &job);
        return;
    }
    if let Some(check) = choices.maybe(&[true, false]) {
        _ = formats::describe(file.to_vec(), check, &job);
    } else if let Ok(converted) = convert(file, output, &options, &job)
        // From JPEG to JPEG, odd data may be kept as it is.
        && output != Raw && Format::from_content(file).ok() != Some(output)
    {
        let mut options = Options::default();
        options.jpeg.relax = true;
        if let Err(failure) =
            formats::read(converted, None, &options, &Job::new(Default::default()))
        {
            panic!("its own {output:?} is refused: {}", failure.cause());
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| run(input));
