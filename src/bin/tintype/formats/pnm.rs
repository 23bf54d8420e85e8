//! Netpbm's formats: PBM, PGM and PPM, plain or binary, and PAM.

use tintype::files::{Pnm, rescale};

use crate::failure::Result;
use crate::job::Job;
use crate::picture::{Alpha, Model, Picture, Samples, append_samples};
use crate::text;

/// Whether this is a plain file with a byte-order mark, or in UTF-16, as PowerShell saves one.
pub fn is_encoded_text(file: &[u8]) -> bool {
    let is_plain = |start: &[u8]| matches!(start, [b'P', b'1'..=b'3', ..]);
    let start = text::decode(&file[..file.len().min(12)]);
    !is_plain(file) && start.is_ok_and(|start| is_plain(start.as_bytes()))
}

pub fn read(file: &[u8], job: &Job) -> Result<Picture> {
    if is_encoded_text(file) {
        return read(text::decode(file)?.as_bytes(), job);
    }
    let mut pnm = Pnm::new(file)?;
    pnm.allow_crlf();
    match pnm.rest().trim_ascii_start() {
        [] => {}
        [b'P', b'1'..=b'7', ..] => job.warn("only the first of several images is read"),
        rest => job.warn(format_args!(
            "{} bytes follow the last pixel, and are left out; is the header's size right?",
            rest.len()
        )),
    }
    let Pnm { width, height, channels, has_alpha, max, .. } = pnm;
    let pixels = job.check_size(width, height)?;
    let narrow = |sample: u16| rescale(sample, max, 255) as u8;
    let samples = match pnm.bytes() {
        Some(bytes) if max == 255 => Samples::Bytes(job.collect(bytes.iter().copied())?),
        Some(bytes) => Samples::Bytes(job.collect(bytes.iter().map(|&byte| narrow(byte.into())))?),
        None => {
            let mut words = job.allocate(pixels, channels)?;
            pnm.read_samples(&mut words)?;
            match max {
                ..=255 => Samples::Bytes(job.collect(words.into_iter().map(narrow))?),
                _ => Samples::Words(words, max),
            }
        }
    };
    let model = Model::of(channels - usize::from(has_alpha));
    let alpha = if has_alpha { Alpha::Straight } else { Alpha::None };
    Ok(Picture { alpha, ..Picture::new(width, height, model, samples) })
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
    append_samples(&picture.samples, &mut file, true)?;
    Ok(file)
}
