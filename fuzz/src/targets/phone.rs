//! A file as a phone writes it: Exif with a thumbnail and a position, XMP, IPTC, a comment, a gain
//! map that MPF and XMP both point to, and a video.

use tintype::jpeg::{self, PixelFormat};

/// Twelve degrees, 34 minutes and 54.321 seconds.
pub const LATITUDE: [u32; 6] = [12, 1, 34, 1, 54321, 1000];
pub const VIDEO: &[u8] =
    b"\0\0\0\x10ftypmp42\0\0\0\0\0\0\0\x1C\xA9xyz\0\x10\x15\xC7+12.581+003.141/\0\0\0\x0Cmdatfilm";
pub const IPTC: &[u8] = b"\x1C\x02\x78\0\x0FHarbour at dawn";

pub fn segment(marker: u8, parts: &[&[u8]]) -> Vec<u8> {
    let payload = parts.concat();
    [&[0xFF, marker], &(payload.len() as u16 + 2).to_be_bytes()[..], &payload].concat()
}

/// Ramps that look the same at any size, and differ under every turn. No JFIF segment.
pub fn picture([width, height]: [u32; 2], format: PixelFormat, segments: &[u8]) -> Vec<u8> {
    let channels = if format == PixelFormat::Gray { 1 } else { 3 };
    let sample = |index: u32| {
        let (x, y) = (index / channels % width, index / channels / width);
        (20 + (2 * x + 1) * 70 / width + (2 * y + 1) * 35 / height + index % channels * 8) as u8
    };
    let pixels = Vec::from_iter((0..width * height * channels).map(sample));
    let file = jpeg::encode(&pixels, width, height, format, 95).unwrap();
    [&file[..2], segments, &file[20..]].concat()
}

pub fn xmp(attributes: &str, elements: &str) -> String {
    format!(
        "<x:xmpmeta xmlns:x='adobe:ns:meta/' x:xmptk='Pinhole'><rdf:RDF \
         xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' \
         xmlns:e='http://ns.adobe.com/exif/1.0/'><rdf:Description rdf:about='' {attributes}>\
         {elements}</rdf:Description></rdf:RDF></x:xmpmeta>"
    )
}

pub fn xmp_segment(document: &str) -> Vec<u8> {
    segment(0xE1, &[b"http://ns.adobe.com/xap/1.0/\0", document.as_bytes()])
}

#[derive(Clone, Copy)]
pub struct Phone {
    pub size: [u32; 2],
    pub gain_size: [u32; 2],
    pub orientation: u16,
    pub big_endian: bool,
}

impl Phone {
    pub const USUAL: Self =
        Self { size: [64, 48], gain_size: [32, 24], orientation: 1, big_endian: false };

    fn short(self, value: u16) -> [u8; 2] {
        if self.big_endian { value.to_be_bytes() } else { value.to_le_bytes() }
    }

    pub fn longs(self, values: &[u32]) -> Vec<u8> {
        let bytes = |it: &u32| if self.big_endian { it.to_be_bytes() } else { it.to_le_bytes() };
        values.iter().flat_map(bytes).collect()
    }

    /// Appends a directory of tags, types and values, and gives a pointer to it.
    fn directory(self, tiff: &mut Vec<u8>, fields: &[(u16, u16, &[u8])], next: &[u8]) -> Vec<u8> {
        let mut entries = self.short(fields.len() as u16).to_vec();
        for &(tag, kind, value) in fields {
            let count = value.len() / [1, 1, 1, 2, 4, 8, 1, 1][usize::from(kind)];
            entries.extend([tag, kind].map(|it| self.short(it)).as_flattened());
            entries.extend(self.longs(&[count as u32]));
            if value.len() <= 4 {
                entries.extend(value.iter().chain(&[0; 4]).take(4));
            } else {
                entries.extend(self.longs(&[tiff.len() as u32]));
                tiff.extend(value);
            }
        }
        let pointer = self.longs(&[tiff.len() as u32]);
        tiff.extend(entries.iter().chain(next));
        pointer
    }

    fn tiff(self, fill: impl FnOnce(&mut Vec<u8>) -> Vec<u8>) -> Vec<u8> {
        let mut tiff = if self.big_endian { b"MM\0*...." } else { b"II*\0...." }.to_vec();
        let first = fill(&mut tiff);
        tiff[4..8].copy_from_slice(&first);
        tiff
    }

    /// The thumbnail lies before all else, and the maker's note repeats the latitude.
    pub fn exif(self, thumbnail: &[u8]) -> Vec<u8> {
        let latitude = self.longs(&LATITUDE);
        let tiff = self.tiff(|tiff| {
            tiff.extend(thumbnail);
            let [start, length] = [8, thumbnail.len() as u32].map(|it| self.longs(&[it]));
            let second = self.directory(tiff, &[(0x201, 4, &start), (0x202, 4, &length)], &[0; 4]);
            let gps = self.directory(tiff, &[(1, 2, b"N\0"), (2, 5, &latitude)], &[0; 4]);
            let [width, height] = self.size.map(|side| self.short(side as u16));
            let subject = [10, 20, 4, 6].map(|it| self.short(it));
            let note = [&b"Secret"[..], &latitude].concat();
            let inner = [
                (0x9214, 3, subject.as_flattened()),
                (0x927C, 7, &note),
                (0xA002, 3, &width),
                (0xA003, 3, &height),
            ];
            let inner = self.directory(tiff, &inner, &[0; 4]);
            let main = [
                (0x10F, 2, &b"Pinhole\0"[..]),
                (0x112, 3, &self.short(self.orientation)),
                (0x8769, 4, &inner),
                (0x8825, 4, &gps),
            ];
            self.directory(tiff, &main, if thumbnail.is_empty() { &[0; 4] } else { &second })
        });
        segment(0xE1, &[b"Exif\0\0", &tiff])
    }

    pub fn file(self) -> Vec<u8> {
        let own = xmp("hdrgm:GainMapMax='2' e:GPSLatitude='12,34.9N'", "");
        let own = [Self { size: self.gain_size, ..self }.exif(&[]), xmp_segment(&own)].concat();
        let gain = picture(self.gain_size, PixelFormat::Gray, &own);
        let rows = [
            ("Primary", "image/jpeg", 0),
            ("GainMap", "image/jpeg", gain.len()),
            ("MotionPhoto", "video/mp4", VIDEO.len()),
        ]
        .map(|(use_, kind, bytes)| {
            format!("<rdf:li><Container:Item Item:Semantic='{use_}' Item:Mime='{kind}' Item:Length='{bytes}'/></rdf:li>")
        });
        let (width, orientation) = (self.size[0], self.orientation);
        let document = xmp(
            &format!(
                "hdrgm:Version='1.0' GCamera:MotionPhoto='1' dc:source='First roll' \
                 e:PixelXDimension='{width}' tiff:Orientation='{orientation}'"
            ),
            &format!(
                "<e:GPSLongitude>3,8.5E</e:GPSLongitude>\
                 <Container:Directory><rdf:Seq>{}</rdf:Seq></Container:Directory>",
                rows.concat()
            ),
        );
        let head = [
            self.exif(&picture(self.size.map(|side| side.div_ceil(3)), PixelFormat::Rgb, &[])),
            xmp_segment(&document),
            segment(0xED, &[b"Photoshop 3.0\x008BIM\x04\x04\0\0\0\0\0\x14", IPTC]),
            segment(0xFE, &[b"A comment"]),
        ]
        .concat();
        let first = |length: usize| {
            let offset = length.saturating_sub(head.len() + 10);
            let entries = [0x30000, length, 0, 0, 0, gain.len(), offset, 0].map(|it| it as u32);
            let entries = self.longs(&entries);
            let index = self.tiff(|tiff| self.directory(tiff, &[(0xB002, 7, &entries)], &[0; 4]));
            let index = segment(0xE2, &[b"MPF\0", &index]);
            picture(self.size, PixelFormat::Rgb, &[&head[..], &index].concat())
        };
        [&first(first(0).len())[..], &gain, VIDEO].concat()
    }
}
