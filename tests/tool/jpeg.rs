//! The options for JPEG, `info` and `thumbnail`.

use serde_json::json;
use tintype::dct_filter::{self, DecodeParameters, EncodeParameters};
use tintype::jpeg::jfif::{Form, Jfif, Thumbnail, segments};

use super::*;

#[test]
fn the_filters_options_reach_the_library() {
    let folder = Folder::new();
    folder.write(
        "q.json",
        format!(
            "{{\"scale 0.5\": [{}], # luma\n \"rest\": [{}]}}",
            "2.5, ".repeat(64),
            "0x10 ".repeat(64)
        ),
    );
    let mut expected = EncodeParameters::new(WIDTH as u32, HEIGHT as u32, 3);
    (expected.h_samples, expected.v_samples) = ([4, 3, 1, 1], [3, 2, 1, 1]);
    (expected.q_factor, expected.blend, expected.resync) = (0.8, true, 2);
    (expected.color_transform, expected.relax, expected.picky) = (Some(false), true, true);
    expected.quant_tables = vec![[2.5; 64], [16.0; 64], [16.0; 64]];
    let options = "--qfactor 0.8 --hsamples 4,3,1 --vsamples 3,2,1 --downsample blend --resync 2 \
        --color-transform 0 --relax --picky --quant-tables q.json";
    let stream = folder.convert(&format!("in.ppm a.jpg {options}"));
    assert_eq!(stream, dct_filter::encode(&picture(3), &expected).unwrap());

    let stream = folder.convert("in.ppm a.jpg --preset 6");
    let by_table_2 = dct_filter::decode(&stream, &DecodeParameters::default()).unwrap().samples;
    assert_eq!(folder.convert("a.jpg a.raw --upsample adobe"), by_table_2);
    assert_ne!(folder.samples("a.jpg"), by_table_2);

    let optimized = folder.convert("in.ppm a.jpg --qfactor 1 --optimize");
    let tables = segments(&optimized).flat_map(|segment| segment.huffman_tables());
    folder.write("h.txt", format!("{:?}", tables.map(|(_, table)| table).collect::<Vec<_>>()));
    assert_eq!(folder.convert("in.ppm a.jpg --huff-tables h.txt"), optimized);

    folder.write("two.pam", pam("", 2));
    folder.convert("two.pam a.jpg --qfactor 0");
    assert_near(&folder.samples("a.jpg"), &picture(2), 1);
}

#[test]
fn info_describes_the_file() {
    let folder = Folder::new();
    folder.convert(
        "in.ppm a.jpeg --quality 63 --hsamples 2,1,1 --vsamples 1,1,1 --resync 5 --progressive",
    );
    let info = folder.info("a.jpeg");
    let expected = json!({
        "width": 37, "height": 22, "process": "progressive", "color_space": "YCbCr", "scans": 10,
        "sampling": "2x1,1x1,1x1 (4:2:2)", "restart_interval": 5, "estimated_quality": 63,
        "standard_tables": true, "conforms": true,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&info[key], value, "{key}");
    }
    // Table K.1 starts with 16 and 11, and quality 63 is 74%.
    assert_eq!(info["quant_tables"][0]["values"].as_array().unwrap()[..2], [12, 8]);
    assert_eq!(
        info["markers"][1],
        json!({ "name": "APP0", "offset": 2, "bytes": 14, "text": "JFIF" })
    );
    assert!(contains(&folder.run("tintype info --check a.jpeg"), b"estimated quality: 63\n"));

    folder.convert("in.ppm b.jpg --qfactor 1");
    assert_eq!(folder.info("b.jpg")["standard_tables"], false);
    folder.refuse("info --check b.jpg", 1, "clause 6.3: there is no JFIF");
    let mut cut = folder.convert("in.ppm c.jpg");
    cut.drain(cut.len() - 30..cut.len() - 2);
    folder.write("c.jpg", cut);
    folder.refuse("info --check c.jpg", 1, "does not decode");
}

#[test]
fn each_form_of_thumbnail_is_extracted() {
    let folder = Folder::new();
    let small = folder.convert("in.ppm small.jpg --qfactor 1");
    let indexed: Vec<u8> = (0..768).map(|at| (at / 3) as u8).chain([7, 9]).collect();
    let mut jfif = Jfif::default();
    jfif.thumbnails = vec![
        Thumbnail::pixels(Form::Rgb, 1, 1, &[1, 2, 3]).unwrap(),
        Thumbnail::pixels(Form::ExtensionPalette, 1, 2, &indexed).unwrap(),
        Thumbnail::pixels(Form::ExtensionRgb, 1, 1, &[4, 5, 6]).unwrap(),
        Thumbnail::jpeg(&small).unwrap(),
    ];
    folder.write("a.jpg", jfif.insert_into(&small).unwrap());
    let extract = |name: &str, index: usize| {
        folder.run(&format!("tintype thumbnail -f a.jpg {name} --index {index}"));
        folder.read(name)
    };
    assert_eq!(extract("t.ppm", 0), b"P6\n1 1\n255\n\x01\x02\x03");
    assert_eq!(extract("t.ppm", 1), b"P6\n1 2\n255\n\x07\x07\x07\x09\x09\x09");
    assert_eq!(extract("t.raw", 2), [4, 5, 6]);
    assert_eq!(extract("t.raw", 3), folder.samples("small.jpg"));
    assert_eq!(extract("t.jpg", 3), small);
    assert_eq!(
        folder.info("a.jpg")["thumbnails"][1],
        json!({ "segment": "JFXX", "form": "palette", "width": 1, "height": 2 })
    );
    folder.refuse("thumbnail a.jpg u.png --index 4", 1, "end at 3");
    folder.refuse("thumbnail small.jpg u.png", 1, "no thumbnail");

    let [high, low] = (small.len() as u16).to_be_bytes();
    let exif = b"Exif\0\0MM\0*\0\0\0\x08\0\0\0\0\0\x0E\0\x02\x02\x01\0\x04\0\0\0\x01\0\0\0\x2C\x02\x02\0\x04\0\0\0\x01\0\0";
    let length = (small.len() as u16 + 52).to_be_bytes();
    folder.write(
        "a.jpg",
        [b"\xFF\xD8\xFF\xE1", &length[..], exif, &[high, low, 0, 0, 0, 0], &small, &small[2..]]
            .concat(),
    );
    assert_eq!(extract("t.jpg", 0), small);
}

#[test]
fn an_overstated_height_is_a_warning_and_a_cut_is_an_error() {
    let folder = Folder::new();
    let stream = folder.convert("in.ppm a.jpg");
    let mut tall = stream.clone();
    tall[segments(&stream).find(|it| it.frame().is_some()).unwrap().offset + 6] = 99;
    folder.write("tall.jpg", tall);
    let output = folder.attempt("tintype convert tall.jpg tall.ppm");
    assert!(output.status.success() && contains(&output.stderr, b"after 32 of 99 rows"));
    assert_eq!(folder.convert("tall.jpg a.raw --rows 22"), folder.samples("a.jpg"));

    folder.write("cut.jpg", &stream[..stream.len() - 20]);
    folder.refuse("convert cut.jpg cut.raw", 1, "cut.jpg: the data ends before the image does");
    let output = folder.attempt("tintype convert cut.jpg cut.raw --salvage");
    assert!(output.status.success() && contains(&output.stderr, b"warning"));
    assert_eq!(folder.read("cut.raw")[..999], folder.samples("a.jpg")[..999]);
}
