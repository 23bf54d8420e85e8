//! JPEG beside libjpeg-turbo.

fn main() {}
