//! Between RGB and YCbCr, a pixel at a time.

use crate::dsp::common::color::{
    B_FROM_CB, CB_FROM_RGB, CHROMA_OFFSET, CR_FROM_RGB, G_FROM_CB, G_FROM_CR, HALF, Order,
    R_FROM_CR, Y_FROM_RGB, for_order,
};

/// Where R, G and B lie in a word. G has its 16 fractional bits below it.
const FIELDS: [u32; 3] = [48, 16, 32];
const ONES: u64 = 1 << FIELDS[0] | 1 << FIELDS[1] | 1 << FIELDS[2];

/// What each Cb and each Cr adds to the three fields. 256 more keeps every field positive.
static OFFSETS: [[u64; 256]; 2] = {
    const fn field(factor: i32, chroma: i32, channel: usize) -> i64 {
        (((factor * chroma + HALF) >> 16) as i64) << FIELDS[channel]
    }
    [
        table!([u64; 256], |sample| {
            let cb = sample as i32 - 128;
            (field(B_FROM_CB, cb, 2) + (G_FROM_CB * cb + HALF) as i64 + 256 * ONES as i64) as u64
        }),
        table!([u64; 256], |sample| {
            let cr = sample as i32 - 128;
            (field(R_FROM_CR, cr, 0) + (G_FROM_CR * cr) as i64) as u64
        }),
    ]
};

/// All three channels are summed in one word, and one test finds whether any is out of range.
#[inline(never)]
pub(in crate::dsp) fn merge([luma, cb, cr]: [&[u8]; 3], order: Order, pixels: &mut [u8]) {
    for_order!(order, |PLACES, SIZE| {
        let pixels = pixels.as_chunks_mut::<SIZE>().0;
        for (((pixel, &y), &cb), &cr) in pixels.iter_mut().zip(luma).zip(cb).zip(cr) {
            let offsets = OFFSETS[0][usize::from(cb)].wrapping_add(OFFSETS[1][usize::from(cr)]);
            let mut fields = offsets + u64::from(y) * ONES;
            if !fields & (256 * ONES) != 0 {
                fields = limited(fields);
            }
            for channel in 0..SIZE {
                pixel[PLACES[channel]] = FIELDS.get(channel).map_or(255, |at| (fields >> at) as u8);
            }
        }
    });
}

/// A field in range has bit 8, and one above it has bit 9.
#[inline(always)]
fn limited(fields: u64) -> u64 {
    fields & ((fields >> 8 & ONES) * 255) | ((fields >> 9 & ONES) * 255)
}

/// The sums are taken over R - G and B - G, as the weights of Y add up to one and the others to zero.
#[inline(never)]
pub(in crate::dsp) fn split(pixels: &[u8], order: Order, [luma, cb, cr, _]: [&mut [u8]; 4]) {
    for_order!(order, |PLACES, SIZE| {
        for (((pixel, y), cb), cr) in pixels.as_chunks::<SIZE>().0.iter().zip(luma).zip(cb).zip(cr)
        {
            let [r, g, b] = [0, 1, 2].map(|channel| i32::from(pixel[PLACES[channel]]));
            let sum =
                |[red, _, blue]: [i32; 3], start| (red * (r - g) + blue * (b - g) + start) >> 16;
            *y = (g + sum(Y_FROM_RGB, HALF)) as u8;
            *cb = sum(CB_FROM_RGB, CHROMA_OFFSET) as u8;
            *cr = sum(CR_FROM_RGB, CHROMA_OFFSET) as u8;
        }
    });
}
