//! What `tintype info` says of a JPEG file.

use serde_json::{Value, json};
use tintype::jpeg::jfif::{self, Form, Frame, Jfif, Segment, segments};
use tintype::jpeg::photo::Photo;

use super::marker::{DNL, DRI, SOS};
use super::options::Options;
use super::{metadata, read};
use crate::failure::{Result, bail};
use crate::job::Job;

/// Lists stop here, so that a file of nothing but markers costs little.
const MAX_LISTED: usize = 10_000;

/// With `decode`, damage in the coded data counts against conformance too.
pub fn describe(file: &[u8], decode: bool, job: &Job) -> Result<Value> {
    let all = || segments(file);
    let Some(frame) = all().find_map(|segment| segment.frame()) else {
        bail!("the JPEG file is cut short or damaged: it has no frame header");
    };
    let number_in = |marker| {
        let segment = all().find(|segment| segment.marker == marker)?;
        Some(u16::from_be_bytes(*segment.payload.first_chunk()?))
    };
    let open_height = frame.height == 0 || frame.height == u16::MAX;
    let quant = || all().flat_map(|segment| segment.quant_tables()).take(MAX_LISTED);
    let first_table = frame.components.first().map(|&[.., table]| table);
    let quality =
        quant().find(|table| Some(table.0) == first_table).map(|it| jfif::estimate_quality(&it.1));
    let embedded = metadata::embedded(file, job)?;
    let carried = metadata::read(file, job)?;
    // A file without a scan has nothing after its picture, and is still described.
    let photo = Photo::read(file, &job.limits).ok();

    Ok(json!({
        "format": "JPEG",
        "width": frame.width,
        "height": number_in(DNL).filter(|_| open_height).unwrap_or(frame.height),
        "precision": frame.precision,
        "process": process(frame),
        "coding": if frame.process < 8 { "huffman" } else { "arithmetic" },
        "color_space": color_space(file, frame),
        "sampling": sampling(frame),
        "components": list(frame.components.iter(), |&[id, factors, table]| {
            json!({ "id": id, "h": factors >> 4, "v": factors & 15, "quant_table": table })
        }),
        "scans": all().filter(|segment| segment.marker == SOS).count(),
        "restart_interval": number_in(DRI).unwrap_or(0),
        "estimated_quality": quality.map(|(quality, _)| quality),
        "standard_tables": quality.map(|(_, exact)| exact),
        "quant_tables": list(quant(), |(id, steps)| json!({ "id": id, "values": steps.to_vec() })),
        "huffman_tables": list(all().flat_map(|segment| segment.huffman_tables()), |(id, table)| {
            let (class, (counts, symbols)) = (if id < 16 { "DC" } else { "AC" }, table.split_at(16));
            json!({ "class": class, "id": id & 15, "counts": counts, "symbols": symbols.len() })
        }),
        "markers": list(all(), marker),
        "jfif": Jfif::read(file)?.map(|jfif| json!({
            "version": format!("{}.{:02}", jfif.version[0], jfif.version[1]),
            "units": (["none", "inch", "cm"][jfif.unit as usize]),
            "x_density": jfif.density[0],
            "y_density": jfif.density[1],
        })),
        "adobe": metadata::adobe(file).map(|(flags, transform)| {
            json!({ "transform": transform, "blend": flags & 0x8000 != 0 })
        }),
        "icc_bytes": carried.icc.map(|icc| icc.len()),
        "exif_bytes": carried.exif.map(|exif| exif.len()),
        "xmp_bytes": embedded.xmp.as_ref().map(|it| it.packet.len() + it.extended.as_ref().map_or(0, Vec::len)),
        "iptc_bytes": embedded.photoshop.as_ref().and_then(|it| Some(it.iptc()?.len())),
        "attachments": list(photo.iter().flat_map(Photo::attachments), |(kind, bytes)| {
            json!({ "name": kind.to_string(), "bytes": bytes.len() })
        }),
        "thumbnails": list(metadata::thumbnails(file, &embedded)?.into_iter(), |(segment, thumbnail)| {
            let form = match thumbnail.form() {
                Form::ExtensionJpeg => "jpeg",
                Form::ExtensionPalette => "palette",
                _ => "rgb",
            };
            let [width, height] = thumbnail.size();
            json!({ "segment": segment, "form": form, "width": width, "height": height })
        }),
    }))
    .and_then(|mut report| {
        let faults = jfif::try_check(file)?.into_iter().map(|it| (it.clause, it.fault));
        // Clause 6.3 demands a JFIF segment in the first place, where Exif's standard puts its own.
        let is_exif = embedded.exif.is_some() && starts_with_exif(file);
        let faults = faults.filter(|&(clause, _)| !(is_exif && clause == "6.3"));
        let damage = decode.then(|| read(file, &Options::default(), job).err()).flatten();
        let damage = damage.map(|it| ("6.1", format!("the image does not decode: {}", it.cause())));
        let violations = list(faults.chain(damage), |(clause, fault)| json!({ "clause": clause, "fault": fault }));
        report["standard"] = if is_exif { "Exif" } else { "JFIF" }.into();
        report["conforms"] = violations.is_empty().into();
        report["violations"] = violations.into();
        Ok(report)
    })
}

/// Whether no JFIF segment comes before the Exif data.
fn starts_with_exif(file: &[u8]) -> bool {
    let is_label =
        |it: &Segment| it.payload.starts_with(b"JFIF\0") || it.payload.starts_with(b"Exif\0");
    segments(file).find(is_label).is_some_and(|it| it.payload.starts_with(b"Exif"))
}

fn list<T>(items: impl Iterator<Item = T>, describe: impl Fn(T) -> Value) -> Vec<Value> {
    items.take(MAX_LISTED).map(describe).collect()
}

fn process(frame: Frame) -> &'static str {
    match frame.process % 8 {
        0 => "baseline",
        1 => "extended sequential",
        2 => "progressive",
        3 => "lossless",
        _ => "hierarchical",
    }
}

fn color_space(file: &[u8], frame: Frame) -> &'static str {
    let named_rgb = frame.components.iter().map(|component| component[0]).eq(*b"RGB");
    match (frame.components.len(), metadata::adobe(file).map(|(_, transform)| transform)) {
        (1, _) => "gray",
        (3, Some(0)) => "RGB",
        (3, None)
            if (named_rgb || frame.process % 4 == 3)
                && !matches!(Jfif::read(file), Ok(Some(_))) =>
        {
            "RGB"
        }
        (3, _) => "YCbCr",
        (4, None | Some(0)) => "CMYK",
        (4, _) => "YCCK",
        _ => "unknown",
    }
}

fn sampling(frame: Frame) -> String {
    let factors: Vec<u8> = frame.components.iter().map(|component| component[1]).collect();
    let name = match factors[..] {
        [0x11, 0x11, 0x11] => " (4:4:4)",
        [0x21, 0x11, 0x11] => " (4:2:2)",
        [0x22, 0x11, 0x11] => " (4:2:0)",
        [0x12, 0x11, 0x11] => " (4:4:0)",
        [0x41, 0x11, 0x11] => " (4:1:1)",
        _ => "",
    };
    let each: Vec<_> = factors.iter().map(|both| format!("{}x{}", both >> 4, both & 15)).collect();
    each.join(",") + name
}

fn marker(segment: Segment) -> Value {
    let code = segment.marker;
    let name = match code {
        0xC4 => "DHT".into(),
        0xCC => "DAC".into(),
        0xC0..=0xCF => format!("SOF{}", code & 15),
        0xD0..=0xD7 => format!("RST{}", code & 7),
        0xD8..=0xDF => {
            ["SOI", "EOI", "SOS", "DQT", "DNL", "DRI", "DHP", "EXP"][usize::from(code & 7)].into()
        }
        0xE0..=0xEF => format!("APP{}", code & 15),
        0xFE => "COM".into(),
        _ => format!("{code:#04x}"),
    };
    let printable = segment.payload.iter().take(60).take_while(|byte| (b' '..=b'~').contains(byte));
    let mut text: String = printable.map(|&byte| char::from(byte)).collect();
    text.truncate(if code < 0xE0 { 0 } else { text.len() });
    let mut entry =
        json!({ "name": name, "offset": segment.offset, "bytes": segment.payload.len() });
    if !text.is_empty() {
        entry["text"] = text.into();
    }
    entry
}
