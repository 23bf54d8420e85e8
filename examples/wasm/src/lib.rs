//! Decoding and encoding for JavaScript, without any bindings generator. See `tintype.mjs`.
//!
//! Bytes cross in one buffer. The caller makes room and fills it, and a call replaces that with its
//! result, or with the text of its error.
//!
//! The exports are `no_mangle`, which is sound because the module has no other symbols of these names.

use std::error::Error;
use std::sync::{Mutex, MutexGuard};

use tintype::jpeg::{self, PixelFormat};
use tintype::picture::RgbOptions;

struct Exchange {
    bytes: Vec<u8>,
    size: [u32; 2],
}

fn exchange() -> MutexGuard<'static, Exchange> {
    static EXCHANGE: Mutex<Exchange> = Mutex::new(Exchange { bytes: Vec::new(), size: [0; 2] });
    EXCHANGE.lock().expect("a module has one thread")
}

/// Replaces the buffer with what `work` makes of it. False if that is an error's text.
fn call(work: impl FnOnce(&mut Exchange) -> Result<Vec<u8>, Box<dyn Error>>) -> bool {
    let mut exchange = exchange();
    let result = work(&mut exchange);
    let succeeded = result.is_ok();
    exchange.bytes = result.unwrap_or_else(|error| error.to_string().into_bytes());
    succeeded
}

/// Makes the buffer so long.
#[unsafe(no_mangle)]
pub extern "C" fn make_room(length: usize) -> bool {
    call(|_| {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(length)?;
        bytes.resize(length, 0);
        Ok(bytes)
    })
}

/// Where the buffer is in the module's memory.
#[unsafe(no_mangle)]
pub extern "C" fn start() -> *mut u8 {
    exchange().bytes.as_mut_ptr()
}

/// The buffer's length.
#[unsafe(no_mangle)]
pub extern "C" fn length() -> usize {
    exchange().bytes.len()
}

/// The width (0) or the height (1) of the latest decoded picture.
#[unsafe(no_mangle)]
pub extern "C" fn side(axis: usize) -> u32 {
    exchange().size[axis % 2]
}

/// From a JPEG or JPEG XR file to RGB pixels.
#[unsafe(no_mangle)]
pub extern "C" fn decode() -> bool {
    call(|exchange| {
        let mut options = RgbOptions::default();
        // One for each core, which in WebAssembly means the caller's alone.
        options.limits.max_threads = 0;
        let picture = options.decode(&exchange.bytes)?;
        exchange.size = [picture.width, picture.height];
        Ok(picture.pixels)
    })
}

/// From RGB pixels to a JPEG file.
#[unsafe(no_mangle)]
pub extern "C" fn encode(width: u32, height: u32, quality: u32) -> bool {
    call(|it| Ok(jpeg::encode(&it.bytes, width, height, PixelFormat::Rgb, quality.try_into()?)?))
}
