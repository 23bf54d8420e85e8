//! Each kernel's check against the scalar tier, which is also its benchmark.

mod harness;

use std::any::type_name;

use harness::{Dice, same_at_every_tier};

use super::adobe::{self, Ratio};
use super::affine::Affine;
use super::bits::{BitMover, BitTask};
use super::blocks::{self, Refinement};
use super::color::{self, Fourth, LUMA, Order, Transform, UNCHANGED, YCBCR, YCCK};
use super::compact;
use super::edge::{self, Axis};
use super::fdct::ForwardDct;
use super::idct::InverseDct;
use super::packing::{self, Codes, PACKED_TOKENS, Packer};
use super::siting::{self, Siting};
use super::tokens::{self, CompactTask, Compactor, LIST_LEN, LIST_ROOM, List};
use super::{Block, DctMethod, ROW_PADDING, Sample, Tier, ZIGZAG, sampling, stuffing};

const ORDERS: [Order; 6] =
    [Order::Rgb, Order::Bgr, Order::Rgbx, Order::Bgrx, Order::Xrgb, Order::Xbgr];

fn inverse<T: Sample>(tier: Tier, dice: &mut Dice, size: usize, method: DctMethod) -> Vec<T> {
    let count = dice.size(41, 96);
    let stride = count * size + ROW_PADDING;
    let mut out = vec![T::default(); size * stride];
    let transform = InverseDct::new::<T>(size, method, &dice.steps(), 1);
    let blocks = dice.confined_blocks(count);
    let name = format!("inverse DCT, {method:?}, {size}x{size} {}, a block", type_name::<T>());
    dice.run(&name, count, || transform.run(tier, &blocks, &mut out, stride));
    out.chunks(stride).flat_map(|row| row[..count * size].to_vec()).collect()
}

#[test]
fn inverse_dct() {
    for size in [1, 2, 3, 4, 8, 13] {
        same_at_every_tier(|tier, dice| inverse::<u8>(tier, dice, size, DctMethod::Accurate));
    }
    same_at_every_tier(|tier, dice| inverse::<u8>(tier, dice, 8, DctMethod::Fast));
    same_at_every_tier(|tier, dice| inverse::<u16>(tier, dice, 8, DctMethod::Accurate));
    same_at_every_tier(|tier, dice| inverse::<u16>(tier, dice, 8, DctMethod::Fast));
}

fn forward<T: Sample>(tier: Tier, dice: &mut Dice, method: DctMethod) -> Vec<Block> {
    let count = dice.size(41, 96);
    let (mut blocks, stride) = (vec![[0; 64]; count], count * 8 + ROW_PADDING);
    let (transform, plane) =
        (ForwardDct::new::<T>(method, &dice.steps()), dice.samples::<T>(8 * stride));
    let name = format!("forward DCT, {method:?}, {}, a block", type_name::<T>());
    dice.run(&name, count, || {
        transform.run(tier, &plane, stride, &mut blocks, &mut Default::default())
    });
    blocks
}

#[test]
fn forward_dct() {
    for method in [DctMethod::Accurate, DctMethod::Fast] {
        same_at_every_tier(|tier, dice| forward::<u8>(tier, dice, method));
        same_at_every_tier(|tier, dice| forward::<u16>(tier, dice, method));
    }
}

#[test]
fn forward_dct_of_two_lines() {
    same_at_every_tier(|tier, dice| {
        let count = dice.size(41, 8);
        let (mut lines, stride) = ([(); 2].map(|()| vec![[0; 64]; count]), count * 8 + ROW_PADDING);
        let transform = ForwardDct::new::<u8>(DctMethod::Accurate, &dice.steps());
        let planes = [(); 2].map(|()| dice.samples::<u8>(8 * stride));
        dice.run("forward DCT of two short lines, a block", 2 * count, || {
            let (planes, [a, b]) = ([&planes[0][..], &planes[1]], &mut lines);
            transform.run_two(tier, planes, stride, [a, b], &mut Default::default())
        });
        lines
    });
}

/// Blocks that match one basis function's signs give the largest coefficients there are.
#[test]
fn forward_dct_of_the_strongest_patterns() {
    let positive = |frequency: usize, x: usize| super::basis::weight(8, x, frequency) > 0;
    let stride = 128 * 8 + ROW_PADDING;
    let plane: Vec<u8> = (0..8 * stride)
        .map(|at| {
            let (y, x, block) = (at / stride, at % stride % 8, at % stride / 8);
            255 * u8::from(positive(block % 8, x) ^ positive(block / 8 % 8, y) ^ (block < 64))
        })
        .collect();
    for method in [DctMethod::Accurate, DctMethod::Fast] {
        same_at_every_tier(|tier, dice| {
            let mut blocks = vec![[0; 64]; 128];
            ForwardDct::new::<u8>(method, &dice.steps()).run(
                tier,
                &plane,
                stride,
                &mut blocks,
                &mut Default::default(),
            );
            blocks
        });
    }
}

/// A flat block's DC value is 64 times its sample, less the centre. So some fall on exact halves.
#[test]
fn quantising_rounds_halves_away_from_zero() {
    let stride = 256 * 8 + ROW_PADDING;
    let plane: Vec<u8> = (0..8 * stride).map(|at| (at % stride / 8) as u8).collect();
    for (step, tier) in (1..=2100).flat_map(|step| Tier::available().map(move |it| (step, it))) {
        let mut blocks = vec![[0; 64]; 256];
        let transform = ForwardDct::new::<u8>(DctMethod::Accurate, &[step; 64]);
        transform.run(tier, &plane, stride, &mut blocks, &mut Default::default());
        for (sample, block) in (-128..).zip(blocks) {
            let exact = f64::from(8 * sample) / f64::from(step);
            assert_eq!(f64::from(block[0]), exact.round(), "{}, step {step}", tier.name());
        }
    }
}

const TRANSFORMS: [&str; 4] = ["unchanged", "YCbCr", "YCCK", "luma"];

fn merged<const TRANSFORM: Transform>(tier: Tier, dice: &mut Dice) -> Vec<u8> {
    let (width, order) = (dice.size(200, 1024), ORDERS[dice.below(6)]);
    let planes = [(); 4].map(|()| dice.samples(width + ROW_PADDING));
    let fourth = if dice.below(2) == 0 { Fourth::Plane(&planes[3]) } else { Fourth::Opaque(255) };
    let mut pixels = vec![0; width * order.size()];
    let name = format!("merging planes, {}, a pixel", TRANSFORMS[usize::from(TRANSFORM)]);
    let planes = [&planes[0][..], &planes[1], &planes[2]];
    dice.run(&name, width, || {
        color::merge::<u8, TRANSFORM>(tier, planes, fourth, order, &mut pixels)
    });
    pixels
}

#[test]
fn merging_planes() {
    same_at_every_tier(merged::<UNCHANGED>);
    same_at_every_tier(merged::<YCBCR>);
    same_at_every_tier(merged::<YCCK>);
}

#[test]
fn merging_with_upsampling() {
    same_at_every_tier(|tier, dice| {
        let (width, order) = (dice.size(200, 1024), ORDERS[dice.below(6)]);
        let [luma, a, b, c, d] = [(); 5].map(|()| dice.samples::<u8>(width + ROW_PADDING));
        let mut pixels = vec![0; width * order.size()];
        let [mut cb, mut cr] = [luma.clone(), luma.clone()];
        dice.run("merging with upsampling, a pixel", width, || {
            if !color::merge_halved(tier, &luma, [&a, &b], [&c, &d], order, &mut pixels) {
                sampling::smooth_both(tier, &a, &b, &mut cb, width);
                sampling::smooth_both(tier, &c, &d, &mut cr, width);
                let (planes, fourth) = ([&luma[..], &cb, &cr], Fourth::Opaque(255));
                color::merge::<u8, YCBCR>(tier, planes, fourth, order, &mut pixels);
            }
        });
        pixels
    });
}

#[test]
fn every_chrominance_converts_exactly() {
    let plane = |value: fn(usize) -> usize| {
        (0..65536 + ROW_PADDING).map(|x| value(x) as u8).collect::<Vec<_>>()
    };
    let (cb, cr) = (plane(|x| x), plane(|x| x >> 8));
    for luma in [plane(|_| 0), plane(|_| 128), plane(|_| 255)] {
        let convert = |tier| {
            let mut pixels = vec![0; 3 * 65536];
            color::merge::<u8, YCBCR>(
                tier,
                [&luma, &cb, &cr],
                Fourth::Opaque(255),
                Order::Rgb,
                &mut pixels,
            );
            pixels
        };
        assert!(Tier::available().all(|tier| convert(tier) == convert(Tier::Scalar)));
    }
}

fn split<const TRANSFORM: Transform>(tier: Tier, dice: &mut Dice) -> Vec<Vec<u8>> {
    let (order, wanted) = match TRANSFORM {
        LUMA => (ORDERS[dice.below(6)], 1),
        YCCK => (Order::Rgbx, 4),
        UNCHANGED if dice.below(3) == 0 => (Order::Rgbx, 4),
        _ => (ORDERS[dice.below(6)], 3),
    };
    let width = dice.size(200, 1024);
    let mut planes =
        [0, 1, 2, 3].map(|index| vec![0; if index < wanted { width + ROW_PADDING } else { 0 }]);
    let pixels = dice.samples(width * order.size());
    let name = format!("splitting pixels, {}, a pixel", TRANSFORMS[usize::from(TRANSFORM)]);
    dice.run(&name, width, || {
        let planes = planes.each_mut().map(|plane| &mut plane[..]);
        color::split::<u8, TRANSFORM>(tier, &pixels, order, planes);
    });
    planes[..wanted].iter().map(|plane| plane[..width].to_vec()).collect()
}

#[test]
fn splitting_pixels() {
    same_at_every_tier(split::<UNCHANGED>);
    same_at_every_tier(split::<YCBCR>);
    same_at_every_tier(split::<YCCK>);
    same_at_every_tier(split::<LUMA>);
}

#[test]
fn every_colour_converts_exactly() {
    for red in 0..=255 {
        let pixels: Vec<u8> = (0..65536).flat_map(|x| [red, x as u8, (x >> 8) as u8]).collect();
        let convert = |tier| {
            let mut planes = [(); 3].map(|()| vec![0; 65536 + ROW_PADDING]);
            let [y, cb, cr] = &mut planes;
            color::split::<u8, YCBCR>(tier, &pixels, Order::Rgb, [y, cb, cr, &mut []]);
            planes
        };
        let expected = convert(Tier::Scalar);
        assert!(Tier::available().skip(1).all(|tier| convert(tier) == expected), "red {red}");
    }
}

#[test]
fn resampling() {
    type Kernel = fn(Tier, [&[u8]; 2], usize, &mut [u8], usize);
    let kernels: [(&str, Kernel); 11] = [
        ("smooth_across", |tier, [row, _], _, out, width| {
            sampling::smooth_across(tier, row, out, width)
        }),
        ("smooth_both", |tier, [near, far], _, out, width| {
            sampling::smooth_both(tier, near, far, out, width)
        }),
        ("smooth_down", |tier, [near, far], factor, out, _| {
            sampling::smooth_down(tier, near, far, factor > 2, out)
        }),
        ("repeat", |tier, [row, _], factor, out, width| {
            sampling::repeat(tier, row, factor.max(2), out, width)
        }),
        ("average of one row", |tier, rows, factor, out, width| {
            sampling::average(tier, &rows[..1], factor, out, width)
        }),
        ("average of two rows", |tier, rows, factor, out, width| {
            sampling::average(tier, &rows, factor, out, width)
        }),
        ("chop", |tier, [row, _], factor, out, width| {
            adobe::chop(tier, Ratio::new(4, factor), row, out, width)
        }),
        ("blend", |tier, [a, b], factor, out, width| {
            adobe::blend(tier, Ratio::new(4, factor), [a, b, a, b], [1, 2, 1, 0], out, width)
        }),
        ("enlarge", |tier, [row, _], factor, out, width| {
            adobe::enlarge(tier, Ratio::new(4, factor), row, out, width)
        }),
        ("interpolate", |tier, rows, factor, out, width| {
            siting::interpolate(
                tier,
                Siting::Centered,
                rows,
                3,
                1 << (factor / 2),
                &mut out[..width],
            )
        }),
        ("decimate", |tier, [a, b], factor, out, width| {
            siting::decimate(
                tier,
                &[a, b, a],
                1 << (factor / 2),
                [factor.min(2), 2],
                &mut out[..width],
            )
        }),
    ];
    for (name, kernel) in kernels {
        same_at_every_tier(|tier, dice| {
            let (width, factor) = (dice.size(300, 1024), dice.size(4, 2));
            let [upper, lower] = [(); 2].map(|()| dice.samples::<u8>(4 * width + ROW_PADDING));
            let (mut out, name) = (vec![0; width + ROW_PADDING], format!("{name}, a sample"));
            dice.run(&name, width, || kernel(tier, [&upper, &lower], factor, &mut out, width));
            out[..width].to_vec()
        });
    }
}

#[test]
fn mapping_pixels() {
    same_at_every_tier(|tier, dice| {
        let mut weights = || [(); 3].map(|()| dice.below(2000) as f64 / 1000.0 - 1.0);
        let map = Affine::new([weights(), weights(), weights()], weights().map(|it| 128.0 * it));
        let width = dice.size(200, 1024);
        let mut pixels = dice.samples::<u8>(3 * width);
        dice.run("affine map, a pixel", width, || map.map_pixels(tier, &mut pixels));
        pixels
    });
}

#[test]
fn fitting_edges() {
    same_at_every_tier(|tier, dice| {
        let [across, down] = [(); 2].map(|()| Axis::new(1 + dice.below(8)));
        let (plane, steps) = (dice.samples::<u8>(64), dice.steps());
        dice.run("fitting an edge, a block", 1, || {
            edge::fit(tier, &plane, 8, [&across, &down], &steps)
        })
    });
}

#[test]
fn copying_stops_at_the_first_ff() {
    same_at_every_tier(|tier, dice| {
        let source: Vec<u8> = (1..dice.size(400, 400)).map(|_| dice.below(256) as u8).collect();
        let expected = source.split(|&byte| byte == 0xFF).next().unwrap();
        let mut target = vec![0; source.len() + stuffing::OVERRUN];
        let copy = || stuffing::copy_until_ff(tier, &source, &mut target);
        let count = dice.run("copying up to 0xFF, a byte", expected.len(), copy);
        assert_eq!(&target[..count], expected);
    });
}

#[test]
fn turned_blocks() {
    same_at_every_tier(|tier, dice| {
        let natural = dice.blocks(4);
        let places: Vec<u32> = (1..dice.size(6, 97)).map(|_| dice.below(4) as u32).collect();
        let [transposes, x, y] = [(); 3].map(|()| dice.below(2) == 1);
        let mut turned = vec![[0; 64]; places.len()];
        let turn = blocks::Turn { transposes, flips: [x, y] };
        dice.run("turning, a block", places.len(), || {
            blocks::fetch_turned(tier, &natural, &places, turn, &mut turned)
        });
        turned
    });
}

#[test]
fn masks_of_blocks() {
    same_at_every_tier(|tier, dice| {
        let count = dice.size(5, 64);
        let (mut natural, step) = (dice.blocks(count), 1 << dice.below(14));
        let mut zigzag = natural.clone();
        dice.run("to zigzag order, a block", count, || {
            blocks::to_zigzag(tier, &natural, &mut zigzag)
        });
        assert_eq!(zigzag[0][9], natural[0][usize::from(ZIGZAG[9])]);
        let mut found = vec![Refinement::default(); count];
        dice.run("finding refinements, a block", count, || {
            blocks::find_refinements(tier, &zigzag, step, &mut found)
        });
        let mut applied = found.clone();
        dice.run("finding history, a block", count, || {
            blocks::find_history(tier, &natural, &mut applied)
        });
        for refinement in &mut applied {
            refinement.corrected = refinement.history & dice.word();
            refinement.fresh = dice.word() & dice.word();
        }
        dice.run("refining, a block", count, || {
            blocks::refine(tier, &mut natural, &applied, step as i16)
        });
        (zigzag, found, applied, natural)
    });
}

#[test]
fn moving_bits() {
    struct Moves<'a>(&'a [(u64, u64, u32)], &'a mut [[u64; 3]]);
    impl BitTask for Moves<'_> {
        type Output = ();

        #[inline(always)]
        fn run(self, mover: impl BitMover) {
            for (&(bits, mask, rank), out) in self.0.iter().zip(self.1) {
                let selected = mover.select_from_top(mask, mask.count_ones(), rank);
                *out = [mover.deposit(bits, mask), mover.extract(bits, mask), selected];
            }
        }
    }
    same_at_every_tier(|tier, dice| {
        let words =
            [(); 64].map(|()| (dice.word(), dice.word() >> dice.below(64), dice.below(16) as u32));
        let mut moved = [[0; 3]; 64];
        dice.run("moving bits three ways, a word", 64, || {
            tier.move_bits(Moves(&words, &mut moved))
        });
        moved
    });
}

#[test]
fn compacting_blocks() {
    type Compacted = ((u64, u64), Block, [u8; 64]);
    struct Compact<'a>(&'a [Block], u8, u8, &'a mut [Compacted]);
    impl CompactTask for Compact<'_> {
        type Output = ();

        #[inline(always)]
        fn run(self, compactor: impl Compactor) {
            for (block, (mask, values, tags)) in self.0.iter().zip(self.3) {
                *mask = (compactor.significant(block, self.1), compactor.nonzero(block));
                compactor.compact(block, mask.0, self.2, values, tags);
            }
        }
    }
    same_at_every_tier(|tier, dice| {
        let (blocks, shift, tag) =
            (dice.blocks(64), dice.below(4) as u8, (dice.below(4) << 6) as u8);
        let mut out = [((0, 0), [0; 64], [0; 64]); 64];
        dice.run("compacting, a block", 64, || {
            tier.compact(Compact(&blocks, shift, tag, &mut out))
        });
        out.map(|(mask, values, tags)| {
            let count = mask.0.count_ones() as usize;
            (mask, values[..count].to_vec(), tags[..count].to_vec())
        })
    });
}

#[test]
fn forming_tokens() {
    same_at_every_tier(|tier, dice| {
        let values = std::array::from_fn(|_| dice.word() as i16 >> dice.below(16));
        let tags = std::array::from_fn(|_| dice.below(256) as u8);
        let (len, head_position, shift) =
            (dice.size(LIST_LEN, LIST_LEN), dice.below(63) as u8, dice.below(14) as u8);
        let (mut symbols, mut extras) = ([0; LIST_ROOM], [0; LIST_ROOM]);
        let list = List { values: &values, tags: &tags, len, head_position, shift };
        dice.run("forming tokens, a token", len, || {
            tokens::form(tier, &list, &mut symbols, &mut extras)
        });
        (symbols[..len].to_vec(), extras[..len].to_vec())
    });
}

/// The bits of `bytes`, as ones and zeros.
fn spelt(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:08b}")).collect()
}

#[test]
fn packing_tokens() {
    same_at_every_tier(|tier, dice| {
        let (slots, longest) = (1 << (dice.size(3, 2) - 1), dice.size(16, 5));
        let entries: Vec<_> = (0..512 * slots)
            .map(|token| {
                let (length, size) =
                    (dice.below(longest + 1) as u32, token as u32 % longest as u32);
                let code = dice.word() as u32 % (1 << length);
                if token % 512 < 384 { [code << size, length + size] } else { [0, 0x100] }
            })
            .collect();
        let mut pages = vec![[[0; 128]; 3]; packing::page_count(tier, entries.len())];
        packing::paginate(tier, &entries, &mut pages);
        let count = dice.size(PACKED_TOKENS, PACKED_TOKENS);
        let mut symbols: Vec<_> =
            (0..count).map(|_| (512 * dice.below(slots) + dice.below(384)) as u16).collect();
        let extras: Vec<_> = symbols
            .iter()
            .map(|&token| dice.below(1 << (usize::from(token) % longest)) as u16)
            .collect();
        let stop = count.min(dice.size(2 * count, usize::MAX) - 1);
        symbols.iter_mut().skip(stop).take(1).for_each(|token| *token = u16::MAX);

        let (codes, mut packed) = (Codes { entries: &entries, pages: &pages }, [0; _]);
        let (done, mut packer) = dice.run("packing, a token", stop, || {
            let mut packer = Packer::default();
            (packing::pack(tier, codes, [&symbols, &extras], &mut packer, &mut packed), packer)
        });
        let spell = |bits: u32, length: u32| format!("{bits:032b}").split_off(32 - length as usize);
        let expected = symbols.iter().zip(extras).take(stop).map(|(&token, extra)| {
            let [code, length] = entries[usize::from(token)];
            spell(code | u32::from(extra), length)
        });
        let (whole, (bits, length)) = (spelt(packer.take_bytes(&packed)), packer.take_rest());
        assert_eq!((done, whole + &spell(bits.into(), length.into())), (stop, expected.collect()));
    });
}

#[test]
fn appending_bytes_to_bits() {
    same_at_every_tier(|tier, dice| {
        let (count, ones) = (dice.size(300, 4096), dice.below(8));
        let (bytes, mut packed) = (dice.samples::<u8>(count), [0; _]);
        let mut packer = dice.run("appending bytes to bits, a byte", count, || {
            let mut packer = Packer::default();
            packer.put(&mut packed, (1 << ones) - 1, ones as u32);
            packer.put_bytes(tier, &mut packed, &bytes);
            packer
        });
        assert_eq!(
            spelt(packer.take_bytes(&packed)),
            ("1".repeat(ones) + &spelt(&bytes))[..8 * count]
        );
        assert_eq!(packer.take_rest(), (bytes[count - 1] % (1 << ones), ones as u8));
    });
}

#[test]
fn packing_blocks_for_another_core() {
    same_at_every_tier(|tier, dice| {
        let original = dice.blocks(64);
        let (mut blocks, mut packed) = (original.clone(), vec![0; 64 * compact::MOST_BYTES]);
        let len = dice.run("copying and packing for another core, a block", 64, || {
            blocks.copy_from_slice(&original);
            on_tier!(tier, simd => {
                let mut at = 0;
                for block in &mut blocks {
                    at += compact::pack(simd, block, &mut packed[at..].as_chunks_mut().0[0]);
                }
                at
            })
        });
        assert_eq!(blocks, [[0; 64]; 64]);
        let taken = dice.run("unpacking from another core, a block", 64, || {
            on_tier!(tier, simd => {
                let mut at = 0;
                for block in &mut blocks {
                    at += compact::unpack(simd, &packed[at..].as_chunks().0[0], 0, block);
                }
                at
            })
        });
        assert_eq!((taken, blocks), (len, original));
        packed[..len].to_vec()
    });
}
