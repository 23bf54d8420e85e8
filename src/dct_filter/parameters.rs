//! The filters' dictionaries, with the defaults and ranges of sections 6, 7 and 14.

use super::error::{Error, require};
use super::picky;
use crate::Limits;
use crate::colorimetry::{Positioning, YCbCr};
use crate::jpeg::frame::MAX_SIDE;

/// T.81 allows no more blocks in an MCU; Relax does.
pub(super) const MAX_BASELINE_BLOCKS: usize = 10;

/// The dictionary of DCTEncode. Each field is the key of that name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EncodeParameters {
    /// The width, from 1 to 65500.
    pub columns: u32,
    /// The height, from 1 to 65500.
    pub rows: u32,
    /// The samples in a pixel, from 1 to 4.
    pub colors: u32,
    /// Each colour's horizontal sampling factor, from 1 to 4; by default 1.
    pub h_samples: [u32; 4],
    /// Each colour's vertical sampling factor, likewise.
    pub v_samples: [u32; 4],
    /// A table in zigzag order for each colour, or none for Adobe's.
    pub quant_tables: Vec<[f64; 64]>,
    /// What the tables are multiplied by, from 0 to 1,000,000; by default 1.
    pub q_factor: f64,
    /// A DC and then an AC table for each colour, each 16 counts and then its symbols; or none
    /// for Adobe's. They cannot be given with `progressive` or `optimize`.
    pub huff_tables: Vec<Vec<u8>>,
    /// Whether to code RGB as YCbCr, or CMYK as YCCK. By default only 3 colours are transformed.
    pub color_transform: Option<bool>,
    /// Whether downsampling averages (Blend) or picks samples (Chop, the default).
    pub blend: bool,
    /// The MCUs between restart markers, up to 65535; by default 0, for none.
    pub resync: u32,
    /// Bytes that are copied after the SOI marker: COM and APPn segments.
    pub markers: Vec<u8>,
    /// Whether to leave out Adobe's APP14 segment.
    pub no_marker: bool,
    /// Whether to refuse what a picky DCTDecode would.
    pub picky: bool,
    /// Whether to allow over 10 blocks in an MCU, and over two Huffman tables of a kind.
    pub relax: bool,
    /// Beyond the note: whether to write a progressive image, with Huffman tables made for it.
    pub progressive: bool,
    /// Beyond the note: whether to make Huffman tables for the image.
    pub optimize: bool,
    /// Beyond the note: the YCbCr of the colour transform, for 3 colours; by default JFIF's. The
    /// stream does not record it.
    pub ycbcr: Option<YCbCr>,
    /// What the image may cost.
    pub limits: Limits,
}

impl EncodeParameters {
    /// The required keys, and the defaults of all others.
    pub fn new(columns: u32, rows: u32, colors: u32) -> Self {
        Self {
            columns,
            rows,
            colors,
            h_samples: [1; 4],
            v_samples: [1; 4],
            quant_tables: Vec::new(),
            q_factor: 1.0,
            huff_tables: Vec::new(),
            color_transform: None,
            blend: false,
            resync: 0,
            markers: Vec::new(),
            no_marker: false,
            picky: false,
            relax: false,
            progressive: false,
            optimize: false,
            ycbcr: None,
            limits: Limits::default(),
        }
    }

    /// Sets QFactor, ColorTransform, sampling and Blend to one of the settings of Appendix C, from
    /// 1 (the best) to 9 (the smallest). Colors must be set: 1 or 2 are never downsampled.
    pub fn apply_preset(&mut self, preset: u32) -> Result<(), Error> {
        const Q_FACTORS: [f64; 9] = [0.0, 0.05, 0.1, 0.2, 0.25, 0.5, 1.0, 1.6, 2.5];
        require_range("the preset", preset, 1, 9)?;
        require_range("Colors", self.colors, 1, 4)?;
        self.q_factor = Q_FACTORS[preset as usize - 1];
        self.color_transform = Some(true);
        self.blend = preset >= 5;
        self.h_samples = if self.blend && self.colors >= 3 { [2, 1, 1, 2] } else { [1; 4] };
        self.v_samples = self.h_samples;
        Ok(())
    }

    /// Whether the colours will be transformed, by ColorTransform or by its default.
    pub fn is_transformed(&self) -> bool {
        self.colors >= 3 && self.color_transform.unwrap_or(self.colors == 3)
    }

    /// The sampling factors of each colour, across and down.
    pub(super) fn sampling(&self) -> impl Iterator<Item = [u8; 2]> + Clone {
        let factors = self.h_samples.into_iter().zip(self.v_samples).take(self.colors as usize);
        factors.map(|(across, down)| [across as u8, down as u8])
    }

    pub(super) fn blocks_in_mcu(&self) -> usize {
        self.sampling().map(|[across, down]| usize::from(across * down)).sum()
    }

    /// Checks all but the tables.
    pub(super) fn check(&self) -> Result<(), Error> {
        require_range("Columns", self.columns, 1, MAX_SIDE)?;
        require_range("Rows", self.rows, 1, MAX_SIDE)?;
        require_range("Colors", self.colors, 1, 4)?;
        require_range("Resync", self.resync, 0, 65535)?;
        let in_range = (0.0..=1e6).contains(&self.q_factor);
        require(in_range, "QFactor", self.q_factor, "it must be from 0 to 1000000")?;

        let [across, down] =
            [&self.h_samples, &self.v_samples].map(|it| &it[..self.colors as usize]);
        for (key, factors) in [("HSamples", across), ("VSamples", down)] {
            let in_range = factors.iter().all(|factor| (1..=4).contains(factor));
            require(in_range, key, format_args!("{factors:?}"), "each must be from 1 to 4")?;
        }
        let blocks = self.blocks_in_mcu();
        require(
            self.relax || blocks <= MAX_BASELINE_BLOCKS,
            "HSamples",
            format_args!("{across:?} and VSamples is {down:?}"),
            format_args!("their products add up to {blocks}, and more than 10 need Relax"),
        )?;

        if let Some(ycbcr) = self.ycbcr {
            check_ycbcr(&ycbcr, self.is_transformed(), self.sampling())?;
        }
        for (key, is_set) in [("Progressive", self.progressive), ("Optimize", self.optimize)] {
            let rule = "it makes Huffman tables for the picture, so HuffTables cannot be given";
            require(!is_set || self.huff_tables.is_empty(), key, 1, rule)?;
        }
        let rule = "a picky DCTDecode refuses a progressive image";
        require(!(self.picky && self.progressive), "Picky", 1, rule)?;
        if self.picky { picky::check_markers(&self.markers) } else { Ok(()) }
    }
}

/// How DCTDecode enlarges a downsampled colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Upsampling {
    /// As the note's Table 2, which mostly repeats samples.
    #[default]
    Adobe,
    /// As libjpeg, which interpolates ratios of 2; as Table 2 for the ratios that it refuses.
    Smooth,
}

/// The dictionary of DCTDecode.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DecodeParameters {
    /// Whether the stream holds YCbCr or YCCK, unless its Adobe segment says. By default 3 colours
    /// do, unless they are named R, G and B.
    pub color_transform: Option<bool>,
    /// Whether to refuse all that section 6 does, and every oddity.
    pub picky: bool,
    /// Whether Picky lets an SOF0 image use the extensions of SOF1.
    pub relax: bool,
    /// Beyond the note: the true height, in place of the stream's.
    pub rows: Option<u32>,
    /// Beyond the note: whether to fill in what damage has lost, instead of failing.
    pub salvage: bool,
    /// Beyond the note: how downsampled colours are enlarged. Co-sited ones are interpolated.
    pub upsampling: Upsampling,
    /// Beyond the note: the YCbCr of the colour transform, for 3 colours; by default JFIF's.
    pub ycbcr: Option<YCbCr>,
    /// What the image may cost.
    pub limits: Limits,
}

impl DecodeParameters {
    pub(super) fn check(&self) -> Result<(), Error> {
        self.rows.map_or(Ok(()), |rows| require_range("Rows", rows, 1, MAX_SIDE))
    }
}

fn require_range(key: &'static str, value: u32, least: u32, most: u32) -> Result<(), Error> {
    let rule = format_args!("it must be from {least} to {most}");
    require((least..=most).contains(&value), key, value, rule)
}

/// TIFF's YCbCr has three colours, and co-sited chroma has only the ratios 1, 2 and 4.
pub(super) fn check_ycbcr(
    ycbcr: &YCbCr,
    transformed: bool,
    sampling: impl Iterator<Item = [u8; 2]> + Clone,
) -> Result<(), Error> {
    let colors = sampling.clone().count();
    require(colors == 3, "Colors", colors, "a YCbCr coding needs 3")?;
    require(transformed, "ColorTransform", 0, "a YCbCr coding needs 1")?;
    for (axis, key) in ["HSamples", "VSamples"].into_iter().enumerate() {
        let mut factors = [0; 3];
        factors.iter_mut().zip(sampling.clone()).for_each(|(factor, pair)| *factor = pair[axis]);
        let most = factors.into_iter().max().unwrap_or(1);
        let fits = |factor| [factor, 2 * factor, 4 * factor].contains(&most);
        let usable = ycbcr.positioning != Positioning::Cosited || factors.into_iter().all(fits);
        require(usable, key, format_args!("{factors:?}"), "co-sited ratios must be 1, 2 or 4")?;
    }
    Ok(())
}
