//! Files of quantisation and Huffman tables.
//!
//! Both are just numbers in order. Brackets, commas, quoted names and comments are passed over, so
//! JSON and PostScript arrays serve as they are.

use std::path::Path;

use crate::failure::{Result, bail};
use crate::files;
use crate::job::Job;

/// A table for each of `colors`. The file's last one serves the colours after it.
pub fn read_quant(path: &Path, colors: usize, job: &Job) -> Result<Vec<[f64; 64]>> {
    let numbers = read_numbers(path, job)?;
    let (tables @ [.., last], []) = numbers.as_chunks() else {
        bail!(
            "{}: QuantTables is {} numbers long, but each table has 64",
            path.display(),
            numbers.len()
        );
    };
    Ok((0..colors).map(|color| *tables.get(color).unwrap_or(last)).collect())
}

/// A DC and an AC table for each of `colors`. The file's last pair serves the colours after it.
pub fn read_huffman(path: &Path, colors: usize, job: &Job) -> Result<Vec<Vec<u8>>> {
    let (numbers, path) = (read_numbers(path, job)?, path.display());
    if let Some(number) = numbers.iter().find(|&&number| f64::from(number as u8) != number) {
        bail!("{path}: HuffTables has {number}, but each entry must be from 0 to 255");
    }
    let bytes: Vec<u8> = numbers.iter().map(|&number| number as u8).collect();
    let (mut rest, mut tables) = (&bytes[..], Vec::new());
    while !rest.is_empty() {
        let length = 16 + rest.iter().take(16).map(|&count| usize::from(count)).sum::<usize>();
        let Some(table) = rest.split_off(..length) else {
            let (index, found) = (tables.len(), rest.len());
            bail!(
                "{path}: table {index} of HuffTables has {found} numbers, but its counts need {length}"
            );
        };
        tables.push(table);
    }
    let (pairs @ [.., last], []) = tables.as_chunks::<2>() else {
        bail!(
            "{path}: HuffTables is {} tables long, but DC and AC tables come in pairs",
            tables.len()
        );
    };
    Ok((0..colors).flat_map(|color| pairs.get(color).unwrap_or(last).map(<[u8]>::to_vec)).collect())
}

fn read_numbers(path: &Path, job: &Job) -> Result<Vec<f64>> {
    let bytes = files::read(path, job)?;
    let text = String::from_utf8_lossy(&bytes);
    let code = text.lines().map(|line| line.split(['#', '%']).next().unwrap_or_default());
    let unquoted = code.flat_map(|line| line.split('"').step_by(2));
    let words = unquoted
        .flat_map(|part| part.split(|c: char| c.is_whitespace() || "[]{}(),:;".contains(c)));
    let number = |word: &str| match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok().map(f64::from),
        None => word.parse().ok(),
    };
    words
        .filter(|word| !word.is_empty())
        .map(|word| match number(word) {
            Some(number) => Ok(number),
            None => bail!(
                "{}: `{:.20}` is not a number",
                path.display(),
                word.escape_debug().to_string()
            ),
        })
        .collect()
}
