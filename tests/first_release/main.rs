//! Programs written against the first release, and files that it wrote. Every later release must
//! build and run the one, and open the other. Add nothing that the release lacks, and change nothing
//! to make it pass. The program in C is `ctest/tintype/first_release.c`.

#![cfg(feature = "cli")]

mod extras;
mod jpeg;
mod jxr;
#[path = "../support/programs.rs"]
mod programs;
mod tool;

/// 16x16 pixels of RGB.
fn ramp() -> Vec<u8> {
    (0..768_u32).map(|at| (at / 4 + at % 3 * 20) as u8).collect()
}

fn is_near(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.abs_diff(*b) <= 8)
}

/// Whatever a program could hand to another thread, it still can.
fn shared<T: Send + Sync + Clone + std::fmt::Debug>(value: &T) -> T {
    value.clone()
}
