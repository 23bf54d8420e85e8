//! Netpbm's formats: PBM, PGM and PPM, plain or binary, and PAM.

use crate::failure::{Result, bail};
use crate::job::Job;
use crate::picture::{Alpha, Model, Picture, Samples, rescale};

/// The text of a file, from which words are taken.
struct Words<'a>(&'a [u8]);

impl<'a> Words<'a> {
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let length = self.0.iter().take_while(|&&byte| wanted(byte)).count();
        self.0.split_off(..length).unwrap_or_default()
    }

    fn rest_of_line(&mut self) -> &'a [u8] {
        self.take_while(|byte| !matches!(byte, b'\n' | b'\r'))
    }

    fn skip_space(&mut self) {
        while !self.take_while(|byte| byte.is_ascii_whitespace()).is_empty() | self.skip_comment() {
        }
    }

    fn skip_comment(&mut self) -> bool {
        self.0.starts_with(b"#") && !self.rest_of_line().is_empty()
    }

    fn word(&mut self) -> &'a [u8] {
        self.skip_space();
        self.take_while(|byte| !byte.is_ascii_whitespace() && byte != b'#')
    }

    fn number(&mut self, name: &str, range: std::ops::RangeInclusive<u32>) -> Result<u32> {
        let word = self.word();
        match str::from_utf8(word).ok().and_then(|word| word.parse().ok()) {
            Some(number) if range.contains(&number) => Ok(number),
            _ if word.is_empty() => bail!("the file is cut short: {name} is missing"),
            _ => {
                let (word, (low, high)) =
                    (word[..word.len().min(20)].escape_ascii(), range.into_inner());
                bail!("{name} is `{word}`, not a number from {low} to {high}")
            }
        }
    }
}

struct Header {
    width: u32,
    height: u32,
    max: u16,
    model: Model,
    alpha: Alpha,
}

fn read_pnm_header(kind: u8, text: &mut Words) -> Result<Header> {
    Ok(Header {
        width: text.number("the width", 1..=u32::MAX)?,
        height: text.number("the height", 1..=u32::MAX)?,
        max: if matches!(kind, 1 | 4) { 1 } else { text.number("maxval", 1..=65535)? as u16 },
        model: if matches!(kind, 3 | 6) { Model::Rgb } else { Model::Gray },
        alpha: Alpha::None,
    })
}

fn read_pam_header(text: &mut Words) -> Result<Header> {
    let (mut width, mut height, mut depth, mut max) = (None, None, None, None);
    let mut has_alpha = false;
    loop {
        match text.word() {
            b"WIDTH" => width = Some(text.number("WIDTH", 1..=u32::MAX)?),
            b"HEIGHT" => height = Some(text.number("HEIGHT", 1..=u32::MAX)?),
            b"DEPTH" => depth = Some(text.number("DEPTH", 1..=255)? as usize),
            b"MAXVAL" => max = Some(text.number("MAXVAL", 1..=65535)? as u16),
            b"TUPLTYPE" => has_alpha = text.rest_of_line().trim_ascii().ends_with(b"_ALPHA"),
            b"ENDHDR" => break,
            b"" => bail!("the file is cut short: ENDHDR is missing"),
            word => bail!("`{}` is no PAM keyword", word[..word.len().min(20)].escape_ascii()),
        }
    }
    text.take_while(|byte| byte != b'\n');
    let (Some(width), Some(height), Some(depth), Some(max)) = (width, height, depth, max) else {
        bail!("the PAM header lacks one of WIDTH, HEIGHT, DEPTH and MAXVAL");
    };
    let (model, alpha) = match has_alpha && depth > 1 {
        true => (Model::of(depth - 1), Alpha::Straight),
        false => (Model::of(depth), Alpha::None),
    };
    Ok(Header { width, height, max, model, alpha })
}

/// `file` starts with `P1` to `P7`.
pub fn read(file: &[u8], job: &Job) -> Result<Picture> {
    let (kind, mut text) = (file[1] - b'0', Words(&file[2..]));
    let Header { width, height, max, model, alpha } =
        if kind == 7 { read_pam_header(&mut text)? } else { read_pnm_header(kind, &mut text)? };
    let channels = model.channels() + usize::from(alpha != Alpha::None);
    let count = job.check_size(width, height)?.saturating_mul(channels);
    text.skip_comment();
    let raster = text.0.get(1..).unwrap_or_default();

    let row_of_bits = (width as usize).div_ceil(8);
    let needed = match kind {
        4 => row_of_bits * height as usize,
        5.. if max > 255 => count.saturating_mul(2),
        _ => count,
    };
    let Some(raster) = raster.get(..needed) else {
        bail!("the file is cut short: its pixels need {needed} bytes, and it has {}", raster.len());
    };
    let narrow = |sample: u16| rescale(sample, max, 255) as u8;
    let samples = match kind {
        1..=3 => {
            let words = read_plain(&mut text, kind == 1, max, job.allocate(count, 1)?)?;
            match max {
                ..=255 => Samples::Bytes(job.collect(words.into_iter().map(narrow))?),
                _ => Samples::Words(words, max),
            }
        }
        4 => Samples::Bytes(job.collect((0..count).map(|index| {
            let (y, x) = (index / width as usize, index % width as usize);
            if raster[y * row_of_bits + x / 8] << (x % 8) & 0x80 == 0 { 255 } else { 0 }
        }))?),
        _ if max == 255 => Samples::Bytes(job.collect(raster.iter().copied())?),
        _ if max < 255 => Samples::Bytes(job.collect(raster.iter().map(|&v| narrow(v.into())))?),
        _ => {
            let words = raster.as_chunks().0.iter().map(|&pair| u16::from_be_bytes(pair).min(max));
            Samples::Words(job.collect(words)?, max)
        }
    };
    Ok(Picture { alpha, ..Picture::new(width, height, model, samples) })
}

fn read_plain(text: &mut Words, bitmap: bool, max: u16, mut out: Vec<u16>) -> Result<Vec<u16>> {
    for sample in &mut out {
        *sample = if bitmap {
            // Digits need no space between them, and 1 is black.
            text.skip_space();
            1 - Words(text.0.split_off(..1).unwrap_or_default()).number("a sample", 0..=1)?
        } else {
            text.number("a sample", 0..=max.into())?
        } as u16;
    }
    Ok(out)
}

/// A PGM or a PPM: the one that `model` says, or else the one that suits the picture.
pub fn write_pnm(mut picture: Picture, model: Option<Model>, job: &Job) -> Result<Vec<u8>> {
    let gray = model.unwrap_or(picture.model) == Model::Gray;
    picture.make_opaque(job)?;
    picture.make_model(if gray { Model::Gray } else { Model::Rgb }, job)?;
    let (kind, Picture { width, height, .. }) = (if gray { 5 } else { 6 }, &picture);
    let header = format!("P{kind}\n{width} {height}\n{}\n", maxval(&picture));
    finish(header, picture, job)
}

pub fn write_pam(mut picture: Picture, job: &Job) -> Result<Vec<u8>> {
    picture.make_alpha_straight(job)?;
    let alpha = if picture.alpha == Alpha::None { "" } else { "_ALPHA" };
    let tuple = match picture.model {
        Model::Gray => format!("TUPLTYPE GRAYSCALE{alpha}\n"),
        Model::Rgb => format!("TUPLTYPE RGB{alpha}\n"),
        Model::Cmyk(_) => format!("TUPLTYPE CMYK{alpha}\n"),
        Model::Other(_) if alpha.is_empty() => String::new(),
        Model::Other(_) => "TUPLTYPE MULTICHANNEL_ALPHA\n".into(),
    };
    let (width, height, depth, max) =
        (picture.width, picture.height, picture.channels(), maxval(&picture));
    let header =
        format!("P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {depth}\nMAXVAL {max}\n{tuple}ENDHDR\n");
    finish(header, picture, job)
}

fn maxval(picture: &Picture) -> u16 {
    match picture.samples {
        Samples::Bytes(_) => 255,
        Samples::Words(_, max @ 256..) => max,
        Samples::Words(..) | Samples::Floats(_) => u16::MAX,
    }
}

fn finish(header: String, mut picture: Picture, job: &Job) -> Result<Vec<u8>> {
    if maxval(&picture) == u16::MAX {
        picture.make_8_or_16_bits(job)?;
    }
    if let Samples::Bytes(mut bytes) = picture.samples {
        // Moving the samples up costs far less than the page faults of a copy.
        bytes.try_reserve_exact(header.len())?;
        bytes.splice(..0, header.into_bytes());
        return Ok(bytes);
    }
    let mut file = header.into_bytes();
    picture.samples.append_to(&mut file, true)?;
    Ok(file)
}
