//! Compares every kernel of every tier that this processor has with the scalar one.

use std::fmt::Debug;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::bits::{BitMover, BitTask};
use super::blocks::{self, Refinement};
use super::color::{self, Fourth, LUMA, Order, Transform, UNCHANGED, YCBCR, YCCK};
use super::fdct::ForwardDct;
use super::idct::InverseDct;
use super::tokens::{self, CompactTask, Compactor, LIST_LEN, LIST_ROOM, List};
use super::{Block, DctMethod, ROW_PADDING, Sample, Tier, ZIGZAG, sampling, stuffing};

const ORDERS: [Order; 6] =
    [Order::Rgb, Order::Bgr, Order::Rgbx, Order::Bgrx, Order::Xrgb, Order::Xbgr];

struct Dice(TestRng);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0.next_u32() as usize % limit
    }

    /// Noise, or only the two extremes, which drive sums to their limits.
    fn samples<T: Sample>(&mut self, count: usize) -> Vec<T> {
        let extreme = self.below(3) == 0;
        let mut draw = || {
            if extreme {
                self.below(2) as i32 * T::DCT_MAX
            } else {
                self.0.next_u32() as i32 & T::DCT_MAX
            }
        };
        (0..count).map(|_| T::wrap(draw())).collect()
    }

    /// From nearly empty to dense, and from tiny values to those that overflow.
    fn blocks(&mut self, count: usize) -> Vec<Block> {
        let (sparseness, shift) = (1 + self.below(12), self.below(16));
        let mut draw =
            |_| if self.below(sparseness) == 0 { self.0.next_u32() as i16 >> shift } else { 0 };
        (0..count).map(|_| std::array::from_fn(&mut draw)).collect()
    }

    /// Blocks whose coefficients stop at some row and column, which the inverse DCTs have short ways for.
    fn confined_blocks(&mut self, count: usize) -> Vec<Block> {
        let (mut blocks, mut side) = (self.blocks(count), 8);
        for block in &mut blocks {
            if self.below(3) == 0 {
                side = [1, 1, 2, 4, 4, 5, 8][self.below(7)];
            }
            let stray = self.below(256);
            for at in (0..64).filter(|&at| (at % 8 >= side || at / 8 >= side) && at != stray) {
                block[at] = 0;
            }
        }
        blocks
    }

    fn steps(&mut self) -> [u16; 64] {
        let limit = [1, 8, 255, 32767][self.below(4)];
        std::array::from_fn(|_| 1 + self.below(limit) as u16)
    }
}

/// Runs `case` on the same random input at each tier, many times over.
fn same_at_every_tier<R: PartialEq + Debug>(case: impl Fn(Tier, &mut Dice) -> R) {
    for seed in 0..=255 {
        let run =
            |tier| case(tier, &mut Dice(TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32])));
        let expected = run(Tier::Scalar);
        for tier in Tier::available().skip(1) {
            assert_eq!(run(tier), expected, "{} with seed {seed}", tier.name());
        }
    }
}

fn inverse<T: Sample>(tier: Tier, dice: &mut Dice, size: usize, method: DctMethod) -> Vec<T> {
    let count = 1 + dice.below(41);
    let stride = count * size + ROW_PADDING;
    let mut out = vec![T::default(); size * stride];
    InverseDct::new::<T>(size, method, &dice.steps(), 1).run(
        tier,
        &dice.confined_blocks(count),
        &mut out,
        stride,
    );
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
    let mut blocks = vec![[0; 64]; 1 + dice.below(9)];
    let stride = blocks.len() * 8 + ROW_PADDING;
    ForwardDct::new::<T>(method, &dice.steps()).run(
        tier,
        &dice.samples::<T>(8 * stride),
        stride,
        &mut blocks,
        &mut Default::default(),
    );
    blocks
}

#[test]
fn forward_dct() {
    for method in [DctMethod::Accurate, DctMethod::Fast] {
        same_at_every_tier(|tier, dice| forward::<u8>(tier, dice, method));
        same_at_every_tier(|tier, dice| forward::<u16>(tier, dice, method));
    }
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

fn merged<const TRANSFORM: Transform>(tier: Tier, dice: &mut Dice) -> Vec<u8> {
    let (width, order) = (1 + dice.below(200), ORDERS[dice.below(6)]);
    let planes = [(); 4].map(|()| dice.samples(width + ROW_PADDING));
    let fourth = if dice.below(2) == 0 { Fourth::Plane(&planes[3]) } else { Fourth::Opaque(255) };
    let mut pixels = vec![0; width * order.size()];
    color::merge::<u8, TRANSFORM>(
        tier,
        [&planes[0], &planes[1], &planes[2]],
        fourth,
        order,
        &mut pixels,
    );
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
        let (width, order) = (1 + dice.below(200), ORDERS[dice.below(6)]);
        let [luma, a, b, c, d] = [(); 5].map(|()| dice.samples::<u8>(width + ROW_PADDING));
        let mut pixels = vec![0; width * order.size()];
        if !color::merge_halved(tier, &luma, [&a, &b], [&c, &d], order, &mut pixels) {
            let [mut cb, mut cr] = [luma.clone(), luma.clone()];
            sampling::smooth_both(tier, &a, &b, &mut cb, width);
            sampling::smooth_both(tier, &c, &d, &mut cr, width);
            color::merge::<u8, YCBCR>(
                tier,
                [&luma, &cb, &cr],
                Fourth::Opaque(255),
                order,
                &mut pixels,
            );
        }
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
    let width = 1 + dice.below(200);
    let mut planes =
        [0, 1, 2, 3].map(|index| vec![0; if index < wanted { width + ROW_PADDING } else { 0 }]);
    let pixels = dice.samples(width * order.size());
    color::split::<u8, TRANSFORM>(
        tier,
        &pixels,
        order,
        planes.each_mut().map(|plane| &mut plane[..]),
    );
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
fn resampling() {
    for kernel in 0..6 {
        same_at_every_tier(|tier, dice| {
            let (width, factor) = (1 + dice.below(300), 1 + dice.below(4));
            let [upper, lower] = [(); 2].map(|()| dice.samples::<u8>(4 * width + ROW_PADDING));
            let mut out = vec![0; width + ROW_PADDING];
            match kernel {
                0 => sampling::smooth_across(tier, &upper, &mut out, width),
                1 => sampling::smooth_both(tier, &upper, &lower, &mut out, width),
                2 => sampling::smooth_down(tier, &upper, &lower, factor > 2, &mut out),
                3 => sampling::repeat(tier, &upper, factor.max(2), &mut out, width),
                4 => sampling::average(tier, &[&upper], factor, &mut out, width),
                _ => sampling::average(tier, &[&upper, &lower], factor, &mut out, width),
            }
            out[..width].to_vec()
        });
    }
}

#[test]
fn copying_stops_at_the_first_ff() {
    same_at_every_tier(|tier, dice| {
        let source: Vec<u8> = (0..dice.below(400)).map(|_| dice.below(256) as u8).collect();
        let mut target = vec![0; source.len() + stuffing::OVERRUN];
        let count = stuffing::copy_until_ff(tier, &source, &mut target);
        assert_eq!(&target[..count], source.split(|&byte| byte == 0xFF).next().unwrap());
    });
}

#[test]
fn turned_blocks() {
    same_at_every_tier(|tier, dice| {
        let natural = dice.blocks(4);
        let places: Vec<u32> = (0..dice.below(6)).map(|_| dice.below(4) as u32).collect();
        let [transposes, x, y] = [(); 3].map(|()| dice.below(2) == 1);
        let mut turned = vec![[0; 64]; places.len()];
        let turn = blocks::Turn { transposes, flips: [x, y] };
        blocks::fetch_turned(tier, &natural, &places, turn, &mut turned);
        turned
    });
}

#[test]
fn masks_of_blocks() {
    same_at_every_tier(|tier, dice| {
        let count = 1 + dice.below(5);
        let (mut natural, step) = (dice.blocks(count), 1 << dice.below(14));
        let mut zigzag = natural.clone();
        blocks::to_zigzag(tier, &natural, &mut zigzag);
        assert_eq!(zigzag[0][9], natural[0][usize::from(ZIGZAG[9])]);
        let mut found = vec![Refinement::default(); count];
        blocks::find_refinements(tier, &zigzag, step, &mut found);
        let mut applied = found.clone();
        blocks::find_history(tier, &natural, &mut applied);
        for refinement in &mut applied {
            refinement.corrected = refinement.history & dice.0.next_u64();
            refinement.fresh = dice.0.next_u64() & dice.0.next_u64();
        }
        blocks::refine(tier, &mut natural, &applied, step as i16);
        (zigzag, found, applied, natural)
    });
}

#[test]
fn moving_bits() {
    struct Moves(u64, u64, u32);
    impl BitTask for Moves {
        type Output = [u64; 3];
        fn run(self, mover: impl BitMover) -> [u64; 3] {
            let Self(bits, mask, rank) = self;
            [
                mover.deposit(bits, mask),
                mover.extract(bits, mask),
                mover.select_from_top(mask, mask.count_ones(), rank),
            ]
        }
    }
    same_at_every_tier(|tier, dice| {
        tier.move_bits(Moves(
            dice.0.next_u64(),
            dice.0.next_u64() >> dice.below(64),
            dice.below(16) as u32,
        ))
    });
}

#[test]
fn compacting_blocks() {
    struct Compact(Block, u8, u8);
    impl CompactTask for Compact {
        type Output = (u64, Vec<i16>, Vec<u8>);
        fn run(self, compactor: impl Compactor) -> Self::Output {
            let (mut values, mut tags) = ([0; 64], [0; 64]);
            let mask = compactor.significant(&self.0, self.1);
            compactor.compact(&self.0, mask, self.2, &mut values, &mut tags);
            let count = mask.count_ones() as usize;
            (mask, values[..count].to_vec(), tags[..count].to_vec())
        }
    }
    same_at_every_tier(|tier, dice| {
        tier.compact(Compact(dice.blocks(1)[0], dice.below(4) as u8, (dice.below(4) << 6) as u8))
    });
}

#[test]
fn forming_tokens() {
    same_at_every_tier(|tier, dice| {
        let values = std::array::from_fn(|_| dice.0.next_u32() as i16 >> dice.below(16));
        let tags = std::array::from_fn(|_| dice.below(256) as u8);
        let (len, head_position, shift) =
            (dice.below(LIST_LEN), dice.below(63) as u8, dice.below(14) as u8);
        let (mut symbols, mut extras) = ([0; LIST_ROOM], [0; LIST_ROOM]);
        tokens::form(
            tier,
            &List { values: &values, tags: &tags, len, head_position, shift },
            &mut symbols,
            &mut extras,
        );
        (symbols[..len].to_vec(), extras[..len].to_vec())
    });
}
