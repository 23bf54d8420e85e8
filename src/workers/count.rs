//! How many threads to use.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use super::{pool, system};

const UNKNOWN: u32 = u32::MAX;

static DEFAULT: AtomicU32 = AtomicU32::new(UNKNOWN);

/// What `TINTYPE_THREADS` asks for, or else 1.
pub(crate) fn default_threads() -> u32 {
    match DEFAULT.load(Relaxed) {
        UNKNOWN => set_default_threads(
            std::env::var_os("TINTYPE_THREADS").unwrap_or_default().as_encoded_bytes(),
        ),
        threads => threads,
    }
}

/// Takes `text` as the value of `TINTYPE_THREADS`. Whatever is no number means 1.
pub(crate) fn set_default_threads(text: &[u8]) -> u32 {
    let number = str::from_utf8(text).ok().and_then(|text| text.trim().parse::<u64>().ok());
    let threads = number.map_or(1, |number| number.min(pool::MOST_WORKERS as u64 + 1) as u32);
    // A store would take the cache line from every other thread that is making an object.
    if DEFAULT.load(Relaxed) != threads {
        DEFAULT.store(threads, Relaxed);
    }
    threads
}

/// The threads that a request stands for, where 0 asks for one on each core.
pub(super) fn resolve(threads: u32) -> usize {
    // WebAssembly has no threads, and there even reading the clock panics.
    if cfg!(target_family = "wasm") {
        return 1;
    }
    let threads = if threads == 0 { system::cores() } else { threads as usize };
    threads.clamp(1, pool::MOST_WORKERS + 1)
}
