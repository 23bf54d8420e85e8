//! Other programs read what the filter writes, and it reads what they write.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tintype::dct_filter::Upsampling;

use super::*;

/// Runs a program in a folder that holds the file `in`, and returns the file `out`.
fn through(program: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in"), input).unwrap();
    let run = Command::new(program).args(arguments).current_dir(&folder).output();
    let run = run.unwrap_or_else(|cause| panic!("{program}: {cause}"));
    assert!(run.status.success() && run.stderr.is_empty(), "{program} {arguments:?}: {run:?}");
    fs::read(folder.path().join("out")).unwrap()
}

fn ghostscript(source: &str, target: &str, input: &[u8]) -> Vec<u8> {
    let program = format!(
        "/from (in) (r) file {source} def /sink (out) (w) file def /to sink {target} def
         {{ from 4096 string readstring exch to exch writestring not {{ exit }} if }} loop
         to closefile sink closefile"
    );
    let options =
        ["-q", "-dNODISPLAY", "-dBATCH", "--permit-file-read=in", "--permit-file-write=out", "-c"];
    through("gs", &[&options[..], &[&program]].concat(), input)
}

/// Colours, transform and the first colour's sampling: what libjpeg's decoder takes.
fn whole_ratios() -> impl Iterator<Item = EncodeParameters> {
    let cases = [
        (1, false, [1, 1]),
        (2, false, [2, 1]),
        (3, false, [1, 1]),
        (3, true, [1, 1]),
        (3, true, [2, 2]),
        (3, true, [3, 1]),
        (3, true, [1, 4]),
        (3, true, [4, 2]),
        (4, false, [1, 1]),
        (4, true, [2, 2]),
    ];
    (0..).zip(cases).map(|(case, (colors, transform, [across, down]))| {
        parameters(colors, |it| {
            (it.h_samples[0], it.v_samples[0], it.color_transform) =
                (across, down, Some(transform));
            (it.q_factor, it.blend, it.resync) =
                ([0.1, 0.3][case % 2], case % 3 == 1, case as u32 % 4);
        })
    })
}

#[test]
#[ignore = "needs Ghostscript"]
fn ghostscript_reads_what_we_write() {
    for image in whole_ratios() {
        let stream = encoded(&image);
        let theirs = ghostscript("/DCTDecode filter", "", &stream);
        // Its libjpeg enlarges chroma in its own way.
        let tolerance =
            if image.h_samples == image.v_samples && image.h_samples == [1; 4] { 1 } else { 16 };
        assert!(distance(&theirs, &decoded(&stream)) <= tolerance, "{image:?}");
    }
}

#[test]
#[ignore = "needs Ghostscript"]
fn we_read_what_ghostscript_writes() {
    for image in whole_ratios().filter(|image| image.colors != 2) {
        let EncodeParameters {
            colors, resync, h_samples: [across, ..], v_samples: [down, ..], ..
        } = image;
        let transform = u8::from(image.color_transform == Some(true));
        let filter = format!(
            "<< /Columns 37 /Rows 29 /Colors {colors} /ColorTransform {transform} /Resync {resync} /QFactor 0.1
                /HSamples [{across} 1 1 1] /VSamples [{down} 1 1 1] >> /DCTEncode filter"
        );
        let pixels = picture(&image, 0);
        let stream = ghostscript("", &filter, &pixels);
        let ours = decode_with(&stream, |it| it.picky = true).unwrap();
        assert_eq!(ours.consumed, stream.len());
        let tolerance = if across * down == 1 { 6 } else { 20 };
        assert!(distance(&ours.samples, &pixels) <= tolerance, "{image:?}");
    }
}

#[test]
#[ignore = "needs libjpeg-turbo's djpeg"]
fn djpeg_gives_our_samples() {
    for image in whole_ratios().filter(|image| image.colors % 2 == 1) {
        let stream = encoded(&image);
        for (upsampling, option) in [(Upsampling::Adobe, "-nosmooth"), (Upsampling::Smooth, "-pnm")]
        {
            let ours = decode_with(&stream, |it| it.upsampling = upsampling).unwrap().samples;
            assert!(
                through("djpeg", &[option, "-outfile", "out", "in"], &stream).ends_with(&ours),
                "{image:?}"
            );
        }
    }
}

#[test]
#[ignore = "needs jpeg from libjpeg-tools"]
fn the_reference_codec_agrees_on_the_mcus_that_libjpeg_refuses() {
    for (factors, tolerance) in
        [([4, 4, 4, 1], 4), ([4, 2, 2, 1], 12), ([3, 1, 1, 1], 16), ([4, 1, 1, 1], 20)]
    {
        let mut image = parameters(3, |it| (it.h_samples, it.v_samples) = (factors, factors));
        (image.q_factor, image.blend, image.relax) = (0.05, true, true);
        let pixels = picture(&image, 0);
        let theirs = through("jpeg", &["in", "out"], &dct_filter::encode(&pixels, &image).unwrap());
        assert!(
            distance(&theirs[theirs.len() - pixels.len()..], &pixels) <= tolerance,
            "{image:?}"
        );
    }
    let pixels = picture(&parameters(3, |_| ()), 0);
    let ppm = [b"P6\n37 29\n255\n", &pixels[..]].concat();
    let stream = through("jpeg", &["-q", "98", "-s", "1x1,4x4,4x4", "in", "out"], &ppm);
    assert!(distance(&decoded(&stream), &pixels) <= 24);
}

/// No other decoder enlarges them, not even the reference one, but jpegtran can recode them.
#[test]
#[ignore = "needs libjpeg-turbo's jpegtran"]
fn jpegtran_finds_our_blocks_at_3_to_2_and_4_to_3() {
    for factors in [[3, 2, 2, 1], [4, 3, 3, 1]] {
        for sampling in [(factors, [1; 4]), ([1; 4], factors)] {
            let stream = encoded(&parameters(3, |it| (it.h_samples, it.v_samples) = sampling));
            let recoded = through("jpegtran", &["-progressive", "-outfile", "out", "in"], &stream);
            assert_eq!(decoded(&recoded), decoded(&stream));
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_default_tables_are_the_corrected_appendices() {
    let tables: Value =
        serde_json::from_slice(&fs::read("../shared/data/tn5116-tables.json").unwrap()).unwrap();
    let numbers = |list: &Value| {
        list.as_array().unwrap().iter().map(|it| it.as_u64().unwrap() as u8).collect::<Vec<_>>()
    };
    for (q_factor, codes) in
        [(1.0, "huffman_qfactor_at_least_0.25"), (0.2, "huffman_qfactor_below_0.25")]
    {
        for (across, chrominance) in
            [(1, "chrominance_full_resolution"), (2, "chrominance_downsampled")]
        {
            let mut image = parameters(3, |it| (it.q_factor, it.h_samples[0]) = (q_factor, across));
            let by_default = encoded(&image);
            for (quant, kind) in [
                ("luminance", "luminance"),
                (chrominance, "chrominance"),
                (chrominance, "chrominance"),
            ] {
                let steps = numbers(&tables["quant_zigzag"][quant]);
                image.quant_tables.push(std::array::from_fn(|at| steps[at].into()));
                for class in ["dc", "ac"] {
                    let table = &tables[codes][format!("{class}_{kind}")];
                    image
                        .huff_tables
                        .push([numbers(&table["counts"]), numbers(&table["values"])].concat());
                }
            }
            assert_eq!(encoded(&image), by_default);
        }
    }
}
