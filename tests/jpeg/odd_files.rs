//! Files in the shapes that cameras, scanners and PDF writers give them.

use tintype::jpeg::{self, Process, Warning};

use crate::{HEIGHT, WIDTH, find_marker, sample_file};

fn assert_decodes_like(odd: &[u8], plain: &[u8]) {
    assert_eq!(jpeg::decode(odd), jpeg::decode(plain));
}

#[test]
fn things_before_and_after_the_image_are_passed() {
    let file = sample_file(|_| {});
    assert_decodes_like(&[b"\r\n", &file[..]].concat(), &file);
    assert_decodes_like(&[&[0xFF, 0xD9], &file[..]].concat(), &file);
    assert_decodes_like(&[&file[..], b"a video"].concat(), &file);
}

#[test]
fn tables_may_come_in_a_stream_of_their_own() {
    let file = sample_file(|_| {});
    let (start, end) = (find_marker(&file, 0xDB), find_marker(&file, 0xC0));
    assert_decodes_like(
        &[&[0xFF, 0xD8], &file[start..end], &[0xFF, 0xD9], &file[..start], &file[end..]].concat(),
        &file,
    );
}

#[test]
fn a_frame_without_huffman_tables_has_the_standard_ones() {
    let file = sample_file(|_| {});
    assert_decodes_like(
        &[&file[..find_marker(&file, 0xC4)], &file[find_marker(&file, 0xDA)..]].concat(),
        &file,
    );
}

#[test]
fn the_height_may_follow_the_scan() {
    let file = sample_file(|it| it.restart_interval = 2);
    for unknown in [[0, 0], [0xFF, 0xFF]] {
        let mut late =
            [&file[..file.len() - 2], &[0xFF, 0xDC, 0, 4, 0, HEIGHT as u8, 0xFF, 0xD9]].concat();
        late[find_marker(&file, 0xC0) + 5..][..2].copy_from_slice(&unknown);
        assert_decodes_like(&late, &file);
        assert_eq!(crate::streams::read_in_pieces(&late, 1).0, jpeg::decode(&file).unwrap().pixels);
    }
}

#[test]
fn a_cut_file_keeps_its_top_and_warns() {
    let file = sample_file(|_| {});
    let (whole, cut) =
        (jpeg::decode(&file).unwrap(), jpeg::decode(&file[..file.len() * 2 / 3]).unwrap());
    let row = 3 * WIDTH as usize;
    assert_eq!(cut.warnings, [Warning::Truncated, Warning::ScanCutShort]);
    assert_eq!(cut.pixels[..15 * row], whole.pixels[..15 * row]);
    assert_eq!(cut.pixels[cut.pixels.len() - row..], vec![128; row]);
}

#[test]
fn a_cut_progressive_file_shows_the_whole_picture_coarsely() {
    let file = sample_file(|it| it.process = Process::Progressive);
    let (whole, cut) =
        (jpeg::decode(&file).unwrap(), jpeg::decode(&file[..file.len() / 2]).unwrap());
    let distance: usize =
        whole.pixels.iter().zip(&cut.pixels).map(|(&a, &b)| usize::from(a.abs_diff(b))).sum();
    assert!((1..20 * whole.pixels.len()).contains(&distance));
    assert_eq!(cut.warnings[0], Warning::Truncated);
}

#[test]
fn decoding_goes_on_after_a_lost_restart_interval() {
    let file = sample_file(|it| it.restart_interval = 6);
    let lost = [&file[..find_marker(&file, 0xD0)], &file[find_marker(&file, 0xD1)..]].concat();
    let (whole, image) = (jpeg::decode(&file).unwrap(), jpeg::decode(&lost).unwrap());
    assert_eq!(image.warnings[0], Warning::WrongRestart { marker: 0xD1, expected: 0 });
    let below = 33 * 3 * WIDTH as usize;
    assert_eq!(image.pixels[below..], whole.pixels[below..]);
}
