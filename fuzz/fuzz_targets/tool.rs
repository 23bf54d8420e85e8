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
use clap::ValueEnum;
use formats::{Format, Options};
use job::Job;
use tintype::Region;
use tintype::jxr::PixelFormat;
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

/// Options that suit few files. A wrong one is a usage error, which the tool reports.
fn add_rare_option(choices: &mut Choices, options: &mut Options) {
    let (option, [x, y, width, height]) =
        (choices.byte(), [(); 4].map(|()| u32::from(choices.byte())));
    let (jpeg, jxr) = (&mut options.jpeg, &mut options.jxr);
    match option {
        1 => options.size = Some([1 + x, 1 + y]),
        2 => {
            jxr.pixel_format = PixelFormat::all().nth(width as usize);
            options.size = Some([1 + x, 1 + y]);
        }
        3 => jxr.image = Some(x as usize % 3),
        4 => jxr.reduce = Some(1 << (x % 5)),
        5 => jxr.region = Some(Region { x, y, width, height }),
        6 => jpeg.max_bytes = Some(1 + 16 * x as usize),
        7 => jpeg.upsample = Some(choices.pick(ValueEnum::value_variants())),
        8 => jpeg.baseline = true,
        _ => {}
    }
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
    let check = choices.maybe(&[true, false]);
    add_rare_option(&mut choices, &mut options);
    if let Some(check) = check {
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
