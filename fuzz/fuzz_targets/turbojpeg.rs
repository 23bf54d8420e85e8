//! The body is c/turbojpeg.c, which build.rs links in.

#![no_main]

use {libfuzzer_sys as _, tintype as _};
