//! The numbers in a file of tables, and the names that it gives them.
//!
//! Brackets, separators, titles and comments are passed over, so that plain lists, CSV, JSON, and
//! arrays of PostScript, C or Python all serve as they are.

use crate::failure::{Result, bail};

/// A line that starts with a word and has fewer numbers than a row of a table is a title.
const ROW: usize = 8;

#[derive(Clone, Copy)]
pub struct Number {
    pub value: f64,
    pub line: usize,
    /// What the names before it say that it is for.
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Purpose {
    pub color: Option<u8>,
    /// Among Huffman tables.
    pub is_ac: Option<bool>,
}

impl Purpose {
    fn heed(&mut self, name: &str) {
        for word in name.to_lowercase().split(|letter: char| !letter.is_alphabetic()) {
            match word {
                "dc" | "ac" => self.is_ac = Some(word == "ac"),
                "y" | "r" | "red" => self.color = Some(0),
                "cb" | "cbcr" | "u" | "uv" | "g" | "green" => self.color = Some(1),
                "cr" | "v" | "b" | "blue" => self.color = Some(2),
                _ if word.starts_with("lum") => self.color = Some(0),
                _ if word.starts_with("chrom") => self.color = Some(1),
                _ => {}
            }
        }
        self.color = name.parse().ok().or(self.color);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Commas {
    Separate,
    /// One between digits is a decimal point.
    Decimal,
}

enum Token<'a> {
    Bare(&'a str),
    Quoted(&'a str),
    /// Whatever stands before a colon.
    Key(&'a str),
    /// An equals sign, which ends a declaration.
    Equals,
}

pub fn read(text: &str, commas: Commas) -> Result<Vec<Number>> {
    // Numbers in quotes are names, unless there are no others, as in some CSV files.
    match gather(text, commas, false)? {
        bare if bare.is_empty() => gather(text, commas, true),
        bare => Ok(bare),
    }
}

fn gather(text: &str, commas: Commas, unquotes: bool) -> Result<Vec<Number>> {
    let (mut numbers, mut purpose, mut in_comment) = (Vec::new(), Purpose::default(), false);
    for (line, mut rest) in (1..).zip(text.lines()) {
        let (start, mut has_title) = (numbers.len(), false);
        // The `{` of `table = {` shows that what follows is data.
        let mut is_declaration = false;
        while let Some(token) = next_token(&mut rest, commas, &mut in_comment) {
            let (word, is_name) = match token {
                Token::Equals => {
                    numbers.truncate(start);
                    is_declaration = rest.trim_start().starts_with(['{', '[', '(']);
                    continue;
                }
                Token::Key(word) => (word, true),
                Token::Quoted(word) => (word.trim(), !unquotes || value(word.trim()).is_none()),
                Token::Bare(word) => (word, false),
            };
            match value(word).filter(|_| !is_name) {
                Some(value) => {
                    numbers.try_reserve(1)?;
                    numbers.push(Number { value, line, purpose });
                }
                None if is_name => purpose.heed(word),
                None if has_title || numbers.len() == start && !word.starts_with(is_numeric) => {
                    has_title = true;
                    purpose.heed(word);
                }
                None => {
                    let word = word.escape_debug().to_string();
                    bail!("line {line}: `{word:.20}` is not a number")
                }
            }
        }
        if has_title && !is_declaration && numbers.len() - start < ROW {
            numbers.truncate(start);
        }
    }
    Ok(numbers)
}

/// The first line that seems to lack a number or to have one too many, for a message.
pub fn odd_line(text: &str, numbers: &[Number]) -> Option<String> {
    let mut rows = numbers.chunk_by(|a, b| a.line == b.line).peekable();
    (1..).zip(text.lines()).find_map(|(line, words)| {
        let count = rows.next_if(|row| row[0].line == line).map_or(0, <[Number]>::len);
        let written = words.split(is_separator).filter(|word| value(word).is_some()).count();
        let is_odd = if count == 0 { written >= ROW - 1 } else { count > 1 && count % ROW != 0 };
        let start = words.trim().escape_debug();
        is_odd.then(|| format!("; line {line} gives {count}: `{:.40}`", start.to_string()))
    })
}

fn is_numeric(character: char) -> bool {
    character.is_numeric() || "+-.".contains(character)
}

fn value(word: &str) -> Option<f64> {
    match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok().map(f64::from),
        None => word.replace(',', ".").parse().ok(),
    }
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || "[]{}()<>,:;|".contains(character)
}

/// Takes the next token off a line.
fn next_token<'a>(rest: &mut &'a str, commas: Commas, in_comment: &mut bool) -> Option<Token<'a>> {
    loop {
        if *in_comment {
            (*rest, *in_comment) = (rest.split_once("*/")?.1, false);
        }
        *rest = rest.trim_start_matches(is_separator);
        let Some(comment) = rest.strip_prefix("/*") else { break };
        (*rest, *in_comment) = (comment, true);
    }
    let first = rest.chars().next().filter(|it| !"#%".contains(*it) && !rest.starts_with("//"))?;
    let after_first = &rest[first.len_utf8()..];
    let is_quoted = "\"'“‘".contains(first);
    let (word, after) = match first {
        '=' => {
            *rest = after_first;
            return Some(Token::Equals);
        }
        '"' | '\'' => after_first.split_once(first).unwrap_or((after_first, "")),
        '“' | '‘' => after_first.split_once(['”', '’']).unwrap_or((after_first, "")),
        _ => {
            let ends = |it: char| is_separator(it) || "#%\"=/".contains(it);
            let end_from = |at: usize| rest[at..].find(ends).map_or(rest.len(), |end| at + end);
            let end = end_from(first.len_utf8());
            let has_fraction = commas == Commas::Decimal
                && first.is_ascii_digit()
                && matches!(rest.as_bytes()[end..], [b',', b'0'..=b'9', ..]);
            rest.split_at(if has_fraction { end_from(end + 1) } else { end })
        }
    };
    *rest = after;
    let opens_list =
        after.strip_prefix(':').is_some_and(|it| it.trim_start().starts_with(['[', '{', '(']));
    Some(match is_quoted {
        true if after.trim_start().starts_with(':') => Token::Key(word),
        true => Token::Quoted(word),
        false if opens_list || after.starts_with(':') && value(word).is_none() => Token::Key(word),
        false => Token::Bare(word),
    })
}
