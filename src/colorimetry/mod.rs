//! TIFF 6.0 YCbCr and RGB colorimetry.

#![forbid(unsafe_code)]
