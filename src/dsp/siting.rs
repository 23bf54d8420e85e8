//! Resampling by 1, 2 or 4 that respects where chroma samples lie (TIFF 6.0, section 21).

use super::Tier;

/// Where a sample lies among the pixels that it covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Siting {
    Centered,
    Cosited,
}

/// Every pixel lies a whole number of eighths of the way between two samples.
const EIGHTHS: usize = 8;
/// The samples that are worked on at a time.
const BATCH: usize = 128;

impl Siting {
    /// Where `pixel` lies in eighths of a sample, counted from the sample before the first.
    #[inline(always)]
    fn place(self, pixel: usize, factor: usize) -> usize {
        let cosited = EIGHTHS + pixel * (EIGHTHS / factor);
        if self == Self::Cosited { cosited } else { cosited + EIGHTHS / 2 / factor - EIGHTHS / 2 }
    }

    /// The two of `rows` that pixel row `y` lies between, and the second one's weight in eighths.
    pub(crate) fn rows_around(self, y: usize, factor: usize, rows: usize) -> ([usize; 2], u16) {
        let place = self.place(y, factor);
        let pair = [(place / EIGHTHS).saturating_sub(1), place / EIGHTHS];
        (pair.map(|row| row.min(rows - 1)), (place % EIGHTHS) as u16)
    }
}

/// Fills `out` by linear interpolation: `factor` times wider than `rows`, and `weight` eighths of
/// the way from the first to the second.
pub(crate) fn interpolate(
    tier: Tier,
    siting: Siting,
    rows: [&[u8]; 2],
    weight: u16,
    factor: usize,
    out: &mut [u8],
) {
    tier.compile_for(
        #[inline(always)]
        || match factor {
            1 => interpolate_by::<1>(siting, rows, weight, out),
            2 => interpolate_by::<2>(siting, rows, weight, out),
            _ => interpolate_by::<4>(siting, rows, weight, out),
        },
    );
}

#[inline(always)]
fn interpolate_by<const FACTOR: usize>(
    siting: Siting,
    [upper, lower]: [&[u8]; 2],
    weight: u16,
    out: &mut [u8],
) {
    // The weights of the sample before a pixel's own, of that one, and of the next.
    let taps: [[u16; 3]; FACTOR] = std::array::from_fn(|pixel| {
        let place = siting.place(pixel, FACTOR);
        [0, 1, 2].map(|sample| EIGHTHS.saturating_sub(place.abs_diff(sample * EIGHTHS)) as u16)
    });
    let mix = |a: u8, b: u8| (EIGHTHS as u16 - weight) * u16::from(a) + weight * u16::from(b);
    let last = out.len().div_ceil(FACTOR).saturating_sub(1);
    for (index, out) in out.chunks_mut(BATCH * FACTOR).enumerate() {
        let (first, count) = (index * BATCH, out.len().div_ceil(FACTOR));
        let mut columns = [0; BATCH + 2];
        let pairs = upper[first..][..count].iter().zip(&lower[first..]);
        for (column, (&a, &b)) in columns[1..].iter_mut().zip(pairs) {
            *column = mix(a, b);
        }
        let (before, after) = (first.saturating_sub(1), last.min(first + count));
        columns[0] = mix(upper[before], lower[before]);
        columns[count + 1] = mix(upper[after], lower[after]);

        let mut pixels = [[0; FACTOR]; BATCH];
        for (x, group) in pixels.iter_mut().enumerate() {
            for (pixel, [a, b, c]) in group.iter_mut().zip(taps) {
                *pixel =
                    ((a * columns[x] + b * columns[x + 1] + c * columns[x + 2] + 32) >> 6) as u8;
            }
        }
        out.copy_from_slice(&pixels.as_flattened()[..out.len()]);
    }
}

/// The weights of a triangle around a sample's own pixel, which reaches to the next sample at a
/// `width` of the sampling ratio. They add up to its square.
#[inline(always)]
fn triangle(width: usize) -> impl Iterator<Item = u16> {
    (1..2 * width).map(move |place| (width - place.abs_diff(width)) as u16)
}

/// Fills `out` with co-sited samples, each from a triangle `widths` across and down. `rows` are
/// those under the triangle, and start where the first sample's does.
pub(crate) fn decimate(
    tier: Tier,
    rows: &[&[u8]],
    factor: usize,
    widths: [usize; 2],
    out: &mut [u8],
) {
    tier.compile_for(
        #[inline(always)]
        || match (factor, widths[0]) {
            (1, _) => decimate_by::<1, 1>(rows, widths[1], out),
            (2, 1) => decimate_by::<2, 1>(rows, widths[1], out),
            (2, _) => decimate_by::<2, 2>(rows, widths[1], out),
            (_, 1) => decimate_by::<4, 1>(rows, widths[1], out),
            _ => decimate_by::<4, 4>(rows, widths[1], out),
        },
    );
}

#[inline(always)]
fn decimate_by<const FACTOR: usize, const WIDTH: usize>(
    rows: &[&[u8]],
    height: usize,
    out: &mut [u8],
) {
    let shift = 2 * (WIDTH * height).ilog2();
    for (index, out) in out.chunks_mut(BATCH).enumerate() {
        let mut columns = [0; 4 * BATCH + 3];
        for (row, weight) in rows.iter().zip(triangle(height)) {
            let pixels = &row[index * BATCH * FACTOR..][..out.len() * FACTOR + WIDTH - 1];
            for (column, &pixel) in columns.iter_mut().zip(pixels) {
                *column += weight * u16::from(pixel);
            }
        }
        for (x, sample) in out.iter_mut().enumerate().take(BATCH) {
            let terms = columns[x * FACTOR..].iter().zip(triangle(WIDTH));
            let sum: u16 = terms.map(|(column, weight)| column * weight).sum();
            *sample = ((sum + (1 << shift >> 1)) >> shift) as u8;
        }
    }
}
