//! The functions of `jpegint.h` that lossless rotators link to.

use std::ffi::{c_int, c_long, c_void};

use super::abi::*;

/// The position in a block of each zigzag index, and then sixteen times 63.
#[unsafe(no_mangle)]
pub static jpeg_natural_order: [c_int; 80] = {
    let mut order = [63; 80];
    let (mut index, mut step) = (0, 0);
    // Walks the diagonals on which row + column is constant, turning round at each (Figure A.6).
    while index < DCTSIZE2 {
        let (diagonal, along) = (step / 8, step % 8);
        let row = if diagonal % 2 == 1 { along } else { 7 - along };
        if let column @ 0..8 = diagonal - row {
            order[index] = row * 8 + column;
            index += 1;
        }
        step += 1;
    }
    order
};

/// `a / b`, rounded up, for `a >= 0` and `b > 0`.
#[unsafe(no_mangle)]
pub extern "C-unwind" fn jdiv_round_up(a: c_long, b: c_long) -> c_long {
    a.wrapping_add(b).wrapping_sub(1).checked_div(b).unwrap_or(0)
}

/// The least multiple of `b` that is not below `a`, for `a >= 0` and `b > 0`.
#[unsafe(no_mangle)]
pub extern "C-unwind" fn jround_up(a: c_long, b: c_long) -> c_long {
    jdiv_round_up(a, b).wrapping_mul(b)
}

/// Copies `count` elements, unless a pointer is null.
///
/// # Safety
/// Both rows have `count` elements.
unsafe fn copy<T>(from: *const T, to: *mut T, count: JDIMENSION) {
    if !from.is_null() && !to.is_null() {
        // SAFETY: neither is null, so both have `count` elements; `copy_from` allows overlap.
        unsafe { to.copy_from(from, count as usize) };
    }
}

/// Copies the first `num_cols` samples of `num_rows` rows, from `source_row` on to `dest_row` on.
///
/// # Safety
/// Both arrays have those rows and columns.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jcopy_sample_rows(
    input_array: JSAMPARRAY,
    source_row: c_int,
    output_array: JSAMPARRAY,
    dest_row: c_int,
    num_rows: c_int,
    num_cols: JDIMENSION,
) {
    if input_array.is_null() || output_array.is_null() {
        return;
    }
    for row in 0..num_rows as isize {
        // SAFETY: `row` is below `num_rows`, so both arrays have it, with `num_cols` samples.
        unsafe {
            let from = *input_array.offset((source_row as isize).wrapping_add(row));
            copy(from, *output_array.offset((dest_row as isize).wrapping_add(row)), num_cols);
        }
    }
}

/// Copies `num_blocks` blocks.
///
/// # Safety
/// Both rows have that many.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jcopy_block_row(
    input_row: JBLOCKROW,
    output_row: JBLOCKROW,
    num_blocks: JDIMENSION,
) {
    // SAFETY: `num_blocks` is the length of both rows.
    unsafe { copy(input_row, output_row, num_blocks) }
}

/// Zeroes `bytestozero` bytes.
///
/// # Safety
/// `target` has that many.
#[unsafe(no_mangle)]
pub unsafe extern "C-unwind" fn jzero_far(target: *mut c_void, bytestozero: usize) {
    if !target.is_null() {
        // SAFETY: `target` is not null, so it has `bytestozero` bytes.
        unsafe { target.cast::<u8>().write_bytes(0, bytestozero) };
    }
}
