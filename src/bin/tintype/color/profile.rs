//! Checking an ICC profile, and converting colours by it.

use moxcms::{CmsError, ColorProfile, Layout, TransformOptions};

use crate::colorimetry::Curve;
use crate::failure::{Failure, Result};
use crate::job::Job;
use crate::picture::{Alpha, Ink, Model, Picture, Samples, rescale};

/// The pixels that are converted at a time.
const BATCH: usize = 4096;

/// False, with a warning, for a profile whose header names another colour space than `model`.
pub fn profile_fits(icc: &[u8], model: Model, job: &Job) -> bool {
    let (Some(space), Some(b"acsp")) = (icc.get(16..20), icc.get(36..40)) else { return true };
    let (expected, name) = match model {
        Model::Gray => (b"GRAY", "grey"),
        Model::Rgb => (b"RGB ", "RGB"),
        Model::Cmyk(_) => (b"CMYK", "CMYK"),
        Model::Other(_) => return true,
    };
    let fits = space == expected || space == format!("{}CLR", model.channels()).as_bytes();
    if !fits {
        let space = space.trim_ascii().escape_ascii();
        job.warn(format_args!(
            "the ICC profile is dropped: its colour space is {space}, but the picture is {name}"
        ));
    }
    fits
}

/// Uses up the picture's profile, if it has one. Grey stays grey.
pub fn convert_to_srgb(picture: &mut Picture, job: &Job) -> Result<()> {
    let Some(icc) = picture.metadata.icc.take() else { return Ok(()) };
    picture.metadata.colorimetry = None;
    let unusable = |cause| Failure::File(format!("the ICC profile cannot be used: {cause}"));
    let conversion = Conversion::new(&icc, picture.model).map_err(unusable)?;
    picture.make_ink(Ink::Direct, job)?;
    picture.make_alpha_straight(job)?;
    if matches!(picture.samples, Samples::Floats(_)) {
        picture.make_8_or_16_bits(job)?;
    }
    let has_alpha = picture.alpha != Alpha::None;
    match &mut picture.samples {
        Samples::Bytes(bytes) => conversion.apply(bytes, 255, has_alpha, |word| word as u8, job),
        Samples::Words(words, max) => conversion.apply(words, *max, has_alpha, |word| word, job),
        Samples::Floats(_) => Ok(()),
    }?;
    picture.model = Model::of(conversion.colors[1]);
    picture.metadata.is_converted = true;
    Ok(())
}

struct Conversion {
    transform: std::sync::Arc<moxcms::Transform16BitExecutor>,
    /// Before and after.
    colors: [usize; 2],
    /// The light that the source's black gives, which becomes sRGB's black.
    black: f64,
}

impl Conversion {
    fn new(icc: &[u8], model: Model) -> std::result::Result<Self, CmsError> {
        let (layout, colors) = match model {
            Model::Gray => (Layout::Gray, [1, 1]),
            Model::Rgb => (Layout::Rgb, [3, 3]),
            Model::Cmyk(_) => (Layout::Rgba, [4, 3]),
            Model::Other(_) => return Err(CmsError::InvalidLayout),
        };
        let options = TransformOptions {
            prefer_fixed_point: false,
            allow_use_cicp_transfer: false,
            ..TransformOptions::default()
        };
        let (source, srgb) = (ColorProfile::new_from_slice(icc)?, ColorProfile::new_srgb());
        let transform = source.create_transform_16bit(layout, &srgb, Layout::Rgb, options)?;
        // Black point compensation, without which a press's black shows as dark grey.
        let mut darkest = [0; 3];
        if colors[0] == 4 {
            transform.transform(&[u16::MAX; 4], &mut darkest)?;
        }
        let [red, green, blue] = darkest.map(|word| Curve::Srgb.light(f64::from(word) / 65535.0));
        let luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        // ISO 18619 takes no black to be lighter than an L* of 50.
        Ok(Self { transform, colors, black: luminance.min(0.184) })
    }

    /// For each word that the transform gives, the sample up to `max` that it finally becomes.
    fn finishing_table(&self, max: u16) -> Vec<u16> {
        let light = |sample: f64, max: u16| Curve::Srgb.light(sample / f64::from(max));
        let mut sample = 0;
        let nearest = |word: u16| {
            let wanted = (light(word.into(), u16::MAX) - self.black) / (1.0 - self.black);
            while sample < max && light(f64::from(sample) + 0.5, max) < wanted {
                sample += 1;
            }
            sample
        };
        (0..=u16::MAX).map(nearest).collect()
    }

    /// Converts in place, which works because no pixel grows.
    fn apply<T: Copy + Into<u16>>(
        &self,
        samples: &mut Vec<T>,
        max: u16,
        has_alpha: bool,
        store: impl Fn(u16) -> T,
        job: &Job,
    ) -> Result<()> {
        let [from, to] = self.colors.map(|colors| colors + usize::from(has_alpha));
        let (pixels, table) = (samples.len() / from, self.finishing_table(max));
        let (mut before, mut after) = (Vec::new(), Vec::new());
        job.begin("Converting colours", pixels);
        for start in (0..pixels).step_by(BATCH) {
            let batch = start..pixels.min(start + BATCH);
            let stored = samples[batch.start * from..batch.end * from].chunks_exact(from);
            let colors = stored.flat_map(|pixel| &pixel[..self.colors[0]]);
            before.clear();
            before.extend(colors.map(|&sample| rescale(sample.into(), max, u16::MAX)));
            after.resize(3 * batch.len(), 0);
            self.transform.transform(&before, &mut after)?;
            job.advance(batch.len());
            for (pixel, rgb) in batch.zip(after.chunks_exact(3)) {
                let last = samples[(pixel + 1) * from - 1];
                let out = &mut samples[pixel * to..][..to];
                out[to - 1] = last;
                for (out, &word) in out.iter_mut().zip(&rgb[..self.colors[1]]) {
                    *out = store(table[usize::from(word)]);
                }
            }
        }
        samples.truncate(pixels * to);
        Ok(())
    }
}
