//! The digests are of libjpeg-turbo 3.2.0's palettes and indices. It was given each pixel as a flat
//! block at quality 100 with no colour transform, which decodes exactly at a scale of 1/8.

use super::*;

const WIDTH: usize = 67;
const HEIGHT: usize = 45;

/// Noisy ramps that reach both ends of the range.
fn sample(x: usize, y: usize, c: usize, bits: u8) -> u16 {
    let noise = (((y * WIDTH + x) * 4 + c) as u32).wrapping_mul(2_654_435_761) >> 23;
    let (x, y) = (x as i32, y as i32);
    let ramp = [x * 70, y * 100, (x + y) * 40, 4400 - x * y * 2][c];
    (ramp + noise as i32 - 400).clamp(0, 4095) as u16 >> (12 - bits)
}

fn row<T: Pod>(y: usize, components: usize, bits: u8) -> Vec<T> {
    let samples = 0..WIDTH * components;
    samples.map(|i| narrow(sample(i / components, y, i % components, bits))).collect()
}

fn indices<T: Pod + Into<u16>>(
    components: usize,
    bits: u8,
    mut map_row: impl FnMut(&[T], &mut [T]),
) -> Vec<u16> {
    let mut all = vec![T::zeroed(); WIDTH * HEIGHT];
    for (y, indices) in all.chunks_mut(WIDTH).enumerate() {
        map_row(&row(y, components, bits), indices);
    }
    all.into_iter().map(Into::into).collect()
}

/// One digest over every dither and a ladder of palette sizes, from `fewest` to the most.
fn sweep(bits: u8, fewest: i32, quantize: impl Fn(i32, Dither) -> Vec<u16>) -> u64 {
    let most = 1 << bits;
    let next = |&count: &i32| (count < most).then(|| (count + 1 + count / 4).min(most));
    let mut digest = 0_u64;
    for count in std::iter::successors(Some(fewest), next) {
        for dither in [Dither::None, Dither::Ordered, Dither::FloydSteinberg] {
            let fnv = quantize(count, dither).iter().fold(0xcbf29ce484222325, |hash, &value| {
                (hash ^ u64::from(value)).wrapping_mul(0x100000001b3)
            });
            digest = digest.wrapping_mul(31).wrapping_add(fnv);
        }
    }
    digest
}

fn palette_and_indices(mut quantizer: AdaptiveQuantizer, bits: u8, dither: Dither) -> Vec<u16> {
    quantizer.start_pass(dither, WIDTH).unwrap();
    let indices = match bits {
        8 => indices::<u8>(3, bits, |pixels, out| quantizer.map_row(pixels, out)),
        _ => indices::<u16>(3, bits, |pixels, out| quantizer.map_row(pixels, out)),
    };
    [quantizer.palette().as_flattened(), &indices].concat()
}

#[test]
fn uniform_palettes_equal_libjpeg_turbos() {
    for (bits, components, favor_green, expected) in [
        (8, 1, false, 0x747fa32ecd5c7858),
        (8, 2, false, 0x05d1b4e82f4e760f),
        (8, 3, true, 0xe9bd80fd7e0bcc5a),
        (8, 3, false, 0xc89f49f05e9d4c3d),
        (8, 4, false, 0x47b102ec55d11b41),
        (12, 1, false, 0x4d1bce04dc879bcb),
        (12, 2, false, 0xac5ccdd40e7a0385),
        (12, 3, true, 0xa98b5afb4c2621fb),
        (12, 3, false, 0xc2af62fca37d1ea2),
        (12, 4, false, 0x7719c01c26c2adf8),
    ] {
        let digest = sweep(bits, 1 << components, |count, dither| {
            let mut grid = UniformQuantizer::new(bits, components, count, favor_green).unwrap();
            grid.start_pass(dither, WIDTH).unwrap();
            let indices = match bits {
                8 => indices::<u8>(components, bits, |pixels, out| grid.map_row(pixels, out)),
                _ => indices::<u16>(components, bits, |pixels, out| grid.map_row(pixels, out)),
            };
            let palette = grid.palette().iter().flat_map(|color| &color[..components]);
            palette.copied().chain(indices).collect()
        });
        assert_eq!(digest, expected, "{components} components of {bits} bits");
    }
}

#[test]
fn selected_palettes_equal_libjpeg_turbos() {
    for (bits, order, expected) in [
        (8, ChannelOrder::Rgb, 0x92f717900fa1f5e3),
        (8, ChannelOrder::Bgr, 0xa668dcb319500d27),
        (12, ChannelOrder::Rgb, 0xb236259cf5689bf2),
        (12, ChannelOrder::Bgr, 0x06cb55e78ec13cec),
    ] {
        let digest = sweep(bits, 8, |count, dither| {
            let mut quantizer = AdaptiveQuantizer::new(bits, order).unwrap();
            quantizer.start_histogram();
            (0..HEIGHT).for_each(|y| quantizer.count_row(&row::<u16>(y, 3, bits)));
            quantizer.select_palette(count).unwrap();
            palette_and_indices(quantizer, bits, dither)
        });
        assert_eq!(digest, expected, "{order:?} at {bits} bits");
    }
}

#[test]
fn the_callers_palettes_map_as_in_libjpeg_turbo() {
    for (bits, order, expected) in [
        (8, ChannelOrder::Rgb, 0x70f6251d173092d9),
        (8, ChannelOrder::Bgr, 0xa3e1c38a71c7e14a),
        (12, ChannelOrder::Rgb, 0xd33e0260dbfd4181),
        (12, ChannelOrder::Bgr, 0x534ed816b69e4119),
    ] {
        let digest = sweep(bits, 1, |count, dither| {
            let mut quantizer = AdaptiveQuantizer::new(bits, order).unwrap();
            let color = |i| [0, 1, 2].map(|c| sample(i * 7 % WIDTH, i * 11 % HEIGHT, c, bits));
            quantizer.set_palette(count, color).unwrap();
            palette_and_indices(quantizer, bits, dither)
        });
        assert_eq!(digest, expected, "{order:?} at {bits} bits");
    }
}

#[test]
fn green_gets_the_spare_level_in_rgb() {
    assert_eq!(UniformQuantizer::new(8, 3, 256, true).unwrap().levels(), [6, 7, 6]);
    assert_eq!(UniformQuantizer::new(8, 3, 256, false).unwrap().levels(), [7, 6, 6]);
}

#[test]
fn refusals_carry_the_limit() {
    use PaletteError::*;
    let uniform = |components, count| UniformQuantizer::new(8, components, count, false).err();
    assert_eq!(uniform(5, 256), Some(TooManyComponents { maximum: 4 }));
    assert_eq!(uniform(3, 257), Some(TooManyColors { maximum: 256 }));
    assert_eq!(uniform(4, 15), Some(TooFewColors { minimum: 16 }));
    assert_eq!(uniform(1, -1), Some(TooFewColors { minimum: 2 }));

    let mut adaptive = AdaptiveQuantizer::new(12, ChannelOrder::Rgb).unwrap();
    assert_eq!(adaptive.select_palette(7), Err(TooFewColors { minimum: 8 }));
    assert_eq!(adaptive.select_palette(4097), Err(TooManyColors { maximum: 4096 }));
    assert_eq!(adaptive.set_palette(0, |_| [0; 3]), Err(TooFewColors { minimum: 1 }));
    assert_eq!(adaptive.start_pass(Dither::None, 1), Err(TooFewColors { minimum: 1 }));
}

#[test]
fn the_inverse_map_outlives_a_palette_until_it_is_discarded() {
    let mut quantizer = AdaptiveQuantizer::new(8, ChannelOrder::Rgb).unwrap();
    let index_of_white = |quantizer: &mut AdaptiveQuantizer| {
        let mut index = [9_u8];
        quantizer.start_pass(Dither::FloydSteinberg, 1).unwrap();
        quantizer.map_row(&[255; 3], &mut index);
        index[0]
    };
    quantizer.set_palette(2, |i| [255 * i as u16; 3]).unwrap();
    assert_eq!(index_of_white(&mut quantizer), 1);
    quantizer.set_palette(1, |_| [255; 3]).unwrap();
    assert_eq!(index_of_white(&mut quantizer), 1);
    quantizer.discard_inverse_map();
    assert_eq!(index_of_white(&mut quantizer), 0);
}

#[test]
fn samples_out_of_range_count_as_the_maximum() {
    for dither in [Dither::None, Dither::Ordered, Dither::FloydSteinberg] {
        let mut indices = [0_u16; 2];
        let mut uniform = UniformQuantizer::new(12, 3, 8, true).unwrap();
        uniform.start_pass(dither, 2).unwrap();
        uniform.map_row(&[u16::MAX; 6], &mut indices);
        assert_eq!(indices, [7, 7]);

        let mut adaptive = AdaptiveQuantizer::new(12, ChannelOrder::Rgb).unwrap();
        adaptive.set_palette(2, |i| [u16::MAX * i as u16; 3]).unwrap();
        adaptive.start_pass(dither, 2).unwrap();
        adaptive.map_row(&[u16::MAX; 6], &mut indices);
        assert_eq!(indices, [1, 1]);
    }
}

#[test]
fn an_empty_histogram_gives_one_colour() {
    let mut quantizer = AdaptiveQuantizer::new(8, ChannelOrder::Rgb).unwrap();
    quantizer.start_histogram();
    quantizer.select_palette(256).unwrap();
    assert_eq!(quantizer.palette(), [[0; 3]]);
}
