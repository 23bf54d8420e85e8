//! What each key of DCTEncode puts in the stream, and what it refuses.

use super::*;

/// The first row of each table, as Appendix A prints it out of zigzag order.
const LUMINANCE: [u16; 8] = [0x12, 0x0C, 0x0C, 0x11, 0x1B, 0x22, 0x32, 0x3F];
const CHROMINANCE: [u16; 8] = [0x13, 0x14, 0x1A, 0x32, 0x45, 0x67, 0x67, 0x67];
const DOWNSAMPLED: [u16; 8] = [0x13, 0x14, 0x17, 0x1A, 0x25, 0x30, 0x3A, 0x41];
const HALVED: [u32; 4] = [2, 1, 1, 2];

fn quant_tables(stream: &[u8]) -> Vec<[u16; 64]> {
    segments(stream).flat_map(|segment| segment.quant_tables()).map(|(_, steps)| steps).collect()
}

fn huffman_tables(stream: &[u8]) -> Vec<(u8, &[u8])> {
    segments(stream).flat_map(|segment| segment.huffman_tables()).collect()
}

fn components(stream: &[u8]) -> &[[u8; 3]] {
    segments(stream).find_map(|segment| segment.frame()).unwrap().components
}

/// A DC and an AC table with every symbol, different for each `turn`.
fn flat_codes(turn: usize) -> [Vec<u8>; 2] {
    let sizes = (0..=255).filter(|symbol| (1..=10).contains(&(symbol & 15)));
    [(4, (0..12).collect()), (8, sizes.chain([0, 0xF0]).collect::<Vec<u8>>())].map(
        |(bits, mut symbols)| {
            symbols.rotate_left(turn);
            (1..=16)
                .map(|length| if length == bits { symbols.len() as u8 } else { 0 })
                .chain(symbols.clone())
                .collect()
        },
    )
}

#[test]
fn the_defaults_are_a_baseline_frame_without_downsampling() {
    for (colors, transform) in [(1, 0), (2, 0), (3, 1), (4, 0)] {
        let stream = encoded(&parameters(colors, |_| ()));
        assert_eq!(
            stream[..18],
            [b"\xFF\xD8\xFF\xEE\0\x0EAdobe\0\x64\0\0\0\0", &[transform][..]].concat()
        );
        assert_eq!(find(&stream, SOF0).unwrap().payload[..6], [8, 0, 29, 0, 37, colors as u8]);
        assert!(components(&stream).iter().all(|component| component[1] == 0x11));
        assert!(find(&stream, 0xDD).is_none());
    }
}

#[test]
fn each_colour_gets_its_default_tables() {
    for (colors, transform, h_samples, expected) in [
        (1, true, [1; 4], &[LUMINANCE][..]),
        (3, true, [1; 4], &[LUMINANCE, CHROMINANCE, CHROMINANCE]),
        (3, true, [2, 2, 1, 1], &[LUMINANCE, DOWNSAMPLED, DOWNSAMPLED]),
        (4, true, HALVED, &[LUMINANCE, DOWNSAMPLED, DOWNSAMPLED, LUMINANCE]),
        (3, false, [1; 4], &[LUMINANCE; 3]),
        (3, false, [1, 2, 1, 1], &[DOWNSAMPLED, LUMINANCE, DOWNSAMPLED]),
    ] {
        let stream = encoded(&parameters(colors, |it| {
            (it.color_transform, it.h_samples) = (Some(transform), h_samples)
        }));
        let tables = quant_tables(&stream);
        let used: Vec<_> =
            components(&stream).iter().map(|it| &tables[usize::from(it[2])][..8]).collect();
        assert_eq!(used, expected);
        let kinds = if expected.iter().all(|table| *table == LUMINANCE) { 1 } else { 2 };
        assert_eq!((tables.len(), huffman_tables(&stream).len()), (kinds, 2 * kinds));
    }
}

#[test]
fn the_default_huffman_tables_change_at_a_quarter() {
    for (q_factor, first_symbols) in [
        (0.25, [[3, 0, 1], [1, 0, 2], [1, 0, 2], [1, 0, 0x11]]),
        (0.24, [[4, 5, 6], [1, 0x11, 2], [5, 4, 6], [1, 2, 3]]),
    ] {
        let stream = encoded(&parameters(3, |it| it.q_factor = q_factor));
        let tables = huffman_tables(&stream);
        assert_eq!(
            tables.iter().map(|(_, table)| &table[16..19]).collect::<Vec<_>>(),
            first_symbols
        );
    }
}

#[test]
fn real_quantisers_are_scaled_rounded_and_limited() {
    let mut table = [200.0; 64];
    table[..6].copy_from_slice(&[0.0, 1.7, 1.6, 10.0, 101.7, 2.5]);
    for (q_factor, [dc, right, below, two_below, diagonal, two_right], last) in [
        (1.0, [1, 2, 2, 10, 102, 3], 200),
        (1.5, [1, 3, 2, 15, 153, 4], 255),
        (0.0, [1; 6], 1),
        (1e6, [1, 255, 255, 255, 255, 255], 255),
    ] {
        let stream = encoded(&parameters(1, |it| {
            (it.quant_tables, it.q_factor) = (vec![table; 2], q_factor)
        }));
        let [steps] = quant_tables(&stream)[..] else { panic!("one table is written") };
        assert_eq!(
            [0, 1, 8, 16, 9, 2, 63].map(|at| steps[at]),
            [dc, right, below, two_below, diagonal, two_right, last]
        );
    }
}

#[test]
fn shared_tables_are_written_once() {
    let shared = parameters(4, |it| {
        it.quant_tables = [5.0, 6.0, 5.0, 7.0].map(|step| [step; 64]).into();
        it.huff_tables = [0, 1, 1, 0].into_iter().flat_map(flat_codes).collect();
    });
    let stream = encoded(&shared);
    assert_eq!(quant_tables(&stream), [[5; 64], [6; 64], [7; 64]]);
    assert_eq!(components(&stream), [[1, 0x11, 0], [2, 0x11, 1], [3, 0x11, 0], [4, 0x11, 2]]);
    let given = [0, 16, 1, 17].into_iter().zip(shared.huff_tables.iter().map(Vec::as_slice));
    assert_eq!(huffman_tables(&stream), given.collect::<Vec<_>>());
    assert_eq!(find(&stream, SOS).unwrap().payload, [4, 1, 0, 2, 0x11, 3, 0x11, 4, 0, 0, 63, 0]);
    assert!(find(&stream, SOF0).is_some());
}

#[test]
fn what_needs_relax_gives_sof1() {
    let plain = encoded(&parameters(3, |it| it.relax = true));
    assert!(find(&plain, SOF0).is_some());
    let three_tables = encoded(&parameters(3, |it| {
        (it.huff_tables, it.relax) = ((0..3).flat_map(flat_codes).collect(), true)
    }));
    let large_mcus = encoded(&parameters(3, |it| {
        (it.h_samples, it.v_samples, it.relax) = ([4; 4], [4; 4], true)
    }));
    for stream in [three_tables, large_mcus] {
        assert_eq!(decode_with(&stream, |it| it.picky = true).unwrap().samples, decoded(&plain));
        let mut as_baseline = stream.clone();
        as_baseline[find(&stream, SOF1).unwrap().offset + 1] = SOF0;
        assert_eq!(decoded(&as_baseline), decoded(&plain));
        let picky = decode_with(&as_baseline, |it| it.picky = true).unwrap_err();
        assert!(picky.to_string().ends_with("need SOF1 or Relax"), "{picky}");
        assert!(decode_with(&as_baseline, |it| (it.picky, it.relax) = (true, true)).is_ok());
    }
}

#[test]
fn the_colour_transforms_follow_section_13() {
    // Y, Cb and Cr of (200, 100, 50) are 124.2, 86.1 and 182.1.
    for (pixel, code, stored) in [
        (&[200, 100, 50][..], 1, &[124, 86, 182][..]),
        (&[55, 155, 205, 9], 2, &[124, 86, 182, 9]),
        (&[7, 9], 0, &[7, 9]),
    ] {
        let mut flat = parameters(pixel.len() as u32, |it| {
            (it.color_transform, it.q_factor) = (Some(true), 0.0)
        });
        let pixels = pixel.repeat(37 * 29);
        let stream = dct_filter::encode(&pixels, &flat).unwrap();
        assert_eq!(find(&stream, APP14).unwrap().payload[11], code);
        let overruled = decode_with(&stream, |it| it.color_transform = Some(false)).unwrap();
        assert!(distance(&overruled.samples, &pixels) <= 1);

        flat.no_marker = true;
        let bare = dct_filter::encode(&pixels, &flat).unwrap();
        assert!(find(&bare, APP14).is_none());
        let with =
            |transform| decode_with(&bare, |it| it.color_transform = transform).unwrap().samples;
        assert_eq!(with(Some(false)), stored.repeat(37 * 29));
        assert_eq!(with(Some(true)), overruled.samples);
        assert_eq!(with(None), with(Some(pixel.len() == 3)));
    }
}

#[test]
fn markers_come_first_and_blend_is_flagged() {
    let comment = b"\xFF\xFE\0\x04hi";
    let stream = encoded(&parameters(3, |it| {
        (it.markers, it.blend, it.picky) = (comment.into(), true, true)
    }));
    assert_eq!(stream[2..24], [comment, &b"\xFF\xEE\0\x0EAdobe\0\x64\x80\0\0\0\x01"[..]].concat());
    let unchecked = encoded(&parameters(3, |it| it.markers = b"junk".into()));
    assert_eq!(&unchecked[2..6], b"junk");
}

#[test]
fn resync_progression_and_optimising_leave_the_picture_alone() {
    let plain = encoded(&parameters(3, |_| ()));
    let restarts = encoded(&parameters(3, |it| it.resync = 2));
    assert_eq!(find(&restarts, 0xDD).unwrap().payload, [0, 2]);
    let data = &restarts[find(&restarts, SOS).unwrap().offset..];
    let numbers =
        data.windows(2).filter(|pair| matches!(pair, [0xFF, 0xD0..=0xD7])).map(|pair| pair[1] & 7);
    assert_eq!(numbers.collect::<Vec<_>>(), [0, 1, 2, 3, 4, 5, 6, 7, 0], "there are 20 MCUs");

    let optimized = encoded(&parameters(3, |it| it.optimize = true));
    let progressive = encoded(&parameters(3, |it| it.progressive = true));
    assert!(optimized.len() < plain.len() && find(&progressive, 0xC2).is_some());
    for stream in [restarts, optimized, progressive] {
        assert_eq!(decoded(&stream), decoded(&plain));
    }
}

#[test]
fn the_presets_are_table_c_1() {
    for (preset, q_factor) in (1..).zip([0.0, 0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 1.6, 2.5]) {
        let sampling = if preset < 5 { [1; 4] } else { HALVED };
        let expected = parameters(4, |it| {
            (it.q_factor, it.color_transform, it.blend) = (q_factor, Some(true), preset >= 5);
            (it.h_samples, it.v_samples) = (sampling, sampling);
        });
        assert_eq!(parameters(4, |it| it.apply_preset(preset).unwrap()), expected);
    }
    let refusal = parameters(3, |_| ()).apply_preset(10).unwrap_err();
    assert_eq!(refusal.to_string(), "the preset is 10, but it must be from 1 to 9");
}

#[test]
fn an_error_names_the_key_and_the_value() {
    fn with_codes(it: &mut EncodeParameters, index: usize, change: fn(&mut Vec<u8>)) {
        it.huff_tables = [0; 3].into_iter().flat_map(flat_codes).collect();
        change(&mut it.huff_tables[index]);
    }
    type Change = fn(&mut EncodeParameters);
    let cases: &[(Change, &str)] = &[
        (|it| it.columns = 0, "Columns is 0,"),
        (|it| it.rows = 65501, "Rows is 65501,"),
        (|it| it.colors = 5, "Colors is 5,"),
        (|it| it.h_samples[2] = 5, "HSamples is [1, 1, 5],"),
        (|it| it.v_samples[0] = 0, "VSamples is [0, 1, 1],"),
        (
            |it| (it.h_samples[0], it.v_samples[0]) = (3, 3),
            "HSamples is [3, 1, 1] and VSamples is [3, 1, 1], but their products add up to 11",
        ),
        (|it| it.q_factor = -0.5, "QFactor is -0.5,"),
        (|it| it.q_factor = 1_000_001.0, "QFactor is 1000001,"),
        (|it| it.q_factor = f64::NAN, "QFactor is NaN,"),
        (|it| it.resync = 65536, "Resync is 65536,"),
        (|it| it.quant_tables = vec![[1.0; 64]; 2], "QuantTables is 2 tables long,"),
        (|it| it.quant_tables = vec![[-3.0; 64]; 3], "QuantTables is -3 at entry 0 of table 0,"),
        (|it| it.huff_tables = flat_codes(0).into(), "HuffTables is 2 tables long,"),
        (
            |it| it.huff_tables = (0..3).flat_map(flat_codes).collect(),
            "HuffTables is 3 different DC tables,",
        ),
        (
            |it| with_codes(it, 0, |dc| dc[16] = 12),
            "HuffTables is 0x0c in table 0, but a DC symbol",
        ),
        (
            |it| with_codes(it, 3, |ac| ac[16] = 0x1B),
            "HuffTables is 0x1b in table 3, but an AC symbol",
        ),
        (
            |it| with_codes(it, 1, |ac| ac[16] = 2),
            "HuffTables is 0x02 in table 1, but it may stand only once",
        ),
        (|it| with_codes(it, 0, |dc| dc.push(0)), "HuffTables is 29 bytes long in table 0,"),
        (
            |it| with_codes(it, 0, |dc| dc[3] = 11),
            "HuffTables is 28 bytes long in table 0, but its counts",
        ),
        (|it| with_codes(it, 0, |dc| dc.swap(2, 3)), "HuffTables is [0, 0, 12,"),
        (
            |it| with_codes(it, 1, |ac| *ac = [&[1][..], &[0; 16]].concat()),
            "HuffTables is without a code for",
        ),
        (|it| (it.picky, it.progressive) = (true, true), "Picky is 1,"),
        (|it| (it.optimize, it.huff_tables) = (true, flat_codes(0).into()), "Optimize is 1, but"),
        (
            |it| (it.progressive, it.huff_tables) = (true, flat_codes(0).into()),
            "Progressive is 1, but",
        ),
        (
            |it| (it.picky, it.markers) = (true, b"\xFF\xEE\0\x07Adobe".into()),
            "Markers is a segment that Picky refuses",
        ),
        (
            |it| (it.picky, it.markers) = (true, b"\xFF\xDB\0\x02".into()),
            "Markers is [ff, db, 00, 02] at byte 0,",
        ),
        (
            |it| (it.picky, it.markers) = (true, b"\xFF\xFE\0\x09a".into()),
            "Markers is [ff, fe, 00, 09]",
        ),
        (|it| it.rows = 28, "the buffer holds 3219 bytes, but 3108"),
        (|it| it.limits.max_pixels = 1000, "the image has 1073 pixels"),
        (|it| (it.limits.max_memory, it.optimize) = (1000, true), "the image needs"),
    ];
    let pixels = picture(&parameters(3, |_| ()), 8);
    for (change, start) in cases {
        let refusal = dct_filter::encode(&pixels, &parameters(3, change)).unwrap_err().to_string();
        assert!(refusal.starts_with(start), "{refusal}");
    }
}
