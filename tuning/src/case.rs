//! One crop at one quality, and what a model costs on it.

use butteraugli::{ButteraugliParams, ButteraugliReference};
use fast_ssim2::{PixelDescriptor, PixelSlice, Ssimulacra2Reference};

use crate::codec::{Model, Source};
use crate::photos::{HEIGHT, WIDTH};

/// How much SSIMULACRA2 and Butteraugli count. Each catches what the other would let pass.
const SHARES: [f32; 2] = [0.5, 0.5];

pub struct Case {
    pub rgb: Vec<u8>,
    pub source: Source,
    ssimulacra2: Ssimulacra2Reference,
    butteraugli: ButteraugliReference,
    /// The SSIMULACRA2 that it aims at, and libjpeg's scale that gives that.
    score: f32,
    pub scale: f32,
    /// For each metric, how many percent of size a percent of loss is worth.
    slopes: [f32; 2],
}

fn pixels(rgb: &[u8]) -> PixelSlice<'_> {
    PixelSlice::new(rgb, WIDTH as _, HEIGHT as _, 3 * WIDTH, PixelDescriptor::RGB8_SRGB).unwrap()
}

impl Case {
    pub fn new(rgb: Vec<u8>, score: f32) -> Self {
        Self {
            source: Source::new(&rgb),
            ssimulacra2: Ssimulacra2Reference::new(&pixels(&rgb)).unwrap(),
            butteraugli: ButteraugliReference::new(&rgb, WIDTH, HEIGHT, ButteraugliParams::new())
                .unwrap(),
            rgb,
            score,
            scale: ((100.0 - score) / 33.0).powi(2),
            slopes: [1.0; 2],
        }
    }

    /// The logarithms of 100 less SSIMULACRA2, and of Butteraugli's 3-norm.
    pub fn losses(&self, rgb: &[u8]) -> [f32; 2] {
        let ssimulacra2 = self.ssimulacra2.compare(&pixels(rgb)).unwrap();
        [100.0 - ssimulacra2, self.butteraugli.compare(rgb).unwrap().pnorm_3]
            .map(|loss| loss.ln() as f32)
    }

    /// The logarithm of the size, and the losses.
    pub fn measure(&self, model: &Model, scale: f32, factor: usize) -> (f32, [f32; 2]) {
        let coded = self.source.code(model, scale, factor);
        (coded.bits.ln(), self.losses(&coded.rgb))
    }

    /// The sampling that `model` chooses.
    pub fn factor(&self, model: &Model) -> usize {
        1 + usize::from(model.halves(self.source.samplings(model, self.scale)))
    }

    /// Finds the slopes, and moves towards its score.
    pub fn settle(&mut self, model: &Model) {
        const SPREAD: f32 = 1.4;
        let factor = self.factor(model);
        let [fine, coarse] =
            [1.0 / SPREAD, SPREAD].map(|by| self.measure(model, self.scale * by, factor));
        let rises = [0, 1].map(|metric| (coarse.1[metric] - fine.1[metric]).max(0.05));
        self.slopes = rises.map(|rise| ((fine.0 - coarse.0) / rise).clamp(0.5, 3.5));
        let missing = (100.0 - self.score).ln() - (fine.1[0] + coarse.1[0]) / 2.0;
        let moved = self.scale * SPREAD.powf((2.0 * missing / rises[0]).clamp(-2.0, 2.0));
        self.scale = moved.clamp(0.05, 2.0);
    }

    /// For each metric, the size at equal loss: in percent, from an arbitrary origin.
    pub fn sizes(&self, model: &Model, factor: usize) -> [f32; 2] {
        let (size, losses) = self.measure(model, self.scale, factor);
        [0, 1].map(|metric| 100.0 * (size + self.slopes[metric] * losses[metric]))
    }

    /// What the search lowers.
    pub fn cost(&self, model: &Model, factor: usize) -> f32 {
        self.sizes(model, factor).iter().zip(SHARES).map(|(size, share)| size * share).sum()
    }
}
