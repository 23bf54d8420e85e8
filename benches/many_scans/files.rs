//! Small files in which a few bytes ask for a whole pass over the picture, again and again.

use tintype::jpeg::jfif::segments;
use tintype::jpeg::{EncodeOptions, PixelFormat, Process};

const SOS: u8 = 0xDA;
const EOI: [u8; 2] = [0xFF, 0xD9];

/// The scans of a grey picture in the default progression.
pub const FIRST_DC: usize = 0;
const FIRST_AC: usize = 2;
const REFINED_DC: usize = 4;
pub const LAST: usize = 5;

/// A file, and a scan to add to it any number of times.
pub struct Recipe {
    pub start: Vec<u8>,
    pub scan: Vec<u8>,
}

impl Recipe {
    /// Repeats scan `number` of `file`, with the Huffman tables that it has to itself.
    pub fn repeating(file: &[u8], number: usize) -> Self {
        let all: Vec<_> = segments(file).collect();
        let place = (0..all.len()).filter(|&place| all[place].marker == SOS).nth(number).unwrap();
        let tables = all[..place].iter().rev().take_while(|it| it.marker == 0xC4).count();
        let start = file[..file.len() - EOI.len()].to_vec();
        let end = all.get(place + 1).map_or(start.len(), |next| next.offset);
        Self { start, scan: file[all[place - tables].offset..end].to_vec() }
    }

    /// Cuts the scan off after its header.
    pub fn without_data(mut self) -> Self {
        let header = self.scan.windows(2).position(|pair| pair == [0xFF, SOS]).unwrap();
        self.scan.truncate(header + 2 + usize::from(self.scan[header + 3]));
        self
    }

    /// Says that the scan has a restart marker after every `mcus`, and gives it `markers` of them.
    fn restarting(mut self, mcus: u16, markers: u32) -> Self {
        self.start.extend([[0xFF, 0xDD], [0, 4], mcus.to_be_bytes()].as_flattened());
        self.scan.extend((0..markers).flat_map(|index| [0xFF, 0xD0 + (index % 8) as u8]));
        self
    }

    /// Makes the scan refine only these coefficients.
    fn in_band(mut self, start: u8, end: u8) -> Self {
        let header = self.scan.windows(2).position(|pair| pair == [0xFF, SOS]).unwrap();
        self.scan[header + 7..][..2].copy_from_slice(&[start, end]);
        self
    }

    pub fn file(&self, repeats: usize) -> Vec<u8> {
        [&self.start, &self.scan.repeat(repeats), &EOI[..]].concat()
    }
}

/// A grey picture with a slope across every block whose number is a multiple of `spacing`.
pub fn progressive(side: u32, spacing: Option<u32>, arithmetic: bool) -> Vec<u8> {
    let sample = |index: u32| {
        let block = index / side / 8 * (side / 8) + index % side / 8;
        let slope = [158, 153, 145, 134, 122, 111, 103, 98][index as usize % 8];
        if spacing.is_some_and(|spacing| block.is_multiple_of(spacing)) { slope } else { 128 }
    };
    let mut options = EncodeOptions::default();
    (options.process, options.arithmetic) = (Process::Progressive, arithmetic);
    let pixels: Vec<u8> = (0..side * side).map(sample).collect();
    options.encode(&pixels, side, side, PixelFormat::Gray).unwrap()
}

/// A frame of two components whose scans have only the first, so that any number may follow.
pub fn of_several_scans(side: u32, process: Process, arithmetic: bool) -> Vec<u8> {
    let mut options = EncodeOptions::default();
    (options.process, options.arithmetic, options.optimize) = (process, arithmetic, !arithmetic);
    let pixels = vec![90; (side * side) as usize];
    let mut file = options.encode(&pixels, side, side, PixelFormat::Gray).unwrap();
    let frame = segments(&file).find(|segment| segment.frame().is_some()).unwrap().offset;
    (file[frame + 3], file[frame + 9]) = (14, 2);
    file.splice(frame + 13..frame + 13, [2, 0x11, 0]);
    file
}

/// Each with its name, for a picture of `side` pixels each way, which is a multiple of 8.
pub fn recipes(side: u32) -> Vec<(&'static str, Recipe)> {
    let [flat, flat_arithmetic] = [false, true].map(|it| progressive(side, None, it));
    let [sparse, sparse_arithmetic] = [false, true].map(|it| progressive(side, Some(1000), it));
    let [sequential, sequential_arithmetic] =
        [false, true].map(|it| of_several_scans(side, Process::Sequential, it));
    let lossless = of_several_scans(side, Process::Lossless, false);
    let repeat = Recipe::repeating;
    let outside = Recipe {
        start: repeat(&progressive(side, Some(1), false), LAST).start,
        scan: repeat(&flat, LAST).in_band(10, 63).scan,
    };
    vec![
        ("refinement, flat", repeat(&flat, LAST)),
        ("refinement, coefficients outside the band", outside),
        ("refinement, coefficients in a few blocks", repeat(&sparse, LAST)),
        ("first AC, flat", repeat(&flat, FIRST_AC)),
        ("DC, no data", repeat(&flat, FIRST_DC).without_data()),
        ("sequential, no data", repeat(&sequential, 0).without_data()),
        ("sequential, no restart markers", repeat(&sequential, 0).without_data().restarting(1, 0)),
        ("lossless, no data", repeat(&lossless, 0).without_data()),
        ("arithmetic refinement, flat", repeat(&flat_arithmetic, LAST)),
        ("arithmetic refinement, coefficients in a few blocks", repeat(&sparse_arithmetic, LAST)),
        ("arithmetic first AC, flat", repeat(&flat_arithmetic, FIRST_AC)),
        ("arithmetic DC, flat", repeat(&flat_arithmetic, FIRST_DC)),
        ("arithmetic sequential, flat", repeat(&sequential_arithmetic, 0)),
        ("arithmetic DC refinement, no data", repeat(&flat_arithmetic, REFINED_DC).without_data()),
        ("arithmetic first AC, no data", repeat(&flat_arithmetic, FIRST_AC).without_data()),
        ("arithmetic refinement, no data", repeat(&flat_arithmetic, LAST).without_data()),
        (
            "lossless, restart markers and no data",
            repeat(&lossless, 0).without_data().restarting(side as u16, side - 1),
        ),
    ]
}
