//! libjpeg's resampling by whole ratios. Its rounding alternates, so that it has no bias.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{Sample, Tier, scalar};

/// Doubles a row's width with a triangle filter. `row` starts one sample left of the picture.
pub(crate) fn smooth_across<T: Sample>(tier: Tier, row: &[T], out: &mut [T], width: usize) {
    if T::NARROW {
        let bytes: &[u8] = cast_slice(row);
        dispatch!(
            tier,
            sampling::smooth::<false>(bytes, bytes, cast_slice_mut(out), width),
            scalar::sampling::smooth([bytes, bytes], [4, 8], cast_slice_mut(out), width)
        );
    } else {
        smooth_portable(tier, [row, row], [4, 8], out, width);
    }
}

/// Doubles both ways: gives the row that lies a quarter of the way from `near` to `far`.
pub(crate) fn smooth_both<T: Sample>(
    tier: Tier,
    near: &[T],
    far: &[T],
    out: &mut [T],
    width: usize,
) {
    if T::NARROW {
        dispatch!(
            tier,
            sampling::smooth::<true>(cast_slice(near), cast_slice(far), cast_slice_mut(out), width),
            scalar::sampling::smooth(
                [near, far].map(cast_slice),
                [8, 7],
                cast_slice_mut(out),
                width
            )
        );
    } else {
        smooth_portable(tier, [near, far], [8, 7], out, width);
    }
}

#[inline(never)]
fn smooth_portable<T: Sample>(
    tier: Tier,
    rows: [&[T]; 2],
    bias: [i32; 2],
    out: &mut [T],
    width: usize,
) {
    let count = width.div_ceil(2);
    let [near, far] = rows.map(|row| &row[..count + 2]);
    let out = &mut out.as_chunks_mut::<2>().0[..count];
    tier.compile_for(
        #[inline(always)]
        || {
            let column = |x: usize| 3 * near[x].widen() + far[x].widen();
            for (x, pair) in out.iter_mut().enumerate() {
                let own = 3 * column(x + 1);
                pair[0] = T::wrap((own + column(x) + bias[0]) >> 4);
                pair[1] = T::wrap((own + column(x + 2) + bias[1]) >> 4);
            }
        },
    );
}

/// Doubles the height alone. `lower` says that the row is the second of its pair.
#[inline(never)]
pub(crate) fn smooth_down<T: Sample>(
    tier: Tier,
    near: &[T],
    far: &[T],
    lower: bool,
    out: &mut [T],
) {
    let bias = 1 + i32::from(lower);
    tier.compile_for(
        #[inline(always)]
        || {
            for ((out, near), far) in out.iter_mut().zip(near).zip(far) {
                *out = T::wrap((3 * near.widen() + far.widen() + bias) >> 2);
            }
        },
    );
}

/// Repeats each sample of a padded `row` `factor` times, for at least `width` samples.
#[inline(never)]
pub(crate) fn repeat<T: Sample>(tier: Tier, row: &[T], factor: usize, out: &mut [T], width: usize) {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let Some(proof) = tier.avx2().filter(|_| T::NARROW && factor != 3) {
        let (row, out) = (cast_slice(row), cast_slice_mut(out));
        return match factor {
            2 => super::avx2::sampling::repeat::<2>(proof, row, out, width),
            _ => super::avx2::sampling::repeat::<4>(proof, row, out, width),
        };
    }
    #[inline(always)]
    fn by<T: Copy, const FACTOR: usize>(row: &[T], out: &mut [T]) {
        for (group, &sample) in out.as_chunks_mut::<FACTOR>().0.iter_mut().zip(row) {
            *group = [sample; FACTOR];
        }
    }
    let row = &row[..width.div_ceil(factor)];
    tier.compile_for(
        #[inline(always)]
        || match factor {
            2 => by::<T, 2>(row, out),
            3 => by::<T, 3>(row, out),
            _ => by::<T, 4>(row, out),
        },
    );
}

/// Gives `count` samples, each the mean of `factor` columns of `rows`.
#[inline(always)]
pub(crate) fn average<T: Sample>(
    tier: Tier,
    rows: &[&[T]],
    factor: usize,
    out: &mut [T],
    count: usize,
) {
    macro_rules! vector {
        ($both:tt, $upper:expr, $lower:expr) => {{
            let (upper, lower, out) = (cast_slice($upper), cast_slice($lower), cast_slice_mut(out));
            dispatch!(
                tier,
                sampling::halve::<$both>(upper, lower, out, count),
                scalar::sampling::halve::<$both>(upper, lower, out, count)
            )
        }};
    }
    match (T::NARROW, factor, rows) {
        (true, 2, [row]) => vector!(false, row, row),
        (true, 2, [upper, lower]) => vector!(true, upper, lower),
        _ => average_portable(tier, rows, factor, &mut out[..count]),
    }
}

#[inline(never)]
fn average_portable<T: Sample>(tier: Tier, rows: &[&[T]], factor: usize, out: &mut [T]) {
    const BATCH: usize = 16;
    #[inline(always)]
    fn add<T: Sample, const FACTOR: usize>(row: &[T], sums: &mut [u32; BATCH]) {
        for (sum, group) in sums.iter_mut().zip(row[..BATCH * FACTOR].as_chunks::<FACTOR>().0) {
            *sum += group.iter().map(|sample| sample.widen() as u32).sum::<u32>();
        }
    }
    let area = (factor * rows.len()) as u32;
    let bias = match (factor, rows.len()) {
        (2, 1) => [0, 1],
        (2, 2) => [1, 2],
        _ => [area / 2; 2],
    };
    // Exact for sums below 2^20, and the product stays within 64 bits.
    let reciprocal = (1_u64 << 24).div_ceil(area.into());
    tier.compile_for(
        #[inline(always)]
        || {
            for (index, out) in out.chunks_mut(BATCH).enumerate() {
                let mut sums = std::array::from_fn(|x| bias[x % 2]);
                for row in rows {
                    let row = &row[index * BATCH * factor..];
                    match factor {
                        1 => add::<T, 1>(row, &mut sums),
                        2 => add::<T, 2>(row, &mut sums),
                        3 => add::<T, 3>(row, &mut sums),
                        _ => add::<T, 4>(row, &mut sums),
                    }
                }
                let means = sums.map(|sum| T::wrap(((u64::from(sum) * reciprocal) >> 24) as i32));
                match out.first_chunk_mut() {
                    Some(whole) => *whole = means,
                    None => out.copy_from_slice(&means[..out.len()]),
                }
            }
        },
    );
}

/// libjpeg's input smoothing, by `strength / 1024` towards each neighbour. Three `rows` keep their
/// size, and four are halved both ways. The rows start one sample left of the picture.
pub(crate) fn soften<T: Sample>(rows: &[&[T]], strength: i32, out: &mut [T]) {
    let side = rows.len() - 2;
    let strength = i64::from(strength);
    // Weights times 2^16, for the sample's own pixels, those along its edges, and its corners.
    let weights = match side {
        1 => [65536 - 512 * strength, 64 * strength, 64 * strength],
        _ => [16384 - 80 * strength, 32 * strength, 16 * strength],
    };
    let outside = |index: usize| usize::from(index == 0 || index == side + 1);
    for (x, out) in out.iter_mut().enumerate() {
        let mut sum = 1 << 15;
        for (y, row) in rows.iter().enumerate() {
            for (dx, sample) in row[x * side..][..side + 2].iter().enumerate() {
                sum += weights[outside(y) + outside(dx)] * i64::from(sample.widen());
            }
        }
        *out = T::wrap((sum >> 16) as i32);
    }
}
