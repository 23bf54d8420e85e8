//! Tables 1 and 2, co-siting and edges.
//!
//! A colour that the filter downsamples must decode exactly as a grey image does that was
//! downsampled here, and then enlarged here.

use tintype::colorimetry::{Positioning, YCbCr};
use tintype::dct_filter::Upsampling;

use super::*;

/// For each output in a group, the weight of each input.
type Taps = &'static [&'static [f64]];

struct Row {
    most: u32,
    own: u32,
    chop: Taps,
    blend: Taps,
    enlarge_down: Taps,
    enlarge_across: Taps,
}

const A: &[f64] = &[1.0];
const B: &[f64] = &[0.0, 1.0];
const C: &[f64] = &[0.0, 0.0, 1.0];
const D: &[f64] = &[0.0, 0.0, 0.0, 1.0];

#[rustfmt::skip]
const ROWS: [Row; 8] = [
    Row { most: 1, own: 1, chop: &[A], blend: &[A], enlarge_down: &[A], enlarge_across: &[A] },
    Row { most: 3, own: 3, chop: &[A, B, C], blend: &[A, B, C],
          enlarge_down: &[A, B, C], enlarge_across: &[A, B, C] },
    Row { most: 2, own: 1, chop: &[A], blend: &[&[0.5, 0.5]],
          enlarge_down: &[A, A], enlarge_across: &[A, A] },
    Row { most: 3, own: 1, chop: &[B], blend: &[&[0.25, 0.5, 0.25]],
          enlarge_down: &[A, A, A], enlarge_across: &[A, A, A] },
    Row { most: 3, own: 2, chop: &[A, C], blend: &[&[0.75, 0.25], &[0.0, 0.25, 0.75]],
          enlarge_down: &[A, A, B], enlarge_across: &[A, &[0.5, 0.5], B] },
    Row { most: 4, own: 1, chop: &[B], blend: &[&[0.25; 4]],
          enlarge_down: &[A, A, A, A], enlarge_across: &[A, A, A, A] },
    Row { most: 4, own: 2, chop: &[A, C], blend: &[&[0.5, 0.5], &[0.0, 0.0, 0.5, 0.5]],
          enlarge_down: &[A, A, B, B], enlarge_across: &[A, A, B, B] },
    Row { most: 4, own: 3, chop: &[A, B, D], blend: &[A, &[0.0, 0.5, 0.5], D],
          enlarge_down: &[A, B, B, C], enlarge_across: &[A, B, B, C] },
];

struct Plane {
    size: [u32; 2],
    samples: Vec<u8>,
}

impl Plane {
    fn channel(pixels: &[u8], size: [u32; 2], channel: usize) -> Self {
        let colors = pixels.len() / (size[0] * size[1]) as usize;
        Self { size, samples: pixels.iter().skip(channel).step_by(colors).copied().collect() }
    }

    /// `taps(axis, index)` lists the inputs of an output, with their weights. Edges repeat.
    fn filter(&self, size: [u32; 2], taps: impl Fn(usize, u32) -> Vec<(i32, f64)>) -> Self {
        let inside = |axis: usize, at: i32| at.clamp(0, self.size[axis] as i32 - 1) as u32;
        let sample = |index: u32| {
            let mut sum = 0.5;
            for (y, down) in taps(1, index / size[0]) {
                for (x, across) in taps(0, index % size[0]) {
                    let at = inside(1, y) * self.size[0] + inside(0, x);
                    sum += down * across * f64::from(self.samples[at as usize]);
                }
            }
            sum as u8
        };
        Self { size, samples: (0..size[0] * size[1]).map(sample).collect() }
    }

    /// Each axis has its taps, for groups of so many inputs.
    fn by_table(&self, size: [u32; 2], axes: [(Taps, u32); 2]) -> Self {
        self.filter(size, |axis, index| {
            let (taps, inputs) = axes[axis];
            let (group, place) = (index / taps.len() as u32, index as usize % taps.len());
            ((group * inputs) as i32..).zip(taps[place].iter().copied()).collect()
        })
    }

    fn through_jpeg(&self) -> Self {
        let mut gray = EncodeParameters::new(self.size[0], self.size[1], 1);
        gray.q_factor = 0.0;
        Self { samples: decoded(&dct_filter::encode(&self.samples, &gray).unwrap()), ..*self }
    }
}

#[test]
fn every_row_of_both_tables_holds_on_both_axes() {
    let pairs = ROWS.iter().flat_map(|across| ROWS.iter().map(move |down| [across, down]));
    for (case, rows) in (0..).zip(pairs) {
        for (blend, size) in
            [(false, [290 + case, 33 + case % 7]), (true, [300 + case, 33 + case % 5])]
        {
            let mut two = EncodeParameters::new(size[0], size[1], 2);
            (two.q_factor, two.blend, two.relax) = (0.0, blend, true);
            [two.h_samples, two.v_samples] = rows.map(|row| [row.most, row.own, 1, 1]);
            let pixels = picture(&two, 70);
            let got = decoded(&dct_filter::encode(&pixels, &two).unwrap());

            let small = [0, 1].map(|axis| (size[axis] * rows[axis].own).div_ceil(rows[axis].most));
            let reduce = rows.map(|row| (if blend { row.blend } else { row.chop }, row.most));
            let enlarge =
                [(rows[0].enlarge_across, rows[0].own), (rows[1].enlarge_down, rows[1].own)];
            let reduced = Plane::channel(&pixels, size, 1).by_table(small, reduce);
            let expected = reduced.through_jpeg().by_table(size, enlarge);
            assert!(Plane::channel(&got, size, 1).samples == expected.samples, "{two:?}");
            let full = Plane::channel(&pixels, size, 0).through_jpeg();
            assert!(Plane::channel(&got, size, 0).samples == full.samples, "{two:?}");
        }
    }
}

#[test]
fn chop_after_the_colour_transform_takes_the_same_rows() {
    for (rows, v_samples) in
        (25..33).zip([[2, 1, 1, 1], [4, 1, 3, 1], [3, 1, 1, 1], [2, 2, 1, 1]].iter().cycle())
    {
        let mut rgb = parameters(3, |it| (it.rows, it.v_samples) = (rows, *v_samples));
        (rgb.q_factor, rgb.no_marker) = (0.0, true);
        let pixels = picture(&rgb, 70);
        let without_transform = |stream: &[u8]| {
            decode_with(stream, |it| it.color_transform = Some(false)).unwrap().samples
        };
        let got = without_transform(&dct_filter::encode(&pixels, &rgb).unwrap());

        let mut ycbcr = pixels;
        YCbCr::default().encode_pixels(&mut ycbcr);
        rgb.color_transform = Some(false);
        assert!(
            distance(&got, &without_transform(&dct_filter::encode(&ycbcr, &rgb).unwrap())) <= 2
        );
    }
}

#[test]
fn cosited_chroma_is_filtered_around_the_first_pixel_and_interpolated() {
    let size = [531, 37];
    let coding = YCbCr::new(YCbCr::BT709, YCbCr::VIDEO_RANGE, Positioning::Cosited).unwrap();
    for (factors, blend) in [[2, 1], [2, 2], [1, 2], [4, 2], [4, 4]]
        .into_iter()
        .flat_map(|it| [(it, false), (it, true)])
    {
        let mut video = EncodeParameters::new(size[0], size[1], 3);
        (video.q_factor, video.blend, video.relax, video.ycbcr) = (0.0, blend, true, Some(coding));
        [video.h_samples[0], video.v_samples[0]] = factors;
        let mut pixels = picture(&video, 70);
        let stream = dct_filter::encode(&pixels, &video).unwrap();
        let got = decode_with(&stream, |it| it.ycbcr = Some(coding)).unwrap().samples;

        coding.encode_pixels(&mut pixels);
        let planes = [0, 1, 2].map(|channel| {
            let factors = if channel == 0 { [1, 1] } else { factors };
            let small = [0, 1].map(|axis| size[axis].div_ceil(factors[axis]));
            let reduced = Plane::channel(&pixels, size, channel).filter(small, |axis, index| {
                let (centre, width) =
                    ((index * factors[axis]) as i32, if blend { factors[axis] as i32 } else { 1 });
                let weight =
                    |offset: i32| f64::from(width - offset.abs()) / f64::from(width * width);
                (1 - width..width).map(|offset| (centre + offset, weight(offset))).collect()
            });
            reduced.through_jpeg().filter(size, |axis, index| {
                let place = f64::from(index) / f64::from(factors[axis]);
                vec![(place as i32, 1.0 - place.fract()), (place as i32 + 1, place.fract())]
            })
        });
        let mut expected: Vec<u8> =
            (0..got.len()).map(|at| planes[at % 3].samples[at / 3]).collect();
        coding.decode_pixels(&mut expected);
        assert!(got == expected, "{factors:?}, blend {blend}");
    }
}

#[test]
fn smooth_upsampling_interpolates_and_still_takes_odd_ratios() {
    for (h_samples, differs) in [([2, 1, 1, 1], true), ([3, 2, 2, 1], false), ([4, 3, 3, 1], false)]
    {
        let stream = encoded(&parameters(3, |it| it.h_samples = h_samples));
        let smooth = decode_with(&stream, |it| it.upsampling = Upsampling::Smooth).unwrap();
        assert_eq!(smooth.samples != decoded(&stream), differs);
    }
}

#[test]
fn recompression_settles_whatever_the_edge_cuts() {
    for (cut, q_factor, transform) in
        (0..64).flat_map(|cut| [(cut, 1.0, false), (cut, 0.5, true), (cut, 0.1, true)])
    {
        let mut image = EncodeParameters::new(17 + cut % 8, 17 + cut / 8, 3);
        (image.q_factor, image.color_transform) = (q_factor, Some(transform));
        let mut history = vec![picture(&image, 120)];
        let settles = (0..30).any(|cycle| {
            let next = decoded(&dct_filter::encode(&history[cycle], &image).unwrap());
            history.push(next);
            history[..=cycle].contains(&history[cycle + 1])
        });
        assert!(settles, "{image:?}");
    }
}

#[test]
fn the_harshest_edges_stay_nearly_lossless() {
    for cut in 0..64 {
        let mut image = EncodeParameters::new(1 + cut % 8, 1 + cut / 8, 4);
        image.q_factor = 0.0;
        for pattern in (0..256_u32).step_by(5) {
            let pixel = |at: u32| {
                let [across, down] =
                    [at % image.columns, at / image.columns].map(|bit| pattern >> bit & 1);
                [across, down, across ^ down, across & down].map(|bit| 255 * bit as u8)
            };
            let pixels: Vec<u8> = (0..image.columns * image.rows).flat_map(pixel).collect();
            let stream = dct_filter::encode(&pixels, &image).unwrap();
            assert!(distance(&decoded(&stream), &pixels) <= 2, "pattern {pattern} at cut {cut}");
        }
    }
}
