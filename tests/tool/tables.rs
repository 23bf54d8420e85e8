//! Files of tables, as people save them.

use tintype::jpeg::jfif::segments;

use super::*;

/// The table of each colour, in row order.
fn tables_of(stream: &[u8]) -> Vec<[u16; 64]> {
    let tables: Vec<_> = segments(stream).flat_map(|segment| segment.quant_tables()).collect();
    let frame = segments(stream).find_map(|segment| segment.frame()).unwrap();
    let table_of = |&[.., id]: &[u8; 3]| tables.iter().find(|table| table.0 == id).unwrap().1;
    frame.components.iter().map(table_of).collect()
}

fn ramp(first: u16) -> [u16; 64] {
    std::array::from_fn(|at| first + at as u16)
}

/// Eight lines of eight.
fn rows(table: [u16; 64], separator: &str, end: &str) -> String {
    table.map(|step| step.to_string()).chunks(8).map(|row| row.join(separator) + end).collect()
}

#[test]
fn every_encoding_and_notation_gives_the_same_tables() {
    let (folder, luma, chroma) = (Folder::new(), ramp(1), ramp(101));
    let both = |separator, end| rows(luma, separator, end) + &rows(chroma, separator, end);
    let plain = format!("# qualité 75\r{}", both(" ", "\r"));
    let marked = format!("\u{FEFF}{plain}");
    let [first, second] = [luma, chroma].map(|table| rows(table, ", ", ",\n"));
    let texts = [
        marked.clone(),
        both("\t", "\r\n") + "\x1A",
        both("\u{A0}", "\n\n"),
        both("|", "|\n"),
        format!("sep=;\n{}", both(";", ";;\n")),
        format!("\"{}", both("\",\"", "\"\n\"")).trim_end_matches('"').to_owned(),
        format!(
            "Tables of 12 May 2024\nA,B,C\nLuminance 8x8\n{first}Table 2 (quality 75)\n{second}"
        ),
        format!("int a[64] = {{ // 1\n{first}}};\n/* 2\n3 */ int b[64] = {{{second}}};"),
        format!("{{1: {chroma:?}, 0: {luma:?}}}"),
        format!("{{\"chrominance\": {chroma:?}, \"luminance\": {luma:?}}}"),
        format!("{{'Cb': {chroma:?}, 'Y': {luma:?}}}"),
        format!("<< /QuantTables [{luma:?} % 1\n{chroma:?}] >>"),
    ];
    let encoded: [Vec<u8>; 5] = [
        plain.chars().map(|letter| letter as u8).collect(),
        plain.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.chars().flat_map(|letter| u32::from(letter).to_le_bytes()).collect(),
    ];
    for file in texts.map(String::into_bytes).into_iter().chain(encoded) {
        folder.write("q", &file);
        let stream = folder.convert("in.ppm a.jpg --quant-tables q --quant-order rows");
        assert_eq!(tables_of(&stream), [luma, chroma, chroma], "{}", file.escape_ascii());
    }
}

#[test]
fn a_bare_list_stays_in_zigzag_order_and_the_tool_says_so() {
    let folder = Folder::new();
    folder.write("q", rows(ramp(1), " ", "\n"));
    let stream = folder.convert_saying("in.ppm a.jpg --quant-tables q", "--quant-order rows");
    assert_eq!(tables_of(&stream)[0][..9], [1, 2, 6, 7, 15, 16, 28, 29, 3]);
    assert_eq!(folder.convert("in.ppm a.jpg --quant-tables q --quant-order zigzag"), stream);
}

#[test]
fn what_info_prints_gives_the_same_tables_again() {
    let folder = Folder::new();
    let expected = tables_of(&folder.convert("in.ppm a.jpg --quality 83"));
    let report = folder.info("a.jpg");
    for part in [&report, &report["quant_tables"]] {
        folder.write("q", part.to_string());
        assert_eq!(tables_of(&folder.convert("in.ppm b.jpg --quant-tables q")), expected);
    }
    folder.refuse("convert in.ppm c.jpg --huff-tables q", 1, "no Huffman symbols");
    folder.write("q", report.to_string().replace("]}", ",]}"));
    folder.refuse("convert in.ppm c.jpg --quant-tables q", 1, "not valid JSON: trailing comma");
}

#[test]
fn what_could_be_read_in_two_ways_is_named() {
    let folder = Folder::new();
    for (text, words, steps) in [
        (format!("{}\n", ["12,25"; 8].join(";")).repeat(8), "decimal points", [12; 3]),
        ("7,7\n".repeat(64), "to separate numbers", [7; 3]),
        ("7 7\n".repeat(64), "each column", [7; 3]),
        (format!("\"chroma\": {:?}", [9; 64]), "taken for luminance", [9; 3]),
    ] {
        folder.write("q", text);
        let stream = folder.convert_saying("in.ppm a.jpg --quant-tables q", words);
        assert_eq!(tables_of(&stream), steps.map(|step| [step; 64]));
    }
    folder.write("q", rows(ramp(1), " ", "\n").replace("20", "2O"));
    folder.refuse("convert in.ppm b.jpg --quant-tables q", 1, "line 3: `2O` is not a number");
    folder.write("q", rows(ramp(1), ",", "\n").replace("17", "N/A"));
    folder.refuse("convert in.ppm b.jpg --quant-tables q", 1, "line 3 gives 0: `N/A,18,");
}

#[test]
fn huffman_tables_go_by_their_names() {
    let folder = Folder::new();
    let optimized = folder.convert("in.ppm a.jpg --qfactor 1 --optimize");
    let tables: Vec<_> = segments(&optimized).flat_map(|it| it.huffman_tables()).collect();
    let pair =
        |at: usize| format!("{{\"ac\": {:?}, \"dc\": {:?}}}", tables[at + 1].1, tables[at].1);
    folder.write("h", format!("\u{FEFF}{{\"chroma\": {},\r\"luma\": {}}}", pair(2), pair(0)));
    assert_eq!(folder.convert("in.ppm a.jpg --huff-tables h"), optimized);
}
