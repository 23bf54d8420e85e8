//! Moving vectors to and from slices in safe code. Each compiles to one unaligned access.

use bytemuck::{Pod, bytes_of, cast_slice, cast_slice_mut, pod_read_unaligned};

/// The vector that starts at element `at`.
#[inline(always)]
pub(super) fn load<V: Pod, T: Pod>(source: &[T], at: usize) -> V {
    pod_read_unaligned(cast_slice(&source[at..at + size_of::<V>() / size_of::<T>()]))
}

/// Writes a vector from element `at` on.
#[inline(always)]
pub(super) fn store<V: Pod, T: Pod>(target: &mut [T], at: usize, vector: V) {
    let elements = &mut target[at..at + size_of::<V>() / size_of::<T>()];
    cast_slice_mut(elements).copy_from_slice(bytes_of(&vector));
}

/// Cuts lines to one length, so that one bounds check serves for all of them.
#[inline(always)]
pub(super) fn same_length([[a, b], [c, d]]: [[&[u8]; 2]; 2]) -> [[&[u8]; 2]; 2] {
    let len = a.len().min(b.len()).min(c.len().min(d.len()));
    [[&a[..len], &b[..len]], [&c[..len], &d[..len]]]
}

/// The first `ROWS` rows of a plane, each as `groups` pieces of `WIDTH` samples.
#[inline(always)]
pub(super) fn rows<const ROWS: usize, const WIDTH: usize>(
    plane: &[u8],
    stride: usize,
    groups: usize,
) -> [&[[u8; WIDTH]]; ROWS] {
    let mut rows = [&[][..]; ROWS];
    for (index, row) in rows.iter_mut().enumerate() {
        *row = &plane[index * stride..].as_chunks().0[..groups];
    }
    rows
}

/// [`rows`], for writing.
#[inline(always)]
pub(super) fn rows_mut<const ROWS: usize, const WIDTH: usize>(
    mut plane: &mut [u8],
    stride: usize,
    groups: usize,
) -> [&mut [[u8; WIDTH]]; ROWS] {
    let mut rows: [&mut [[u8; WIDTH]]; ROWS] = std::array::from_fn(|_| Default::default());
    for row in &mut rows {
        let (first, rest) = plane.split_at_mut(stride.min(plane.len()));
        *row = &mut first.as_chunks_mut().0[..groups];
        plane = rest;
    }
    rows
}

/// Has `fill` write a row of pixels, `PIXELS` at a time, into windows of `WINDOW` bytes. The last
/// windows would reach past the row, so they are staged.
#[inline(always)]
pub(super) fn write_pixels<const PIXELS: usize, const WINDOW: usize>(
    row: &mut [u8],
    pixel_size: usize,
    mut fill: impl FnMut(usize, &mut [u8; WINDOW]),
) {
    let mut x = 0;
    while let Some(window) = row.get_mut(x * pixel_size..).and_then(<[u8]>::first_chunk_mut) {
        fill(x, window);
        x += PIXELS;
    }
    for rest in row[x * pixel_size..].chunks_mut(PIXELS * pixel_size) {
        let mut window = [0; WINDOW];
        fill(x, &mut window);
        rest.copy_from_slice(&window[..rest.len()]);
        x += PIXELS;
    }
}

/// The reading counterpart of [`write_pixels`].
#[inline(always)]
pub(super) fn read_pixels<const PIXELS: usize, const WINDOW: usize>(
    row: &[u8],
    pixel_size: usize,
    mut take: impl FnMut(usize, &[u8; WINDOW]),
) {
    let mut x = 0;
    while let Some(window) = row.get(x * pixel_size..).and_then(<[u8]>::first_chunk) {
        take(x, window);
        x += PIXELS;
    }
    for rest in row[x * pixel_size..].chunks(PIXELS * pixel_size) {
        let mut window = [0; WINDOW];
        window[..rest.len()].copy_from_slice(rest);
        take(x, &window);
        x += PIXELS;
    }
}
