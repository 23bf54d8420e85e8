//! Choosing a design by trying it on a sample of the picture.

use super::bits::Symbols;
use super::design::{Design, Strip};
use super::masking::Masking;
use super::math::{clamp, combine, exp2, log2, round, total};
use super::model::{Judge, Model, coarseness};
use super::picture::{FULL, Factors, Picture};
use super::sample::{Exact, Sample};
use super::steps::scale_for_look;
use super::trellis::{Dc, MOST_CHAINED, Quantizer};
use crate::buffer::{self, OutOfMemory};
use crate::dsp::{Block, ZIGZAG};

const HALVED: Factors = [2, 2];

/// The least and the most that a file may have of the usual one's bits. A picture that the model
/// would take below the first is unlike those that it was fitted to, such as grain or a gradient.
const SHARES_OF_USUAL: [f32; 2] = [0.7, 0.93];

/// A design, and what it makes of the sample.
pub(crate) struct Trial<'a> {
    pub(crate) design: Design<'a>,
    /// For each component.
    pub(crate) blocks: Vec<Vec<Block>>,
    /// The picture's blocks for each of these.
    pub(crate) share: f32,
    /// If the sampling was open: in bits, the cost of full chrominance, the cost of halved
    /// chrominance, and the detail that halving loses.
    pub(crate) samplings: [f32; 3],
    /// The logarithm of the blocks' bits.
    size: f32,
}

/// Teaches `quantizer` the codes of `blocks`, and gives their bits.
fn learn(quantizer: &mut Quantizer, blocks: &[Block]) -> f32 {
    let (dc, ac) = (Symbols::of_dc(blocks), Symbols::of_ac(blocks, [1, 63, 0], false, true));
    quantizer.learn(&dc, &ac);
    dc.bits() + ac.bits()
}

/// A quantiser for one component, and the bits and loss of its sample.
fn try_out(
    judge: &Judge,
    sample: &[Exact],
    kind: (usize, Factors),
    scale: f32,
) -> Result<(Quantizer, f32), OutOfMemory> {
    let mut quantizer = Quantizer::new(judge, sample, kind, scale);
    let (mut blocks, mut previous, mut loss) = (buffer::zeroed::<Block>(sample.len())?, 0, 0.0);
    for (sample, blocks) in sample.chunks(MOST_CHAINED).zip(blocks.chunks_mut(MOST_CHAINED)) {
        let mut wanted = [Dc::default(); MOST_CHAINED];
        for ((exact, block), wanted) in sample.iter().zip(&mut *blocks).zip(&mut wanted) {
            let (dc, own) = quantizer.quantize_ac(exact, block);
            (*wanted, loss) = (dc, loss + own);
        }
        let levels = quantizer.quantize_dc(&wanted[..sample.len()], previous);
        for ((block, dc), level) in blocks.iter_mut().zip(wanted).zip(levels) {
            (block[0], previous, loss) = (level, level, loss + dc.loss(level));
        }
    }
    let bits = learn(&mut quantizer, &blocks);
    Ok((quantizer, bits + loss))
}

/// The loss in the upper half of the frequencies, which halved chrominance cannot hold.
fn fine_detail(judge: &Judge, sample: &[Exact]) -> f32 {
    let shapes = judge.shapes(FULL);
    let losses = sample.iter().map(|Exact { coefficients, amounts }| {
        let weights = combine(amounts, &shapes);
        total(|index| match index % 8 < 4 && index / 8 < 4 {
            true => 0.0,
            false => weights[index] * coefficients[index] * coefficients[index],
        })
    });
    losses.sum()
}

/// The bits of `sample` when it is simply rounded to `steps`, in one scan.
fn usual_bits(sample: &[Exact], steps: &[u16; 64]) -> Result<f32, OutOfMemory> {
    /// What the standard codes cost beyond the best ones, at least, in a block that is empty.
    const OVERHEAD: f32 = 2.0;
    let reciprocals = steps.map(|step| 1.0 / f32::from(step));
    let mut blocks = buffer::zeroed::<Block>(sample.len())?;
    for (block, exact) in blocks.iter_mut().zip(sample) {
        for (level, index) in block.iter_mut().zip(ZIGZAG.map(usize::from)) {
            *level = round(exact.coefficients[index] * reciprocals[index]) as i16;
        }
    }
    let (dc, ac) = (Symbols::of_dc(&blocks), Symbols::of_ac(&blocks, [1, 63, 0], false, false));
    Ok(dc.bits() + ac.bits() + OVERHEAD * blocks.len() as f32)
}

impl<'a> Trial<'a> {
    /// With weights of `scale` times the judge's. It takes the better of two `samplings`.
    fn at(
        (picture, masking): (&'a Picture, &'a Masking),
        judge: Judge<'a>,
        sample: &Sample,
        samplings: &[(Factors, &[Vec<Exact>; 2])],
        scale: f32,
    ) -> Result<Self, OutOfMemory> {
        let (mut quantizers, mut costs) = (Vec::new(), [0.0; 3]);
        buffer::push(&mut quantizers, try_out(&judge, &sample.luma, (0, FULL), scale)?.0)?;
        for (&(factors, lists), cost) in samplings.iter().zip(&mut costs) {
            for (component, list) in (1..).zip(lists) {
                let (quantizer, own) = try_out(&judge, list, (component, factors), scale)?;
                *cost += own;
                buffer::push(&mut quantizers, quantizer)?;
            }
        }
        let mut factors = samplings.first().map_or(FULL, |it| it.0);
        if let [(_, full), _] = samplings {
            costs[2] = scale * full.iter().map(|list| fine_detail(&judge, list)).sum::<f32>();
            let halves = judge.model.halves(costs);
            factors = if halves { HALVED } else { FULL };
            quantizers.drain(if halves { 1..3 } else { 3..5 });
        }
        // Only whole tiles show what it costs the luminance to make up for the chrominance.
        let mut design = Design { picture, masking, judge, factors, quantizers };
        let (mut strip, mut blocks, mut bits) = (Strip::default(), Vec::new(), 1.0);
        design.quantize_tiles(sample.places.iter().copied(), &mut strip)?;
        for (quantizer, [mut upper, lower]) in design.quantizers.iter_mut().zip(strip.lines) {
            buffer::extend(&mut upper, &lower)?;
            bits += learn(quantizer, &upper);
            buffer::push(&mut blocks, upper)?;
        }
        Ok(Self { design, blocks, share: sample.share, samplings: costs, size: log2(bits) })
    }

    /// For the look that libjpeg gives with the `usual` steps for the luminance and the chrominance,
    /// or the nearest look that is within [`SHARES_OF_USUAL`]. Without `factors` it chooses them, and
    /// the usual file has 4:2:0.
    pub(crate) fn new(
        source @ (picture, masking): (&'a Picture, &'a Masking),
        model: &'a Model,
        usual: [&[u16; 64]; 2],
        factors: Option<Factors>,
    ) -> Result<Self, OutOfMemory> {
        const MOST_RETRIES: usize = 5;
        /// In logarithms to base 2, as are all sizes and shifts here: about one percent.
        const TOLERANCE: f32 = 0.015;
        let judge = Judge::new(model, coarseness(usual[0]), masking.mean_exposure);
        let samplings = match &factors {
            _ if picture.components() == 1 => &[],
            Some(factors) => std::slice::from_ref(factors),
            None => &[FULL, HALVED],
        };
        let sample = Sample::new(picture, masking, &judge, samplings)?;
        let scale = scale_for_look(&judge, &sample.luma, &usual[0].map(f32::from));
        let both = [0, 1].map(|at| (*samplings.get(at).unwrap_or(&FULL), &sample.chroma[at]));
        let mut samplings = &both[..samplings.len()];
        let mut bits = usual_bits(&sample.luma, usual[0])?;
        for list in samplings.last().into_iter().flat_map(|it| it.1) {
            bits += usual_bits(list, usual[1])?;
        }
        let mut trial = Self::at(source, judge, &sample, samplings, scale)?;
        let (first_size, costs) = (trial.size, trial.samplings);
        let [least, most] = SHARES_OF_USUAL.map(|share| log2(share * bits));
        let aim = clamp(first_size, least, most);
        // The secant method, from the slope that photographs have.
        let (mut shift, mut slope) = (0.0, 0.25);
        for _ in 0..MOST_RETRIES {
            let (size, factors) = (trial.size, trial.design.factors);
            let next = shift + clamp((aim - size) / slope, -3.0, 3.0);
            let next =
                if aim > first_size { clamp(next, 0.0, 8.0) } else { clamp(next, -8.0, 0.0) };
            if (aim - size).abs() < TOLERANCE || next == shift {
                break;
            }
            drop(trial);
            trial = Self::at(source, judge, &sample, samplings, scale * exp2(next))?;
            if trial.design.factors == factors {
                slope = clamp((trial.size - size) / (next - shift), 0.05, 1.0);
            } else if samplings.len() > 1 {
                // The size jumps with the sampling, and the aim may lie within the jump.
                samplings = &samplings[1..];
            }
            shift = next;
        }
        Ok(Self { samplings: costs, ..trial })
    }
}

impl Model {
    /// Whether to halve the chrominance, given [`Trial::samplings`].
    pub(crate) fn halves(&self, [full, halved, lost]: [f32; 3]) -> bool {
        lost * exp2(self.sampling[0]) + halved * exp2(self.sampling[1]) <= full
    }
}
