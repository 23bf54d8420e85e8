//! ICC profiles that say what a [`Calibration`] says (ICC.1, version 4).
//!
//! They are written here because the crates that write profiles abort when memory runs out.

use super::calibration::Calibration;
use super::error::{Error, require};
use super::matrix::{Matrix, Vector};
use crate::buffer::{self, OutOfMemory};

/// The white of the profile connection space.
const D50: Vector = [0.9642, 1.0, 0.8249];
const MAX_CURVE_POINTS: usize = 4096;
/// A fixed date makes every run write the same bytes.
const DATE: [u16; 6] = [2000, 1, 1, 0, 0, 0];
const HEADER_BYTES: usize = 128;
const TAG_ENTRY_BYTES: usize = 12;
/// The tags that [`Profile::new`] writes.
const COMMON_TAGS: usize = 4;

impl Calibration {
    /// A version 4 ICC profile for RGB pixels. It clips the light below black and above white that
    /// TransferRange can describe.
    pub fn icc_profile(&self) -> Result<Vec<u8>, Error> {
        let adaptation = Matrix::adaptation(self.white, D50);
        let colorants = adaptation * self.linear_to_xyz;
        let rule = "it must fit an ICC profile";
        require(colorants.is_moderate(), "the calibration", colorants.0, rule)?;
        let mut profile = Profile::new(b"RGB ", adaptation, 6)?;
        for (channel, letter) in b"rgb".iter().copied().enumerate() {
            profile.numbers(&[letter, b'X', b'Y', b'Z'], b"XYZ ", &colorants.column(channel))?;
            profile.curve(&[letter, b'T', b'R', b'C'], self, channel)?;
        }
        Ok(profile.finish())
    }

    /// The same for grey pixels, whose black is 0, from the first channel's transfer function.
    pub fn gray_icc_profile(&self) -> Result<Vec<u8>, Error> {
        let mut profile = Profile::new(b"GRAY", Matrix::adaptation(self.white, D50), 1)?;
        profile.curve(b"kTRC", self, 0)?;
        Ok(profile.finish())
    }
}

type Signature = [u8; 4];

/// A display profile that is being written.
struct Profile {
    bytes: Vec<u8>,
    /// Where the next entry of the tag table goes.
    next_entry: usize,
}

impl Profile {
    /// The header and the tags that every profile has, with room in the table for `more_tags`.
    fn new(space: &Signature, adaptation: Matrix, more_tags: usize) -> Result<Self, OutOfMemory> {
        let (tags, next_entry) = (COMMON_TAGS + more_tags, HEADER_BYTES + 4);
        let bytes = buffer::zeroed(next_entry + tags * TAG_ENTRY_BYTES)?;
        let mut profile = Self { bytes, next_entry };
        profile.set(8, [[4, 0x30, 0, 0], *b"mntr", *space, *b"XYZ "].as_flattened());
        profile.set(24, DATE.map(u16::to_be_bytes).as_flattened());
        profile.set(36, b"acsp");
        profile.set(68, D50.map(fixed).as_flattened());
        profile.set(HEADER_BYTES, &word(tags));
        profile.text(b"desc", "Calibrated color")?;
        profile.text(b"cprt", "No copyright")?;
        profile.numbers(b"wtpt", b"XYZ ", &D50)?;
        profile.numbers(b"chad", b"sf32", adaptation.0.as_flattened())?;
        Ok(profile)
    }

    fn set(&mut self, offset: usize, bytes: &[u8]) {
        self.bytes[offset..][..bytes.len()].copy_from_slice(bytes);
    }

    fn tag(
        &mut self,
        name: &Signature,
        kind: &Signature,
        body: impl IntoIterator<Item = u8>,
    ) -> Result<(), OutOfMemory> {
        let start = self.bytes.len();
        let mut data = kind.iter().copied().chain([0; 4]).chain(body);
        data.try_for_each(|byte| buffer::push(&mut self.bytes, byte))?;
        let length = self.bytes.len() - start;
        self.set(self.next_entry, [*name, word(start), word(length)].as_flattened());
        self.next_entry += TAG_ENTRY_BYTES;
        // Each tag starts at a multiple of four bytes.
        buffer::extend(&mut self.bytes, &[0; 3][..length.next_multiple_of(4) - length])
    }

    /// One record of 12 bytes, whose UTF-16 starts at byte 28 of the tag.
    fn text(&mut self, name: &Signature, text: &str) -> Result<(), OutOfMemory> {
        let head = [word(1), word(12), *b"enUS", word(2 * text.len()), word(28)];
        let letters = text.encode_utf16().flat_map(u16::to_be_bytes);
        self.tag(name, b"mluc", head.into_iter().flatten().chain(letters))
    }

    fn numbers(
        &mut self,
        name: &Signature,
        kind: &Signature,
        values: &[f64],
    ) -> Result<(), OutOfMemory> {
        self.tag(name, kind, values.iter().copied().flat_map(fixed))
    }

    fn curve(
        &mut self,
        name: &Signature,
        calibration: &Calibration,
        channel: usize,
    ) -> Result<(), OutOfMemory> {
        if let Some(gamma) = calibration.plain_gamma() {
            // Function type 0 is a plain power.
            return self.numbers(name, b"para", &[0.0, gamma]);
        }
        let points = MAX_CURVE_POINTS.min(usize::from(calibration.max_code()) + 1);
        let step = f64::from(calibration.max_code()) / (points - 1) as f64;
        let light = (0..points).map(|point| calibration.intensity(channel, point as f64 * step));
        let table = light.flat_map(|light| ((light * 65535.0).round() as u16).to_be_bytes());
        self.tag(name, b"curv", word(points).into_iter().chain(table))
    }

    fn finish(mut self) -> Vec<u8> {
        self.set(0, &word(self.bytes.len()));
        self.bytes
    }
}

fn word(value: usize) -> [u8; 4] {
    (value as u32).to_be_bytes()
}

/// An s15Fixed16Number.
fn fixed(value: f64) -> [u8; 4] {
    ((value * 65536.0).round() as i32).to_be_bytes()
}
