//! Text files, in whatever encoding an editor or a shell has saved them.

use crate::failure::Result;

/// The bytes in each code unit, and whether the highest comes first.
fn layout(file: &[u8]) -> (usize, bool) {
    // Without a byte-order mark, the zeros of the first character tell.
    match file {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, ..] => (4, true),
        [0xFF, 0xFE, ..] | [1..=255, 0, ..] => (2, false),
        [0xFE, 0xFF, ..] | [0, 1..=255, ..] => (2, true),
        _ => (1, false),
    }
}

/// The text without its byte-order mark, and with a line feed for each line end. What is not
/// Unicode is taken for Latin-1: code pages differ only in letters, and the tool reads numbers.
pub fn decode(file: &[u8]) -> Result<String> {
    let mut text = String::new();
    text.try_reserve_exact(file.len().saturating_mul(2))?;
    let mut previous = '\0';
    let push = |character: char| {
        match character {
            // The second is the end of a file in DOS.
            '\u{FEFF}' | '\x1A' => {}
            '\n' if previous == '\r' => {}
            '\r' | '\u{2028}' | '\u{2029}' => text.push('\n'),
            other => text.push(other),
        }
        previous = character;
    };
    match (layout(file), str::from_utf8(file)) {
        ((1, _), Ok(utf8)) => utf8.chars().for_each(push),
        ((1, _), Err(_)) => {
            let bytes = file.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(file);
            bytes.iter().map(|&byte| char::from(byte)).for_each(push);
        }
        ((size, big_endian), _) => {
            let units = file.chunks_exact(size).map(|unit| {
                let append = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
                if big_endian { unit.iter().fold(0, append) } else { unit.iter().rfold(0, append) }
            });
            // Half of a surrogate pair can only be part of a name or a comment.
            units.map(|unit| char::from_u32(unit).unwrap_or('_')).for_each(push);
        }
    }
    Ok(text)
}
