//! JPEG XR, through the Rust interface.

#![cfg(feature = "jxr")]

mod bad_input;
mod conformance;
mod container;
mod jxrlib;
mod pictures;
#[path = "../support/programs.rs"]
mod programs;
mod regions;
mod round_trip;
mod tool;
