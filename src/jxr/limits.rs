//! Holding an image to the limits.

use super::error::{Error, Result};
use super::lanes::LANES;
use super::layout::{MACROBLOCK, RESTING_BYTES};
use crate::limits::{Limits, exceeded};
use crate::workers::{self, Crew};

pub(super) fn check_pixels(limits: &Limits, width: u32, height: u32) -> Result<()> {
    check(u64::from(width) * u64::from(height), limits.max_pixels, "pixels")
}

/// Holds the work on so many macroblocks, across and down, to the limit of pixels. A thin image is
/// transformed a whole vector wide, and an image may have thousands of components.
pub(super) fn check_work(
    limits: &Limits,
    [across, down]: [usize; 2],
    components: usize,
) -> Result<()> {
    /// Ordinary images stay below both of these, and so count as their pixels alone.
    const SAMPLES_PER_PIXEL: u64 = 16;
    const FREE_SAMPLES: u64 = 1 << 24;
    let factors = [across + LANES, down, MACROBLOCK * MACROBLOCK, components];
    let samples =
        factors.into_iter().fold(1, |product: u64, factor| product.saturating_mul(factor as u64));
    check(samples.saturating_sub(FREE_SAMPLES) / SAMPLES_PER_PIXEL, limits.max_pixels, "pixels")
}

pub(super) fn check_memory(limits: &Limits, bytes: u64) -> Result<()> {
    let allowed = exceeded(bytes, limits.max_memory).unwrap_or(u64::MAX);
    check(bytes, allowed, "bytes of memory")
}

/// The workers for so many macroblocks across and down, if those repay them and the limits allow.
/// One thread would need `working_memory`, beside some `other_memory`.
pub(super) fn crew(
    limits: &Limits,
    [across, down]: [usize; 2],
    working_memory: u64,
    other_memory: u64,
) -> Option<Crew> {
    /// A row is a job, so it must not be too short.
    const LEAST_ACROSS: usize = 24;
    const LEAST_MACROBLOCKS: usize = 384;
    /// With threads, the working memory is at most so many times as much, beside the resting rows.
    const GROWTH: u64 = 4;
    let memory = working_memory
        .saturating_mul(GROWTH)
        .saturating_add(other_memory.saturating_add(2 * RESTING_BYTES as u64));
    let suits = workers::is_worthwhile(across, LEAST_ACROSS)
        && workers::is_worthwhile(across.saturating_mul(down), LEAST_MACROBLOCKS)
        && check_memory(limits, memory).is_ok();
    if suits { Crew::new(limits.max_threads) } else { None }
}

pub(super) fn check_metadata(limits: &Limits, bytes: u64) -> Result<()> {
    check(bytes, limits.max_metadata, "bytes of metadata")
}

fn check(needed: u64, allowed: u64, unit: &'static str) -> Result<()> {
    if needed > allowed { Err(Error::Limit { unit, needed, allowed }) } else { Ok(()) }
}
