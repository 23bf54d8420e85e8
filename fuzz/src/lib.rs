//! What the fuzzers check. The crate's own tests include `targets` too, to replay the findings.

#![forbid(unsafe_code)]

pub mod targets;
