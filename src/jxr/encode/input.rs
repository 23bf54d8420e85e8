//! From pixels to rows of components (D.2, D.3).

use crate::jxr::color::Channels;
use crate::jxr::error::Result;
use crate::jxr::format::{Color, PixelFormat};
use crate::jxr::header::{Header, PlaneHeader};
use crate::jxr::lanes::vectorized;
use crate::jxr::layout::{HIGHPASS, MACROBLOCK};
use crate::jxr::packing::{self, Packing};
use crate::jxr::quantizer;
use crate::jxr::samples::{self, Mapping};

/// The rows of the filter that halves chroma.
const TAPS: usize = 5;

/// The caller's image.
#[derive(Clone, Copy)]
pub(super) struct Picture<'a> {
    pub(super) pixels: &'a [u8],
    pub(super) format: PixelFormat,
    pub(super) size: [u32; 2],
}

/// Which channels of a picture a codestream holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// The colours, and alpha if the codestream has a plane for it.
    Primary,
    Alpha,
}

/// Makes the rows of a codestream's components in order, extended to whole macroblocks.
pub(super) struct Input<'a> {
    picture: Picture<'a>,
    header: &'a Header,
    part: Part,
    channels: Channels,
    /// For U and then for V, the last rows at half the width, and a row for the result.
    chroma: Channels,
}

impl<'a> Input<'a> {
    pub(super) fn new(picture: Picture<'a>, header: &'a Header, part: Part) -> Result<Self> {
        let width = header.macroblocks()[0] * MACROBLOCK;
        let chroma_rows = if header.planes[0].layout.is_subsampled() { 2 * (TAPS + 1) } else { 0 };
        let channels = Channels::new(picture.format.channels(), width)?;
        Ok(Self { picture, header, part, channels, chroma: Channels::new(chroma_rows, width / 2)? })
    }

    /// Takes row `y`, and passes each row of a component that this completes to `push`.
    pub(super) fn next_row(&mut self, y: usize, mut push: impl FnMut(usize, &[i32])) {
        let (header, format) = (self.header, self.picture.format);
        self.unpack(y.min(self.picture.size[1] as usize - 1));
        let primary = &header.planes[0];
        let alpha_plane =
            if self.part == Part::Alpha { Some(primary) } else { header.planes.get(1) };
        if let Some(plane) = alpha_plane {
            let channel = format.channels() - 1;
            self.map(channel, Mapping::new(Color::Gray, header.sample, plane, 0), plane);
            push(header.components() - 1, self.channels.row(channel));
        }
        if self.part == Part::Alpha {
            return;
        }

        if header.color == Color::Rgbe {
            let [red, green, blue, exponents] = self.channels.first_mut();
            for row in [red, green, blue] {
                for (value, &exponent) in row.iter_mut().zip(&exponents[..header.size[0] as usize])
                {
                    *value = samples::own_exponent(*value, exponent);
                }
            }
        }
        for channel in 0..header.color.components() {
            self.map(channel, Mapping::new(header.color, header.sample, primary, channel), primary);
        }
        self.channels.convert_from(header.color);
        for component in 0..primary.layout.components() {
            let (given, wanted) =
                (header.color.halved(component), primary.layout.shape(component).halved());
            if given != wanted {
                self.downsample(component, y, wanted[1], &mut push);
            } else if !given[1] || y.is_multiple_of(2) {
                push(component, self.channels.row(component));
            }
        }
    }

    fn unpack(&mut self, y: usize) {
        let Picture { pixels, format, size } = self.picture;
        for (plane, (span, _)) in format.plane_rows(size, y).enumerate() {
            if format.is_planar() {
                let bytes = format.word_bits() / 8;
                packing::read_samples(&pixels[span], self.channels.row_mut(plane), bytes, bytes);
            } else {
                let packing =
                    Packing { format, width: size[0] as usize, reversed: format.is_bgr() };
                packing.unpack(&pixels[span], &mut self.channels);
            }
        }
    }

    /// Turns a channel's samples into integers, and repeats the last to the end of the row.
    fn map(&mut self, channel: usize, mapping: Mapping, plane: &PlaneHeader) {
        let halved = self.picture.format.color().halved(channel)[0];
        let width = self.picture.size[0] as usize >> u32::from(halved);
        let (samples, margin) = self.channels.row_mut(channel).split_at_mut(width);
        vectorized!(_simd => mapping.to_integers(samples));
        if let Some(most) = ceiling(mapping, plane) {
            vectorized!(_simd => samples.iter_mut().for_each(|value| *value = (*value).clamp(-most, most)));
        }
        margin.fill(samples[width - 1]);
    }

    fn downsample(
        &mut self,
        component: usize,
        y: usize,
        vertically: bool,
        push: &mut impl FnMut(usize, &[i32]),
    ) {
        let [width, height] = self.header.macroblocks().map(|count| count * MACROBLOCK);
        let first_row = (component - 1) * (TAPS + 1);
        let source = self.channels.row(component)[..width].as_chunks::<2>().0;
        let target = &mut self.chroma.row_mut(first_row + y % TAPS)[..source.len()];
        vectorized!(_simd => {
            let threes = source.iter().zip(&source[1..]).zip(&source[2..]);
            for (sample, ((&[a, b], &[c, d]), &[e, _])) in target[1..].iter_mut().zip(threes) {
                *sample = low_pass([a, b, c, d, e]);
            }
        });
        let flat = source.as_flattened();
        for x in [0, source.len() - 1] {
            target[x] = low_pass(mirrored(2 * x, width).map(|x| flat[x]));
        }
        if !vertically {
            return push(component, self.chroma.row(first_row + y % TAPS));
        }

        // A row is complete two rows after its centre, or at the bottom.
        let center = match y {
            _ if y == height - 1 => y - 1,
            2.. if y.is_multiple_of(2) => y - 2,
            _ => return,
        };
        let (rows, target) = self.chroma.split_at(first_row + TAPS);
        let [a, b, c, d, e] = mirrored(center, height).map(|y| rows(first_row + y % TAPS));
        vectorized!(_simd => for x in 0..target.len() {
            target[x] = low_pass([a[x], b[x], c[x], d[x], e[x]]);
        });
        push(component, target);
    }
}

/// The most that a lossy plane of floats may be given. Loss would carry more past infinity, where
/// Table 192 makes NaN of it, or for 32 bits a value near zero.
fn ceiling(mapping: Mapping, plane: &PlaneHeader) -> Option<i32> {
    /// The greatest error of a sample, in steps of luma's quantiser.
    const STEPS: i32 = 6;
    let parameter = plane.uniform[HIGHPASS].as_ref()?.first().filter(|&&it| it != 0)?;
    let greatest = mapping.greatest_finite()?;
    let room = STEPS.saturating_mul(quantizer::step(*parameter, plane.scaled, HIGHPASS, 0));
    // At the lowest qualities, that much room would darken ordinary highlights.
    Some(greatest - room.min(greatest / 4))
}

/// The places of the taps around `center`, reflected into a line of `length`.
fn mirrored(center: usize, length: usize) -> [usize; TAPS] {
    [0, 1, 2, 3, 4].map(|tap| (length - 1) - (center + tap).abs_diff(2).abs_diff(length - 1))
}

/// The dual of the decoder's linear interpolation, for chroma that lies on the even pixels.
#[inline(always)]
fn low_pass([a, b, c, d, e]: [i32; TAPS]) -> i32 {
    (6 * c + 2 * (b + d) - (a + e) + 4) >> 3
}
