//! `jpeglib.h`.
