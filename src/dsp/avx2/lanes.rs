//! The accurate forward DCT for both widths of x86 vectors, with a block in each 32-bit lane.
//!
//! A lane holds two 16-bit values of its block, which is what one multiply-and-add takes. The
//! factors are scaled so that every result is the high word of its sum. Joining the high words of
//! two rows then gives the pairs that the second pass needs, so nothing is transposed between the
//! passes. The zigzag order costs nothing either: it is the order in which the vectors are taken.
//! One transposition at the end brings each block together.

use super::pair;
use crate::dsp::ZIGZAG;
use crate::dsp::basis::weight;

/// The byte of a row that each byte of a lane takes: the near samples, then the far ones, each
/// beside its mirror image.
pub(in crate::dsp) const MIRRORED: [[u8; 4]; 2] = [[0, 7, 1, 6], [3, 4, 2, 5]];

/// The factors of the near pair and of the far pair in `frequency`.
pub(in crate::dsp) const fn factors(frequency: usize, gain: i32) -> [i32; 2] {
    table!([i32; 2], |far| {
        let [first, _, second, _] = MIRRORED[far];
        pair(
            gain * weight(8, first as usize, frequency),
            gain * weight(8, second as usize, frequency),
        )
    })
}

/// The pairs of coefficients in zigzag order whose later column is `column`, and their count. Each
/// is its index, and the places of its two coefficients in row order.
pub(in crate::dsp) const fn pairs_ending_in(column: usize) -> ([[usize; 3]; 8], usize) {
    let (mut pairs, mut count, mut index) = ([[0; 3]; 8], 0, 0);
    while index < 32 {
        let (first, second) = (ZIGZAG[2 * index] as usize, ZIGZAG[2 * index + 1] as usize);
        if column == if first % 8 > second % 8 { first % 8 } else { second % 8 } {
            pairs[count] = [index, first, second];
            count += 1;
        }
        index += 1;
    }
    (pairs, count)
}

/// Defines `transform`. The module supplies `Vector`, `LANES`, `Half`, and the operations on them.
macro_rules! block_in_each_lane {
    ($features:literal) => {
        /// By pass, frequency, and near or far.
        type Factors = [[[[i32; LANES]; 2]; 8]; 2];

        /// The eight frequencies, as 32-bit sums, of the `sums` and `differences` of mirror images.
        /// Each has its near pair and its far pair.
        #[inline]
        #[target_feature(enable = $features)]
        fn frequencies<const PASS: usize>(
            sums: [Vector; 2],
            differences: [Vector; 2],
            factors: &Factors,
            level_shift: i32,
        ) -> [Vector; 8] {
            let factors: &[[Vector; 2]; 8] = &cast(factors[PASS]);
            let half = splat(1 << 15);
            // Frequencies 0 and 4 of a row are exact.
            let fifth = [0, 1 << 15][PASS];
            let first = fifth - (level_shift << 16);
            let (outer, inner) = (add_words(sums[0], sums[1]), sub_words(sums[0], sums[1]));
            let odd = |[near, far]: [Vector; 2]| {
                weigh(weigh(half, differences[0], near), differences[1], far)
            };
            [
                weigh(splat(first), outer, factors[0][0]),
                odd(factors[1]),
                weigh(half, inner, factors[2][0]),
                odd(factors[3]),
                weigh(splat(fifth), outer, factors[4][0]),
                odd(factors[5]),
                weigh(half, inner, factors[6][0]),
                odd(factors[7]),
            ]
        }

        /// Transforms up to half of `LANES` blocks at the start of each of two `planes`.
        #[inline]
        #[target_feature(enable = $features)]
        fn transform(
            planes: [&[u8]; 2],
            stride: usize,
            table: &Reciprocals,
            mut blocks: [&mut Half; 2],
            ahead: &mut Prefetcher,
        ) {
            // The first pass divides by 2^11 and the second by 2^15: samples times 32, and factors
            // times 2, make both 2^16.
            static FACTORS: Factors = table!([[[[i32; LANES]; 2]; 8]; 2], |pass| {
                table!([[[i32; LANES]; 2]; 8], |frequency| {
                    let [near, far] = lanes::factors(frequency, 1 + pass as i32);
                    [[near; LANES], [far; LANES]]
                })
            });
            // Hidden from the compiler, the factors are operands in memory and take no registers.
            let factors = std::hint::black_box(&FACTORS);
            macro_rules! across {
                ($y:literal) => {{
                    let [near, far] =
                        mirrored([load(planes[0], $y * stride), load(planes[1], $y * stride)]);
                    // Bytes of 32 and 32, and of 32 and -32: the sum and the difference of each pair.
                    let (plus, minus) = (splat(0x2020_2020), splat(0xE020_E020_u32 as i32));
                    let differences = [fold(near, minus), fold(far, minus)];
                    frequencies::<0>([fold(near, plus), fold(far, plus)], differences, factors, 0)
                }};
                ($first:literal, $second:literal) => {{
                    ahead.advance(LANES / 4);
                    let (mut joined, second) = (across!($first), across!($second));
                    for u in 0..8 {
                        joined[u] = high_words(joined[u], second[u]);
                    }
                    joined
                }};
            }
            // A loop would have to start from an array of zeros, and the compiler keeps the clearing.
            let rows = [across!(0, 1), across!(7, 6), across!(3, 2), across!(4, 5)];
            let (mut natural, mut pairs) = ([splat(0); 64], [splat(0); 32]);
            macro_rules! down {
                ($u:literal) => {
                    let [a, b, c, d] = [rows[0][$u], rows[1][$u], rows[2][$u], rows[3][$u]];
                    let sums = [add_words(a, b), add_words(c, d)];
                    let differences = [sub_words(a, b), sub_words(c, d)];
                    // Centring the samples would change only the DC value.
                    let level_shift = if $u == 0 { 64 * 128 } else { 0 };
                    let column = frequencies::<1>(sums, differences, factors, level_shift);
                    for v in 0..8 {
                        natural[8 * v + $u] = column[v];
                    }
                    // Joining each pair as soon as it is known frees a register.
                    let (ready, count) = const { lanes::pairs_ending_in($u) };
                    for rank in 0..count {
                        let [index, first, second] = ready[rank];
                        pairs[index] = high_words(natural[first], natural[second]);
                    }
                };
            }
            down!(0);
            down!(1);
            down!(2);
            down!(3);
            down!(4);
            down!(5);
            down!(6);
            down!(7);
            for (quarter, pairs) in pairs.as_chunks::<8>().0.iter().enumerate() {
                ahead.advance(LANES / 4);
                // If the loads left the loop, the compiler would widen the product to 32 bits.
                let table = std::hint::black_box(table);
                let reciprocal = repeated(load(&table.reciprocal, 16 * quarter));
                let scale = repeated(load(&table.scale, 16 * quarter));
                store_quarter(*pairs, &mut blocks, 16 * quarter, |row| {
                    divide(row, reciprocal, scale)
                });
            }
        }
    };
}
pub(in crate::dsp) use block_in_each_lane;
