//! JPEG XR: a decoder and an encoder, which share their names for properties and metadata.

mod decoder;
mod encoder;
mod enums;
mod properties;
