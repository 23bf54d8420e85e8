//! Kernels: a scalar reference for each, and a version per instruction set that equals it.

#![forbid(unsafe_code)]

mod tier;

pub(crate) use tier::Tier;
