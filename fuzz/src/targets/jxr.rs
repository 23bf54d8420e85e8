//! Any bytes decode as JPEG XR or fail cleanly. Whatever the encoder writes decodes, a region of it
//! to that part of the whole, and a lossless file to the picture. Threads change nothing.

use tintype::jxr::{self, Alpha, Chroma, Color, Decoder, EncodeOptions, Error};
use tintype::jxr::{PixelFormat, Region, Sample};

use super::choices::{Choices, repeated, small_limits};

/// Selects a part of what the decoder has selected.
fn narrow(decoder: &mut Decoder, choices: &mut Choices) -> Result<(), Error> {
    let whole = decoder.region();
    let [(x, width), (y, height)] = [whole.width, whole.height].map(|side| {
        let start = u32::from(choices.byte()) % side;
        (start, 1 + u32::from(choices.byte()) % (side - start))
    });
    decoder.set_region(Region { x, y, width, height })
}

pub fn decode(choices: &mut Choices, file: &[u8]) -> Result<Vec<u8>, Error> {
    let mut decoder = Decoder::new(file)?;
    decoder.set_limits(small_limits());
    let [in_part, by_rows, second_image, ..] = choices.flags();
    decoder.select_image(second_image.into())?;
    decoder.set_reduction(choices.pick(&[1, 1, 4, 16]))?;
    for metadata in [decoder.icc_profile(), decoder.xmp()].into_iter().flatten() {
        assert!(metadata.len() < file.len());
    }
    drop(decoder.exif());
    if in_part {
        narrow(&mut decoder, choices)?;
    }
    let (pixels, region) = (decoder.decode()?, decoder.region());
    let format = decoder.info().format;
    assert_eq!(pixels.len() as u64, format.image_bytes(region.width, region.height));
    if by_rows {
        let mut rows = vec![0; format.row_bytes(region.width) as usize * region.height as usize];
        let mut limits = small_limits();
        // Threads start only if the limit has room for their buffers.
        (limits.max_threads, limits.max_memory) = (3, 1 << 26);
        decoder.set_limits(limits);
        assert_eq!(decoder.read_rows(&mut rows), Ok(region.height as usize));
        assert!(is_planar(format) || rows == pixels, "rows differ from the whole");
    }
    Ok(pixels)
}

fn is_planar(format: PixelFormat) -> bool {
    matches!(format.color(), Color::CmykDirect | Color::Ycc420 | Color::Ycc422 | Color::Ycc444)
}

pub struct Job<'a> {
    options: EncodeOptions<'a>,
    format: PixelFormat,
    size: [u32; 2],
    pixels: Vec<u8>,
}

impl<'a> Job<'a> {
    pub fn new(choices: &mut Choices, pattern: &'a [u8]) -> Self {
        let (format, size) =
            (choices.pick(&Vec::from_iter(PixelFormat::all())), choices.size(2000));
        let mut options = EncodeOptions::default();
        let [hard, frequency, interleaved, bare, tiled, metadata, ..] = choices.flags();
        (options.hard_tiles, options.frequency_order) = (hard, frequency);
        (options.interleaved_alpha, options.bare) = (interleaved, bare);
        options.tile_size = tiled.then(|| [0; 2].map(|_| choices.pick(&[16, 32, 48])));
        let metadata = metadata.then_some(pattern);
        (options.exif, options.xmp, options.icc_profile) = (metadata, metadata, metadata);
        [options.quality, options.alpha_quality] =
            [0; 2].map(|_| 100_u8.saturating_sub(choices.byte().saturating_sub(127)));
        options.chroma =
            choices.maybe(&[Chroma::Half, Chroma::Quarter, Chroma::None]).unwrap_or(Chroma::Full);
        options.overlap = choices.maybe(&[0, 1, 2, 3]);
        let pixels = repeated(pattern, format.image_bytes(size[0], size[1]) as usize);
        Self { options, format, size, pixels }
    }

    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        jxr::encode(&self.pixels, self.format, self.size[0], self.size[1], &self.options)
    }

    /// Whether the options lose nothing, and the format has no padding or second spellings.
    fn is_exact(&self) -> bool {
        let Self { options, format, .. } = self;
        let bytes = match format.sample() {
            Sample::U8 => 1,
            Sample::U16 | Sample::Fixed16 => 2,
            _ => return false,
        };
        (options.quality, options.alpha_quality, options.chroma) == (100, 100, Chroma::Full)
            && !options.bare
            && format.color() != Color::Rgbe
            && (format.color(), format.channels(), format.alpha()) != (Color::Rgb, 4, Alpha::None)
            && format.row_bytes(2) == 2 * bytes * format.channels() as u64
    }
}

fn round_trip(choices: &mut Choices, pattern: &[u8]) {
    let mut job = Job::new(choices, pattern);
    let Ok(file) = job.encode() else { return };
    let mut decoder = Decoder::new(&file).unwrap();
    if let Some(threads) = choices.maybe(&[2, 3]) {
        job.options.limits.max_threads = threads;
        assert!(job.encode().unwrap() == file, "threads write another file");
        decoder.set_limits(job.options.limits);
    }
    let (pixels, format) = (decoder.decode().unwrap(), decoder.info().format);
    assert_eq!([decoder.info().width, decoder.info().height], job.size);
    assert!(!job.is_exact() || pixels == job.pixels, "lossless {format} lost something");

    if !is_planar(format) && format.row_bytes(2) > 1 {
        narrow(&mut decoder, choices).unwrap();
        let Region { x, y, width, height } = decoder.region();
        let [start, length, stride] =
            [x, width, job.size[0]].map(|it| format.row_bytes(it) as usize);
        let rows = pixels.chunks(stride).skip(y as usize).take(height as usize);
        let part = rows.map(|row| &row[start..][..length]).collect::<Vec<_>>().concat();
        assert!(decoder.decode().unwrap() == part, "a region differs from the whole");
    }
}

pub fn run(input: &[u8]) {
    let (mut choices, data) = Choices::split(input);
    if jxr::has_signature(data) {
        drop(decode(&mut choices, data));
    } else {
        round_trip(&mut choices, data);
    }
}
