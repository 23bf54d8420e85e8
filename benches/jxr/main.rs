//! JPEG XR beside jxrlib.

fn main() {}
