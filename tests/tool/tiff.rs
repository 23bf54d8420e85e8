//! Big-endian TIFF files, built field by field.

use std::collections::BTreeMap;

use super::{HEIGHT, WIDTH};

pub const ADOBE_PRIMARIES: [f64; 6] = [0.64, 0.33, 0.21, 0.71, 0.15, 0.06];

/// The pixels, and each field's type, count and bytes.
pub struct Tiff(Vec<u8>, BTreeMap<u16, (u16, usize, Vec<u8>)>);

impl Tiff {
    /// One strip of 8-bit samples.
    pub fn new(photometric: u16, channels: u16, pixels: &[u8]) -> Self {
        let fields = [
            (256, WIDTH as u16),
            (257, HEIGHT as u16),
            (258, 8),
            (262, photometric),
            (273, 8),
            (277, channels),
            (279, pixels.len() as u16),
        ];
        fields.into_iter().fold(Self(pixels.into(), BTreeMap::new()), |tiff, (tag, value)| {
            tiff.shorts(tag, &[value])
        })
    }

    /// Subsampled YCbCr, from interleaved codes at full size.
    pub fn ycbcr(codes: &[u8], [across, down]: [usize; 2]) -> Self {
        let at = |x: usize, y: usize| &codes[3 * (y.min(HEIGHT - 1) * WIDTH + x.min(WIDTH - 1))..];
        let mut units = Vec::new();
        for (x, y) in
            (0..HEIGHT).step_by(down).flat_map(|y| (0..WIDTH).step_by(across).map(move |x| (x, y)))
        {
            units
                .extend((0..across * down).map(|luma| at(x + luma % across, y + luma / across)[0]));
            units.extend(&at(x, y)[1..3]);
        }
        Self::new(6, 3, &units).shorts(530, &[across as u16, down as u16])
    }

    pub fn shorts(mut self, tag: u16, values: &[u16]) -> Self {
        self.1.insert(
            tag,
            (3, values.len(), values.iter().flat_map(|it| it.to_be_bytes()).collect()),
        );
        self
    }

    pub fn rationals(mut self, tag: u16, values: &[f64]) -> Self {
        let numbers = values.iter().flat_map(|value| [(value * 1e4).round() as u32, 10_000]);
        self.1.insert(tag, (5, values.len(), numbers.flat_map(u32::to_be_bytes).collect()));
        self
    }

    pub fn undefined(mut self, tag: u16, bytes: &[u8]) -> Self {
        self.1.insert(tag, (7, bytes.len(), bytes.into()));
        self
    }

    pub fn bytes(self) -> Vec<u8> {
        Self::pages([self])
    }

    /// Each page after the first has one strip.
    pub fn pages(pages: impl IntoIterator<Item = Self>) -> Vec<u8> {
        let (mut file, mut link) = (b"MM\0*\0\0\0\0".to_vec(), 4);
        for mut page in pages {
            if link > 4 {
                page = page.shorts(273, &[file.len() as u16]);
            }
            let offset = page.append_to(&mut file).to_be_bytes();
            file[link..link + 4].copy_from_slice(&offset);
            link = file.len() - 4;
        }
        file
    }

    /// Gives the offset of the directory.
    fn append_to(self, file: &mut Vec<u8>) -> u32 {
        file.extend(self.0);
        let mut directory = (self.1.len() as u16).to_be_bytes().to_vec();
        for (tag, (kind, count, mut value)) in self.1 {
            if value.len() > 4 {
                let offset = (file.len() as u32).to_be_bytes();
                file.append(&mut value);
                value.extend(offset);
            }
            value.resize(4, 0);
            directory.extend(
                [
                    &tag.to_be_bytes()[..],
                    &kind.to_be_bytes(),
                    &(count as u32).to_be_bytes(),
                    &value,
                ]
                .concat(),
            );
        }
        let offset = file.len() as u32;
        file.extend(directory.into_iter().chain([0; 4]));
        offset
    }
}
