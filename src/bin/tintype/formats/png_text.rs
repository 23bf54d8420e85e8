//! PNG's text chunks: comments, XMP, and the "raw profiles" in which ImageMagick and ExifTool keep
//! IPTC and Exif.

use std::fmt::Write as _;
use std::io::Write;

use fdeflate::BoundedDecompressionError;
use png::chunk::{iTXt, tEXt};
use tintype::jpeg::metadata::{Exif, Photoshop};

use super::png_color::chunks;
use crate::failure::{Result, bail};
use crate::job::Job;
use crate::metadata::{Comment, Metadata, without_final_zeros};

const XMP: &str = "XML:com.adobe.xmp";
const RAW_PROFILE: &str = "Raw profile type ";
const XMP_SEGMENT: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
/// What keeping a text costs beside its bytes.
const OVERHEAD: usize = size_of::<Comment>();

fn from_latin_1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// What stands before the first zero, and what follows it.
fn field(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let end = bytes.iter().position(|&byte| byte == 0)?;
    Some((&bytes[..end], &bytes[end + 1..]))
}

/// A chunk's keyword, whether its text is compressed, and that text.
fn parts<'a>(kind: &[u8; 4], body: &'a [u8]) -> Option<(&'a [u8], bool, &'a [u8])> {
    let (keyword, rest) = field(body)?;
    match (kind, rest) {
        (b"tEXt", text) => Some((keyword, false, text)),
        (b"zTXt", [0, text @ ..]) => Some((keyword, true, text)),
        // A language and a translated keyword come first.
        (b"iTXt", [flag, _, rest @ ..]) => Some((keyword, *flag != 0, field(field(rest)?.1)?.1)),
        _ => None,
    }
}

/// Adds to `metadata` what it does not have from other chunks.
pub fn read(file: &[u8], metadata: &mut Metadata, job: &Job) -> Result<()> {
    let limit = job.limits.max_metadata.min(job.limits.max_memory);
    let mut left = usize::try_from(limit).unwrap_or(usize::MAX);
    for (kind, body) in
        chunks(file).filter(|(kind, _)| matches!(*kind, b"tEXt" | b"zTXt" | b"iTXt"))
    {
        let (keyword, is_compressed, text) = parts(kind, body).unwrap_or((b"", true, b""));
        let text = match is_compressed.then(|| fdeflate::decompress_to_vec_bounded(text, left)) {
            None => Some(job.collect(text.iter().copied())?),
            Some(Ok(text)) => Some(text),
            Some(Err(BoundedDecompressionError::OutputTooLarge { .. })) => None,
            Some(Err(BoundedDecompressionError::DecompressionError { .. })) => {
                // Each failure counts, so that a file cannot buy time with them.
                left /= 2;
                metadata.leave_behind("a damaged text chunk");
                continue;
            }
        };
        let Some(text) = text.filter(|it| it.len() + keyword.len() + OVERHEAD <= left) else {
            bail!("the text chunks are over the limit of {limit} bytes (--max-metadata)");
        };
        left -= text.len() + keyword.len() + OVERHEAD;
        let keyword = from_latin_1(keyword);
        match keyword.strip_prefix(RAW_PROFILE) {
            Some(name) => take_profile(name, from_hexadecimal(&text), metadata)?,
            None if keyword == XMP => take_profile("xmp", Some(text), metadata)?,
            None => {
                // Many programs write UTF-8 where PNG says Latin-1.
                let text = String::from_utf8(text).unwrap_or_else(|it| from_latin_1(it.as_bytes()));
                let keyword = Some(keyword).filter(|it| !it.eq_ignore_ascii_case("comment"));
                metadata.comments.push(Comment { keyword, text: text.into() });
            }
        }
    }
    Ok(())
}

/// A raw profile is a line with its name, one with its length, and hexadecimal digits.
fn from_hexadecimal(text: &[u8]) -> Option<Vec<u8>> {
    let (_, rest) = str::from_utf8(text).ok()?.trim_start().split_once('\n')?;
    let (length, digits) = rest.trim_start().split_once(char::is_whitespace)?;
    let mut digits = digits.chars().filter(|it| !it.is_whitespace()).map(|it| it.to_digit(16));
    (0..length.parse::<usize>().ok()?)
        .map(|_| Some((digits.next()?? << 4 | digits.next()??) as u8))
        .collect()
}

fn take_profile(name: &str, bytes: Option<Vec<u8>>, metadata: &mut Metadata) -> Result<()> {
    let Some(bytes) = bytes else {
        metadata.leave_behind(format!("the damaged {name:?} profile in a text chunk"));
        return Ok(());
    };
    let mut take = |slot: fn(&mut Metadata) -> &mut Option<Vec<u8>>, bytes: Vec<u8>| {
        if *slot(metadata).get_or_insert_with(|| bytes.clone()) != bytes {
            metadata.leave_behind(format!("a second {name:?} profile"));
        }
    };
    match (name.to_ascii_lowercase().as_str(), bytes.strip_prefix(XMP_SEGMENT)) {
        ("xmp" | "app1", Some(packet)) => take(|it| &mut it.xmp, packet.into()),
        ("xmp", None) => take(|it| &mut it.xmp, bytes),
        ("exif" | "app1", _) => take(|it| &mut it.exif, Exif::new(bytes).into_bytes()),
        // PNG's own chunks say more of the colours.
        ("icc" | "icm", _) if metadata.icc.is_some() || metadata.colorimetry.is_some() => {}
        ("icc" | "icm", _) => metadata.icc = Some(bytes),
        ("iptc" | "8bim", _) => metadata.add_resources(Photoshop::new(&bytes)?)?,
        _ => metadata.leave_behind(format!("the {name:?} profile in a text chunk")),
    }
    Ok(())
}

pub fn write(metadata: &Metadata, writer: &mut png::Writer<impl Write>, job: &Job) -> Result<()> {
    let mut put = |keyword: &str, text: &[u8], is_utf_8: bool| {
        let keyword = Vec::from_iter(keyword.chars().map(|letter| letter as u8));
        // An international text has no compression, no language and no translated keyword.
        let (kind, between) = if is_utf_8 { (iTXt, &[0; 5][..]) } else { (tEXt, &[0][..]) };
        writer.write_chunk(kind, &[&keyword, between, text].concat())
    };
    if let Some(xmp) = &metadata.xmp {
        put(XMP, without_final_zeros(xmp), true)?;
    }
    if let Some(resources) = metadata.photoshop.as_ref().map(Photoshop::as_bytes) {
        let mut text = format!("\nIPTC profile\n{:8}\n", resources.len());
        for line in resources.chunks(36) {
            line.iter().try_for_each(|byte| write!(text, "{byte:02x}"))?;
            text.push('\n');
        }
        put(&format!("{RAW_PROFILE}iptc"), text.as_bytes(), false)?;
    }
    for Comment { keyword, text } in &metadata.comments {
        let text = without_final_zeros(text);
        if text.contains(&0) {
            job.warn_of_loss("a comment that is not text");
        } else {
            let is_utf_8 = !text.is_ascii() && str::from_utf8(text).is_ok();
            put(keyword.as_deref().unwrap_or("Comment"), text, is_utf_8)?;
        }
    }
    Ok(())
}
