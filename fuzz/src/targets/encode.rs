//! Any settings encode or are refused. The file then decodes without a warning: a lossless one to
//! the picture, and any other to the same pixels as with the plainest entropy coding. Threads
//! change no byte.

use tintype::jpeg::{ColorSpace, DecodeOptions, EncodeOptions, Error, HuffmanTable};
use tintype::jpeg::{PixelFormat, Process};

use super::choices::{Choices, FORMATS, repeated};

pub struct Job {
    options: EncodeOptions,
    size: [u32; 2],
    format: PixelFormat,
    pixels: Vec<u8>,
}

/// A table of `symbols`, some with codes of `short` bits and the others with long ones.
fn huffman_table(symbols: &[u8], short: u8) -> Option<HuffmanTable> {
    let (mut counts, length) = ([0; 16], usize::from(short % 8));
    counts[length] = (1 << length).min(symbols.len() - 1) as u8;
    counts[usize::from(9 + short / 8 % 7)] = (symbols.len() - usize::from(counts[length])) as u8;
    HuffmanTable::new(counts, symbols).ok()
}

impl Job {
    pub fn new(choices: &mut Choices, pattern: &[u8]) -> Self {
        use ColorSpace::*;
        let mut options = EncodeOptions::default();
        let (size, format) = (choices.size(3000), choices.pick(&FORMATS));
        let [optimize, arithmetic, own_steps, own_codes, own_sampling, compact, ..] =
            choices.flags();
        options.compact = compact;
        (options.optimize, options.arithmetic) = (optimize, arithmetic);
        options.process =
            choices.pick(&[Process::Sequential, Process::Progressive, Process::Lossless]);
        options.precision = choices.maybe(&[12, 12, 12, 16, 1, 2, 7, 9, 13, 17]).unwrap_or(8);
        options.restart_interval = choices.byte().saturating_sub(127).into();
        options.quality = 101 - choices.byte().wrapping_add(26) % 102;
        options.predictor = 1 + choices.byte() % 8;
        options.color_space = choices.maybe(&[Gray, Rgb, YCbCr, Cmyk, Ycck, Unknown]);
        if own_sampling {
            options.sampling = [[0; 2]; 4].map(|pair| pair.map(|_| 1 + choices.byte() % 5));
        }
        if own_steps {
            let (scale, steps) = (choices.pick(&[1, 2, 128]), repeated(pattern, 64));
            options.quant_tables[0] = Some(std::array::from_fn(|at| 1 + scale * steps[at] as u16));
        }
        if own_codes {
            options.dc_tables[0] = huffman_table(&Vec::from_iter(0..16), choices.byte());
            options.ac_tables[0] = huffman_table(&Vec::from_iter(0..255), choices.byte());
        }
        let channels = match (format, options.color_space) {
            (PixelFormat::Gray, _) | (PixelFormat::Unconverted, Some(Gray)) => 1,
            (PixelFormat::Rgb | PixelFormat::Bgr, _) => 3,
            (PixelFormat::Unconverted, Some(Rgb | YCbCr)) => 3,
            _ => 4,
        };
        let bytes = size[0] * size[1] * channels * u32::from(options.precision.div_ceil(8));
        Self { options, size, format, pixels: repeated(pattern, bytes as usize) }
    }

    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        self.options.encode(&self.pixels, self.size[0], self.size[1], self.format)
    }

    /// Clears the bits of each sample that the precision lacks.
    fn fit_samples(&mut self) {
        let mask = ((1_u32 << self.options.precision) - 1) as u16;
        if self.options.precision <= 8 {
            return self.pixels.iter_mut().for_each(|sample| *sample &= mask as u8);
        }
        for sample in self.pixels.as_chunks_mut().0 {
            *sample = (u16::from_ne_bytes(*sample) & mask).to_ne_bytes();
        }
    }

    fn decode(&self, file: &[u8], format: PixelFormat) -> Vec<u8> {
        let mut options = DecodeOptions::default();
        options.format = Some(format);
        let image = options.decode(file).unwrap();
        assert_eq!(image.warnings, []);
        assert_eq!([image.info.width, image.info.height], self.size);
        image.pixels
    }
}

pub fn run(input: &[u8]) {
    let (mut choices, pattern) = Choices::split(input);
    let mut job = Job::new(&mut choices, pattern);
    if job.options.precision != 8 {
        // Samples beyond the precision may give any file or error, but no panic.
        drop(job.encode());
        job.fit_samples();
    }
    let Ok(file) = job.encode() else { return };
    job.options.limits.max_threads = 2 + u32::from(choices.byte() % 3);
    assert!(job.encode().unwrap() == file, "threads write another file");
    job.options.limits.max_threads = 1;
    let pixels = job.decode(&file, PixelFormat::Unconverted);
    if job.options.process != Process::Lossless {
        // Own Huffman tables keep a file from being compact, so dropping them would change it.
        if job.options.compact
            && job.options.dc_tables[0].is_some() | job.options.ac_tables[0].is_some()
        {
            return;
        }
        let plain = &mut job.options;
        (plain.process, plain.arithmetic, plain.restart_interval) = (Process::Sequential, false, 0);
        (plain.optimize, plain.dc_tables, plain.ac_tables) = (false, [None, None], [None, None]);
        match job.encode() {
            // A progressive grey scan has no MCUs, so it takes sampling factors that this cannot.
            Err(Error::McuSize(_)) => {}
            plain => assert!(job.decode(&plain.unwrap(), PixelFormat::Unconverted) == pixels),
        }
    } else if pixels.len() == job.pixels.len() {
        assert!(job.decode(&file, job.format) == job.pixels, "a lossless file lost something");
    }
}
